"""Grading a class: files in, one student's result after another out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from grader.course.cohort import PathLike, read_cohort
from grader.course.issued import numbers_for, read_record, record_path
from grader.course.record import RecordedAttempt, StudentRecord, mark_record
from grader.findings import Finding, has_errors
from grader.marking.marks import StudentResult
from grader.problems.problem_set import ProblemSet
from grader.submissions import ReadOptions
from grader.submissions.attempts import READING_FLAGS


@dataclass(frozen=True)
class Results:
    """A class's marks. An error among `findings` names an input that could not be used."""

    set: str
    students: list[StudentResult]
    findings: list[Finding]

    @property
    def ok(self) -> bool:
        return not has_errors(self.findings)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": 1,
            "set": self.set,
            "students": [student.to_json() for student in self.students],
            "findings": [finding.to_json() for finding in self.findings],
        }


def grade(
    problem_set: ProblemSet,
    submissions: PathLike | Iterable[PathLike],
    *,
    roster: PathLike | Iterable[PathLike] | None = None,
    overrides: PathLike | None = None,
    columns: PathLike | None = None,
    student_column: str | None = None,
    timezone: str | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
) -> Results:
    """Mark the answers in these files and folders. The options are those of `grader grade`."""
    options = ReadOptions(
        columns=Path(columns) if columns else None,
        student_column=student_column,
        timezone=timezone,
        date_order=date_order,
        flags=READING_FLAGS,
    )
    cohort = read_cohort(
        problem_set,
        _paths(submissions),
        options,
        rosters=_paths(roster or ()),
        overrides=Path(overrides) if overrides else None,
    )
    return Results(problem_set.id, list(cohort), cohort.findings)


def grade_answers(
    problem_set: ProblemSet, student: str, answers: Mapping[str, Mapping[str, str]]
) -> StudentResult:
    """Mark one student's answers, by problem and part. An unknown part raises KeyError."""
    known = {(part.problem, part.id) for part in problem_set.parts}
    for problem, parts in answers.items():
        for part in parts:
            if (problem, part) not in known:
                raise KeyError(f"{problem}.{part} is not a part of {problem_set.id}")
    typed: list[str | None] = [
        str(answers.get(p.problem, {}).get(p.id, "")) for p in problem_set.parts
    ]
    numbers = numbers_for(read_record(record_path(problem_set.source.file)), student)
    record = StudentRecord(student, numbers=numbers, attempts=[RecordedAttempt(typed)])
    return mark_record(problem_set, record).result


def _paths(given: PathLike | Iterable[PathLike]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | Path) else [Path(path) for path in given]
