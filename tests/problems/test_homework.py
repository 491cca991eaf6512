"""Published problems, set with no physics written as a formula. The answers are independent."""

from authoring import load_text, make, marks, values
from pytest import approx

import grader

TANK = """format = 2
id = "set"
[[problems]]
id = "p"
parts = [{ id = "q", find = "loss" }]
steps = { loss = "side.heat_rate + ends.heat_rate" }
[problems.bodies.side]
geometry = "cylinder"
given.inner_radius = "0.3 m"
given.length = "2 m"
given.inside = { surface_temperature = "400 K" }
given.outside = { fluid_temperature = "25 degC", h = "10 W/(m^2*K)" }
given.layers = [{ name = "wall", thickness = "20 cm", k = "1.5 W/(m*K)" }]
[problems.bodies.ends]
geometry = "sphere"
given.inner_radius = { formula = "side.inner_radius" }
given.inside = { surface_temperature = "400 K" }
given.outside = { fluid_temperature = "25 degC", h = "10 W/(m^2*K)" }
given.layers = [{ name = "wall", thickness = "20 cm", k = "1.5 W/(m*K)" }]
"""


def test_a_tank_with_hemispherical_ends():
    """Yang and Tao 2-26."""
    key = grader.solve(load_text(TANK)).problems["p"].parts["q"]
    assert key.value == approx(3360.76, rel=1e-5)


def test_two_constants_of_a_conductivity():
    """Yang and Tao 2-36."""
    given = """inside = { surface_temperature = "100 degC", heat_flux = "1000 W/m^2" }
[[problems.given.layers]]
name = "plate"
thickness = "20 mm"
k = { value = "?", beta = "?", reference = "0 degC" }"""
    such_that = """such_that = [
      { find = "temperature", at = "10 mm", equals = "60 degC" },
      { find = "temperature", at = "20 mm", equals = "40 degC" },
    ]"""
    found = values({"k": "plate.k.value", "b": "plate.k.beta"}, given=given, problem=such_that)
    assert found == approx({"k": 0.916667, "b": -0.00909091}, rel=1e-5)


def test_where_insulation_is_at_freezing_point():
    """Yang and Tao 2-28."""
    given = """inner_diameter = "1.22 m"
inside = { fluid_temperature = "-62.2 degC", h = "1050 W/(m^2*K)" }
outside = { fluid_temperature = "18 degC", h = "21 W/(m^2*K)" }
layers = [{ name = "cork", outer_radius = "1.06 m", k = "0.043 W/(m*K)" }]"""
    part = 'find = "position", where = { temperature = "0 degC" }'
    assert values({"r": part}, given=given, geometry="sphere")["r"] == approx(0.910576, rel=1e-5)


def test_a_shell_with_no_conductivity():
    given = """inner_radius = "0.4 m"
inside = { surface_temperature = "180 degC" }
outside = { surface_temperature = "60 degC" }
layers = [{ name = "shell", outer_radius = "0.8 m" }]"""
    parts = {
        "t": 'find = "temperature", at = "0.6 m"',
        "r": 'find = "position", where = { temperature = "100 degC" }',
    }
    assert values(parts, given=given, geometry="sphere") == approx({"t": 100, "r": 0.6})


def test_the_profile_in_a_rod_held_at_both_ends():
    """Yang and Tao 2-20."""
    given = """shape = "pin"
diameter = "1 cm"
length = "10 cm"
k = "50 W/(m*K)"
h = "20 W/(m^2*K)"
base_temperature = "150 degC"
fluid_temperature = "20 degC"
tip = "held"
tip_temperature = "90 degC"
"""
    symbols = (
        't1 = "base_temperature", t2 = "tip_temperature", tf = "fluid_temperature", '
        'm = "m", l = "length", x = "at"'
    )
    rod = make(
        {"t": f'find = "temperature", symbols = {{ {symbols} }}'}, given=given, geometry="fin"
    )
    right = "tf + ((t1 - tf) sinh(m(l - x)) + (t2 - tf) sinh(m x)) / sinh(m l)"
    assert marks(rod, t=right)["t"].status == "correct"
    assert marks(rod, t=right.replace("sinh", "cosh"))["t"].status == "incorrect"
