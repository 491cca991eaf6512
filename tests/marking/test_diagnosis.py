import random

import pytest
from authoring import DATA, WALL, make, marks

import grader
from grader.marking.marker import marker_for
from grader.problems.key import solve_problems

SET = make(
    {
        "r": "total_resistance",
        "r_foam": "foam.resistance",
        "q": "heat_rate",
        "t": "brick.outer_temperature",
        "drop": "foam.temperature_drop",
    },
    given=WALL.replace('"10 m^2"', '"7 m^2"'),
)


@pytest.mark.parametrize(
    ("part", "typed", "slip"),
    [
        ("q", "0.7", "power-of-ten"),
        ("q", "700 kW", "power-of-ten"),
        ("q", "-700", "sign"),
        ("r_foam", "11.67", "reciprocal"),
        ("t", "363.15", "celsius-for-kelvin"),
        ("t", "90 K", "celsius-for-kelvin"),
        ("drop", "333.15 K", "offset-added-to-difference"),
        ("q", f"{373.15 * 7}", "offset-added-to-difference"),
        ("q", f"{700 / (0.4 + 3 / 0.05)}", "length-not-converted"),
        ("q", f"{700 / (0.2 + 14 / 0.7 + 3 / 0.05)}", "length-not-converted"),
        ("q", f"{100 / 0.14}", "early-rounding"),
        ("r", "0.14", "too-few-figures"),
        ("r_foam", "0.14286", "other-part"),
        ("q", "1234", None),
        ("q", "0", None),
    ],
)
def test_general_slips(part, typed, slip):
    mark = marks(SET, **{part: typed})[part]
    assert (mark.status, mark.score, mark.diagnosis) == ("incorrect", 0, slip)


def test_an_offset_is_added_to_the_size_of_a_difference():
    inward = make({"q": "heat_rate"}, given=WALL.replace('"120 degC"', '"-80 degC"'))
    assert marks(inward, q="3731.5")["q"].diagnosis == "offset-added-to-difference"
    assert marks(inward, q="1731.5")["q"].diagnosis is None


def test_a_slip_is_matched_more_tightly_than_a_mark():
    assert marks(SET, q=f"{700 / 0.9:.1f}")["q"].diagnosis == "film-left-out"
    assert marks(SET, q=f"{700 / 0.9 * 1.008:.1f}")["q"].diagnosis is None


def test_a_slip_that_a_right_answer_speaks_against_must_fit_better():
    exact, loose = f"{700 / 0.9:.1f}", f"{700 / 0.9 * 1.002:.1f}"
    assert marks(SET, q=loose)["q"].diagnosis == "film-left-out"
    assert marks(SET, r="0.14286", q=loose)["q"].diagnosis is None
    assert marks(SET, r="0.14286", q=exact)["q"].diagnosis == "film-left-out"


def test_few_three_figure_numbers_get_a_diagnosis_in_a_problem_with_no_geometry():
    problem_set = grader.load(DATA / "marking" / "other-topics.toml")
    (key,) = [key for key in solve_problems(problem_set, "s1") if key.problem.id == "tube"]
    outlets = [f"{69.5 * 3 ** (at / 400):.3g}" for at in range(-400, 400)]
    found = [marker_for(key.plan).mark(key, ["", "", "", typed, ""])[3] for typed in outlets]
    assert 0 < sum(mark.diagnosis is not None for mark in found) < 0.08 * len(found)


@pytest.mark.parametrize("figures", [3, 6])
def test_few_random_wrong_answers_get_a_diagnosis(figures):
    dice = random.Random(5)
    for key in solve_problems(grader.load(DATA / "worked" / "worked.toml"), "s1"):
        for index, part_key in enumerate(key.parts):
            typed, wrong = [""] * len(key.parts), []
            for _ in range(200):
                typed[index] = f"{part_key.value * 3 ** dice.uniform(-1, 1):.{figures}g}"
                mark = marker_for(key.plan).mark(key, typed)[index]
                wrong += [mark] * (mark.status == "incorrect")
            named = sum(mark.diagnosis is not None for mark in wrong)
            assert named <= 0.1 * len(wrong), (key.problem.id, part_key.part.id)
