"""Names the slip that yields a student's wrong number. A diagnosis never changes a mark."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import repeat

from grader.marking import slips
from grader.marking.compare import is_rounding
from grader.problems.key import PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.units import kinds
from grader.worksheet.evaluate import Program, run
from grader.worksheet.step_graph import Slip

# A wrong diagnosis is worse than none, so a match is four times as tight as the usual tolerance,
# and tighter still where more than CROWD slips land within a factor of three of the key.
MATCH = 0.0025
CROWD = 25
NEAR = 0.15
"""How far from the key rounding can take an answer."""


@dataclass(frozen=True)
class Diagnoser:
    """For one part of one problem."""

    plan: Plan
    index: int

    def diagnose(self, key: ProblemKey, answer: float, right: Collection[int] = ()) -> Slip | None:
        """`right` holds the earlier parts that the student got right."""
        part_key, memo, index = key.parts[self.index], key.memo, self.index
        typed, exact = part_key.part.unit.from_si(answer), part_key.value
        if typed == 0:
            return None
        if plain := _plain_slip(part_key, typed, exact):
            return plain
        if index not in memo:
            memo[index] = self._candidates(key)
        slip = _best(part_key, typed, memo[index], self._slips, partial(self._disputed, key, right))
        if slip is None and abs(answer - part_key.si) < NEAR * part_key.scale:
            if is_rounding(typed, exact, 2):
                return slips.FEW_FIGURES
            if ~index not in memo:
                memo[~index] = self._in_unit(self._replayed(key, self._roundings))
            return _best(part_key, typed, memo[~index], repeat(slips.EARLY_ROUNDING))
        return slip

    @cached_property
    def _part(self) -> Part:
        return self.plan.problem.parts[self.index]

    @cached_property
    def _replays(self) -> list[tuple[Slip, Program]]:
        return slips.replays(self.plan, self._part.step)

    @cached_property
    def _programs(self) -> list[Program]:
        return [program for _, program in self._replays]

    @cached_property
    def _roundings(self) -> list[Program]:
        return slips.roundings(self.plan, self._part.step)

    @cached_property
    def _others(self) -> list[tuple[int, bool]]:
        """Each other part, and whether it is a like quantity."""
        sorts = [
            (part.step.kind.dimension, part.step.kind.absolute) for part in self.plan.problem.parts
        ]
        return [
            (at, kind == sorts[self.index]) for at, kind in enumerate(sorts) if at != self.index
        ]

    @cached_property
    def _shifts(self) -> tuple[Slip, tuple[float, ...]]:
        """For a part in degrees: the slip of adding a scale's offset, and the offsets."""
        kind = self._part.step.kind
        if kind.absolute:
            return slips.CELSIUS_FOR_KELVIN, (273.15, -273.15, 273, -273)
        in_degrees = kind.dimension == kinds.TEMPERATURE.dimension
        offsets = (273.15, 273, 32 / 1.8, 459.67 / 1.8)
        return slips.OFFSET_ON_DIFFERENCE, offsets if in_degrees else ()

    @cached_property
    def _slips(self) -> list[Slip]:
        """The slip behind each of `_candidates`."""
        slip, shifts = self._shifts
        found = [slip] * len(shifts) or [slips.RECIPROCAL] * 2
        found += [slip for slip, _ in self._replays]
        return found + [slips.other_part(self.plan.problem.parts[at].id) for at, _ in self._others]

    def _candidates(self, key: ProblemKey) -> list[float]:
        """What each slip gives, in the part's unit."""
        si, to_si = key.parts[self.index].si, self._part.unit.to_si
        found = [si + shift for shift in self._shifts[1]]
        if not found:
            found = [1 / si, to_si(self._part.unit.scale / si)] if si else [math.nan] * 2
        found += self._replayed(key, self._programs)
        found += [
            key.parts[at].si if alike else to_si(key.parts[at].value) for at, alike in self._others
        ]
        return self._in_unit(found)

    def _disputed(self, key: ProblemKey, right: Collection[int], candidate: int) -> bool:
        """Whether this slip would also have spoiled an answer that the student got right."""
        at = candidate - (len(self._slips) - len(self._others) - len(self._programs))
        if not right or not 0 <= at < len(self._programs):
            return False
        values = key.values.copy()
        run(self._programs[at], values)
        earlier = [key.parts[index] for index in right]
        return any(abs(values[one.part.step.slot] - one.si) > one.margin for one in earlier)

    def _replayed(self, key: ProblemKey, programs: list[Program]) -> list[float]:
        slot, fresh, found = self._part.step.slot, key.values.copy, []
        for program in programs:
            values = fresh()
            run(program, values)
            found.append(values[slot])
        return found

    def _in_unit(self, values: list[float]) -> list[float]:
        offset, scale = self._part.unit.offset, self._part.unit.scale
        return [(value - offset) / scale for value in values]


def _window(part_key: PartKey) -> float:
    """The match, as a share: never looser than half the marking tolerance."""
    return min(MATCH, part_key.margin / part_key.scale / 2) if part_key.scale else MATCH


def _plain_slip(part_key: PartKey, typed: float, exact: float) -> Slip | None:
    if exact == 0 or not 1e-300 < abs(typed / exact) < 1e300:
        return None
    if typed * exact < 0 and not part_key.either_sign:
        slip, unslipped = slips.SIGN, -typed
    else:
        power = round(math.log10(abs(typed / exact)))
        if not 0 < abs(power) <= 9:
            return None
        slip, unslipped = slips.POWER_OF_TEN, math.copysign(typed / 10.0**power, exact)
    # These land far from the key and from each other, so three figures' slack costs nothing.
    return slip if abs(unslipped - exact) <= 2 * MATCH * abs(exact) else None


def _fits_closely(typed: float, value: float, window: float) -> bool:
    return abs(value - typed) <= window / 10 or any(is_rounding(typed, value, n) for n in (3, 4))


def _best(
    part_key: PartKey,
    typed: float,
    values: list[float],
    named: Iterable[Slip],
    disputed: Callable[[int], bool] = lambda _: False,
) -> Slip | None:
    """The slip, of those `named`, whose value is the one typed. A disputed one must fit better."""
    if part_key.either_sign:
        typed = abs(typed)
    low, high = sorted((typed * 0.9949, typed * 1.0051))
    if not [value for value in values if low <= value <= high]:
        return None
    part, exact = part_key.part, part_key.value
    margin = part_key.margin / part.unit.scale
    crowd = len({round(v / exact, 3) for v in values if exact and 1 / 3 <= v / exact <= 3})
    size = (
        min(abs(typed), part_key.scale / part.unit.scale) if part.step.kind.absolute else abs(typed)
    )
    window = _window(part_key) * size * min(1, CROWD / max(crowd, 1))
    matches = [
        (value, slip)
        for at, (value, slip) in enumerate(zip(values, named, strict=False))
        if abs(value - exact) > margin
        and (abs(value - typed) <= window or (crowd <= CROWD and is_rounding(typed, value, 3)))
        and (_fits_closely(typed, value, window) or not disputed(at))
    ]
    if not matches:
        return None
    # Slips that the student's figures cannot tell apart are ranked by their order: plainest first.
    closest = min(abs(value - typed) for value, _ in matches)
    tied = [slip for value, slip in matches if abs(value - typed) <= closest + window / 5]
    rival = next((slip for slip in tied if slip.sentence != tied[0].sentence), None)
    if rival is None:
        return tied[0]
    return Slip(
        tied[0].id, f"{tied[0].sentence} Or else: {rival.sentence[0].lower()}{rival.sentence[1:]}"
    )
