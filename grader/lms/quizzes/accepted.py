"""A part's marking rules as an LMS can hold them: numbers with absolute tolerances."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

from grader.marking.marker import is_right
from grader.problems.key import PartKey


class Accepted(NamedTuple):
    """Both numbers are in the part's unit."""

    value: Decimal
    tolerance: Decimal
    credit: float


def accepted_answers(key: PartKey) -> list[Accepted]:
    """The key first, and the best credit first, since an LMS takes the first that matches."""
    unit, value = key.part.unit, _decimal(key.value)
    tolerance = _decimal(key.margin / unit.scale)
    centres = [value, -value] if key.either_sign else [value]
    answers = [Accepted(centre, tolerance, 1) for centre in centres]
    # A temperature to three figures can be right and yet outside the tolerance.
    roundings = {
        Context(figures, way).plus(value)
        for figures in range(3, 9)
        for way in (ROUND_FLOOR, ROUND_CEILING)
    }
    answers += [
        Accepted(rounded, Decimal(0), 1)
        for rounded in sorted(roundings)
        if abs(rounded - value) > tolerance and is_right(key, unit.to_si(float(rounded)))
    ]
    for band, credit in key.part.rules.partial:
        width = _decimal(band.of(key.scale) / unit.scale)
        answers += [Accepted(centre, width, credit) for centre in centres if credit]
    return answers


def digits(number: Decimal) -> str:
    """With no exponent and no trailing zeros."""
    return f"{number.normalize():f}" if number else "0"


def _decimal(number: float) -> Decimal:
    # Twelve figures drop the noise of binary arithmetic, which would move an edge such as 25.
    return Decimal(f"{number:.12g}")
