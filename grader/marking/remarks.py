"""What can truly be said of a wrong answer that no slip explains, without giving the key away.

Nothing here says whether an answer is too high or too low: a few attempts would then find the key.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from grader.marking.carry import held_by
from grader.marking.feedback import about_parts
from grader.marking.plausibility import is_far
from grader.marking.wording import listed, the
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Problem
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import chosen
from grader.worksheet.expression import Name
from grader.worksheet.steps import Choice, Formula, Given, Step, Unknown, dependencies

FAR_ENOUGH_TO_SAY = 30
MAX_LISTED = 5
KEPT_SENTENCES = 64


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
        used, missed = [], []
        for at in self.parts_used:
            if at in answered:
                used.append(at)
                if at in wrong:
                    missed.append(at)
        if missed:
            words = "It does not follow from your own answer to {} either, so check this step too."
            return self._about_parts(words, *missed)
        advice = self._advice(_as_worked(self._step, key.values))
        if is_far(key.parts[self.index], answer, FAR_ENOUGH_TO_SAY):
            return f"It is far from a likely size, so check your units. {advice}"
        if used:
            return self._about_parts("You have {} right, so the slip comes later. " + advice, *used)
        return advice

    @cached_property
    def _about_parts(self) -> Callable[..., str]:
        """Puts the parts with some indexes into a sentence. A class needs few of these."""

        def sentence(words: str, *indexes: int) -> str:
            return about_parts(words, [self.problem.parts[at].id for at in indexes[-MAX_LISTED:]])

        return lru_cache(maxsize=KEPT_SENTENCES)(sentence)

    @cached_property
    def _step(self) -> Step:
        return self.problem.parts[self.index].step

    @cached_property
    def _like_givens(self) -> list[Step]:
        # To name a value that students look up would tell them that they have it right.
        shown = [step for step in self.problem.sources if step not in self.problem.look_up]
        return [step for step in shown if step.kind == self._step.kind]

    @cached_property
    def parts_used(self) -> list[int]:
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
    def _advice(self) -> Callable[[Step], str]:
        return cache(_where_to_look)


def what_to_check(step: Step, values: Values) -> str:
    """Where a student with these values should look for a slip in this step."""
    return _where_to_look(_as_worked(step, values))


def _as_worked(step: Step, values: Values) -> Step:
    """The step that does the work, where this one only picks or renames another."""
    rule = step.rule
    if step.signed:
        return _as_worked(step.signed, values)
    if isinstance(rule, Choice) and (branch := chosen(rule, values)):
        return _as_worked(branch, values)
    if isinstance(rule, Formula) and isinstance(rule.expression, Name):
        return _as_worked(rule.symbols[rule.expression.name], values)
    return step


def _where_to_look(step: Step) -> str:
    if isinstance(step.rule, Unknown):
        return "Put it back into the problem, and see whether it meets the condition stated."
    if isinstance(step.rule, Given):
        return "Read the problem's data again."
    if not isinstance(step.rule, Formula | Choice):
        return "Put it back into the equation that it must satisfy, and see if that balances."
    inputs = list(step.rule.symbols.values()) if isinstance(step.rule, Formula) else []
    if not inputs:
        return "Check each step that leads to it, and its units."
    if len(inputs) > MAX_LISTED:
        ends = f"from {the(inputs[0])} to {the(inputs[-1])}"
        return f"It depends on {len(inputs)} values, {ends}: check that you have used each."
    each = "each" if len(inputs) > 1 else "that"
    return f"It can be found from {listed(map(the, inputs))}: check {each}, and your formula."
