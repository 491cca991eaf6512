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


def test_line_endings_do_not_make_an_answer_a_different_one():
    parts = {**PARTS, "q": 'prompt = "Why?", written = true, points = 4'}
    mark = first_mark(["It is\r\nthin."], 3, "It is\nthin.", parts=parts)
    assert (mark.score, mark.review) == (3, None)


def test_the_latest_writing_is_marked_though_an_earlier_attempt_counts():
    problem_set = load_text(set_text({"why": 'prompt = "Why?", written = true', "u": "U"}))
    attempts = [RecordedAttempt(["", "1"]), RecordedAttempt(["The area grows.", "7"])]
    why, u = mark_record(problem_set, StudentRecord("s1", attempts=attempts)).result.parts
    assert (why.answer, why.status, u.status) == ("The area grows.", "needs-review", "correct")
