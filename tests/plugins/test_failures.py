"""A plugin that fails is named, and costs only its own problems."""

import json
import sys
from pathlib import Path

import pytest

from grader.plugin import registry

WALL = """
[[problems]]
id = "wall"
geometry = "plane"
parts = [{ id = "r", find = "total_r_value" }]
given = { layers = [{ thickness = "10 cm", k = "2 W/(m*K)" }] }
"""

FAULTS = {
    "another version": ("api_version=1", "api_version=2", "version 2"),
    "fails to import": ("class Bur", "import no_such_module\nclass Bur", "no_such_module"),
    "exits on import": ("class Bur", "raise SystemExit(3)\nclass Bur", "SystemExit"),
    "has no hook": ("@hookimpl", "", "grader_geometries"),
    "hook raises": ("return [BURIED_PIPE]", "return [1 / 0]", "ZeroDivisionError"),
    "bad model": ("depth: Length", 'depth: "Nowhere"', "not fully defined"),
    "raises while writing": ("    k = mean", "    1 / 0\n    k = mean", "ZeroDivisionError"),
    "wrong dimension": ("2 * pi * L /", "2 * pi /", "a length"),
}


@pytest.fixture
def install(tmp_path, monkeypatch, cli, guide_files):
    """Makes a distribution visible as pip would, beside a set that has a wall and a buried pipe."""
    Path("set.toml").write_text(guide_files["buried.toml"] + WALL)
    Path("answers.csv").write_text("student,main.s,main.q,wall.r\ns01,105,10.1,0.05\n")
    modules = []

    def add(package, source):
        modules.append(module := package.replace("-", "_"))
        site = tmp_path / f"site-{package}"
        (info := site / f"{module}-1.0.dist-info").mkdir(parents=True)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[grader]\n{module} = {module}\n")
        (site / f"{module}.py").write_text(source)
        monkeypatch.syspath_prepend(site)
        registry._installed.cache_clear()

    yield add
    registry._installed.cache_clear()
    for module in modules:
        sys.modules.pop(module, None)


def assert_costs_only_its_own(cli, *words):
    solved = cli("solve", "set.toml", "--json")
    graded = cli("grade", "set.toml", "answers.csv", "--json")
    checked = cli("check", "set.toml", "--json")
    for result in (solved, graded, checked):
        assert result.exit_code == 1
        messages = " ".join(item["message"] for item in json.loads(result.stdout)["findings"])
        assert all(word in messages for word in words), messages
    pipe, wall = json.loads(solved.stdout)["problems"]
    assert (pipe["parts"], wall["parts"][0]["value"]) == ([], pytest.approx(0.05))
    statuses = [part["status"] for part in json.loads(graded.stdout)["students"][0]["parts"]]
    assert statuses == ["needs-review", "needs-review", "correct"]


def test_an_installed_plugin_is_found(cli, install, guide_files):
    install("soil-kit", guide_files["buried_pipe.py"])
    listed = json.loads(cli("plugins", "--json").stdout)["geometries"]
    assert {item["name"]: item["package"] for item in listed}["buried-pipe"] == "soil-kit"
    result = cli("grade", "set.toml", "answers.csv", "--json")
    assert (result.exit_code, json.loads(result.stdout)["students"][0]["score"]) == (0, 3)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_plugin(cli, install, guide_files, fault):
    old, new, cause = FAULTS[fault]
    install("soil-kit", guide_files["buried_pipe.py"].replace(old, new))
    assert_costs_only_its_own(cli, "soil-kit", cause)


@pytest.mark.parametrize("fault", list(FAULTS)[:6])
def test_the_list_names_a_plugin_that_cannot_load(cli, install, guide_files, fault):
    old, new, cause = FAULTS[fault]
    install("soil-kit", guide_files["buried_pipe.py"].replace(old, new))
    listed, described = cli("plugins"), cli("plugins", "buried-pipe")
    for result in (listed, described):
        assert result.exit_code == 1
        assert "soil-kit" in result.stderr and cause in result.stderr
    assert "cylinder" in listed.stdout and "buried-pipe" not in listed.stdout
    assert cli("plugins", "cylinder").exit_code == cli("init", "fresh").exit_code == 0


def test_two_plugins_that_claim_one_name(cli, install, guide_files):
    install("soil-kit", guide_files["buried_pipe.py"])
    install("earth-kit", guide_files["buried_pipe.py"])
    assert_costs_only_its_own(cli, "soil-kit", "earth-kit")
    for result in (cli("plugins"), cli("plugins", "buried-pipe")):
        assert result.exit_code == 1
        assert "soil-kit" in result.stderr and "earth-kit" in result.stderr


