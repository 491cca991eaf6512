import pytest
from click.testing import CliRunner

from grader.cli import main

# By hand: q = 0.5 * 10 * (120 - 20) / 0.2 = 2500 W, and halfway through, T = 70 degC.
WALL = """
format = 1
id = "week-3"
title = "{title}"
{top}

[[problems]]
id = "wall"
geometry = "plane"
{problem}

[problems.given]
area = "10 m^2"
inside = {{ surface_temperature = {inside} }}
outside = {{ surface_temperature = "20 degC" }}
layers = [{{ name = "brick", thickness = {thickness}, k = "0.5 W/(m*K)" }}]

[[problems.parts]]
id = "q"
find = "heat_rate"
unit = "{unit}"
{q}

[[problems.parts]]
id = "T"
find = "temperature"
at = "{at}"
{T}
"""
DEFAULTS = {
    "title": "Walls",
    "inside": '"120 degC"',
    "thickness": '"20 cm"',
    "unit": "W",
    "at": "10 cm",
    **dict.fromkeys(("top", "problem", "q", "T"), ""),
}


@pytest.fixture(scope="session")
def wall_text():
    return lambda **changes: WALL.format(**DEFAULTS | changes)


@pytest.fixture
def wall(tmp_path, wall_text):
    def wall(**changes):
        path = tmp_path / "week-3.toml"
        path.write_text(wall_text(**changes), encoding="utf-8")
        return path

    return wall


@pytest.fixture(scope="session")
def export():
    def export(*arguments):
        return CliRunner().invoke(main, ["export", *map(str, arguments)], catch_exceptions=False)

    return export
