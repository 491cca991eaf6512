"""A look through a workbook's XML before calamine reads it.

calamine fills the whole rectangle between a sheet's cells, so one far-off cell can exhaust memory.
It also gives a cell shown as 85% as 0.85, one shown as 007 as 7, and an error as blank.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat

from grader.submissions import limits
from grader.submissions.attempts import refusal
from grader.submissions.formats.archive import Archive
from grader.submissions.formats.number_formats import changes_meaning, code_showing

Attributes = dict[str, str]
Place = tuple[int, int]
"""A row and a column, counted from 0."""

_ERROR = "#N/A"
_TRUTH_FORMULAS = {"of:=TRUE()": "TRUE", "of:=FALSE()": "FALSE"}
_MOST_STYLES = 200_000


@dataclass(slots=True)
class SheetFormats:
    """The cells of one worksheet that show something other than their stored value."""

    codes: dict[Place, str] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)
    """Errors, and truth values that are stored as numbers."""
    formulas: list[Place] = field(default_factory=list)
    """Those for which an empty value means that none was saved."""
    zero_is_no_value: bool = False
    """A program that cannot calculate stores 0, and asks for them to be worked on opening."""


def read_formats(archive: Archive) -> dict[str, SheetFormats]:
    """By the name of each worksheet. Raises an InputError for a workbook that is too large."""
    if "xl/workbook.xml" in archive.names:
        return _xlsx_formats(archive)
    if "content.xml" in archive.names:
        return _OdsSheets(archive).sheets
    raise refusal("not-text", "This is not an xlsx or ods workbook. Save it as one.", archive.file)


def check_area(cells: int, file: str) -> None:
    if cells > limits.WORKBOOK_CELLS:
        message = (
            f"The workbook spans more than {limits.WORKBOOK_CELLS:,} cells. Delete any stray cell "
            "far from the table, or save the sheet as CSV."
        )
        raise refusal("too-large", message, file)


def _walk(
    archive: Archive,
    path: str,
    start: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
) -> None:
    """Call `start` with each element's name, less its prefix, and attributes; `text` with text."""

    def refuse_doctype(*_: object) -> None:
        raise ValueError("a workbook has no use for entities")

    for member in archive.members:
        if member.filename.replace("\\", "/").lower() == path.lower():
            parser = expat.ParserCreate()
            parser.StartDoctypeDeclHandler = refuse_doctype
            parser.StartElementHandler = lambda tag, given: start(tag.rpartition(":")[2], given)
            parser.CharacterDataHandler = text
            parser.buffer_text = True
            data = archive.read(member, archive.file)
            # Counting an xlsx sheet's values refuses a full one far sooner than parsing it would.
            check_area(data.count(b"</v>") + data.count(b"</is>"), archive.file)
            parser.Parse(data, True)


