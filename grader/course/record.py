"""One student's record, and the one function that marks it. Every route only fills it in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from types import MappingProxyType
from typing import NamedTuple

from grader.course.attempt_keys import AttemptKeys
from grader.course.deadlines import days_late
from grader.course.issued import Numbers, solve_as_issued
from grader.course.other_attempts import Sheets, with_passed_over_work, with_standing_writing
from grader.course.overrides import Override, apply_override
from grader.findings import Finding
from grader.marking.marker import marker_for
from grader.marking.marks import Counted, Mark, StudentResult
from grader.problems.key import ProblemKey, impossible
from grader.problems.problem_set import ProblemSet

SCORE_PLACES = 9
"""Scores are rounded to this many places, so that 0.1 + 0.2 is 0.3."""


class RecordedAttempt(NamedTuple):
    """One handing-in."""

    answers: Sequence[str | None]
    """As typed, in the order of the set's parts: "" is blank, and None was not asked."""
    submitted: datetime | None = None
    numbers: Numbers = MappingProxyType({})
    """Those seen at the time, where they may differ from the record's.

    By problem, or by "problem.part" for a part that a quiz asked on numbers of its own.
    """


@dataclass(slots=True)
class StudentRecord:
    """All that a student's marks depend on, beside the set."""

    student: str
    name: str = ""
    numbers: Numbers = field(default_factory=dict)
    """Those that the student was given. A problem that is left out has today's draw."""
    attempts: list[RecordedAttempt] = field(default_factory=list)
    """Oldest first."""
    deadline: datetime | None = None
    """Their own, from `Calendar.deadline`."""
    overrides: dict[tuple[str, str], Override] = field(default_factory=dict)
    """By problem and part."""


class MarkedRecord(NamedTuple):
    result: StudentResult
    findings: list[Finding]
    """What the instructor should know before trusting the result."""


def mark_record(
    problem_set: ProblemSet,
    record: StudentRecord,
    *,
    keys: Sequence[ProblemKey] | None = None,
    only: int | None = None,
) -> MarkedRecord:
    """Mark every attempt, choose the one that counts for each problem, and charge for lateness.

    `keys` spares solving for `record.numbers` again. With `only`, the attempt with that index is
    the one that counts, whatever the set's rule.
    """
    return _marked(problem_set, [_Student(problem_set, record, keys, only)])[0]


def mark_records(problem_set: ProblemSet, records: Iterable[StudentRecord]) -> list[MarkedRecord]:
    """As `mark_record` gives for each, but sooner."""
    return _marked(problem_set, [_Student(problem_set, record) for record in records])


def _marked(problem_set: ProblemSet, students: Sequence[_Student]) -> list[MarkedRecord]:
    start = 0
    for index, problem in enumerate(problem_set.problems):
        columns = slice(start, start + len(problem.parts))
        start = columns.stop
        # Most students hand in once. Then there is nothing to choose, and they are marked together.
        together, keys, sheets = [], [], []
        for student in students:
            if student.has_one_plain_attempt and is_answered(
                sheet := student.attempts[0].answers[columns]
            ):
                together.append(student)
                keys.append(student.seen.keys[index])
                sheets.append(sheet)
            else:
                own = [attempt.answers[columns] for attempt in student.attempts]
                student.counted.append(student.count(index, own))
        marked = marker_for(keys[0].plan).mark_all(keys, sheets) if keys else []
        for student, key, marks in zip(together, keys, marked, strict=True):
            student.counted.append(student.scored(0, student.lateness[0], key, marks))
    return [student.total(problem_set.max_score) for student in students]


