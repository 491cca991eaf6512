import math

import pytest
from authoring import WALL, mistakes, set_text, values
from pytest import approx


def value(formula, constants="", unit=None):
    keys = f'formula = "{formula}"' + (f', unit = "{unit}"' if unit else "")
    return values({"q": "heat_rate", "x": keys}, constants=constants)["x"]


def refusal(formula, constants=""):
    (finding,) = mistakes(set_text({"x": f'formula = "{formula}"'}, constants=constants))
    return finding.message


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2 + 3 * 4", 14),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("8 / 4 / 2", 1),
        ("sqrt(abs(-9)) * ln(exp(2)) * pi", 6 * math.pi),
        ("parts.q / area", 100),
        ("foam.resistance / total_resistance", 0.6),
        ("inside.surface_temperature - outside.surface_temperature", 80),
        ("outside.fluid_temperature + foam.temperature_drop", 80),
        ("(brick.inner_temperature + brick.outer_temperature) / 2", 100),
        ("heat_rate / outside.fluid_temperature", 1000 / 293.15),
        ("sqrt(area)", math.sqrt(10)),
    ],
)
def test_arithmetic(formula, expected):
    assert value(formula) == approx(expected)


def test_constants_and_units():
    constants = 'time = "1 day"\nprice = "0.2 $/kWh"\nshare = 0.5'
    assert value("heat_rate * time", constants, "kWh") == approx(24)
    assert value("heat_rate * time * price * share", constants, "$") == approx(2.4)
    assert value("share", constants, "%") == approx(50)


@pytest.mark.parametrize(
    ("formula", "constant", "expected"),
    [
        ("inside.surface_temperature + c", '"9 degF"', 115),
        ("c - inside.surface_temperature", '"150 degC"', 40),
        ("heat_rate / (inside.surface_temperature - c)", '"60 degC"', 20),
        ("heat_rate / c", '"20 K"', 50),
        ("inside.surface_temperature - c", '{ value = "30 degC", kind = "temperature" }', 80),
        ("heat_rate / c", '{ value = "20 degC", kind = "difference" }', 50),
        ("heat_rate / c", '"20 delta_degC"', 50),
        (
            "(c / inside.surface_temperature)^4 * 0 + c^4 / inside.fluid_temperature^4",
            '"120 degC"',
            1,
        ),
    ],
)
def test_a_constant_in_degrees_is_settled_by_its_use(formula, constant, expected):
    assert value(formula, f"c = {constant}") == approx(expected)


@pytest.mark.parametrize("formula", ["inside.surface_temperature - c", "heat_rate / c"])
def test_a_constant_that_its_use_leaves_open_is_an_error(formula):
    assert "temperature or a difference" in refusal(formula, 'c = "20 degC"')


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("heat_rate + area", "adds"),
        ("ln(area)", "pure number"),
        ("inside.fluid_temperature + outside.fluid_temperature", "T - T"),
        ("heat_rat * 2", 'mean "heat_rate"'),
        ("__import__('os')", "Unexpected"),
        ("gamma(1)", "no function"),
        ("2 area", "Write *"),
        ("(1 + 2", "Expected"),
        ("1 / (area - area)", "no finite value"),
        ("9^9^9^9", "no finite value"),
        ("(" * 40 + "1" + ")" * 40, "nest"),
        ("1+" * 300 + "1", "at most 500"),
        ("parts.x + 1", "parts.x -> parts.x"),
    ],
)
def test_bad_formulas(formula, words):
    assert words in refusal(formula)


def test_derived_givens_follow_a_parts_changes():
    given = WALL.replace('"3 cm"', '{ formula = "brick.thickness * 3 / 14" }')
    parts = {
        "r": "foam.resistance",
        "r2": 'find = "foam.resistance", with.brick.thickness = "28 cm"',
    }
    assert values(parts, given=given) == approx({"r": 0.06, "r2": 0.12})


def test_circular_givens_are_named():
    given = WALL.replace('"3 cm"', '{ formula = "depth" }')
    text = set_text({"q": "heat_rate"}, given, constants='depth = { formula = "foam.thickness" }')
    (finding,) = mistakes(text)
    assert finding.code == "circular-formula"
    assert "foam.thickness -> depth -> foam.thickness" in finding.message


def test_an_impossible_derived_given_is_an_error():
    given = WALL.replace('"3 cm"', '{ formula = "-brick.thickness" }')
    (finding,) = mistakes(set_text({"q": "heat_rate"}, given))
    assert "foam.thickness" in finding.message
    assert "positive" in finding.message


def test_with_changes_one_part_only():
    parts = {
        "bare": 'find = "heat_rate", with = { "foam.thickness" = "0 cm" }',
        "q": "heat_rate",
        "saved": 'formula = "1 - parts.q / parts.bare", unit = "%"',
    }
    assert values(parts) == approx({"bare": 2500, "q": 1000, "saved": 60})


def test_a_constant_never_silently_gives_way_to_a_result():
    assert "both a result and a constant" in refusal("U * area", 'U = "5 W/m2K"')


def test_names_differ_by_case():
    assert value("T / t", 'T = "6 s"\nt = "2 s"') == approx(3)


FIN = """shape = "pin"
diameter = "5 mm"
length = "5 cm"
k = "200 W/(m*K)"
h = "50 W/(m^2*K)"
base_temperature = "100 degC"
fluid_temperature = "20 degC"
"""


@pytest.mark.parametrize(
    "name", ["resistance", "total_heat_rate", "count", "base_area", "floor", "sin", "and", "where"]
)
def test_a_constant_wins_over_a_newer_result_given_or_function(name):
    parts = {"a": name, "b": f'formula = "2 * {name}", with = {{ {name} = 3 }}'}
    assert values(parts, given=FIN, geometry="fin", constants=f"{name} = 7") == {"a": 7, "b": 6}


def test_a_layer_may_have_the_name_of_a_function():
    found = values({"r": 'formula = "2 * floor.resistance"'}, given=WALL.replace("brick", "floor"))
    assert found == pytest.approx({"r": 0.04})
