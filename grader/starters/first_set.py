"""`grader init`: a problem set, its schema, a roster and a generated answer sheet."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import replace

from grader.catalogue.installed import survey
from grader.findings import InputError
from grader.plugin.registry import load_registry
from grader.problems.key import Solver, solvers
from grader.problems.load import parse
from grader.problems.reading.schema import set_schema
from grader.starters.writing import template
from grader.units import format_number

SET, SCHEMA, ROSTER, ANSWERS = "week-1.toml", "problem-set.schema.json", "roster.csv", "answers.csv"
STUDENTS = {f"s{number:02}": f"Student {number:02}" for number in range(1, 6)}

# So that the first grading shows more than full marks: a given that a student misreads by some
# factor and then works from, and answers that are spoilt as they are written down.
MISREAD = {"s02": ("inner_diameter", 2), "s03": ("foam.thickness", 10)}
SPOILT = {
    ("s04", "wall.q"): "{number} kW",
    ("s04", "pipe.t"): "",
    ("s05", "wall.r"): "see my notes",
}


def starter_files() -> dict[str, str]:
    registry, text = load_registry(), template("set_files", SET)
    problem_set = parse(text, SET, registry)
    if failures := [problem.failure for problem in problem_set.problems if problem.failure]:
        raise InputError(*failures)
    header = ["student", *(f"{part.problem}.{part.id}" for part in problem_set.parts)]
    rows = [
        [student, *(cell for solver in solvers(problem_set) for cell in _answers(solver, student))]
        for student in STUDENTS
    ]
    schema = set_schema(registry.geometries[name] for name in survey(registry)[0])
    return {
        SET: text,
        SCHEMA: json.dumps(schema, indent=1) + "\n",
        ROSTER: _as_csv([("student", "name"), *STUDENTS.items()]),
        ANSWERS: _as_csv([header, *rows]),
    }


def _answers(solver: Solver, student: str) -> list[str]:
    path, factor = MISREAD.get(student, ("", 1))
    misread = {
        step: replace(stated, number=stated.number * factor)
        for step, stated in solver.solve(student).own.items()
        if step.name == path
    }
    return [
        SPOILT.get((student, f"{key.part.problem}.{key.part.id}"), "{number} {unit}").format(
            number=format_number(key.value), unit=key.part.unit.text
        )
        for key in solver.solve_with(student, misread).parts
    ]


def _as_csv(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
