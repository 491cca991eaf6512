"""Each slip is named when a student really makes it. The wrong numbers are derived by hand."""

from math import log, log10, pi

import pytest
from physics.reference import SIGMA
from physics.textbook import BALL, FRAME, PIPE, RADIATING, ROD, SLAB, WALL, WHOLE_PATHS, WIRE
from physics.walls import marks
from scipy.optimize import brentq

from grader.plugin import Slip
from grader_conduction.wall import slips


def pipe_rate(r_1=0.05, r_2=0.1, ln=log, length=2, inner=None, outer=None, wool=None):
    wool = wool or ln(r_2 / r_1) / (2 * pi * 0.05 * length)
    inner, outer = inner or 2 * pi * r_1 * length, outer or 2 * pi * r_2 * length
    return 200 / (1 / (50 * inner) + wool + 1 / (10 * outer))


def ball_rate(r_1, r_2):
    return 800 * pi / (1 / (50 * r_1**2) + (1 / r_1 - 1 / r_2) / 0.05 + 1 / (10 * r_2**2))


def radiating_flux(offset):
    def miss(T):
        radiated = 0.8 * SIGMA * ((T - offset) ** 4 - (300 - offset) ** 4)
        return (600 - T) / 0.1 - 10 * (T - 300) - radiated

    return (600 - brentq(miss, 300, 600)) / 0.1


def h_radiation(T):
    return 0.8 * SIGMA * (T**2 + 300**2) * (T + 300)


def surface_by(coefficient):
    """In °C, for a student whose outside coefficient is this function of it in kelvin."""
    return brentq(lambda T: (600 - T) / 0.1 - coefficient(T) * (T - 300), 300, 600) - 273.15


JOINTED = WALL | {
    "layers": [*WALL["layers"], {"name": "gap", "contact_resistance": (0.3, "m^2*K/W")}]
}
UNEVEN = WALL | {"outside": WALL["outside"] | {"h": 25}}
HOT_PLATE = RADIATING | {"layers": []}
ONE_WAY = SLAB | {"inside": {"insulated": True}}
HELD_SLAB = SLAB | {side: {"surface_temperature": 373.15} for side in ("inside", "outside")}
BEAD = WIRE | {"shape": "sphere"}

