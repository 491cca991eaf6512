"""Answers worked here as a student would, by sound methods and with the usual mistakes."""

from functools import partial
from math import cos, cosh, exp, pi, sinh, sqrt, tanh

import examples
import ht
import pytest

from grader_fins import FIN

marks, statuses = partial(examples.marks, FIN), partial(examples.statuses, FIN)

# A stubby pin, so that the ways of treating its tip differ by more than the tolerance.
D, L, k, h = 0.04, 0.02, 4, 100
AIR = {"base_temperature": "120 degC", "fluid_temperature": "20 degC"}
PIN = {"shape": "pin", "diameter": "4 cm", "length": "2 cm", "tip": "convective", **AIR}
PIN |= {"k": "4 W/(m*K)", "h": "100 W/(m^2*K)"}
m, M, B, L_c = 50, 100 * sqrt(h * pi * D * k * pi * D**2 / 4), 0.5, L + D / 4
EXACT = M * (sinh(1) + B * cosh(1)) / (cosh(1) + B * sinh(1))


def tight(given, answers):
    """Statuses with a tolerance of 0.1%."""
    return statuses(given, answers, top='tolerance = "0.1%"')


@pytest.mark.parametrize("tip", ["convective", "corrected"])
@pytest.mark.parametrize(
    "answers",
    [
        {"heat_rate": EXACT, "tip_temperature": 20 + 100 / (cosh(1) + B * sinh(1))},
        {"heat_rate": M * tanh(m * L_c), "efficiency": tanh(m * L_c) / (m * L_c)},
        {"tip_temperature": 20 + 100 / cosh(m * L_c), "resistance": 100 / (M * tanh(m * L_c))},
        {"tip_temperature": 20 + 100 * cosh(m * D / 4) / cosh(m * L_c)},
    ],
)
def test_a_corrected_length_and_a_convective_tip_are_both_right(tip, answers):
    assert set(tight(PIN | {"tip": tip}, answers)) == {"correct"}


def test_a_corrected_length_is_wrong_for_an_insulated_tip():
    assert statuses(PIN | {"tip": "insulated"}, {"heat_rate": M * tanh(m * L_c)}) == ["incorrect"]


@pytest.mark.parametrize(("width", "status"), [(0.1, "correct"), (0.02, "incorrect")])
def test_only_a_thin_fin_may_ignore_its_edges(width, status):
    plate = PIN | {
        "shape": "straight",
        "diameter": None,
        "thickness": "4 mm",
        "width": f"{width} m",
    }
    thin = sqrt(2 * h / (k * 0.004))
    rate = k * width * 0.004 * thin * 100 * tanh(thin * (L + 0.002))
    assert tight(plate, {"heat_rate": rate}) == [status]


def test_an_annular_fin_by_its_corrected_radius():
    disc = PIN | {
        "shape": "annular",
        "diameter": None,
        "base_diameter": "3 cm",
        "thickness": "2 cm",
    }
    eta = ht.fin_efficiency_Kern_Kraus(0.03, 0.09, 0.02, k, h)
    answers = {"efficiency": eta, "heat_rate": eta * h * 2 * pi * (0.045**2 - 0.015**2) * 100}
    assert tight(disc, answers) == ["correct", "correct"]


@pytest.mark.parametrize(
    ("find", "answer", "slip"),
    [
        ("m", m**2, "square-root-left-out"),
        ("heat_rate", M * tanh(1), "tip-left-out"),
        ("heat_rate", M, "infinite-fin"),
        ("heat_rate", EXACT * 3.9315, "temperature-for-excess"),
        ("heat_rate", h * (pi * D * L + pi * D**2 / 4) * 100, "efficiency-left-out"),
        ("tip_temperature", 100 / (cosh(1) + B * sinh(1)), "excess-for-temperature"),
        ("tip_temperature", 20 + 100 * exp(-1), "infinite-fin"),
        ("tip_temperature", 20 + 100 * cos(0.5) / cos(1.5), "tan-for-tanh"),
    ],
)
def test_the_usual_slips_are_named(find, answer, slip):
    (mark,) = marks(PIN, {find: answer})
    assert (mark.status, mark.diagnosis) == ("incorrect", slip)


ARRAY = PIN | {"count": 20, "base_area": "0.1 m^2"}
BETWEEN, FINS = 0.1 - 20 * pi * D**2 / 4, 20 * (pi * D * L + pi * D**2 / 4)


def test_credit_is_carried_through_an_array():
    total = h * (0.4 * FINS + BETWEEN) * 100
    answers = {"efficiency": 0.4, "total_heat_rate": total, "array_resistance": 100 / total}
    answers |= {"overall_effectiveness": total / 1000}
    assert statuses(ARRAY, answers) == ["incorrect", *["carried-forward"] * 3]


@pytest.mark.parametrize(("bare", "slip"), [(0, "base-left-out"), (0.1, "whole-base")])
def test_slips_with_the_base_are_named(bare, slip):
    assert marks(ARRAY, {"total_heat_rate": 20 * EXACT + h * bare * 100})[0].diagnosis == slip


@pytest.mark.parametrize(("length", "warned"), [("5 cm", True), ("6 cm", False), (None, False)])
def test_the_author_is_warned_of_a_short_fin_called_infinite(length, warned):
    # tanh(m L) reaches 0.99 at 5.3 cm.
    found = examples.warnings(FIN, PIN | {"tip": "infinite", "length": length}, "heat_rate")
    assert ["from a length of 0.053 m" in message for message in found] == [True] * warned
