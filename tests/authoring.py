"""Small problem sets, written in a test."""

from pathlib import Path

import pytest

import grader
from grader.plugin.registry import load_registry
from grader.problems.load import parse

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"

# R = 0.01 + 0.02 + 0.06 + 0.01 = 0.1 K/W, so Q = 1000 W and the interfaces are at 110, 90, 30 °C.
WALL = """\
area = "10 m^2"
inside = { fluid_temperature = "120 degC", h = "10 W/(m^2*K)" }
outside = { fluid_temperature = "20 degC", h = "10 W/(m^2*K)" }
layers = [
  { name = "brick", thickness = "14 cm", k = "0.7 W/(m*K)" },
  { name = "foam", thickness = "3 cm", k = "0.05 W/(m*K)" },
]
"""


def set_text(parts, given=WALL, geometry="plane", problem="", top="", constants=""):
    """One problem, "p". `parts` is by id: a result name, or the inside of an inline table."""
    rows = [
        f'{{ id = "{part}", {keys if "=" in keys else f"find = {keys!r}"} }}'
        for part, keys in parts.items()
    ]
    return (
        f'format = 1\nid = "set"\n{top}\n[[problems]]\nid = "p"\ngeometry = "{geometry}"\n'
        f"{problem}\nparts = [{', '.join(rows)}]\n[problems.given]\n{given}\n"
        f"[problems.constants]\n{constants}\n"
    )


def load_text(text):
    return parse(text, "set.toml", load_registry())


def make(parts, **keys):
    return load_text(set_text(parts, **keys))


def values(parts, student=None, **keys):
    solved = grader.solve(make(parts, **keys), student).problems["p"]
    return {part: key.value for part, key in solved.parts.items()}


def mistakes(text):
    with pytest.raises(grader.InputError) as caught:
        load_text(text)
    return caught.value.findings


def marks(problem_set, student="s1", **answers):
    result = grader.grade_answers(problem_set, student, {"p": answers})
    return {mark.part: mark for mark in result.parts}


def statuses(problem_set, **answers):
    marked = marks(problem_set, **answers)
    return [marked[part].status for part in answers]
