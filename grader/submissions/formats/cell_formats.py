"""A look through a workbook's XML before calamine reads it.

calamine fills the whole rectangle between a sheet's cells, so one far-off cell can exhaust memory.
It also gives a cell shown as 85% as 0.85, one shown as 007 as 7, and an error as blank.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from xml.parsers import expat

from grader.submissions import limits
from grader.submissions.attempts import refusal
from grader.submissions.formats.archive import Archive

# By row and column: an error's name, "%", the zeros that pad a number, or " unit".
Shown = dict[tuple[int, int], str]
Attributes = dict[str, str]

_NO_VALUE = "#N/A"


def survey(archive: Archive) -> dict[str, Shown]:
    """For each worksheet, the cells that show something other than their value."""
    if "xl/workbook.xml" in archive.names:
        return _survey_xlsx(archive)
    if "content.xml" in archive.names:
        return _OdsSurvey(archive).sheets
    raise refusal("not-text", "This is not an xlsx or ods workbook. Save it as one.", archive.file)


def check_area(cells: int, file: str) -> None:
    if cells > limits.WORKBOOK_CELLS:
        message = (
            f"The workbook spans more than {limits.WORKBOOK_CELLS} cells. Delete any stray cell "
            "far from the table, or save the sheet as CSV."
        )
        raise refusal("too-large", message, file)


def _walk(archive: Archive, path: str, start: Callable[[str, Attributes], None]) -> None:
    """Call `start` with the name, less its prefix, and the attributes of each element."""

    def refuse_doctype(*_: object) -> None:
        raise ValueError("a workbook has no use for entities")

    for member in archive.members:
        if member.filename.replace("\\", "/").lower() == path.lower():
            parser = expat.ParserCreate()
            parser.StartDoctypeDeclHandler = refuse_doctype
            parser.StartElementHandler = lambda tag, given: start(tag.rpartition(":")[2], given)
            parser.Parse(archive.read(member, archive.file, limits.UNPACKED_BYTES), True)


def _elements(archive: Archive, path: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def keep(tag: str, given: Attributes) -> None:
        if tag in ("sheet", "Relationship", "numFmt", "cellXfs", "xf", "dxfs"):
            found.append((tag, given))
            check_area(len(found) * 20, archive.file)

    _walk(archive, path, keep)
    return found


def _survey_xlsx(archive: Archive) -> dict[str, Shown]:
    links = _elements(archive, "xl/_rels/workbook.xml.rels")
    targets = {given["Id"]: given["Target"] for _, given in links}
    patterns = _patterns(archive)
    sheets, area = {}, 0
    for tag, given in _elements(archive, "xl/workbook.xml"):
        if tag == "sheet":
            target = targets[next(value for name, value in given.items() if name.endswith(":id"))]
            sheet = _XlsxSheet(patterns, archive.file, area)
            _walk(archive, "xl/" + target.removeprefix("/").removeprefix("xl/"), sheet.start)
            area += sheet.height * sheet.width
            sheets[given["name"]] = sheet.shown
    return sheets


def _patterns(archive: Archive) -> dict[str, str]:
    """The cell styles whose number format changes what a number means."""
    codes = {"9": "0%", "10": "0.00%"}
    styles: list[str] | None = None
    for tag, given in _elements(archive, "xl/styles.xml"):
        if tag == "numFmt":
            codes[given["numFmtId"]] = given["formatCode"]
        elif tag == "cellXfs":
            styles = []
        elif tag == "xf" and styles is not None:
            styles.append(_pattern(codes.get(given.get("numFmtId", ""), "")))
        elif tag == "dxfs":
            break
    return {str(at): pattern for at, pattern in enumerate(styles or ()) if pattern}


def _pattern(code: str) -> str:
    code = code[:200].partition(";")[0]
    if "%" in re.sub(r'"[^"]*"|\\.', "", code):
        return "%"
    if re.fullmatch(r"00+", code):
        return code
    suffix = re.fullmatch(r'(?:General|[#0,.E+]*[#0])((?:"[^"]*"|\\.| )+)', code)
    unit = re.sub(r'["\\]', "", suffix[1]).strip() if suffix else ""
    return f" {unit}" if unit else ""


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters[:10].upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


class _XlsxSheet:
    def __init__(self, patterns: dict[str, str], file: str, earlier_area: int) -> None:
        self.patterns, self.file, self.earlier_area = patterns, file, earlier_area
        self.shown: Shown = {}
        self.row = self.column = self.height = self.width = 0
        self.pattern: str | None = None

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "c":
            if place := given.get("r"):
                letters = place.rstrip("0123456789")
                self.row, self.column = int(place[len(letters) :]), _column_number(letters)
            else:
                self.column += 1
            self.pattern = (
                _NO_VALUE if given.get("t") == "e" else self.patterns.get(given.get("s", ""))
            )
        # Only a cell with contents counts: whole rows and columns are often merely formatted.
        elif tag in ("v", "is"):
            if self.pattern:
                self.shown[self.row - 1, self.column - 1] = self.pattern
            if self.row > self.height or self.column > self.width:
                self.height, self.width = max(self.height, self.row), max(self.width, self.column)
                check_area(self.earlier_area + self.height * self.width, self.file)
        elif tag == "row":
            self.row, self.column = int(given.get("r", self.row + 1)), 0


class _OdsSurvey:
    def __init__(self, archive: Archive) -> None:
        self.file = archive.file
        self.sheets: dict[str, Shown] = {}
        self.shown: Shown = {}
        self.earlier_area = self.height = self.width = 0
        self.rows = self.columns = range(0)
        _walk(archive, "content.xml", self.start)

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "table":
            self.shown = self.sheets.setdefault(given.get("table:name", ""), {})
            self.earlier_area += self.height * self.width
            self.height, self.width, self.rows = 0, 0, range(0)
        elif tag == "table-row":
            count = max(1, int(given.get("table:number-rows-repeated", 1)))
            self.rows, self.columns = range(self.rows.stop, self.rows.stop + count), range(0)
        elif tag in ("table-cell", "covered-table-cell"):
            count = max(1, int(given.get("table:number-columns-repeated", 1)))
            self.columns = range(self.columns.stop, self.columns.stop + count)
            if any(name.startswith("office:") or name == "table:formula" for name in given):
                self._filled(given)

    def _filled(self, given: Attributes) -> None:
        self.height, self.width = self.rows.stop, max(self.width, self.columns.stop)
        check_area(self.earlier_area + self.height * self.width, self.file)
        kind = given.get("calcext:value-type") or given.get("office:value-type", "")
        if pattern := {"percentage": "%", "error": _NO_VALUE}.get(kind):
            self.shown.update(((row, at), pattern) for row in self.rows for at in self.columns)