def test_a_set_that_does_not_use_a_broken_plugin_is_unaffected(cli, install):
    install("soil-kit", "raise RuntimeError")
    Path("set.toml").write_text(f'format = 1\nid = "walls"\n{WALL}')
    assert cli("solve", "set.toml").exit_code == 0


@pytest.mark.parametrize("file", ["absent.py", "set.toml"])
def test_a_plugin_file_must_be_python(cli, install, file):
    result = cli("plugins", "--plugin", file)
    assert result.exit_code == 1 and "existing .py file" in result.stderr


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"buried-pipe"', '"buried_pipe"'),
        ('"buried-pipe"', '"buried_pipe.py"'),
        ('"buried-pipe"', '"./buried_pipe.py"'),
        ("format = 1", 'format = 1\nplugins = ["buried_pipe.py"]'),
        ('id = "main"', 'id = "main"\nplugin = "buried_pipe.py"'),
    ],
)
def test_a_problem_set_cannot_load_a_plugin(cli, guide_files, monkeypatch, tmp_path, old, new):
    monkeypatch.syspath_prepend(tmp_path)
    Path("buried_pipe.py").write_text(f"open('ran', 'w').close()\n{guide_files['buried_pipe.py']}")
    Path("set.toml").write_text(guide_files["buried.toml"].replace(old, new))
    assert cli("solve", "set.toml").exit_code == 1
    assert not Path("ran").exists()
    assert cli("plugins", "--plugin", "buried_pipe.py").exit_code == 0
    assert Path("ran").exists()


@pytest.fixture
def old_fin(root):
    return root / "tests/data/grader-fin"


def owners(cli, *words):
    result = cli("plugins", "--json", *words)
    assert result.exit_code == 0, result.stdout
    return {item["name"]: item["package"] for item in json.loads(result.stdout)["geometries"]}


@pytest.mark.parametrize("name", ["fin", "shape-factor", "lumped", "transient"])
def test_a_plugin_keeps_a_name_that_was_built_in_later(cli, install, guide_files, name):
    source = guide_files["buried_pipe.py"].replace("buried-pipe", name)
    Path("own.py").write_text(source)
    assert owners(cli, "--plugin", "own.py")[name] == "own.py"
    install("soil-kit", source)
    assert owners(cli)[name] == "soil-kit"


def test_a_name_of_the_first_release_cannot_be_taken(cli, install, guide_files):
    install("soil-kit", guide_files["buried_pipe.py"].replace("buried-pipe", "cylinder"))
    result = cli("plugins", "cylinder")
    assert result.exit_code == 1 and "soil-kit" in result.stderr


def test_the_built_in_geometry_does_not_stand_in_for_a_broken_one(cli, install):
    install("lumped", "raise RuntimeError('broken')")
    result = cli("plugins", "lumped")
    assert result.exit_code == 1 and "broken" in result.stderr


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_the_separate_fin_is_superseded(cli, install, old_fin, newline):
    file = old_fin / "grader_fin.py"
    install("grader-fin", file.read_text().replace("\n", newline))
    for words in ((), ("--plugin", file)):
        assert owners(cli, *words)["fin"] == "conduction-grader"
        result = cli("grade", old_fin / "fins.toml", old_fin / "answers.csv", "--json", *words)
        assert [student["score"] for student in json.loads(result.stdout)["students"]] == [6, 5, 3]


def test_an_edited_copy_of_it_is_the_users_own_and_gives_the_same_keys(cli, install, old_fin):
    def keys():
        problems = json.loads(cli("solve", old_fin / "fins.toml", "--json").stdout)["problems"]
        return [part["value"] for problem in problems for part in problem["parts"]]

    built_in = keys()
    install("grader-fin", (old_fin / "grader_fin.py").read_text() + "# Edited.\n")
    assert owners(cli)["fin"] == "grader-fin"
    assert keys() == pytest.approx(built_in)


@pytest.mark.parametrize(("file", "edit"), [("copy.py", ""), ("soil_kit.py", "# Edited.\n")])
def test_a_plugin_file_may_also_be_installed(cli, install, guide_files, file, edit):
    install("soil-kit", guide_files["buried_pipe.py"])
    Path(file).write_text(guide_files["buried_pipe.py"] + edit)
    assert owners(cli, "--plugin", file)["buried-pipe"] == file


def test_an_unknown_geometry_mentions_the_option(cli, install):
    assert (
        "--plugin"
        in json.loads(cli("check", "set.toml", "--json").stdout)["findings"][0]["message"]
    )
