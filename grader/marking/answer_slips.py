"""Slips in writing an answer down, or in answering another question, after sound working."""

from __future__ import annotations

import math
from collections.abc import Iterator

from grader.marking import slips
from grader.marking.compare import is_like
from grader.marking.given_slips import changed, units_of_givens
from grader.marking.slips import COMMON, ICE_POINT, LIKELY, NAMED, PLAIN, Alteration
from grader.marking.wording import the
from grader.problems.problem_set import Part, Problem
from grader.units import kinds, read_unit, si_unit
from grader.worksheet.expression import Name, Number, operation, parse
from grader.worksheet.step_graph import Slip
from grader.worksheet.steps import Formula, Given, Step

MAX_POWER = 9
MAX_POWER_OF_TEMPERATURE = 3
MAX_OTHER_PARTS = 12
_TIME_UNITS = ("min", "h")
_SCALE_SHIFTS = (ICE_POINT, -ICE_POINT, 273, -273)
# In kelvin: what adding 273.15, 273, 32 °F or 459.67 °F does to a difference.
_OFFSETS_ON_DIFFERENCE = (ICE_POINT, 273, 32 / 1.8, 459.67 / 1.8)


def miswritten(problem: Problem, part: Part) -> Iterator[Alteration]:
    """The right result with a wrong power of ten, sign or temperature scale, or upside down."""
    step, zero = part.step, part.unit.offset
    most = MAX_POWER_OF_TEMPERATURE if step.kind.absolute else MAX_POWER
    others = {} if step.kind.absolute else dict(_other_units(problem, part))
    for power in filter(None, range(-most, most + 1)):
        slip, factor = slips.POWER_OF_TEN, 10.0**power
        if words := others.pop(power, None):
            is_prefix = part.unit.pretty != "%" and any(step.kind.dimension)
            slip = Slip(slip.id, words + " If not, check each prefix and power of ten." * is_prefix)
        yield _rewritten(step, slip, PLAIN, factor, zero * (1 - factor))
    for exponent, words in others.items():
        yield _rewritten(step, Slip("unit-not-converted", words), PLAIN, 10.0**exponent, 0)
    yield _rewritten(step, slips.SIGN, PLAIN, -1, 2 * zero)
    if step.kind.absolute:
        yield from _in_other_degrees(part)
        yield from _differences(problem, step)
        for shift in _SCALE_SHIFTS:
            yield _rewritten(step, slips.CELSIUS_FOR_KELVIN, PLAIN, 1, shift)
    elif step.kind.dimension == kinds.TEMPERATURE.dimension:
        for shift in _OFFSETS_ON_DIFFERENCE:
            yield _rewritten(step, slips.OFFSET_ON_DIFFERENCE, PLAIN, 1, shift)
    else:
        for top in dict.fromkeys([1.0, part.unit.scale**2]):
            yield Alteration(slips.RECIPROCAL, NAMED, {step: changed(step, f"{top!r} / x")})


def _other_units(problem: Problem, part: Part) -> Iterator[tuple[float, str]]:
    """Each unit that a student may have worked in: by what power of ten that moves their number
    from the one asked for, and what to tell them."""
    asked, kind = part.unit, part.step.kind
    if not any(kind.dimension):
        if asked.pretty == "%":
            yield -2, "It may be a fraction, where a percentage is asked for."
        elif asked.scale == 1 and (kind.maximum == 1 or "efficiency" in part.step.name):
            yield 2, "It may be a percentage, where a fraction is asked for. If so, type the %."
        if asked.scale == 1 or asked.pretty == "%":
            return
    names = [si_unit(kind.dimension)]
    names += _TIME_UNITS if kind.dimension == kinds.TIME.dimension else ()
    units = [*units_of_givens(problem).values(), *(read_unit(name, kind) for name in names)]
    for unit in units:
        if unit.dimension == kind.dimension and not unit.offset:
            exponent = round(math.log10(asked.scale / unit.scale), 9)
            words = f"It may be the value in {unit.pretty}, where {asked.pretty} is asked for."
            yield from [(exponent, words)] if exponent else ()


def _in_other_degrees(part: Part) -> Iterator[Alteration]:
    if part.unit.pretty == "°F":
        slip = Slip("unit-not-converted", "It may be the value in °C, where °F is asked for.")
        scale = part.unit.scale
        yield _rewritten(part.step, slip, PLAIN, scale, part.unit.offset - ICE_POINT * scale)


def _differences(problem: Problem, step: Step) -> Iterator[Alteration]:
    """An unknown temperature has no formula of its own from which a term could be left out."""
    givens = units_of_givens(problem) if step in problem.unknowns else {}
    for given, unit in givens.items():
        if given.kind.absolute and unit.offset and given not in problem.look_up:
            words = f"You may have found the difference from {the(given)}, and not added that."
            rule = Formula(parse(f"abs(x - T) + {unit.offset!r}"), {"x": step, "T": given})
            yield Alteration(Slip("term-left-out", words), NAMED, {step: rule})


def other_quantities(problem: Problem, part: Part, alike: list[Step]) -> Iterator[Alteration]:
    """Another part's answer, or one of the results `alike`, in place of the one asked for."""
    step = part.step
    others = [p for p in problem.parts if p.step is not step and is_like(p.step, step)]
    others = [other for other in others if other.kind == "number" and other.step.has_value]
    others.sort(key=lambda other: abs(other.step.slot - step.slot))
    for other in others[:MAX_OTHER_PARTS]:
        yield Alteration(slips.other_part(other.id), LIKELY, {step: _taken_from(other.step)})
    graded = {held for p in problem.parts for held in (p.step, p.step.signed)}
    for result in alike:
        if result not in graded and not isinstance(result.rule, Given):
            sentence = f"This looks like {the(result)}, where {the(step)} is asked for."
            slip = Slip("other-quantity", sentence)
            yield Alteration(slip, COMMON, {step: _taken_from(result)})


def _taken_from(step: Step) -> Formula:
    return Formula(Name("x"), {"x": step})


def _rewritten(step: Step, slip: Slip, rank: int, factor: float, offset: float) -> Alteration:
    expression = operation("+", operation("*", Name("x"), Number(factor)), Number(offset))
    return Alteration(slip, rank, {step: Formula(expression, {"x": step})}, (factor, offset))
