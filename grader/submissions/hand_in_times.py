"""Which cells of an answer sheet say when each row was handed in, and which times go unused."""

from __future__ import annotations

import re
from collections.abc import Callable

from grader.submissions import headers
from grader.submissions.attempts import ReadOptions, quoted
from grader.submissions.column_shapes import (
    filled_cells,
    is_clock,
    is_date,
    is_moment,
    is_time_of_day,
    is_yearless_date,
    mostly,
)
from grader.submissions.formats.table import Table
from grader.submissions.matching import Matcher
from grader.submissions.times import column_with_zones

_DATE_HEADERS = ("date", "submissiondate", "datesubmitted")
_CLOCK_HEADERS = ("time", "submissiontime", "timesubmitted")
# These do not say of what they are the time.
_VAGUE_HEADERS = ("date", "time", "datetime")
_DEADLINE_HEADERS = ("extension", "extensions", "extensiondays", "due", "duedate", "deadline")
_LATENESS = re.compile(r"(?:is |(?:days|hours) )?late(?:ness| days| hours| by)?(?: \w{1,5})*")
_NOT_LATE = re.compile(r"[0:.,]+|no?|false", re.IGNORECASE)
# Years 2020 to 2039 as a spreadsheet's count of days, or as Unix time.
_COUNTED_TIME = re.compile(r"(?:4[4-9]|50)\d{3}[.,]\d+|(?:1[6-9]|2[01])\d{8}(?:\d{3})?")


def read_times(table: Table, roles: dict[str, int]) -> list[str]:
    """Each row's time as text, joined to a time of day or a zone that is given apart from it."""
    if "submitted" not in roles:
        return [""] * len(table.rows)
    at = roles["submitted"]
    times = table.column(at)
    keys = [headers.key(re.sub(r"[(\[].*", "", cell)) for cell in table.header]
    if mostly(table, at, is_clock):
        if days := [keys.index(name) for name in _DATE_HEADERS if name in keys]:
            times = _joined(table.column(days[0]), times)
    elif not any(":" in time for time in times):
        clocks = [keys.index(name) for name in _CLOCK_HEADERS if name in keys]
        if clocks and clocks[0] != at:
            times, at = _joined(times, table.column(clocks[0])), clocks[0]
    return column_with_zones(table, at, times)


def _joined(days: list[str], clocks: list[str]) -> list[str]:
    return [f"{day} {clock}".strip() for day, clock in zip(days, clocks, strict=True)]


def report_unused_times(
    table: Table,
    header: list[str],
    roles: dict[str, int],
    times: list[str],
    matcher: Matcher,
    options: ReadOptions,
) -> None:
    """Name each column that may bear on the late penalty, and is not read.

    `header` is blank over the columns that the instructor has mapped.
    """
    chosen = roles.get("submitted")
    has_hours = any(map(is_time_of_day, times))
    is_vague = chosen is not None and headers.key(header[chosen]) in _VAGUE_HEADERS
    # Moodle puts a dash for the time of an attempt that is not finished.
    is_settled = (has_hours or set(times) == {"-"}) and not is_vague
    for at, cell in enumerate(header):
        if not cell or at == chosen or matcher.labels_in(cell) or not filled_cells(table, at):
            continue
        if headers.key(cell) in _DEADLINE_HEADERS and "record" not in roles:
            message = (
                f"The column {quoted(cell)} is not read from an answer sheet. Students' own "
                "deadlines come from the roster."
            )
            table.warn("unused-column", message)
        elif is_settled or matcher.match(cell).questions:
            continue
        elif example := _unused_time(table, at, cell, has_days=any(times), has_hours=has_hours):
            message = (
                f"The set has a late penalty, and the column {quoted(table.header[at])} holds "
                f"times, such as {quoted(example)}, that are not used. Put when the work was "
                'handed in under the header "submitted". If this column is not that, delete it.'
            ) + options.advice("--columns", "Or map or ignore it with --columns.")
            table.error("unused-times", message)


def _unused_time(table: Table, at: int, header: str, *, has_days: bool, has_hours: bool) -> str:
    """A cell of the column, if it may tell more of the hand-in than is known; or else ""."""
    cells = filled_cells(table, at)
    if headers.role_of(header):
        # "Started" and the like matter only when nothing better is there.
        return cells[0] if not has_days and mostly(table, at, is_date) else ""
    if _LATENESS.fullmatch(headers.words(header)) and not has_hours:
        return next((cell for cell in cells if not _NOT_LATE.fullmatch(cell)), "")
    tests: list[Callable[[str], object]] = [is_moment, _COUNTED_TIME.fullmatch]
    tests += [] if has_hours else [is_clock]
    tests += [] if has_days else [is_date, is_yearless_date]
    return cells[0] if mostly(table, at, lambda cell: any(test(cell) for test in tests)) else ""
