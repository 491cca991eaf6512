import hashlib
import math
import re
from collections import Counter

import pytest
from authoring import WALL, make, mistakes, set_text, values
from pytest import approx

import grader
from grader.problems import wording
from grader.problems.key import solve_problems

Q = {"q": "heat_rate"}
DRAWN = WALL.replace('"3 cm"', '{ from = "2 cm", to = "6 cm", step = "5 mm" }')
SOUGHT = WALL.replace('"3 cm"', '"?"')
WIRE = """\
inner_radius = "2 mm"
inside = { surface_temperature = "75 degC" }
outside = { fluid_temperature = "25 degC", h = "10 W/(m^2*K)" }
layers = [{ name = "sleeve", thickness = "?", k = "0.1 W/(m*K)" }]
"""


def thickness(problem_set, student):
    return grader.solve(problem_set, student).problems["p"].given["foam.thickness"]


def test_draws_are_pinned():
    """These are on students' handouts. Worked out with sha256sum; they must never change."""
    problem_set = make(Q, given=DRAWN)
    drawn = [thickness(problem_set, student).value for student in ("s001", "s002", "007", "Zoë")]
    assert drawn == [2.5, 4.5, 2, 2]


def test_draws_follow_the_documented_hash():
    problem_set = make(Q, given=DRAWN, top="seed = -7")
    for student in map(str, range(30)):
        digest = hashlib.sha256(f"-7\nset\np\n{student}\nfoam.thickness".encode()).hexdigest()
        assert thickness(problem_set, student) == grader.Value(2 + int(digest, 16) % 9 / 2, "cm")


def test_editing_anything_else_keeps_a_students_numbers():
    other = DRAWN.replace('"10 m^2"', '{ choices = ["1 m^2", "2 m^2"] }').replace(
        "layers = [", 'layers = [{ r_value = "1 m2K/W" },'
    )
    before, after = make(Q, given=DRAWN), make({"u": "U", **Q}, given=other, top='title = "New"')
    assert all(thickness(before, str(n)) == thickness(after, str(n)) for n in range(30))


def test_drawn_values_are_round_even_and_shown_as_drawn():
    given = WALL.replace('"3 cm"', '{ from = "0.1 in", to = "0.7 in", step = "0.1 in" }')
    problem_set = make(Q, given=given, problem='statement = "Foam of {{ foam.thickness }}."')
    counts = Counter(thickness(problem_set, str(n)).value for n in range(700))
    assert sorted(counts) == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
    assert min(counts.values()) > 70
    (key,) = solve_problems(problem_set, "1")
    inches = thickness(problem_set, "1").value
    assert wording.statement(key) == f"Foam of {inches} in."
    assert key.parts[0].value == approx(100 / (0.04 + inches * 0.0254 / 0.5))


def test_a_temperature_step_is_a_difference():
    given = WALL.replace('"120 degC"', '{ from = "100 degC", to = "120 degC", step = "18 degF" }')
    assert {round(values(Q, str(n), given=given)["q"], 6) for n in range(20)} == {800, 900, 1000}


def test_a_layer_with_a_draw_must_be_named():
    (finding,) = mistakes(set_text(Q, DRAWN.replace('name = "foam", ', "")))
    assert finding.code == "unnamed-draw"


def test_an_unknown_is_solved_and_then_held():
    parts = {
        "L": 'find = "foam.thickness", unit = "cm"',
        "q": 'find = "heat_rate", with = { "inside.fluid_temperature" = "220 degC" }',
    }
    condition = 'such_that = { "outside.surface_temperature" = "30 degC" }'
    assert values(parts, given=SOUGHT, problem=condition) == approx({"L": 3, "q": 2000})