CASES = [
    ("diameter-for-radius", PIPE, "heat_rate", pipe_rate(0.1, 0.15)),
    ("diameter-for-radius", BALL, "heat_rate", ball_rate(0.1, 0.15)),
    ("diameter-for-radius", PIPE, "heat_rate", pipe_rate(0.1, 0.2)),
    ("diameter-for-radius", BALL, "heat_rate", ball_rate(0.1, 0.2)),
    ("diameter-for-radius", BALL, "heat_rate", 800 * pi / (2 + 200 + 2.5)),
    ("radius-for-diameter", ROD, "generated_heat_rate_per_length", 1e8 * pi * 0.0025**2),
    ("thickness-added-once", PIPE, "heat_rate", pipe_rate(r_2=0.075)),
    ("thickness-added-once", BALL, "heat_rate", ball_rate(0.05, 0.075)),
    ("log10-for-ln", PIPE, "heat_rate", pipe_rate(ln=log10)),
    ("log10-for-ln", WIRE, "max_heat_rate_per_length", 120 * pi / (10 * log10(5) + 10)),
    ("film-left-out", UNEVEN, "heat_rate", 100 / 0.084),
    ("film-left-out", UNEVEN, "U", 1 / 0.9),
    ("film-left-out", WHOLE_PATHS | {"outside": UNEVEN["outside"]}, "U", 0.2 / 1.0 + 0.8 / 2.1),
    ("both-films-left-out", UNEVEN, "heat_rate", 100 / 0.08),
    ("both-films-left-out", WHOLE_PATHS, "heat_rate", 30 / 0.45 + 30 / 0.25),
    ("layer-left-out", WALL, "heat_rate", 100 / 0.04),
    ("joint-left-out", JOINTED, "heat_rate", 1000),
    ("length-left-out", PIPE, "heat_rate", pipe_rate(length=1)),
    ("area-left-out", WALL | {"area": 7}, "heat_rate", 100),
    ("area-left-out", WALL | {"area": 7}, "foam.resistance", 0.6),
    ("area-left-out", PIPE, "outside.resistance", 0.1),
    ("inner-area-for-outer", PIPE, "heat_rate", pipe_rate(outer=0.2 * pi)),
    ("inner-area-for-outer", BALL, "U_outer", ball_rate(0.05, 0.1) / (200 * 4 * pi * 0.05**2)),
    ("outer-area-for-inner", BALL | {"inner_diameter": 0.3}, "inside.resistance", 1 / (8 * pi)),
    ("outer-area-for-inner", BALL, "U_inner", ball_rate(0.05, 0.1) / (200 * 4 * pi * 0.1**2)),
    ("flat-wall-formula", PIPE, "heat_rate", pipe_rate(wool=0.05 / (0.05 * 0.2 * pi))),
    ("flat-wall-formula", PIPE, "wool.resistance", 0.05 / (0.05 * 0.4 * pi)),
    ("flat-wall-formula", PIPE, "wool.resistance", 0.05 / (0.05 * 0.3 * pi)),
    ("flat-wall-formula", PIPE, "heat_rate", 200 * 0.2 * pi / (1 / 50 + 1 + 1 / 10)),
    ("flat-wall-formula", PIPE, "heat_rate", 200 * 0.4 * pi / (1 / 50 + 1 + 1 / 10)),
    ("area-left-out", UNEVEN, "heat_rate", 100 / (0.1 + 0.08 + 0.04)),
    ("area-left-out", JOINTED, "heat_rate", 100 / (0.1 + 0.3)),
    ("reciprocal", FRAME, "heat_rate", 30 / (0.02 + 1 / 0.5 + 1 / 0.25)),
    ("parallel-added-in-series", FRAME, "heat_rate", 30 / 0.77),
    ("parallel-added-in-series", WHOLE_PATHS, "total_resistance", 0.825),
    ("parallel-added-in-series", WHOLE_PATHS, "heat_rate", 30 / 0.825),
    ("celsius-in-radiation", HOT_PLATE, "heat_flux", 3000 + 0.8 * SIGMA * (327**4 - 27**4)),
    (
        "celsius-in-radiation",
        HOT_PLATE,
        "outside.h_radiation",
        0.8 * SIGMA * (326.85**2 + 26.85**2) * 353.7,
    ),
    ("celsius-in-radiation", RADIATING, "heat_flux", radiating_flux(273.15)),
    ("radiation-left-out", HOT_PLATE, "heat_flux", 3000),
    ("convection-left-out", HOT_PLATE, "heat_flux", 0.8 * SIGMA * (600**4 - 300**4)),
    (
        "radiation-in-series",
        RADIATING,
        "outside.surface_temperature",
        surface_by(lambda T: 1 / (1 / 10 + 1 / h_radiation(T))),
    ),
    (
        "radiation-at-wrong-temperature",
        RADIATING,
        "outside.surface_temperature",
        surface_by(lambda T: 10 + h_radiation(600)),
    ),
    ("resistances-averaged", FRAME, "heat_rate", 30 / (0.02 + 0.2 * 0.5 + 0.8 * 0.25)),
    ("resistances-averaged", FRAME, "heat_rate", 30 / (0.02 + (0.2 * 1 + 0.8 * 2) / 10)),
    ("paths-counted-twice", FRAME, "total_resistance", 0.02 + 1 / 6 + 0.5 + 0.25),
    ("heat-split-by-area", FRAME, "studs.heat_rate", 0.2 * 30 / (0.02 + 1 / 6)),
    ("other-shape", ROD, "fuel.temperature_drop", 1e8 * 0.005**2 / (6 * 5)),
    ("k-over-h-on-sphere", BEAD, "critical_radius", 0.01),
    ("2k-over-h-on-cylinder", WIRE, "critical_radius", 0.02),
    ("whole-thickness-for-half", HELD_SLAB, "max_temperature", 100 + 1e6 * 0.1**2 / 40),
    ("whole-thickness-for-half", SLAB, "max_temperature", 20 + 1e6 * 0.1 / 500 + 1e6 * 0.1**2 / 40),
    ("whole-thickness-for-half", SLAB, "max_temperature", 120 + 1e6 * 0.1**2 / 40),
    ("whole-thickness-for-half", SLAB, "outside.surface_temperature", 20 + 1e6 * 0.1 / 500),
    ("half-thickness-for-whole", ONE_WAY, "max_temperature", 182.5),
]


@pytest.mark.parametrize(("slip", "wall", "part", "answer"), CASES, ids=[case[0] for case in CASES])
def test_the_slip_is_named(slip, wall, part, answer):
    (mark,) = marks(wall, [(part, float(f"{answer:.4g}"))])
    assert (mark["status"], mark["diagnosis"]) == ("incorrect", slip)


def test_every_slip_has_a_case():
    ids = {value.id for value in vars(slips).values() if isinstance(value, Slip)}
    assert ids <= {case[0] for case in CASES}
