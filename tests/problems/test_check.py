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


GAP_PLUGIN = """
from grader.plugin import Geometry, Givens, Length, Result, hookimpl, kinds

class Sizes(Givens):
    a: Length
    b: Length

def write(given, sheet):
    sizes = {"a": given.a, "b": given.b}
    gap = sheet.step("gap", kinds.LENGTH, "a - b", **sizes)
    sheet.step("area", kinds.AREA, "gap^2", gap=gap)
    sheet.step("share", kinds.FRACTION, "b / a", **sizes)
    sheet.warn_unless("b < a / 2", "{b} is not thin.", given.b, **sizes)

@hookimpl
def grader_geometries():
    results = {name: Result(name, "1") for name in ("gap", "area", "share")}
    return [Geometry(name="gap", summary="", givens=Sizes, results=results, write=write,
                     examples=[], api_version=1)]
"""


def check_with_plugin(folder, find, b):
    (folder / "gap.py").write_text(GAP_PLUGIN)
    (folder / "set.toml").write_text(set_text({"x": find}, f'a = "1 m"\nb = {b}', "gap"))
    return grader.check(folder / "set.toml", plugins=[folder / "gap.py"])


@pytest.mark.parametrize(
    ("find", "words"), [("gap", "-1 m"), ("area", "gap would be -1 m"), ("share", "from 0 to 1")]
)
def test_an_impossible_value_is_never_a_key(tmp_path, find, words):
    (finding,) = check_with_plugin(tmp_path, find, '"2 m"')
    assert (finding.level, finding.code) == ("error", "impossible")
    assert words in finding.message


def test_a_plugins_warning_points_at_its_given(tmp_path):
    (finding,) = check_with_plugin(tmp_path, "share", '{ choices = ["0.2 m", "0.8 m"] }')
    assert (finding.level, finding.code, finding.line) == ("warning", "plugin-warning", 11)
    assert "0.8 m is not thin. This happens in 1 of 2 variants" in finding.message
