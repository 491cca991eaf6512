"""The critical-radius results, against a search over numerically integrated walls."""

from math import exp, log

import pytest
from physics import reference
from physics.textbook import WIRE
from physics.walls import refusal, solve
from scipy.optimize import brentq, minimize_scalar

AIR = {"fluid_temperature": 300, "h": 8}
RISING = {"value": 0.1, "beta": 3e-3, "reference": 300}
FALLING = {"value": 0.2, "beta": -1.5e-3, "reference": 300}
JACKET = [
    {"name": "tube", "thickness": 0.001, "k": RISING},
    {"name": "gap", "contact_conductance": 500},
]
# The inside, the outside, the layers under the insulation, and its k.
BODIES = {
    "textbook": ({"surface_temperature": 400}, AIR, [], 0.1),
    "cold": ({"fluid_temperature": 250, "h": 200}, AIR, [], 0.1),
    "inner layers": ({"fluid_temperature": 400, "h": 200}, AIR, JACKET, 0.1),
    "radiation": ({"surface_temperature": 450}, AIR | {"emissivity": 0.9}, [], 0.15),
    "cold, radiation": ({"surface_temperature": 90}, AIR | {"emissivity": 0.9}, [], 0.15),
    "vacuum": (
        {"surface_temperature": 400},
        {"emissivity": 0.9, "surroundings_temperature": 290},
        [],
        0.1,
    ),
    "sun and sky": (
        {"surface_temperature": 450},
        AIR | {"emissivity": 0.8, "surroundings_temperature": 260, "absorbed_flux": 300},
        [],
        0.15,
    ),
    "rising k": ({"surface_temperature": 500}, AIR, [], RISING),
    "falling k, radiation": (
        {"surface_temperature": 500},
        AIR | {"emissivity": 0.5},
        JACKET,
        FALLING,
    ),
}


def body(shape, inside, outside, layers, k, radius=0.003):
    return {
        "geometry": "critical-radius",
        "shape": shape,
        "inner_radius": radius,
        **({"length": 1} if shape == "cylinder" else {}),
        "inside": inside,
        "outside": outside,
        "layers": [*layers, {"name": "sleeve", "k": k}],
    }


def bare_radius(wall):
    return wall["inner_radius"] + sum(layer.get("thickness", 0) for layer in wall["layers"])


def state(wall, radius=None):
    """The inside temperature and the heat rate with insulation out to this radius."""
    *layers, sleeve = wall["layers"]
    layers += [sleeve | {"outer_radius": radius}] if radius else []
    guess = wall["inside"].get("surface_temperature", 350)
    return reference.shoot(wall | {"layers": layers}, guess, 0.1 if guess > 300 else -0.1)


def best(score, start):
    bounds = (log(start), log(0.3))
    found = minimize_scalar(lambda u: -score(exp(u)), bounds=bounds, options={"xatol": 1e-5})
    return exp(found.x)


@pytest.mark.parametrize(
    ("name", "shape"),
    [(name, "cylinder") for name in BODIES]
    + [(name, "sphere") for name in ("textbook", "radiation", "rising k")],
)
def test_the_heat_rate_peaks_at_the_critical_radius(name, shape):
    wall = body(shape, *BODIES[name])
    start = bare_radius(wall)
    peak = best(lambda r: abs(state(wall, r)[1]), start)
    parts = [
        "critical_radius",
        "critical_thickness",
        "outward_max_heat_rate",
        "outward_bare_heat_rate",
    ]
    expected = [peak, peak - start, state(wall, peak)[1], state(wall)[1]]
    assert solve(wall, parts) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("shape", ["cylinder", "sphere"])
@pytest.mark.parametrize("name", ["textbook", "inner layers", "radiation", "rising k"])
def test_at_the_break_even_radius_the_bare_rate_returns(name, shape):
    wall = body(shape, *BODIES[name], radius=0.005 if shape == "cylinder" else 0.0145)
    wall["inner_radius"] *= 1.5 if (name, shape) == ("rising k", "sphere") else 1
    critical, even = solve(wall, ["critical_radius", "break_even_radius"])
    bare = state(wall)[1]
    assert even == pytest.approx(brentq(lambda r: state(wall, r)[1] - bare, critical, 2), rel=1e-5)


@pytest.mark.parametrize("name", ["textbook", "radiation", "rising k"])
def test_a_small_sphere_never_breaks_even(name):
    assert "There is none" in refusal(body("sphere", *BODIES[name]), "break_even_radius")


@pytest.mark.parametrize("shape", ["cylinder", "sphere"])
@pytest.mark.parametrize("name", ["textbook", "radiation", "rising k"])
def test_past_the_critical_radius_the_bare_body_passes_most(name, shape):
    wall = body(shape, *BODIES[name], radius=0.1)
    parts = ["critical_radius", "critical_thickness", "break_even_radius", "max_heat_rate"]
    critical, *rest = solve(wall, parts)
    assert 0 < critical < 0.1
    assert rest == pytest.approx([0, 0.1, state(wall)[1]])


@pytest.mark.parametrize("outside", [AIR, AIR | {"emissivity": 0.9}])
def test_with_a_fixed_heat_rate_the_body_is_coolest_there(outside):
    wall = body("cylinder", {"heat_rate": 20}, outside, [], 0.15)
    coolest = best(
        lambda r: (
            -reference.shoot(wall | {"layers": [wall["layers"][0] | {"outer_radius": r}]}, 400, 20)[
                0
            ]
        ),
        0.003,
    )
    assert solve(wall, ["critical_radius", "max_heat_rate"]) == pytest.approx(
        [coolest, 20], rel=1e-4
    )


def test_k_and_h_alone_give_the_critical_radius():
    wall = {"geometry": "critical-radius", "outside": {"h": 4}, "layers": [{"k": 0.2}]}
    assert solve(wall, ["critical_radius"]) == pytest.approx([0.05])
    assert solve(wall | {"shape": "sphere"}, ["critical_radius"]) == pytest.approx([0.1])
    assert "Give inner_radius or inner_diameter" in refusal(wall, "critical_thickness")


@pytest.mark.parametrize(
    ("changes", "part", "advice"),
    [
        ({}, "heat_rate_per_length", "Give sleeve.thickness"),
        ({}, "max_heat_rate", "Give length"),
        ({"outside": {"surface_temperature": 300}}, "critical_radius", "Give outside.h"),
        ({"inner_radius": 1e-5}, "break_even_radius", "There is none"),
        (
            {"inside": {}, "outside": AIR | {"surface_temperature": 320}},
            "max_heat_rate_per_length",
            "two conditions",
        ),
        ({"layers": [{"k": FALLING | {"beta": -0.05}}]}, "critical_radius", "must stay positive"),
    ],
)
def test_what_cannot_be_found_says_why(changes, part, advice):
    assert advice in refusal(WIRE | changes, part)
