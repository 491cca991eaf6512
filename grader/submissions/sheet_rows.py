"""Whose each row of an answer sheet is, and which rows are not to be graded."""

from __future__ import annotations

import re

from grader.submissions import headers, limits
from grader.submissions.attempts import ReadOptions, others, quoted, refusal
from grader.submissions.formats.table import NO_VALUE, Table

_UNFINISHED = {"in progress", "never submitted", "overdue", "not yet started", "not started"}
_ANONYMOUS = {"anonymous", "anonyme", "anonym", "anónimo", "anônimo", "anonimo", "anoniem"}
_ORDINARY_ID = re.compile(r"[\w.@-]{1,100}")
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")


def id_columns(
    table: Table, roles: dict[str, int], fallback: str | None, options: ReadOptions
) -> list[int]:
    """Where a row's id is looked for. An LMS leaves its best column blank for some students."""
    if "student" in roles:
        return [roles["student"]]
    found = [roles[role] for role in headers.ID_ROLES[1:4] if role in roles]
    # A bare "id" may be a row number, unless it is all there is or the sheet is Canvas's.
    canvas = "section" in roles or "sectionids" in map(headers.key, table.header)
    if "lms_id" in roles and (not found or canvas):
        found.append(roles["lms_id"])
    if not found and not fallback:
        advice = options.advice("--student-column", "Or name it with --student-column.")
        message = (
            f'No column holds the students\' ids. Head that column "student".{advice} '
            f"{headers.list_columns(table)}"
        )
        raise refusal("no-student-column", message, table.file, table.header_line)
    return found


def other_ids(
    table: Table, header: list[str], used: list[int], students: list[str]
) -> list[tuple[str, ...]]:
    """For each row, what its identifying cells hold besides its student's id.

    `header` is blank over the columns that are known to hold something else.
    """
    columns = [
        at
        for at, cell in enumerate(header)
        if (role := headers.role_of(cell))
        and role[0] in headers.ID_ROLES
        and (at in used or headers.key(cell) not in ("id", "ids"))
    ]
    if not columns or columns == used[:1]:
        return [()] * len(students)
    cells = zip(*(_ids(table, at) for at in columns), strict=True)
    return [
        tuple(id for id in dict.fromkeys(own) if id not in ("", "-", student))
        for student, own in zip(students, cells, strict=True)
    ]


def _ids(table: Table, column: int) -> list[str]:
    return [
        "" if id.lower() in _ANONYMOUS or id in ("#N/A", NO_VALUE) else id
        for id in headers.read_ids(table, column)
    ]


def read_students(table: Table, columns: list[int], fallback: str | None) -> list[str]:
    """Each row's student, or "" for a row that is not to be graded."""
    students = [""] * len(table.rows)
    for index in columns:
        students = [known or id for known, id in zip(students, _ids(table, index), strict=True)]
    if any(students):
        fallback = None  # In a sheet of several students, a row with no id could be anyone's.
    titles = {table.header[index].lower() for index in columns}
    not_ids = titles | headers.SUMMARY_ROWS
    for at, student in enumerate(students):
        lower = student.lower()
        if lower not in not_ids and _ORDINARY_ID.fullmatch(student):
            continue
        row, line = table.rows[at], table.lines[at]
        if lower in titles and list(map(headers.key, row)) == list(map(headers.key, table.header)):
            students[at] = ""  # the header again, where two files were joined
        elif lower in titles and _is_header(row, table.header):
            message = (
                "A second header begins here with other columns, so the rows from here on are left "
                "out. Put them in a file of their own."
            )
            table.error("second-header", message, line)
            students[at:] = [""] * (len(students) - at)
            break
        elif (lower or row[0].strip().lower()) in headers.SUMMARY_ROWS or _is_note(student, row):
            students[at] = ""
            message = f"The row {quoted(student or row[0])} is not a student's, and is skipped."
            table.warn("skipped-row", message, line)
        elif not student and fallback:
            students[at] = fallback
        elif not student or len(student) > limits.ID_LENGTH:
            students[at] = ""
            fault = f"an id over {limits.ID_LENGTH} characters" if student else "no student id"
            start = quoted(", ".join(cell for cell in row if cell.strip()))
            message = f"The row {start} has {fault}, so it is left out. Fill in the id."
            table.error("no-student", message, line)
        elif "+" in student and _ROUNDED_ID.fullmatch(student):
            message = (
                f"A spreadsheet has rounded the id {quoted(student)}, so the row is left out. "
                "Export the sheet again with that column as text."
            )
            table.error("no-student", message, line)
            students[at] = ""
    return students


def _is_header(row: list[str], header: list[str]) -> bool:
    shared = set(map(headers.key, row)) & set(map(headers.key, header)) - {""}
    return len(shared) > 1 or any(map(headers.LIKE_A_LABEL.fullmatch, row))


def _is_note(student: str, row: list[str]) -> bool:
    """A remark under the table: a sentence alone in its row."""
    text = student or row[0].strip()
    sentence = text.startswith("# ") or text.count(" ") > 2 or ": " in text
    return sentence and len(row) > 1 and not "".join(row[1:]).strip()


def drop_averages(table: Table, roles: dict[str, int]) -> None:
    """Moodle ends a report with a row that holds only "Overall average", or the like, and that."""
    if not {"status", "last_name"} <= roles.keys():
        return
    identity = [roles[role] for role in ("status", *headers.ID_ROLES) if role in roles]
    table.keep(
        [
            any(row[at].strip() for at in identity) or sum(bool(c.strip(" -")) for c in row) > 2
            for row in table.rows
        ]
    )


def drop_unfinished(table: Table, roles: dict[str, int], students: list[str]) -> None:
    """Blank the student of each row that is no attempt, or is unfinished beside a finished one."""
    if "status" not in roles:
        return
    states, times = table.column(roles["status"]), table.column(roles.get("submitted"))
    # Whatever the site's language, Moodle puts a dash for a time or a state that there is not.
    absent = [
        at for at, student in enumerate(students) if student and states[at] == times[at] == "-"
    ]
    if absent:
        message = f"{quoted(students[absent[0]])} made no attempt.{others(len(absent))}"
        table.warn("skipped-row", message, table.lines[absent[0]])
    for at in absent:
        students[at] = ""
    unfinished = [
        state.lower() in _UNFINISHED or time == "-"
        for state, time in zip(states, times, strict=True)
    ]
    finished = {student for at, student in enumerate(students) if not unfinished[at]}
    groups: dict[bool, list[int]] = {}
    for at, student in enumerate(students):
        if student and unfinished[at]:
            groups.setdefault(student in finished, []).append(at)
    for dropped, rows in groups.items():
        fate = "left out for the finished one" if dropped else "graded, as there is no finished one"
        message = (
            f"The attempt of {quoted(students[rows[0]])} is not finished: its state is "
            f"{quoted(states[rows[0]])}. It is {fate}."
        )
        table.warn("unfinished-attempt", message + others(len(rows)), table.lines[rows[0]])
    for at in groups.get(True, ()):
        students[at] = ""
