"""The wall has R = 0.01 + 0.02 + 0.06 + 0.01 K/W between 120 and 20 °C, and an area of 10 m²."""

import pytest
from authoring import DATA, WALL, make, marks, statuses

import grader

CARRIED, WRONG, RIGHT = "carried-forward", "incorrect", "correct"
PARTS = {
    "r_in": "inside.resistance",
    "r_foam": "foam.resistance",
    "r_out": "outside.resistance",
    "r": "total_resistance",
    "u": "U",
    "q": "heat_rate",
    "flux": "heat_flux",
    "t1": "inside.surface_temperature",
    "t2": "brick.outer_temperature",
    "t3": "outside.surface_temperature",
    "drop": "foam.temperature_drop",
    "energy": 'formula = "parts.q * time", unit = "kWh"',
}
SET = make(PARTS, constants='time = "2 h"')


def test_the_published_answers_as_one_students():
    worked = grader.load(DATA / "worked" / "worked.toml")
    answers = {}
    for part in worked.parts:
        if part.published:
            answers.setdefault(part.problem, {})[part.id] = part.published
    result = grader.grade_answers(worked, "book", answers)
    others = {
        f"{mark.problem}.{mark.part}": (mark.status, mark.diagnosis)
        for mark in result.parts
        if mark.answer and mark.status != RIGHT
    }
    followed = ("r_total", "q", "t1", "t2", "t3", "t4")
    assert others == {
        "three-layers.r_in": (WRONG, "power-of-ten"),
        **{f"three-layers.{part}": (CARRIED, None) for part in followed},
        "brick-wall.r_course": (WRONG, "reciprocal"),
        "steam-sphere.t3": (WRONG, None),
    }


@pytest.mark.parametrize(
    ("first", "then"),
    [
        ({"r_foam": "0.16"}, {"r": "0.2"}),
        ({"r_foam": "0.16"}, {"q": "500"}),
        ({"r_foam": "0.16"}, {"t3": "25"}),
        ({"r": "0.2"}, {"u": "0.5"}),
        ({"u": "0.5"}, {"q": "500"}),
        ({"u": "0.5"}, {"t1": "115"}),
        ({"q": "500"}, {"flux": "50"}),
        ({"q": "500"}, {"t2": "105"}),
        ({"q": "500"}, {"t2": "55"}),
        ({"q": "500"}, {"drop": "30"}),
        ({"q": "500"}, {"energy": "1"}),
        ({"flux": "50"}, {"t3": "25"}),
        ({"t1": "103"}, {"t2": "83"}),
        ({"t2": "75"}, {"drop": "45"}),
    ],
)
def test_ordinary_routes(first, then):
    if "drop" in then and "t2" in first:
        first = {**first, "t3": "30"}
    marked = marks(SET, **first, **then)
    source, target = next(iter(first)), next(iter(then))
    assert (marked[source].status, marked[target].status) == (WRONG, CARRIED)
    assert marked[target].carried_from == (source,)
    assert source in marked[target].feedback
    assert marked[target].score == 1


def test_the_heat_rate_from_u_when_r_was_right():
    assert statuses(SET, r="0.1", u="0.5", q="500") == [RIGHT, WRONG, CARRIED]


def test_parts_in_another_order():
    problem_set = make(
        {"t": "outside.surface_temperature", "q": "heat_rate", "r": "total_resistance"}
    )
    assert statuses(problem_set, t="25", q="500", r="0.2") == [WRONG, CARRIED, CARRIED]


def test_a_later_answer_never_vouches_for_an_earlier_one():
    assert statuses(SET, r="0.2", q="500") == [WRONG, CARRIED]


def test_one_slip_made_twice_is_wrong_twice():
    assert statuses(SET, r_in="0.1", r_foam="0.6", r_out="0.1") == [WRONG] * 3


def test_a_right_answer_stays_right_and_a_new_slip_is_wrong():
    assert statuses(SET, r="0.2", q="1000", t1="110") == [WRONG, RIGHT, RIGHT]
    assert statuses(SET, r="0.2", q="600", t1="114") == [WRONG, WRONG, CARRIED]


@pytest.mark.parametrize(
    "answers",
    [
        {"q": "0", "t1": "120"},
        {"q": "0", "energy": "0"},
        {"t1": "0", "t2": "-20"},
        {"r_foam": "-0.02", "r": "0.02"},
        {"t1": "-300", "t2": "-320"},
        {"q": "50000", "t1": "-380"},
        {"q": "500 J", "flux": "50"},
    ],
)
def test_nothing_is_carried_from_zero_or_the_impossible(answers):
    assert statuses(SET, **answers) == [WRONG, WRONG]


def test_nothing_is_carried_from_the_unreadable():
    assert statuses(SET, q="500 flurbs", flux="50") == ["unreadable", WRONG]


def test_a_merely_rounded_answer_carries():
    problem_set = make({"t": "inside.surface_temperature", "q": "heat_rate"})
    assert statuses(problem_set, t="110.5", q="950") == [RIGHT, CARRIED]


@pytest.mark.parametrize(("share", "status", "score"), [(0.5, CARRIED, 0.5), (0, WRONG, 0)])
def test_the_share_of_the_points(share, status, score):
    problem_set = make(
        {"r": "total_resistance", "q": "heat_rate"}, problem=f"carry_forward = {share}"
    )
    mark = marks(problem_set, r="0.2", q="500")["q"]
    assert (mark.status, mark.score) == (status, score)


@pytest.mark.parametrize("rate", ["500", "-500"])
def test_an_inward_flow_carries_with_either_sign(rate):
    given = WALL.replace('"120 degC"', '"-80 degC"')
    problem_set = make({key: PARTS[key] for key in ("q", "flux", "t1")}, given=given)
    assert statuses(problem_set, q=rate, flux="-50", t1="-75") == [WRONG, CARRIED, CARRIED]


def test_credit_crosses_to_a_part_with_changed_givens():
    parts = {"r": "foam.resistance", "q": 'find = "heat_rate", with.brick.thickness = "49 cm"'}
    assert statuses(make(parts), r="0.11", q="500") == [WRONG, CARRIED]
    parts["q"] = 'find = "heat_rate", with.foam.thickness = "1 cm"'
    assert statuses(make(parts), r="0.16", q="500") == [WRONG, WRONG]


def test_credit_to_and_from_an_unknown():
    keys = {"given": WALL.replace('"3 cm"', '"?"'), "problem": 'such_that.heat_rate = "1 kW"'}
    parts = {"r_in": "inside.resistance", "r": "total_resistance", "L": "foam.thickness"}
    problem_set = make({**parts, "drop": "foam.temperature_drop"}, **keys)
    assert statuses(problem_set, r="0.2", L="8 cm") == [WRONG, CARRIED]
    assert statuses(problem_set, r_in="0.03", L="2 cm") == [WRONG, CARRIED]
    # With the stated 1 kW, or with the rate that their own wall would pass.
    assert statuses(problem_set, L="8 cm", drop="160") == [WRONG, CARRIED]
    assert statuses(problem_set, L="8 cm", drop="80") == [WRONG, CARRIED]
