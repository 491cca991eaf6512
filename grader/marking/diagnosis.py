"""Finds the slips that give a student's wrong number, at the precision that they typed.

A wrong diagnosis is worse than none. The more slips give numbers near one another, the likelier
a match by chance, so each slip must fit more closely the more likelier slips there are near it.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import starmap
from typing import NamedTuple

from grader.marking import slips
from grader.marking.candidates import Candidate
from grader.marking.compare import is_rounding
from grader.marking.samples import Samples, scale_of
from grader.marking.slips import COMMON, PLAIN
from grader.marking.typed import FULL_FIGURES, Typed, last_place
from grader.marking.working import roundings
from grader.problems.key import PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import Program, worked
from grader.worksheet.replay import Replay
from grader.worksheet.step_graph import Slip
from grader.worksheet.steps import Step

MATCH = 0.0025
"""How near, as a share, an answer must be to a slip's when few slips are near it."""
CLOSEST_MATCH = 0.00015
"""However many there are, constants may be taken to four figures."""
LOOSEST_MATCH = 0.006
"""Within this, a slip is kept in mind in case a later part bears it out."""
COARSEST = 0.012
"""An answer that is rounded by a larger share than this says too little."""
ROOMY = 9
"""Up to this many slips near one another may each match as loosely as MATCH."""
PACKED = 100
"""Beyond this many, even CLOSEST_MATCH is too loose."""
ROUNDING_ALLOWED = 0.05
"""A slip matches as a rounding if the rounding, as a share, times its crowd is within this."""
NEARBY = 3
"""Slips within this factor of one another are a crowd."""
CHANCE = 0.045
"""The most often that a random answer within NEARBY of the key may be taken for a slip."""
ROUNDING_CROWD = 2 * ROOMY
ROUNDING_REACH = 0.15
"""How far from the key rounding on the way can take an answer."""
BINS = 16
"""Positions are binned, this many to a factor of e, so that few outcomes need be looked at."""
MAX_BIN, KEPT_BINS = 700 * BINS, 512
_TIGHTENING, _MAX_TIGHTENINGS = 1.2, 20


class Match(NamedTuple):
    candidate: Candidate
    miss: float
    """How far the answer is from the slip's, beyond its own rounding, as a share."""
    is_sure: bool
    """It is too close to be likely by chance, so it may be named on this part's evidence alone."""
    is_exact: bool
    crowd: float

    @property
    def slip(self) -> Slip:
        return self.candidate.alteration.slip


@dataclass(eq=False, slots=True)
class _Outcome:
    """The slips that give the same answer as one another, whatever the givens."""

    candidates: list[Candidate]
    replay: Replay
    typical: float
    low: float
    high: float
    """These three are its `Spread`."""
    crowd: float = 1
    """How many different answers near its own come from slips that are at least as likely."""


