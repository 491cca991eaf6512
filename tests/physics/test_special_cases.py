"""Walls that the random ones do not reach, with answers derived by hand or by ht."""

import random
from math import log, sqrt

import ht
import pytest
from physics import reference
from physics.reference import SIGMA
from physics.textbook import (
    BALL,
    FRAME,
    PIPE,
    RADIATING,
    ROD,
    SLAB,
    VARYING_K,
    WALL,
    WHOLE_PATHS,
    fluid,
)
from physics.walls import refusal, solve

FILMS_ONLY = WALL | {"inside": {"h": 10}, "outside": {"h": 10}}
NO_FACES = WALL | {"inside": {}, "outside": {}}
HELD = {side: {"surface_temperature": 400} for side in ("inside", "outside")}
SPACE = {"emissivity": 1, "surroundings_temperature": 0}
JOINT = {"name": "gap", "contact_conductance": 100}
HEATER = {"name": "foil", "heat_flux": 1000}
SANDWICH = (
    SLAB | HELD | {"layers": [{"thickness": 0.1, "k": 1}, HEATER, {"thickness": 0.3, "k": 1}]}
)
SINK = SLAB | HELD | {"layers": [SLAB["layers"][0] | {"generation": -1e6}]}
SOLID_BALL = ROD | {"shape": "sphere", "layers": ROD["layers"][:1]}
THIRDS = [{"name": name, "fraction": 0.333, "k": 1} for name in "abc"]


def at(find, position):
    return {"find": find, "at": position}


def changed(find, **changes):
    return {"find": find, "with": {path.replace("__", "."): new for path, new in changes.items()}}


DETERMINED = {
    "h alone": (FILMS_ONLY, {"U": 1, "UA": 10, "inside.resistance": 0.01, "inside.h_combined": 10}),
    "sides left out": (NO_FACES, {"total_resistance": 0.08, "foam.r_value": 0.6}),
    "a difference": (
        FILMS_ONLY | {"temperature_difference": -50},
        {"outward_heat_rate": -500, "foam.temperature_drop": 30},
    ),
    "a difference and the inside's temperature": (
        WALL | {"outside": {"h": 10}, "temperature_difference": 100},
        {"heat_rate": 1000, "outside.surface_temperature": 303.15},
    ),
    "a difference and the outside's temperature, with k(T)": (
        VARYING_K
        | {"inside": {}, "outside": {"surface_temperature": 600}, "temperature_difference": 200},
        {"heat_flux": 3400, "inside.surface_temperature": 800},
    ),
    "a flux and no temperature": (
        NO_FACES | {"inside": {"heat_flux": 50}},
        {"heat_rate": 500, "brick.temperature_drop": 10},
    ),
    "both flows, balanced": (
        NO_FACES | {"inside": {"heat_flux": 50}, "outside": {"heat_rate": -500}},
        {"foam.temperature_drop": 30},
    ),
    "insulated, so isothermal": (
        WALL | {"inside": {"insulated": True}},
        {"heat_rate": 0, "inside.surface_temperature": 293.15},
    ),
    "a radiator in space": (
        RADIATING | {"inside": {"heat_flux": SIGMA * 300**4}, "outside": SPACE},
        {"outside.surface_temperature": 300},
    ),
    "sunlight alone warms a plate": (
        RADIATING
        | {"inside": {"insulated": True}, "outside": SPACE | {"absorbed_flux": SIGMA * 400**4}},
        {"inside.surface_temperature": 400},
    ),
    "a mirror in a vacuum": (
        RADIATING | {"outside": SPACE | {"emissivity": 0}},
        {"heat_flux": 0, "outside.surface_temperature": 600},
    ),
    "a shield between two walls": (
        RADIATING
        | {"inside": SPACE | {"surroundings_temperature": 1000}, "outside": SPACE, "layers": []},
        {"heat_flux": SIGMA * 1000**4 / 2, "outside.surface_temperature": 1000 / 2**0.25},
    ),
    "whole paths": (
        WHOLE_PATHS,
        {
            "studs.resistance": 0.55,
            "studs.heat_rate": 30 / 0.55,
            "U": 6 / 11,
            "wall_heat_rate": 360 / 0.55,
            "outside.resistance": 0.01,
            "wood.inner_temperature": 293.15 - 30 / 11,
        },
    ),
    "whole paths under a flux": (
        WHOLE_PATHS | {"inside": {"heat_rate": 100}},
        {"studs.heat_rate": 20, "heat_flux": 10, "wood.inner_temperature": 273.15},
    ),
    "whole paths and a difference": (
        WHOLE_PATHS | {"inside": {"h": 10}, "outside": {"h": 10}, "temperature_difference": 11},
        {"heat_rate": 60},
    ),
    "paths give the area": (
        {key: FRAME[key] for key in ("geometry", "inside", "outside")}
        | {
            "layers": [
                {
                    "thickness": 0.1,
                    "paths": [
                        {"name": "a", "area": 2, "k": 0.1},
                        {"name": "b", "area": 8, "k": 0.05},
                    ],
                }
            ]
        },
        {"heat_rate": 30 / (1 / 6 + 0.02)},
    ),
    "thirds": (
        FRAME | {"layers": [{"name": "frame", "thickness": 0.999, "paths": THIRDS}]},
        {"frame.resistance": 0.1},
    ),
    "a heater": (
        SANDWICH,
        {"inside.outward_heat_flux": -750, "max_temperature": 475, "max_temperature_position": 0.1},
    ),
    "a sink": (SINK, {"max_temperature": 400, "generated_heat_flux": -1e5}),
    "a solid ball": (
        SOLID_BALL,
        {
            "max_temperature": 293.15 + 500 / 3 + 2500 / 30,
            "max_temperature_position": 0,
            "outside.heat_flux": 5e5 / 3,
        },
    ),
    "k(T) with generation": (
        SLAB
        | HELD
        | {"layers": [SLAB["layers"][0] | {"k": {"value": 20, "beta": 0.01, "reference": 400}}]},
        {"max_temperature": 400 + 100 * (sqrt(2.25) - 1), "max_temperature_position": 0.05},
    ),
}


