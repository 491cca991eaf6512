"""A formula with its numbers put in, to as many figures as it takes to give the result."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from grader.reports.solution.decisions import Decisions
from grader.reports.solution.money import conversions, is_price
from grader.reports.solution.notation import Leaf, PrintedNumber, split_numeral, substituted
from grader.reports.solution.outline import Entry
from grader.reports.solution.rearranging import functions_in, replaced
from grader.reports.solution.temperatures import ABSOLUTE, mark_absolute, shift_of
from grader.reports.solution.units import WorkingUnits
from grader.units import Unit
from grader.worksheet.algebra import substitute
from grader.worksheet.arithmetic import compile_expression
from grader.worksheet.expression import Expression, Name, names, operation

FIGURES = 4
MOST_FIGURES = 12
_PLACES_AFTER_OFFSET = 10
"""Later decimal places of a temperature in degrees are only what subtracting 273.15 left."""


class _Use(NamedTuple):
    """How one name of the formula gets its number."""

    input: int
    unit: Unit
    exact: bool
    """It is a given, and is never rounded."""
    rounded_in: Unit | None
    """A temperature in kelvin is rounded in °C, to be plainly an earlier line's plus 273.15."""


class Substitution:
    """The unit of each use of a name in an entry's formula, and the unit of its `result`.

    With `in_kelvin`, or with a temperature that the author gave in kelvin, all stay in kelvin.
    """

    def __init__(
        self, entry: Entry, units: WorkingUnits, decisions: Decisions, *, in_kelvin: bool = False
    ) -> None:
        node, steps = entry.expression, dict(entry.inputs)
        temperatures = {name for name, step in steps.items() if step.kind.absolute}
        given = [units.stated[steps[name]] for name in temperatures if steps[name] in units.stated]
        in_kelvin = in_kelvin or not all(unit.offset for unit in given)
        gives_temperature = entry.step.kind.absolute and entry.role != "search"
        in_degrees = gives_temperature and not in_kelvin and shift_of(node, temperatures) == 1
        self.result = units.of(entry.step)
        if gives_temperature and not in_degrees:
            self.result = units.absolute
        if not in_kelvin:
            node = mark_absolute(node, temperatures, float(in_degrees))

        self._uses: dict[str, _Use] = {}
        self._factors: dict[str, tuple[float, Unit]] = {}
        for name in dict.fromkeys(names(node)):
            plain = name.removesuffix(ABSOLUTE)
            step, index = steps[plain], list(steps).index(plain)
            exact = step in units.stated and not units.needs_converting(step)
            unit, rounded_in = units.of(step), None
            if plain != name or (in_kelvin and name in temperatures):
                unit, rounded_in = units.absolute, units.degrees
            elif exact and is_price(units.stated[step]):
                written = decisions.stated_unit(step) or unit
                node, unit = self._with_conversions(node, name, written, unit), written
            self._uses[name] = _Use(index, unit, exact, rounded_in)
        self.expression = node
        numbers = {name: number for name, (number, _) in self._factors.items()}
        slots = {name: slot for slot, name in enumerate(self._uses)}
        self._compute = compile_expression(substitute(node, numbers), slots)
        # A plugin's function takes SI units, so in others the line cannot be keyed in again.
        self._is_checked = not (units.english and any(functions_in(node)))

    def __len__(self) -> int:
        """How many numbers it puts in."""
        return len(self._uses)

    def numbers(self, amounts: Sequence[float], figures: int) -> list[float]:
        """`amounts` are the SI values of the entry's inputs."""
        numbers = []
        for index, unit, exact, rounded_in in self._uses.values():
            si, count = amounts[index], MOST_FIGURES if exact else figures
            if rounded_in:
                si, count = rounded_in.to_si(in_unit(si, rounded_in, count)), MOST_FIGURES
            numbers.append(in_unit(si, unit, count))
        return numbers

    def numbers_giving(
        self, amounts: Sequence[float], result: float, figures: int, fewest: int
    ) -> list[float]:
        """The shortest numbers from which a calculator gets `result`, to one in its last place."""
        if not self._is_checked:
            return self.numbers(amounts, fewest)
        if result:
            allowed = 10 ** (math.floor(math.log10(abs(result))) - figures + 1)
        else:
            allowed = 1e-9 * max(map(abs, self.numbers(amounts, FIGURES)), default=0)
        for count in range(fewest, MOST_FIGURES + 1):
            numbers = self.numbers(amounts, count)
            try:
                if abs(self._compute(numbers) - result) <= allowed:
                    break
            except (ArithmeticError, ValueError):
                continue  # Rounding took it out of a function's domain.
        return numbers

    def numbers_deciding(self, amounts: Sequence[float], holds: bool) -> list[float]:
        """The shortest numbers for which a condition comes out as it does for the exact ones."""
        for count in range(FIGURES, MOST_FIGURES + 1):
            numbers = self.numbers(amounts, count)
            with suppress(ArithmeticError, ValueError):
                if (self._compute(numbers) == 1) == holds:
                    break
        return numbers

    def leaves(self, numerals: Sequence[PrintedNumber]) -> dict[str, Leaf]:
        """What stands for each name of `expression`."""
        pairs = zip(self._uses.items(), numerals, strict=True)
        return {name: substituted(numeral, use.unit) for (name, use), numeral in pairs} | {
            name: substituted(PrintedNumber(*split_numeral(number)), unit)
            for name, (number, unit) in self._factors.items()
        }

    def _with_conversions(
        self, node: Expression, name: str, written: Unit, working: Unit
    ) -> Expression:
        """A price stands as its author wrote it, over whatever converts it."""
        price: Expression = Name(name)
        for index, factor in enumerate(conversions(written, working)):
            self._factors[f"{name}/{index}"] = factor
            price = operation("/", price, Name(f"{name}/{index}"))
        return replaced(node, {name: price})


def in_unit(si: float, unit: Unit, figures: int) -> float:
    """An SI value in `unit`, rounded to that many significant figures."""
    if not unit.offset:
        return _rounded(si / unit.scale, figures)
    if abs(si - unit.offset) <= 1e-12 * unit.offset:
        return 0.0
    return _rounded(unit.from_si(si), figures, _PLACES_AFTER_OFFSET)


@lru_cache(maxsize=4096)
def _rounded(number: float, figures: int, places: int | None = None) -> float:
    """Kept, since one line's result is put into later lines and into the pictures."""
    return float(f"{round(number, places) if places else number:.{figures}g}")
