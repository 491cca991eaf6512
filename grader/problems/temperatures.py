"""Whether a formula gives a temperature or a difference, and which its constants are.

A formula's weight is how far it moves when every temperature is raised by one degree. T - T has
weight 0 and is a difference. T + difference, and any mean of temperatures, has weight 1 and is a
temperature. No other weight means anything, and NaN stands for a weight that is in doubt.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from grader.problems.shifts import Shifts
from grader.units.kinds import DIMENSIONLESS, TEMPERATURE
from grader.worksheet.arithmetic import NAN, constant
from grader.worksheet.dimensions import dimension_of
from grader.worksheet.expression import (
    COMPARISONS,
    Expression,
    FormulaError,
    Name,
    Number,
    Operation,
    names,
)

MAX_UNDECIDED = 8
_KELVIN = TEMPERATURE.dimension.index(1)


class Undecided(NamedTuple):
    """A constant in degrees, which may be a temperature or a difference."""

    has_offset: bool
    """It is in °C or °F, so that the choice changes its value."""
    elsewhere: bool | None
    """Whether the problem's other formulas use it as a temperature."""


@dataclass(frozen=True)
class DegreeReading:
    absolute: bool
    """The result is a temperature."""
    constants: Mapping[str, bool]
    """Whether each undecided constant is one."""
    holds_temperature: bool
    oddness: int
    certain: frozenset[str] = frozenset()
    """The constants that no reading as likely as this one takes otherwise."""


def settle(
    expression: Expression,
    shifts: Shifts,
    undecided: Mapping[str, Undecided],
    *,
    wanted: bool | None,
    declared: bool,
    asked_on_a_scale: bool,
) -> DegreeReading:
    """The likeliest reading of a formula. Raises FormulaError if there is none, or a doubt.

    `wanted` is whether the result must be a temperature. If the author `declared` that, it settles
    a doubt. `asked_on_a_scale` means that a part asks for the result in °C or °F.
    """
    if len(undecided) > MAX_UNDECIDED:
        raise FormulaError("Too many constants in degrees. Give each its kind.")
    known = {symbol: step.kind.absolute for symbol, step in shifts.symbols.items()}
    readings, weights = [], []
    for choice in product((True, False), repeat=len(undecided)):
        chosen = dict(zip(undecided, choice, strict=True))
        scales = _Scales(shifts, known | chosen, chosen)
        weight = round(scales.weigh(expression), 9)
        weights.append(weight)
        if declared and scales.in_degrees(expression) and scales.is_open(expression, weight):
            weight = bool(wanted)
        if weight in (0, 1) and wanted in (None, bool(weight)) and not scales.mismatched:
            holds = scales.holds_temperature(expression)
            readings.append(DegreeReading(bool(weight), chosen, holds, scales.oddness))
    if not readings:
        raise FormulaError(_refusal(expression, wanted, weights))
    least = min(reading.oddness for reading in readings)
    return _likeliest([r for r in readings if r.oddness == least], undecided, asked_on_a_scale)


def _likeliest(
    readings: list[DegreeReading], undecided: Mapping[str, Undecided], asked_on_a_scale: bool
) -> DegreeReading:
    for name, (_, elsewhere) in undecided.items():
        readings = [r for r in readings if r.constants[name] == elsewhere] or readings
    best = readings[0]
    # As in T_in + rise: temperatures are given in °C, and a temperature is asked for in °C.
    on_a_scale = [best.constants[name] and item.has_offset for name, item in undecided.items()]
    if asked_on_a_scale and best.absolute and all(on_a_scale):
        readings = [best]
    differing = [n for n in undecided if any(r.constants[n] != best.constants[n] for r in readings)]
    for name in differing:
        if undecided[name].has_offset or any(r.absolute != best.absolute for r in readings):
            raise FormulaError(
                f"{name} could be a temperature or a difference. Say which: "
                f'{name} = {{ value = "...", kind = "temperature" }}, or "difference".'
            )
    certain = frozenset(undecided).difference(differing)
    return DegreeReading(
        best.absolute, best.constants, best.holds_temperature, best.oddness, certain
    )


def _refusal(expression: Expression, wanted: bool | None, weights: list[float]) -> str:
    if isinstance(expression, Operation) and expression.operator in (*COMPARISONS, "and", "or"):
        return (
            "It compares a temperature with a difference or a bare number. "
            'Compare it with a constant, such as freezing = "0 degC".'
        )
    if all(math.isnan(weight) for weight in weights):
        return (
            "It is not clear whether this is a temperature or a difference: when all the "
            "temperatures rise together, it neither follows them nor stays the same. If it is "
            'right, make it a step: name = { formula = "...", kind = "temperature" }, or '
            '"difference".'
        )
    needed = {True: "a temperature", False: "a difference", None: "either"}[wanted]
    return (
        "T - T is a difference, and T + difference is a temperature; "
        f"this formula does not give {needed}."
    )


