"""`grader init` and `grader new-plugin`. Installing the latter's package is left to .ci/wheel."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import tomli
from jsonschema import Draft202012Validator


def test_the_commands_that_init_prints_all_work(cli, monkeypatch):
    printed = cli("init", "my course").stdout
    (cd, folder), *commands = (shlex.split(x) for x in printed.splitlines() if x.startswith("  "))
    assert (cd, folder, len(commands)) == ("cd", "my course", 4)
    monkeypatch.chdir(folder)
    for _, *words in commands:
        result = cli(*words)
        assert (result.exit_code, result.stderr) == (0, ""), words


def test_the_starter_class_shows_a_range_of_marks(cli):
    cli("init")
    graded = cli("grade", "week-1.toml", "answers.csv", "--roster", "roster.csv", "--json")
    students = json.loads(graded.stdout)["students"]
    parts = [part for student in students for part in student["parts"]]
    assert students[0]["score"] == students[0]["max_score"]
    statuses = {part["status"] for part in parts}
    assert statuses == {"correct", "carried-forward", "incorrect", "blank", "unreadable"}
    assert {"diameter-for-radius", "power-of-ten"} <= {part["diagnosis"] for part in parts}


def test_the_starter_is_randomised(cli):
    cli("init")
    keys = {cli("solve", "week-1.toml", "--student", who, "--json").stdout for who in "ab"}
    assert len(keys) == 2


def test_the_schema_line_leads_to_a_schema_that_checks_the_set(cli):
    cli("init")
    text = Path("week-1.toml").read_text()
    marker, file = text.splitlines()[0].split()
    validator = Draft202012Validator(json.loads(Path(file).read_text()))
    assert marker == "#:schema" and validator.is_valid(tomli.loads(text))
    assert not validator.is_valid(tomli.loads(text.replace("inner_diameter =", "bore =")))


def test_the_commented_settings_are_valid(cli):
    cli("init")
    lines = Path("week-1.toml").read_text().splitlines()
    live = [x[2:] if x.startswith("# ") and x.split()[2:3] == ["="] else x for x in lines]
    Path("week-1.toml").write_text("\n".join(live))
    assert live != lines and cli("check", "week-1.toml").exit_code == 0


@pytest.mark.parametrize(
    ("command", "file"),
    [(("init",), "answers.csv"), (("new-plugin", "cone", "--out", "."), "README.md")],
)
def test_nothing_is_overwritten(cli, command, file):
    Path(file).write_text("mine")
    result = cli(*command)
    assert result.exit_code == 1 and f"{file}: error: It already exists" in result.stderr
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [(file, "mine")]


def test_a_starter_that_cannot_be_finished_leaves_no_files(cli):
    Path("tests").write_text("a file, where a folder is needed")
    assert cli("new-plugin", "cone", "--out", ".").exit_code == 1
    assert [path.name for path in Path().iterdir()] == ["tests"]


def test_a_new_plugin_passes_its_own_tests(cli):
    assert cli("new-plugin", "tapered-rod").exit_code == 0
    command = [sys.executable, "-m", "pytest", "-q"]
    result = subprocess.run(command, cwd="grader-tapered-rod", capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("2d-corner", "grader_2d_corner"),
        ("Buried_Pipe", "grader_buried_pipe"),
        ("class", "grader_class"),
        ("grader-cone", "grader_cone"),
    ],
)
def test_any_sensible_name(cli, name, module):
    cli("new-plugin", name, "--out", "new")
    project = tomli.loads(Path("new/pyproject.toml").read_text())["project"]
    assert project["entry-points"] == {"grader": {name: module}}
    result = cli("check", "new/example.toml", "--strict", "--plugin", f"new/{module}.py")
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize("name", ["plane", "Critical_Radius", "conduction"])
def test_a_name_that_is_taken(cli, name):
    result = cli("new-plugin", name)
    assert result.exit_code == 1 and "is taken" in result.stderr
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", ["", "two words", "../up", 'a"b', "end-", "x" * 51, "cone\n"])
def test_a_name_that_cannot_be_a_package(cli, name):
    assert cli("new-plugin", name).exit_code == 2
    assert not list(Path().iterdir())
