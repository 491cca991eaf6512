"""The published worked problems, and the sets and sample class that come with the grader."""

import csv
import runpy
from pathlib import Path

import pytest

import grader

ROOT = Path(__file__).parents[2]
SETS, WORKED = ROOT / "problem_sets", ROOT / "tests" / "data" / "worked"
CLASS = SETS / "sample-class"
TOPICS = ["walls", "composite-walls", "pipes", "spheres", "generation-and-critical-radius"]
EXPECTED = list(csv.DictReader((WORKED / "expected.csv").read_text(encoding="utf-8").splitlines()))

both_copies = pytest.mark.parametrize(
    "files",
    [[WORKED / "worked.toml"], [SETS / f"{topic}.toml" for topic in TOPICS]],
    ids=["data", "problem_sets"],
)


@both_copies
def test_all_81_worked_values_are_reproduced(files):
    keys = {
        (problem.id, part): (key.value, key.unit)
        for file in files
        for problem in grader.solve(grader.load(file)).problems.values()
        for part, key in problem.parts.items()
    }
    assert len(keys) == 81
    assert keys == {
        (row["problem"], row["part"]): (pytest.approx(float(row["value"]), rel=1e-5), row["unit"])
        for row in EXPECTED
    }


@both_copies
def test_check_finds_exactly_the_nine_wrong_published_answers(files):
    findings = [finding for file in files for finding in grader.check(file)]
    found = {(f.problem, f.part) for f in findings if f.code == "published-mismatch"}
    assert len(found) == 9
    assert found == {(r["problem"], r["part"]) for r in EXPECTED if r["published_is"] == "wrong"}
    assert {f.code for f in findings} <= {"published-mismatch", "passable-without-work"}


@pytest.mark.parametrize("name", ["homework", "advanced"])
def test_the_randomised_sets_pass_a_strict_check(name):
    assert grader.check(SETS / f"{name}.toml") == []


def test_the_sample_class_is_current(tmp_path):
    runpy.run_path(str(CLASS / "generate.py"))["main"](tmp_path)
    for name in ("roster.csv", "answers.csv"):
        assert (tmp_path / name).read_text("utf-8") == (CLASS / name).read_text("utf-8")


def test_the_homework_agrees_with_the_textbook_formulas():
    script, homework = (
        runpy.run_path(str(CLASS / "generate.py")),
        grader.load(SETS / "homework.toml"),
    )
    variants = set()
    for student in script["STUDENTS"]:
        for name, problem in grader.solve(homework, student).problems.items():
            givens = {
                path: v.value * script["TO_SI"].get(v.unit, 1) for path, v in problem.given.items()
            }
            keys = tuple(key.value for key in problem.parts.values())
            assert keys == pytest.approx(script["WORKING"][name][0](givens, None))
            variants.add(keys)
    assert len(homework.parts) == 30
    assert len(variants) > 0.95 * 6 * 30


def test_the_sample_class_shows_every_kind_of_mark():
    homework = grader.load(SETS / "homework.toml")
    results = grader.grade(homework, CLASS / "answers.csv", roster=CLASS / "roster.csv")
    marks = [mark for student in results.students for mark in student.parts]
    assert results.findings == []
    assert {m.status for m in marks} == {
        "correct",
        "carried-forward",
        "incorrect",
        "blank",
        "unreadable",
    }
    assert len({mark.diagnosis for mark in marks}) > 8
    assert any("two readings" in (mark.review or "") for mark in marks)
    late = [s.student for s in results.students if s.score < sum(m.score for m in s.parts) - 1e-9]
    assert late == ["s008", "s023"]
