"""Transient keys against the heat equation on a grid, its limits, and published examples."""

import random
from functools import partial
from math import erf, erfc, exp, log, pi, sqrt

import examples
import numpy as np
import pytest
from scipy.linalg import eigh_tridiagonal

import grader
from grader.testing import check_geometry
from grader_transients import LUMPED, TRANSIENT

keys = partial(examples.keys, TRANSIENT)
CURVATURE = {"plane": 0, "cylinder": 1, "sphere": 2}
CELLS = 600


def stated(shape, Bi, Fo):
    """A body of unit size and properties, from 100 °C to 0 °C. With no Bi its surface is held."""
    size = {"plane": {"half_thickness": "1 m"}, "semi-infinite": {}}.get(shape, {"diameter": "2 m"})
    fluid = {"h": f"{Bi!r} W/(m^2*K)", "fluid_temperature": "0 degC"}
    return {
        "shape": shape,
        **size,
        "k": "1 W/(m*K)",
        "diffusivity": "1 m^2/s",
        "initial_temperature": "100 degC",
        "time": f"{Fo!r} s",
        **(fluid if Bi else {"surface_temperature": "0 degC"}),
    }


def on_a_grid(curvature, Bi, Fo):
    """Finite volumes, exact in time: the temperature at x, the surface flux, the heat fraction."""
    faces = np.linspace(0, 1, CELLS + 1)
    volumes = np.diff(faces ** (curvature + 1)) / (curvature + 1)
    links = faces[1:-1] ** curvature * CELLS
    outer = 1 / (0.5 / CELLS + (1 / Bi if Bi else 0))
    own, root = np.r_[0, links] + np.r_[links, outer], np.sqrt(volumes)
    rates, modes = eigh_tridiagonal(own / volumes, -links / (root[1:] * root[:-1]))
    T = 100 * modes @ (np.exp(-rates * Fo) * (modes.T @ root)) / root
    centres = (faces[1:] + faces[:-1]) / 2
    return (
        partial(np.interp, xp=centres, fp=T),
        outer * T[-1],
        1 - T @ volumes / volumes.sum() / 100,
    )


@pytest.mark.parametrize("geometry", [LUMPED, TRANSIENT])
def test_they_pass_the_kit(geometry):
    check_geometry(geometry)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("shape", CURVATURE)
def test_the_series_solves_the_heat_equation(shape, seed):
    rng = random.Random(seed)
    Bi = 10 ** rng.uniform(-2, 2) if seed > 1 else None
    Fo, x = 10 ** rng.uniform(*((-2.3, -0.7) if seed % 2 else (-0.7, 0.2))), rng.uniform(0.1, 0.95)
    T, flux, fraction = on_a_grid(CURVATURE[shape], Bi, Fo)
    expected = {
        "centre_temperature": T(0),
        "temperature at 0 m": T(0),
        f"temperature at {x!r} m": T(x),
        "temperature at 1 m": flux / Bi if Bi else 0,
        "surface_temperature": flux / Bi if Bi else 0,
        "surface_heat_flux": flux,
        "heat_fraction": fraction,
        "heat_transferred": 100 * fraction * (2, pi, 4 * pi / 3)[CURVATURE[shape]],
        "fourier": Fo,
    }
    found = keys(stated(shape, Bi, Fo), *expected)
    assert found == pytest.approx([*expected.values()], rel=2e-4, abs=1e-7)


@pytest.mark.parametrize("Bi", [None, 0.3, 4, 60])
def test_a_semi_infinite_solid_solves_it_too(Bi):
    T, flux, _ = on_a_grid(0, Bi, 0.01)
    finds = ("temperature at 8 cm", "surface_heat_flux", "surface_temperature")
    expected = [T(0.92), flux, flux / Bi if Bi else 0]
    assert keys(stated("semi-infinite", Bi, 0.01), *finds) == pytest.approx(expected, rel=2e-4)


