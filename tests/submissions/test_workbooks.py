import io
from datetime import datetime

import pytest
import xlsxwriter

HEADER = ["student", "wall.q", "wall.T", "pipe.q"]


def xlsx(fill):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        fill(book)
    return stream.getvalue()


@pytest.fixture
def ods(zipped):
    def ods(*rows):
        head = "".join(
            f'<table:table-cell office:value-type="string"><text:p>{name}</text:p>'
            "</table:table-cell>"
            for name in HEADER
        )
        spaces = " ".join(
            f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
            for name in ("office", "table", "text")
        )
        content = (
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="A"><table:table-row>{head}</table:table-row>{"".join(rows)}'
            "</table:table></office:spreadsheet></office:body></office:document-content>"
        )
        kind = "application/vnd.oasis.opendocument.spreadsheet"
        return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})

    return ods


def number(value, kind="float", repeat=1):
    return (
        f'<table:table-cell office:value-type="{kind}" office:value="{value}" '
        f'table:number-columns-repeated="{repeat}"/>'
    )


def row(cells, repeat=1):
    return f'<table:table-row table:number-rows-repeated="{repeat}">{cells}</table:table-row>'


def test_cells_read_as_they_are_shown(read):
    def fill(book):
        def style(code):
            return book.add_format({"num_format": code})

        sheet = book.add_worksheet()
        sheet.write("B1", "Week 3")
        sheet.write_row("B3", [*HEADER, "submitted"])
        sheet.write_row("B4", [7.0, 1.983, 0.1 + 0.2, 1e-7])
        sheet.write("F4", datetime(2026, 2, 3, 17), style("d/m/yy h:mm"))
        sheet.write("B5", 8, style("000"))
        sheet.write("C5", 1.5, style('0.0 "kW"'))
        sheet.write("D5", 0.857, style("0%"))
        sheet.write_formula("E5", "=1/0", None, "#DIV/0!")
        sheet.write_blank("XFD1048576", None, style("0%"))

    got = read(xlsx(fill), "a.xlsx")
    assert got.rows == [("7", "1.983", "0.3", "1e-07"), ("008", "1.5 kW", "85.7%", "#N/A")]
    assert (got.times[0], got.attempts[0].line, got.codes) == ("2026-02-03T17:00:00", 4, [])


def test_every_visible_worksheet_of_answers_is_read(read):
    def fill(book):
        book.add_worksheet("Notes").write("A1", "Read me")
        for name in ("A", "B", "Old"):
            sheet = book.add_worksheet(name)
            sheet.write_row("A1", HEADER)
            sheet.write_row("A2", [name, 1, 2, 3])
        sheet.hide()
        book.add_worksheet("Empty")

    got = read(xlsx(fill), "misnamed.csv")
    assert [row[0] for row in got.rows] == ["A", "B"]
    assert got.codes == ["skipped-file"] * 2
    assert got.attempts[1].file.endswith("[B]")


def test_a_far_off_cell_is_refused_before_it_fills_memory(read):
    def fill(book):
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADER)
        sheet.write("XFD1048576", 1)

    assert read(xlsx(fill), "a.xlsx").codes == ["too-large"]


def test_ods(read, ods):
    padding = row('<table:table-cell table:number-columns-repeated="1024"/>', 1_000_000)
    got = read(ods(row(number(7) + number(1.983, repeat=2) + number(0.5, "percentage")), padding))
    assert (got.rows, got.codes) == ([("7", "1.983", "1.983", "50%")], [])
    assert read(ods(row(number(1, repeat=1000), 1_000_000))).codes == ["too-large"]


@pytest.mark.parametrize("part", ["xl/workbook.xml", "content.xml"])
def test_a_damaged_workbook_is_named(read, zipped, part):
    assert read(zipped({part: "<a"}), "a.xlsx").codes == ["damaged-file"]
