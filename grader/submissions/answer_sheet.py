"""An answer sheet of either shape: whose rows it holds, and when they were handed in."""

from __future__ import annotations

from grader.submissions import headers, sheet_rows
from grader.submissions.attempts import Attempt, Batch, ReadOptions
from grader.submissions.column_map import ColumnMap, Target
from grader.submissions.export_shapes import english_header, is_moodle_header
from grader.submissions.formats.table import Table, abridged
from grader.submissions.hand_in_times import read_times, report_unused_times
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
        times = read_times(table, roles)
        if self.options.penalises_late:
            report_unused_times(table, unmapped, roles, times, self.matcher, self.options)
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
