"""Attempts at the shipped sets, worked by hand for the numbers that student s001 draws."""

import re
from functools import cache

import pytest
from authoring import ROOT

import grader
from grader.marking.marker import marker_for
from grader.marking.wording import step_name
from grader.problems.key import solve_problems


@cache
def shipped(name):
    return grader.load(ROOT / "problem_sets" / f"{name}.toml")


def marked(where, typed):
    """`where` is "set/problem", and `typed` is "part=answer, part=answer"."""
    name, problem = where.split("/")
    answers = dict(pair.split("=") for pair in typed.split(", "))
    marks = grader.grade_answers(shipped(name), "s001", {problem: answers}).parts
    return [mark for mark in marks if mark.problem == problem and mark.part in answers]


@pytest.mark.parametrize(
    ("where", "typed"),
    [
        ("fins/tube", "q_bare=1, eta=1, q=1, gain=1"),
        ("fins/pin", "m=0.5, q=4.2, eta=100, t_tip=130"),
        ("homework/fuel-rod", "t_out=0.3, t_fuel=0.3, t_max=0.3"),
        ("homework/fuel-rod", "t_out=285.1, t_fuel=285.1, t_max=285.1"),
        ("homework/oven", "r_board=1, r_total=2, q=197.5, t_out=36"),
        ("transients/frost", "t_surface=1e-6, t=1e-6"),
        ("transients/frost", "t_surface=-15.9, t=-15.9"),
        ("transients/shaft", "bi=.01, t_centre=475, t_surface=475"),
        ("every-kind/cooler", "a=0.45, n=1"),
        ("every-kind/pipe", "t_out=20, safe=yes"),
        ("every-kind/pipe", "t_out=200, most=b"),
    ],
)
def test_junk_earns_nothing(where, typed):
    assert not any(mark.score for mark in marked(where, typed))


def test_a_choice_is_carried_from_a_worked_answer():
    _, safe = marked("every-kind/pipe", "t_out=41.7, safe=yes")
    assert (safe.status, safe.review) == ("carried-forward", None)


@pytest.mark.parametrize(
    ("where", "typed", "slip"),
    [
        ("transients/frost", "t_surface=-16, flux=89.21, t=-6.364", "film-left-out"),
        ("transients/frost", "t_surface=5.181, flux=296.5, t=14.0", "given-misconverted"),
        # One term is sound for the right Fo of 0.79, though not for this student's.
        ("transients/shaft", "bi=1.983, fo=0.1971, t_centre=399.9", "diameter-for-radius"),
        ("fins/pin", "q=6.614, eta=155", "tan-for-tanh"),
        ("fins/pin", "q=4.285, eta=101.9, t_tip=64.3", "infinite-fin"),
        ("fins/strut", "q_in=14.7, q_out=14.7, t=145.4", "convection-left-out"),
        ("fins/wedge", "length=20.8", "efficiency-left-out"),
        ("shape-factors/main", "s=192.9, q=15.10, q_deep=11.92", "depth-to-bottom"),
    ],
)
def test_one_mistake_is_named_and_costs_one_part(where, typed, slip):
    first, *later = marked(where, typed)
    assert (first.score, first.diagnosis) == (0, slip)
    assert all(mark.score == mark.max_score for mark in later)


@pytest.mark.parametrize(
    ("where", "typed"), [("fins/tube", "eta=0.77"), ("every-kind/slab", "doubled=330")]
)
def test_a_chart_reading_or_a_doubled_temperature_is_given_no_other_name(where, typed):
    assert marked(where, typed)[0].diagnosis is None


@pytest.mark.parametrize(
    ("where", "typed", "words"),
    [
        ("fins/pin", "eta=0.763", "a fraction, where a percentage is asked for"),
        ("fins/tube", "eta=75.2", "a percentage, where a fraction is asked for"),
        ("fins/pin", "eta=131", "cannot be more than 100%"),
        ("transients/press", "time=469", "in s, where min is asked for"),
        ("transients/ball", "tau=4.698", "in min, where s is asked for"),
        ("shape-factors/main", "q=15490", "in W, where kW is asked for"),
        ("shape-factors/cask", "t=31.3", "difference from the boundary temperature"),
        ("every-kind/cooler", "t=7.3", "colder than the coldest"),
        ("fins/pin", "t_tip=93 degres", 'Did you mean "degrees"?'),
    ],
)
def test_what_an_answer_is_told(where, typed, words):
    assert words in marked(where, typed)[0].feedback


def test_an_expression_does_not_confirm_a_value_to_look_up():
    right, wrong = (marked("every-kind/pipe", f"r=ln(r2/r1)/(2 pi {k} L)")[0] for k in (0.04, 0.05))
    assert (right.notes, right.diagnosis) == (wrong.notes, wrong.diagnosis)


@pytest.mark.parametrize("name", ["every-kind", "homework", "advanced"])
def test_no_step_goes_by_an_internal_name(name):
    internal = re.compile(
        r"interface\d|^where|^[mc] |dT lm|\bper length|candidates|up to the point"
    )
    for key in solve_problems(shipped(name), "s001"):
        steps = marker_for(key.plan).toolkit.alterations.working.steps
        assert not [words for words in map(step_name, steps) if internal.search(words)]
