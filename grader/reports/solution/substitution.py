"""A formula with its numbers put in, to as many figures as it takes to give the result."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from grader.reports.solution.notation import Leaf, substituted
from grader.reports.solution.temperatures import ABSOLUTE, mark_absolute, shift_of
from grader.reports.solution.units import System
from grader.units import Unit
from grader.units.kinds import Kind
from grader.worksheet.arithmetic import Compute, compile_expression
from grader.worksheet.expression import Expression, names

FIGURES = 4
MOST_FIGURES = 12


@dataclass(frozen=True)
class Amount:
    """An input's SI value. An `exact` one is a given, and is never rounded."""

    si: float
    exact: bool = False


@dataclass(frozen=True, eq=False)
class UnitChoice:
    """What is the same for every student: the unit of each use of a name, and of the result."""

    expression: Expression
    units: Mapping[str, Unit]
    result: Unit
    system: System
    compute: Compute

    def numbers(self, amounts: Mapping[str, Amount], figures: int) -> list[float]:
        return [
            self._number(amounts[name.removesuffix(ABSOLUTE)], unit, figures)
            for name, unit in self.units.items()
        ]

    def leaves(self, numbers: Sequence[float]) -> dict[str, Leaf]:
        pairs = zip(self.units.items(), numbers, strict=True)
        return {name: substituted(number, unit) for (name, unit), number in pairs}

    def numbers_giving(
        self, amounts: Mapping[str, Amount], result: float, figures: int, fewest: int
    ) -> list[float]:
        """The shortest numbers from which a calculator gets `result`, to one in its last place."""
        if result:
            allowed = 10 ** (math.floor(math.log10(abs(result))) - figures + 1)
        else:
            allowed = 1e-9 * max(map(abs, self.numbers(amounts, FIGURES)), default=0)
        for count in range(fewest, MOST_FIGURES + 1):
            numbers = self.numbers(amounts, count)
            try:
                if abs(self.compute(numbers) - result) <= allowed:
                    break
            except (ArithmeticError, ValueError):
                continue  # Rounding took it out of a function's domain.
        return numbers

    def _number(self, amount: Amount, unit: Unit, figures: int) -> float:
        figures = MOST_FIGURES if amount.exact else figures
        if unit is not self.system.absolute:
            return in_unit(amount.si, unit, figures)
        # Rounded in °C, so that it is plainly the temperature of an earlier line plus 273.15.
        degrees = self.system.degrees
        return in_unit(degrees.to_si(in_unit(amount.si, degrees, figures)), unit, MOST_FIGURES)


def in_unit(si: float, unit: Unit, figures: int) -> float:
    if abs(si - unit.offset) <= 1e-12 * unit.offset:
        return 0.0
    number = unit.from_si(si)
    return float(f"{round(number, 10) if unit.offset else number:.{figures}g}")


@lru_cache(maxsize=4096)
def form_of(
    expression: Expression,
    inputs: tuple[tuple[str, Kind], ...],
    kind: Kind,
    system: System,
    all_absolute: bool,
) -> UnitChoice:
    kinds = dict(inputs)
    temperatures = {name for name in kinds if kinds[name].absolute}
    in_degrees = kind.absolute and not all_absolute and shift_of(expression, temperatures) == 1
    if not all_absolute:
        expression = mark_absolute(expression, temperatures, float(in_degrees))
    units = {
        name: system.absolute
        if name.endswith(ABSOLUTE) or (all_absolute and name in temperatures)
        else system.unit(kinds[name])
        for name in names(expression)
    }
    result = system.absolute if kind.absolute and not in_degrees else system.unit(kind)
    compute = compile_expression(expression, {name: slot for slot, name in enumerate(units)})
    return UnitChoice(expression, units, result, system, compute)
