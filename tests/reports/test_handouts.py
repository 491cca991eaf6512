import errno
import json
import re
from pathlib import Path

import pytest

STUDENTS = ["007", "s2", "s3"]


def thickness(course, student):
    return int(re.search(r"A wall (\d+) cm thick", course.read(f"pages/{student}.html"))[1])


def record(course):
    return json.loads((course.folder / "week.issued.json").read_text())["students"]


def test_answers_worked_from_the_pages_get_full_marks(course):
    course.randomise()
    assert course.handout(STUDENTS).exit_code == 0
    rows = course.rows("answers.csv")
    assert [row["student"] for row in rows] == STUDENTS
    for row in rows:
        resistance = thickness(course, row["student"]) / 100 / 1.6
        row.update({"wall.r": resistance, "wall.q": 77.3 / resistance})
    sheet = course.write("out/answers.csv", [rows[0].keys(), *(row.values() for row in rows)])
    filled = sheet.read_bytes()
    graded = json.loads(course.run("grade", course.set, sheet, "--json").stdout)
    assert [student["score"] for student in graded["students"]] == [3, 3, 3]
    assert graded["findings"] == []
    assert "answers.new.csv" in course.handout(STUDENTS).stderr
    assert sheet.read_bytes() == filled
    assert course.read("all.html").count('<article class="handout">') == 3


def test_the_folder_holds_no_key_and_no_seed(course):
    course.edit('id = "week-1"', 'id = "week-1"\nseed = 918273645')
    course.handout(STUDENTS)
    for name, data in course.files().items():
        assert not re.search(r"918273645|618\.4|0\.125", data.decode()), name


def test_a_fixed_set_needs_no_roster(course):
    assert course.handout([]).exit_code == 0
    assert "A wall 20 cm thick" in course.read("handout.html")
    assert course.read("answers.csv") == "student,name,wall.r,wall.q\n"
    course.edit('"20 cm"', '"30 cm"')
    assert "--reissue" in course.handout([]).stderr
    assert "A wall 20 cm thick" in course.read("handout.html")
    course.out = course.folder / "reports"
    assert "changed since" in course.grade([("s1", "0.125", "618.4")]).stderr
    assert course.rows("gradebook.csv")[0]["score"] == "3"


def test_a_randomised_set_without_a_roster_gives_an_example(course):
    course.randomise()
    course.handout(STUDENTS)
    before, issued = course.files(), record(course)
    assert "--roster" in course.handout([], "--reissue").stdout
    assert "These numbers are an example" in course.read("example.html")
    assert record(course) == issued
    assert all(course.files()[name] == before[name] for name in before if name[0] != ".")


def test_issued_numbers_outlast_an_edit_until_reissued(course):
    course.randomise()
    course.handout(STUDENTS)
    before, issued = course.files(), record(course)
    course.edit('from = "10 cm", to = "90 cm"', 'from = "110 cm", to = "190 cm"')
    result = course.handout(STUDENTS)
    assert (result.exit_code, result.stderr.count("--reissue")) == (0, 1)
    assert (course.files(), record(course)) == (before, issued)
    assert course.handout(STUDENTS, "--reissue").stderr == ""
    assert thickness(course, "s2") >= 110
    assert record(course)["s2"]["wall"]["brick.thickness"] == f"{thickness(course, 's2')}.0 cm"


def test_nothing_issued_is_forgotten(course):
    course.randomise()
    course.handout(STUDENTS)
    issued = record(course)
    course.edit('id = "wall"', 'id = "slab"')
    course.handout(STUDENTS[:1])
    assert {s: numbers["wall"] for s, numbers in record(course).items()} == {
        s: numbers["wall"] for s, numbers in issued.items()
    }


def test_a_late_joiner_leaves_the_class_s_files_alone(course):
    course.randomise()
    course.handout(STUDENTS)
    everyone = course.read("all.html")
    assert course.handout([], "--student", "s4").exit_code == 0
    assert list(record(course)) == [*STUDENTS, "s4"]
    assert len(list((course.out / "pages").iterdir())) == 4
    assert (course.read("all.html"), len(course.rows("answers.csv"))) == (everyone, 3)
    assert course.handout([*STUDENTS, "s4"]).stderr == ""


def test_reissuing_one_student_warns_that_the_print_file_is_old(course):
    course.randomise()
    course.handout(STUDENTS)
    course.edit('from = "10 cm", to = "90 cm"', 'from = "110 cm", to = "190 cm"')
    result = course.handout([], "--student", "s2", "--reissue")
    assert thickness(course, "s2") >= 110 > thickness(course, "s3")
    assert "all.html" in result.stderr


def test_an_impossible_variant_names_the_student_and_writes_nothing(course):
    course.edit('"20 cm"', '{ choices = ["20 cm", "1 cm"] }')
    course.edit('find = "heat_rate"', 'find = "temperature", at = "5 cm"')
    result = course.handout([f"s{n}" for n in range(8)])
    assert result.exit_code == 1
    assert re.search(r"With the numbers of s\d", result.stderr)
    assert sorted(path.name for path in course.folder.iterdir()) == ["roster.csv", "week.toml"]


@pytest.mark.parametrize("issued_before", [False, True])
def test_numbers_are_not_recorded_if_the_pages_fail(course, monkeypatch, issued_before):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    if issued_before:
        course.handout(["s1"])
    monkeypatch.setattr(Path, "rename", refuse)
    assert course.handout(STUDENTS).exit_code == 1
    if issued_before:
        assert list(record(course)) == ["s1"]
    else:
        assert not (course.folder / "week.issued.json").exists()


def test_a_page_shows_the_student_s_own_deadline(course):
    course.edit("[[problems]]", "[grading]\ndue = 2026-02-03T17:00:00\n[[problems]]")
    roster = course.write("class.csv", [("student", "extension"), ("s1", ""), ("s2", "2 days")])
    course.handout([], "--roster", roster)
    assert "Due 3 Feb 2026, 17:00" in course.read("pages/s1.html")
    assert "Due 5 Feb 2026, 17:00" in course.read("pages/s2.html")