def test_a_condition_may_use_a_part_that_is_free_of_the_unknown():
    parts = {"bare": 'find = "heat_rate", with.foam.thickness = "0 m"', "L": "foam.thickness"}
    condition = 'such_that.heat_rate = { formula = "0.4 * parts.bare" }'
    assert values(parts, given=SOUGHT, problem=condition)["L"] == approx(0.03)
    circular = set_text(
        {**Q, "L": "foam.thickness"}, SOUGHT, problem=condition.replace("bare", "q")
    )
    assert [finding.code for finding in mistakes(circular)] == ["circular-formula"]


def test_the_same_unknown_on_both_faces():
    given = WALL.replace('"10 W/(m^2*K)"', '"?"', 1).replace(
        '"10 W/(m^2*K)"', '{ formula = "inside.h" }'
    )
    found = values({"h": "outside.h"}, given=given, problem='such_that.heat_rate = "1 kW"')
    assert found["h"] == approx(10)


def test_an_unknown_constant_takes_its_dimension_from_its_use():
    given = """shape = "cylinder"
    outside = { surface_temperature = "100 degC" }
    layers = [{ name = "wire", outer_radius = "1 mm", k = "10 W/mK", generation = HEATING }]"""
    given = given.replace(
        "HEATING", '{ formula = "current^2 * rho / (pi * wire.outer_radius^2)^2" }'
    )
    found = values(
        {"i": "current"},
        geometry="generation",
        given=given,
        constants='current = "?"\nrho = "1e-6 ohm*m"',
        problem='such_that.max_temperature = "110 degC"',
    )
    # 10 K = g r² / 4k gives g = 4e8 W/m³, and I = A sqrt(g / rho).
    assert found["i"] == approx(math.pi * 1e-6 * math.sqrt(4e8 / 1e-6))


def wire_rate(thickness):
    r = 0.002 + thickness
    return 50 / (math.log(r / 0.002) / (0.2 * math.pi) + 1 / (20 * math.pi * r))


@pytest.mark.parametrize("rate", [9, 0.9999 * wire_rate(0.008)])
def test_two_solutions_are_an_error_whose_advice_settles_it(rate):
    keys = {"geometry": "cylinder", "problem": f'such_that.heat_rate_per_length = "{rate} W/m"'}
    (finding,) = mistakes(set_text({"t": "sleeve.thickness"}, WIRE, **keys))
    assert "two solutions" in finding.message
    advice = re.search(r"\{ between.*\}", finding.message)[0]
    thick = values({"t": "sleeve.thickness"}, given=WIRE.replace('"?"', advice), **keys)["t"]
    lower = WIRE.replace('"?"', '{ between = ["0 mm", "8 mm"] }')
    thin = values({"t": "sleeve.thickness"}, given=lower, **keys)["t"]
    assert thin < 0.008 < thick
    assert (wire_rate(thin), wire_rate(thick)) == approx((rate, rate))


@pytest.mark.parametrize(
    ("given", "condition", "words"),
    [
        (SOUGHT, 'such_that.heat_rate = "3 kW"', "No solution"),
        (SOUGHT, 'such_that."brick.resistance" = "1 K/W"', "does not depend"),
        (SOUGHT, "", "needs one condition"),
        (WALL, 'such_that.heat_rate = "1 kW"', "needs an unknown"),
        (SOUGHT.replace('"14 cm"', '"?"'), 'such_that.heat_rate = "1 kW"', "Only one"),
    ],
)
def test_unknowns_that_cannot_be_solved(given, condition, words):
    (finding,) = mistakes(set_text(Q, given, problem=condition))
    assert words in finding.message


def test_no_wording_shows_the_unknown():
    given = SOUGHT.replace('"14 cm"', '{ formula = "foam.thickness * 14 / 3" }')
    problem_set = make({"L": "foam.thickness"}, given=given, problem='such_that.heat_rate = "1 kW"')
    listed = dict(wording.listed_givens(solve_problems(problem_set, "s")[0]))
    assert listed["foam thickness"] == "?"
    assert listed["brick thickness"] == "foam thickness × 14 / 3"
    assert listed["heat rate"] == "1 kW"
