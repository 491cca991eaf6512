"""Named steps, further bodies, and problems with no geometry."""

import math

import pytest
from authoring import WALL, load_text, make, marks, mistakes, set_text, values
from pytest import approx

import grader
from grader.api.checking import check_set
from grader.problems import wording
from grader.problems.key import solve_problems

HEAD = 'format = 2\nid = "set"\n[[problems]]\nid = "p"\n'
EXCHANGER = f"""{HEAD}parts = [
  {{ id = "q", find = "duty" }},
  {{ id = "t", find = "cold_out" }},
  {{ id = "a", find = "area" }},
  {{ id = "n", formula = "ceil(area / tube)" }},
]
[problems.constants]
hot_in = "100 degC"
hot_out = "60 degC"
cold_in = "20 degC"
hot_rate = "1 kW/K"
cold_rate = "2 kW/K"
U = "8 W/(m^2*K)"
tube = "0.5 m^2"
[problems.steps]
duty = "hot_rate * (hot_in - hot_out)"
cold_out = "cold_in + duty / cold_rate"
first = "hot_in - cold_out"
second = "hot_out - cold_in"
area = "duty / (U * mean)"
mean = "(first - second) / ln(first / second)"
"""
SLAB = """[problems.bodies.{name}]
geometry = "plane"
[problems.bodies.{name}.given]
area = {area}
inside = {{ surface_temperature = "100 degC" }}
outside = {{ surface_temperature = "0 degC" }}
layers = [{{ name = "foam", thickness = {thickness}, k = "0.1 W/(m*K)" }}]
"""


def bodies(parts, problem="", first='"1 m^2"', second='{ formula = "2 * a.area" }'):
    return (
        f"{HEAD}parts = [{parts}]\n{problem}\n"
        + SLAB.format(name="a", area=first, thickness='"10 cm"')
        + SLAB.format(name="b", area=second, thickness='"2 cm"')
    )


def keys(text):
    solved = grader.solve(load_text(text)).problems["p"]
    return {part: key.value for part, key in solved.parts.items()}


def test_a_heat_exchanger_with_no_geometry():
    area = 40_000 / (8 * 20 / math.log(1.5))
    assert keys(EXCHANGER) == approx({"q": 40_000, "t": 40, "a": area, "n": 203})
    assert not check_set(load_text(EXCHANGER))


def test_its_temperatures_have_a_tolerance_and_its_count_has_none():
    marked = marks(load_text(EXCHANGER), t="40.5", n="202")
    assert (marked["t"].status, marked["n"].status) == ("correct", "incorrect")
    assert marks(load_text(EXCHANGER), n="203")["n"].status == "correct"


def test_credit_is_carried_through_steps():
    assert marks(load_text(EXCHANGER), q="47 kW", t="43.5")["t"].status == "carried-forward"


def test_constants_in_degrees_that_the_statement_shows_are_not_asked_for_again():
    names = ["hot_in", "hot_out", "cold_in", "hot_rate", "cold_rate", "U", "tube"]
    statement = " ".join(f"{{{{ {name} }}}}" for name in names)
    assert not check_set(load_text(EXCHANGER.replace(HEAD, f'{HEAD}statement = "{statement}"\n')))


def test_steps_follow_changes_and_may_use_parts():
    steps = 'steps = { saved = "parts.bare - heat_rate", half = "heat_rate / 2" }'
    parts = {"s": "saved", "bare": 'find = "heat_rate", with = { "foam.thickness" = "0 m" }'}
    parts["h"] = 'find = "half", with = { area = "20 m^2" }'
    assert values(parts, problem=steps) == approx({"s": 1500, "bare": 2500, "h": 1000})


def test_bodies_share_one_worksheet():
    parts = """{ id = "q", formula = "a.heat_rate + b.heat_rate" },
      { id = "more", find = "b.heat_rate", with = { "a.area" = "3 m^2" } },
      { id = "thin", find = "b.foam.resistance", with.b.foam.thickness = "1 cm" },
      { id = "t", find = "a.temperature", at = "7.5 cm" },
      { id = "x", find = "b.position", where = { temperature = "75 degC" } }"""
    assert keys(bodies(parts)) == approx(
        {"q": 1100, "more": 3000, "thin": 0.05, "t": 25, "x": 0.005}
    )


