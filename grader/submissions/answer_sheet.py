"""An answer sheet of either shape: whose rows it holds, and when they were handed in."""

from __future__ import annotations

import re

from grader.submissions import headers, limits
from grader.submissions.attempts import Attempt, Batch, ReadOptions, others, quoted, refusal
from grader.submissions.column_map import ColumnMap, Target
from grader.submissions.formats.table import Table, abridged
from grader.submissions.long import is_long, read_long
from grader.submissions.matching import Matcher
from grader.submissions.wide import read_wide

_SUMMARIES = {
    "total",
    "totals",
    "average",
    "mean",
    "overall average",
    "group average",
    "points possible",
}
_UNFINISHED = {"in progress", "never submitted", "overdue", "not yet started", "not started"}
_ORDINARY_ID = re.compile(r"[\w.@-]{1,100}")
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")


class SheetReader:
    def __init__(self, matcher: Matcher, columns: ColumnMap, options: ReadOptions) -> None:
        self.matcher, self.columns, self.options = matcher, columns, options

    def header_score(self, cells: list[str]) -> int:
        mapped = [self.columns.targets[name] for name, _ in self.columns.named(cells)]
        parts = len(mapped) + any(map(self.matcher.labels_in, cells))
        score = headers.header_score(cells, self.options.student_column, parts)
        return score + 20 * ("student" in mapped)

    def read(self, table: Table, fallback: str | None = None) -> Batch:
        """The sheet's attempts. `fallback` is the student of a sheet that names none."""
        mapped = self.columns.apply(table.header)
        roles = self._roles(table, mapped)
        students = _students(table, _id_columns(table, roles, fallback), fallback)
        _drop_unfinished(table, roles, students)
        table.keep([bool(student) for student in students])
        students = [student for student in students if student]
        if not students and not any(finding.level == "error" for finding in table.findings):
            table.warn("no-rows", "The sheet has a header and no students.")

        names, times = headers.read_names(table, roles), _times(table, roles)
        details = _details(table, roles, students)
        if is_long(roles):
            batch = read_long(table, roles, self.matcher, students, names, times)
        else:
            answers, missing = read_wide(table, roles, mapped, self.matcher)
            rows = zip(students, answers, names, table.lines, strict=True)
            attempts = [Attempt(*row[:3], None, table.file, row[3]) for row in rows]
            batch = Batch(attempts, times, missing=missing)
            _sort_by_number(batch, table.column(roles.get("attempt")))
        if details:
            for attempt in batch.attempts:
                attempt.other_ids, attempt.record = details[attempt.line or 0]
        batch.findings = abridged(table.findings)
        return batch

    def _roles(self, table: Table, mapped: dict[int, Target]) -> dict[str, int]:
        roles = headers.find_roles(["" if at in mapped else h for at, h in enumerate(table.header)])
        headers.demote_names(table, roles)
        if {"starttime", "completiontime"} <= set(map(headers.key, table.header)):
            roles.pop("lms_id", None)  # Microsoft Forms' ID only counts the responses.
        roles.update((role, at) for at, role in mapped.items() if isinstance(role, str))
        if self.options.student_column:
            roles["student"] = headers.named_column(table, self.options.student_column)
        return roles


def _details(
    table: Table, roles: dict[str, int], students: list[str]
) -> dict[int, tuple[tuple[str, ...], str]]:
    """By line, each row's other ids and its record; nothing if the sheet has neither."""
    columns = [roles[role] for role in headers.ID_ROLES[:4] if role in roles]
    if len(columns) < 2 and "record" not in roles:
        return {}
    ids = [headers.read_ids(table, index) for index in columns]
    records = table.column(roles.get("record"))
    return {
        line: (tuple(id for id in dict.fromkeys(own) if id not in ("", student)), record)
        for line, student, record, *own in zip(table.lines, students, records, *ids, strict=True)
    }


def _id_columns(table: Table, roles: dict[str, int], fallback: str | None) -> list[int]:
    """Where a row's id is looked for. An LMS leaves its best column blank for some students."""
    if "student" in roles:
        return [roles["student"]]
    found = [roles[role] for role in headers.ID_ROLES[1:4] if role in roles]
    # A bare "id" may be a row number, unless it is all there is or the sheet is Canvas's.
    if "lms_id" in roles and (not found or "section" in roles):
        found.append(roles["lms_id"])
    if not found and not fallback:
        message = (
            'No column holds the students\' ids. Head that column "student", or name it with '
            f"--student-column. {headers.list_columns(table)}"
        )
        raise refusal("no-student-column", message, table.file, table.header_line)
    return found


def _students(table: Table, columns: list[int], fallback: str | None) -> list[str]:
    """Each row's student, or "" for a row that is not to be graded."""
    students = [""] * len(table.rows)
    for index in columns:
        ids = headers.read_ids(table, index)
        students = [
            known or ("" if id == "anonymous" else id)
            for known, id in zip(students, ids, strict=True)
        ]
    if any(students):
        fallback = None  # In a sheet of several students, a row with no id could be anyone's.
    titles = {table.header[index].lower() for index in columns}
    not_ids = titles | _SUMMARIES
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
        elif (lower or row[0].strip().lower()) in _SUMMARIES or _is_note(student, row):
            students[at] = ""
            if lower or row[0] != "Overall average":  # Moodle ends every report so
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


def _drop_unfinished(table: Table, roles: dict[str, int], students: list[str]) -> None:
    """Moodle lists attempts that were never handed in. They count only for want of any other."""
    if "status" not in roles:
        return
    states = [state.lower() for state in table.column(roles["status"])]
    pairs = list(zip(students, states, strict=True))
    finished = {student for student, state in pairs if state not in _UNFINISHED}
    groups: dict[bool, list[int]] = {}
    for at, (student, state) in enumerate(pairs):
        if student and state in _UNFINISHED:
            groups.setdefault(student in finished, []).append(at)
    for dropped, rows in groups.items():
        fate = "left out for the finished one" if dropped else "graded, as there is no finished one"
        message = f"The attempt of {quoted(students[rows[0]])} is {states[rows[0]]}. It is {fate}."
        table.warn("unfinished-attempt", message + others(len(rows)), table.lines[rows[0]])
    for at in groups.get(True, ()):
        students[at] = ""


def _times(table: Table, roles: dict[str, int]) -> list[str]:
    if "submitted" not in roles:
        return [""] * len(table.rows)
    times = table.column(roles["submitted"])
    keys = list(map(headers.key, table.header))
    title = keys[roles["submitted"]]
    if title != "time" and "time" in keys and not any(":" in time for time in times):
        clocks = table.column(keys.index("time"))
        times = [f"{day} {clock}".strip() for day, clock in zip(times, clocks, strict=True)]
    if title.endswith(("utc", "gmt")):
        times = [
            f"{time} UTC" if re.search(r" [\d:.]+$|T[\d:.]+$", time) else time for time in times
        ]
    return times


def _sort_by_number(batch: Batch, numbers: list[str]) -> None:
    """Canvas lists the newest attempt first; its attempt numbers give the true order."""
    if not all(number.isdecimal() and len(number) < 10 for number in numbers):
        return
    first: dict[str, int] = {}
    ranks = [
        (first.setdefault(attempt.student, at), int(numbers[at]))
        for at, attempt in enumerate(batch.attempts)
    ]
    order = sorted(range(len(ranks)), key=ranks.__getitem__)
    batch.attempts = [batch.attempts[at] for at in order]
    batch.times = [batch.times[at] for at in order]
