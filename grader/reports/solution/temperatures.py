"""Which temperatures of a formula may stay in °C, and which must be in kelvin."""

from __future__ import annotations

import math
from collections.abc import Container

from grader.worksheet.arithmetic import constant
from grader.worksheet.expression import COMPARISONS, Expression, Name, Operation

ABSOLUTE = "!"
"""Ends the name of a temperature that is to be written on the absolute scale."""


def mark_absolute(node: Expression, temperatures: Container[str], shift: float) -> Expression:
    """The formula with those uses marked. `shift` is 1 if it is to give °C, and otherwise 0.

    A sum may stay in °C just when moving the scale's zero moves it by `shift`: T_1 - T_2 and
    (T_1 + T_2) / 2 - T_ref may, but T_s + T_sur as a factor may not.
    """
    return _marked(node, temperatures, math.isclose(shift_of(node, temperatures), shift))


def shift_of(node: Expression, temperatures: Container[str]) -> float:
    """How far it moves when the temperatures that it merely adds up all move by one degree."""
    if not isinstance(node, Operation):
        return float(isinstance(node, Name) and node.name in temperatures)
    if node.operator in ("min", "max"):
        shifts = {shift_of(operand, temperatures) for operand in node.operands}
        return shifts.pop() if len(shifts) == 1 else math.nan
    weights = _weights(node)
    if weights is None:
        return 0
    pairs = zip(weights, node.operands, strict=True)
    return round(sum(weight * shift_of(operand, temperatures) for weight, operand in pairs), 9)


def _marked(node: Expression, temperatures: Container[str], relative: bool) -> Expression:
    if isinstance(node, Name) and node.name in temperatures and not relative:
        return Name(node.name + ABSOLUTE)
    if not isinstance(node, Operation):
        return node
    if node.operator in ("min", "max") or _weights(node):
        operands = [_marked(operand, temperatures, relative) for operand in node.operands]
    else:
        operands = [mark_absolute(operand, temperatures, 0) for operand in node.operands]
    return Operation(node.operator, tuple(operands))


def _weights(node: Operation) -> tuple[float, ...] | None:
    """What each operand is multiplied by, if the operation is linear."""
    if node.operator in COMPARISONS:
        return 1.0, -1.0
    if node.operator not in ("*", "/"):
        return {"+": (1.0, 1.0), "-": (1.0, -1.0), "neg": (-1.0,)}.get(node.operator)
    left, right = map(constant, node.operands)
    if right:
        return (right if node.operator == "*" else 1 / right, 0)
    return (0, left) if left and node.operator == "*" else None
