"""Credit for an answer that follows from the student's own earlier answers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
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
        ways = self._ways(index, tuple(earlier))
        if not ways:
            return None
        part_key = key.parts[index]
        part, step = part_key.part, part_key.part.step
        # A right answer may have been rounded only on paper, so try the key in its place first.
        for used in (wrong, earlier) if 0 < len(wrong) < len(earlier) else (earlier,):
            start = self._with_answers(key, {at: earlier[at] for at in earlier if at in used})
            for way, sources in ways:
                if sources.isdisjoint(used):
                    continue
                values = start.copy()
                run(way.program, values)
                expected = values[step.slot]
                if not step.kind.allows(expected):
                    continue
                scale = part_key.scale if step.kind.absolute else abs(expected)
                inward = step.either_sign and step.signed and values[step.signed.slot] < 0
                for reading in readings:
                    if agrees(part, abs(reading) if inward else reading, expected, scale):
                        named = sorted(sources & wrong or sources)
                        return reading, tuple(self._parts[at].id for at in named)
        return None

    def _with_answers(self, key: ProblemKey, answers: Mapping[int, float]) -> Values:
        values = key.values.copy()
        for index, answer in answers.items():
            step = self._parts[index].step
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
