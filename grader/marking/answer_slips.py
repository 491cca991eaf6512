"""Slips in writing an answer down, or in answering another question, after sound working."""

from __future__ import annotations

import math
from collections.abc import Iterator

from grader.marking import slips
from grader.marking.compare import is_like
from grader.marking.given_slips import changed
from grader.marking.slips import COMMON, ICE_POINT, LIKELY, NAMED, PLAIN, Alteration
from grader.marking.wording import the
from grader.problems.problem_set import Part, Problem
from grader.units import kinds
from grader.worksheet.expression import Name, Number, operation
from grader.worksheet.step_graph import Slip
from grader.worksheet.steps import Formula, Given, Step

MAX_POWER = 9
MAX_POWER_OF_TEMPERATURE = 3
MAX_OTHER_PARTS = 12
_SCALE_SHIFTS = (ICE_POINT, -ICE_POINT, 273, -273)
# In kelvin: what adding 273.15, 273, 32 °F or 459.67 °F does to a difference.
_OFFSETS_ON_DIFFERENCE = (ICE_POINT, 273, 32 / 1.8, 459.67 / 1.8)


def miswritten(part: Part) -> Iterator[Alteration]:
    """The right result with a wrong power of ten, sign or temperature scale, or upside down."""
    step, zero = part.step, part.unit.offset
    most = MAX_POWER_OF_TEMPERATURE if step.kind.absolute else MAX_POWER
    for factor in (10.0**power for power in range(-most, most + 1) if power):
        yield _rewritten(step, slips.POWER_OF_TEN, PLAIN, factor, zero * (1 - factor))
    yield _rewritten(step, slips.SIGN, PLAIN, -1, 2 * zero)
    if not zero and round(math.log10(part.unit.scale), 9) % 1:
        words = f"You may have worked in SI units, and not converted to {part.unit.pretty}."
        yield _rewritten(step, Slip("unit-not-converted", words), PLAIN, part.unit.scale, 0)
    if step.kind.absolute:
        for shift in _SCALE_SHIFTS:
            yield _rewritten(step, slips.CELSIUS_FOR_KELVIN, PLAIN, 1, shift)
    elif step.kind.dimension == kinds.TEMPERATURE.dimension:
        for shift in _OFFSETS_ON_DIFFERENCE:
            yield _rewritten(step, slips.OFFSET_ON_DIFFERENCE, PLAIN, 1, shift)
    else:
        for top in dict.fromkeys([1.0, part.unit.scale**2]):
            yield Alteration(slips.RECIPROCAL, NAMED, {step: changed(step, f"{top!r} / x")})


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
