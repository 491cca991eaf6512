"""A roster from a list of ids, a sheet, or an LMS's own gradebook export."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from grader.course.roster import Enrolled, Roster
from grader.course.roster_join import join_rosters
from grader.findings import InputError, has_errors
from grader.submissions import headers
from grader.submissions.attempts import NO_OPTIONS, ReadOptions, quoted, refusal
from grader.submissions.formats.detect import read_one_table
from grader.submissions.formats.table import Table, abridged
from grader.submissions.times import date_order, parse_time

_LENGTH = re.compile(r"(\d{1,4}(?:[.,]\d+)?) ?([a-z]*)(?:,? (?:and )?|(?<=[a-z])|$)")
_HOURS = {
    **dict.fromkeys(("w", "wk", "week", "weeks"), 168.0),
    **dict.fromkeys(("d", "day", "days"), 24.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1 / 60),
}
_NOTHING = ("", "-", "–", "—", "none", "no", "n/a", "na")
_CANVAS_ROWS = ("", "pointspossible", "studenttest", "teststudent")

Deadline = tuple[datetime | None, timedelta | None]


def read_rosters(paths: Sequence[Path], options: ReadOptions = NO_OPTIONS) -> Roster:
    """Read lists of one class as one roster. The first to hold a student gives their id."""
    return join_rosters([(str(path), read_roster(Path(path), options)) for path in paths])


def read_roster(path: Path, options: ReadOptions = NO_OPTIONS) -> Roster:
    """Read a roster, or raise an InputError with every mistake in it."""
    table = read_one_table(
        path, partial(headers.header_score, student_column=options.student_column)
    )
    columns = tuple(table.header)
    roles = _roles(table, options)
    if not roles:
        columns, roles = (), {"student": 0}
    ids = {role: headers.read_ids(table, roles.get(role)) for role in headers.ID_ROLES}
    names, sections = headers.read_names(table, roles), table.column(roles.get("section"))
    deadlines = _deadlines(table, roles, options)
    canvas = table.header[:2] == ["Student", "ID"]

    students: dict[str, tuple[Enrolled, int]] = {}
    for at, line in enumerate(table.lines):
        own = {role: column[at] for role, column in ids.items()}
        student = own.pop("student") or next(filter(None, own.values()), "")
        # Canvas adds rows of its own, and a test student who has no SIS id.
        if canvas and not own["sis_id"] and headers.key(names[at]) in _CANVAS_ROWS:
            continue
        if student.endswith("_previewuser") or own["username"].endswith("_previewuser"):
            continue  # Blackboard's test student
        if columns and [cell.strip() for cell in table.rows[at]] == table.header:
            continue
        if not student:
            table.error("no-student", "The row has no student id. Add it, or delete the row.", line)
            continue
        if "@" in student and not own["email"]:
            own["email"] = student
        due, extension = deadlines[at]
        one = Enrolled(
            student, names[at], section=sections[at], due=due, extension=extension, **own
        )
        first, first_line = students.setdefault(student, (one, line))
        if first is not one:
            _report_repeat(table, first, one, first_line, line)
    if not students and not has_errors(table.findings):
        table.error("empty-roster", "The roster lists no students.")
    findings = abridged(finding for finding in table.findings if finding.code != "short-row")
    if has_errors(findings):
        raise InputError(*findings)
    return Roster([one for one, _ in students.values()], columns, findings)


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


def _deadlines(table: Table, roles: dict[str, int], options: ReadOptions) -> list[Deadline]:
    deadlines: list[Deadline] = [(None, None)] * len(table.rows)
    for index in (roles[role] for role in ("due", "extension") if role in roles):
        cells = table.column(index)
        bare_unit = "hours" if "hour" in table.header[index].lower() else "days"
        stamps = {text: parse_time(text, options.timezone) for text in set(cells)}
        order = date_order(stamps.values(), options.date_order)
        for at, (text, line) in enumerate(zip(cells, table.lines, strict=True)):
            due, extension = deadlines[at]
            if text.lower() in _NOTHING:
                continue
            if (length := _length(text, bare_unit)) is not None:
                extension = length
            elif moment := stamps[text].read(order):
                if not stamps[text].has_clock:
                    moment = moment.replace(hour=23, minute=59, second=59)
                due = _beside_deadline(moment, options, table, line)
            elif stamps[text].is_ambiguous:
                message = (
                    f"The date {quoted(text)} could have the day or the month first. Write it as "
                    "2026-02-03, or say which with --date-order dmy or --date-order mdy."
                )
                table.error("ambiguous-date", message, line)
            else:
                message = (
                    f"{quoted(text)} is neither a date nor a length of time. "
                    'Write "2026-02-03 17:00", "2 days" or "48 h".'
                )
                table.error("bad-extension", message, line)
            deadlines[at] = due, extension
    return deadlines


def _length(text: str, bare_unit: str) -> timedelta | None:
    text = " ".join(text[:80].lower().removeprefix("+").split())
    terms = _LENGTH.findall(text)
    if not terms or _LENGTH.sub("", text):
        return None
    if len(terms) == 1 and not terms[0][1]:
        terms = [(terms[0][0], bare_unit)]
    if any(unit not in _HOURS for _, unit in terms):
        return None
    return timedelta(hours=sum(float(n.replace(",", ".")) * _HOURS[unit] for n, unit in terms))


def _beside_deadline(moment: datetime, options: ReadOptions, table: Table, line: int) -> datetime:
    """A student's own deadline, in a form that can be compared wherever the set's can."""
    if options.due is None or options.timezone:
        return moment
    if moment.tzinfo is None:
        return moment.replace(tzinfo=options.due.tzinfo)
    if options.due.tzinfo is None:
        message = "This time has a zone and the set's deadline has none. Name it with --timezone."
        table.error("missing-timezone", message, line)
    return moment
