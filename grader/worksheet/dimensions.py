"""The dimension of a formula, or why it has none."""

from __future__ import annotations

import math
from collections.abc import Mapping

from grader.units import describe_dimension
from grader.units.kinds import DIMENSIONLESS, Dimension, product
from grader.worksheet.arithmetic import constant
from grader.worksheet.expression import COMPARISONS, Expression, FormulaError, Name, Number
from grader.worksheet.functions import Function, FunctionName

_MAX_POWER = 1e6


def dimension_of(expression: Expression, known: Mapping[str, Dimension]) -> Dimension | None:
    """None stands for a bare zero, which fits any dimension."""
    if isinstance(expression, Number):
        return DIMENSIONLESS if expression.value else None
    if isinstance(expression, Name):
        return known[expression.name]
    operator = expression.operator
    operands = [dimension_of(operand, known) for operand in expression.operands]
    if isinstance(operator, FunctionName):
        return _of_call(operator.function, operands)
    if operator in ("+", "-", "min", "max", "neg", "abs"):
        return _common(operands)
    if operator in COMPARISONS:
        _common(operands)
        return DIMENSIONLESS
    a, b = operands[0] or DIMENSIONLESS, operands[-1] or DIMENSIONLESS
    if operator in ("*", "/"):
        if None in operands:
            return None
        return product(a, b, 1 if operator == "*" else -1)
    if operator == "sqrt":
        return product(DIMENSIONLESS, a, 0.5)
    if b != DIMENSIONLESS:
        user = "A power" if operator == "^" else f"The argument of {operator}"
        raise FormulaError(f"{user} must be a pure number, not {describe_dimension(b)}.")
    if operator == "^" and a != DIMENSIONLESS:
        power = constant(expression.operands[1])
        if power is None or not math.isfinite(power):
            raise FormulaError("The power of a quantity with a unit must be a plain number.")
        if abs(power) * max(map(abs, a)) > _MAX_POWER:
            raise FormulaError("A quantity with a unit is raised to too high a power.")
        return product(DIMENSIONLESS, a, power)
    return DIMENSIONLESS


def require_dimension(found: Dimension | None, wanted: Dimension) -> None:
    if found is not None and found != wanted:
        raise FormulaError(
            f"The formula gives {describe_dimension(found)}, "
            f"but {describe_dimension(wanted)} is needed."
        )


def _of_call(function: Function, arguments: list[Dimension | None]) -> Dimension:
    if len(arguments) != len(function.takes):
        kinds = ", ".join(kind.name for kind in function.takes)
        raise FormulaError(f"{function.name} takes ({kinds}), and is passed {len(arguments)}.")
    for found, kind in zip(arguments, function.takes, strict=True):
        if found is not None and found != kind.dimension:
            wanted, passed = describe_dimension(kind.dimension), describe_dimension(found)
            raise FormulaError(f"{function.name} takes {wanted}, not {passed}.")
    return function.gives.dimension


def _common(operands: list[Dimension | None]) -> Dimension | None:
    found = list(dict.fromkeys(item for item in operands if item is not None))
    if len(found) > 1:
        first, second = describe_dimension(found[0]), describe_dimension(found[1])
        raise FormulaError(f"The formula adds or compares {first} and {second}.")
    return found[0] if found else None
