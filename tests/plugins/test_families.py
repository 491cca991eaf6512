"""The sets that come with each family of geometries, and what using one costs."""

import re
import subprocess
import sys

import pytest

import grader
from grader.problems.key import solve_problems
from grader.reports.drawing import figures

SETS = ["fins", "shape-factors", "transients"]


@pytest.mark.parametrize("name", SETS)
def test_the_set_is_randomised_and_passes_a_strict_check(root, name):
    path = root / f"problem_sets/{name}.toml"
    assert grader.check(path) == []
    assert all(problem.draws for problem in grader.load(path).problems)


@pytest.mark.parametrize("name", SETS)
def test_each_problem_has_a_diagram_that_hides_its_unknown(root, name):
    for key in solve_problems(grader.load(root / f"problem_sets/{name}.toml"), "s01"):
        (handout,) = figures(key, answers=False)
        assert "Given:" in handout.alt and "nan" not in handout.svg
        assert handout.alt.count("= ?") == len(key.problem.unknowns)
        assert "= ?" not in figures(key, answers=True)[0].alt


def test_a_set_that_needs_neither_imports_neither_scipy_nor_numpy(root):
    script = """
import sys
import grader

for path in sys.argv[1:]:
    grader.grade_answers(grader.load(path), "s01", {})
print(*sorted({"numpy", "scipy"} & sys.modules.keys()))
"""
    sets = ["problem_sets/homework.toml", "problem_sets/shape-factors.toml"]
    command = [sys.executable, "-c", script, *sets, "tests/data/grader-fin/fins.toml"]
    assert subprocess.check_output(command, cwd=root, text=True).strip() == ""


def test_the_manual_lists_every_slip(root):
    sources = [path for path in root.glob("plugins/*/*.py") if "conduction" not in path.parent.name]
    ids = {
        id for path in sources for id in re.findall(r'Slip\(\s*"([\w-]+)"', path.read_text("utf-8"))
    }
    listed = (root / "docs/methods.md").read_text("utf-8").partition("## Named slips")[2]
    assert ids and {id for id in ids if f"`{id}`" not in listed} == set()
