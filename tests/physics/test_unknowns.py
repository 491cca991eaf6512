"""A given is hidden and a result of the integrated wall is fixed, which must bring it back."""

import copy
import random

import pytest
from physics import reference
from physics.random_walls import random_wall
from physics.textbook import FRAME, PIPE, RADIATING, ROD, SLAB, VARYING_K, WALL, WIRE
from physics.walls import refusal, solve


def hidden(wall, path, mark="?"):
    """A copy of the wall with the given at `path` replaced, and the value that it had."""
    wall, (*owners, key) = copy.deepcopy(wall), path.split(".")
    table = wall
    for owner in owners:
        named = [*wall["layers"], *(p for layer in wall["layers"] for p in layer.get("paths", ()))]
        table = table.get(owner) or next(item for item in named if item["name"] == owner)
    value, table[key] = table[key], mark
    return wall, value[0] if isinstance(value, tuple) else value


FLUX, SURFACE = "outside.outward_heat_flux", "outside.surface_temperature"
JOINED = WALL | {
    "layers": [
        {"name": "gap", "contact_conductance": 20},
        {"name": "dirt", "contact_resistance": (0.1, "m^2*K/W")},
        {"name": "batt", "r_value": 2},
    ]
}
SUNLIT = RADIATING | {
    "outside": RADIATING["outside"] | {"absorbed_flux": 500, "surroundings_temperature": 250}
}
HEATED = PIPE | {"inside": {"heat_rate": 150}}
CASES = [
    *((WALL, path, "heat_rate") for path in ("area", "foam.thickness", "brick.k", "outside.h")),
    (WALL, "inside.fluid_temperature", SURFACE),
    *(
        (JOINED, path, "U")
        for path in ("gap.contact_conductance", "dirt.contact_resistance", "batt.r_value")
    ),
    *((PIPE, path, "heat_rate") for path in ("length", "inner_diameter", "wool.thickness")),
    (HEATED, "inside.heat_rate", "inside.surface_temperature"),
    (FRAME, "studs.k", "heat_rate"),
    (FRAME, "frame.thickness", "U"),
    (FRAME, "wall_area", "wall_heat_rate"),
    *((SLAB, path, "max_temperature") for path in ("slab.generation", "slab.k", "slab.thickness")),
    *(
        (ROD, path, "max_temperature")
        for path in ("fuel.generation", "fuel.outer_radius", "outside.h")
    ),
    *(
        (SUNLIT, f"outside.{key}", SURFACE)
        for key in ("emissivity", "absorbed_flux", "surroundings_temperature")
    ),
    (RADIATING, "inside.surface_temperature", SURFACE),
    *((VARYING_K, path, FLUX) for path in ("brick.k.value", "brick.k.beta", "brick.thickness")),
    (WIRE, "sleeve.k", "critical_radius"),
]
UNITS = {"U": "W/(m^2*K)", FLUX: "W/m^2", "wall_heat_rate": "W"}


@pytest.mark.parametrize(("wall", "path", "result"), CASES, ids=[case[1] for case in CASES])
def test_each_kind_of_given_makes_the_round_trip(wall, path, result):
    (target,) = solve(wall, [result])
    unknown, value = hidden(wall, path)
    target = (target, UNITS[result]) if result in UNITS else target
    assert solve(unknown, [path], such_that={result: target}) == pytest.approx([value], rel=1e-6)


@pytest.mark.parametrize("seed", range(200, 216))
def test_a_random_wall_gives_back_a_conductivity(seed):
    chance = random.Random(seed)
    while True:
        solved = random_wall(
            chance.randrange(10**6), chance.choice(["plane", "cylinder", "sphere"])
        )
        layers = [layer for layer in solved.wall["layers"] if isinstance(layer.get("k"), float)]
        faces = [solved.wall[side] for side in ("inside", "outside")]
        if layers and all(face and not any("heat" in key for key in face) for face in faces):
            break
    path = f"{layers[0]['name']}.k"
    unknown, value = hidden(solved.wall, path)
    flux = solved.outside[2] / reference.area_of(solved.wall)(solved.outside[0])
    assert solve(unknown, [path], such_that={FLUX: (flux, "W/m^2")}) == pytest.approx(
        [value], rel=1e-4
    )


def test_a_target_out_of_reach_has_no_solution():
    # With no foam at all the wall passes 2500 W.
    unknown, _ = hidden(WALL, "foam.thickness")
    assert "No solution" in refusal(unknown, "foam.thickness", such_that={"heat_rate": 2600})


def test_insulation_either_side_of_the_critical_radius_is_two_solutions():
    def sleeved(thickness):
        return WIRE | {
            "length": 1,
            "layers": [{"name": "sleeve", "k": 0.1, "thickness": thickness}],
        }

    target = {"heat_rate": 12}
    assert "two solutions" in refusal(sleeved("?"), "sleeve.thickness", such_that=target)
    for bounds in ([1e-4, 0.008], [0.008, 1]):
        (found,) = solve(sleeved({"between": bounds}), ["sleeve.thickness"], such_that=target)
        assert bounds[0] < found < bounds[1]
        assert reference.shoot(sleeved(found) | {"shape": "cylinder"}, 360, 10)[1] == pytest.approx(
            12
        )
