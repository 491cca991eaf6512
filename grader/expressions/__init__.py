"""Expressions as students type them, such as ln(r₂/r₁)/2πkL, read into formula trees.

The text is only ever parsed. Its length, its nesting and its number of readings are bounded.
"""

from grader.expressions.display import symbol_mathml, symbol_text
from grader.expressions.reader import ExpressionReader, ExpressionReading
from grader.expressions.spelling import MAX_EXPRESSION_LENGTH
from grader.expressions.symbols import name_faults

__all__ = [
    "MAX_EXPRESSION_LENGTH",
    "ExpressionReader",
    "ExpressionReading",
    "name_faults",
    "symbol_mathml",
    "symbol_text",
]
