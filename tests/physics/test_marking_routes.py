"""A student makes one mistake and then works on rightly, by one of the ordinary routes.

Every number is derived here by hand. Temperatures are answered in °C and given in kelvin.
"""

from math import log, pi, sqrt

import pytest
from physics import textbook
from physics.reference import SIGMA
from physics.walls import marks
from scipy.optimize import brentq

# R = 0.01 + 0.02 + 0.06 + 0.01 K/W between 120 and 20 °C: 1000 W, with 110, 90 and 30 °C.
WALL_ROUTES = {
    "rate from R": [("total_resistance", 0.125), ("heat_rate", 800)],
    "rate from U": [("U", 0.8), ("heat_rate", 800)],
    "rate from UA": [("UA", 8), ("heat_rate", 800)],
    "rate from R-value": [("total_r_value", 1.25), ("heat_rate", 800)],
    "rate from a layer": [("foam.resistance", 0.085), ("heat_rate", 800)],
    "rate from the inner surface": [("inside.surface_temperature", 105), ("heat_rate", 1500)],
    "rate from the outer surface": [("outside.surface_temperature", 35), ("heat_rate", 1500)],
    "rate from an interface": [("brick.outer_temperature", 75), ("heat_rate", 1500)],
    "rate from a drop": [("foam.temperature_drop", 90), ("heat_rate", 1500)],
    "rate from flux": [("heat_flux", 80), ("heat_rate", 800)],
    "flux from rate": [("heat_rate", 800), ("heat_flux", 80)],
    "U from R": [("total_resistance", 0.125), ("U", 0.8)],
    "R from U": [("U", 0.8), ("total_resistance", 0.125)],
    "U from rate": [("heat_rate", 800), ("U", 0.8)],
    "interface from inside": [("heat_rate", 800), ("brick.outer_temperature", 96)],
    "interface from outside": [("heat_rate", 800), ("brick.outer_temperature", 76)],
    "surface from inside": [("heat_rate", 800), ("outside.surface_temperature", 48)],
    "surface from outside": [("heat_rate", 800), ("inside.surface_temperature", 92)],
    "interface from a neighbour": [
        ("inside.surface_temperature", 100),
        ("brick.outer_temperature", 80),
    ],
    "interface from the other": [
        ("outside.surface_temperature", 40),
        ("brick.outer_temperature", 100),
    ],
    "drop from rate": [("heat_rate", 800), ("foam.temperature_drop", 48)],
    "drop from a temperature": [("brick.outer_temperature", 80), ("foam.temperature_drop", 50)],
    "point from rate": [("heat_rate", 800), ({"find": "temperature", "at": 0.07}, 104)],
    "point from outside": [("heat_rate", 800), ({"find": "temperature", "at": 0.155}, 52)],
    "gradient from rate": [("heat_rate", 800), ({"find": "gradient", "at": 0.07}, -80 / 0.7)],
}

# Radii of 5 and 10 cm, 2 m long, between 220 and 20 °C.
A_IN, A_OUT = 0.2 * pi, 0.4 * pi
PIPE_ROUTES = {
    "rate from U inner": [("U_inner", 2), ("heat_rate", 2 * A_IN * 200)],
    "rate from U outer": [("U_outer", 2), ("heat_rate_per_length", 2 * A_OUT * 100)],
    "U outer from U inner": [("U_inner", 2), ("U_outer", 1)],
    "rate from R per length": [("total_resistance_per_length", 2), ("heat_rate", 200)],
    "rate from rate per length": [("heat_rate_per_length", 150), ("heat_rate", 300)],
    "flux from rate": [("heat_rate", 300), ("outside.heat_flux", 300 / A_OUT)],
    "flux from flux": [("inside.heat_flux", 400), ("outside.heat_flux", 200)],
    "surface from rate": [("heat_rate", 300), ("outside.surface_temperature", 20 + 30 / A_OUT)],
    "surface from flux": [("outside.heat_flux", 300), ("outside.surface_temperature", 50)],
}