@dataclass
class Diagnoser:
    """For one part of one problem."""

    part: Part
    candidates: list[Candidate]
    samples: Samples

    def matches(self, key: ProblemKey, part_key: PartKey, typed: Typed) -> list[Match]:
        """Each slip that gives the answer when all else is right."""
        answer = abs(typed.value) if part_key.either_sign else typed.value
        reach = reach_of(part_key, typed, answer)
        found, values = [], key.values
        for outcome in self._near(key, answer, reach):
            value = outcome.replay.value(values)
            if abs(value - answer) <= reach:
                rank = outcome.candidates[0].rank
                if fit := _fit(part_key, typed, value, outcome.crowd, rank):
                    found += [
                        Match(candidate, *fit, outcome.crowd) for candidate in outcome.candidates
                    ]
        return found

    @property
    def replays(self) -> list[Replay]:
        """Those that `matches` may run."""
        return [outcome.replay for outcome in self._outcomes]

    def _near(self, key: ProblemKey, answer: float, reach: float) -> list[_Outcome]:
        """The outcomes that could come within `reach` of the answer, for this student."""
        zero, unit = scale_of(self.part, self._origin, key.values)
        at, reach = (answer - zero) / unit, reach / abs(unit)
        if not (math.isfinite(at) and self.samples.cover(key)):
            return self._outcomes
        low, high = at - reach, at + reach
        near = self._in_bins(math.floor(BINS * math.asinh(low)), math.ceil(BINS * math.asinh(high)))
        return [one for one in near if one.low <= high and low <= one.high]

    @cached_property
    def _in_bins(self) -> Callable[[int, int], list[_Outcome]]:
        def between(first: int, last: int) -> list[_Outcome]:
            ends = [max(-MAX_BIN, min(end, MAX_BIN)) for end in (first, last)]
            low, high = (math.sinh(end / BINS) for end in ends)
            return [one for one in self._outcomes if one.low <= high and low <= one.high]

        return lru_cache(maxsize=KEPT_BINS)(between)

    @cached_property
    def _origin(self) -> Step | None:
        return self.samples.origin(self.part)

    def refitted(
        self, part_key: PartKey, typed: Typed, matches: list[Match], own: Values
    ) -> list[Match]:
        """The loose `matches`, each made sure if it fits closely when worked from `own` values."""

        def refit(match: Match) -> Match:
            candidate = match.candidate
            if not candidate.is_local or candidate.rank > COMMON:
                return match
            value = self._replayed(candidate.program, own)
            fit = _fit(part_key, typed, value, match.crowd, candidate.rank)
            return Match(candidate, *fit, match.crowd) if fit and fit[1] else match

        return [refit(match) for match in matches]

    def second_slips(self, part_key: PartKey, typed: Typed, own: Values) -> list[Match]:
        """Each slip that gives the answer from `own`, the worksheet by the student's answers."""
        followed = part_key._replace(si=own[self.part.step.slot])
        found = []
        answer = abs(typed.value) if part_key.either_sign else typed.value
        reach = reach_of(followed, typed, answer)
        for candidate, replay, crowd in self._local:
            value = replay.value(own)
            if abs(value - answer) <= reach and (
                fit := _fit(followed, typed, value, crowd, candidate.rank)
            ):
                found.append(Match(candidate, *fit, crowd))
        return found

    def _replayed(self, program: Program, values: Values) -> float:
        return worked(program, values)[self.part.step.slot]

    @cached_property
    def _outcomes(self) -> list[_Outcome]:
        alike: dict[object, list[Candidate]] = {}
        probe = self.samples.probe
        for candidate in self.candidates:
            value = self._replayed(candidate.program, probe)
            alike.setdefault(f"{value:.9g}" if math.isfinite(value) else object(), []).append(
                candidate
            )
        alike.pop(f"{probe[self.part.step.slot]:.9g}", None)
        outcomes, scales = [], self.samples.scales(self.part, self._origin)
        for candidates in alike.values():
            program = min((candidate.program for candidate in candidates), key=len)
            spread = self.samples.spread(self.part.step.slot, scales, program)
            outcomes.append(_Outcome(candidates, Replay(program, self.part.step.slot), *spread))
        for outcome, crowd in zip(outcomes, self._crowds(o.typical for o in outcomes), strict=True):
            outcome.crowd = crowd
        self._tighten(outcomes)
        return outcomes

    def _tighten(self, outcomes: list[_Outcome]) -> None:
        """Counts every crowd as larger, until a typical student's random answer seldom matches."""
        unit, key = self.part.unit, self.samples.typical_key(self.part)
        by_figures: dict[int, dict[str, tuple[_Outcome, float, float]]] = {}
        for outcome in outcomes if key.value else ():
            value = outcome.typical
            number = unit.from_si(value)
            if 1 / NEARBY < number / key.value < NEARBY and abs(value - key.si) > key.margin:
                size, whole = size_of(key, value), abs(number) * unit.scale
                for figures in (FULL_FIGURES, FULL_FIGURES + 1):
                    rounding = last_place(number, figures) / 2 * unit.scale / size
                    by_figures.setdefault(figures, {}).setdefault(
                        f"{number:.{figures}g}", (outcome, rounding, size / whole)
                    )

        def width(outcome: _Outcome, rounding: float, share: float) -> float:
            allowed = _allowed(key, outcome.crowd, outcome.candidates[0].rank)
            return max(allowed, rounding * (rounding * outcome.crowd <= ROUNDING_ALLOWED)) * share

        for _ in range(_MAX_TIGHTENINGS):
            covered = [sum(starmap(width, near.values())) for near in by_figures.values()]
            if max(covered, default=0) <= CHANCE * math.log(NEARBY):
                break
            for outcome in outcomes:
                outcome.crowd *= _TIGHTENING

    @cached_property
    def _local(self) -> list[tuple[Candidate, Replay, int]]:
        """The likelier slips that are made after the earlier parts, each with its crowd."""
        local = {
            candidate: outcome
            for outcome in self._outcomes
            for candidate in outcome.candidates
            if candidate.is_local and candidate.rank <= COMMON
        }
        crowds = self._crowds(outcome.typical for outcome in local.values())
        replays = [Replay(candidate.program, self.part.step.slot) for candidate in local]
        return list(zip(local, replays, crowds, strict=True))

    def _crowds(self, answers: Iterable[float]) -> Iterator[int]:
        key = self.samples.typical_key(self.part)
        # A temperature is placed in spans from the key, and all else as a multiple of it.
        zero, unit = (key.si, key.scale) if self.part.step.kind.absolute else (0, key.si)
        seen: list[float] = []
        first_crowd: dict[str, int] = {}
        for answer in answers:
            at = (answer - zero) / (unit or 1)
            name = f"{at:.4g}"
            if not math.isfinite(at):
                first_crowd[name] = len(seen) + 1
            elif name not in first_crowd:
                insort(seen, at)
                ends = (
                    (at - 1, at + 1) if self.part.step.kind.absolute else (at / NEARBY, at * NEARBY)
                )
                first_crowd[name] = bisect_right(seen, max(ends)) - bisect_left(seen, min(ends))
            yield first_crowd[name]


