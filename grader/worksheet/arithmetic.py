"""A formula tree to a function of the worksheet's values."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from operator import itemgetter

from grader.worksheet.expression import Expression, Name, Number, names

Values = list[float]
Compute = Callable[[Values], float]

NAN = math.nan


def _divide(top: float, bottom: float) -> float:
    # A path of no area has an infinite resistance, and the wall around it is still solvable.
    return top / bottom if bottom else top * math.inf


def _same(a: float, b: float) -> bool:
    """Equal but for rounding, so that 2 cm + 3 cm reaches a face at 5 cm."""
    return math.isclose(a, b, rel_tol=1e-9)


# A condition is 1 when it holds and NaN when it does not, so that failure spreads by itself.
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "^": math.pow,
    "sqrt": math.sqrt,
    "ln": math.log,
    "log10": math.log10,
    "exp": math.exp,
    "abs": abs,
    "sinh": math.sinh,
    "cosh": math.cosh,
    "tanh": math.tanh,
    "acosh": math.acosh,
    "min": lambda *operands: NAN if math.isnan(sum(operands)) else min(operands),
    "max": lambda *operands: NAN if math.isnan(sum(operands)) else max(operands),
    "==": lambda a, b: 1.0 if _same(a, b) else NAN,
    "!=": lambda a, b: NAN if _same(a, b) else 1.0,
    "<": lambda a, b: 1.0 if a < b and not _same(a, b) else NAN,
    ">": lambda a, b: 1.0 if a > b and not _same(a, b) else NAN,
    "<=": lambda a, b: 1.0 if a <= b or _same(a, b) else NAN,
    ">=": lambda a, b: 1.0 if a >= b or _same(a, b) else NAN,
    "and": lambda a, b: a * b,
    "or": lambda a, b: 1.0 if a == 1 or b == 1 else NAN,
}


def constant(expression: Expression) -> float | None:
    """The value of a formula that names nothing."""
    if any(names(expression)):
        return None
    try:
        return compile_expression(expression, {})([])
    except (ArithmeticError, ValueError):
        return NAN


def compile_expression(expression: Expression, slots: Mapping[str, int]) -> Compute:
    """Nested closures: several times quicker than walking the tree for every student."""
    if isinstance(expression, Number):
        number = expression.value
        return lambda values: number
    if isinstance(expression, Name):
        return itemgetter(slots[expression.name])
    operator = expression.operator
    operands = [compile_expression(operand, slots) for operand in expression.operands]
    a, b = operands[0], operands[-1]
    match operator:
        case "+":
            return lambda values: a(values) + b(values)
        case "-":
            return lambda values: a(values) - b(values)
        case "*":
            return lambda values: a(values) * b(values)
        case "/":
            return lambda values: _divide(a(values), b(values))
        case "neg":
            return lambda values: -a(values)
    function = _FUNCTIONS[operator]
    if len(operands) == 1:
        return lambda values: function(a(values))
    if len(operands) == 2:
        return lambda values: function(a(values), b(values))
    return lambda values: function(*[operand(values) for operand in operands])
