"""What a column holds, told from its cells, whatever language its header is in."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import islice

from grader.submissions.formats.table import Table

_SAMPLE = 200
_EMAIL = re.compile(r"[^@\s]{1,100}@[\w-]{1,100}(?:\.[\w-]{1,100})+")
_DATE = re.compile(
    r"(?<![\d.])\d\d?([-/.]) ?\d\d?\1 ?(?:20)?\d\d(?![\d.])"  # 17/02/26
    r"|(?<![\d.,])20\d\d(?:\D{1,2}\d\d?\D{1,2}\d\d?|\d{4}T\d)"  # 2026-02-17, 2026年2月17日
    r"|(?<![\d.,])\d\d?\W{1,2}[^\W\d]{3}\D{0,16}20\d\d\b"  # 17 de febrero de 2026
    r"|\d\d?-[^\W\d]{3,4}-\d\d\b"  # 17-Feb-26
    r"|[^\W\d]{3}\.? \d\d?(?:[a-z]{2})?,? 20\d\d\b"  # Feb 17, 2026
)
_TIME_OF_DAY = re.compile(
    r"(?<![\d:])[0-2]?\d(?::|h| h )[0-5]\d|\d ?[ap]\.?m\b|\dT\d| [0-2]?\d\.[0-5]\d(?:\.\d\d)?$",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"\d{1,3}:[0-5]\d(?::\d\d)?(?: ?[AP]M)?", re.IGNORECASE)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_YEARLESS = re.compile(
    rf"(?:[a-z]{{3,9}},? )?(?:{_MONTH} \d\d?(?:[a-z]{{2}})?|\d\d?(?:[a-z]{{2}})?[ -]{_MONTH})"
    r"(?:,? (?:at )?\d[\d:]*(?: ?[ap]m)?)?"
    r"|(?:\d\d?/\d\d?|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*),? \d\d?:\d\d.*",
    re.IGNORECASE,
)
_LONGEST_DATE = 80


def filled_cells(table: Table, column: int) -> list[str]:
    """The first cells of a column that hold more than a dash."""
    cells = (row[column].strip() for row in table.rows)
    return list(islice((cell for cell in cells if cell.strip("-–—")), _SAMPLE))


def mostly(table: Table, column: int, test: Callable[[str], object]) -> bool:
    """Whether most of a column's filled cells pass `test`."""
    cells = filled_cells(table, column)
    return sum(bool(test(cell)) for cell in cells) * 2 > len(cells)


def is_date(cell: str) -> bool:
    """Whether a cell looks like a date, with or without a time. It may not be readable."""
    return len(cell) <= _LONGEST_DATE and bool(_DATE.search(cell))


def is_time_of_day(cell: str) -> bool:
    return len(cell) <= _LONGEST_DATE and bool(_TIME_OF_DAY.search(cell))


def is_clock(cell: str) -> bool:
    """Whether a cell is hours and minutes, and nothing else."""
    return bool(_CLOCK.fullmatch(cell))


def is_yearless_date(cell: str) -> bool:
    return bool(_YEARLESS.fullmatch(cell))


def is_moment(cell: str) -> bool:
    """Whether a cell looks like a date with a time of day."""
    return is_date(cell) and is_time_of_day(cell)


def is_email(cell: str) -> bool:
    return "@" in cell and bool(_EMAIL.fullmatch(cell.strip()))


def email_column(table: Table) -> int | None:
    """The one column of email addresses under a header, if there is just one."""
    found = [
        at
        for at, header in enumerate(table.header)
        if not is_email(header) and mostly(table, at, is_email)
    ]
    return found[0] if len(found) == 1 else None