# Studs of 0.5 K/W beside batts of 0.25 K/W, with 0.01 K/W at each face and 30 K overall.
FRAME_ROUTES = {
    "frame from a path": [("studs.resistance", 0.25), ("frame.resistance", 0.125)],
    "rate from a path": [("studs.resistance", 0.25), ("heat_rate", 30 / 0.145)],
    "share from rate": [("heat_rate", 120), ("studs.heat_rate", 40)],
    "share from drop": [("frame.temperature_drop", 20), ("studs.heat_rate", 40)],
    "rate from shares": [("studs.heat_rate", 40), ("batts.heat_rate", 90), ("heat_rate", 130)],
    "one share from the other": [
        ("studs.heat_rate", 40),
        ("batts.heat_rate", 30 / (1 / 6 + 0.02) - 40),
    ],
    "current divider": [
        ("studs.resistance", 0.75),
        ("frame.resistance", 0.2),
        ("heat_rate", 120),
        ("studs.heat_rate", 120 * 0.25 / (0.75 + 0.25)),
    ],
    "wall from pattern": [("heat_rate", 120), ("wall_heat_rate", 480)],
}

# The same paths run from fluid to fluid: 0.55 and 0.275 K/W.
WHOLE_PATH_ROUTES = {
    "path rate from its R": [("studs.resistance", 0.6), ("studs.heat_rate", 50)],
    "total from a path": [("studs.resistance", 0.275), ("total_resistance", 0.1375)],
    "rate from total": [("total_resistance", 0.2), ("heat_rate", 150)],
    "rate from U": [("U", 0.4), ("heat_rate", 120)],
    "rate from shares": [("studs.heat_rate", 40), ("heat_rate", 40 + 30 / 0.275)],
}

# 1 MW/m^3 in 10 cm with k = 20, cooled on both faces: 50 kW/m^2 each, 120 °C, and 62.5 K more.
SLAB_ROUTES = {
    "surface from flux": [("outside.heat_flux", 1e5), ("outside.surface_temperature", 220)],
    "maximum from the outer surface": [
        ("outside.surface_temperature", 220),
        ("max_temperature", 282.5),
    ],
    "maximum from the inner surface": [
        ("inside.surface_temperature", 220),
        ("max_temperature", 282.5),
    ],
    "maximum from a cooler surface": [
        ("outside.surface_temperature", 70),
        ("max_temperature", 132.5),
    ],
    "parabola through two temperatures": [
        ("outside.surface_temperature", 150),
        ("max_temperature", 250),
        ({"find": "temperature", "at": 0.075}, 250 - 100 * 0.5**2),
    ],
    "flux from surface": [("outside.surface_temperature", 220), ("outside.heat_flux", 1e5)],
    "flux from the other": [("inside.heat_flux", 3e4), ("outside.heat_flux", 7e4)],
}

# 100 MW/m^3 in a rod of 5 mm radius with k = 5, clad to 6 mm with k = 20: 125 K across the fuel.
CLAD = log(1.2) / (2 * pi * 20)
ROD_ROUTES = {
    "flux from generated": [
        ("generated_heat_rate_per_length", 1e4),
        ("outside.heat_flux", 1e4 / (0.012 * pi)),
    ],
    "surface from generated": [
        ("generated_heat_rate_per_length", 1e4),
        ("outside.surface_temperature", 20 + 10 / (0.012 * pi)),
    ],
    "centre from interface": [("fuel.outer_temperature", 300), ("max_temperature", 425)],
    "centre from surface": [
        ("outside.surface_temperature", 300),
        ("max_temperature", 425 + 2500 * pi * CLAD),
    ],
    "centre from generated": [
        ("generated_heat_rate_per_length", 1e4),
        ("max_temperature", 20 + 10 / (0.012 * pi) + 1e4 * CLAD + 1e4 / (20 * pi)),
    ],
    "parabola through two temperatures": [
        ("fuel.outer_temperature", 300),
        ("max_temperature", 500),
        ({"find": "temperature", "at": 0.003}, 500 - 200 * 0.6**2),
    ],
    "surface from centre": [("max_temperature", 425), ("fuel.outer_temperature", 300)],
}


def loss(surface):
    return 10 * (surface - 300) + 0.8 * SIGMA * (surface**4 - 300**4)


