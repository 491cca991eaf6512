"""A class's work, gathered from files and marked one student at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from grader.course.issued import Numbers, numbers_for, read_record, record_path, solve_as_issued
from grader.course.marking import mark_student, own_deadline
from grader.course.overrides import Override, read_overrides
from grader.course.roster import Enrolled, Roster
from grader.course.roster_file import read_roster
from grader.findings import Finding
from grader.marking.marks import StudentResult
from grader.problems import wording
from grader.problems.key import EXAMPLE_STUDENT, impossible, solve_problems
from grader.problems.problem_set import ProblemSet
from grader.submissions import Attempt, Question, ReadOptions, localise, read_submissions

PathLike = str | Path
MAX_NAMED = 8


@dataclass
class Cohort:
    """A class's work, read but not yet marked. Iterating marks it, one student at a time."""

    problem_set: ProblemSet
    attempts: dict[str, list[Attempt]]
    """By student, in the order of the results; each list is oldest first."""
    due: datetime | None = None
    roster: Roster | None = None
    overrides: dict[str, dict[tuple[str, str], Override]] = field(default_factory=dict)
    issued: Mapping[str, Numbers] = field(default_factory=dict)
    inputs: list[Path] = field(default_factory=list)
    """Every file that was read. No report may replace one."""
    findings: list[Finding] = field(default_factory=list)
    """Complete only once every student is marked."""
    _noted: set[Finding] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.attempts)

    def __iter__(self) -> Iterator[StudentResult]:
        return map(self.mark, self.attempts)

    def enrolled(self, student: str) -> Enrolled | None:
        return self.roster.find(student) if self.roster else None

    def mark(self, student: str) -> StudentResult:
        numbers = numbers_for(self.issued, student)
        keys, changes = solve_as_issued(self.problem_set, student, numbers)
        self.note([*changes, *impossible(keys, student)])
        entry = self.enrolled(student)
        return mark_student(
            self.problem_set,
            student,
            keys,
            self.attempts[student],
            name=entry.name if entry else "",
            due=own_deadline(self.due, entry.due, entry.extension) if entry else self.due,
            overrides=self.overrides.get(student),
        )

    def note(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            if finding not in self._noted:
                self._noted.add(finding)
                self.findings.append(finding)


def questions(problem_set: ProblemSet) -> list[Question]:
    return [
        Question(part.problem, part.id, wording.prompt(key, part), part.unit.text)
        for key in solve_problems(problem_set, EXAMPLE_STUDENT)
        for part in key.problem.parts
    ]


def read_cohort(
    problem_set: ProblemSet,
    paths: Sequence[Path],
    options: ReadOptions,
    roster: PathLike | None = None,
    overrides: PathLike | None = None,
) -> Cohort:
    policy, asked = problem_set.policy, questions(problem_set)
    due = localise(policy.due, options.timezone) if policy.due else None
    options = replace(options, due=due, needs_times=policy.needs_times)
    record = record_path(problem_set.source.file)
    cohort = Cohort(problem_set, {}, due, issued=read_record(record))
    cohort.roster = read_roster(Path(roster), options) if roster else None
    submissions = read_submissions(paths, asked, options)
    named = (problem_set.source.file, record, roster, overrides, options.columns)
    cohort.inputs = [*submissions.files, *(Path(path) for path in named if path)]
    cohort.note([*problem_set.findings, *submissions.findings])
    if cohort.roster:
        cohort.note(cohort.roster.findings)
        cohort.attempts = {entry.student: [] for entry in cohort.roster.students}
    _group(cohort, submissions.attempts)
    if overrides:
        rows, findings = read_overrides(Path(overrides), asked)
        cohort.note(findings)
        _add_overrides(cohort, rows)
    _warn_of_gaps(cohort)
    return cohort


def _group(cohort: Cohort, attempts: Iterable[Attempt]) -> None:
    for attempt in attempts:
        entry = cohort.enrolled(attempt.student)
        student = entry.student if entry else attempt.student
        if cohort.roster and student not in cohort.attempts:
            near = cohort.roster.near_miss(student)
            hint = f' Did they mean "{near}"? If so, correct the id.' if near else ""
            message = f'"{student}" is not on the roster, and is graded under that id.{hint}'
            cohort.note([Finding("warning", "not-on-roster", message, attempt.file, attempt.line)])
        cohort.attempts.setdefault(student, []).append(attempt)
    for own in cohort.attempts.values():
        if len(own) > 1 and all(attempt.submitted for attempt in own):
            own.sort(key=_instant)


def _instant(attempt: Attempt) -> datetime:
    moment = attempt.submitted or datetime.min
    offset = moment.utcoffset()
    return moment.replace(tzinfo=None) - offset if offset else moment.replace(tzinfo=None)


def _add_overrides(cohort: Cohort, rows: Iterable[Override]) -> None:
    points = {(part.problem, part.id): part.points for part in cohort.problem_set.parts}
    for row in rows:
        entry, part = cohort.enrolled(row.student), (row.problem, row.part)
        student = entry.student if entry else row.student
        if student not in cohort.attempts:
            message = f'There is no student "{student}", so this override is not used.'
        elif row.score is not None and row.score > points[part]:
            message = f"{row.score:g} is more than the part's {points[part]:g}, so it is not used."
        else:
            cohort.overrides.setdefault(student, {})[part] = row
            continue
        cohort.note([Finding("error", "bad-override", message, row.file, row.line, *part)])


def _warn_of_gaps(cohort: Cohort) -> None:
    def warn(code: str, students: list[str], message: str) -> None:
        if students:
            more = f" and {len(students) - MAX_NAMED} more" if len(students) > MAX_NAMED else ""
            cohort.note(
                [Finding("warning", code, f"{message}: {', '.join(students[:MAX_NAMED])}{more}.")]
            )

    work = cohort.attempts
    warn(
        "nothing-handed-in",
        [student for student in work if not work[student]],
        "Nothing was handed in by",
    )
    if cohort.issued and cohort.problem_set.randomised:
        strangers = [student for student in work if work[student] and student not in cohort.issued]
        warn(
            "not-issued",
            strangers,
            "No handout was issued to these ids, so their numbers may differ",
        )
