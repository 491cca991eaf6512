"""The answer key, as plain values."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from string import ascii_uppercase
from typing import Any

from grader.course.issued import numbers_for, read_record, record_path, solve_as_issued
from grader.findings import Finding, InputError
from grader.problems.key import EXAMPLE_STUDENT, PartKey, ProblemKey, impossible
from grader.problems.problem_set import PartKind, ProblemSet
from grader.problems.wording import choices, given_value


@dataclass(frozen=True)
class Value:
    value: float
    unit: str


@dataclass(frozen=True)
class Answer:
    """The key to a part that is not a number.

    `value` is "yes" or "no", or the right choice's text. For an expression it is the value at
    these givens, in `unit`. A profile and a written part have None.
    """

    kind: PartKind
    value: str | float | None
    unit: str = ""
    letter: str | None = None
    """The right choice's letter."""


@dataclass(frozen=True)
class SolvedProblem:
    """`given` is by path and `parts` by id. A problem whose plugin failed has neither."""

    id: str
    given: dict[str, Value]
    parts: dict[str, Value | Answer]


@dataclass(frozen=True)
class Key:
    """Every part's value, unrounded and in the part's unit. `problems` is by id."""

    set: str
    problems: dict[str, SolvedProblem]
    findings: list[Finding]

    def to_json(self) -> dict[str, Any]:
        problems = [
            {
                "id": problem.id,
                "given": {path: asdict(value) for path, value in problem.given.items()},
                "parts": [{"id": part, **asdict(value)} for part, value in problem.parts.items()],
            }
            for problem in self.problems.values()
        ]
        findings = [finding.to_json() for finding in self.findings]
        return {"format": 1, "set": self.set, "problems": problems, "findings": findings}


def solve(problem_set: ProblemSet, student: str | None = None) -> Key:
    """The key, with this student's numbers. Raises InputError if they are impossible."""
    keys, findings = student_keys(problem_set, student)
    return plain_key(problem_set, keys, findings)


def student_keys(
    problem_set: ProblemSet, student: str | None
) -> tuple[list[ProblemKey], list[Finding]]:
    student = EXAMPLE_STUDENT if student is None else student.strip()
    numbers = numbers_for(read_record(record_path(problem_set.source.file)), student)
    keys, findings = solve_as_issued(problem_set, student, numbers)
    if faults := impossible(keys):
        raise InputError(*faults)
    return keys, [*problem_set.findings, *findings]


def plain_key(problem_set: ProblemSet, keys: list[ProblemKey], findings: list[Finding]) -> Key:
    return Key(problem_set.id, {key.problem.id: _solved(key) for key in keys}, findings)


def _solved(key: ProblemKey) -> SolvedProblem:
    stated = {path: given_value(key, step) for path, step in key.problem.case.givens.items()}
    return SolvedProblem(
        key.problem.id,
        {
            path: Value(v.number, v.unit.text)
            for path, v in stated.items()
            if math.isfinite(v.number)
        },
        {part_key.part.id: answer(key, part_key) for part_key in key.parts},
    )


def answer(key: ProblemKey, part_key: PartKey) -> Value | Answer:
    part = part_key.part
    if part.kind == "number":
        return Value(part_key.value, part.unit.text)
    if part.kind == "yes-no":
        return Answer(part.kind, part.choices[part_key.choice].text.lower())
    if part.kind == "choice":
        index = part_key.choice
        return Answer(part.kind, choices(key, part)[index], letter=ascii_uppercase[index])
    if part.kind == "expression" and part.step.has_value:
        return Answer(part.kind, part_key.value, part.unit.text)
    return Answer(part.kind, None)
