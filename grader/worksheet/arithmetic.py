"""A formula tree to a function of the worksheet's values."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from operator import itemgetter, neg
from typing import Any

from grader.worksheet.expression import Expression, Name, Number, names
from grader.worksheet.functions import FunctionName

Values = list[float]
Compute = Callable[[Values], float]

NAN = math.nan


class _Nought:
    """Stands in for a divisor of zero: a path of no area has an infinite resistance, and the
    wall around it is still solvable."""

    def __rtruediv__(self, top: float) -> float:
        return top * math.inf


NOUGHT = _Nought()

# Each operator for two formulas, a formula and a slot, a slot and a formula, and two slots.
# Reading a slot in place, and not through one more call, halves the time of a worksheet.
_OPERATORS: dict[str, tuple[Callable[[Any, Any], Compute], ...]] = {
    "+": (
        lambda a, b: lambda v: a(v) + b(v),
        lambda a, j: lambda v: a(v) + v[j],
        lambda i, b: lambda v: v[i] + b(v),
        lambda i, j: lambda v: v[i] + v[j],
    ),
    "-": (
        lambda a, b: lambda v: a(v) - b(v),
        lambda a, j: lambda v: a(v) - v[j],
        lambda i, b: lambda v: v[i] - b(v),
        lambda i, j: lambda v: v[i] - v[j],
    ),
    "*": (
        lambda a, b: lambda v: a(v) * b(v),
        lambda a, j: lambda v: a(v) * v[j],
        lambda i, b: lambda v: v[i] * b(v),
        lambda i, j: lambda v: v[i] * v[j],
    ),
    "/": (
        lambda a, b: lambda v: a(v) / (b(v) or NOUGHT),
        lambda a, j: lambda v: a(v) / (v[j] or NOUGHT),
        lambda i, b: lambda v: v[i] / (b(v) or NOUGHT),
        lambda i, j: lambda v: v[i] / (v[j] or NOUGHT),
    ),
}


def _same(a: float, b: float) -> bool:
    """Equal but for rounding, so that 2 cm + 3 cm reaches a face at 5 cm."""
    return math.isclose(a, b, rel_tol=1e-9)


def _whole(rounding: Callable[[float], int]) -> Callable[[float], float]:
    """0.3 / 0.1 falls just short of 3, and its floor is 3 all the same."""
    return lambda x: float(round(x) if _same(x, round(x)) else rounding(x))


# A condition is 1 when it holds and NaN when it does not, so that failure spreads by itself.
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "^": math.pow,
    "neg": neg,
    "sqrt": math.sqrt,
    "ln": math.log,
    "log10": math.log10,
    "exp": math.exp,
    "abs": abs,
    "floor": _whole(math.floor),
    "ceil": _whole(math.ceil),
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "erf": math.erf,
    "erfc": math.erfc,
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
    "not": lambda a: NAN if a == 1 else 1.0,
    "and": lambda a, b: a * b,
    "or": lambda a, b: 1.0 if a == 1 or b == 1 else NAN,
}


def function_of(operator: str) -> Callable[..., float]:
    """For any operator but the four of arithmetic."""
    return operator.function.value if isinstance(operator, FunctionName) else _FUNCTIONS[operator]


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
    operator, left, right = expression.operator, expression.operands[0], expression.operands[-1]
    if operator in _OPERATORS:
        first, second = (
            slots[side.name] if isinstance(side, Name) else compile_expression(side, slots)
            for side in (left, right)
        )
        form = 2 * isinstance(left, Name) + isinstance(right, Name)
        compute = _OPERATORS[operator][form](first, second)
        if isinstance(left, Number) and isinstance(right, Number):
            return compile_expression(Number(compute([])), slots)
        return compute
    operands = [compile_expression(operand, slots) for operand in expression.operands]
    a, b = operands[0], operands[-1]
    function = function_of(operator)
    if len(operands) == 1:
        return lambda values: function(a(values))
    if len(operands) == 2:
        return lambda values: function(a(values), b(values))
    return lambda values: function(*[operand(values) for operand in operands])
