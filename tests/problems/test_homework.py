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
    as_printed = "t_f + ((t₁ − t_f) sinh m(l − x) + (t₂ − t_f) sinh mx) / sinh ml"
    assert {marks(rod, t=text)["t"].status for text in (right, as_printed)} == {"correct"}
    assert marks(rod, t=right.replace("sinh", "cosh"))["t"].status == "incorrect"


def test_a_cylinder_with_annular_fins():
    """Incropera, example 3.10. The 23 mm is the length of the fins when corrected."""
    given = """shape = "annular"
base_diameter = "50 mm"
length = "20 mm"
thickness = "6 mm"
tip = "corrected"
k = "186 W/(m*K)"
h = "50 W/(m^2*K)"
base_temperature = "500 K"
fluid_temperature = "300 K"
count = 5
base_area = { formula = "pi * base_diameter * height" }"""
    parts = {"eta": "efficiency", "finned": "total_heat_rate", "bare": "bare_heat_rate"}
    found = values(parts, given=given, geometry="fin", constants='height = "0.15 m"')
    assert found == approx({"eta": 0.978552, "finned": 704.656, "bare": 235.619}, rel=1e-5)


def test_a_plate_with_pins():
    """Sukhatme, example 2.15."""
    given = """shape = "pin"
diameter = "1 cm"
length = "10 cm"
tip = "insulated"
k = "300 W/(m*K)"
h = "15 W/(m^2*K)"
base_temperature = "200 degC"
fluid_temperature = "30 degC"
count = 100
base_area = "0.25 m^2"
"""
    found = values(
        {"rise": 'formula = "total_heat_rate - bare_heat_rate"'}, given=given, geometry="fin"
    )
    assert found == approx({"rise": 731.624}, rel=1e-5)


def test_a_fin_with_its_tip_held():
    """NTNU TMR4222, exercise 2."""
    given = """shape = "any"
area = "1.2 cm^2"
perimeter = "32 mm"
length = "50 mm"
tip = "held"
tip_temperature = "375 K"
k = "180 W/(m*K)"
h = "100 W/(m^2*K)"
base_temperature = "500 K"
fluid_temperature = "300 K"
"""
    parts = {"q": "heat_rate", "t": 'find = "temperature", at = "20 mm", unit = "K"'}
    found = values(parts, given=given, geometry="fin")
    assert found == approx({"q": 66.3291, "t": 443.931}, rel=1e-5)


def test_a_buried_pipe():
    """Yang and Tao 2-66."""
    given = """case = "buried-cylinder"
diameter = "500 mm"
depth = "3 m"
k = "1 W/(m*K)"
body_temperature = "4 degC"
boundary_temperature = "0 degC"
"""
    found = values({"q": "heat_rate_per_length"}, given=given, geometry="shape-factor")
    assert found == approx({"q": 7.91255}, rel=1e-5)