def test_a_steady_flux_is_the_limit_of_a_hot_fluid_with_a_small_h():
    T, flux, _ = on_a_grid(0, 1e-4, 0.01)
    given = stated("semi-infinite", None, 0.01) | {"surface_temperature": None}
    found = keys(given | {"heat_flux": "100 W/m^2"}, "temperature at 8 cm", "surface_temperature")
    rises = [100 * (100 - T(0.92)) / flux, 100 * (100 - flux / 1e-4) / flux]
    assert [value - 100 for value in found] == pytest.approx(rises, rel=1e-3)
    assert keys(given | {"heat_flux": "100 W/m^2"}, "heat_transferred") == pytest.approx([1])


@pytest.mark.parametrize("shape", [*CURVATURE, "semi-infinite"])
@pytest.mark.parametrize("Fo", [1e-10, 1e-14, 1e-18])
def test_the_first_instant(shape, Fo):
    depth = sqrt(Fo)
    at = f"temperature at {depth if shape == 'semi-infinite' else 1 - depth!r} m"
    found = keys(stated(shape, None, Fo), at, "surface_heat_flux")
    assert found == pytest.approx([100 * erf(0.5), 100 / sqrt(pi * Fo)], rel=1e-4)
    found = keys(stated(shape, 1 / depth, Fo), "surface_temperature")
    assert found == pytest.approx([100 * exp(1) * erfc(1)], rel=1e-4)


@pytest.mark.parametrize("shape", CURVATURE)
@pytest.mark.parametrize("Bi", [1e-4, 1e-6, 1e-10])
def test_a_tiny_biot_number_gives_a_lumped_body(shape, Bi):
    n = CURVATURE[shape] + 1
    found = keys(stated(shape, Bi, 0.5 / Bi), "centre_temperature", "heat_fraction")
    assert found == pytest.approx([100 * exp(-n / 2), 1 - exp(-n / 2)], rel=1e-4)
    for Fo in (0.1, 0.3):
        assert keys(stated(shape, Bi, Fo), "heat_fraction") == pytest.approx(
            [n * Bi * Fo], rel=1e-4, abs=0
        )


@pytest.mark.parametrize("shape", [*CURVATURE, "semi-infinite"])
@pytest.mark.parametrize("Bi", [1e6, 1e12])
@pytest.mark.parametrize("Fo", [0.01, 0.5])
def test_a_huge_biot_number_holds_the_surface(shape, Bi, Fo):
    finds = ("temperature at 0.6 m", "surface_heat_flux")
    assert keys(stated(shape, Bi, Fo), *finds) == pytest.approx(
        keys(stated(shape, None, Fo), *finds), rel=1e-4
    )


@pytest.mark.parametrize("shape", CURVATURE)
def test_the_start_and_the_end(shape):
    finds = ("temperature at 0.5 m", "surface_temperature", "heat_fraction")
    assert keys(stated(shape, 2, 0), *finds) == pytest.approx([100, 100, 0])
    assert keys(stated(shape, 2, 1e9), *finds) == pytest.approx([0, 0, 1])


@pytest.mark.parametrize(
    ("shape", "row"),
    [("plane", [0.8603, 1.1191]), ("cylinder", [1.2558, 1.2071]), ("sphere", [1.5708, 1.2732])],
)
def test_the_textbooks_table_at_a_biot_number_of_one(shape, row):
    found = keys(stated(shape, 1, 1), "first_eigenvalue", "first_coefficient")
    assert found == pytest.approx(row, abs=6e-5)


@pytest.mark.parametrize("shape", CURVATURE)
@pytest.mark.parametrize(("key", "value"), [("time", 0.08), ("h", 3), ("diffusivity", 1), ("k", 1)])
def test_a_given_may_be_unknown(shape, key, value):
    T, _, _ = on_a_grid(CURVATURE[shape], 3, 0.08)
    condition = f'[problems.such_that]\ncentre_temperature = "{T(0)} degC"'
    found = keys(stated(shape, 3, 0.08) | {key: "?"}, key, extra=condition)
    assert found == pytest.approx([value], rel=2e-3)


