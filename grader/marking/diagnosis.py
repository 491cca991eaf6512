"""Names the slip that yields a student's wrong number. A diagnosis never changes a mark."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from grader.marking import slips
from grader.marking.compare import is_rounding
from grader.problems.key import PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.units import kinds
from grader.worksheet.evaluate import Program, run
from grader.worksheet.workbook import Slip

# A wrong diagnosis is worse than none, so a match is four times as tight as the usual tolerance,
# and tighter still where more than CROWD slips land within a factor of three of the key.
MATCH = 0.0025
CROWD = 12
NEAR = 0.15
"""How far from the key rounding can take an answer."""

Candidate = tuple[float, Slip]


@dataclass(frozen=True)
class Diagnoser:
    """For one part of one problem."""

    plan: Plan
    index: int

    def diagnose(self, key: ProblemKey, answer: float) -> Slip | None:
        part_key = key.parts[self.index]
        unit = part_key.part.unit
        typed, exact = unit.from_si(answer), part_key.value
        if typed == 0:
            return None
        if plain := _plain_slip(part_key, typed, exact):
            return plain
        if self.index not in key.memo:
            key.memo[self.index] = self._candidates(key)
        slip = _best(part_key, typed, key.memo[self.index])
        if slip is None and abs(answer - part_key.si) < NEAR * part_key.scale:
            if is_rounding(typed, exact, 2):
                return slips.FEW_FIGURES
            if ~self.index not in key.memo:
                key.memo[~self.index] = self._replayed(key, self._roundings)
            return _best(part_key, typed, key.memo[~self.index])
        return slip

    @cached_property
    def _replays(self) -> list[tuple[Slip, Program]]:
        return slips.replays(self.plan, self.plan.problem.parts[self.index].step)

    @cached_property
    def _roundings(self) -> list[tuple[Slip, Program]]:
        programs = slips.roundings(self.plan, self.plan.problem.parts[self.index].step)
        return [(slips.EARLY_ROUNDING, program) for program in programs]

    def _replayed(self, key: ProblemKey, replays: list[tuple[Slip, Program]]) -> list[Candidate]:
        """What each slip gives, in the part's unit."""
        part = key.parts[self.index].part
        slot, from_si, found = part.step.slot, part.unit.from_si, []
        for slip, program in replays:
            values = key.values.copy()
            run(program, values)
            found.append((from_si(values[slot]), slip))
        return found

    def _candidates(self, key: ProblemKey) -> list[Candidate]:
        part_key = key.parts[self.index]
        si, part = part_key.si, part_key.part
        kind, from_si = part.step.kind, part.unit.from_si
        found: list[Candidate] = []
        if kind.absolute:
            found += [
                (from_si(si + shift), slips.CELSIUS_FOR_KELVIN)
                for shift in (273.15, -273.15, 273, -273)
            ]
        elif kind.dimension == kinds.TEMPERATURE.dimension:
            shifts = (273.15, 273, 32 / 1.8, 459.67 / 1.8)
            found += [(from_si(si + shift), slips.OFFSET_ON_DIFFERENCE) for shift in shifts]
        elif si:
            found += [(from_si(1 / si), slips.RECIPROCAL), (1 / from_si(si), slips.RECIPROCAL)]
        found += self._replayed(key, self._replays)
        for other, slip in zip(key.parts, self._other_parts, strict=True):
            if other is not part_key:
                theirs = other.part.step.kind
                alike = (theirs.dimension, theirs.absolute) == (kind.dimension, kind.absolute)
                found.append((from_si(other.si) if alike else other.value, slip))
        return found

    @cached_property
    def _other_parts(self) -> list[Slip]:
        return [slips.other_part(part.id) for part in self.plan.problem.parts]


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


def _best(part_key: PartKey, typed: float, candidates: list[Candidate]) -> Slip | None:
    if part_key.either_sign:
        typed = abs(typed)
    reach = 0.0051 * abs(typed)
    near = [(value, slip) for value, slip in candidates if abs(value - typed) <= reach]
    if not near:
        return None
    part, exact = part_key.part, part_key.value
    margin = part_key.margin / part.unit.scale
    crowd = len({round(v / exact, 3) for v, _ in candidates if exact and 1 / 3 <= v / exact <= 3})
    size = (
        min(abs(typed), part_key.scale / part.unit.scale) if part.step.kind.absolute else abs(typed)
    )
    window = _window(part_key) * size * min(1, CROWD / max(crowd, 1))
    matches = [
        (value, slip)
        for value, slip in near
        if abs(value - exact) > margin
        and (abs(value - typed) <= window or (crowd <= CROWD and is_rounding(typed, value, 3)))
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
