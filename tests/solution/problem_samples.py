"""The problems that solutions and pictures are tried on."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path

from grader.plugin.registry import load_registry
from grader.problems.key import Solver, solve_problems
from grader.problems.load import load, parse
from grader.problems.problem_set import Rules
from grader.units import read_unit

HERE = Path(__file__).parent
HEAD = 'format = 1\nid = "set"\n[[problems]]\nid = "p"\ngeometry = "{}"\n'


def key_of(geometry, text, student="example", plugins=()):
    problem_set = parse(HEAD.format(geometry) + text, "set.toml", load_registry(plugins))
    return solve_problems(problem_set, student)[0]


def _many(geometry, size, count):
    layers = ", ".join(
        f'{{ thickness = "{10 ** (n % 3)} mm", k = "{n + 1} W/(m*K)" }}' for n in range(count)
    )
    return key_of(
        geometry,
        f"""parts = [{{ id = "t", find = "layer{count - 1}.outer_temperature" }}]
        [problems.given]
        {size}
        inside = {{ fluid_temperature = "900 degC", h = "50 W/(m^2*K)" }}
        outside = {{ fluid_temperature = "20 degC", h = "10 W/(m^2*K)" }}
        layers = [{layers}]
        """,
    )


def _side_by_side(count):
    paths = ", ".join(
        f'{{ name = "strip{n}", area = "{n * n} m^2", k = "{n} W/(m*K)" }}'
        for n in range(1, count + 1)
    )
    return key_of(
        "composite-parallel",
        f"""parts = [{{ id = "q", find = "heat_rate" }}]
        [problems.given]
        inside = {{ surface_temperature = "90 degC" }}
        outside = {{ surface_temperature = "20 degC" }}
        layers = [{{ name = "strips", thickness = "4 cm", paths = [{paths}] }}]
        """,
    )


@cache
def samples():
    """By name: the published problems, hard ones, and every installed geometry's examples."""
    keys = {}
    for path in (HERE.parent / "data" / "worked" / "worked.toml", HERE / "hard.toml"):
        keys |= {key.problem.id: key for key in solve_problems(load(path), "example")}
    for name, geometry in load_registry().geometries.items():
        for index, example in enumerate(geometry.examples):
            keys[f"{name}-example-{index}"] = key_of(name, example)
    for count in (20, 50):
        keys[f"wall-of-{count}"] = _many("plane", "", count)
        keys[f"pipe-of-{count}"] = _many("cylinder", 'inner_radius = "1 cm"', count)
    return keys | {f"{count}-paths": _side_by_side(count) for count in (5, 12)}


def asking_for_everything(key):
    """The same problem, with a part for each result that has a value."""
    problem = key.problem
    steps = [step for step in problem.case.steps if step in problem.results]
    values = key.worked(*steps)
    parts = [
        replace(
            problem.parts[0],
            id=f"p{step.slot}",
            step=step,
            case=problem.case,
            unit=read_unit(step.kind.unit, step.kind),
            rules=Rules(),
        )
        for step in steps
        if math.isfinite(values[step.slot])
    ]
    solver = Solver(replace(problem, parts=parts), load(HERE / "hard.toml").source)
    return solver.solve("example")
