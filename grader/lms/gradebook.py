"""A class's totals, as the file that an LMS imports into its gradebook."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from grader.course.record import has_work
from grader.course.roster import Enrolled, Roster
from grader.files import line_cell
from grader.findings import Finding
from grader.lms.gradebook_columns import COMMAND_LINE, Advice, grade_heading, plain_number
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
_PENDING = "0 for written answers that are still to be marked"
_REWRITTEN = "the earlier mark for rewritten answers that are still to be marked"


class _Row(NamedTuple):
    entry: Enrolled
    ids: dict[str, str]


@dataclass
class _Grades:
    """One set's column."""

    problem_set: ProblemSet
    title: str | None
    out_of: float
    scores: dict[str, str] = field(default_factory=dict)


class LmsGradebook:
    """Takes each student's result, and renders one import file.

    A student with no grade to give has no row, since a blank or a zero would replace whatever the
    LMS holds for them, an excusal included. `column` names the assignment, and with `points` the
    scores are scaled to be out of that many.
    """

    def __init__(
        self,
        system: str,
        problem_set: ProblemSet,
        roster: Roster | None,
        column: str | None = None,
        *,
        points: float | None = None,
        advice: Advice = COMMAND_LINE,
    ) -> None:
        self._system, self._roster, self._advice = system, roster, advice
        self._fields = _ID_COLUMNS[system]
        self._grades = [_Grades(problem_set, column, points or problem_set.max_score)]
        self._rows: dict[str, _Row] = {}
        self._left_out: dict[str, str] = {}
        self._provisional: dict[str, dict[str, None]] = {}
        self._has_canvas_ids = bool(roster and roster.has_canvas_ids)
        students = roster.students if roster else []
        self._has_own_ids = any(any(self._ids(entry).values()) for entry in students)

    def next_set(self, problem_set: ProblemSet) -> None:
        """Start another column, for the results that are added from here on."""
        self._grades.append(_Grades(problem_set, None, problem_set.max_score))

    def add(self, result: StudentResult) -> None:
        student, grades = result.student, self._grades[-1]
        entry = self._roster.find(student) if self._roster else Enrolled(student)
        if entry is None:
            self._left_out[student] = "they are not on the roster"
        elif not has_work(result):
            self._left_out[student] = "they handed in nothing, and a zero could replace an excusal"
        else:
            self._rows[entry.student] = _Row(entry, self._ids(self._filled(entry)))
            scale = grades.out_of / result.max_score if result.max_score else 0
            grades.scores[entry.student] = plain_number(result.score * scale)
            for mark in result.parts:
                if mark.pending and mark.overridden:
                    self._provisional.setdefault(_REWRITTEN, {})[student] = None
                elif mark.status == "needs-review":
                    what = _PENDING if mark.pending else "0 for parts that need review"
                    self._provisional.setdefault(what, {})[student] = None

    def render(self) -> tuple[str, bytes, list[Finding]]:
        """The file's name, its contents, and warnings."""
        name = f"gradebook-{self._system}.csv"
        headings: list[str] = []
        findings = []
        for grades in self._grades:
            heading, warnings = self._heading(grades, grades.title)
            if heading in headings:  # Two sets have one title.
                heading, warnings = self._heading(grades, grades.problem_set.id)
            headings.append(heading)
            findings += warnings
        columns, rows, left_out = self._matchable()
        for student, reason in self._left_out.items():
            if student not in self._rows:
                left_out.setdefault(reason, []).append(student)
        for reason, students in left_out.items():
            if students:
                message = f"Left out, because {reason}: {', '.join(students)}."
                findings.append(Finding("warning", "left-out", message))
        findings += self._cautions(columns, rows)
        text = io.StringIO()
        quoted = self._system == "blackboard"
        writer = csv.writer(text, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL)
        writer.writerows(self._table(headings, columns, rows))
        return name, text.getvalue().encode(), [replace(f, file=name) for f in findings]

    def _heading(self, grades: _Grades, title: str | None) -> tuple[str, list[Finding]]:
        return grade_heading(
            self._system,
            grades.problem_set,
            self._roster,
            wanted=title,
            out_of=grades.out_of,
            advice=self._advice,
        )

    def _ids(self, entry: Enrolled) -> dict[str, str]:
        # Canvas tries its own number first, so any other number there could be a classmate's.
        entry = entry if self._has_canvas_ids else replace(entry, lms_id="")
        ids = {column: getattr(entry, name) for column, name in self._fields.items()}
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
        counts = Counter(pair for row in self._rows.values() for pair in row.ids.items())
        rows = [
            row._replace(ids={c: id for c, id in row.ids.items() if id and counts[c, id] == 1})
            for row in self._rows.values()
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

    def _table(self, headings: list[str], columns: list[str], rows: list[_Row]) -> list[list[str]]:
        def ids(row: _Row) -> list[str]:
            return [row.ids.get(column, "") for column in columns]

        def scores(row: _Row) -> list[str]:
            return [grades.scores.get(row.entry.student, "") for grades in self._grades]

        if self._system == "canvas":
            maximums = [plain_number(grades.out_of) for grades in self._grades]
            return [
                ["Student", *columns, "Section", *headings],
                ["Points Possible", *[""] * len(columns), "", *maximums],
                *(
                    [_canvas_name(row.entry), *ids(row), line_cell(row.entry.section), *scores(row)]
                    for row in rows
                ),
            ]
        header, lines = [*columns, *headings], [[*ids(row), *scores(row)] for row in rows]
        if self._system == "brightspace":
            return [[*header, "End-of-Line Indicator"], *([*line, "#"] for line in lines)]
        return [header, *lines]

    def _cautions(self, columns: list[str], rows: list[_Row]) -> list[Finding]:
        cautions = []
        if rows and not self._has_own_ids:
            used = " or ".join(f'"{c}"' for c in columns if any(c in row.ids for row in rows))
            message = (
                f"The student ids are written as {used}, which is a guess. To be sure of them, "
                f"use {self._system.title()}'s gradebook export as the roster."
            )
            if self._system == "moodle":
                message += " One id that Moodle does not know fails the import."
            cautions.append(Finding("warning", "ids-assumed", message))
        for what, students in self._provisional.items():
            message = f"These totals count {what}: {', '.join(students)}."
            cautions.append(Finding("warning", "provisional-grade", message))
        written = [row.entry.student for row in rows]
        if gaps := [one for one in written if any(one not in g.scores for g in self._grades)]:
            message = (
                f"A set that a student did not hand in is left blank, for {', '.join(gaps)}. A "
                "blank clears any grade that the LMS holds there. To keep one, such as an excusal, "
                "import each set's own file instead."
            )
            cautions.append(Finding("warning", "blank-grade", message))
        highest = max(grades.out_of for grades in self._grades)
        if self._system == "moodle" and highest > MOODLE_HIGHEST_GRADE:
            message = (
                f"Moodle refuses a grade above {MOODLE_HIGHEST_GRADE} unless the site allows "
                "unlimited grades."
            )
            cautions.append(Finding("warning", "grade-too-high", message))
        return cautions


def term_import(
    system: str,
    sets: Sequence[tuple[ProblemSet, Sequence[StudentResult]]],
    roster: Roster | None,
    advice: Advice,
) -> tuple[str, bytes, list[Finding]]:
    """As `LmsGradebook.render`, with a column for each set. There must be at least one."""
    book = LmsGradebook(system, sets[0][0], roster, advice=advice)
    for index, (problem_set, results) in enumerate(sets):
        if index:
            book.next_set(problem_set)
        for result in results:
            book.add(result)
    return book.render()


def _canvas_name(entry: Enrolled) -> str:
    # Never a name that a student typed: Canvas falls back on names, and it could be a classmate's.
    # A row that holds "Points Possible" would set the assignment's maximum.
    return line_cell(entry.name or entry.student).replace("Points Possible", "points possible")
