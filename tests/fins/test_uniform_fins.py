"""Expected values are worked by hand, or by integrating the fin equation."""

from math import cosh, exp, pi, sqrt, tanh

import pytest

import grader
from grader.testing import check_geometry, load_example
from grader_fins import FIN

# m = sqrt(4 h / (k D)) = 10 /m, so mL = 1; and sqrt(h P k A) (T_b - T_inf) = pi watts.
PIN = {
    "shape": "pin",
    "diameter": "5 mm",
    "length": "10 cm",
    "k": "200 W/(m*K)",
    "h": "25 W/(m^2*K)",
    "base_temperature": "100 degC",
    "fluid_temperature": "20 degC",
}
WIDE = {"shape": "straight", "diameter": None, "thickness": "2.5 mm"}  # m = 10 /m again
STRAIGHT = WIDE | {"width": "1 cm"}
ANY = {"shape": "any", "diameter": None, "area": "30 mm^2", "perimeter": "4 cm"}


def problem(*finds, extra="", **changes):
    """The pin with some givens changed. Each of `finds` is a result, or "result at position"."""
    lines = ["[problems.given]"]
    for key, value in (PIN | changes).items():
        if value:
            lines.append(f"{key} = {value}" if value[0] == "{" else f'{key} = "{value}"')
    lines.append(extra)
    for find in finds:
        result, _, at = find.partition(" at ")
        lines += ["[[problems.parts]]", f'id = "{result}"', f'find = "{result}"']
        lines += [f'at = "{at}"'] if at else []
    return load_example(FIN, "\n".join(lines))


def keys(*finds, **changes):
    parts = grader.solve(problem(*finds, **changes)).problems["example"].parts
    return [part.value for part in parts.values()]


def marks(answers, **changes):
    typed = {"example": {find.split()[0]: f"{value:.5g}" for find, value in answers.items()}}
    return grader.grade_answers(problem(*answers, **changes), "s01", typed).parts


def integrate(area, perimeter, length, tip_h):
    """The heat rate, and temperatures from base to tip, by stepping back from the tip."""
    steps, m2 = 2000, 25 * perimeter / (200 * area)
    dx, excess, slope = length / steps, [1.0], tip_h / 200
    for _ in range(steps):
        slope += m2 * excess[-1] * dx / 2
        excess.append(excess[-1] + slope * dx)
        slope += m2 * excess[-1] * dx / 2
    scale = 80 / excess[-1]
    return 200 * area * slope * scale, lambda x: 20 + scale * between(excess, (length - x) / dx)


def between(values, place):
    low = int(place)
    return values[low] + (place - low) * (values[low + 1] - values[low])


def test_it_passes_the_kit():
    check_geometry(FIN)


def test_an_insulated_pin_by_hand():
    found = keys("m", "heat_rate", "efficiency", "effectiveness", "tip_temperature")
    assert found == pytest.approx([10, pi * tanh(1), tanh(1), 80 * tanh(1), 20 + 80 / cosh(1)])


@pytest.mark.parametrize("tip", ["insulated", "convective", "corrected"])
@pytest.mark.parametrize(
    ("size", "area", "perimeter", "allowance", "rate", "per"),
    [
        ({}, pi * 0.005**2 / 4, pi * 0.005, 0.00125, "heat_rate", 1),
        (STRAIGHT, 25e-6, 0.025, 0.00125, "heat_rate", 1),
        (STRAIGHT, 25e-6, 0.025, 0.00125, "heat_rate_per_width", 0.01),
        (WIDE, 0.0025, 2, 0.00125, "heat_rate_per_width", 1),
        (ANY, 30e-6, 0.04, 0.00075, "heat_rate", 1),
    ],
)
def test_every_shape_and_tip_solves_the_fin_equation(
    tip, size, area, perimeter, allowance, rate, per
):
    length = 0.1 + allowance * (tip == "corrected")
    heat, temperature = integrate(area, perimeter, length, 25 * (tip == "convective"))
    surface = perimeter * length + area * (tip == "convective")
    finds = (rate, "efficiency", "effectiveness", "tip_temperature", "temperature at 3 cm")
    expected = [heat / per, heat / (25 * surface * 80), heat / (25 * area * 80)]
    expected += [temperature(0.1), temperature(0.03)]
    assert keys(*finds, tip=tip, **size) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("length", [None, "1 m"])
def test_an_infinite_fin(length):
    found = keys(
        "heat_rate", "effectiveness", "temperature at 20 cm", tip="infinite", length=length
    )
    assert found == pytest.approx([pi, 80, 20 + 80 * exp(-2)])


@pytest.mark.parametrize("tip", ["insulated", "convective", "corrected"])
@pytest.mark.parametrize("length", ["29 m", "31 m", "1000 m"])
def test_a_very_long_fin_is_an_infinite_one(tip, length):
    found = keys("heat_rate", "tip_temperature", "temperature at 20 cm", tip=tip, length=length)
    assert found == pytest.approx([pi, 20, 20 + 80 * exp(-2)])


def test_only_a_fin_colder_than_the_fluid_may_have_a_negative_rate():
    cold = {"base_temperature": "20 degC", "fluid_temperature": "100 degC"}
    expected = [pi * tanh(1), 100 - 80 / cosh(1)]
    assert keys("heat_rate", "tip_temperature", **cold) == pytest.approx(expected)
    assert marks({"heat_rate": -pi * tanh(1)}, **cold)[0].status == "correct"
    assert marks({"heat_rate": -pi * tanh(1)})[0].status == "incorrect"


def test_efficiency_and_effectiveness_need_no_temperature_difference():
    expected = pytest.approx([tanh(1), 80 * tanh(1)])
    assert keys("efficiency", "effectiveness", base_temperature="20 degC") == expected
    assert keys("efficiency", "effectiveness", base_temperature=None) == expected
    assert keys("heat_rate", base_temperature="20 degC") == [0]


