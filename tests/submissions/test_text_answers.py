"""Answers that are not numbers reach the marker as they were given."""

import csv
import io
import json
import subprocess
import sys

import pytest
import xlsxwriter

from grader.submissions import Question

WHY = [Question("wall", "why", "Explain (in W)", numeric=False)]
TEXTS = [
    "Because\nit is thin, and wide",
    'Part 1: k<b and h>2, "so" R&D\\, x=>1; part 2: more.\n\n- it cools\n' + "é" * 4900,
    "k=>2,L\\,r",
    "2",
]


def as_csv(*rows):
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    return stream.getvalue()


def as_xlsx(*rows):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    return stream.getvalue()


FILES = {
    "wide.csv": lambda text: as_csv(["student", "wall.why (kW)"], ["s1", text]),
    "wide.xlsx": lambda text: as_xlsx(["student", "wall.why"], ["s1", text]),
    "long.csv": lambda text: as_csv(
        ["student", "part", "answer", "unit"], ["s1", "wall.why", text, "W"]
    ),
    "canvas.csv": lambda text: as_csv(["sis_id", "501: wall.why", "1.0"], ["s1", text, "0"]),
    "moodle.csv": lambda text: as_csv(
        ["Username", "Question 1", "Response 1"], ["s1", "wall.why", text]
    ),
    "blackboard.csv": lambda text: as_csv(
        ["Username", "Question", "Answer"], ["s1", "wall.why", text]
    ),
    "own.json": lambda text: json.dumps({"student": "s1", "answers": {"wall": {"why": text}}}),
    "own.toml": lambda text: f"student = 's1'\n[answers.wall]\nwhy = '''{text}'''",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_text_passes_whole(read, name, text):
    got = read(FILES[name](text), name, questions=WHY)
    assert (got.rows, got.codes) == ([("s1", text)], [])


@pytest.mark.parametrize("name", ["wide.xlsx", "own.json"])
@pytest.mark.parametrize("value", [True, False])
def test_booleans(read, name, value):
    assert read(FILES[name](value), name, questions=WHY).rows[0][1].lower() == str(value).lower()


def test_html_keeps_its_lines_subscripts_and_equations(read):
    cell = (
        "<p>ln(r<sub>2</sub>) &lt; e<sup>-m x</sup></p><p>so<br>"
        '<img class="equation_image" data-equation-content="\\frac{L}{k}"></p>'
    )
    got = read(FILES["blackboard.csv"](cell), questions=WHY)
    assert got.rows == [("s1", "ln(r_2) < e^(-m x)\nso\n\\frac{L}{k}")]


def test_a_long_cell_is_read_without_touching_the_limit_of_the_csv_module():
    script = (
        "import csv; csv.field_size_limit(10); from grader.submissions import *; "
        "read = read_student_file(b'student,a.b\\ns1,' + b'9' * 200_000, 'a.csv', "
        "[Question('a', 'b', '')]); print(len(read.attempts[0].answers[0]), csv.field_size_limit())"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"200000", b"10"]


def test_a_written_answer_that_looks_like_toml_leaves_a_text_file_a_sheet(read):
    questions = [Question("wall", "why", "Why?", "", numeric=False)]
    sheet = 'student\tname\twall.why\ns1\tA\t"So:\nanswers = few"\n'
    assert read(sheet, "answers.txt", questions).rows == [("s1", "So:\nanswers = few")]
