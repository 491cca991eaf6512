"""What `grade --out` may and may not do to a folder."""

import errno
import json
import os
import time
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

CLASS = [("007", "0.125", "618.4 W"), ("s2", "0.125", "lots")]
FILES = {"gradebook.csv", "gradebook.xlsx", "results.json", "review.csv", "index.html"}
MANIFEST = ".grader-reports.json"


def test_the_reports_agree_with_each_other(course):
    printed = json.loads(course.grade(CLASS, "--json").stdout)
    assert course.files().keys() == {*FILES, MANIFEST, "students/007.html", "students/s2.html"}
    assert json.loads(course.read("results.json")) == printed
    rows = course.rows("gradebook.csv")
    assert [(r["student"], r["score"], r["percent"], r["wall.q"]) for r in rows] == [
        ("007", "3", "100", "2"),
        ("s2", "1", "33.33", "0"),
    ]
    sheet = CalamineWorkbook.from_path(course.out / "gradebook.xlsx").get_sheet_by_index(0)
    header, first, _ = sheet.to_python()
    assert header == list(rows[0])
    assert first == ["007", "", 3, 3, 100, 0, 0, 1, 1, 2]


def test_the_same_inputs_give_the_same_bytes(course):
    course.grade(CLASS)
    first = course.files()
    time.sleep(2)  # A zip's clock ticks every two seconds.
    course.out = course.folder / "again"
    course.grade(CLASS)
    assert course.files() == first


@pytest.mark.parametrize("text", ["=1+1", "@SUM(A1)", "+a", "-a", "{=A1}", "<r><t>a</t><b></r>"])
def test_text_is_never_a_formula(course, text):
    course.grade(
        [(text, text, "", text + " or not")], header=("student", "name", "wall.r", "wall.q")
    )
    for name in ("gradebook.csv", "review.csv"):
        (row,) = course.rows(name)
        assert not [cell for cell in row.values() if cell.startswith(tuple("=+-@"))]
    sheet = CalamineWorkbook.from_path(course.out / "gradebook.xlsx").get_sheet_by_index(0)
    assert [cell.strip() for cell in sheet.to_python()[1][:2]] == [text, text]


def test_awkward_ids_each_get_a_page_inside_the_folder(course):
    ids = ["../../up", "a/b", "a_b", "Ann", "ann", "con", "名前"]
    course.grade([(student, "1", "1") for student in ids])
    pages = list((course.out / "students").iterdir())
    assert len({page.name.lower() for page in pages}) == len(ids)
    assert len(list(course.folder.rglob("*.html"))) == len(ids) + 1
    assert all(f'href="students/{page.name}"' in course.read("index.html") for page in pages)


def test_the_review_list_serves_as_overrides_on_every_regrade(course):
    rows = [*CLASS, ("=s3", "0.125", "=lots °C")]
    course.grade(rows)
    review = course.rows("review.csv")
    assert (review[0]["student"], review[0]["answer"], review[0]["score"]) == ("s2", "lots", "")
    filled = [{**row, "score": "1.5", "comment": "Seen on paper"}.values() for row in review]
    path = course.write("out/review.csv", [review[0].keys(), *filled])
    mine = path.read_bytes()
    for _ in range(3):
        assert course.grade(rows, "--overrides", path).exit_code == 0
        assert path.read_bytes() == mine
        assert [row["score"] for row in course.rows("gradebook.csv")] == ["3", "2.5", "2.5"]
        assert sorted(p.name for p in course.out.glob("review*")) == [
            "review.csv",
            "review.new.csv",
        ]
        assert course.rows("review.new.csv") == []
    assert "Marked by your instructor.</strong> Seen on paper" in course.read("students/s2.html")
    assert "Seen on paper" in course.read("index.html")
    assert "--overrides" in course.grade(rows).stderr
    assert path.read_bytes() == mine


def test_an_edit_is_kept_and_the_new_file_goes_beside_it(course):
    course.grade(CLASS)
    (course.out / "gradebook.csv").write_text("mine")
    assert "gradebook.new.csv" in course.grade(CLASS).stderr
    assert course.read("gradebook.csv") == "mine"
    (course.out / "gradebook.new.csv").write_text("also mine")
    course.grade(CLASS)
    assert course.read("gradebook.new.csv") == "also mine"
    assert len(course.rows("gradebook.new2.csv")) == 2
    (course.out / "gradebook.csv").unlink()
    course.grade(CLASS)
    assert not (course.out / "gradebook.new2.csv").exists()


