"""Whether a formula gives a temperature or a difference."""

import math
import random

import pytest
from authoring import mistakes, set_text, values
from pytest import approx

SIGMA = 5.67e-8
SCALES = {
    "K": lambda kelvin: kelvin,
    "degC": lambda kelvin: kelvin - 273.15,
    "degF": lambda kelvin: kelvin * 1.8 - 459.67,
    "degR": lambda kelvin: kelvin * 1.8,
}
# Each formula, in kelvin by hand, with whether it is a temperature. h1 = 10 and h2 = 30.
FORMULAS = {
    "(h1*a + h2*b) / (h1 + h2)": (lambda a, b: (a + 3 * b) / 4, True),
    "h1*a/(h1 + h2) + h2*b/(h1 + h2)": (lambda a, b: (a + 3 * b) / 4, True),
    "(a/h2 + b/h1) / total_r_value": (lambda a, b: (a + 3 * b) / 4, True),
    "weighted / (h1 + h2)": (lambda a, b: (a + 3 * b) / 4, True),
    "f*a + (1 - f)*b": (lambda a, b: 0.3 * a + 0.7 * b, True),
    "(h1*a + q) / h1": (lambda a, b: a + 50, True),
    "max(a, b)": (max, True),
    "sqrt(a * b)": (lambda a, b: (a * b) ** 0.5, True),
    "2*a*b / (a + b)": (lambda a, b: 2 * a * b / (a + b), True),
    "(b^4 + q/sigma)^0.25": (lambda a, b: (b**4 + 500 / SIGMA) ** 0.25, True),
    "(q/sigma)^0.25": (lambda a, b: (500 / SIGMA) ** 0.25, True),
    "a + (q - sigma*b^4) / h2": (lambda a, b: a + (500 - SIGMA * b**4) / 30, True),
    "a * f^0.286": (lambda a, b: a * 0.3**0.286, True),
    "(h1*a + h2*b) / (h1 + h2) - b": (lambda a, b: (a - b) / 4, False),
    "(h1*a - h1*b) / h2": (lambda a, b: (a - b) / 3, False),
    "sqrt((a - b) * q/h1)": (lambda a, b: ((a - b) * 50) ** 0.5, False),
    "sigma * (a^4 - b^4) / h1": (lambda a, b: SIGMA * (a**4 - b**4) / 10, False),
    "a - (q/sigma)^0.25": (lambda a, b: a - (500 / SIGMA) ** 0.25, False),
    "(a - b - q/h1) / ln((a - b) * h1/q)": (
        lambda a, b: (a - b - 50) / math.log((a - b) / 50),
        False,
    ),
}
CONSTANTS = """h1 = { formula = "inside.h" }
h2 = { formula = "outside.h" }
f = 0.3
q = "500 W/m^2"
sigma = "5.67e-8 W/(m^2*K^4)"
"""
STEPS = """steps.a = "inside.fluid_temperature"
steps.b = "outside.fluid_temperature"
steps.weighted = "h1*a + h2*b"
"""


def films(hot, cold):
    return f"""inside = {{ fluid_temperature = "{hot}", h = "10 W/(m^2*K)" }}
outside = {{ fluid_temperature = "{cold}", h = "30 W/(m^2*K)" }}"""


@pytest.mark.parametrize("seed", range(8))
def test_a_key_does_not_depend_on_the_scale_that_its_givens_are_written_in(seed):
    rng = random.Random(seed)
    hot, cold = rng.uniform(400, 900), rng.uniform(200, 330)
    units = rng.choices(list(SCALES), k=2)
    written = [f"{SCALES[unit](t)!r} {unit}" for t, unit in zip((hot, cold), units, strict=True)]
    parts = {f"x{i}": f'formula = "{text}", unit = "degC"' for i, text in enumerate(FORMULAS)}
    found = values(parts, given=films(*written), constants=CONSTANTS, problem=STEPS)
    for key, (text, (by_hand, absolute)) in zip(found.values(), FORMULAS.items(), strict=True):
        assert key == approx(by_hand(hot, cold) - 273.15 * absolute), text


@pytest.mark.parametrize(
    "formula", ["(h1*a + h2*b) / h2", "h1*a / h2", "f*a + f*b", "weighted / h1", "max(a, a - b)"]
)
def test_a_formula_that_is_neither_is_refused(formula):
    parts = {"x": f'formula = "{formula}"'}
    text = set_text(parts, films("20 degC", "0 degC"), constants=CONSTANTS, problem=STEPS)
    assert [finding.code for finding in mistakes(text)] == ["bad-formula"]


def test_a_step_may_say_that_it_is_a_temperature():
    gas = 'p = "100 kPa"\nrho = "1 kg/m^3"\nR = "250 J/(kg*K)"'
    step = 'steps.T = { formula = "p / (rho * R)", kind = "temperature" }'
    assert values({"t": "T"}, constants=gas, problem=step) == approx({"t": 400 - 273.15})


def test_constants_in_degrees_asked_for_in_degrees_are_temperatures():
    constants = 'a = "68 degF"\nb = "0 degC"\nm = "1 kg"\nn = "3 kg"'
    part = 'formula = "(m*a + n*b) / (m + n)"'
    assert values({"t": f'{part}, unit = "degC"'}, constants=constants) == approx({"t": 5})
    (finding,) = mistakes(set_text({"t": f'{part}, unit = "K"'}, constants=constants))
    assert "temperature or a difference" in finding.message


def test_the_logarithmic_mean_of_two_temperatures_is_a_temperature():
    hot, cold = "inside.fluid_temperature", "outside.fluid_temperature"
    mean = f'formula = "({hot} - {cold}) / ln({hot} / {cold})", unit = "degC"'
    assert values({"t": mean})["t"] == pytest.approx(100 / math.log(393.15 / 293.15) - 273.15)
