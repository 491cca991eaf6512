"""What can truly be said of a wrong answer that no slip explains, without giving the key away.

Nothing here says whether an answer is too high or too low: a few attempts would then find the key.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from grader.marking.carry import held_by
from grader.marking.feedback import about_parts
from grader.marking.plausibility import is_far
from grader.marking.wording import listed, the
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Problem
from grader.worksheet.steps import Choice, Formula, Given, Step, Unknown, dependencies

FAR_ENOUGH_TO_SAY = 30
MAX_LISTED = 5


@dataclass
class Remarks:
    """For one part."""

    problem: Problem
    index: int

    def about(
        self, key: ProblemKey, answer: float, answered: Collection[int], wrong: Collection[int]
    ) -> str:
        """`answered` are the earlier parts with usable answers, and `wrong` those that missed."""
        for given in self._like_givens:
            if abs(answer - key.values[given.slot]) <= 1e-9 * abs(answer):
                return f"It is just {the(given)}, which was given."
        used = [at for at in self._parts_used if at in answered]
        if missed := [at for at in used if at in wrong]:
            words = "It does not follow from your own answer to {} either, so check this step too."
            return about_parts(words, self._ids(missed))
        if is_far(key.parts[self.index], answer, FAR_ENOUGH_TO_SAY):
            return f"It is far from a likely size, so check your units. {self._what_to_check}"
        if used:
            words = "Your work up to {} is right, so the slip comes after it. "
            return about_parts(words + self._what_to_check, self._ids(used))
        return self._what_to_check

    def _ids(self, indexes: list[int]) -> list[str]:
        return [self.problem.parts[at].id for at in indexes[-MAX_LISTED:]]

    @cached_property
    def _step(self) -> Step:
        return self.problem.parts[self.index].step

    @cached_property
    def _like_givens(self) -> list[Step]:
        return [step for step in self.problem.sources if step.kind == self._step.kind]

    @cached_property
    def _parts_used(self) -> list[int]:
        """The earlier parts that the key's own working starts this one from."""
        earlier = self.problem.parts[: self.index]
        asked = {
            held: at
            for at, part in enumerate(earlier)
            if part.kind == "number"
            for held in held_by(part.step)
        }
        working = dependencies([self._step], lambda step: step not in asked)
        return sorted({asked[s] for step in working for s in step.inputs if s in asked})

    @cached_property
    def _what_to_check(self) -> str:
        return what_to_check(self._step)


def what_to_check(step: Step) -> str:
    """Where a student should look for a slip in this step."""
    step = step.signed or step
    if isinstance(step.rule, Unknown):
        return "Put it back into the problem, and see whether it meets the condition stated."
    if isinstance(step.rule, Given):
        return "Read the problem's data again."
    if not isinstance(step.rule, Formula | Choice):
        return "Put it back into the equation that it must satisfy, and see if that balances."
    inputs = step.rule.symbols.values() if isinstance(step.rule, Formula) else ()
    if not 0 < len(inputs) <= MAX_LISTED:
        return "Check each step that leads to it, and its units."
    return f"It can be found from {listed(map(the, inputs))}: check each, and your formula."
