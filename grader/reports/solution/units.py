"""The units that a problem is worked in, and those that its author would read results in."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

from grader.problems.draws import Choices, Draw, Stated
from grader.problems.problem_set import Problem
from grader.units import Unit, kinds, read_unit, si_unit
from grader.units.display import write_powers
from grader.units.kinds import Dimension, Kind
from grader.worksheet.steps import Step, dependencies


@dataclass(frozen=True, eq=False)
class System:
    """Coherent units: a formula holds in them with no conversion factor."""

    english: bool
    degrees: Unit
    """For temperatures in sums and differences."""
    absolute: Unit
    """For temperatures in products and powers."""

    def unit(self, kind: Kind) -> Unit:
        return self.degrees if kind.absolute else _coherent(kind.dimension, self.english)


@lru_cache(maxsize=256)
def stated_units(problem: Problem) -> dict[Step, Unit]:
    return {step: _units_of(source)[0] for step, source in problem.sources.items()}


@lru_cache(maxsize=256)
def working_system(problem: Problem) -> System:
    """Btu, hours and feet where the author uses Btu and they are enough; otherwise SI."""
    stated = stated_units(problem)
    steps = [*stated, *dependencies(part.step for part in problem.parts)]
    english = any("Btu" in unit.pretty for unit in stated.values()) and all(
        _is_thermal(step.kind.dimension) for step in steps
    )
    names = ("degF", "degR") if english else ("degC", "K")
    degrees, absolute = (read_unit(name, kinds.TEMPERATURE) for name in names)
    offsets = [unit.offset for step, unit in stated.items() if step.kind.absolute]
    return System(english, degrees if any(offsets) or not offsets else absolute, absolute)


@lru_cache(maxsize=4096)
def authors_unit(problem: Problem, kind: Kind) -> Unit:
    """The unit of a part or a given of this kind, or failing that the working one."""
    written = [(part.step.kind, part.unit) for part in problem.parts]
    given = [(step.kind, unit) for step, unit in stated_units(problem).items()]
    # A part with no unit of its own is in SI, which says nothing of the author's habits.
    chosen = [(other, unit) for other, unit in written if unit.text != other.unit]
    for other, unit in [*chosen, *given, *written]:
        alike = (other.dimension, other.absolute) == (kind.dimension, kind.absolute)
        # A pipe's length is no guide to the unit for distances across it.
        if alike and (other.name == "length") == (kind.name == "length"):
            return unit
    return working_system(problem).unit(kind)


def same_size(a: Unit, b: Unit) -> bool:
    return math.isclose(a.scale, b.scale) and math.isclose(a.offset, b.offset)


@lru_cache(maxsize=4096)
def needs_converting(problem: Problem, step: Step) -> bool:
    """Whether more than a prefix, or the 273.15, lies between a given and the working unit."""
    scales = {unit.scale for unit in _units_of(problem.sources[step])}
    working = working_system(problem).unit(step.kind)
    decades = [math.log10(scale / working.scale) for scale in scales]
    return any(abs(decade - round(decade)) > 1e-9 for decade in decades)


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
