"""Finds a "wrong" value that many students share, since then the set may be what is wrong.

Each student may have their own key, so an answer is placed by its ratio to that key. A temperature
or a key of zero has no useful ratio, and is placed by its distance in units of the key's scale.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.marking.marker import is_right
from grader.marking.marks import StudentResult, counted_attempts
from grader.problems.key import PartKey
from grader.problems.problem_set import Part
from grader.units import format_number, format_quantity
from grader.units.display import with_unit

FEWEST_STUDENTS = 3
LEAST_SHARE = 0.25
"""Of the students whose answer to the part could be read."""
BIN = 0.0025
# In bins. One fault in a set moves different variants by somewhat different ratios.
FIXED_WINDOW, RANDOMISED_WINDOW = 4, 16
FARTHEST = 30

Bin = tuple[int, int]
"""Which scale it is on (the ratio's sign, or 0 for a distance), and where on it."""


class Agreement(NamedTuple):
    message: str
    slip: str | None
    """The slip that most of these answers were put down to."""


class Miss(NamedTuple):
    """A wrong number, and where it lies beside its student's own key. Both are in SI units."""

    place: Bin
    value: float
    key: float


def misses_of(result: StudentResult) -> dict[int, Miss]:
    """By the index of the mark among the result's parts."""
    misses, start = {}, 0
    for counted in counted_attempts(result):
        for index, mark in enumerate(counted.marks):
            if mark.status not in ("incorrect", "partial") or mark.overridden or mark.value is None:
                continue
            key = counted.key.parts[index]
            # A right number can be incorrect for want of a unit; that says nothing about the key.
            if key.part.kind == "number" and not is_right(key, mark.value):
                value = abs(mark.value) if key.either_sign else mark.value
                if place := _bin(value, key):
                    misses[start + index] = Miss(place, value, key.si)
        start += len(counted.marks)
    return misses


@dataclass(slots=True)
class _Group:
    value: float
    key: float
    """The first answer to fall here, and its key."""
    students: int = 0
    slips: Counter[str] = field(default_factory=Counter)


class WrongAnswers:
    """One part's. Memory is bounded by the number of bins, however large the class."""

    def __init__(self, part: Part, randomised: bool) -> None:
        self._part, self._randomised = part, randomised
        self._groups: dict[Bin, _Group] = {}
        self._answers = 0

    def add(self, miss: Miss | None, slip: str | None) -> None:
        """Count an answer that could be read."""
        self._answers += 1
        if miss:
            place, value, key = miss
            group = self._groups.get(place) or self._groups.setdefault(place, _Group(value, key))
            group.students += 1
            if slip:
                group.slips[slip] += 1

    def agreement(self) -> Agreement | None:
        width = RANDOMISED_WINDOW if self._randomised else FIXED_WINDOW
        windows = (
            [self._groups[side, at + i] for i in range(width) if (side, at + i) in self._groups]
            for side, at in sorted(self._groups)
        )
        crowd = max(windows, key=_students, default=[])
        students = _students(crowd)
        if students < max(FEWEST_STUDENTS, LEAST_SHARE * self._answers):
            return None
        typical = max(crowd, key=lambda group: group.students)
        message = f"{students} of {self._answers} students answered {self._described(typical)}."
        slips = sum((group.slips for group in crowd), Counter[str]())
        slip = next((slip for slip, count in slips.items() if 2 * count > students), None)
        if slip:
            message += f' That matches the slip "{slip}".'
        return Agreement(f"{message} Check that the set asks what you meant.", slip)

    def _described(self, group: _Group) -> str:
        unit = self._part.unit
        if not self._randomised:
            value, key = format_quantity(group.value, unit), format_quantity(group.key, unit)
            return f"about {value}, where the key is {key}"
        if group.key and not self._part.step.kind.absolute:
            return f"about {format_number(group.value / group.key, 3)} times their own key"
        gap = with_unit(format_number(abs(group.value - group.key) / unit.scale, 2), unit)
        return f"roughly {gap} {'above' if group.value > group.key else 'below'} their own key"


def _students(groups: list[_Group]) -> int:
    return sum(group.students for group in groups)


def _bin(value: float, key: PartKey) -> Bin | None:
    if key.part.step.kind.absolute or not key.si:
        side, place = 0, math.asinh((value - key.si) / (key.scale or 1))
    elif ratio := value / key.si:
        side, place = (1 if ratio > 0 else -1), math.log(abs(ratio))
    else:
        side, place = 0, -1
    return (side, math.floor(place / BIN)) if abs(place) < FARTHEST else None
