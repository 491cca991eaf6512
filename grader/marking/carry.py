"""Finds whether an answer follows from the student's own earlier answers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from grader.marking.compare import THIRD_FIGURE, follows
from grader.marking.derivations import MAX_REMEMBERED, Derivation, Derivations
from grader.marking.slips import Alteration
from grader.problems.key import PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import worked
from grader.worksheet.replay import Replay
from grader.worksheet.steps import Step


class Followed(NamedTuple):
    answer: float
    """The reading that follows."""
    expected: float
    """What it is by the student's own answers."""
    sources: frozenset[int]
    """The parts that it is worked from."""
    way: Derivation


class _Way(NamedTuple):
    derivation: Derivation
    sources: frozenset[int]
    """The parts that it is worked from."""
    replay: Replay


def is_usable(part_key: PartKey, answer: float) -> bool:
    """Whether work can follow from a wrong answer: not from zero, nor from the impossible."""
    part = part_key.part
    return answer != 0 and answer != part.unit.offset and part.step.kind.allows(answer)


def with_answers(
    key: ProblemKey, answers: Mapping[int, float], values: Values | None = None
) -> Values:
    """A copy of `values`, or of the key's, with these answers in place. They are by part index."""
    values = (values or key.values).copy()
    parts = key.problem.parts
    for index, answer in answers.items():
        step = parts[index].step
        if step.signed:
            inward = key.values[step.signed.slot] < 0
            answer = abs(answer) if inward else answer
            values[step.signed.slot] = -answer if inward else answer
        values[step.slot] = answer
    return values


class Carrier:
    """Follows one problem's answers through its worksheet.

    `earlier` holds the usable answers to earlier parts, by index, and `wrong` says which of
    them miss their keys.
    """

    def __init__(self, plan: Plan) -> None:
        self._parts = plan.problem.parts
        self.derivations = Derivations(plan)
        self._all_ways = lru_cache(maxsize=MAX_REMEMBERED)(self._find)
        self._ways = lru_cache(maxsize=MAX_REMEMBERED)(self._sort)
        self._under = lru_cache(maxsize=MAX_REMEMBERED)(lambda way, slip: way.under(slip.changes))

    def follow(
        self,
        key: ProblemKey,
        index: int,
        readings: Sequence[float],
        earlier: Mapping[int, float],
        wrong: set[int],
    ) -> Followed | None:
        """The first reading that follows from the earlier answers, by the plainest way."""
        part_key = key.parts[index]
        either_sign, near = part_key.part.step.either_sign, _reach(part_key, readings)
        for (way, sources, replay), start in self._trials(key, index, earlier, wrong, key.values):
            expected = replay.value(start)
            for reading in readings:
                size = abs(reading) if either_sign else reading
                if abs(size - expected) <= near and follows(
                    part_key, reading, worked(way.program, start)
                ):
                    return Followed(reading, expected, sources, way)
        return None

    def under_slip(
        self,
        key: ProblemKey,
        index: int,
        earlier: Mapping[int, float],
        wrong: set[int],
        *,
        alteration: Alteration,
        slipped: Values,
    ) -> Iterator[tuple[Values, frozenset[int]]]:
        """The worksheet by each way from the earlier answers, and the parts used, for a student
        who keeps making a slip. `slipped` is the worksheet under that slip alone."""
        for (way, sources, _), start in self._trials(key, index, earlier, wrong, slipped):
            yield worked(self._under(way, alteration), start), sources

    def _trials(
        self,
        key: ProblemKey,
        index: int,
        earlier: Mapping[int, float],
        wrong: set[int],
        values: Values,
    ) -> Iterator[tuple[_Way, Values]]:
        """Each way, with the values to start it from. Those must not be changed."""
        from_wrong, from_right = self._ways(index, tuple(earlier), *wrong)
        # A right answer may have been rounded only on paper, so try the key in its place first.
        if from_wrong:
            start = with_answers(key, {at: earlier[at] for at in earlier if at in wrong}, values)
            for way in from_wrong:
                yield way, start
        if from_right:
            start = with_answers(key, earlier, values)
            for way in from_right:
                yield way, start

    def _sort(
        self, index: int, earlier: tuple[int, ...], *wrong: int
    ) -> tuple[list[_Way], list[_Way]]:
        """The ways that read a wrong answer, and those that read a right one."""
        ways = self._all_ways(index, earlier)
        return (
            [way for way in ways if not way.sources.isdisjoint(wrong)],
            [way for way in ways if not way.sources.issubset(wrong)],
        )

    def _find(self, index: int, earlier: tuple[int, ...]) -> list[_Way]:
        pinned = {at: set(held_by(self._parts[at].step)) for at in earlier}
        answered = frozenset(step for steps in pinned.values() for step in steps)
        target = self._parts[index].step
        return [
            _Way(
                way,
                frozenset(at for at, steps in pinned.items() if steps & way.sources),
                Replay(way.program, target.slot),
            )
            for way in self.derivations.find(target, answered)
        ]


def held_by(step: Step) -> tuple[Step, ...]:
    """The steps that an answer to this one gives a value to."""
    return (step, step.signed) if step.signed else (step,)


def _reach(part_key: PartKey, readings: Sequence[float]) -> float:
    """A quick bound: no reading follows from a value that is further from it than this."""
    part, size = part_key.part, max(abs(readings[0]), abs(readings[-1]))
    tolerance = part.rules.tolerance
    if part.step.kind.absolute or not tolerance.relative:
        return part_key.margin + 2 * THIRD_FIGURE * (size + part.unit.offset)
    return (2 * tolerance.amount + 1e-9) * size if tolerance.amount <= 0.5 else math.inf