# 0.1 m^2*K/W from a face at 600 K to one that convects and radiates to 300 K.
SURFACE = brentq(lambda T: loss(T) - (600 - T) / 0.1, 300, 600)
RADIATION_ROUTES = {
    "flux by the surface": [
        ("outside.surface_temperature", 450 - 273.15),
        ("heat_flux", loss(450)),
    ],
    "flux by conduction": [("outside.surface_temperature", 450 - 273.15), ("heat_flux", 1500)],
    "h from surface": [
        ("outside.surface_temperature", 450 - 273.15),
        ("outside.h_radiation", 0.8 * SIGMA * (450**2 + 300**2) * 750),
    ],
    "combined from radiation": [("outside.h_radiation", 12), ("outside.h_combined", 22)],
    "flux by the film": [("outside.h_radiation", 12), ("heat_flux", 22 * (SURFACE - 300))],
    "flux by the network": [("outside.h_radiation", 12), ("heat_flux", 300 / (0.1 + 1 / 22))],
    "flux from combined": [("outside.h_combined", 22), ("heat_flux", 300 / (0.1 + 1 / 22))],
    "surface by conduction": [("heat_flux", 1500), ("outside.surface_temperature", 450 - 273.15)],
    "surface by its balance": [
        ("heat_flux", loss(450)),
        ("outside.surface_temperature", 450 - 273.15),
    ],
}

# k = 1 + T / 1000 across 10 cm from 800 K, then a film: q L = (T_1 - T_2) + (T_1^2 - T_2^2) / 2000.
VARYING_K_ROUTES = {
    "flux by conduction": [("outside.surface_temperature", 600 - 273.15), ("heat_flux", 3400)],
    "flux by the film": [("outside.surface_temperature", 600 - 273.15), ("heat_flux", 6000)],
    "surface by conduction": [("heat_flux", 3400), ("outside.surface_temperature", 600 - 273.15)],
    "surface by the film": [("heat_flux", 6000), ("outside.surface_temperature", 600 - 273.15)],
    "point from flux": [
        ("heat_flux", 3400),
        ({"find": "temperature", "at": 0.05}, 1000 * (sqrt(2.9) - 1) - 273.15),
    ],
}

# A wire of 2 mm radius, 60 K above air with h = 10, under k = 0.1: the critical radius is 10 mm.
WIRE_ROUTES = {
    "thickness from radius": [("critical_radius", 0.02), ("critical_thickness", 0.018)],
    "radius from thickness": [("critical_thickness", 0.018), ("critical_radius", 0.02)],
    "peak from radius": [
        ("critical_radius", 0.02),
        ("max_heat_rate_per_length", 120 * pi / (10 * log(10) + 5)),
    ],
    "peak by its closed form": [
        ("critical_radius", 0.02),
        ("max_heat_rate_per_length", 2 * pi * 0.1 * 60 / (1 + log(10))),
    ],
    "peak from thickness": [
        ("critical_thickness", 0.018),
        ("max_heat_rate_per_length", 120 * pi / (10 * log(10) + 5)),
    ],
}

ROUTES = [
    pytest.param(getattr(textbook, wall), answers, id=f"{wall.lower()}: {name}")
    for wall, routes in {
        "WALL": WALL_ROUTES,
        "PIPE": PIPE_ROUTES,
        "FRAME": FRAME_ROUTES,
        "WHOLE_PATHS": WHOLE_PATH_ROUTES,
        "SLAB": SLAB_ROUTES,
        "ROD": ROD_ROUTES,
        "RADIATING": RADIATION_ROUTES,
        "VARYING_K": VARYING_K_ROUTES,
        "WIRE": WIRE_ROUTES,
    }.items()
    for name, answers in routes.items()
]


@pytest.mark.parametrize(("wall", "answers"), ROUTES)
def test_an_ordinary_route_is_carried_forward(wall, answers):
    first, *_, last = marks(wall, answers)
    assert (first["status"], last["status"]) == ("incorrect", "carried-forward")


@pytest.mark.parametrize(("wall", "answers"), ROUTES[::4])
def test_a_second_mistake_is_not(wall, answers):
    *earlier, (part, number) = answers
    assert marks(wall, [*earlier, (part, number * 3.7)])[-1]["status"] == "incorrect"