def test_an_input_is_never_replaced(course):
    course.out.mkdir()
    sheet = course.write("out/gradebook.csv", [("student", "wall.r", "wall.q"), *CLASS])
    before = sheet.read_bytes()
    result = course.run("grade", course.set, sheet, "--out", course.out)
    assert "one of the inputs" in result.stderr
    assert sheet.read_bytes() == before


def test_stale_pages_go_and_foreign_files_stay(course):
    course.grade([*CLASS, ("s3", "1", "1")])
    (course.out / "students/notes.html").write_text("mine")
    (course.out / "students/s3.html").write_text("annotated")
    assert "out of date" in course.grade(CLASS[:1]).stderr
    assert {p.stem for p in (course.out / "students").iterdir()} == {"007", "notes", "s3"}
    course.grade(CLASS, "--no-pages")
    assert {p.stem for p in (course.out / "students").iterdir()} == {"notes", "s3"}
    assert "students/" not in course.read("index.html")


def test_links_are_not_followed(course):
    elsewhere = course.folder / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "thesis").write_text("years of work")
    course.out.mkdir()
    (course.out / "index.html").symlink_to(elsewhere / "thesis")
    (course.out / "review.csv").symlink_to(elsewhere / "absent")
    (course.out / MANIFEST).symlink_to(elsewhere / "thesis")
    (course.out / "students").symlink_to(elsewhere)
    assert course.grade(CLASS).exit_code == 1
    (course.out / "students").unlink()
    assert course.grade(CLASS).exit_code == 0
    assert {p.name: p.read_text() for p in elsewhere.iterdir()} == {"thesis": "years of work"}


@pytest.mark.parametrize("name", ["../twin.csv", "students/../../twin.csv", "{folder}/twin.csv"])
def test_a_manifest_cannot_name_a_file_outside(course, name):
    course.grade(CLASS)
    twin = course.folder / "twin.csv"
    twin.write_bytes((course.out / "gradebook.csv").read_bytes())
    manifest = json.loads(course.read(MANIFEST))
    manifest["files"][name.format(folder=course.folder)] = manifest["files"]["gradebook.csv"]
    (course.out / MANIFEST).write_text(json.dumps(manifest))
    course.grade(CLASS)
    assert twin.exists()


@pytest.mark.parametrize("failing", [1, 2, 5, 8, 11])
def test_a_failure_while_moving_in_leaves_the_earlier_reports(course, monkeypatch, failing):
    course.grade(CLASS)
    before, rename, calls = course.files(), Path.rename, []

    def flaky(source, target):
        calls.append(source)
        if len(calls) == failing:
            raise PermissionError(errno.EACCES, "The file is open elsewhere", str(source))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", flaky)
    result = course.grade([("s9", "1", "1")])
    assert result.exit_code == 1
    assert "open elsewhere" in result.stderr
    assert course.files() == before


def test_a_full_disk_leaves_no_folder(course, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert course.grade(CLASS).exit_code == 1
    assert not course.out.exists()


def test_out_must_be_a_folder(course):
    course.out.write_text("mine")
    result = course.grade(CLASS)
    assert (result.exit_code, course.out.read_text()) == (1, "mine")
    assert "not a folder" in result.stderr


def test_reports_are_refreshed_where_every_inode_number_is_zero(course, monkeypatch):
    def stat(path, **options):
        mode, _, *rest = real_stat(path, **options)
        return os.stat_result((mode, 0, *rest))

    real_stat = Path.stat
    monkeypatch.setattr(Path, "stat", stat)
    course.grade(CLASS)
    course.grade([("007", "1", "1")])
    assert course.files().keys() == {*FILES, MANIFEST, "students/007.html"}
    assert [row["score"] for row in course.rows("gradebook.csv")] == ["0"]
    # An input is still known for what it is.
    result = course.grade(CLASS, "--overrides", course.out / "review.csv")
    assert "one of the inputs" in " ".join(result.output.split())


@pytest.mark.parametrize(
    ("version", "message"),
    [(2, "newer release"), ("2", "not a results.json"), (0, "not a results.json")],
)
def test_results_in_another_format_are_not_compared(course, version, message):
    earlier = course.folder / "earlier.json"
    earlier.write_text(json.dumps({"format": version, "students": []}))
    result = course.grade(CLASS, "--compare", earlier)
    assert result.exit_code == 1
    assert message in " ".join(result.output.split())
