import json

import jsonschema
import pytest
import tomli
from authoring import ROOT, WALL, set_text

import grader
from grader.api.schemas import schema
from grader.plugin.registry import load_registry

Q = {"q": "heat_rate"}


@pytest.fixture
def check(tmp_path):
    def run(parts, roster=None, **keys):
        (tmp_path / "set.toml").write_text(set_text(parts, **keys))
        (tmp_path / "roster.csv").write_text("student\n" + "\n".join(roster or ()))
        return grader.check(tmp_path / "set.toml", roster=roster and tmp_path / "roster.csv")

    return run


def test_a_sound_set_has_no_findings(check):
    assert check(Q) == []


def test_a_published_answer_is_marked_like_a_students(check):
    assert check({"q": 'find = "heat_rate", published = "1.009 kW"'}) == []
    (finding,) = check({"q": 'find = "heat_rate", published = "1.02 kW"'})
    assert (finding.level, finding.code) == ("warning", "published-mismatch")
    assert "1000 W" in finding.message


def test_an_impossible_corner_is_found(check):
    # Only the thinnest of 10,001 thicknesses leaves the position outside the wall.
    given = WALL.replace('"3 cm"', '{ from = "2.999 cm", to = "12.999 cm", step = "0.001 cm" }')
    parts = {"t": 'find = "temperature", at = "17 cm", tolerance = "0.01 K"'}
    (finding,) = check(parts, given=given)
    assert (finding.level, finding.code) == ("error", "impossible-variant")
    assert "foam.thickness = 2.999 cm" in finding.message


def test_with_a_roster_the_students_are_named(check):
    given = WALL.replace('"3 cm"', '{ from = "2 cm", to = "6 cm", step = "5 mm" }')
    parts = {"t": 'find = "temperature", at = "21 cm"'}
    (finding,) = check(parts, given=given, roster=["s001", "s002"])
    assert "s001, s002" in finding.message


def test_a_part_that_can_be_passed_without_the_work(check):
    (copied,) = check({"t": 'find = "inside.surface_temperature", tolerance = "10 K"'})
    assert copied.code == "passable-without-work"
    assert "inside.fluid_temperature" in copied.message
    twins = check({"a": "inside.resistance", "b": "outside.resistance"})
    assert [finding.part for finding in twins] == ["a", "b"]


def test_only_a_needed_given_is_missed_from_the_statement(check):
    statement = 'statement = "Foam {{ foam.thickness }} thick covers 10 square metres."'
    (finding,) = check({"r": "foam.resistance"}, problem=statement)
    assert finding.code == "missing-from-statement"
    assert "{{ foam.k }}" in finding.message


@pytest.mark.parametrize("name", ["problem-set", "submission", "results"])
def test_the_schemas_are_current(name):
    """`make schemas` writes them again."""
    stored = json.loads((ROOT / "schemas" / f"{name}.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(stored)
    assert stored == schema(name, load_registry())


def test_the_editors_schema_accepts_the_shipped_sets_and_refuses_a_misspelling():
    validator = jsonschema.Draft202012Validator(schema("problem-set", load_registry()))
    paths = sorted((ROOT / "problem_sets").glob("*.toml"))
    assert paths
    for path in paths:
        validator.validate(tomli.loads(path.read_text(encoding="utf-8")))
    assert not validator.is_valid(tomli.loads(set_text(Q).replace("thickness", "thicknes")))
