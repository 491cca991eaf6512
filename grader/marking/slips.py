"""Slips that can be made in any problem, and the form that every slip takes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from grader.marking.feedback import about_parts
from grader.worksheet.step_graph import Slip
from grader.worksheet.steps import Formula, Step

ICE_POINT = 273.15

# Ranks: of two slips that give the same number, the one of lower rank is named.
# PLAIN is for a slip in writing down a right result, and NAMED for a plugin's own.
PLAIN, NAMED, LIKELY, COMMON, RARE = range(5)

POWER_OF_TEN = Slip(
    "power-of-ten",
    "It is probably out by a power of ten: check prefixes, and that lengths are in metres.",
)
SIGN = Slip("sign", "The size looks right, so the sign is probably the slip.")
RECIPROCAL = Slip("reciprocal", "You may have missed the last step of taking the reciprocal.")
CELSIUS_FOR_KELVIN = Slip("celsius-for-kelvin", "You may have mixed up °C and K.")
OFFSET_ON_DIFFERENCE = Slip(
    "offset-added-to-difference",
    "You may have converted a temperature difference like a temperature; it takes no 273 or 32.",
)
EARLY_ROUNDING = Slip(
    "early-rounding", "You may have rounded too early: keep at least four figures until the end."
)
FEW_FIGURES = Slip(
    "too-few-figures", "You may have rounded your answer too far: give at least three figures."
)


def other_part(part_id: str) -> Slip:
    return Slip("other-part", about_parts("This looks like the answer to part {}.", [part_id]))


OTHER_PART = other_part("").id


@dataclass(frozen=True, eq=False)
class Alteration:
    """A slip, and the formula that each step takes under it, which may read its right value."""

    slip: Slip
    rank: int
    changes: Mapping[Step, Formula]
    rewrites: tuple[float, float] | None = None
    """For a slip in writing the answer down: the factor, and then the offset, that it applies."""
