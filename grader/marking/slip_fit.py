"""Whether an answer that is near a slip's number really shows that slip."""

from __future__ import annotations

import math

from grader.marking.compare import THIRD_FIGURE, agrees, follows, is_right
from grader.marking.diagnosis import ROUNDING_REACH, Match
from grader.marking.slips import LIKELY
from grader.marking.typed import FULL_FIGURES, Typed
from grader.problems.key import PartKey
from grader.worksheet.arithmetic import Values

HABITS = frozenset(
    {
        "log10-for-ln",
        "degrees-for-radians",
        "celsius-for-kelvin",
        "offset-added-to-difference",
        "diameter-for-radius",
        "radius-for-diameter",
    }
)
"""Each is one misunderstanding, however unlike the formulas in which it shows."""


def is_same_habit(one: Match, other: Match) -> bool:
    is_likely = max(one.candidate.alteration.rank, other.candidate.alteration.rank) <= LIKELY
    return is_likely and one.slip.id == other.slip.id in HABITS


def may_be_rough_key(part_key: PartKey, typed: Typed) -> bool:
    """Whether it has so few figures, so near the key, that it may be a reading from a chart."""
    size = abs(part_key.value) * part_key.part.unit.scale
    if typed.figures >= FULL_FIGURES or typed.rounding <= THIRD_FIGURE * size:
        return False
    return abs(typed.value - part_key.si) < ROUNDING_REACH * min(size, part_key.scale)


def shows_slip(part_key: PartKey, typed: Typed, slipped: Values) -> bool:
    """Whether the answer is right by a worksheet with a slip in it, which may well take an
    efficiency over 100%."""
    part = part_key.part
    value = slipped[part.step.slot]
    if part.step.kind.maximum < value < math.inf:
        is_worked = typed.figures >= FULL_FIGURES or part.step.kind.allows(typed.value)
        return is_worked and agrees(part, typed.value, value, value)
    return follows(part_key, typed.value, slipped)


def is_rewritten_rightly(part_key: PartKey, typed: Typed, match: Match) -> bool:
    """False if the slip would shrink a temperature, and the figures typed are not the key's.

    Any small number is within the tolerance of a thousandth of a temperature in °C.
    """
    factor, offset = match.candidate.alteration.rewrites or (1, 0)
    if not part_key.part.step.kind.absolute or abs(factor) >= 1:
        return True
    return typed.figures > 1 and is_right(part_key, (typed.value - offset) / factor)
