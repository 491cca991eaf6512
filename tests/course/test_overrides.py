"""By hand, the wall loses 1000 W."""

from datetime import datetime

import pytest
from authoring import load_text, set_text

from grader.course.overrides import Override
from grader.course.record import RecordedAttempt, StudentRecord, mark_record

PARTS = {"q": 'find = "heat_rate", points = 4', "u": 'find = "U", carry_forward = 0'}


def first_mark(typed, score, answer, *, rule="best", parts=PARTS, **more):
    problem_set = load_text(set_text(parts, top=f'[grading]\nattempts = "{rule}"'))
    override = Override("s1", "p", "q", score, "See me.", answer, **more)
    attempts = [RecordedAttempt([text, "1"], datetime(2026, 2, 1)) for text in typed]
    record = StudentRecord("s1", attempts=attempts, overrides={("p", "q"): override})
    result, findings = mark_record(problem_set, record)
    assert findings == []
    return result.parts[0]


@pytest.mark.parametrize("rule", ["best", "latest"])
@pytest.mark.parametrize(
    ("typed", "score", "answer", "expected"),
    [
        (["1000", "1000.0"], 0, "1000", 0),  # a zero for copying, and the same numbers again
        (["1000.0", "1000"], 0, "1000", 0),
        (["1000", "7", "1 kW"], 1, "1000", 1),
        (["", "1000"], 0.5, "", 4),  # a little for a blank, and then a right answer
        (["7", "1000"], 2, "7", 4),
        (["7", "8"], 2, "7", 2),
        (["7", "1000"], 0, "7", 4),
        ([], 3, "", 3),
        (["7", "1000"], 2, None, 2),
    ],
)
def test_a_lowering_holds_and_a_raising_yields(typed, score, answer, expected, rule):
    mark = first_mark(typed, score, answer, rule=rule)
    assert (mark.score, mark.review) == (expected, None)
    assert "See me." in mark.feedback


def test_a_kindness_does_not_become_a_penalty_when_the_key_is_corrected():
    assert first_mark(["1000"], 2, "1000", replaced=0).score == 4


def test_marks_from_the_first_database_stay_as_they_were():
    assert first_mark(["1000", "1000.0"], 0, "1000", legacy_attempts=2).score == 4
    assert first_mark(["", "1000"], 0.5, "", legacy_attempts=2).score == 0.5
    assert first_mark(["1000", "1000.0"], 0, "1000", legacy_attempts=1).score == 0


def test_rewritten_work_keeps_its_mark_and_is_looked_at_again():
    parts = {**PARTS, "q": 'prompt = "Why?", written = true, points = 4'}
    mark = first_mark(["Because.", "Because the area grows."], 1, "Because.", parts=parts)
    assert (mark.answer, mark.score) == ("Because the area grows.", 1)
    assert "different answer" in mark.review
    assert "for your earlier answer" in mark.feedback


def test_line_endings_do_not_make_an_answer_a_different_one():
    parts = {**PARTS, "q": 'prompt = "Why?", written = true, points = 4'}
    mark = first_mark(["It is\r\nthin."], 3, "It is\nthin.", parts=parts)
    assert (mark.score, mark.review) == (3, None)


ESSAY = {"why": 'prompt = "Why?", written = true, points = 5', "u": "U"}


@pytest.mark.parametrize("rule", ["best", "latest"])
def test_writing_stands_when_a_resubmission_leaves_its_box_empty(rule):
    problem_set = load_text(set_text(ESSAY, top=f'[grading]\nattempts = "{rule}"'))
    attempts = [RecordedAttempt(["The area grows.", "7"]), RecordedAttempt(["", "1"])]
    why, u = mark_record(problem_set, StudentRecord("s1", attempts=attempts)).result.parts
    assert (why.answer, why.pending, u.status) == ("The area grows.", True, "correct")


@pytest.mark.parametrize("on_time", ["", "todo"])
def test_writing_that_came_late_is_shown_to_its_marker(on_time):
    top = '[grading]\ndue = 2026-02-01T12:00:00\nlate = { per_day = "10%" }'
    attempts = [
        RecordedAttempt([on_time, "1"], datetime(2026, 2, 1)),
        RecordedAttempt(["The area grows.", "1"], datetime(2026, 2, 2)),
    ]
    record = StudentRecord("s1", attempts=attempts, deadline=datetime(2026, 2, 1, 12))
    result = mark_record(load_text(set_text(ESSAY, top=top)), record).result
    assert (result.score, result.parts[0].answer) == (1, on_time)
    assert "The area grows." in result.parts[0].review


def test_a_right_answer_in_an_attempt_that_does_not_count_is_listed():
    attempts = [RecordedAttempt(["1000", ""]), RecordedAttempt(["", "1"])]
    result = mark_record(load_text(set_text(PARTS)), StudentRecord("s1", attempts=attempts)).result
    assert [(mark.score, bool(mark.review)) for mark in result.parts] == [(4, False), (0, True)]


def test_the_latest_writing_is_marked_though_an_earlier_attempt_counts():
    problem_set = load_text(set_text({"why": 'prompt = "Why?", written = true', "u": "U"}))
    attempts = [RecordedAttempt(["", "1"]), RecordedAttempt(["The area grows.", "7"])]
    why, u = mark_record(problem_set, StudentRecord("s1", attempts=attempts)).result.parts
    assert (why.answer, why.status, u.status) == ("The area grows.", "needs-review", "correct")