K_OF_T = '{ value = "200 W/(m*K)", beta = "0.001 1/K", reference = "0 degC" }'


@pytest.mark.parametrize(
    ("find", "changes", "message"),
    [
        ("temperature at 11 cm", {}, "outside the solid"),
        ("temperature at 10.1 cm", {"tip": "corrected"}, "outside the solid"),
        ("temperature at -1 cm", {}, "cannot be negative"),
        ("temperature", {}, "Add at"),
        ("efficiency", {"tip": "infinite"}, "An infinite fin has none"),
        ("tip_temperature", {"tip": "infinite"}, "An infinite fin has none"),
        ("heat_rate", {"length": None}, "Give length"),
        ("heat_rate", {"fluid_temperature": None}, "Give fluid_temperature"),
        ("heat_rate", WIDE, "heat_rate_per_width"),
        ("heat_rate_per_width", {}, "Only a straight fin"),
        ("m", {"diameter": None}, "needs diameter"),
        ("m", {"width": "1 cm"}, 'belongs to shape = "straight"'),
        ("m", {"k": K_OF_T}, "needs a constant k"),
    ],
)
def test_what_has_no_answer_is_an_error(find, changes, message):
    with pytest.raises(grader.InputError, match=message):
        keys(find, **changes)


@pytest.mark.parametrize(
    ("unknown", "condition", "expected"),
    [
        ("length", f'heat_rate = "{pi * tanh(1)} W"', 0.1),
        ("k", f'tip_temperature = "{20 + 80 / cosh(1)} degC"', 200),
        ("h", f"efficiency = {tanh(1)}", 25),
        ("diameter", 'm = "10 1/m"', 0.005),
        ("fluid_temperature", f'tip_temperature = "{20 + 80 / cosh(1)} degC"', 20),
    ],
)
def test_any_given_may_be_unknown(unknown, condition, expected):
    found = keys(unknown, extra=f"[problems.such_that]\n{condition}", **{unknown: "?"})
    assert found == pytest.approx([expected])


def test_a_given_may_be_drawn_or_derived():
    drawn = '{ from = "2 mm", to = "9 mm", step = "1 mm" }'
    fins = problem("efficiency", diameter=drawn, length='{ formula = "20 * diameter" }')
    diameters = set()
    for student in "abcdef":
        solved = grader.solve(fins, student).problems["example"]
        diameters.add(D := solved.given["diameter"].value / 1000)
        mL = sqrt(4 * 25 / (200 * D)) * 20 * D
        assert solved.parts["efficiency"].value == pytest.approx(tanh(mL) / mL)
    assert len(diameters) > 1


IDEAL = pi  # h A_f (T_b - T_inf), in watts


@pytest.mark.parametrize(
    "answers",
    [
        {"m": 14, "heat_rate": pi * tanh(1.4)},
        {"m": 14, "heat_rate": 1.4 * pi * tanh(1.4)},
        {"m": 14, "efficiency": tanh(1.4) / 1.4, "heat_rate": IDEAL * tanh(1.4) / 1.4},
        {"m": 14, "heat_rate": pi * tanh(1.4), "efficiency": tanh(1.4)},
        {"m": 14, "tip_temperature": 20 + 80 / cosh(1.4)},
        {"m": 14, "temperature at 5 cm": 20 + 80 * cosh(0.7) / cosh(1.4)},
        {"m": 14, "effectiveness": 80 * tanh(1.4)},
        {"m": 14, "effectiveness": 112 * tanh(1.4)},
        {"efficiency": 0.5, "heat_rate": IDEAL / 2, "effectiveness": 40},
        {"heat_rate": IDEAL / 2, "efficiency": 0.5},
        {"heat_rate": IDEAL / 2, "effectiveness": 40},
        {"effectiveness": 40, "heat_rate": IDEAL / 2},
        {"effectiveness": 40, "efficiency": 0.5},
    ],
)
def test_credit_is_carried_by_the_ordinary_routes(answers):
    first, *later = (mark.status for mark in marks(answers))
    assert (first, set(later)) == ("incorrect", {"carried-forward"})


@pytest.mark.parametrize(
    ("answers", "changes"),
    [
        ({"m": 14, "heat_rate": 1.4 * pi}, {"tip": "infinite"}),
        ({"heat_rate": pi / 2, "effectiveness": 40}, {"tip": "infinite"}),
        ({"m": 14, "heat_rate": pi * tanh(14 * 0.10125)}, {"tip": "corrected"}),
        ({"efficiency": 0.5, "heat_rate": 1.0125 * IDEAL / 2}, {"tip": "convective"}),
        ({"efficiency": 0.5, "heat_rate": -IDEAL / 2}, {"base_temperature": "-60 degC"}),
        ({"efficiency": 0.5, "heat_rate_per_width": 200}, WIDE),
        ({"heat_rate": 2, "heat_rate_per_width": 200}, STRAIGHT),
        ({"heat_rate_per_width": 200, "heat_rate": 2}, STRAIGHT),
    ],
)
def test_credit_is_carried_in_other_fins(answers, changes):
    assert [mark.status for mark in marks(answers, **changes)] == ["incorrect", "carried-forward"]


def test_an_answer_that_does_not_follow_earns_nothing():
    assert [mark.score for mark in marks({"m": 14, "heat_rate": 3.3})] == [0, 0]


def test_the_general_slips_are_named():
    assert marks({"heat_rate": 1000 * pi * tanh(1)})[0].diagnosis == "power-of-ten"
    assert marks({"efficiency": tanh(100) / 100})[0].diagnosis == "length-not-converted"
