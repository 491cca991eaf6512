import csv

import pytest
from authoring import DATA, WALL, make, marks, statuses

import grader

CASES = grader.load(DATA / "answers" / "cases.toml")
with (DATA / "answers" / "cases.tsv").open(encoding="utf-8", newline="") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['column']} {row['typed']}")
def test_typed_answers(row):
    problem, part = row["column"].split(".")
    result = grader.grade_answers(CASES, "s1", {problem: {part: row["typed"]}})
    (mark,) = [mark for mark in result.parts if (mark.problem, mark.part) == (problem, part)]
    assert (mark.status, mark.answer) == (row["status"], row["typed"])
    assert bool(mark.review) == (row["status"] == "unreadable" or "two readings" in row["why"])


def test_the_nearest_rule_wins():
    parts = {"a": 'find = "U", tolerance = "1%"', "b": "heat_rate"}
    top = "[grading]\ntolerance = '50%'\ncarry_forward = 0"
    problem_set = make(parts, top=top, problem='tolerance = "5%"')
    assert statuses(problem_set, a="1.04", b="1040") == ["incorrect", "correct"]
    assert statuses(problem_set, b="1060") == ["incorrect"]


def test_the_best_band_counts_whatever_the_order():
    bands = 'partial = [{ within = "20%", credit = 0.25 }, { within = "50 W", credit = 0.5 }]'
    problem_set = make({"q": f'find = "heat_rate", points = 4, {bands}'})
    scores = [marks(problem_set, q=typed)["q"].score for typed in ("1010", "1050", "800", "799")]
    assert scores == [4, 2, 1, 0]


def test_three_figures_are_right_unless_a_tolerance_is_written():
    given = WALL.replace('"120 degC"', '"1240 degC"').replace('"20 degC"', '"1220 degC"')
    given = given.replace('"14 cm"', '"21 cm"').replace('"3 cm"', '"2.5 cm"')  # key: 1232 °C
    plain = make({"t": "brick.outer_temperature"}, given=given)
    typed = ("1230", "1503.15 K", "1231", "1200")
    expected = ["correct", "correct", "incorrect", "incorrect"]
    assert [statuses(plain, t=text)[0] for text in typed] == expected
    strict = make({"t": "brick.outer_temperature"}, given=given, problem='tolerance = "1%"')
    assert statuses(strict, t="1230") == ["incorrect"]


def test_a_key_of_zero_takes_its_tolerance_from_its_kind():
    given = """shape = "cylinder"
    length = "10 m"
    outside = { surface_temperature = "20 degC" }
    layers = [{ outer_radius = "1 cm", k = "10 W/mK", generation = "1e6 W/m^3" }]"""
    parts = {"x": "max_temperature_position", "g": 'find = "gradient", at = "0 m"'}
    problem_set = make(parts, given=given, geometry="generation")
    # The largest radius is 1 cm, and the steepest gradient g r / 2k = 500 K/m.
    assert statuses(problem_set, x="0.1 mm", g="5") == ["correct", "correct"]
    assert statuses(problem_set, x="0.2 mm", g="6") == ["incorrect", "incorrect"]


def test_a_temperature_that_copies_a_given_is_right_and_listed():
    problem_set = make({"t": 'find = "inside.surface_temperature", tolerance = "15 K"'})
    copied, worked = marks(problem_set, t="120")["t"], marks(problem_set, t="111")["t"]
    assert (copied.status, worked.status, worked.review) == ("correct", "correct", None)
    assert "inside fluid temperature" in copied.review


def test_feedback_says_how_it_was_read_and_never_gives_the_key():
    problem_set = make({"q": "heat_rate"})
    assert "1.5 kW" in marks(problem_set, q="Q = 1,5 kilowatts")["q"].feedback
    assert "heat rate" in marks(problem_set, q="77 J")["q"].feedback
    assert "1000" not in marks(problem_set, q="7")["q"].feedback


def test_a_pure_number_needs_no_unit():
    problem_set = make({"f": 'formula = "foam.resistance / total_resistance", require_unit = true'})
    assert [statuses(problem_set, f=typed)[0] for typed in ("0.6", "60%")] == ["correct"] * 2
