"""The numbers that students were shown, so that they are marked against those and no others."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from grader.files import read_text, write_whole
from grader.findings import Finding, InputError
from grader.problems.draws import Stated
from grader.problems.key import ProblemKey, Solver, solve_problems, solvers
from grader.problems.problem_set import Part, Problem, ProblemSet
from grader.problems.statements import recorded_givens, stated_givens
from grader.units import QuantityError, read_unit
from grader.worksheet.steps import Step

Numbers = Mapping[str, Mapping[str, str]]
"""One student's, by problem and path: "4.0 cm"."""

UNKNOWN_NUMBERS = {"variant": "unknown"}
"""Stands for a problem's numbers when it was answered in a quiz, and we cannot tell on which."""

RECORD_FORMAT = 1
EVERYONE = ""
"""Stands for every student in the record of a set that has no draws."""


def numbers_shown(keys: Iterable[ProblemKey]) -> dict[str, dict[str, str]]:
    return {
        key.problem.id: _written(key.problem, key.own) for key in keys if not key.problem.failure
    }


def numbers_drawn(solver: Solver, student: str) -> dict[str, str]:
    """One problem's numbers by today's draw, without the cost of solving it."""
    return _written(solver.problem, solver.drawn(solver.picks(student)))


def _written(problem: Problem, own: Mapping[Step, Stated]) -> dict[str, str]:
    return {
        path: stated.exact_text
        for path, step in problem.prepared(recorded_givens).items()
        if isinstance(stated := own.get(step) or problem.sources[step], Stated)
    }


def solve_as_issued(
    problem_set: ProblemSet, student: str, numbers: Numbers
) -> tuple[list[ProblemKey], list[Finding]]:
    """Keys for the numbers the student was shown, and warnings where the set now differs."""
    if not numbers:
        return solve_problems(problem_set, student), []
    keys, findings = [], []
    for solver in solvers(problem_set):
        seen = solve_as_seen(solver, student, numbers.get(solver.problem.id, {}))
        keys.append(seen.key)
        if seen.changed:
            message = (
                "Its numbers have changed since they were issued. Students are marked against "
                "the numbers they were shown."
            )
            findings.append(_set_changed(problem_set, solver.problem, message))
        findings += seen.lost_givens(problem_set)
    return keys, findings


class SeenKey(NamedTuple):
    key: ProblemKey
    changed: bool
    """Whether the set would give the student other numbers today."""
    lost: list[str]
    """The givens that only the student's numbers have, or only today's problem."""

    def lost_givens(self, problem_set: ProblemSet) -> list[Finding]:
        if not self.lost:
            return []
        message = (
            f"Its givens are no longer those that were issued ({', '.join(self.lost)}). "
            "Check that it still asks what the students were asked."
        )
        return [_set_changed(problem_set, self.key.problem, message)]


def solve_as_seen(solver: Solver, student: str, numbers: Mapping[str, str]) -> SeenKey:
    """One problem's key for these numbers. A given that they lack is the student's own."""
    key, problem = solver.solve(student), solver.problem
    if problem.failure or not numbers:
        return SeenKey(key, False, [])
    kept: dict[Step, Stated] = {}
    lost = []
    everything = solver.problem.prepared(stated_givens)
    for path, text in numbers.items():
        step = everything.get(path)
        if step and (today := key.stated(step)) and today.exact_text == text:
            continue
        value = _read(text, step) if step else None
        if step is None or value is None:
            lost.append(path)
        elif value.si != key.values[step.slot]:
            kept[step] = value
    lost += [path for path in solver.problem.prepared(recorded_givens) if path not in numbers]
    return SeenKey(solver.solve_with(student, kept) if kept else key, bool(kept), lost)


def _set_changed(problem_set: ProblemSet, problem: Problem, message: str) -> Finding:
    return problem_set.source.finding("set-changed", problem.location, message, "warning")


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
            return {student: checked_numbers(own) for student, own in record["students"].items()}
        message = "A newer grader wrote this record. Upgrade conduction-grader."
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        message = (
            "This record of issued numbers is damaged. Restore it, or delete it and hand out again."
        )
    raise InputError(Finding("error", "bad-record", message, str(path)))


def checked_numbers(stored: Any) -> Numbers:
    """Numbers from JSON. Any other shape raises AttributeError."""
    return {
        problem: {path: str(text) for path, text in numbers.items()}
        for problem, numbers in stored.items()
    }


def write_record(
    path: Path, set_id: str, students: Mapping[str, Numbers], units: Mapping[str, str] | None = None
) -> None:
    record = {"format": RECORD_FORMAT, "set": set_id, "students": students, "units": units or {}}
    write_whole(path, json.dumps(record, indent=1) + "\n")


def units_asked(problem_set: ProblemSet) -> dict[str, str]:
    """By "problem.part", the unit in which a bare number is read."""
    numeric = [part for part in problem_set.parts if part.kind == "number"]
    return {f"{part.problem}.{part.id}": part.unit.text for part in numeric}


def units_issued(path: Path) -> dict[str, str]:
    """`units_asked` when the record was first written. The first release did not keep them."""
    units = _document(path).get("units")
    return {part: str(unit) for part, unit in units.items()} if isinstance(units, dict) else {}


def record_doubts(problem_set: ProblemSet) -> Iterator[Finding]:
    """Warnings that the students' pages may not be those that they are being marked against."""
    path = record_path(problem_set.source.file)
    if not path.exists():
        for other in sorted(path.parent.glob("*.issued.json")):
            if _document(other).get("set") == problem_set.id:
                message = (
                    f"It has the id of the set that was handed out in {other.name}, whose numbers "
                    f"are not used. If it is the same homework, copy that file to {path.name}."
                )
                yield Finding("warning", "not-issued", message, problem_set.source.file)
        return
    issued = units_issued(path)
    for part in problem_set.parts:
        was = issued.get(f"{part.problem}.{part.id}", part.unit.text)
        if was != part.unit.text and not _is_same_unit(was, part):
            message = (
                f'The handouts ask for it in "{was}", but a bare number is read in '
                f'"{part.unit.text}". Put the unit back, or hand out again with --reissue.'
            )
            yield problem_set.source.finding("set-changed", part.location, message, "warning")


def _is_same_unit(text: str, part: Part) -> bool:
    stated = _read(f"1 {text}", part.step)
    return stated is not None and math.isclose(stated.si, Stated(1.0, part.unit).si)


def _document(path: Path) -> dict[str, Any]:
    """A record's JSON, or nothing. It is `read_record` that reports a damaged one."""
    try:
        document = json.loads(read_text(path))
    except (InputError, ValueError, RecursionError):
        return {}
    return document if isinstance(document, dict) else {}


def _read(text: str, step: Step) -> Stated | None:
    number, _, unit = text.partition(" ")
    try:
        return Stated(float(number), read_unit(unit, step.kind))
    except (QuantityError, ValueError):
        return None
