"""A solution or a picture that fails costs only itself."""

import logging

import pytest
from authoring import ROOT, make

import grader
from grader.problems.key import solve_problems
from grader.problems.load import load
from grader.reports.drawing import figures
from grader.reports.pages import student_pages
from grader.reports.solution import solution_by_part


def fail(*arguments):
    raise RuntimeError("broken")


@pytest.mark.parametrize(
    ("broken", "lost", "kept"),
    [
        ("solution.script.Script.__init__", "Worked solution", "Temperature profile"),
        ("solution.lines.Writer.write", "Worked solution", "Temperature profile"),
        ("drawing.Plotter.figure", "Temperature profile", "Worked solution"),
        ("drawing.Worker", "<figure>", "Worked solution"),
    ],
)
def test_the_page_keeps_its_marks_and_keys(monkeypatch, broken, lost, kept):
    def page():
        problem_set = make({"q": "heat_rate"})
        result = grader.grade_answers(problem_set, "s1", {"p": {"q": "1000 W"}})
        return "".join(*student_pages(problem_set, [result]))

    assert lost in page()
    monkeypatch.setattr(f"grader.reports.{broken}", fail)
    without = page()
    assert lost not in without
    assert kept in without
    assert "1 of 1 point" in without
    assert "<dt>Key</dt><dd>1000 W" in without


@pytest.mark.parametrize("path", sorted(ROOT.glob("problem_sets/*.toml")), ids=lambda p: p.stem)
def test_nothing_is_left_out_of_our_own_sets(caplog, path):
    caplog.set_level(logging.INFO, "grader.reports")
    problem_set = load(path)
    for student in ("s1", "s2", "s3"):
        for key in solve_problems(problem_set, student):
            assert any(line.html for part in solution_by_part(key) for line in part.lines)
            assert len(figures(key, answers=True)) >= len(figures(key, answers=False))
    assert caplog.text == ""