@pytest.mark.parametrize(
    ("given", "find", "message"),
    [
        (stated("plane", 1, 1), "temperature at 1.1 m", "outside the solid"),
        (stated("plane", None, 1), "biot", "held surface has none"),
        (stated("semi-infinite", 1, 1), "centre_temperature", "has no size"),
        (stated("plane", 1, 1) | {"heat_flux": "1 W/m^2"}, "biot", "belongs to shape"),
        (stated("plane", 1, 1) | {"surface_temperature": "1 K"}, "biot", "one condition"),
        (stated("plane", 1, 1) | {"diffusivity": None}, "fourier", "Give diffusivity"),
    ],
)
def test_what_has_no_answer_is_an_error(given, find, message):
    with pytest.raises(grader.InputError, match=message):
        keys(given, find)


BALL = {
    "shape": "sphere",
    "diameter": "12 mm",
    "k": "40 W/(m*K)",
    "density": "7800 kg/m^3",
    "specific_heat": "600 J/(kg*K)",
    "h": "20 W/(m^2*K)",
    "initial_temperature": "850 degC",
    "fluid_temperature": "50 degC",
    "time": "10 min",
}


@pytest.mark.parametrize(
    ("changes", "volume", "area"),
    [
        ({}, pi * 0.012**3 / 6, pi * 0.012**2),
        ({"shape": "cylinder"}, pi * 0.006**2, pi * 0.012),
        ({"shape": "cylinder", "length": "2 m"}, 2 * pi * 0.006**2, 2 * pi * 0.012),
        ({"shape": "plane", "diameter": None, "half_thickness": "4 mm"}, 0.008, 2),
        ({"shape": "plane", "diameter": None, "half_thickness": "4 mm", "area": "3 m^2"}, 0.024, 6),
        ({"shape": "any", "diameter": None, "volume": "8 cm^3", "area": "24 cm^2"}, 8e-6, 24e-4),
    ],
)
def test_a_lumped_body_keeps_its_energy_balance(changes, volume, area):
    capacity, T, lost, dt = 7800 * 600 * volume, 850, 0, 0.02
    for _ in range(30_000):
        heat = 20 * area * (T - 50) * dt
        T, lost = T - heat / capacity, lost + heat
    expected = {
        "temperature": T,
        "heat_transferred": lost,
        "heat_fraction": lost / (capacity * 800),
        "characteristic_length": volume / area,
        "biot": volume / area / 2,
        "time_constant": capacity / (20 * area),
    }
    found = examples.keys(LUMPED, BALL | changes, *expected)
    assert found == pytest.approx([*expected.values()], rel=1e-4)


def test_the_time_for_a_lumped_body_to_cool():
    condition = '[problems.such_that]\ntemperature = "150 degC"'
    found = examples.keys(LUMPED, BALL | {"time": "?", "k": None}, "time", extra=condition)
    assert found == pytest.approx([468 * log(8)])


def test_the_author_is_warned_of_a_body_that_is_not_lumped():
    for k, count in (("40 W/(m*K)", 0), ("0.4 W/(m*K)", 0), (None, 0), ("0.3 W/(m*K)", 1)):
        assert len(examples.warnings(LUMPED, BALL | {"k": k}, "temperature")) == count


@pytest.mark.parametrize("Bi", [None, 1e-6, 0.02, 3, 1e4])
def test_a_deep_solid_takes_the_heat_that_a_thick_wall_does(Bi):
    Fo = 0.01
    (deep,) = keys(stated("semi-infinite", Bi, Fo), "heat_transferred_per_area")
    assert deep == pytest.approx(100 * on_a_grid(0, Bi, Fo)[2], rel=1e-3)


def test_a_wall_with_an_insulated_back_holds_half_the_heat():
    given = stated("plane", 2, 0.3) | {"insulated_back": True}
    T, _, fraction = on_a_grid(0, 2, 0.3)
    found = keys(given, "centre_temperature", "heat_transferred")
    assert found == pytest.approx([T(0), 100 * fraction], rel=1e-4)
    assert keys(stated("plane", 2, 0.3), "heat_transferred") == pytest.approx([2 * found[1]])
