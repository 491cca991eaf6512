"""A roster from a list of ids, a sheet, or an LMS's own gradebook export."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from grader.course.roster import Enrolled, Roster
from grader.course.roster_deadlines import read_deadlines
from grader.course.roster_join import join_rosters
from grader.findings import InputError, has_errors
from grader.submissions import headers, limits
from grader.submissions.attempts import NO_OPTIONS, ReadOptions, quoted, refusal
from grader.submissions.column_shapes import email_column
from grader.submissions.formats.detect import read_one_table
from grader.submissions.formats.table import Table, abridged

_CANVAS_TEST_STUDENT = ("studenttest", "teststudent")
_CANVAS_TEST_LOGIN = re.compile(r"[0-9a-f]{40}")
_POINTS = re.compile(r"\d{1,9}(?:[.,]\d+)?")
# As Moodle's grading worksheet numbers students: "Participant 8", "Teilnehmer/in8".
_MOODLE_PARTICIPANT = re.compile(r"(?:particip|partecip|teilnehm|deelnem)\D*(\d+)", re.IGNORECASE)


def read_rosters(paths: Sequence[Path], options: ReadOptions = NO_OPTIONS) -> Roster:
    """Read lists of one class as one roster. The first to hold a student gives their id."""
    return join_rosters([(str(path), read_roster(Path(path), options)) for path in paths])


def read_roster(path: Path, options: ReadOptions = NO_OPTIONS) -> Roster:
    """Read a roster, or raise an InputError with every mistake in it."""
    table = read_one_table(
        path, partial(headers.header_score, student_column=options.student_column)
    )
    if len(table.rows) > limits.ATTEMPTS:
        message = f"The roster is over the limit of {limits.ATTEMPTS:,} students."
        raise refusal("too-large", message, table.file)
    columns = tuple(table.header)
    roles = _roles(table, options)
    if not roles:
        columns, roles = (), {"student": 0}
    canvas = _is_canvas_gradebook(table)
    if canvas and table.header[1] == "ID":
        roles.setdefault("name", 0)
    points = _take_points_row(table, roles) if canvas else {}
    ids = {role: headers.read_ids(table, roles.get(role)) for role in headers.ID_ROLES}
    ids["lms_id"] = [_MOODLE_PARTICIPANT.sub(r"Participant \1", id) for id in ids["lms_id"]]
    names, sections = headers.read_names(table, roles), table.column(roles.get("section"))
    taken = {roles[role] for role in (*headers.ID_ROLES, "section") if role in roles}
    deadlines = read_deadlines(table, taken, options)

    students: dict[str, tuple[Enrolled, int]] = {}
    for at, line in enumerate(table.lines):
        own = {role: column[at] for role, column in ids.items()}
        student = own.pop("student") or next(filter(None, own.values()), "")
        if canvas and not own["sis_id"] and _is_test_student(names[at], own["username"]):
            continue
        if student.endswith("_previewuser") or own["username"].endswith("_previewuser"):
            continue  # Blackboard's test student
        if columns and [cell.strip() for cell in table.rows[at]] == table.header:
            continue
        if student.lower() in headers.SUMMARY_ROWS:
            message = f"The row {quoted(student)} is not a student's, and is skipped."
            table.warn("skipped-row", message, line)
            continue
        if not student:
            table.error("no-student", "The row has no student id. Add it, or delete the row.", line)
            continue
        if "@" in student and not own["email"]:
            own["email"] = student
        one = Enrolled(
            student,
            names[at],
            email=own["email"],
            lms_id=own["lms_id"],
            sis_id=own["sis_id"],
            username=own["username"],
            section=sections[at],
            **deadlines[at]._asdict(),
        )
        first, first_line = students.setdefault(student, (one, line))
        if first is not one:
            _report_repeat(table, first, one, first_line, line)
    if not students and not has_errors(table.findings):
        table.error("empty-roster", "The roster lists no students.")
    findings = abridged(finding for finding in table.findings if finding.code != "short-row")
    if has_errors(findings):
        raise InputError(*findings)
    return Roster([one for one, _ in students.values()], columns, findings, points)


def _roles(table: Table, options: ReadOptions) -> dict[str, int]:
    """The columns by role; none for a bare list of ids, whose first id is put back as a row."""
    roles = headers.find_roles(table.header)
    headers.demote_names(table, roles)
    # --student-column is meant for the answer sheets, so a roster need not have that column.
    if options.student_column and headers.key(options.student_column) in map(
        headers.key, table.header
    ):
        named = headers.named_column(table, options.student_column)
        if "student" not in roles:
            roles["student"] = named
    if roles.keys().isdisjoint(headers.ID_ROLES[:4]) and (at := email_column(table)) is not None:
        roles["email"] = at
    if any(role in roles for role in headers.ID_ROLES):
        return roles
    if roles or any(table.header[1:]):
        message = f'No column holds ids. Head that column "student". {headers.list_columns(table)}'
        raise refusal("no-student-column", message, table.file, table.header_line)
    table.rows.insert(0, table.header)
    table.lines.insert(0, table.header_line)
    table.keep([not row[0].startswith("# ") for row in table.rows])
    return {}


def _report_repeat(table: Table, first: Enrolled, again: Enrolled, was: int, line: int) -> None:
    message = f"{quoted(first.student)} is also on line {was}"
    facts = [(one.name, one.email, one.lms_id, one.due, one.extension) for one in (first, again)]
    if facts[0] == facts[1]:
        table.warn("repeated-student", f"{message}, and counts once.", line)
    else:
        table.error("repeated-student", f"{message}, with other details. Keep one row.", line)


def _is_canvas_gradebook(table: Table) -> bool:
    """Canvas begins with a name, whole or in two columns, and then its own number."""
    if table.header[:2] == ["Student", "ID"]:
        return True
    return "ID" in table.header[1:3] and any(cell.startswith("SIS ") for cell in table.header)


def _is_test_student(name: str, login: str) -> bool:
    return headers.key(name) in _CANVAS_TEST_STUDENT or bool(_CANVAS_TEST_LOGIN.fullmatch(login))


def _take_points_row(table: Table, roles: dict[str, int]) -> dict[str, float]:
    """Remove the rows that Canvas puts above the students; give the points in them, by header."""
    id_columns = [roles[role] for role in headers.ID_ROLES[1:] if role in roles]
    points = {}
    for _ in range(2):  # how grades are posted, and Points Possible
        if not table.rows or any(table.rows[0][at].strip() for at in id_columns):
            break
        del table.lines[0]
        for header, cell in zip(table.header, table.rows.pop(0), strict=True):
            if _POINTS.fullmatch(cell.strip()):
                points[header] = float(cell.replace(",", "."))
    return points
