"""The work on one wrong answer is bounded by a count, so that no answer holds up a class."""

from authoring import ROOT

import grader
from grader.worksheet import systems


def test_slips_in_several_unknowns_are_replayed_with_no_search_from_many_starts(monkeypatch):
    problem_set = grader.load(ROOT / "problem_sets" / "every-kind.toml")
    grader.grade_answers(problem_set, "s1", {"plate": {"k0": "1.008", "beta": "0.00909"}})
    solves, newton = [], systems._newton

    def counted(*arguments):
        solves.append(arguments)
        assert len(solves) < 400
        return newton(*arguments)

    monkeypatch.setattr(systems, "_newton", counted)
    result = grader.grade_answers(problem_set, "s1", {"plate": {"k0": "0.77", "beta": "0.00909"}})
    marks = [mark for mark in result.parts if mark.problem == "plate"]
    assert [mark.status for mark in marks] == ["incorrect", "incorrect"]
    assert marks[1].diagnosis == "sign"
    assert 0 < len(solves) < 400
