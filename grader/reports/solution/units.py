"""The units that a problem is worked in, and those that its author would read results in."""

from __future__ import annotations

import math
from functools import lru_cache

from grader.problems.draws import Choices, Draw, Stated
from grader.problems.problem_set import Problem
from grader.reports.solution.money import currency_of, in_currency, is_price, money_steps
from grader.units import Unit, kinds, read_unit, si_unit
from grader.units.display import write_powers
from grader.units.kinds import Dimension, Kind
from grader.worksheet.steps import Step, dependencies

_ENERGIES = {"J/m": "N", "J/m^3": "Pa"}
"""In heat transfer these dimensions are energies, unless the author uses the other unit."""


class WorkingUnits:
    """Coherent units, in which a formula holds with no conversion factor.

    They are Btu, hours and feet where the author uses Btu and they are enough; otherwise SI.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.stated = {step: _units_of(source)[0] for step, source in problem.sources.items()}
        steps = [*self.stated, *dependencies(part.step for part in problem.parts)]
        self.english = any("Btu" in unit.pretty for unit in self.stated.values()) and all(
            _is_thermal(step.kind.dimension) for step in steps
        )
        names = ("degF", "degR") if self.english else ("degC", "K")
        degrees, absolute = (read_unit(name, kinds.TEMPERATURE) for name in names)
        offsets = [unit.offset for step, unit in self.stated.items() if step.kind.absolute]
        self.degrees = degrees if any(offsets) or not offsets else absolute
        """For temperatures in sums and differences."""
        self.absolute = absolute
        """For temperatures in products and powers."""
        self._money = money_steps(problem.graph.steps, self.stated)
        self._currency = currency_of([*self.stated.values(), *(p.unit for p in problem.parts)])
        written = {
            unit.pretty for unit in [*self.stated.values(), *(p.unit for p in problem.parts)]
        }
        self._energies = {
            read_unit(energy).dimension: read_unit(energy)
            for energy, usual in _ENERGIES.items()
            if not any(usual in text for text in written)
        }
        self._authors: dict[Kind, Unit] = {}

    def of(self, step: Step) -> Unit:
        if step in self._money:
            per = self.of_dimension(kinds.product(kinds.DIMENSIONLESS, step.kind.dimension, -1))
            return in_currency(self._currency, per, step.kind.dimension)
        return self.degrees if step.kind.absolute else self.of_dimension(step.kind.dimension)

    def of_dimension(self, dimension: Dimension) -> Unit:
        return self._energies.get(dimension) or _coherent(dimension, self.english)

    def authors(self, kind: Kind) -> Unit:
        """The unit of a part or a given of this kind, or failing that the working one."""
        return self._authors.get(kind) or self._authors.setdefault(kind, self._authors_unit(kind))

    def needs_converting(self, step: Step) -> bool:
        """Whether more than a prefix, or the 273.15, lies between a given and the working unit."""
        units = [unit for unit in _units_of(self._problem.sources[step]) if not is_price(unit)]
        decades = [math.log10(unit.scale / self.of(step).scale) for unit in units]
        return any(abs(decade - round(decade)) > 1e-9 for decade in decades)

    def _authors_unit(self, kind: Kind) -> Unit:
        written = [(part.step.kind, part.unit) for part in self._problem.parts]
        given = [(step.kind, unit) for step, unit in self.stated.items()]
        # A part with no unit of its own is in SI, which says nothing of the author's habits.
        chosen = [(other, unit) for other, unit in written if unit.text != other.unit]
        alike = [
            (other, unit)
            for other, unit in [*chosen, *given, *written]
            if (other.dimension, other.absolute) == (kind.dimension, kind.absolute)
            and not is_price(unit)
        ]
        if alike:
            # A pipe's length is the last guide to the unit for distances across it.
            return min(
                alike, key=lambda pair: (pair[0].name == "length") != (kind.name == "length")
            )[1]
        return self.degrees if kind.absolute else self.of_dimension(kind.dimension)


def same_size(a: Unit, b: Unit) -> bool:
    return math.isclose(a.scale, b.scale) and math.isclose(a.offset, b.offset)


def _units_of(source: Stated | Draw) -> list[Unit]:
    """Only listed choices can differ in unit."""
    if isinstance(source, Stated):
        return [source.unit]
    options = source.options
    return (
        [item.unit for item in options.values] if isinstance(options, Choices) else [options.unit]
    )


def _is_thermal(dimension: Dimension) -> bool:
    """Made of power, length and temperature alone."""
    kg, _, seconds, _, *others = dimension
    return abs(seconds + 3 * kg) < 1e-9 and not any(others)


@lru_cache(maxsize=1024)
def _coherent(dimension: Dimension, english: bool) -> Unit:
    if not (english and _is_thermal(dimension)):
        text = si_unit(dimension)
        return Unit(text, "" if text == "1" else read_unit(text).pretty, dimension)
    power, length, kelvin = dimension[0], dimension[1] - 2 * dimension[0], dimension[3]
    degree = "°F" if abs(kelvin) == 1 else "°R"
    text = write_powers([("Btu", power), ("h", -power), ("ft", length), (degree, kelvin)])
    scales = (read_unit(name).scale for name in ("Btu/h", "ft", "degR"))
    scale = math.prod(map(pow, scales, (power, length, kelvin)))
    return Unit(text, text, dimension, scale)
