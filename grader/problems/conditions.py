"""The conditions of yes-or-no and choice parts, and the comparisons that they are made of."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from grader.problems.problem_set import Part
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.quantities import read_formula
from grader.worksheet.algebra import ZERO
from grader.worksheet.arithmetic import NAN, Compute, Values, compile_expression
from grader.worksheet.expression import COMPARISONS, Expression, Name, Operation, names
from grader.worksheet.steps import Formula, Step

_JOINS = ("and", "or")
_MISSPELLINGS = {
    r"=[<>]": "Write <= or >=.",
    r"(?<![<>=!])=(?!=)": "Write == for equal.",
    r"&+|\|+": "Join comparisons with and, or.",
    r"\bnot(?= +[\w(])": "Turn the comparison round.",
}
_NOT_CONDITIONS = {
    **dict.fromkeys(("true", "yes"), "For a choice that is always right, write when = true."),
    **dict.fromkeys(("false", "no"), "For a choice that is never right, leave when out."),
    **dict.fromkeys(("else", "otherwise"), "Write the opposite comparison, such as a <= b."),
}


class Comparison(NamedTuple):
    operator: str
    left: Compute
    right: Compute
    inputs: tuple[Step, ...]
    named: tuple[Step, ...]
    """The sides that are plain names."""
    node: Operation

    def sides(self, values: Values) -> tuple[float, float]:
        try:
            return self.left(values), self.right(values)
        except (ArithmeticError, ValueError):
            return NAN, NAN

    def has_values(self, values: Values) -> bool:
        return not any(map(math.isnan, self.sides(values)))


def read_condition(text: str) -> Expression:
    """Comparisons joined by and, or. Raises MistakeError for anything else."""
    if fix := _NOT_CONDITIONS.get(text.strip().lower()):
        raise MistakeError("bad-formula", f'"{text}" is not a condition. {fix}')
    for pattern, advice in _MISSPELLINGS.items():
        if found := re.search(pattern, text):
            raise MistakeError("bad-formula", f'A condition cannot use "{found[0]}". {advice}')
    expression = read_formula(text, conditions=True)
    for node in _joined(expression):
        if not (isinstance(node, Operation) and node.operator in COMPARISONS) or any(
            map(_compares, node.operands)
        ):
            message = 'A condition compares two values, as in "heat_rate < limit".'
            raise MistakeError("bad-formula", f"{message} Join several with and, or.")
    return expression


def comparisons(part: Part) -> list[Comparison]:
    found = []
    for _, condition in part.choices:
        if condition and isinstance(rule := condition.rule, Formula):
            slots = {symbol: step.slot for symbol, step in rule.symbols.items()}
            for node in _joined(rule.expression):
                if isinstance(node, Operation):
                    sides = _sides(node)
                    left, right = (compile_expression(side, slots) for side in sides)
                    named = tuple(rule.symbols[s.name] for s in sides if isinstance(s, Name))
                    inputs = tuple(rule.symbols[name] for name in names(node))
                    found.append(Comparison(node.operator, left, right, inputs, named, node))
    return found


def is_deciding(part: Part, comparison: Comparison, values: Values) -> bool:
    """Whether the right choice would be in doubt if this comparison went the other way."""

    def holds(node: Expression, rule: Formula, turned: bool) -> bool:
        if isinstance(node, Operation) and node.operator in _JOINS:
            join = all if node.operator == "and" else any
            return join(holds(operand, rule, turned) for operand in node.operands)
        slots = {symbol: step.slot for symbol, step in rule.symbols.items()}
        result = compile_expression(node, slots)(values) == 1
        return result != (turned and node is comparison.node)

    rules = [c.rule for _, c in part.choices if c and isinstance(c.rule, Formula)]
    return any(holds(r.expression, r, True) != holds(r.expression, r, False) for r in rules)


def _sides(comparison: Operation) -> tuple[Expression, ...]:
    """a - b > 0 compares a with b."""
    left, right = comparison.operands
    if right == ZERO and isinstance(left, Operation) and left.operator == "-":
        return left.operands
    return left, right


def _joined(node: Expression) -> Iterator[Expression]:
    if isinstance(node, Operation) and node.operator in _JOINS:
        for operand in node.operands:
            yield from _joined(operand)
    else:
        yield node


def _compares(node: Expression) -> bool:
    return isinstance(node, Operation) and (
        node.operator in (*COMPARISONS, *_JOINS) or any(map(_compares, node.operands))
    )
