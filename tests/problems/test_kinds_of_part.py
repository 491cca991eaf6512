"""Reading, checking and solving the parts that are not numbers."""

import json

import pytest
from authoring import WALL, make, mistakes, set_text, values
from click.testing import CliRunner
from pytest import approx

import grader
from grader.api.checking import check_set
from grader.cli import main

DRAWN = WALL.replace('"3 cm"', '{ choices = ["0.5 cm", "3 cm"] }')
MOST = """choices = [
  { text = "The brick", when = "brick.resistance > foam.resistance" },
  { text = "The foam", when = "foam.resistance > brick.resistance" },
  { text = "Neither" },
]"""


def found(parts, **keys):
    return [(f.code, f.message) for f in check_set(make(parts, **keys))]


@pytest.mark.parametrize(
    ("condition", "constant", "expected"),
    [
        ("outside.surface_temperature < c", "45 degC", "yes"),
        ("outside.surface_temperature < c", "80 degF", "no"),
        ("c >= outside.surface_temperature", "310 K", "yes"),
        ("foam.temperature_drop > c", "50 degC", "yes"),
        ("inside.surface_temperature - outside.surface_temperature > c", "150 degF", "no"),
        ("parts.q > c and heat_flux > 0", "0.9 kW", "yes"),
        ("parts.q > 2 * c or parts.q < c", "0.9 kW", "no"),
    ],
)
def test_yes_or_no(condition, constant, expected):
    parts = {"q": "heat_rate", "a": f'yes_if = "{condition}"'}
    assert values(parts, constants=f'c = "{constant}"')["a"] == expected


def test_each_student_has_their_own_choice():
    problem_set, seen = make({"most": MOST}, given=DRAWN), set()
    for student in "abcdefgh":
        solved = grader.solve(problem_set, student).problems["p"]
        key = solved.parts["most"]
        seen.add((solved.given["foam.thickness"].value, key.letter, key.value))
    assert seen == {(0.5, "A", "The brick"), (3, "B", "The foam")}


def test_a_choice_that_is_always_right_needs_no_numbers():
    part = 'choices = [{ text = "Up" }, { text = "Down", when = true }]'
    assert values({"way": part}, top='[grading]\ntolerance = "0.5 K"') == {"way": "Down"}


@pytest.mark.parametrize(
    ("part", "code", "words"),
    [
        ('yes_if = "heat_rate"', "bad-formula", "compares two values"),
        ('yes_if = "heat_rate > area"', "bad-formula", "compares"),
        ('yes_if = "outside.surface_temperature > 0"', "bad-formula", '"0 degC"'),
        ('yes_if = "foam.outer_temperature > foam.temperature_drop"', "bad-formula", "difference"),
        ('yes_if = "ln(-1) > 1"', "impossible", "has no value"),
        ('yes_if = "heat_rat > 0"', "unknown-result", 'mean "heat_rate"'),
        ('yes_if = "heat_rate > 0", find = "U"', "conflicting-givens", "not both"),
        ('yes_if = "heat_rate > 0", unit = "W"', "wrong-dimension", "has none"),
        ('written = true, symbols = { a = "area" }', "conflicting-givens", "symbols"),
        ("points = 1", "missing-key", "yes_if"),
        ('choices = [{ text = "x" }, { text = "y" }]', "no-right-choice", "when = true"),
        ('choices = [{ text = "x", when = "U < 0" }, { text = "y" }]', "no-right-choice", "cover"),
        (MOST.replace('"Neither"', '"Neither", when = true'), "several-right-choices", "Neither"),
        ('choices = [{ text = "x", when = true }, { text = "X" }]', "duplicate-id", "Reword"),
        ('choices = [{ text = "B", when = true }, { text = "z" }]', "duplicate-id", "letter"),
        ('choices = [{ text = "x", when = true }]', "bad-value", "at least 2"),
        ('find = "U", symbols = { k = "foam.kk" }', "unknown-result", 'mean "foam.k"'),
        ('find = "U", symbols = { x = "at" }', "bad-value", "does not vary"),
    ],
)
def test_mistakes(part, code, words):
    (finding,) = mistakes(set_text({"a": part}))
    assert (finding.code, finding.part, finding.line) == (code, "a", 8)
    assert words in finding.message


def test_a_formula_cannot_use_a_choice():
    (finding,) = mistakes(set_text({"a": MOST, "b": 'formula = "parts.a * 2"'}))
    assert "not a number" in finding.message


def test_check_finds_the_variant_in_which_no_choice_holds():
    given = WALL.replace('"3 cm"', '{ choices = ["1 cm", "3 cm"] }')
    messages = dict(found({"most": MOST}, given=given))
    assert "No choice holds" in messages["impossible-variant"]
    assert "foam.thickness = 1 cm" in messages["impossible-variant"]


@pytest.mark.parametrize(
    ("condition", "constant", "warns"),
    [
        ("heat_rate < c", "1005 W", True),
        ("heat_rate - c > 0", "1005 W", True),
        ("heat_rate < c", "1020 W", False),
        ("outside.surface_temperature < c", "30.5 degC", True),
        ("outside.surface_temperature < c", "32 degC", False),
        ("heat_rate < c or U > 0", "1005 W", False),
        ("area < c", "10.01 m^2", False),
    ],
)
def test_a_condition_near_its_edge(condition, constant, warns):
    findings = found({"a": f'yes_if = "{condition}"'}, constants=f'c = "{constant}"')
    assert [code for code, _ in findings] == ["condition-near-edge"] * warns


def test_a_key_that_needs_one_more_symbol():
    symbols = 'L = "foam.thickness", k = "foam.k"'
    ((code, message),) = found({"r": f'find = "foam.resistance", symbols = {{ {symbols} }}'})
    assert code == "bad-symbols"
    assert "depends on area" in message
    assert not found({"r": f'find = "foam.resistance", symbols = {{ {symbols}, A = "area" }}'})


def test_published_answers_of_every_kind():
    expression = 'find = "foam.r_value", symbols = { L = "foam.thickness", k = "foam.k" }'
    for part, right, wrong in [
        ('yes_if = "U > 0"', "yes", "no"),
        (MOST, "The foam", "A"),
        (expression, "L/k", "2L/k"),
    ]:
        assert not found({"a": f'published = "{right}", {part}'})
        assert dict(found({"a": f'published = "{wrong}", {part}'})).keys() == {"published-mismatch"}


def test_solve_shows_every_kind(tmp_path):
    parts = {
        "ok": 'yes_if = "U > 0"',
        "most": MOST,
        "r": 'find = "foam.r_value", symbols = { L = "foam.thickness", k = "foam.k" }',
        "why": "written = true",
    }
    path = tmp_path / "set.toml"
    path.write_text(set_text(parts))
    keys = json.loads(CliRunner().invoke(main, ["solve", str(path), "--json"]).stdout)
    assert [(part["kind"], part["value"]) for part in keys["problems"][0]["parts"]] == [
        ("yes-no", "yes"),
        ("choice", "The foam"),
        ("expression", approx(0.6)),
        ("written", None),
    ]
