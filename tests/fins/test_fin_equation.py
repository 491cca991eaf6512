"""Every shape and tip against the fin equation integrated numerically, ht and textbooks."""

import random
from functools import partial
from math import hypot, pi, sqrt

import examples
import ht
import pytest
from scipy.integrate import solve_ivp

import grader
from grader_fins import FIN

keys = partial(examples.keys, FIN)
AIR = {"base_temperature": "120 degC", "fluid_temperature": "20 degC"}


def stated(shape, k, h, **sizes):
    lengths = {key: f"{size!r} m" for key, size in sizes.items()}
    return {"shape": shape, "k": f"{k!r} W/(m*K)", "h": f"{h!r} W/(m^2*K)", **lengths, **AIR}


def integrate(area, perimeter, k, h, length, at_tip):
    """x to (excess, heat rate), going back from their values at the tip."""

    def slopes(x, y):
        return [-y[1] / (k * area(x)), -h * perimeter(x) * y[0]]

    span = (length, 0)
    return solve_ivp(slopes, span, at_tip, "DOP853", rtol=1e-11, atol=1e-14, dense_output=True).sol


def random_fin(shape, seed):
    rng = random.Random(seed)
    k, h = rng.uniform(15, 400), rng.uniform(5, 200)
    t, L, D = rng.uniform(0.001, 0.006), rng.uniform(0.01, 0.08), rng.uniform(0.01, 0.1)
    if shape == "pin":
        sizes, area, perimeter = {"diameter": t}, lambda x: pi * t**2 / 4, lambda x: pi * t
    else:
        sizes = {"base_diameter": D, "thickness": t}
        area, perimeter = lambda x: pi * (D + 2 * x) * t, lambda x: 2 * pi * (D + 2 * x)
    return stated(shape, k, h, length=L, **sizes), area, perimeter, k, h, t, L


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("tip", ["insulated", "convective", "corrected"])
def test_an_annular_fin(tip, seed):
    given, area, perimeter, k, h, t, L = random_fin("annular", seed)
    end = L + t / 2 * (tip == "corrected")
    rim = area(L) * (tip == "convective")
    y = integrate(area, perimeter, k, h, end, [1, h * rim])
    scale = 100 / y(0)[0]
    Q, surface = scale * y(0)[1], perimeter(end / 2) * end + rim
    expected = {
        "heat_rate": Q,
        "resistance": 100 / Q,
        "efficiency": Q / (h * surface * 100),
        "effectiveness": Q / (h * area(0) * 100),
        "tip_temperature": 20 + scale * y(L)[0],
        "tip_heat_rate": h * area(L) * scale * y(L)[0] * (tip != "insulated"),
        "temperature at 7 mm": 20 + scale * y(0.007)[0],
    }
    assert keys(given | {"tip": tip}, *expected) == pytest.approx([*expected.values()], rel=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_an_annular_fin_agrees_with_ht(seed):
    given, area, _, k, h, t, L = random_fin("annular", seed)
    D = area(0) / (pi * t)
    expected = ht.fin_efficiency_Kern_Kraus(D, D + 2 * L, t, k, h)
    assert keys(given, "efficiency") == pytest.approx([expected])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", ["pin", "annular"])
def test_a_held_tip(shape, seed):
    given, area, perimeter, k, h, _, L = random_fin(shape, seed)
    tip = random.Random(seed).uniform(-10, 150)
    free, driven = (integrate(area, perimeter, k, h, L, end) for end in ([tip - 20, 0], [0, 1]))
    out = (100 - free(0)[0]) / driven(0)[0]
    expected = {
        "heat_rate": abs(free(0)[1] + out * driven(0)[1]),
        "tip_heat_rate": abs(out),
        "tip_temperature": tip,
        "temperature at 7 mm": 20 + free(0.007)[0] + out * driven(0.007)[0],
    }
    given |= {"tip": "held", "tip_temperature": f"{tip!r} degC"}
    assert keys(given, *expected) == pytest.approx([*expected.values()], rel=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_a_triangular_fin(seed):
    _, _, _, k, h, t, L = random_fin("pin", seed)
    near_edge = L * (1 - 1e-9)
    y = integrate(lambda x: t * (1 - x / L), lambda x: 2, k, h, near_edge, [1, 2 * h * L * 1e-9])
    efficiency = y(0)[1] / (2 * h * L * y(0)[0])
    Q = efficiency * h * 2 * hypot(L, t / 2) * 100
    expected = {
        "efficiency": efficiency,
        "heat_rate_per_width": Q,
        "resistance_per_width": 100 / Q,
        "tip_temperature": 20 + 100 / y(0)[0],
        "temperature at 7 mm": 20 + 100 * y(0.007)[0] / y(0)[0],
    }
    given = stated("triangular", k, h, length=L, thickness=t)
    assert keys(given, *expected) == pytest.approx([*expected.values()], rel=1e-6)
    assert keys(given | {"width": "20 cm"}, "heat_rate") == pytest.approx([0.2 * Q], rel=1e-6)


# m = 100 /m in each of these.
@pytest.mark.parametrize("tip", ["insulated", "convective", "corrected", "infinite", "held"])
@pytest.mark.parametrize("length", [2.5, 3.5, 50])
def test_a_long_disc_is_an_infinite_one(tip, length):
    y = integrate(
        lambda x: pi * (0.02 + 2 * x) * 0.001,
        lambda x: 2 * pi * (0.02 + 2 * x),
        20,
        100,
        0.2,
        [1, 0],
    )
    given = stated("annular", 20, 100, length=length, thickness=0.001, base_diameter=0.02)
    given |= {"tip": tip, "tip_temperature": "50 degC" if tip == "held" else None}
    expected = [100 * y(0)[1] / y(0)[0], 20 + 100 * y(0.01)[0] / y(0)[0]]
    assert keys(given, "heat_rate", "temperature at 1 cm") == pytest.approx(expected)


@pytest.mark.parametrize("tip", ["insulated", "convective", "infinite"])
def test_a_disc_on_a_vast_tube_is_a_straight_fin(tip):
    size = {"length": 0.01, "thickness": 0.001}
    disc = stated("annular", 20, 100, base_diameter=1e5, **size) | {"tip": tip}
    finds = ("effectiveness", "temperature at 5 mm")
    expected = keys(stated("straight", 20, 100, **size) | {"tip": tip}, *finds)
    assert keys(disc, *finds) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("length", [2.5, 3.5, 500])
def test_long_wedges_and_held_pins(length):
    wedge = stated("triangular", 20, 100, length=length, thickness=0.001)
    mL = 100 * length
    found = keys(wedge, "efficiency", "tip_temperature")
    assert found == pytest.approx([(1 - 1 / (4 * mL)) / mL, 20], rel=1e-5)
    pin = stated("pin", 20, 100, length=length, diameter=0.002)
    pin |= {"tip": "held", "tip_temperature": "70 degC"}
    each = sqrt(100 * pi * 0.002 * 20 * pi * 1e-6)
    found = keys(pin, "heat_rate", "tip_heat_rate", "temperature at 1 m")
    assert found == pytest.approx([100 * each, 50 * each, 20])


CYLINDER = stated("annular", 186, 50, length=0.02, thickness=0.006, base_diameter=0.05) | {
    "tip": "corrected",
    "count": 5,
    "base_area": f"{pi * 0.05 * 0.15!r} m^2",
    "base_temperature": "500 K",
    "fluid_temperature": "300 K",
}


def test_incropera_example_3_10():
    total, bare = 704.656, 235.619
    area = 5 * 2 * pi * (0.048**2 - 0.025**2) + pi * 0.05 * (0.15 - 0.03)
    expected = {
        "efficiency": 0.978552,
        "total_heat_rate": total,
        "bare_heat_rate": bare,
        "overall_effectiveness": total / bare,
        "overall_efficiency": total / (50 * area * 200),
        "array_resistance": 200 / total,
    }
    assert keys(CYLINDER, *expected) == pytest.approx([*expected.values()], rel=1e-5)


def test_sukhatme_example_2_15():
    given = stated("pin", 300, 15, length=0.1, diameter=0.01)
    given |= {"count": 100, "base_area": "0.25 m^2", "temperature_difference": "170 K"}
    given |= dict.fromkeys(AIR)
    total, bare = keys(given, "total_heat_rate", "bare_heat_rate")
    assert total - bare == pytest.approx(731.624, rel=1e-6)
    condition = f'[problems.such_that]\ntotal_heat_rate = "{bare + 731.624 * 0.505} W"'
    assert keys(given | {"count": "?"}, "count", extra=condition) == pytest.approx([50.5], rel=1e-5)


def test_ntnu_tmr4222_exercise_2():
    given = stated("any", 180, 100, length=0.05, perimeter=0.032) | {"area": "1.2 cm^2"}
    given |= {"base_temperature": "500 K", "fluid_temperature": "300 K"}
    given |= {"tip": "held", "tip_temperature": "375 K"}
    found = keys(given, "heat_rate", "temperature at 20 mm")
    assert found == pytest.approx([66.3291, 443.931 - 273.15], rel=1e-5)


def test_resistances_and_efficiencies_need_no_temperatures():
    finds = ("resistance", "array_resistance", "overall_efficiency", "overall_effectiveness")
    assert keys(CYLINDER | dict.fromkeys(AIR), *finds) == pytest.approx(keys(CYLINDER, *finds))


@pytest.mark.parametrize("known", AIR)
def test_a_difference_with_one_temperature_gives_the_other(known):
    given = stated("pin", 200, 25, length=0.1, diameter=0.005)
    other = given | dict.fromkeys(AIR) | {known: AIR[known], "temperature_difference": "180 degF"}
    assert keys(other, "tip_temperature") == pytest.approx(keys(given, "tip_temperature"))


@pytest.mark.parametrize("tip", ["insulated", "infinite"])
def test_wide_fins_make_an_array_per_unit_width(tip):
    given = stated("straight", 200, 25, length=0.1, thickness=0.0025) | {"tip": tip}
    finds = ("heat_rate_per_width", "total_heat_rate_per_width", "array_resistance_per_width")
    one, total, resistance = keys(given | {"count": 8, "base_area": "10 cm"}, *finds)
    assert (total, resistance) == pytest.approx((8 * one + 25 * 0.08 * 100, 100 / total))


@pytest.mark.parametrize(
    ("changes", "find", "message"),
    [
        ({"count": 30}, "total_heat_rate", "more than the whole base"),
        ({"count": None}, "total_heat_rate", "Give count"),
        ({"base_area": None}, "overall_efficiency", "Give base_area"),
        ({"base_area": "1 m"}, "m", "must be an area"),
        ({"tip": "held"}, "m", "needs tip_temperature"),
        ({"tip_temperature": "350 K"}, "m", 'belongs to tip = "held"'),
        ({"tip": "held", "tip_temperature": "350 K"}, "efficiency", "held tip has none"),
        ({"temperature_difference": "5 K"}, "m", "Remove one of the three"),
        ({"shape": "triangular", "base_diameter": None, "tip": "infinite"}, "m", "ends in an edge"),
    ],
)
def test_what_has_no_answer_is_an_error(changes, find, message):
    with pytest.raises(grader.InputError, match=message):
        keys(CYLINDER | changes, find)
