"""Credit for an answer that follows from the student's own earlier answers."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from grader.marking.compare import agrees
from grader.marking.derivations import Derivation, Derivations
from grader.problems.key import PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import run


def is_usable(part_key: PartKey, answer: float) -> bool:
    """Whether work can follow from a wrong answer: not from zero, nor from the impossible."""
    part = part_key.part
    return answer != 0 and answer != part.unit.offset and part.step.kind.allows(answer)


def _follows(part_key: PartKey, reading: float, values: Values) -> bool:
    """Whether the reading is right by the student's own `values`."""
    step = part_key.part.step
    expected = values[step.slot]
    scale = part_key.scale if step.kind.absolute else abs(expected)
    inward = step.either_sign and step.signed and values[step.signed.slot] < 0
    size = abs(reading) if inward else reading
    return step.kind.allows(expected) and agrees(part_key.part, size, expected, scale)


def _reach(part_key: PartKey, readings: Sequence[float]) -> float:
    """A quick bound: no reading follows from a value that is further from it than this."""
    part, size = part_key.part, max(abs(readings[0]), abs(readings[-1]))
    tolerance = part.rules.tolerance
    if part.step.kind.absolute or not tolerance.relative:
        return part_key.margin + 0.006 * (size + part.unit.offset)
    return (2 * tolerance.amount + 1e-9) * size if tolerance.amount <= 0.5 else math.inf


class Carrier:
    """Follows one problem's answers through its worksheet."""

    def __init__(self, plan: Plan) -> None:
        self._parts = plan.problem.parts
        self._derivations = Derivations(plan)
        self._ways = lru_cache(maxsize=4096)(self._find)

    def follow(
        self,
        key: ProblemKey,
        index: int,
        readings: Sequence[float],
        earlier: Mapping[int, float],
        wrong: set[int],
    ) -> tuple[float, tuple[str, ...]] | None:
        """The reading that follows from the `earlier` answers, and the ids of the parts it uses."""
        part_key = key.parts[index]
        slot, either_sign = part_key.part.step.slot, part_key.part.step.either_sign
        near = _reach(part_key, readings)
        ways = self._ways(index, tuple(earlier))
        # A right answer may have been rounded only on paper, so try the key in its place first.
        rounds: list[Collection[int]] = [wrong, earlier] if wrong else [earlier]
        for used in rounds:
            start = None
            for way, sources in ways:
                if sources.isdisjoint(wrong) if used is wrong else sources <= wrong:
                    continue
                start = start or self._with_answers(key, earlier, used)
                values = start.copy()
                run(way.program, values)
                expected = values[slot]
                for reading in readings:
                    size = abs(reading) if either_sign else reading
                    if abs(size - expected) <= near and _follows(part_key, reading, values):
                        named = sorted(sources & wrong or sources)
                        return reading, tuple(self._parts[at].id for at in named)
        return None

    def _with_answers(
        self, key: ProblemKey, answers: Mapping[int, float], used: Collection[int]
    ) -> Values:
        values = key.values.copy()
        for index in answers:
            if index not in used:
                continue
            step, answer = self._parts[index].step, answers[index]
            if step.signed:
                inward = key.values[step.signed.slot] < 0
                answer = abs(answer) if inward else answer
                values[step.signed.slot] = -answer if inward else answer
            values[step.slot] = answer
        return values

    def _find(
        self, index: int, earlier: tuple[int, ...]
    ) -> list[tuple[Derivation, frozenset[int]]]:
        pinned = {
            at: {self._parts[at].step, self._parts[at].step.signed or self._parts[at].step}
            for at in earlier
        }
        answered = frozenset(step for steps in pinned.values() for step in steps)
        return [
            (way, frozenset(at for at, steps in pinned.items() if steps & way.sources))
            for way in self._derivations.find(self._parts[index].step, answered)
        ]
