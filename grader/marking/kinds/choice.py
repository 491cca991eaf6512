"""Marks a yes-or-no or a choice, by the key or else by the student's own earlier answers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from grader.marking.attempt import FOLLOWS, Attempt
from grader.marking.carry import held_by, with_answers
from grader.marking.compare import is_right
from grader.marking.derivations import Derivations
from grader.marking.feedback import CORRECT, INCORRECT, Feedback, about_parts
from grader.marking.kinds.base import KindMarker, Preview
from grader.marking.kinds.choice_reading import Picked, choice_answer, read_choice, read_yes_or_no
from grader.marking.marks import Mark, new_mark
from grader.marking.plausibility import impossibility, is_plausible
from grader.problems import wording
from grader.problems.key import ProblemKey
from grader.problems.plan import Plan
from grader.worksheet.evaluate import compile_steps, run
from grader.worksheet.steps import Given, Step

_MAX_COMBINATIONS = 256
_REMEMBERED = 1024
_MAX_POWER_OF_TEN = 6


class _OwnValue(NamedTuple):
    """What a student may take a quantity to be, and the indexes of the answers that say so."""

    value: float
    sources: frozenset[int] = frozenset()


class ChoiceMarker(KindMarker):
    def __init__(self, plan: Plan, index: int) -> None:
        super().__init__(plan, index)
        conditions = [option.condition for option in self.part.choices if option.condition]
        self._conditions = compile_steps(conditions)
        self._compared = list(dict.fromkeys(step for one in conditions for step in one.inputs))
        self._derivations = Derivations(plan)
        self._read_choice = lru_cache(_REMEMBERED)(read_choice)

    def read(self, key: ProblemKey, text: str) -> Preview:
        picked, shown = self._pick(key, text)
        if picked.choice is None:
            return Preview("unreadable" if picked.note else "blank", note=picked.note)
        return Preview("read", shown)

    def mark(self, key: ProblemKey, text: str, attempt: Attempt) -> Mark:
        part = self.part
        picked, shown = self._pick(key, text)
        if picked.choice is None:
            return self.unread(text, picked.note)
        if picked.choice == key.parts[self.index].choice:
            mark = new_mark(part, text, "correct", CORRECT, share=1, read_as=shown)
        elif part.rules.carry_forward and (
            used := self._follow(key, picked.choice, attempt.earlier)
        ):
            mark = self._carried(text, shown, used, attempt)
        else:
            mark = new_mark(part, text, "incorrect", INCORRECT, read_as=shown)
        return mark._replace(review=picked.review or mark.review, value=picked.choice)

    def _carried(self, text: str, shown: str, used: frozenset[int], attempt: Attempt) -> Mark:
        part, wrong = self.part, used & attempt.wrong
        ids = tuple(self.plan.problem.parts[index].id for index in sorted(wrong or used))
        doubts = filter(None, map(attempt.doubt_of, sorted(wrong)))
        doubt = max(doubts, key=lambda doubt: doubt.denies, default=None)
        if doubt and doubt.denies and part.rules.carry_needs_evidence:
            notes = INCORRECT._replace(reason=about_parts(doubt.verdict, ids))
            mark = new_mark(part, text, "incorrect", notes, read_as=shown)
        else:
            notes, share = Feedback(reason=about_parts(FOLLOWS, ids)), part.rules.carry_forward
            mark = new_mark(
                part, text, "carried-forward", notes, share=share, read_as=shown, carried_from=ids
            )
        return mark._replace(review=doubt.review(ids) if doubt else None)

    def _pick(self, key: ProblemKey, text: str) -> tuple[Picked, str]:
        """The choice that the text picks, and that choice in words."""
        if self.part.kind == "yes-no":
            picked = read_yes_or_no(text)
            return picked, "no" if picked.choice else "yes"
        choices = tuple(wording.choices(key, self.part))
        picked = self._read_choice(text, choices)
        index = picked.choice or 0
        return picked, choice_answer(index, choices[index].rstrip("."))

    def _follow(self, key: ProblemKey, choice: int, earlier: Mapping[int, float]) -> frozenset[int]:
        """The indexes of the earlier answers by which `choice` is right; empty if it is not."""
        answers = {at: value for at, value in earlier.items() if _carries(key, at, value)}
        if not answers:
            return frozenset()
        options = [dict.fromkeys(self._own_values(key, step, answers)) for step in self._compared]
        values = key.values.copy()
        for own in islice(product(*options), _MAX_COMBINATIONS):
            for step, (value, _) in zip(self._compared, own, strict=True):
                values[step.slot] = value
            run(self._conditions, values)
            if choice in self.part.holding(values):
                return frozenset().union(*(sources for _, sources in own))
        return frozenset()

    def _own_values(
        self, key: ProblemKey, step: Step, answers: Mapping[int, float]
    ) -> Iterator[_OwnValue]:
        """The student's answer for `step`; or if they gave none, the key and whatever follows."""
        parts = key.problem.parts
        pinned = {at: set(held_by(parts[at].step)) for at in answers}
        start = with_answers(key, answers)
        if stated := frozenset(at for at, steps in pinned.items() if step in steps):
            yield _OwnValue(start[step.slot], stated)
            return
        yield _OwnValue(key.values[step.slot])
        if isinstance(step.rule, Given):
            return
        for way in self._derivations.find(step, frozenset().union(*pinned.values())):
            values = start.copy()
            run(way.program, values)
            if step.kind.allows(values[step.slot]):
                sources = frozenset(at for at, steps in pinned.items() if steps & way.sources)
                yield _OwnValue(values[step.slot], sources)


def _carries(key: ProblemKey, index: int, answer: float) -> bool:
    """Whether an answer is plausible, or is far out only by a slip such as mm for m."""
    part_key = key.parts[index]
    if is_plausible(key, index, answer):
        return True
    if not (answer and part_key.si) or impossibility(key, part_key, answer):
        return False
    power = round(math.log10(abs(answer)) - math.log10(abs(part_key.si)))
    return abs(power) <= _MAX_POWER_OF_TEN and is_right(part_key, answer / 10**power)
