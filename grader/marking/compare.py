"""Whether an answer is near enough."""

from __future__ import annotations

import math

from grader.problems.key import PartKey
from grader.problems.problem_set import Part
from grader.worksheet.arithmetic import Values
from grader.worksheet.steps import Step

# Only as much as binary arithmetic loses, so that 35.5 is within 0.3 of 35.2.
_ROUNDING = 1e-12
THIRD_FIGURE = 0.0051
"""The most, as a share, that rounding to three figures can move a number."""


def is_like(one: Step, other: Step) -> bool:
    """Whether two steps are the same sort of quantity, so that one can be taken for the other."""
    return one.kind.dimension == other.kind.dimension and one.kind.absolute == other.kind.absolute


def within(answer: float, key: float, margin: float) -> bool:
    return abs(answer - key) <= margin + _ROUNDING * (abs(key) + margin)


def is_rounding(answer: float, key: float, figures: int) -> bool:
    """Whether `answer` is `key` to this many significant figures; a half may go either way."""
    if not 1e-300 < abs(key) < math.inf or abs(answer - key) > 0.5 * abs(key):
        return False
    place = 10.0 ** (math.floor(math.log10(abs(key))) - figures + 1)
    digits = answer / place
    return abs(digits - round(digits)) < 1e-6 and abs(answer - key) <= place * (0.5 + 1e-9)


def agrees(part: Part, answer: float, key: float, scale: float) -> bool:
    """Whether `answer` would be right if the part's key were `key`. Both are in SI units."""
    if within(answer, key, part.rules.tolerance.of(scale)):
        return True
    if not part.takes_rounded:
        return False
    typed, exact = part.unit.from_si(answer), part.unit.from_si(key)
    return abs(typed - exact) <= THIRD_FIGURE * abs(exact) and any(
        is_rounding(typed, exact, figures) for figures in range(3, 9)
    )


def is_right(part_key: PartKey, answer: float) -> bool:
    """Whether an answer, in SI units, is within the tolerance of the key."""
    size = abs(answer) if part_key.either_sign else answer
    return agrees(part_key.part, size, part_key.si, part_key.scale)


def follows(part_key: PartKey, answer: float, values: Values) -> bool:
    """Whether the answer is right by other `values` of the worksheet, such as the student's own."""
    step = part_key.part.step
    expected = values[step.slot]
    scale = part_key.scale if step.kind.absolute else abs(expected)
    inward = step.either_sign and step.signed and values[step.signed.slot] < 0
    size = abs(answer) if inward else answer
    return step.kind.allows(expected) and agrees(part_key.part, size, expected, scale)
