"""Parts that are not numbers, pictures and values to look up, in every report."""

import base64
import json

import pytest
from python_calamine import CalamineWorkbook
from reports.every_kind import PICTURE, write_every_kind
from reports.test_student_pages import words

from grader.reports import page_queue, processes

PARTS = ["pipe.q_loss", "pipe.is_safe", "pipe.most", "pipe.r_wool", "pipe.why", "tank.m"]
HEADER = ["student", *PARTS]
ESSAY = "It saves <b>fuel</b>.\n" + "And hands. " * 100 + "The end."
CLASS = [
    ("s1", "760.9", "y", "b", "ln(r₂/r₁)/2πkL", ESSAY, "7.2"),
    ("s2", "760.9", "no", "Neither", "r2/k", "", "7.2"),
]


@pytest.fixture(autouse=True)
def _every_kind(course):
    write_every_kind(course.folder)


def test_a_page_shows_each_kind_with_its_key(course):
    assert course.grade(CLASS, header=HEADER).exit_code == 0
    first, second = (words(course.read(f"students/{one}.html")) for one in ("s1", "s2"))
    assert "(b) Is the surface below 45 °C? ✓ Correct 1 / 1 Your answer Yes Key Yes" in first
    assert "Your answer C. Neither Key B. The wool" in second
    assert "Read as</dt><dd><math" in course.read("students/s1.html")
    assert "(e) Why lag a pipe? … Pending – / 2" in first
    assert "It saves &lt;b&gt;fuel" in first
    assert "The end." in first
    assert "worth 2 points are still to be marked" in first
    assert "4 of 6 points, 2 pending" in first
    assert "still to be marked" not in second
    assert "Key 7.2 kg/h" in first
    assert not [part for part in ("q_loss", "is_safe", "r_wool") if part in first + second]


def test_a_written_answer_is_pending_until_the_review_list_marks_it(course):
    def cells():
        sheet = CalamineWorkbook.from_path(course.out / "gradebook.xlsx").get_sheet_by_index(0)
        header, first, _ = sheet.to_python()
        row, book = course.rows("gradebook.csv")[0], dict(zip(header, first, strict=True))
        return [(row[name], book[name]) for name in ("score", "pending", "pipe.why")]

    course.grade(CLASS, header=HEADER)
    assert cells() == [("5", 5), ("2", 2), ("pending", "pending")]
    assert json.loads(course.read("results.json"))["students"][0]["parts"][4]["pending"]
    assert json.loads(course.read("results.json"))["students"][0]["pending"] == 2
    assert "pipe.why: 1 answer" in words(course.read("index.html"))
    (row,) = [row for row in course.rows("review.csv") if row["part"] == "why"]
    assert row["answer"] == ESSAY
    marked = course.write("marked.csv", [row, (row | {"score": "1.5"}).values()])
    course.grade(CLASS, "--overrides", marked, header=HEADER)
    assert cells() == [("6.5", 6.5), ("0", 0), ("1.5", 1.5)]
    assert "pending" not in words(course.read("students/s1.html") + course.read("index.html"))


def test_a_handout_asks_for_each_kind_and_gives_nothing_away(course):
    assert course.handout(["s1"]).exit_code == 0
    page = course.read("pages/s1.html")
    for expected in ("pipe.is_safe yes or no", "B. The wool C. Neither pipe.most one letter"):
        assert expected in words(page)
    assert "0.05" not in words(page)
    assert "The lagged pipe" in words(page)
    assert "Look up in a table: wool k." in words(page)
    assert list(course.rows("answers.csv")[0]) == ["student", "name", *PARTS]


def test_a_value_to_look_up_waits_for_the_solution(course):
    course.grade(CLASS, "--withhold", header=HEADER)
    page = words(course.read("students/s2.html"))
    assert "0.05" not in page
    assert "Key" not in page.replace("Keys and worked", "")
    course.grade(CLASS, header=HEADER)
    assert "wool k = 0.05 W/(m·K)" in words(course.read("students/s2.html"))


def test_a_picture_is_embedded_by_workers_too(course, monkeypatch):
    monkeypatch.setattr(processes, "usable_cores", lambda: 2)
    monkeypatch.setattr(page_queue, "PAGES_PER_WORKER", 1)
    monkeypatch.setattr(processes, "START_METHOD", "spawn")
    course.grade(CLASS, header=HEADER)
    course.handout(["s1"])
    picture = f'src="data:image/png;base64,{base64.b64encode(PICTURE).decode()}" alt="The lagged'
    assert picture in course.read("students/s2.html")
    assert picture in course.read("pages/s1.html")


def test_the_terminal_gives_the_key_of_each_kind(course):
    table = " ".join(course.run("solve", course.set).output.split())
    for key in ("760.93 W ±7.61", " Yes ", "B. The wool", "ln(r₂/r₁) / (2π k L)", "marked by you"):
        assert key in table
    assert "±0 " not in table
    working = course.run("solve", course.set, "--steps").output
    assert "= 20 °C + 760.9 W × 0.01592 K/W" in working
    assert "Key: B. The wool" in working


def test_a_count_is_shown_as_exact(course):
    course.edit('find = "boil_off", unit = "kg/h"', 'formula = "ceil(loss / heater)"')
    course.edit('{ loss = "396 W",', '{ loss = "396 W", heater = "50 W",')
    assert "8 exact" in " ".join(course.run("solve", course.set).output.split())
    course.grade(CLASS, header=HEADER)
    assert "Key 8 Accepted 8 exactly" in words(course.read("students/s1.html"))