@pytest.mark.parametrize("name", DETERMINED)
def test_a_determined_wall_solves(name):
    wall, expected = DETERMINED[name]
    assert solve(wall, list(expected)) == pytest.approx(list(expected.values()), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("wall", "part", "expected"),
    [
        (WALL, at("temperature", 0.14), 363.15),
        (WALL, at("temperature", 0.17), 303.15),
        (
            PIPE | HELD | {"outside": {"surface_temperature": 300}},
            at("gradient", 0.08),
            -100 / (0.08 * log(2)),
        ),
        (FRAME | HELD | {"outside": {"surface_temperature": 300}}, at("temperature", 0.025), 375),
        (SINK, at("temperature", 0.05), 337.5),
        (SOLID_BALL, at("gradient", 0), 0),
        (SANDWICH, at("temperature", 0.1), 475),
        (WALL, changed("heat_rate", foam__thickness=0), 2500),
        (WALL, changed("heat_rate", foam__thickness=0, brick__thickness=0), 5000),
        (WALL, changed("foam.temperature_drop", foam__thickness=0), 0),
        (WALL, changed("temperature", brick__thickness=0) | {"at": 0.015}, 343.15),
        (FRAME, changed("heat_rate", frame__thickness=0), 1500),
        (FRAME, changed("heat_rate", studs__fraction=0, batts__fraction=1), 30 / 0.22),
        (FRAME, changed("studs.heat_rate", studs__fraction=0, batts__fraction=1), 0),
        (WHOLE_PATHS, changed("U", studs__fraction=0, batts__fraction=1), 1 / 2.2),
        (WHOLE_PATHS, changed("studs.heat_rate", wood__thickness=0), 300),
        (SLAB | {"inside": fluid(110, 500)}, changed("heat_flux", slab__generation=0), 1e4),
        (ROD, changed("max_temperature", cladding__thickness=0), 293.15 + 250 + 125),
        (ROD, changed("max_temperature", fuel__generation=0), 293.15),
    ],
)
def test_at_and_with(wall, part, expected):
    assert solve(wall, [part]) == pytest.approx([expected], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("wall", "part", "advice"),
    [
        (FILMS_ONLY, "heat_rate", "Give inside.fluid_temperature and outside.fluid_temperature"),
        (WALL | {"outside": {}}, "heat_rate", "Give outside.surface_temperature"),
        (
            FILMS_ONLY | {"temperature_difference": 5},
            "brick.outer_temperature",
            "Give inside.fluid",
        ),
        (
            VARYING_K | {"inside": {}, "outside": {}},
            "total_r_value",
            "Give inside.surface_temperature",
        ),
        (ROD | {"outside": {}}, "max_temperature", "Give outside.surface_temperature"),
        (WALL | HELD | {"layers": []}, "heat_rate", "nothing resists the heat"),
        (
            WALL | HELD,
            changed("heat_rate", foam__thickness=0, brick__thickness=0),
            "nothing resists",
        ),
        (WALL | {"inside": {"heat_flux": -1e4}}, "heat_rate", "below absolute zero"),
        (
            RADIATING | {"inside": {"heat_flux": -1}, "outside": SPACE},
            "heat_flux",
            "no steady state",
        ),
        (
            SLAB | {"inside": {"insulated": True}, "outside": {"insulated": True}},
            "max_temperature",
            "no steady state",
        ),
        (ROD | {"outside": {"insulated": True}}, "max_temperature", "no steady state"),
        (
            SINK | {"layers": [SINK["layers"][0] | {"generation": -1e7}]},
            "max_temperature",
            "below absolute zero",
        ),
        (
            VARYING_K
            | {"layers": [{"thickness": 1, "k": {"value": 1, "beta": -2e-3, "reference": 0}}]},
            "heat_flux",
            "k(T)",
        ),
        (SINK, "max_temperature_position", "equally hot"),
        (SLAB | {"area": 1}, "heat_rate", "Ask for inside.heat_rate, outside.heat_rate"),
        (ROD, "heat_rate_per_length", "Ask for outside.heat_rate_per_length"),
        (ROD, "inside.outward_heat_flux", "Its centre is at fuel.inner_temperature"),
        (SANDWICH, at("heat_flux", 0.1), "exactly at foil"),
        (WALL, at("gradient", 0.14), "Move at into one layer"),
        (WALL, at("temperature", 0.18), "outside the solid"),
        (PIPE, at("temperature", 0.04), "outside the solid"),
        (
            WALL | {"layers": [*WALL["layers"], JOINT]},
            at("temperature", 0.17),
            "Ask for gap.inner_temperature",
        ),
        (WHOLE_PATHS, "inside.surface_temperature", "differs from path to path"),
        (FRAME, changed("U", studs__fraction=0.3), "add up to 1.1"),
        (FRAME, changed("studs.resistance", studs__fraction=0, batts__fraction=1), "no area"),
        (PIPE, "U_reference", "Give reference_diameter"),
        (PIPE, changed("UA", wool__outer_diameter=0.09), "must be larger"),
    ],
)
def test_what_has_no_answer_says_why(wall, part, advice):
    assert advice in refusal(wall, part)


