"""xlsx, xls and ods workbooks, with each cell as the text that its author saw."""

from __future__ import annotations

import io
from collections.abc import Iterator
from datetime import datetime, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from grader.findings import InputError
from grader.submissions import limits
from grader.submissions.attempts import refusal
from grader.submissions.formats.archive import Archive
from grader.submissions.formats.cell_formats import Shown, check_area, survey
from grader.submissions.formats.table import HeaderScore, Table, check_size


def read_workbook(
    data: bytes, archive: Archive | None, file: str, score: HeaderScore
) -> list[Table]:
    """A table for each worksheet that is not empty. `archive` is None for the old xls format."""
    try:
        sheets = list(_sheets(data, survey(archive) if archive else {}, file))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # calamine reports some damage as a panic, which is no Exception
        message = (
            "The workbook cannot be opened: it is damaged, has a password or is not a spreadsheet. "
            "Save it again as xlsx or CSV."
        )
        raise refusal("damaged-file", message, file) from None
    if not sheets:
        raise refusal("empty-file", "The workbook is empty.", file)
    tables = []
    for name, hidden, rows in sheets:
        top = max(rows[: limits.TITLE_ROWS], key=lambda row: score(row[1]))
        below = [row for row in rows if row[0] > top[0]]
        tables.append(
            Table(
                f"{file} [{name}]" if len(sheets) > 1 else file,
                [cell.strip() for cell in top[1]],
                top[0],
                [cells for _, cells in below],
                [line for line, _ in below],
                hidden=hidden,
            )
        )
    return tables


def _sheets(
    data: bytes, shown: dict[str, Shown], file: str
) -> Iterator[tuple[str, bool, list[tuple[int, list[str]]]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    area = 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        area += height * width
        check_area(area, file)
        check_size(height, width, file)
        values = sheet.to_python(skip_empty_area=False)
        cells = [[cell if type(cell) is str else _text(cell) for cell in row] for row in values]
        for (row, column), pattern in shown.get(about.name, {}).items():
            if row < height and column < width:
                cells[row][column] = _as_shown(values[row][column], pattern, cells[row][column])
        rows = [(line, row) for line, row in enumerate(cells, 1) if "".join(row).strip()]
        if rows:
            yield about.name, about.visible != SheetVisibleEnum.Visible, rows


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        # Fifteen figures are all a spreadsheet shows; the rest is binary noise.
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else f"{value:.15g}"
    if isinstance(value, datetime):
        # A time is stored as a fraction of a day, and 17:00 can come back as 16:59:59.999.
        moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        # A cell cannot tell 17:00 from 17:00:00, and a deadline of 17:00 covers that minute.
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")
    if isinstance(value, timedelta):
        return f"{value / timedelta(hours=1):.15g} h"
    return str(value)


def _as_shown(value: object, pattern: str, plain: str) -> str:
    """Apply what the survey found: an error's name, "%", a row of zeros, or " unit"."""
    if pattern.startswith("#"):
        return plain or pattern
    if isinstance(value, bool) or not isinstance(value, int | float):
        return plain
    if pattern == "%":
        return f"{value * 100:.15g}%"
    if pattern.startswith("0"):
        return plain.zfill(len(pattern)) if plain.isdecimal() else plain
    return plain + pattern
