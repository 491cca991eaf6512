"""Layers with no resistance, with no k or with k = a + b T, and heaters given by their power."""

import math

import pytest
from authoring import mistakes, set_text, values

import grader


def at(position, find="temperature"):
    return f'find = "{find}", at = "{position}"'


def held(layers, size=""):
    return f"""{size}
inside = {{ surface_temperature = "180 degC" }}
outside = {{ surface_temperature = "60 degC" }}
layers = [{layers}]"""


@pytest.mark.parametrize(
    ("geometry", "position", "temperature", "gradient"),
    [
        ("plane", "0.1 m", 150, -300),
        ("cylinder", "0.6 m", 180 - 120 * math.log2(1.5), -120 / (0.6 * math.log(2))),
        ("sphere", "0.6 m", 100, -96 / 0.36),  # T = 96 / r - 60
    ],
)
def test_a_profile_between_held_faces_needs_no_k(geometry, position, temperature, gradient):
    size = "" if geometry == "plane" else 'inner_radius = "0.4 m"'
    parts = {"t": at(position), "g": at(position, "gradient"), "d": "shell.temperature_drop"}
    given = held('{ name = "shell", thickness = "0.4 m" }', size)
    assert values(parts, given=given, geometry=geometry) == pytest.approx(
        {"t": temperature, "g": gradient, "d": 120}
    )


def test_what_does_depend_on_a_missing_k_asks_for_it():
    given = held('{ name = "shell", thickness = "0.4 m" }')
    (finding,) = mistakes(set_text({"q": "heat_flux"}, given))
    assert finding.code == "undetermined"
    assert "shell.k" in finding.message


def test_two_layers_with_no_k_do_not_share_one():
    given = held('{ name = "a", thickness = "1 m" }, { name = "b", thickness = "1 m" }')
    assert "a.k" in mistakes(set_text({"t": "a.outer_temperature"}, given))[0].message


def test_a_layer_with_no_k_is_reached_through_negligible_ones():
    skin = 'thickness = "0.1 m", negligible = true'
    given = held(f'{{ {skin} }}, {{ name = "core", thickness = "0.4 m" }}, {{ {skin} }}')
    parts = {"a": at("0.05 m"), "b": at("0.2 m"), "c": at("0.55 m")}
    assert values(parts, given=given) == pytest.approx({"a": 180, "b": 150, "c": 60})


def test_a_rod_with_no_k_has_a_surface_temperature():
    given = """shape = "cylinder"
outside = { fluid_temperature = "20 degC", h = "100 W/(m^2*K)" }
layers = [{ outer_radius = "1 cm", generation = "1e6 W/m^3" }]"""
    parts = {"s": "outside.surface_temperature", "t": at("1 cm")}
    assert values(parts, given=given, geometry="generation") == pytest.approx({"s": 70, "t": 70})


def test_a_generating_slab_with_no_k_is_solved_only_if_it_is_symmetric():
    given = """inside = { fluid_temperature = "20 degC", h = "100 W/(m^2*K)" }
outside = { fluid_temperature = "20 degC", h = "%s W/(m^2*K)" }
layers = [{ name = "slab", thickness = "2 cm", generation = "1e6 W/m^3" }]"""
    parts = {"s": "outside.surface_temperature"}
    assert values(parts, given=given % 100, geometry="generation") == pytest.approx({"s": 120})
    with pytest.raises(grader.InputError, match=r"slab\.k"):
        values(parts, given=given % 50, geometry="generation")


def test_a_negligible_layer_moves_the_radii_and_resists_nothing():
    given = held(
        '{ name = "tube", thickness = "1 cm", negligible = true }, '
        '{ name = "wool", thickness = "2 cm", k = "0.05 W/(m*K)" }',
        'inner_radius = "1 cm"\nlength = "1 m"',
    )
    parts = {
        "q": "heat_rate",
        "r": "tube.resistance",
        "t": at("1.5 cm"),
        "g": at("1.5 cm", "gradient"),
        "flux": at("1.5 cm", "heat_flux"),
    }
    rate = 2 * math.pi * 0.05 * 120 / math.log(2)
    assert values(parts, given=given, geometry="cylinder") == pytest.approx(
        {"q": rate, "r": 0, "t": 180, "g": 0, "flux": rate / (2 * math.pi * 0.015)}
    )


def test_a_negligible_core_can_generate_heat():
    given = """shape = "cylinder"
outside = { fluid_temperature = "20 degC", h = "100 W/(m^2*K)" }
layers = [{ outer_radius = "1 cm", generation = "1e6 W/m^3", negligible = true }]"""
    parts = {"m": "max_temperature", "q": at("5 mm", "heat_flux")}
    assert values(parts, given=given, geometry="generation") == pytest.approx({"m": 70, "q": 2500})


def test_a_layer_cannot_be_negligible_and_have_k():
    given = held('{ thickness = "1 cm", negligible = true, k = "1 W/(m*K)" }')
    assert mistakes(set_text({"q": "heat_flux"}, given))[0].code == "conflicting-givens"


LAW = '{ a = "0.033 W/(m*K)", b = "0.00023 W/(m*K^2)", reference = "0 degC" }'


def test_k_as_a_plus_b_t_obeys_kirchhoffs_integral():
    def integral(t):
        return 0.033 * t + 0.00023 * t**2 / 2

    given = held(f'{{ thickness = "0.1 m", k = {LAW} }}')
    found = values({"q": "heat_flux", "t": at("0.05 m")}, given=given)
    assert found["q"] == pytest.approx((integral(180) - integral(60)) / 0.1)
    assert integral(found["t"]) == pytest.approx((integral(180) + integral(60)) / 2)


def test_the_two_forms_of_k_are_not_mixed():
    given = held(f'{{ thickness = "0.1 m", k = {LAW.replace("a =", "value =")} }}')
    assert "or a and b" in mistakes(set_text({"q": "heat_flux"}, given))[0].message


@pytest.mark.parametrize("power", ['heat_rate = "200 W"', 'heat_rate_per_length = "100 W/m"'])
def test_a_thin_heater_can_be_given_by_its_power(power):
    given = f"""shape = "cylinder"
inner_radius = "5 cm"
length = "2 m"
inside = {{ insulated = true }}
outside = {{ fluid_temperature = "20 degC", h = "10 W/(m^2*K)" }}
layers = [{{ {power} }}]"""
    parts = {"q": "outside.heat_rate", "t": "outside.surface_temperature"}
    assert values(parts, given=given, geometry="generation") == pytest.approx(
        {"q": 200, "t": 20 + 200 / (10 * 0.2 * math.pi)}
    )
