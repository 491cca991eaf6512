"""The numbers that students were shown, so that they are marked against those and no others."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from grader.files import read_text, write_whole
from grader.findings import Finding, InputError
from grader.problems.draws import Draw, Stated
from grader.problems.key import ProblemKey, solve_problems, solvers
from grader.problems.problem_set import Problem, ProblemSet
from grader.problems.statements import givens_shown
from grader.units import QuantityError, read_unit
from grader.worksheet.steps import Step, dependencies

Numbers = Mapping[str, Mapping[str, str]]
"""One student's, by problem and path: "4.0 cm"."""

RECORD_FORMAT = 1
EVERYONE = ""
"""Stands for every student in the record of a set that has no draws."""


def numbers_shown(keys: list[ProblemKey]) -> dict[str, dict[str, str]]:
    return {
        key.problem.id: {
            path: stated.exact_text
            for path, step in _shown(key.problem).items()
            if (stated := key.stated(step))
        }
        for key in keys
        if not key.problem.failure
    }


def solve_as_issued(
    problem_set: ProblemSet, student: str, numbers: Numbers
) -> tuple[list[ProblemKey], list[Finding]]:
    """Keys for the numbers the student was shown, and warnings where the set now differs."""
    if not numbers:
        return solve_problems(problem_set, student), []
    keys, findings = [], []
    for solver in solvers(problem_set):
        key, problem = solver.solve(student), solver.problem
        kept: dict[Step, Stated] = {}
        lost = []
        issued = {} if problem.failure else numbers.get(problem.id, {})
        everything = _stated(problem)
        for path, text in issued.items():
            step = everything.get(path)
            value = _read(text, step) if step else None
            if step is None or value is None:
                lost.append(path)
            elif value.si != key.values[step.slot]:
                kept[step] = value
        lost += [path for path in _shown(problem) if issued and path not in issued]
        messages = []
        if kept:
            key = solver.solve_with(student, kept)
            messages.append(
                "Its numbers have changed since they were issued. Students are marked against "
                "the numbers they were shown."
            )
        if lost:
            messages.append(
                f"Its givens are no longer those that were issued ({', '.join(lost)}). "
                "Check that it still asks what the students were asked."
            )
        source = problem_set.source
        findings += [
            source.finding("set-changed", problem.location, m, "warning") for m in messages
        ]
        keys.append(key)
    return keys, findings


def numbers_for(record: Mapping[str, Numbers], student: str) -> Numbers:
    return record.get(student) or record.get(EVERYONE, {})


def record_path(set_path: str | Path) -> Path:
    return Path(set_path).with_suffix(".issued.json")


def read_record(path: Path) -> dict[str, Numbers]:
    """Numbers by student; empty if nothing was issued."""
    if not path.exists():
        return {}
    try:
        record = json.loads(read_text(path))
        if record["format"] <= RECORD_FORMAT:
            return {
                student: {
                    problem: {path: str(text) for path, text in numbers.items()}
                    for problem, numbers in problems.items()
                }
                for student, problems in record["students"].items()
            }
        message = "A newer grader wrote this record. Upgrade conduction-grader."
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        message = (
            "This record of issued numbers is damaged. Restore it, or delete it and hand out again."
        )
    raise InputError(Finding("error", "bad-record", message, str(path)))


def write_record(path: Path, set_id: str, students: Mapping[str, Numbers]) -> None:
    record = {"format": RECORD_FORMAT, "set": set_id, "students": students}
    write_whole(path, json.dumps(record, indent=1) + "\n")


def _read(text: str, step: Step) -> Stated | None:
    number, _, unit = text.partition(" ")
    try:
        return Stated(float(number), read_unit(unit, step.kind))
    except (QuantityError, ValueError):
        return None


@lru_cache(maxsize=1024)
def _stated(problem: Problem) -> dict[str, Step]:
    found = {path: step for path, step in problem.case.givens.items() if step in problem.sources}
    own = set(found.values())
    for part in problem.parts:
        for path, step in part.case.givens.items():
            if step in problem.sources and step not in own:
                found[f"parts.{part.id}.{path}"] = step
    return found


@lru_cache(maxsize=1024)
def _shown(problem: Problem) -> dict[str, Step]:
    """The givens that reach the student's page. One that does not may be corrected freely."""
    seen = set(dependencies(givens_shown(problem), lambda step: step is not problem.unknown))
    return {
        path: step
        for path, step in _stated(problem).items()
        if step in seen or isinstance(problem.sources[step], Draw)
    }