@dataclass
class _Scales:
    """Weighs a formula, for one choice of which symbols are temperatures."""

    shifts: Shifts
    absolute: Mapping[str, bool]
    chosen: Mapping[str, bool]
    oddness: int = 0
    """Counts uses that are possible but that nobody means, such as h * (T - difference)."""
    mismatched: bool = False
    """A temperature is compared with something that is not one."""
    _weights: dict[int, float] = field(default_factory=dict)
    _products: int = 0

    def weigh(self, node: Expression) -> float:
        before = self._products
        weight = self._by_form(node)
        # The form of a sum tells its weight. With a product in it, only trying it does.
        if self._products > before and self.in_degrees(node) and not self._has_radiant_root(node):
            slope = self.shifts.slope(node, self.absolute) if any(names(node)) else None
            if slope is not None:
                weight = slope
            elif weight == 0 and any(names(node)):
                weight = self.shifts.nearly_follows(node, self.absolute)
        self._weights[id(node)] = weight
        return weight

    def in_degrees(self, node: Expression) -> bool:
        return self._dimension(node) == TEMPERATURE.dimension

    def is_open(self, node: Expression, weight: float) -> bool:
        """Whether it may be either, as p / (rho * R) may, which has no degrees in it."""
        return math.isnan(weight) or not any(self.in_degrees(Name(n)) for n in names(node))

    def holds_temperature(self, node: Expression) -> bool:
        """Whether a temperature is a factor of this formula, or of one of its terms."""
        if self.in_degrees(node) and id(node) in self._weights:
            return bool(self._weights[id(node)])
        if isinstance(node, Name):
            return self.shifts.symbols[node.name] in self.shifts.holding_temperatures
        if isinstance(node, Number) or node.operator not in ("+", "-", "*", "/", "neg", "abs"):
            return False
        factors = node.operands[:1] if node.operator == "/" else node.operands
        return any(map(self.holds_temperature, factors))

    def _dimension(self, node: Expression) -> tuple[float, ...] | None:
        symbols = self.shifts.symbols
        return dimension_of(node, {name: symbols[name].kind.dimension for name in names(node)})

    def _by_form(self, node: Expression) -> float:
        if isinstance(node, Number):
            return 0
        if isinstance(node, Name):
            return self.absolute[node.name]
        left, right = node.operands[0], node.operands[-1]
        weights = [self.weigh(operand) for operand in node.operands]
        a, b = weights[0], weights[-1]
        if node.operator in ("-", *COMPARISONS):
            both = all(
                isinstance(side, Name) and side.name in self.chosen for side in (left, right)
            )
            self.oddness += both and not (a and b)
        if node.operator in COMPARISONS:
            self.mismatched |= not math.isclose(a, b, abs_tol=1e-9)
            return 0
        if node.operator in ("+", "-"):
            return a + b if node.operator == "+" else a - b
        if node.operator in ("neg", "abs"):
            return -a if node.operator == "neg" else a
        if node.operator in ("min", "max"):
            self.mismatched |= len(set(weights)) > 1
            return a
        if node.operator in ("*", "/") and (factor := constant(right)):
            return a * factor if node.operator == "*" else a / factor
        if node.operator == "*" and (factor := constant(left)):
            return b * factor
        self._products += 1
        if node.operator in ("^", "sqrt"):
            return self._power(node, a)
        return self._product(node, weights)

    def _power(self, node: Operation, base_weight: float) -> float:
        base = node.operands[0]
        power = constant(node.operands[1]) if node.operator == "^" else 0.5
        if power == 4 and self.in_degrees(base):
            self.oddness += not base_weight
        elif isinstance(base, Operation):
            self.oddness += bool(base_weight)
        # A root of T^4 or of T * T is a temperature.
        return base_weight if power == 1 else self.in_degrees(node)

    def _product(self, node: Operation, weights: list[float]) -> float:
        for operand, weight in zip(node.operands, weights, strict=True):
            self.oddness += isinstance(operand, Operation) and weight != 0
        if not self.in_degrees(node):
            return 0
        # A temperature times a pure ratio, as in a gas law, is a temperature in kelvin.
        if any(self._dimension(operand) == DIMENSIONLESS for operand in node.operands):
            return sum(weights)
        return NAN if self.holds_temperature(node) else 0

    def _has_radiant_root(self, node: Expression) -> bool:
        """(q / sigma)^0.25 is a temperature, though no temperature stands in it to be moved."""
        if not isinstance(node, Operation):
            return False
        if node.operator in ("^", "sqrt") and self.in_degrees(node):
            kinds = (self.shifts.symbols[name].kind for name in names(node))
            return any(abs(kind.dimension[_KELVIN]) >= 3 for kind in kinds)
        return any(map(self._has_radiant_root, node.operands))
