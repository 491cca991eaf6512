"""Whether an answer is near enough."""

from __future__ import annotations

import math

from grader.problems.problem_set import Part

# Only as much as binary arithmetic loses, so that 35.5 is within 0.3 of 35.2.
_ROUNDING = 1e-12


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
    return abs(typed - exact) <= 0.0051 * abs(exact) and any(
        is_rounding(typed, exact, figures) for figures in range(3, 9)
    )
