"""What an instructor does to the files between handing out and marking. The wall loses 1000 W."""

import shutil
from pathlib import Path

import pytest
from authoring import set_text

import grader

SET = set_text({"q": 'find = "heat_rate", unit = "kW"'})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("set.toml").write_text(SET)
    Path("answers.csv").write_text("student,p.q\n007,1\n")


def codes(name="set.toml", **options):
    results = grader.grade(grader.load(name), "answers.csv", **options)
    return [finding.code for finding in results.findings]


def test_a_set_saved_under_another_name_is_told_of_its_record(run):
    run("handout", "set.toml")
    shutil.copy("set.toml", "fixed.toml")
    assert (codes(), codes("fixed.toml")) == ([], ["not-issued"])


def test_a_unit_changed_after_handing_out_gets_a_warning(run):
    run("handout", "set.toml")
    Path("set.toml").write_text(SET.replace('"kW"', '"kilowatt"'))
    assert codes() == []
    Path("set.toml").write_text(SET.replace('"kW"', '"W"'))
    run("handout", "set.toml")
    assert codes() == ["set-changed"]
    run("handout", "set.toml", "--reissue")
    assert codes() == []


def test_an_override_finds_an_id_whose_zeros_a_spreadsheet_dropped():
    Path("marks.csv").write_text("student,problem,part,score\n7,p,q,0.5\n")
    results = grader.grade(grader.load("set.toml"), "answers.csv", overrides="marks.csv")
    assert (results.findings, results.students[0].score) == ([], 0.5)


def test_a_mistyped_overrides_file_leaves_the_reports_as_they_were(run):
    Path("marks.csv").write_text("student,problem,part,score\n007,p,q,0.5\n")
    grade = ("grade", "set.toml", "answers.csv", "--out", "out", "--overrides")
    run(*grade, "marks.csv")
    before = Path("out/gradebook.csv").read_bytes()
    assert run(*grade, "mark.csv").exit_code == 1
    assert Path("out/gradebook.csv").read_bytes() == before


@pytest.mark.parametrize("lists", [("plain.csv", "canvas.csv"), ("canvas.csv", "plain.csv")])
def test_canvas_gets_its_own_ids_whichever_list_comes_first(run, lists):
    Path("plain.csv").write_text("student,name\n007,Student 7\n")
    Path("canvas.csv").write_text(
        'Student,ID,SIS User ID,SIS Login ID,Section\n"7, Student",5501,007,u7,A\n'
    )
    rosters = [word for name in lists for word in ("--roster", name)]
    run("grade", "set.toml", "answers.csv", *rosters, "--out", "out", "--gradebook", "canvas")
    assert ",5501,007,u7,A,1" in Path("out/gradebook-canvas.csv").read_text()
