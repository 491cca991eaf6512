"""xlsx, xls and ods workbooks, with each cell as the text that its author saw."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from grader.findings import InputError
from grader.submissions import limits
from grader.submissions.attempts import others, refusal
from grader.submissions.formats.archive import Archive
from grader.submissions.formats.cell_formats import SheetFormats, check_area, read_formats
from grader.submissions.formats.number_formats import as_shown, changes_meaning, text_as_shown
from grader.submissions.formats.table import NO_VALUE, HeaderScore, Table, check_size

# A FORMAT record of an xls file: its length, number and count of letters, then its encoding.
_XLS_FORMAT = re.compile(rb"\x1e\x04.\x00..(.)\x00([\x00\x01])", re.DOTALL)
# An XF record, of a cell and not of a style, whose number format is the built-in 0% or 0.00%.
_XLS_PERCENT = re.compile(rb"\xe0\x00\x14\x00..[\x09\x0a]\x00[\x00-\x03\x08-\x0b]", re.DOTALL)


def read_workbook(
    data: bytes, archive: Archive | None, file: str, score: HeaderScore
) -> list[Table]:
    """A table for each worksheet that is not empty. `archive` is None for the old xls format."""
    try:
        tables = list(_tables(data, read_formats(archive) if archive else {}, file, score))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # calamine reports some damage as a panic, which is no Exception
        message = (
            "The workbook cannot be opened: it is damaged, has a password or is not a spreadsheet. "
            "Save it again as xlsx or CSV."
        )
        raise refusal("damaged-file", message, file) from None
    if not tables:
        raise refusal("empty-file", "The workbook is empty.", file)
    if len(tables) == 1:
        tables[0].rename(file)
    if archive is None and _has_unit_formats(data):
        message = (
            "This xls file has number formats that show a unit or a percentage, and those are not "
            "read. Save it as xlsx."
        )
        next((table for table in tables if not table.hidden), tables[0]).warn("lost-units", message)
    return tables


def _tables(
    data: bytes, formats: dict[str, SheetFormats], file: str, score: HeaderScore
) -> Iterator[Table]:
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
        cells, uncalculated = _cells(values, formats.get(about.name, SheetFormats()))
        rows = [(line, row) for line, row in enumerate(cells, 1) if "".join(row).strip()]
        if not rows:
            continue
        top, header = max(rows[: limits.TITLE_ROWS], key=lambda row: score(row[1]))
        table = Table(
            f"{file} [{about.name}]",
            [cell.strip() for cell in header],
            top,
            [row for line, row in rows if line > top],
            [line for line, _ in rows if line > top],
            hidden=about.visible != SheetVisibleEnum.Visible,
        )
        if uncalculated:
            row, column = uncalculated[0]
            message = (
                f"Column {column + 1} holds a formula whose value was never saved, so it cannot be "
                f"read.{others(len(uncalculated), 'cell')} Open the file in a spreadsheet program, "
                "recalculate it and save it."
            )
            table.warn("formula-without-value", message, row + 1)
        yield table


def _cells(
    values: list[list[Any]], formats: SheetFormats
) -> tuple[list[list[str]], list[tuple[int, int]]]:
    """The text of each cell, and the row and column of each formula that has no value."""
    cells = [[cell if type(cell) is str else _text(cell) for cell in row] for row in values]

    def within(place: tuple[int, int]) -> bool:
        return place[0] < len(cells) and place[1] < len(cells[0])

    for row, column in filter(within, formats.codes):
        if type(value := values[row][column]) in (int, float):
            cells[row][column] = as_shown(value, cells[row][column], formats.codes[row, column])
        elif type(value) is str:
            cells[row][column] = text_as_shown(value, formats.codes[row, column])
    for row, column in filter(within, formats.texts):
        cells[row][column] = formats.texts[row, column]
    uncalculated = [
        (row, column)
        for row, column in filter(within, formats.formulas)
        if cells[row][column] == ""
        or (formats.zero_is_no_value and _text(values[row][column]) == "0")
    ]
    for row, column in uncalculated:
        cells[row][column] = NO_VALUE
    return cells, uncalculated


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


def _has_unit_formats(data: bytes) -> bool:
    for found in _XLS_FORMAT.finditer(data):
        encoding, size = ("utf-16-le", 2) if found[2] == b"\x01" else ("latin-1", 1)
        code = data[found.end() : found.end() + size * ord(found[1])].decode(encoding, "replace")
        if re.search(r'[0#l]\\? ?(?:" ?|\\)[A-Za-z°]', code) and changes_meaning(code):
            return True
        if "0%" in code:
            return True
    return bool(_XLS_PERCENT.search(data))
