"""The work on one wrong answer is bounded by a count, so that no answer holds up a class."""

import gc

from authoring import ROOT, WALL, make, statuses

import grader
from grader.course.record import RecordedAttempt, StudentRecord, mark_records
from grader.marking.attempt import Attempt
from grader.units import QuantityError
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


def test_the_same_answers_are_marked_once_for_each_key(monkeypatch):
    drawn = WALL.replace('"10 m^2"', '{ choices = ["10 m^2", "20 m^2"] }')
    problem_set, missed, judged = make({"q": "heat_rate"}, given=drawn), Attempt.missed, []
    monkeypatch.setattr(Attempt, "missed", lambda *own: judged.append(own) or missed(*own))
    records = [StudentRecord(f"s{n}", attempts=[RecordedAttempt(["2000 W"])]) for n in range(40)]
    keys = [grader.solve(problem_set, one.student).problems["p"].parts["q"] for one in records]
    assert {round(key.value) for key in keys} == {1000, 2000}
    scores = [one.result.score for one in mark_records(problem_set, records)]
    assert scores == [key.value > 1500 for key in keys]
    assert len(judged) == 1


def test_an_unreadable_answer_leaves_no_cycle_since_a_large_run_seldom_collects_them():
    def errors_alive():
        return sum(type(one) is QuantityError for one in gc.get_objects())

    problem_set = make({"q": "heat_rate"})
    gc.disable()
    try:
        before = errors_alive()
        assert statuses(problem_set, q="12 blorps") == ["unreadable"]
        assert errors_alive() == before
    finally:
        gc.enable()
