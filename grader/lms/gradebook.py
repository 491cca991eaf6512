"""A class's totals, as the file that an LMS imports into its gradebook."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from grader.course.roster import Enrolled, Roster
from grader.files import line_cell
from grader.findings import Finding
from grader.lms.gradebook_columns import grade_heading, plain_number
from grader.marking.marks import StudentResult
from grader.problems.problem_set import ProblemSet

# The columns by which each system knows a student, and the roster's field for each.
_ID_COLUMNS = {
    "canvas": {"ID": "lms_id", "SIS User ID": "sis_id", "SIS Login ID": "username"},
    "moodle": {"ID number": "sis_id", "Username": "username", "Email address": "email"},
    "blackboard": {"Username": "username"},
    "brightspace": {"OrgDefinedId": "sis_id", "Username": "username"},
}
SYSTEMS = tuple(_ID_COLUMNS)
MOODLE_HIGHEST_GRADE = 100


class _Row(NamedTuple):
    entry: Enrolled
    ids: dict[str, str]
    score: str


class LmsGradebook:
    """Takes each student's result, and renders one import file.

    A student with no grade to give has no row, since a blank or a zero would replace whatever the
    LMS holds for them, an excusal included.
    """

    def __init__(
        self, system: str, problem_set: ProblemSet, roster: Roster | None, column: str | None = None
    ) -> None:
        self._system, self._set, self._roster, self._column = system, problem_set, roster, column
        self._fields = _ID_COLUMNS[system]
        self._rows: list[_Row] = []
        self._left_out: dict[str, list[str]] = {}
        self._provisional: list[str] = []
        self._has_canvas_ids = _has_canvas_ids(roster.columns if roster else ())
        students = roster.students if roster else []
        self._has_own_ids = any(any(self._ids(entry).values()) for entry in students)

    def add(self, result: StudentResult) -> None:
        entry = self._roster.find(result.student) if self._roster else Enrolled(result.student)
        if entry is None:
            reason = "they are not on the roster"
        elif not result.attempts and not any(mark.overridden for mark in result.parts):
            reason = "they handed in nothing, and a zero could replace an excusal"
        else:
            self._rows.append(
                _Row(entry, self._ids(self._filled(entry)), plain_number(result.score))
            )
            if any(mark.status == "needs-review" for mark in result.parts):
                self._provisional.append(result.student)
            return
        self._left_out.setdefault(reason, []).append(result.student)

    def render(self) -> tuple[str, bytes, list[Finding]]:
        """The file's name, its contents, and warnings."""
        name = f"gradebook-{self._system}.csv"
        existing = self._roster.columns if self._roster else ()
        heading, findings = grade_heading(self._system, self._set, existing, self._column)
        columns, rows, unmatched = self._matchable()
        for reason, students in {**self._left_out, **unmatched}.items():
            if students:
                message = f"Left out, because {reason}: {', '.join(students)}."
                findings.append(Finding("warning", "left-out", message))
        findings += self._cautions(columns, rows)
        text = io.StringIO()
        quoted = self._system == "blackboard"
        writer = csv.writer(text, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL)
        writer.writerows(self._table(heading, columns, rows))
        return name, text.getvalue().encode(), [replace(f, file=name) for f in findings]

    def _ids(self, entry: Enrolled) -> dict[str, str]:
        # Canvas tries its own number first, so any other number there could be a classmate's.
        entry = entry if self._has_canvas_ids else replace(entry, lms_id="")
        ids = {column: getattr(entry, field) for column, field in self._fields.items()}
        return {column: id if line_cell(id) == id else "" for column, id in ids.items()}

    def _filled(self, entry: Enrolled) -> Enrolled:
        """The student id goes in the likeliest field, if the roster has no ids that will do."""
        student = entry.student
        if self._has_own_ids:
            return entry
        if self._system == "moodle" and "@" in student:
            return replace(entry, email=student)
        if self._system == "blackboard" or "@" in student:
            return replace(entry, username=student)
        return replace(entry, sis_id=student)

    def _matchable(self) -> tuple[list[str], list[_Row], dict[str, list[str]]]:
        """The id columns to write, the rows that they identify, and the other students by cause."""
        counts = Counter(pair for row in self._rows for pair in row.ids.items())
        rows = [
            row._replace(ids={c: id for c, id in row.ids.items() if id and counts[c, id] == 1})
            for row in self._rows
        ]
        filled = Counter(column for row in rows for column in row.ids)
        best = max(self._fields, key=filled.__getitem__)
        # Moodle matches on one column, and gives the grade beside a blank to the student above.
        keys = [best] if self._system == "moodle" else list(self._fields)
        kept = [row for row in rows if any(key in row.ids for key in keys)]
        lost = [row.entry.student for row in rows if not any(key in row.ids for key in keys)]
        if self._system == "moodle":
            columns = [
                c for c in self._fields if c == best or (kept and all(c in r.ids for r in kept))
            ]
        elif self._system == "brightspace":
            columns = [column for column in keys if filled[column]] or [best]
        else:
            columns = keys
        return columns, kept, {f"they have no usable {' or '.join(keys)} of their own": lost}

    def _table(self, heading: str, columns: list[str], rows: list[_Row]) -> list[list[str]]:
        table = [[*columns, heading]]
        table += [[*(row.ids.get(column, "") for column in columns), row.score] for row in rows]
        if self._system == "brightspace":
            return [[*table[0], "End-of-Line Indicator"], *([*line, "#"] for line in table[1:])]
        if self._system != "canvas":
            return table
        return [
            ["Student", *columns, "Section", heading],
            ["Points Possible", "", "", "", "", plain_number(self._set.max_score)],
            *(
                [_canvas_name(row.entry), *line[:-1], line_cell(row.entry.section), row.score]
                for row, line in zip(rows, table[1:], strict=True)
            ),
        ]

    def _cautions(self, columns: list[str], rows: list[_Row]) -> list[Finding]:
        cautions = {}
        if rows and not self._has_own_ids:
            used = " or ".join(f'"{c}"' for c in columns if any(c in row.ids for row in rows))
            cautions["ids-assumed"] = (
                f"The student ids are written as {used}, which is a guess. To be sure of them, "
                f"give {self._system.title()}'s gradebook export as --roster."
            )
            if self._system == "moodle":
                cautions["ids-assumed"] += " One id that Moodle does not know fails the import."
        if self._provisional:
            cautions["provisional-grade"] = (
                f"These totals count 0 for parts that need review: {', '.join(self._provisional)}."
            )
        if self._system == "moodle" and self._set.max_score > MOODLE_HIGHEST_GRADE:
            cautions["grade-too-high"] = (
                f"Moodle refuses a grade above {MOODLE_HIGHEST_GRADE} unless the site allows "
                "unlimited grades."
            )
        return [Finding("warning", code, message) for code, message in cautions.items()]


def _has_canvas_ids(columns: tuple[str, ...]) -> bool:
    exported = "Section" in columns and (
        columns[:2] == ("Student", "ID") or columns[:3] == ("LastName", "FirstName", "ID")
    )
    named = re.compile(r"(canvas|lms)[\W_]*(user)?[\W_]*id", re.IGNORECASE)
    return exported or any(named.fullmatch(column) for column in columns)


def _canvas_name(entry: Enrolled) -> str:
    # Never a name that a student typed: Canvas falls back on names, and it could be a classmate's.
    # A row that holds "Points Possible" would set the assignment's maximum.
    return line_cell(entry.name or entry.student).replace("Points Possible", "points possible")
