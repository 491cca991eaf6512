import io
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

DATA = Path(__file__).parent / "data"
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


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        ('0.0 "kW"_)', 0.869, "0.869 kW"),
        ("[Blue]0.0\\ \\k\\W* ", 0.869, "0.869 kW"),
        ("#,##0.0\\ [$kW-409]", 0.869, "0.869 kW"),
        ('0.0?" W/(m·K)"', 0.869, "0.869 W/(m·K)"),
        ('0.0" a;b"', 2, "2 a;b"),
        ('0.0" kW";[Red](0.0" kW")', -2, "-2 kW"),
        ("0.0°\\F", 68, "68 °F"),
        ('# ?/8" in"', 1.5, "1.5 in"),
        ('0.0," kW"', 869, "0.869 kW"),
        ('[>=1000]0.0," kW";0" W"', 869, "869 W"),
        ('[>=1000]0.0," kW";0" W"', 1869, "1.869 kW"),
        ('0"%"', 85, "85%"),
        ('"s"000', 7, "s007"),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', -2.5, "-2.5"),
        ("#,##0.00", 1234.5, "1234.5"),
    ],
)
def test_a_unit_in_a_number_format(read, code, value, shown):
    def fill(book):
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADER)
        sheet.write_row("A2", ["s1", value], book.add_format({"num_format": code}))

    assert read(xlsx(fill), "a.xlsx").rows[0][1] == shown


@pytest.mark.parametrize("stored", [0, ""])
def test_a_formula_that_was_never_worked_out_is_neither_blank_nor_zero(read, stored):
    def fill(book):
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADER)
        sheet.write_row("A2", ["s1", 0])
        sheet.write_formula("C2", "=B2+1", None, stored)
        sheet.write_formula("D2", "=B2+2", None, 2)

    got = read(xlsx(fill), "a.xlsx")
    assert got.rows == [("s1", "0", "[formula with no value]", "2")]
    assert got.codes == ["formula-without-value"]


def test_an_ods_formula_with_no_value(read, ods):
    got = read(ods(row(number(7) + '<table:table-cell table:formula="of:=1+1"/>' + number(1))))
    assert got.codes == ["formula-without-value"]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_workbook_saved_by_libreoffice(read, suffix):
    got = read([DATA / f"libreoffice.{suffix}"])
    assert got.rows == [
        ("007", "0.869 kW", "-20.5 °F", "1.869 kW/m"),
        ("s2", "869", "", "#N/A"),
        ("s3", "12345.678", "TRUE", "85.7%"),
    ]
    assert (got.times[0], got.codes) == ("2026-02-03T17:00:00", [])


def test_units_that_an_xls_file_cannot_give_are_named(read):
    assert read([DATA / "libreoffice.xls"]).codes == ["lost-units"]


def test_a_number_stored_as_text_takes_the_unit_that_its_format_shows(read):
    def fill(book):
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADER)
        sheet.write("A2", "s1")
        for column, code in enumerate(['@" kW"', '0;-0;0;@" K"', '0.0" kW"'], 1):
            sheet.write_string(1, column, "2.4", book.add_format({"num_format": code}))

    assert read(xlsx(fill), "a.xlsx").rows == [("s1", "2.4 kW", "2.4 K", "2.4")]
