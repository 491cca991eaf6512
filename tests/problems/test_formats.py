"""Format 2 differs from format 1 in three defaults."""

from datetime import datetime

import pytest
from authoring import load_text, mistakes, set_text
from click.testing import CliRunner

from grader.cli import main


def text(version, grading="", part="heat_rate"):
    whole = set_text({"q": part}, top=f"[grading]\n{grading}")
    return whole.replace("format = 1", f"format = {version}")


def settings(*arguments):
    problem_set = load_text(text(*arguments))
    rules = problem_set.parts[0].rules
    return rules.repeated_slip, rules.carry_needs_evidence, problem_set.policy.max_attempts


def test_defaults():
    assert settings(1) == (0, False, None)
    assert settings(2) == (1, True, 10)
    assert settings(2, 'show_solutions = "at-once"') == (1, True, None)


@pytest.mark.parametrize("version", [1, 2])
def test_each_default_is_an_ordinary_key(version):
    keys = "repeated_slip = 0.5\ncarry_needs_evidence = true\nmax_attempts = 3"
    assert settings(version, keys) == (0.5, True, 3)
    part = 'find = "heat_rate", repeated_slip = 0, carry_needs_evidence = false'
    assert settings(version, 'max_attempts = "unlimited"', part) == (0, False, None)


@pytest.mark.parametrize(
    "keys",
    [
        'max_attempts = "3"',
        "max_attempts = 0",
        'opens = "Monday"',
        "opens = 2026-02-04\ndue = 2026-02-03",
    ],
)
def test_bad_policy(keys):
    (finding,) = mistakes(text(2, keys))
    assert (finding.code, finding.line) == ("bad-value", 4)


def test_a_set_opens_as_its_day_begins():
    assert load_text(text(2, "opens = 2026-02-03")).policy.opens == datetime(2026, 2, 3)


@pytest.mark.parametrize("version", [1, 2])
def test_check_mentions_format_2_without_failing(tmp_path, version):
    (tmp_path / "set.toml").write_text(text(version))
    result = CliRunner().invoke(main, ["check", "--strict", str(tmp_path / "set.toml")])
    assert result.exit_code == 0
    assert ("format = 2" in result.output) == (version == 1)


@pytest.mark.parametrize(
    ("written", "second"),
    [("2026-02-03T17:00", 59), ("2026-02-03 17:00-05:00", 59), ("2026-02-03T17:00:00", 0)],
)
def test_a_deadline_without_seconds_covers_its_minute(written, second):
    due = load_text(text(2, f"due = {written}")).policy.due
    assert (due.hour, due.minute, due.second) == (17, 0, second)
