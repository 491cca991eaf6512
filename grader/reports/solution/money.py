"""Prices and costs. To the worksheet money is a pure number, but a solution shows its sign."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from grader.units import Unit
from grader.units.display import CURRENCY_SIGNS
from grader.units.kinds import DIMENSIONLESS, Dimension
from grader.worksheet.expression import Expression, Name, Operation
from grader.worksheet.steps import Formula, Step

_CENT = "¢"
_CENTS_IN_ONE = 100


def is_price(unit: Unit) -> bool:
    """Whether it is money, or money for so much of something."""
    return unit.pretty.partition("/")[0] in (*CURRENCY_SIGNS, _CENT)


def currency_of(units: Iterable[Unit]) -> str:
    return next((unit.pretty[0] for unit in units if unit.pretty[:1] in CURRENCY_SIGNS), "$")


def in_currency(currency: str, per: Unit, dimension: Dimension) -> Unit:
    text = f"{currency}/{_grouped(per.pretty)}" if per.pretty else currency
    return Unit(text, text, dimension, 1 / per.scale)


def conversions(written: Unit, working: Unit) -> list[tuple[float, Unit]]:
    """What a price as `written` is divided by to be in the `working` unit: 3.6×10⁶ J/kWh."""
    sign, _, per = written.pretty.partition("/")
    currency, _, working_per = working.pretty.partition("/")
    factor, found = working.scale / written.scale, []
    if sign == _CENT:
        found.append((float(_CENTS_IN_ONE), f"{_CENT}/{currency}"))
        factor /= _CENTS_IN_ONE
    if not math.isclose(factor, 1):
        found.append((float(f"{factor:.12g}"), f"{working_per or 1}/{per}"))
    return [(number, Unit(text, text, DIMENSIONLESS)) for number, text in found]


def money_steps(steps: Iterable[Step], stated: Mapping[Step, Unit]) -> set[Step]:
    """The prices among the givens, and the steps that come to money, or to money per something."""
    money = {step for step, unit in stated.items() if is_price(unit)}
    for step in steps if money else ():
        if isinstance(step.rule, Formula):
            priced = {name for name, source in step.rule.symbols.items() if source in money}
            if priced and _power(step.rule.expression, priced) == 1:
                money.add(step)
    return money


def _power(node: Expression, priced: set[str]) -> int:
    if not isinstance(node, Operation):
        return isinstance(node, Name) and node.name in priced
    powers = [_power(operand, priced) for operand in node.operands]
    if node.operator in ("*", "/"):
        return powers[0] + (powers[1] if node.operator == "*" else -powers[1])
    return max(powers) if node.operator in ("+", "-", "neg", "abs", "min", "max") else 0


def _grouped(unit: str) -> str:
    return f"({unit})" if "·" in unit or "/" in unit else unit
