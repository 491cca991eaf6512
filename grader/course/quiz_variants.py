"""The name of a variant in an exported quiz, and the way back from that name to its numbers.

A name such as "37-a1f3c2" is the variant's place among all of the problem's draws, and then a
digest of its numbers, which shows whether the set has been edited since.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from hashlib import sha256

from grader.course.issued import UNKNOWN_NUMBERS, Numbers, numbers_shown
from grader.findings import Finding
from grader.problems.key import ProblemKey, Solver, solvers
from grader.problems.problem_set import ProblemSet
from grader.submissions import Attempt
from grader.submissions.quiz_labels import UNKNOWN_VARIANT

_DIGEST_LENGTH = 6
_LONGEST_PLACE = 2_000
"""Digits. Python refuses to read a much longer integer."""

_NO_LABEL = (
    "These look like answers to an exported quiz, but the report does not say which variant each "
    "student saw, so they are not marked. Download it with the question text. If the questions "
    'have no "[Problem ...; variant ...]" label, keep the LMS\'s own marks.'
)
_HANDOUT_ASSUMED = (
    "The report does not say which numbers the quiz showed, so these answers are marked against "
    "each student's handout. If the quiz drew its own variants, download it with the question text."
)
_EDITED = (
    "The quiz's variants have other numbers than this set gives, so their answers are not marked. "
    "Grade with the set as it was when the quiz was exported."
)


def variant_name(problem_set: ProblemSet, key: ProblemKey, picks: Sequence[int]) -> str:
    """`picks` has the index of the value taken by each of the problem's draws."""
    place = 0
    for (_, draw), pick in zip(key.problem.draws, picks, strict=True):
        place = place * len(draw.options) + pick
    numbers = json.dumps([problem_set.id, numbers_shown([key])], sort_keys=True)
    return f"{place + 1}-{sha256(numbers.encode()).hexdigest()[:_DIGEST_LENGTH]}"


class QuizVariants:
    """Finds the numbers behind the variants that attempts name. `findings` has each doubt once."""

    def __init__(self, problem_set: ProblemSet) -> None:
        self._set = problem_set
        self._solvers = {solver.problem.id: solver for solver in solvers(problem_set)}
        self._found: dict[tuple[str, str], Mapping[str, str] | None] = {}
        self._findings: dict[tuple[str, str], Finding] = {}

    @property
    def findings(self) -> list[Finding]:
        return list(self._findings.values())

    def numbers(self, attempt: Attempt, issued: Numbers) -> Numbers:
        """As `RecordedAttempt.numbers`. `issued` has those on the student's handout, if any."""
        seen: dict[str, Mapping[str, str]] = {}
        if not attempt.variants:
            return seen
        for part, answer in zip(self._set.parts, attempt.answers, strict=True):
            name = attempt.variants.get((part.problem, part.id))
            if name is None or not (answer or "").strip():
                continue
            numbers = self._numbers(self._solvers[part.problem], name, attempt, issued)
            if seen.setdefault(part.problem, numbers) != numbers:
                seen[f"{part.problem}.{part.id}"] = numbers
        return seen

    def _numbers(
        self, solver: Solver, name: str, attempt: Attempt, issued: Numbers
    ) -> Mapping[str, str]:
        problem = solver.problem
        if problem.failure or (name == UNKNOWN_VARIANT and not problem.draws):
            return {}
        place = (attempt.file, attempt.line, problem.id)
        if name == UNKNOWN_VARIANT and problem.id in issued:
            self._note(Finding("warning", "unknown-variant", _HANDOUT_ASSUMED, *place))
            return {}
        if (problem.id, name) not in self._found:
            self._found[problem.id, name] = self._look_up(solver, name)
        numbers = self._found[problem.id, name]
        if numbers is None:
            message = _NO_LABEL if name == UNKNOWN_VARIANT else _EDITED
            self._note(Finding("error", "unknown-variant", message, *place))
        return UNKNOWN_NUMBERS if numbers is None else numbers

    def _look_up(self, solver: Solver, name: str) -> Mapping[str, str] | None:
        digits = name.partition("-")[0]
        if not (digits.isdecimal() and len(digits) <= _LONGEST_PLACE):
            return None
        place = int(digits) - 1
        picks: list[int] = []
        for _, draw in reversed(solver.problem.draws):
            place, pick = divmod(place, len(draw.options))
            picks.insert(0, pick)
        key = solver.variant(tuple(picks))
        if variant_name(self._set, key, picks) != name:
            return None
        return numbers_shown([key])[solver.problem.id]

    def _note(self, finding: Finding) -> None:
        self._findings.setdefault((finding.problem or "", finding.message), finding)
