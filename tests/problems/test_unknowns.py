"""Several unknowns, unknowns solved again, positions and values to look up."""

import pytest
from authoring import WALL, make, marks, mistakes, set_text, values
from pytest import approx

from grader.api.checking import check_set
from grader.problems import wording
from grader.problems.key import solve_problems

UNKNOWN = WALL.replace('"3 cm"', '"?"')
TWO = UNKNOWN.replace('"0.7 W/(m*K)"', '"?"')
RATE = 'such_that = { heat_rate = "1000 W" }'
BOTH = """such_that = [
  { find = "heat_rate", equals = "1000 W" },
  { find = "temperature", at = "7 cm", equals = "100 degC" },
]"""


def test_an_unknown_asked_for_under_a_change_is_solved_again():
    change = 'with = { "outside.h" = "5 W/(m^2*K)" }'
    parts = {
        "t": "foam.thickness",
        "again": f'find = "foam.thickness", {change}',
        "less": f'formula = "parts.t - foam.thickness", {change}',
        "r": f'find = "foam.resistance", {change}',
        "held": f'find = "heat_rate", {change}',
        "half": 'find = "foam.thickness", with = { "such_that.heat_rate" = "500 W" }',
    }
    assert values(parts, given=UNKNOWN, problem=RATE) == approx(
        {"t": 0.03, "again": 0.025, "less": 0.005, "r": 0.05, "held": 100 / 0.11, "half": 0.08}
    )


def test_a_change_under_which_there_is_no_solution_is_blamed():
    parts = {"again": 'find = "foam.thickness", with = { "outside.h" = "1 W/(m^2*K)" }'}
    (finding,) = mistakes(set_text(parts, UNKNOWN, problem=RATE))
    assert (finding.code, finding.part) == ("unsolved-unknown", "again")


def test_in_a_change_a_given_names_its_old_value():
    part = (
        'find = "foam.resistance", with = { "foam.thickness" = { formula = "2 * foam.thickness" } }'
    )
    assert values({"r": part}) == approx({"r": 0.12})
    assert values({"r": part}, given=UNKNOWN, problem=RATE) == approx({"r": 0.12})


@pytest.mark.parametrize(
    "such_that",
    [BOTH, 'such_that = { heat_rate = "1000 W", "foam.inner_temperature" = "90 degC" }'],
)
def test_two_unknowns(such_that):
    parts = {"k": "brick.k", "t": "foam.thickness"}
    assert values(parts, given=TWO, problem=such_that) == approx({"k": 0.7, "t": 0.03})


def test_the_second_unknown_is_carried_from_the_first():
    problem_set = make({"k": "brick.k", "t": "foam.thickness"}, given=TWO, problem=BOTH)
    assert marks(problem_set, k="0.35", t="0.02")["t"].status == "carried-forward"


def test_conditions_are_listed_and_unknowns_are_not():
    (key,) = solve_problems(make({"k": "brick.k"}, given=TWO, problem=BOTH), "s")
    rows = dict(wording.listed_givens(key))
    assert rows["temperature at 7 cm"] == "100 °C"
    assert rows["brick k"] == rows["foam thickness"] == "?"


def test_a_condition_may_name_a_part():
    parts = {"t": "foam.thickness", "mid": 'find = "temperature", at = "7 cm"'}
    such_that = 'such_that = { "parts.mid" = "100 degC" }'
    assert values(parts, given=UNKNOWN, problem=such_that) == approx({"t": 0.03, "mid": 100})


@pytest.mark.parametrize(
    ("given", "such_that", "code", "words"),
    [
        (TWO, RATE, "bad-unknown", "Add a condition"),
        (UNKNOWN, BOTH, "bad-unknown", "Remove a condition"),
        (TWO, BOTH.replace("100 degC", "130 degC"), "unsolved-unknown", "No solution"),
        (TWO, BOTH.replace("7 cm", "7 s"), "wrong-dimension", "such_that.temperature.at"),
        (TWO, BOTH.replace("equals", "equal", 1), "unknown-key", '"equals"'),
        (TWO, RATE.replace(" }", ', heat_flux = "100 W/m^2" }'), "unsolved-unknown", "not fix"),
        (UNKNOWN, 'such_that = { temperature = "99 degC" }', "undetermined", '[{ find = "temp'),
        (UNKNOWN, 'such_that = { temperature = "9 degC", at = "1 cm" }', "bad-unknown", "[{ find"),
        (UNKNOWN, 'such_that = { surface_temperature = "9 degC" }', "unknown-result", '"outside.s'),
        (
            UNKNOWN,
            'such_that = { "foam.temperature" = "9 degC" }',
            "unknown-result",
            '"foam.inner_t',
        ),
        (UNKNOWN, 'such_that = { heat = "9 W/m^2" }', "unknown-result", "heat_flux"),
        (
            UNKNOWN,
            'such_that = [{ find = "U", at = "1 cm", equals = "1 W/m2K" }]',
            "bad-value",
            "at.",
        ),
    ],
)
def test_mistakes(given, such_that, code, words):
    (finding,) = mistakes(set_text({"t": "foam.thickness"}, given, problem=such_that))
    assert finding.code == code
    assert words in finding.message