@dataclass
class RoundingSlips:
    """For one part of one problem."""

    plan: Plan
    part: Part

    def find(self, key: ProblemKey, part_key: PartKey, typed: Typed) -> Slip | None:
        """Whether the answer is the key with too much rounding, at the end or on the way."""
        answer = abs(typed.value) if part_key.either_sign else typed.value
        if abs(answer - part_key.si) >= ROUNDING_REACH * part_key.scale:
            return None
        if is_rounding(self.part.unit.from_si(answer), part_key.value, 2):
            return slips.FEW_FIGURES
        reach = reach_of(part_key, typed, answer)
        for value in self._rounded(key):
            if abs(value - answer) <= reach:
                fit = _fit(part_key, typed, value, ROUNDING_CROWD, COMMON)
                if fit and fit[1]:
                    return slips.EARLY_ROUNDING
        return None

    @cached_property
    def _rounded(self) -> Callable[[ProblemKey], list[float]]:
        """The part's value by each way of rounding. With fixed givens, a class shares one key."""
        step = self.part.step
        programs = roundings(self.plan, step)
        return lru_cache(maxsize=1)(
            lambda key: [worked(program, key.values)[step.slot] for program in programs]
        )


def size_of(part_key: PartKey, answer: float) -> float:
    """What a miss is a share of: the answer, or for a temperature at most the problem's span."""
    if not part_key.part.step.kind.absolute:
        return abs(answer)
    span = max(part_key.scale, abs(answer - part_key.si))
    return min(span, max(abs(answer - part_key.part.unit.offset), span / 10))


def reach_of(part_key: PartKey, typed: Typed, answer: float) -> float:
    """A quick bound: no slip fits whose value is further from the answer than this."""
    size = size_of(part_key, answer)
    return max(LOOSEST_MATCH * size, min(typed.rounding, COARSEST * size)) * (1 + 1e-5)


def _fit(
    part_key: PartKey, typed: Typed, value: float, crowd: float, rank: int
) -> tuple[float, bool, bool] | None:
    """How well the answer fits a slip's `value`: a Match's `miss`, `is_sure` and `is_exact`."""
    answer = abs(typed.value) if part_key.either_sign else typed.value
    size, gap = size_of(part_key, answer), abs(answer - value)
    if not gap <= COARSEST * size or not size or abs(value - part_key.si) <= part_key.margin:
        return None
    share, rounding = gap / size, typed.rounding / size * (1 + 1e-6)
    rounding = rounding if rounding <= COARSEST else 0.0
    if share > max(rounding, LOOSEST_MATCH):
        return None
    is_rounded = share <= rounding and rounding * crowd <= ROUNDING_ALLOWED
    is_sure = is_rounded or share <= _allowed(part_key, crowd, rank)
    return max(0.0, share - rounding), is_sure, share <= CLOSEST_MATCH


def _allowed(part_key: PartKey, crowd: float, rank: int) -> float:
    """How far, as a share, an answer may be from a slip's, quite apart from its rounding."""
    if rank == PLAIN:
        # These land far from the key and from each other, so slack costs nothing.
        return 2 * MATCH
    allowed = max(MATCH * min(1, ROOMY / crowd) ** 2, CLOSEST_MATCH * min(1, PACKED / crowd))
    if part_key.margin and part_key.scale:
        return min(allowed, part_key.margin / part_key.scale / 2)
    return allowed
