"""docs/plugins.md is enough to add a geometry, and covers the whole plugin module."""

import json
import re
from pathlib import Path

import pytest
from ht import S_isothermal_pipe_to_plane

import grader.plugin
import grader.testing
from grader.plugin import Kind, Worksheet, kinds, pictures
from grader.worksheet.expression import FUNCTIONS

PLUGIN = ("--plugin", "buried_pipe.py", "--json")


@pytest.fixture
def page(root):
    return (root / "docs/plugins.md").read_text(encoding="utf-8")


@pytest.fixture
def written(cli, guide_files):
    for name, text in guide_files.items():
        Path(name).write_text(text, encoding="utf-8")


def marks(cli):
    students = json.loads(cli("grade", "buried.toml", "buried.csv", *PLUGIN).stdout)["students"]
    return [part for student in students for part in student["parts"]]


def test_the_example_is_under_sixty_lines(guide_files):
    assert len(guide_files["buried_pipe.py"].splitlines()) < 60


def test_the_example_gives_the_key_that_ht_does(cli, written):
    parts = json.loads(cli("solve", "buried.toml", *PLUGIN).stdout)["problems"][0]["parts"]
    S = S_isothermal_pipe_to_plane(D=0.2, Z=1, L=50)
    assert [part["value"] for part in parts] == pytest.approx([S, S * 1.2 * 80 / 1000])


def test_the_example_carries_credit_forward(cli, written):
    statuses = [part["status"] for part in marks(cli)]
    assert statuses == ["correct", "correct", "incorrect", "carried-forward"]


def test_credit_is_carried_along_a_formula_turned_round(written):
    s, q = '{ id = "s", find = "shape_factor" }', '{ id = "q", find = "heat_rate", unit = "kW" }'
    path = Path("buried.toml")
    path.write_text(path.read_text().replace(f"{s}, {q}", f"{q}, {s}"))
    problem_set = grader.load(path, plugins=["buried_pipe.py"])
    result = grader.grade_answers(problem_set, "s01", {"main": {"q": "19.2", "s": "200"}})
    assert [mark.status for mark in result.parts] == ["incorrect", "carried-forward"]


def test_the_slip_in_the_guide_names_the_mistake(cli, written, page, guide_files):
    added = re.search(r"```text\n(slip = .*)\n(.*)\n", page)
    line = '    sheet.magnitude("heat_rate", Q)\n'
    source = guide_files["buried_pipe.py"].replace(line, f"{line}    {added[1]}\n    {added[2]}\n")
    Path("buried_pipe.py").write_text(f"from grader.plugin import Slip\n{source}")
    assert marks(cli)[2]["diagnosis"] == "depth-for-twice-depth"


def test_the_guide_mentions_everything_public(page):
    names = [*grader.plugin.__all__, *grader.testing.__all__, *FUNCTIONS]
    names += [name for name in vars(Worksheet) if not name.startswith("_")]
    names += [name for name, value in vars(kinds).items() if isinstance(value, Kind)]
    names += [n for n, v in vars(pictures).items() if hasattr(v, "__dataclass_fields__")]
    assert [name for name in names if not re.search(rf"[`.@ ]{name}\b", page)] == []
