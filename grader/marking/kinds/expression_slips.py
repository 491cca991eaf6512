"""Names the slip in a wrong expression."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from grader.expressions import symbol_text
from grader.marking import slips
from grader.marking.kinds.comparison import TrialPoint, TypedFormula
from grader.problems.problem_set import Part
from grader.worksheet.step_graph import Slip

CONSTANT_FACTOR = Slip(
    "constant-factor", "It is out by a constant factor: you may have lost or added a 2 or a π."
)
ONLY_THESE_NUMBERS = Slip(
    "only-these-numbers",
    "It gives the right value for your numbers, but not when they change. "
    "Use the symbols throughout, and make no approximation.",
)
_FACTORS = [2.0**twos * math.pi**pis for twos in range(-3, 4) for pis in (-1, 0, 1) if twos or pis]
_POWERS = (1, -1, 2, -2, 0.5, -0.5)


def slip_in_form(part: Part, answer: TypedFormula, points: Sequence[TrialPoint]) -> Slip | None:
    """A slip that shows in the expression itself, whatever working led to it."""
    for slip, moved, expected in _forms(part, points):
        if answer.matches(moved, expected):
            return slip
    return None


def _forms(
    part: Part, points: Sequence[TrialPoint]
) -> Iterator[tuple[Slip, Sequence[TrialPoint], list[float]]]:
    """Each slip, with the points at which an answer that has it takes these values."""
    keys = [point.key for point in points]
    symbols = list(enumerate(part.symbols.items()))
    if part.step.kind.absolute:
        for offset in (slips.ICE_POINT, round(slips.ICE_POINT)):
            yield slips.CELSIUS_FOR_KELVIN, points, [key + offset for key in keys]
            yield slips.CELSIUS_FOR_KELVIN, points, [key - offset for key in keys]
    elif all(keys):
        yield slips.SIGN, points, [-key for key in keys]
        yield slips.RECIPROCAL, points, [1 / key for key in keys]
        for factor in _FACTORS:
            yield CONSTANT_FACTOR, points, [key * factor for key in keys]
    for (one, (name, step)), (other, (other_name, other_step)) in combinations(symbols, 2):
        if step.kind.dimension == other_step.kind.dimension:
            words = f"You may have swapped {symbol_text(name)} and {symbol_text(other_name)}."
            swapped = [_swapped(point, one, other) for point in points]
            yield Slip("inputs-swapped", words), swapped, keys
    for at, (name, _) in symbols if not part.step.kind.absolute else ():
        words = f"You may have left out a factor of {symbol_text(name)}, or misplaced one."
        for power in _POWERS if all(point.symbols[at] > 0 for point in points) else ():
            expected = [point.key * point.symbols[at] ** power for point in points]
            yield Slip("misplaced-factor", words), points, expected


def _swapped(point: TrialPoint, one: int, other: int) -> TrialPoint:
    symbols = point.symbols.copy()
    symbols[one], symbols[other] = symbols[other], symbols[one]
    return point._replace(symbols=symbols)