def test_whole_paths_that_radiate_are_each_a_wall_of_their_own():
    wall = WHOLE_PATHS | {
        "outside": fluid(-10, 10) | {"emissivity": 0.9, "surroundings_temperature": 230}
    }
    expected = [
        reference.shoot(
            wall | {"shape": "plane", "area": 10 * p["fraction"], "layers": p["layers"]}, 290, 50
        )[1]
        for p in wall["paths"]
    ]
    keys = solve(wall, ["studs.heat_rate", "batts.heat_rate", "heat_rate"])
    assert keys == pytest.approx([*expected, sum(expected)])


@pytest.mark.parametrize("curved", [PIPE, BALL], ids=["cylinder", "sphere"])
def test_a_large_radius_tends_to_a_plane(curved):
    wall = curved | {key: WALL[key] for key in ("inside", "outside", "layers")}
    keys = solve(
        wall | {"inner_diameter": 1e6}, ["U_inner", "outside.heat_flux", "brick.outer_temperature"]
    )
    assert keys == pytest.approx([1, 100, 363.15], rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_cylinders_agree_with_ht(seed):
    draw = random.Random(seed).uniform
    layers = [{"thickness": draw(0.001, 0.1), "k": 10 ** draw(-2, 2)} for _ in range(1 + seed % 4)]
    inside, outside = fluid(draw(-100, 500), draw(5, 5000)), fluid(draw(0, 40), draw(2, 100))
    wall = PIPE | {
        "inner_diameter": draw(0.01, 1),
        "inside": inside,
        "outside": outside,
        "layers": layers,
    }
    theirs = ht.cylindrical_heat_transfer(
        Ti=inside["fluid_temperature"],
        To=outside["fluid_temperature"],
        hi=inside["h"],
        ho=outside["h"],
        Di=wall["inner_diameter"],
        ts=[layer["thickness"] for layer in layers],
        ks=[layer["k"] for layer in layers],
    )
    keys = solve(wall, ["outward_heat_rate_per_length", "U_inner", "U_outer"])
    assert keys == pytest.approx([theirs["Q"], theirs["U_inner"], theirs["U_outer"]])
