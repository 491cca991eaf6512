"""Marks one attempt at one problem against the numbers that the student saw at the time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from grader.course.issued import UNKNOWN_NUMBERS, Numbers, solve_as_seen
from grader.findings import Finding
from grader.marking.feedback import Feedback
from grader.marking.marker import marker_for
from grader.marking.marks import Mark, new_mark
from grader.problems.key import ProblemKey, impossible, solvers
from grader.problems.problem_set import Part, ProblemSet
from grader.problems.statements import in_words

_NOT_KNOWN = "It is not known which numbers the quiz showed"


@dataclass
class AttemptKeys:
    """`keys` are for the student's `numbers`. Doubts about any others are added to `findings`."""

    problem_set: ProblemSet
    student: str
    numbers: Numbers
    keys: Sequence[ProblemKey]
    findings: list[Finding]

    def mark(
        self, index: int, answers: Sequence[str | None], seen: Numbers
    ) -> tuple[ProblemKey, list[Mark]]:
        """The key and the marks for these answers to the set's problem at `index`."""
        key = self.keys[index]
        if not seen:
            return key, marker_for(key.plan).mark(key, answers)
        problem = key.problem
        usual = seen.get(problem.id, {})
        of_parts = [seen.get(f"{problem.id}.{part.id}", usual) for part in problem.parts]
        key, marks = self._mark_those_with(usual, index, answers, of_parts)
        for column, numbers in enumerate(of_parts):
            if numbers != usual:
                mark = self._mark_those_with(numbers, index, answers, of_parts)[1][column]
                marks[column] = _with_own_numbers(mark, numbers, usual)
        return key, marks

    def _mark_those_with(
        self,
        numbers: Mapping[str, str],
        index: int,
        answers: Sequence[str | None],
        of_parts: Sequence[Mapping[str, str]],
    ) -> tuple[ProblemKey, list[Mark]]:
        # Nothing can be carried from a part that was asked on other numbers.
        own = [text if n == numbers else "" for text, n in zip(answers, of_parts, strict=True)]
        key = self._key(index, numbers)
        marks = marker_for(key.plan).mark(key, own)
        if numbers == UNKNOWN_NUMBERS:
            marks = list(map(_unmarked, key.problem.parts, marks))
        return key, marks

    def _key(self, index: int, numbers: Mapping[str, str]) -> ProblemKey:
        key = self.keys[index]
        if not numbers or numbers in (UNKNOWN_NUMBERS, self.numbers.get(key.problem.id)):
            return key
        seen = solve_as_seen(solvers(self.problem_set)[index], self.student, numbers)
        doubts = [*seen.lost_givens(self.problem_set), *impossible([seen.key], self.student)]
        self.findings += [doubt for doubt in doubts if doubt not in self.findings]
        return seen.key


def _unmarked(part: Part, mark: Mark) -> Mark:
    if mark.status in ("blank", "needs-review"):
        return mark
    notes = Feedback(reason=f"{_NOT_KNOWN} you, so your instructor will mark this.")
    return new_mark(part, mark.answer, "needs-review", notes, review=f"{_NOT_KNOWN}.")


def _with_own_numbers(mark: Mark, numbers: Mapping[str, str], usual: Mapping[str, str]) -> Mark:
    """A page shows one set of numbers for each problem, so a part that had others must say so."""
    if numbers == UNKNOWN_NUMBERS or mark.status == "blank":
        return mark
    own = [f"{in_words(path)} {text}" for path, text in numbers.items() if usual.get(path) != text]
    remark = f"The quiz asked this part with {', '.join(own)}, and it is marked on that."
    notes = mark.notes._replace(remark=f"{mark.notes.remark} {remark}".strip())
    return mark._replace(feedback=notes.text(mark.read_as), notes=notes)
