"""The wall has R = 0.01 + 0.02 + 0.06 + 0.01 K/W between 120 and 20 °C, and an area of 10 m²."""

import math
import random

import pytest
from authoring import DATA, ROOT, WALL, load_text, marks, set_text

import grader
from grader.marking.attempt import Attempt
from grader.marking.marker import Marker, marker_for
from grader.marking.typed import Typed
from grader.problems.key import solve_problems

PARTS = {
    "r_brick": "brick.resistance",
    "r_foam": "foam.resistance",
    "r": "total_resistance",
    "q": "heat_rate",
    "t_in": "inside.surface_temperature",
    "t_out": "outside.surface_temperature",
}


def wall(number=2, given=WALL):
    return load_text(set_text(PARTS, given=given).replace("format = 1", f"format = {number}"))


def scores(marked):
    return [mark.score for mark in marked.values() if mark.answer]


def test_a_slip_is_charged_once_in_format_2_and_twice_in_format_1():
    given = WALL.replace("10 m^2", "7 m^2").replace("14 cm", "15 cm").replace("0.05 W", "0.047 W")
    no_area = {"r_brick": f"{0.15 / 0.7:.3g}", "r_foam": f"{0.03 / 0.047:.3g}"}
    second = marks(wall(2, given), **no_area)["r_foam"]
    assert (second.status, second.score, second.diagnosis) == (
        "carried-forward",
        1,
        "area-left-out",
    )
    assert scores(marks(wall(1, given), **no_area)) == [0, 0]


def test_a_student_who_is_out_by_a_thousand_and_carries_on_is_paid():
    marked = marks(wall(), r_foam="60", r="60.04", q="1.666", t_in="119.98", t_out="20.017")
    assert scores(marked) == [0, 1, 1, 1, 1]


def test_an_absurd_answer_copied_forward_earns_nothing_in_format_2():
    junk = {"r_foam": "1e9", "r": "1e9", "q": "1e-7", "t_in": "120", "t_out": "20"}
    assert scores(marks(wall(), **junk)) == [0] * 5
    kept = marks(wall(1), **junk)
    assert scores(kept) == [0, 1, 1, 1, 1]
    assert all(mark.review for mark in kept.values() if mark.score)


@pytest.mark.parametrize("number", ["1", "1e-6", "50", "62.5"])
@pytest.mark.parametrize("name", ["generation-and-critical-radius", "fins", "transients"])
def test_one_number_in_every_box_is_no_repeated_slip(name, number):
    problem_set = grader.load(ROOT / "problem_sets" / f"{name}.toml")
    answers = {p.id: {part.id: number for part in p.parts} for p in problem_set.problems}
    marked = grader.grade_answers(problem_set, "s1", answers).parts
    assert sum(mark.status == "carried-forward" for mark in marked) <= 1


@pytest.mark.parametrize(
    ("part", "typed", "words"),
    [
        ("t_out", "5", "colder than the coldest"),
        ("t_in", "131", "hotter than the hottest"),
        ("t_in", "-300", "below absolute zero"),
        ("r", "-0.37", "cannot be negative"),
    ],
)
def test_an_impossible_answer_is_called_so(part, typed, words):
    assert words in marks(wall(), **{part: typed})[part].feedback


@pytest.mark.parametrize("typed", ["677 K", "676.5 K", "676.53 K"])
def test_a_slip_is_matched_at_the_precision_typed(typed):
    # Q = 100 / 0.1 is as before, so the inner surface is 10 K below the fluid: 403.38 K.
    given = WALL.replace('"120 degC"', '"140.23 degC"').replace('"20 degC"', '"40.23 degC"')
    assert marks(wall(given=given), t_in=typed)["t_in"].diagnosis == "celsius-for-kelvin"


def test_an_answer_is_not_likened_to_a_part_of_another_kind():
    assert marks(wall(), q="110")["q"].diagnosis != "other-part"
    assert marks(wall(), t_out="110")["t_out"].diagnosis == "other-part"


def test_no_wrong_number_gets_a_bare_verdict():
    dice = random.Random(3)
    for key in solve_problems(grader.load(DATA / "marking" / "other-topics.toml"), "s1"):
        for _ in range(10):
            typed = [f"{part.value * 5 ** dice.uniform(-1, 1):.3g}" for part in key.parts]
            for mark in marker_for(key.plan).mark(key, typed):
                assert mark.status == "correct" or mark.notes.explanation(keys_shown=False)


def test_looking_only_at_nearby_slips_misses_hardly_any():
    problem_set, found = grader.load(ROOT / "problem_sets" / "homework.toml"), []
    for student in ("s1", "s2", "s3"):
        for key in solve_problems(problem_set, student)[:3]:
            diagnoser, part_key = marker_for(key.plan).toolkit.diagnoser(3), key.parts[3]
            for candidate in diagnoser.candidates:
                value = diagnoser._replayed(candidate.program, key.values)
                if math.isfinite(value) and value and abs(value - part_key.si) > part_key.margin:
                    typed = Typed(value, part_key.part.unit, size=1.23456789, rounding=0)
                    found.append(part_key.either_sign or diagnoser.matches(key, part_key, typed))
    assert sum(map(bool, found)) > 0.99 * len(found) > 1000


def test_a_round_number_is_carried_only_if_it_could_be_an_estimate():
    given = WALL.replace("10 m^2", "7 m^2")  # R = 0.1429 K/W
    guessed = marks(wall(given=given), r="3", q="33.33")["q"]
    estimated = marks(wall(given=given), r="0.2", q="500")["q"]
    worked = marks(wall(given=given), r="0.223", q="448.4")["q"]
    assert [(mark.score, bool(mark.review)) for mark in (guessed, estimated, worked)] == [
        (0, True),
        (1, True),
        (1, False),
    ]
    assert marks(wall(1, given), r="3", q="33.33")["q"].score == 1


def test_an_impossible_temperature_that_follows_goes_to_review():
    # 120 - 13700 * 0.01 is colder than either fluid.
    mark = marks(wall(), q="13700", t_in="-17")["t_in"]
    assert mark.score == 1
    assert "impossible" in mark.review


def fail(*_):
    raise RuntimeError


def test_a_failure_in_marking_costs_only_that_answer(monkeypatch):
    monkeypatch.setattr(Attempt, "missed", fail)
    marked = marks(wall(), r="0.125", q="1000")
    assert (marked["r"].status, marked["q"].status) == ("needs-review", "correct")
    assert marked["r"].review


def test_a_failure_in_explaining_leaves_the_marks(monkeypatch):
    monkeypatch.setattr(Marker, "_explained", fail)
    assert scores(marks(wall(), r="0.125", q="800")) == [0, 1]