def test_a_body_may_be_a_walls_contact_resistance():
    given = WALL.replace(
        '{ name = "foam"',
        '{ name = "gap", contact_resistance = { formula = "a.total_r_value" } },\n{ name = "foam"',
    )
    text = set_text({"q": "heat_rate"}, given)
    text += SLAB.format(name="a", area='"1 m^2"', thickness='"10 cm"')
    assert keys(text) == approx({"q": 500})
    (key,) = solve_problems(load_text(text), "s")
    assert dict(wording.listed_givens(key))["gap contact resistance"] == "the total R-value (a)"


def test_an_unknown_in_one_body_is_fixed_by_a_step():
    problem = 'steps = { q = "a.heat_rate + b.heat_rate" }\nsuch_that = { q = "3300 W" }'
    assert keys(bodies('{ id = "A", find = "a.area" }', problem, '"?"')) == approx({"A": 3})


def test_a_circle_between_bodies():
    area = '{{ formula = "{}.foam.thickness^2 * {}.U / {}.U" }}'
    text = bodies('{ id = "q", find = "a.U" }', "", area.format(*"abb"), area.format(*"baa"))
    (finding,) = mistakes(text)
    assert finding.code == "circular-formula"
    assert "a.area -> b.U -> b.area -> a.U -> a.area" in finding.message


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ('"a.U"', '"U"', "unknown-result", 'mean "a.U" or "b.U"'),
        ("2 * a.area", "2 * area", "unknown-name", 'mean "a.area" or "b.area"'),
        ('"2 cm"', '"2 s"', "wrong-dimension", "b.foam.thickness"),
        ('thickness = "2 cm"', 'thicknes = "2 cm"', "unknown-key", "b.foam: "),
        ('"plane"', '"plain"', "unknown-geometry", '"plane"'),
        ("#", 'steps = { x = "y", y = "x" }', "circular-formula", "x -> y -> x"),
        ("#", 'steps = { x = "a.U + a.area" }', "bad-formula", "x: "),
        ("#", "steps = { x = 3 }", "bad-value", "steps.x"),
        ("#", 'steps = { a = "1" }', "duplicate-id", "used twice"),
        ('"a.U"', '"a.U", with = { area = "1 m^2" }', "unknown-key", 'mean "a.area"'),
    ],
)
def test_mistakes(old, new, code, words):
    text = bodies('{ id = "q", find = "a.U" }', "#").replace(old, new, 1)
    (finding,) = mistakes(text)
    assert finding.code == code
    assert words in finding.message
    assert new in text.split("\n")[finding.line - 1]


def test_givens_need_a_geometry():
    (finding,) = mistakes(set_text({"q": "heat_rate"}).replace('geometry = "plane"', ""))
    assert finding.code == "missing-key"


def test_a_constant_may_be_called_position():
    assert values({"x": "position"}, constants='position = "2 m"') == {"x": 2}


@pytest.mark.parametrize(
    ("formula", "exact"),
    [("ceil(n)", True), ("2 * floor(n) + 1", True), ("ceil(n) * n", False), ("2 + 300", False)],
)
def test_which_keys_are_matched_exactly(formula, exact):
    problem_set = make({"x": f'formula = "{formula}"'}, constants="n = 250.5")
    key = grader.solve(problem_set).problems["p"].parts["x"].value
    assert (marks(problem_set, x=str(key + 1))["x"].status == "incorrect") == exact


def test_the_soil_round_a_pipe_takes_its_size_from_the_lagging():
    given = """inner_diameter = "0.5 m"
length = "10 m"
inside = { surface_temperature = "120 degC" }
outside = { surface_temperature = "0 degC" }
layers = [
  { name = "wool", thickness = "10 cm", k = "0.069 W/(m*K)" },
  { name = "ground", contact_resistance = { formula = "soil.resistance" } },
]
[problems.bodies.soil]
geometry = "shape-factor"
given.case = "buried-cylinder"
given.k = "0.52 W/(m*K)"
given.diameter = { formula = "2 * wool.outer_radius" }
given.depth = "1.5 m"
given.length = { formula = "length" }"""
    resistance = (math.log(0.7 / 0.5) / 0.069 + math.acosh(3 / 0.7) / 0.52) / (2 * math.pi * 10)
    found = values({"q": "heat_rate", "r": "wool.outer_radius"}, given=given, geometry="cylinder")
    assert found == approx({"q": 120 / resistance, "r": 0.35})
    circle = given.replace('"10 cm"', '{ formula = "soil.diameter / 7" }')
    (finding,) = mistakes(set_text({"q": "heat_rate"}, given=circle, geometry="cylinder"))
    assert finding.code == "circular-formula"