def test_a_condition_outside_the_solid():
    such_that = 'such_that = [{ find = "temperature", at = "20 cm", equals = "25 degC" }]'
    given = WALL.replace('"0.7 W/(m*K)"', '"?"')
    findings = mistakes(set_text({"k": "brick.k"}, given, problem=such_that))
    assert "outside the solid" in findings[0].message


@pytest.mark.parametrize(("degrees", "place"), [(110, 0), (100, 0.07), (60, 0.155), (30, 0.17)])
def test_a_position(degrees, place):
    part = f'find = "position", where = {{ temperature = "{degrees} degC" }}'
    assert values({"x": part}) == approx({"x": place}, abs=1e-9)


def test_a_position_is_asked_for_in_words_and_carried():
    part = 'find = "position", where = { temperature = "100 degC" }'
    problem_set = make({"q": "heat_rate", "x": part})
    (key,) = solve_problems(problem_set, "s")
    assert wording.prompt(key, problem_set.parts[1]).endswith("the temperature is 100 °C")
    assert marks(problem_set, q="800", x="0.105")["x"].status == "carried-forward"


def test_bounds_choose_between_two_positions():
    # T = 4 x (1 - x) × 100 °C, which is 75 °C at a quarter and at three quarters.
    given = """inside = { surface_temperature = "0 degC" }
outside = { surface_temperature = "0 degC" }
shape = "plane"
layers = [{ name = "w", thickness = "1 m", k = "1 W/(m*K)", generation = "800 W/m^3" }]"""
    part = 'find = "position", where = { temperature = "75 degC" }'
    (finding,) = mistakes(set_text({"x": part}, given, "generation"))
    assert "two solutions" in finding.message
    assert "at = { between" in finding.message
    part += ', at = { between = ["0.5 m", "1 m"] }'
    assert values({"x": part}, given=given, geometry="generation") == approx({"x": 0.75})


@pytest.mark.parametrize(
    ("part", "words"),
    [
        ('find = "position", where = { temperature = "0 degC" }', "No solution"),
        ('find = "position", where = { U = "1 W/m2K" }', "does not vary"),
        ('find = "position", where = {}', "one result"),
        ('find = "position"', "where = { temperature"),
        ('find = "U", where = { temperature = "0 degC" }', 'find = "position"'),
    ],
)
def test_bad_positions(part, words):
    (finding,) = mistakes(set_text({"x": part}))
    assert finding.part == "x"
    assert words in finding.message


def test_a_value_to_look_up_is_neither_shown_nor_asked_for():
    problem = 'look_up = ["brick.k"]\nstatement = "{{ brick.thickness }}, {{ area }}"'
    problem_set = make({"r": "brick.resistance", "k": "brick.k"}, problem=problem)
    assert not check_set(problem_set)
    (key,) = solve_problems(problem_set, "s")
    assert dict(wording.listed_givens(key))["brick k"] == "look it up"
    assert "0.7" not in wording.fill(key, "{{ brick.k }}", key.problem.case)


def test_a_value_to_look_up_must_be_a_stated_given():
    (finding,) = mistakes(set_text({"q": "U"}, problem='look_up = ["brik.k"]'))
    assert 'mean "brick.k"' in finding.message
    given = WALL.replace('"0.7 W/(m*K)"', '{ choices = ["1 W/mK", "2 W/mK"] }')
    (finding,) = mistakes(set_text({"q": "U"}, given, problem='look_up = ["brick.k"]'))
    assert "drawn" in finding.message
