"""An answer sheet of either shape: whose rows it holds, and when they were handed in."""

from __future__ import annotations

import re

from grader.submissions import headers, sheet_rows
from grader.submissions.attempts import Attempt, Batch, ReadOptions, quoted
from grader.submissions.column_map import ColumnMap, Target
from grader.submissions.column_shapes import (
    filled_cells,
    is_date,
    is_moment,
    is_time_of_day,
    mostly,
)
from grader.submissions.export_shapes import english_header, is_moodle_header
from grader.submissions.formats.table import Table, abridged
from grader.submissions.layout import lay_out
from grader.submissions.limits import Workload
from grader.submissions.long import is_long, read_long
from grader.submissions.matching import Matcher
from grader.submissions.wide import read_wide


class SheetReader:
    def __init__(
        self, matcher: Matcher, columns: ColumnMap, options: ReadOptions, workload: Workload
    ) -> None:
        self.matcher, self.columns, self.options = matcher, columns, options
        self.workload = workload

    def header_score(self, cells: list[str]) -> int:
        mapped = [self.columns.targets[name] for name, _ in self.columns.named(cells)]
        parts = len(mapped) + any(map(self.matcher.labels_in, cells))
        score = headers.header_score(cells, self.options.student_column, parts)
        if is_moodle_header(cells):
            score = max(score, headers.ID_SCORE)
        return score + headers.NAMED_SCORE * ("student" in mapped)

    def read(self, table: Table, fallback: str | None = None) -> Batch:
        """The sheet's attempts. `fallback` is the student of a sheet that names none."""
        mapped = self.columns.apply(table.header)
        english = english_header(table, self.matcher)
        unmapped = ["" if at in mapped else cell for at, cell in enumerate(english)]
        roles = self._roles(table, unmapped, mapped)
        if not is_long(roles):
            self.workload.expect(len(table.rows), table.file)
        id_columns = sheet_rows.id_columns(table, roles, fallback, self.options)
        sheet_rows.drop_averages(table, roles)
        students = sheet_rows.read_students(table, id_columns, fallback)
        sheet_rows.drop_unfinished(table, roles, students)
        table.keep([bool(student) for student in students])
        students = [student for student in students if student]
        if not students and not any(finding.level == "error" for finding in table.findings):
            table.warn("no-rows", "The sheet has a header and no students.")

        self.workload.expect(len(set(students)), table.file)
        if "name" in roles:
            unmapped[roles["name"]] = ""  # Canvas heads its names "Student".
        rows = [
            Attempt(student, [], name, file=table.file, line=line, other_ids=ids, record=record)
            for student, name, line, ids, record in zip(
                students,
                headers.read_names(table, roles),
                table.lines,
                sheet_rows.other_ids(table, unmapped, id_columns, students),
                [row[roles["record"]] if "record" in roles else "" for row in table.rows],
                strict=True,
            )
        ]
        times = _times(table, roles)
        if self.options.penalises_late:
            self._report_unused_times(table, unmapped, roles, times)
        if is_long(roles):
            batch = read_long(table, roles, self.matcher, rows, times, self.workload)
        else:
            layout = lay_out(english, roles, mapped, self.matcher)
            grid, missing = read_wide(table, layout, self.matcher, self.options)
            for attempt, answers in zip(rows, grid.answers, strict=True):
                attempt.answers = answers
            for at, variants in grid.variants.items():
                rows[at].variants = {self.matcher.ids(one): variants[one] for one in variants}
            batch = Batch(rows, times, missing=missing)
            _sort_by_number(batch, table.column(roles.get("attempt")))
        batch.findings = abridged(table.findings)
        return batch

    def _roles(self, table: Table, header: list[str], mapped: dict[int, Target]) -> dict[str, int]:
        roles = headers.find_roles(header)
        headers.demote_names(table, roles)
        if {"starttime", "completiontime"} <= set(map(headers.key, header)):
            roles.pop("lms_id", None)  # Microsoft Forms' ID only counts the responses.
        roles.update((role, at) for at, role in mapped.items() if isinstance(role, str))
        if self.options.student_column:
            roles["student"] = headers.named_column(table, self.options.student_column)
        return roles

    def _report_unused_times(
        self, table: Table, header: list[str], roles: dict[str, int], times: list[str]
    ) -> None:
        """An error if no hand-in time was found, or only a day, and another column may hold it."""
        if any(map(is_time_of_day, times)) or {"status", "submitted"} <= roles.keys():
            return
        for at, cell in enumerate(header):
            if not cell or at == roles.get("submitted") or self.matcher.labels_in(cell):
                continue
            gives_the_hour = not headers.role_of(cell) and mostly(table, at, _is_hour_or_moment)
            if gives_the_hour or (not any(times) and mostly(table, at, is_date)):
                message = (
                    f"The set has a late penalty, and the column {quoted(table.header[at])} holds "
                    f"times, such as {quoted(filled_cells(table, at)[0])}, that are not used. If "
                    'they are when the work was handed in, head the column "submitted". If not, '
                    "delete it."
                ) + self.options.advice("--columns", "Or map or ignore it with --columns.")
                table.error("unused-times", message)


def _is_hour_or_moment(cell: str) -> bool:
    return is_moment(cell) or bool(re.fullmatch(r"[0-2]?\d:[0-5]\d(?::\d\d)?(?: ?[AP]M)?", cell))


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
