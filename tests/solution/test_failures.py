"""A solution or a picture that fails costs only itself."""

import pytest
from authoring import make

import grader
from grader.reports.pages import student_page


def fail(*arguments):
    raise RuntimeError("broken")


@pytest.mark.parametrize(
    ("broken", "lost", "kept"),
    [
        ("solution.script.Script.__init__", "Worked solution", "Temperature profile"),
        ("solution.lines.Writer.write", "Worked solution", "Temperature profile"),
        ("drawing.draw_curve", "Temperature profile", "Worked solution"),
        ("drawing.Worker", "<figure>", "Worked solution"),
    ],
)
def test_the_page_keeps_its_marks_and_keys(monkeypatch, broken, lost, kept):
    def page():
        problem_set = make({"q": "heat_rate"})
        result = grader.grade_answers(problem_set, "s1", {"p": {"q": "1000 W"}})
        return student_page(problem_set, result)

    assert lost in page()
    monkeypatch.setattr(f"grader.reports.{broken}", fail)
    without = page()
    assert lost not in without
    assert kept in without
    assert "1 of 1 point" in without
    assert "<dt>Key</dt><dd>1000 W" in without
