"""Every result of every geometry, against numerical integration of the conduction equation."""

import random

import pytest
from physics import reference
from physics.expected import Expected
from physics.random_walls import random_wall
from physics.walls import refusal, solve

# Walls that once found a fault, after the first forty.
SEEDS = [*range(40), 56, 271]


def disagreements(wall, values, english=False):
    keys = solve(wall, [part for part, _, _ in values], english=english)
    return [
        (part, key, value)
        for key, (part, value, size) in zip(keys, values, strict=True)
        if abs(key - value) > 1e-6 * size + 1e-13
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_every_determined_result_is_right(seed):
    solved = random_wall(seed)
    assert disagreements(solved.wall, Expected(solved).values) == []


@pytest.mark.parametrize("seed", range(40, 50))
def test_the_units_written_change_nothing(seed):
    solved = random_wall(seed)
    assert disagreements(solved.wall, Expected(solved).values, english=True) == []


@pytest.mark.parametrize("seed", range(50, 70))
def test_any_other_result_is_refused_with_advice(seed):
    solved = random_wall(seed)
    refused = Expected(solved).refused
    for part in random.Random(seed).sample(refused, min(3, len(refused))):
        message = refusal(solved.wall, part)
        assert any(advice in message for advice in ("Give ", "sk for ", "Its centre", "lists them"))


@pytest.mark.parametrize("seed", range(70, 85))
def test_energy_balances(seed):
    solved = random_wall(seed, "generation")
    wall = solved.wall | ({"area": 1} if solved.wall["shape"] == "plane" else {})
    if "height" in wall or "area" in solved.wall:
        wall = solved.wall
    if wall["shape"] == "cylinder":
        wall = {"length": 1} | wall
    faces = ["outside", "inside"] if "inside" in wall else ["outside"]
    parts = ["generated_heat_rate", *(f"{face}.outward_heat_rate" for face in faces)]
    generated, leaving, *entering = solve(wall, parts)
    assert sum(entering) + generated == pytest.approx(leaving, abs=1e-9 * abs(generated))


@pytest.mark.parametrize("seed", range(85, 105))
def test_a_layer_split_in_two_changes_nothing(seed):
    solved, layers = random_wall(seed), []
    for crossing in solved.crossings:
        layer = crossing.layer
        if "k" not in layer:
            layers.append(layer)
            continue
        kept = {key: layer[key] for key in ("k", "generation") if key in layer}
        thickness = crossing.r[1] - crossing.r[0]
        layers += [kept | {"thickness": thickness * share} for share in (0.3, 0.7)]
    shared = ("outside.", "inside.", "max_", "total_", "U", "heat_rate")
    values = [item for item in Expected(solved).values if str(item[0]).startswith(shared)]
    assert disagreements(solved.wall | {"layers": layers}, values) == []


@pytest.mark.parametrize("seed", range(105, 125))
def test_with_zero_thickness_removes_a_layer(seed):
    solved = random_wall(seed)
    wall, outer = solved.wall, solved.outside[0]
    extra = {"name": "extra", "thickness": outer * 1e-6 + 1e-9, "k": 1000}
    parts = ["outside.surface_temperature", "outside.outward_heat_flux"]
    keys = solve(
        wall | {"layers": [*wall["layers"], extra]},
        [{"find": part, "with": {"extra.thickness": 0}} for part in parts],
    )
    flux = solved.outside[2] / reference.area_of(wall)(outer)
    assert keys == pytest.approx([solved.outside[1], flux], rel=1e-6, abs=1e-6)