class _Student:
    """One record, while it is marked a problem at a time."""

    def __init__(
        self,
        problem_set: ProblemSet,
        record: StudentRecord,
        keys: Sequence[ProblemKey] | None = None,
        only: int | None = None,
    ) -> None:
        findings: list[Finding] = []
        if keys is None:
            keys, findings = solve_as_issued(problem_set, record.student, record.numbers)
        findings += impossible(keys, record.student)
        self.record, self.attempts = record, record.attempts
        self.policy, self.only = problem_set.policy, only
        self.overrides = _usable_overrides(problem_set, record, findings)
        self.seen = AttemptKeys(problem_set, record.student, record.numbers, keys, findings)
        self.lateness = [days_late(one.submitted, record.deadline) for one in self.attempts]
        self.has_one_plain_attempt = len(self.attempts) == 1 and not (
            self.overrides or only or self.attempts[0].numbers
        )
        self.counted: list[Counted] = []

    def total(self, max_score: float) -> MarkedRecord:
        counted = self.counted
        parts = [mark for problem in counted for mark in problem.marks]
        score = sum([problem.score for problem in counted])
        late = max([problem.days_late for problem in counted])
        penalty = sum([mark.score for mark in parts]) - score if late else 0.0
        result = StudentResult(
            student=self.record.student,
            name=self.record.name,
            score=round(score, SCORE_PLACES),
            max_score=max_score,
            parts=parts,
            late_penalty=round(penalty, SCORE_PLACES),
            days_late=late,
            attempts=len(self.attempts) if self.only is None else 1,
            _problems=counted,
        )
        return MarkedRecord(result, self.seen.findings)

    def count(self, index: int, sheets: Sheets) -> Counted:
        """The attempt that counts for one problem."""
        problem = self.seen.keys[index].problem
        answering = [at for at, sheet in enumerate(sheets) if is_answered(sheet)]
        counting = self._counting(answering)
        overrides = self.overrides.get(problem.id, {})
        if len(answering) > 1 and self.only is None and self.policy.attempts != "first":
            sheets = with_standing_writing(problem, sheets, self.lateness)
        # An override may have been written for an attempt that does not count.
        marked = {
            at: self.seen.mark(index, sheets[at], self.attempts[at].numbers)
            for at in (answering if overrides else counting)
        }
        if not counting:
            blank: list[str | None] = [""] * len(problem.parts)
            last = len(sheets) - 1 if self.only is None else self.only
            own = sheets if self.only is None else [sheets[last]]
            fullest = min(own, key=lambda sheet: sheet.count(None), default=blank)
            marked = dict(sorted({**marked, last: self.seen.mark(index, fullest, {})}.items()))
            counting = [last]
        for column, part in enumerate(problem.parts if overrides else ()):
            if override := overrides.get(part.id):
                before = [marks[column] for _, marks in marked.values()]
                after = apply_override(override, before, list(marked), counting)
                for (_, marks), mark in zip(marked.values(), after, strict=True):
                    marks[column] = mark
        options = [
            self.scored(at, self.lateness[at] if at in answering else 0, *marked[at])
            for at in counting
        ]
        if len(options) == 1:
            return options[0]
        return with_passed_over_work(max(options, key=_merit), options)

    def scored(self, at: int, days: int, key: ProblemKey, marks: list[Mark]) -> Counted:
        kept = max(0.0, 1 - days * self.policy.late_per_day)
        submitted = self.attempts[at].submitted if self.attempts else None
        return Counted(key, marks, at, submitted, days, kept * sum([mark.score for mark in marks]))

    def _counting(self, answering: list[int]) -> list[int]:
        if self.only is not None:
            return [self.only] if self.only in answering else []
        if self.policy.attempts == "best":
            return answering
        return answering[-1:] if self.policy.attempts == "latest" else answering[:1]


def is_answered(answers: Sequence[str | None]) -> bool:
    return any(map(str.strip, filter(None, answers)))


def has_work(result: StudentResult) -> bool:
    """Whether there is a grade to give. Without one, a 0 would replace what an LMS holds."""
    return any(mark.answer.strip() or mark.overridden for mark in result.parts)


def _merit(option: Counted) -> tuple[float, int, int]:
    """Of equal scores, the least late is best, and then the newest."""
    return round(option.score, SCORE_PLACES), -option.days_late, option.attempt


def _usable_overrides(
    problem_set: ProblemSet, record: StudentRecord, findings: list[Finding]
) -> dict[str, dict[str, Override]]:
    """By problem and part. One that an edit of the set has left behind gets a finding."""
    usable: dict[str, dict[str, Override]] = {}
    if not record.overrides:
        return usable
    points = {(part.problem, part.id): part.points for part in problem_set.parts}
    for (problem, part), override in record.overrides.items():
        if (problem, part) in points and (override.score or 0) <= points[problem, part]:
            usable.setdefault(problem, {})[part] = override
        else:
            message = f"The override for {record.student} no longer fits the set, and is not used."
            findings.append(Finding("warning", "bad-override", message, None, None, problem, part))
    return usable
