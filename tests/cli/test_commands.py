import json
import os
import pty
import subprocess
import sys

import jsonschema
import pytest
from authoring import DATA, ROOT, set_text
from click.testing import CliRunner

import grader
from grader.cli import COMMANDS, main

PARTS = {"r": "total_resistance", "q": 'find = "heat_rate", unit = "kW", published = "2 kW"'}
SAMPLE = [ROOT / "problem_sets/homework.toml", ROOT / "problem_sets/sample-class/answers.csv"]
GRADER = [sys.executable, "-c", "from grader.cli import main; main()"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "set.toml").write_text(set_text(PARTS))
    (tmp_path / "answers.csv").write_text("student,p.r,p.q\n007,0.1,1000 W\ns2,0.2,0.5\n")
    return tmp_path


def run(*arguments):
    runner = CliRunner(env={"COLUMNS": "80"})
    return runner.invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("command", [(), *((name,) for name in COMMANDS)])
def test_help_fits_eighty_columns(command):
    result = run(*command, "--help")
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from grader.cli import main;"
        "main(['--help'], standalone_mode=False); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"pydantic", "pint", "rich", "jinja2", "jsonschema", "grader.units"} & set(modules)


def test_version():
    assert grader.__version__ in run("--version").stdout


def test_exit_statuses():
    assert run("check", "set.toml").exit_code == 0
    assert run("check", "set.toml", "--strict").exit_code == 1
    assert run("solve", "absent.toml").exit_code == 1
    assert run("grade", "set.toml").exit_code == 2
    assert run("grade", "set.toml", "answers.csv", "--gradebook", "canvas").exit_code == 2


def test_solve_json():
    (problem,) = json.loads(run("solve", "set.toml", "--json").stdout)["problems"]
    assert problem["given"]["foam.thickness"] == {"value": 3, "unit": "cm"}
    assert problem["parts"][1] == {"id": "q", "value": pytest.approx(1), "unit": "kW"}


def test_solve_prints_keys_and_steps_within_eighty_columns():
    assert "0.1 K/W" in run("solve", "set.toml").stdout
    steps = run("solve", SAMPLE[0], "--steps").stdout
    assert "ln(" in steps
    assert max(map(len, steps.splitlines())) <= 80


@pytest.mark.parametrize("command", [["check"], ["solve"], ["grade", "answers.csv"]])
def test_a_bad_set_still_gives_one_json_document(folder, command):
    (folder / "set.toml").write_text(set_text(PARTS).replace('"3 cm"', '"3 kg"'))
    result = run(command[0], "set.toml", *command[1:], "--json")
    (finding,) = json.loads(result.stdout)["findings"]
    assert (result.exit_code, finding["code"], finding["line"]) == (1, "wrong-dimension", 15)


def test_the_streamed_json_is_the_apis_and_fits_its_schema(folder):
    before = set(folder.iterdir())
    printed = json.loads(run("grade", *SAMPLE, "--json").stdout)
    assert printed == grader.grade(grader.load(SAMPLE[0]), SAMPLE[1]).to_json()
    jsonschema.validate(printed, json.loads((ROOT / "schemas/results.schema.json").read_text()))
    assert set(folder.iterdir()) == before


def test_any_text_survives_the_streamed_json(folder):
    typed = '"" \\ \x1b[2J é \U0001f525'
    (folder / "a.json").write_text(
        json.dumps({"student": 'x""]}', "answers": {"p": {"r": typed, "q": "2"}}})
    )
    (student,) = json.loads(run("grade", "set.toml", "a.json", "--json").stdout)["students"]
    assert (student["student"], student["parts"][0]["answer"]) == ('x""]}', typed)


def test_students_text_is_inert_in_the_terminal(folder):
    (folder / "answers.csv").write_text("student,p.r,p.q\n[/bold]\x1b[2J,0.1,1\n")
    output = run("grade", "set.toml", "answers.csv").output
    assert "[/bold]" in output
    assert "\x1b" not in output


def test_a_broken_file_is_named_and_the_rest_is_graded(folder):
    (folder / "broken.toml").write_text('student = "s3')
    result = run("grade", "set.toml", "broken.toml", "answers.csv", "--json", "--out", "out")
    assert result.exit_code == 1
    assert "broken.toml" in result.stderr
    assert [(s["student"], s["score"]) for s in json.loads(result.stdout)["students"]] == [
        ("007", 2),
        ("s2", 1),
    ]
    assert (folder / "out/results.json").exists()


def test_reports_outlive_a_run_that_read_nothing(folder):
    run("grade", "set.toml", "answers.csv", "--out", "out")
    before = (folder / "out/results.json").read_bytes()
    assert run("grade", "set.toml", "answer.csv", "--out", "out").exit_code == 1
    assert (folder / "out/results.json").read_bytes() == before


def test_reports_inside_the_submissions_folder_are_not_read_back(folder):
    (folder / "work").mkdir()
    (folder / "answers.csv").rename(folder / "work/answers.csv")
    runs = [run("grade", "set.toml", "work", "--out", "work/out", "--json") for _ in range(2)]
    assert (runs[1].exit_code, runs[1].stdout) == (0, runs[0].stdout)


def test_a_regrade_lists_whose_marks_changed(folder):
    run("grade", "set.toml", "answers.csv", "--out", "out")
    (folder / "set.toml").write_text(set_text(PARTS, problem="carry_forward = 0"))
    regrade = ("grade", "set.toml", "answers.csv", "--compare", "out/results.json")
    changes = json.loads(run(*regrade, "--json").stdout)["changes"]
    assert changes == [{"student": "s2", "before": 1, "after": 0, "parts": ["p.q"]}]
    assert "changed for 1 student" in run(*regrade, "--out", "out").stdout
    assert "changed for 0 students" in run(*regrade).stdout
    assert run("grade", "set.toml", "answers.csv", "--compare", "answers.csv").exit_code == 1


def test_a_terminal_gets_a_progress_bar_and_standard_output_stays_json():
    ours, theirs = pty.openpty()
    command = [*GRADER, "grade", "set.toml", "answers.csv", "--json"]
    done = subprocess.run(
        command,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    os.close(theirs)
    assert b"Marking" in os.read(ours, 65536)
    assert len(json.loads(done.stdout)["students"]) == 2


@pytest.mark.parametrize("out", ["work", "work/reports"])
def test_reports_among_the_submissions_are_not_read_as_answers(folder, out):
    (folder / "work").mkdir()
    (folder / "answers.csv").rename(folder / "work/answers.csv")
    first, second = (run("grade", "set.toml", "work", "--out", out, "--json") for _ in range(2))
    assert json.loads(second.stdout) == json.loads(first.stdout)


def test_answers_inside_a_report_folder_are_not_passed_over_silently(folder):
    run("grade", "set.toml", "answers.csv", "--out", "work/late")
    (folder / "work/late/s3.csv").write_text("student,p.r,p.q\ns3,0.1,1\n")
    assert "It holds reports" in run("grade", "set.toml", "answers.csv", "work").stderr


@pytest.mark.parametrize("release", ["format-1", "format-2"])
def test_files_of_each_release_still_give_the_same_marks(release):
    stored = DATA / release
    result = run(
        "grade",
        stored / "set.toml",
        stored / "answers.csv",
        "--overrides",
        stored / "review.csv",
        "--compare",
        stored / "results.json",
        "--json",
    )
    document = json.loads(result.stdout)
    assert (result.exit_code, document["changes"], document["findings"]) == (0, [], [])
    assert len(document["students"]) == 3
