"""The ways that a student may get a given wrong, whatever formula it then goes into."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from grader.marking import slips
from grader.marking.slips import COMMON, ICE_POINT, LIKELY, NAMED, RARE, Alteration
from grader.marking.wording import the
from grader.problems.draws import Draw
from grader.problems.problem_set import Problem
from grader.units import Unit, kinds
from grader.worksheet.arithmetic import NAN, Compute
from grader.worksheet.expression import Name, parse
from grader.worksheet.step_graph import Slip
from grader.worksheet.steps import Formula, Step

INCH, MINUTE, HOUR = 0.0254, 60, 3600
KEPT_VALUES = 128


def units_of_givens(problem: Problem) -> dict[Step, Unit]:
    return {
        step: source.options[0].unit if isinstance(source, Draw) else source.unit
        for step, source in problem.sources.items()
    }


def given_slips(problem: Problem) -> Iterator[Alteration]:
    units = units_of_givens(problem)
    twins: dict[Hashable, list[Step]] = defaultdict(list)
    alike: dict[Unit, list[Step]] = defaultdict(list)
    for step, unit in units.items():
        yield from _misread([step], unit, the(step))
        # An author may state one size twice, as a given and as a constant. Students see one.
        twins[problem.sources[step], step.name.rpartition("_")[2]].append(step)
        alike[unit].append(step)
    for steps in twins.values():
        if len(steps) > 1:
            yield from _misread(steps, units[steps[0]], the(steps[0]))
    for unit, steps in alike.items():
        if len(steps) > 1 and not unit.offset and unit.scale != 1:
            yield from _misconverted(steps, unit, f"every value given in {unit.pretty}")
    lengths = {
        step: changed(step, f"x * {_unconverted(unit)!r}")
        for step, unit in units.items()
        if unit.dimension == kinds.LENGTH.dimension and unit.scale != 1
    }
    if len({units[step] for step in lengths}) > 1:
        slip = Slip("length-not-converted", "You may not have converted the lengths.")
        yield Alteration(slip, NAMED, lengths)
    temperatures = [step for step in units if step.kind.absolute]
    celsius = [step for step in temperatures if units[step].offset == ICE_POINT]
    if celsius:
        # Where all are in °C, this matters only to a formula that needs kelvin.
        rank = NAMED if len(celsius) < len(temperatures) else COMMON
        yield _each(celsius, f"x - {ICE_POINT}", slips.CELSIUS_FOR_KELVIN, rank)


def changed(step: Step, formula: str) -> Formula:
    """`formula` is of x, the step's right value."""
    return Formula(parse(formula), {"x": step})


def _each(steps: Iterable[Step], formula: str, slip: Slip, rank: int) -> Alteration:
    return Alteration(slip, rank, {step: changed(step, formula) for step in steps})


def _misread(steps: Sequence[Step], unit: Unit, name: str) -> Iterator[Alteration]:
    first = steps[0]
    miscopied = Slip("given-miscopied", f"You may have miscopied {name}: check its digits.")
    exchanged = {step: _DigitsExchanged(Name("x"), {"x": step}, unit=unit) for step in steps}
    yield Alteration(miscopied, RARE, exchanged)
    if first.kind.absolute:
        if unit.offset:
            slip = Slip("minus-sign-lost", f"You may have lost the minus sign of {name}.")
            yield _each(steps, f"{unit.offset!r} + abs(x - {unit.offset!r})", slip, NAMED)
        return
    yield from _misconverted(steps, unit, name)
    yield _each(steps, "1", Slip("factor-left-out", f"You may have left out {name}."), COMMON)
    if unit.dimension != kinds.LENGTH.dimension:
        return
    if "diameter" in first.name:
        slip = Slip("diameter-for-radius", f"You may have used {name} as a radius.")
        yield _each(steps, "2 * x", slip, LIKELY)
        slip = Slip("radius-for-diameter", f"You may have used a radius in place of {name}.")
        yield _each(steps, "x / 2", slip, LIKELY)
    else:
        rank = LIKELY if "radius" in first.name or "half" in first.name else RARE
        yield _each(steps, "2 * x", Slip("factor-of-two", f"You may have doubled {name}."), rank)
        yield _each(steps, "x / 2", Slip("factor-of-two", f"You may have halved {name}."), RARE)


def _misconverted(steps: Sequence[Step], unit: Unit, name: str) -> Iterator[Alteration]:
    is_length = unit.dimension == kinds.LENGTH.dimension
    if unit.scale == 1:
        slip = Slip("given-miscopied", f"You may have misplaced the decimal point in {name}.")
        yield from (_each(steps, f"x * {factor}", slip, RARE) for factor in (10, 0.1))
        return
    as_given = "" if name.endswith(f" {unit.pretty}") else f" in {unit.pretty}"
    words = f"You may have used {name}{as_given} without converting it."
    slip = Slip("length-not-converted", words) if is_length else Slip("unit-not-converted", words)
    yield _each(steps, f"x * {_unconverted(unit)!r}", slip, NAMED)
    if unit.dimension == kinds.TIME.dimension:
        slip = Slip("given-misconverted", f"You may have converted {name} to seconds wrongly.")
        for seconds in (n for n in (MINUTE, HOUR) if n < unit.scale):
            yield _each(steps, f"x / {seconds}", slip, LIKELY)
    slip = Slip("given-misconverted", f"You may have converted {name} wrongly, by a power of ten.")
    for factor, rank in ((10, COMMON), (0.1, COMMON), (100, RARE)):
        if not math.isclose(factor * unit.scale, 1):
            yield _each(steps, f"x * {factor}", slip, rank)


def _unconverted(unit: Unit) -> float:
    """How many times too large a value is when its number is used as SI, or inches as feet."""
    return 12 if math.isclose(unit.scale, INCH) else 1 / unit.scale


@dataclass(frozen=True, eq=False, kw_only=True)
class _DigitsExchanged(Formula):
    """A given with its last two figures the wrong way round, such as 0.053 for 0.035."""

    unit: Unit

    @cached_property
    def compute(self) -> Compute:
        slot, unit = self.symbols["x"].slot, self.unit

        @lru_cache(maxsize=KEPT_VALUES)
        def exchanged(given: float) -> float:
            digits, _, power = f"{unit.from_si(given):.5e}".partition("e")
            whole, _, decimals = digits.partition(".")
            figures = whole[-1] + decimals.rstrip("0")
            if len(figures) < 2 or not power:
                return NAN
            number = f"{whole[:-1]}0.{figures[:-2]}{figures[-1]}{figures[-2]}e{int(power) + 1}"
            return unit.to_si(float(number))

        return lambda values: exchanged(values[slot])