def _elements(archive: Archive, path: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def keep(tag: str, given: Attributes) -> None:
        if tag in ("sheet", "Relationship", "numFmt", "cellXfs", "xf", "dxfs", "calcPr"):
            found.append((tag, given))
            if len(found) > _MOST_STYLES:
                raise ValueError("more styles than a spreadsheet program allows")

    _walk(archive, path, keep)
    return found


def _xlsx_formats(archive: Archive) -> dict[str, SheetFormats]:
    links = _elements(archive, "xl/_rels/workbook.xml.rels")
    targets = {given["Id"]: given["Target"] for _, given in links}
    codes, workbook = _format_codes(archive), _elements(archive, "xl/workbook.xml")
    uncalculated = any(given.get("fullCalcOnLoad") in ("1", "true") for _, given in workbook)
    sheets = {}
    for tag, given in workbook:
        if tag == "sheet":
            target = targets[next(value for name, value in given.items() if name.endswith(":id"))]
            sheet = _XlsxSheet(codes, archive)
            _walk(archive, "xl/" + target.removeprefix("/").removeprefix("xl/"), sheet.start)
            archive.allowance.cells += sheet.height * sheet.width
            sheet.formats.zero_is_no_value = uncalculated
            sheets[given["name"]] = sheet.formats
    return sheets


def _format_codes(archive: Archive) -> dict[str, str]:
    """By cell style, the number formats that change what a number means."""
    codes = {"9": "0%", "10": "0.00%"}
    styles: list[str] | None = None
    for tag, given in _elements(archive, "xl/styles.xml"):
        if tag == "numFmt":
            codes[given["numFmtId"]] = given["formatCode"]
        elif tag == "cellXfs":
            styles = []
        elif tag == "xf" and styles is not None:
            styles.append(codes.get(given.get("numFmtId", ""), ""))
        elif tag == "dxfs":
            break
    return {str(at): code for at, code in enumerate(styles or ()) if changes_meaning(code)}


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters[:10].upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


class _XlsxSheet:
    def __init__(self, codes: dict[str, str], archive: Archive) -> None:
        self.codes, self.archive = codes, archive
        self.formats = SheetFormats()
        self.row = self.column = self.height = self.width = 0
        self.cell: Attributes = {}

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "c":
            if place := given.get("r"):
                letters = place.rstrip("0123456789")
                self.row, self.column = int(place[len(letters) :]), _column_number(letters)
            else:
                self.column += 1
            self.cell = given
        # Only a cell with contents counts: whole rows and columns are often merely formatted.
        elif tag in ("v", "is", "f"):
            self._filled(tag, (self.row - 1, self.column - 1))
        elif tag == "row":
            self.row, self.column = int(given.get("r", self.row + 1)), 0
        elif tag == "extLst":
            self.cell = {"t": "none"}  # The formulas here are rules of formatting, not cells'.

    def _filled(self, tag: str, place: Place) -> None:
        formats, kind = self.formats, self.cell.get("t")
        if kind == "e":
            formats.texts[place] = _ERROR
        elif tag == "f" and kind != "none":
            formats.formulas.append(place)
        elif kind == "str" and formats.formulas[-1:] == [place]:
            formats.formulas.pop()  # Its value is text, which may well be empty.
        elif code := self.codes.get(self.cell.get("s", "")):
            formats.codes[place] = code
        if self.row > self.height or self.column > self.width:
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            check_area(self.archive.allowance.cells + self.height * self.width, self.archive.file)


class _OdsSheets:
    """An ods file keeps the text that each cell displays, so its formats are read from that."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.sheets: dict[str, SheetFormats] = {}
        self.formats = SheetFormats()
        self.height = self.width = 0
        self.rows = self.columns = range(0)
        self.number: float | None = None
        self.displayed = ""
        self.uncalculated = False
        _walk(archive, "content.xml", self.start, self.text)
        self.start("table", {})

    def start(self, tag: str, given: Attributes) -> None:
        if tag in ("table", "table-row", "table-cell", "covered-table-cell"):
            self._end_cell()
        if tag == "table":
            self.formats = self.sheets.setdefault(given.get("table:name", ""), SheetFormats())
            self.archive.allowance.cells += self.height * self.width
            self.height, self.width, self.rows = 0, 0, range(0)
        elif tag == "table-row":
            count = max(1, int(given.get("table:number-rows-repeated", 1)))
            self.rows, self.columns = range(self.rows.stop, self.rows.stop + count), range(0)
        elif tag in ("table-cell", "covered-table-cell"):
            count = max(1, int(given.get("table:number-columns-repeated", 1)))
            self.columns = range(self.columns.stop, self.columns.stop + count)
            if any(name.startswith("office:") or name == "table:formula" for name in given):
                self._filled(given)
        elif tag == "p":
            self.displayed = ""  # The last paragraph is the cell's own; any before are a comment's.
            self.uncalculated = False  # A formula that gives "" has an empty paragraph.

    def text(self, text: str) -> None:
        if self.number is not None:
            self.displayed += text

    def _places(self) -> list[Place]:
        return [(row, column) for row in self.rows for column in self.columns]

    def _filled(self, given: Attributes) -> None:
        self.height, self.width = self.rows.stop, max(self.width, self.columns.stop)
        check_area(self.archive.allowance.cells + self.height * self.width, self.archive.file)
        kind = given.get("calcext:value-type") or given.get("office:value-type", "")
        if kind == "percentage":
            self.formats.codes.update(dict.fromkeys(self._places(), "0%"))
        elif kind == "error":
            self.formats.texts.update(dict.fromkeys(self._places(), _ERROR))
        elif truth := _TRUTH_FORMULAS.get(given.get("table:formula", "")):
            self.formats.texts.update(dict.fromkeys(self._places(), truth))
        elif kind in ("float", "currency") and "office:value" in given:
            self.number, self.displayed = float(given["office:value"]), ""
        elif "table:formula" in given and kind != "string" and "office:string-value" not in given:
            self.uncalculated = True

    def _end_cell(self) -> None:
        if self.number is not None:
            code = code_showing(self.number, self.displayed)
            if changes_meaning(code):
                self.formats.codes.update(dict.fromkeys(self._places(), code))
        if self.uncalculated:
            self.formats.formulas += self._places()
        self.number, self.uncalculated = None, False
