"""Authors' quantities and units, and writing them out again."""

import pickle
import subprocess
import sys

import pint
import pytest

from grader.units import (
    QuantityError,
    describe_dimension,
    format_number,
    format_quantity,
    kinds,
    read_quantity,
    read_unit,
    si_unit,
)
from grader.units.kinds import dimension
from grader.units.vocabulary import DEFINITIONS
from grader.units.words import Atom


@pytest.mark.parametrize(
    ("text", "si", "pretty"),
    [
        ("333.7 kJ/kg", 333700, "kJ/kg"),
        ("24 h", 86400, "h"),
        ("200 A", 200, "A"),
        ("70 µΩ·cm", 7e-7, "µΩ·cm"),
        ("70 uohm-cm", 7e-7, "µΩ·cm"),
        ("4.18 kJ/kg·K", 4180, "kJ/(kg·K)"),
        ("4.18 KJ/KgK", 4180, "kJ/(kg·K)"),
        ("0.9 W/mK", 0.9, "W/(m·K)"),
        ("3 mK/W", 3, "m·K/W"),
        ("3 Km/W", 3, "K·m/W"),
        ("2 km", 2000, "km"),
        ("5 ms", 0.005, "ms"),
        ("25 C", 298.15, "°C"),
        ("9 delta_degF", 5, "Δ°F"),
        ("0.08 1/kWh", 0.08 / 3.6e6, "1/kWh"),
        ("$0.08/kWh", 0.08 / 3.6e6, "$/kWh"),
        ("8 cents per kWh", 0.08 / 3.6e6, "¢/kWh"),
        ("9.21e-4 1/K", 9.21e-4, "1/K"),
        ("2 L/min", 0.002 / 60, "L/min"),
        ("1 therm", 105505585.262, "therm"),
        ("1 hp", 745.69987158, "hp"),
        ("2 tonnes", 2000, "tonne"),
        ("0.7", 0.7, ""),
    ],
)
def test_a_constant_takes_the_reading_an_engineer_means(text, si, pretty):
    quantity = read_quantity(text)
    assert quantity.si == pytest.approx(si, rel=1e-9, abs=0)
    assert quantity.unit.pretty == pretty
    assert read_unit(quantity.unit.text) == quantity.unit


@pytest.mark.parametrize(
    ("text", "kind", "code", "words"),
    [
        ("5", kinds.LENGTH, "missing-unit", '"5 m"'),
        ("5 W", kinds.LENGTH, "wrong-dimension", "A length (m) is expected"),
        ("5 Δ°C", kinds.TEMPERATURE, "wrong-dimension", "temperature difference"),
        ("1,983 W", kinds.HEAT_RATE, "ambiguous-number", "1983 or 1.983"),
        ("5 metrs", kinds.LENGTH, "unknown-unit", "Did you mean"),
        ("5°", kinds.TEMPERATURE, "unknown-unit", "°C, °F or K"),
        ("thin", kinds.LENGTH, "unreadable-quantity", "number"),
        ("", None, "unreadable-quantity", "number"),
    ],
)
def test_errors_give_cause_and_fix(text, kind, code, words):
    with pytest.raises(QuantityError) as caught:
        read_quantity(text, kind)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.code == code
    assert words in str(error)


@pytest.mark.parametrize(
    ("text", "code"), [("", "missing-unit"), ("1", "wrong-dimension"), ("W/", "unknown-unit")]
)
def test_bad_units(text, code):
    with pytest.raises(QuantityError) as caught:
        read_unit(text, kinds.HEAT_RATE)
    assert caught.value.code == code


def test_the_offset_is_only_for_temperatures():
    assert read_unit("degF", kinds.TEMPERATURE).to_si(212) == pytest.approx(373.15)
    assert read_unit("degF", kinds.TEMPERATURE_DIFFERENCE).to_si(36) == pytest.approx(20)
    assert read_unit("degF").from_si(273.15) == pytest.approx(32)
    assert [read_unit(text).is_difference for text in ("K", "ΔK")] == [False, True]


def test_a_unit_keeps_its_spelling_and_survives_pickling():
    unit = read_quantity("6 W/m²·℃", kinds.COEFFICIENT).unit
    assert unit.text == "W/m²·℃"
    assert {pickle.loads(pickle.dumps(unit))} == {unit}


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2412.7, "2413"),
        (1 / 60, "0.01667"),
        (125049, "125000"),
        (-0.0, "0"),
        (2.5, "2.5"),
        (3e-10, "3e-10"),
        (-1.5e-5, "-1.5e-5"),
        (2.4e9, "2.4e9"),
    ],
)
def test_format_number(value, text):
    assert format_number(value) == text


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (263.15, "degC", "-10 °C"),
        (273.15 + 5e-14, "degC", "0 °C"),
        (0.85, "%", "85%"),
        (0.85, "1", "0.85"),
        (12.5, "$", "$12.5"),
        (6, "W/(m^2*K)", "6 W/(m²·K)"),
    ],
)
def test_format_quantity(value, unit, text):
    assert format_quantity(value, read_unit(unit)) == text


def test_dimensions_in_words():
    assert describe_dimension(dimension(W=1, m=-2)) == "a heat flux (W/m²)"
    assert describe_dimension(dimension(W=1, K=-4, m=-2)) == "a quantity in W/(m²·K⁴)"
    assert si_unit(dimension(W=1, m=-2, K=-1)) == "W/(m^2*K)"
    assert si_unit(dimension(W=1, s=1, K=-1)) == "J/K"


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


@pytest.mark.parametrize(
    "definition", [item for item in DEFINITIONS if item.pint], ids=lambda item: item.symbol
)
def test_every_unit_agrees_with_pint(definition, registry):
    for prefix in ("", *definition.prefixes):
        unit = read_unit(Atom(definition, prefix).symbol)
        if unit.offset:
            theirs = registry.Quantity(7, definition.pint)
        else:
            theirs = 7 * registry.Quantity(f"1 * {definition.pint}")
        factor = registry.Quantity(1, f"{prefix}g").m_as("g")
        base = "kg^{} m^{} s^{} K^{} A^{} mol^{}".format(*unit.dimension)
        assert unit.to_si(7) == pytest.approx(factor * theirs.m_as(base), rel=1e-12, abs=0)


def test_everyday_units_do_not_import_pint():
    script = (
        "import sys; from grader.units import AnswerReader, kinds, read_unit\n"
        "reader = AnswerReader(kinds.HEAT_RATE, read_unit('kW'))\n"
        "for text in ('5 degF', '1 Btu/hr-ft2-F', '2 kcal/h', '3 flurbs'): reader.read(text)\n"
        "print('pint' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "False\n", done.stderr
