"""One mistake, carried on as people round, costs one part.

The slab has Bi = 310 × 0.045 / 17 = 0.8206 and Fo = 1.000 after 8 min, so ζ₁ = 0.7988 and
C₁ = 1.104. Each row was worked by hand from the first term of the series.
"""

import pytest
from authoring import load_text

import grader

SLAB = """
format = 2
id = "set"
[[problems]]
id = "p"
geometry = "transient"
parts = [
  { id = "bi", find = "biot" },
  { id = "fo", find = "fourier" },
  { id = "zeta", find = "first_eigenvalue" },
  { id = "c", find = "first_coefficient" },
  { id = "centre", find = "centre_temperature" },
  { id = "surface", find = "surface_temperature" },
  { id = "share", find = "heat_fraction" },
]
[problems.given]
shape = "plane"
half_thickness = "45 mm"
k = "17 W/(m*K)"
density = "7900 kg/m^3"
specific_heat = "510 J/(kg*K)"
h = "310 W/(m^2*K)"
initial_temperature = "540 degC"
fluid_temperature = "35 degC"
time = "8 min"
"""
PIPE = """
format = 2
id = "set"
[[problems]]
id = "p"
geometry = "cylinder"
such_that = { "outside.surface_temperature" = "45 degC" }
constants = { hours = "7500 h", price = "0.06 $/kWh" }
parts = [
  { id = "t", find = "lagging.thickness", unit = "mm" },
  { id = "r", find = "lagging.resistance" },
  { id = "q", find = "heat_rate" },
  { id = "cost", prompt = "What does a year cost?", formula = "parts.q*hours*price", unit = "$" },
]
[problems.given]
inner_diameter = "8 cm"
length = "15 m"
inside = { fluid_temperature = "260 degC", h = "550 W/(m^2*K)" }
outside = { fluid_temperature = "22 degC", h = "11 W/(m^2*K)" }
layers = [
  { name = "steel", thickness = "5 mm", k = "43 W/(m*K)" },
  { name = "lagging", thickness = "?", k = "0.062 W/(m*K)" },
]
"""
FURNACE = """
format = 2
id = "set"
[[problems]]
id = "p"
geometry = "plane"
constants = { limit = "60 degC" }
parts = [
  { id = "r", find = "total_resistance" },
  { id = "q", find = "heat_rate" },
  { id = "t", find = "outside.surface_temperature" },
  { id = "safe", prompt = "Is it below {{ limit }}?", yes_if = "parts.t < limit" },
]
[problems.given]
area = "6 m^2"
inside = { fluid_temperature = "870 degC", h = "45 W/(m^2*K)" }
outside = { fluid_temperature = "27 degC", h = "12 W/(m^2*K)" }
layers = [{ name = "brick", thickness = "22 cm", k = "0.2 W/(m*K)" }]
"""


def lost(text, row):
    """The parts that lose marks, each with its diagnosis."""
    problem_set = load_text(text)
    parts = [part.id for part in problem_set.problems[0].parts]
    answers = dict(zip(parts, row.split(","), strict=True))
    result = grader.grade_answers(problem_set, "s", {"p": answers})
    return {mark.part: mark.diagnosis for mark in result.parts if mark.score < mark.max_score}


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("0.8206,1.000,0.7988,1.104,329.5,329.5,0.9898", {"surface": "degrees-for-radians"}),
        ("0.8206,0.01667,0.7988,1.104,586.6,419.8,0.02023", {"fo": "unit-not-converted"}),
        ("0.8206,0.04501,0.7988,1.104,576.7,412.9,0.03782", {"fo": "square-left-out"}),
        ("0.821,0.0167,0.799,1.10,585,419,0.0231", {"fo": "unit-not-converted"}),
        ("0.410,4.00,0.600,1.06,162,140,0.763", {"bi": "factor-of-two"}),
        ("0.821,10.0,0.799,1.10,35.9,35.6,0.998", {"fo": "power-of-ten"}),
    ],
)
def test_one_slip_in_a_transient_costs_one_part(row, expected):
    assert lost(SLAB, row) == expected


def test_a_slip_that_gives_two_answers_is_preferred_to_two_slips():
    # The steel is taken to be 2.5 mm thick.
    assert lost(PIPE, "38.6,0.111,1930,868") == {"t": "factor-of-two"}


def test_a_worked_temperature_near_a_given_one_is_no_copy():
    # 843 / 0.407 = 2070 W, and 27 + 2070 / 72 = 55.75 °C.
    assert list(lost(FURNACE, "0.407,2070,55.8,yes")) == ["r"]


def test_a_root_may_be_typed_in_degrees():
    assert lost(SLAB, "0.821,1.00,45.8°,1.10,329,240,0.477") == {}


@pytest.mark.parametrize("cost", ["$901 per year", "901 $/yr", "$901 a year"])
def test_a_total_may_say_what_period_it_covers(cost):
    assert lost(PIPE, f"39.0,0.107,2003,{cost}") == {}


def test_a_heat_rate_is_not_per_day():
    assert list(lost(PIPE, "39.0,0.107,2003 W per day,901")) == ["q"]
