"""The mistakes of someone new to TOML are each given a fix."""

import random

import pytest
from authoring import WALL, load_text, mistakes, set_text

import grader
from grader.problems.cases import Sheet

PIPE = """\
format = 2
id = "hw"
title = "Homework"

[grading]
due = 2026-10-23T17:00:00

[[problems]]
id = "pipe"
geometry = "cylinder"
statement = "A pipe."
constants = { limit = "45 degC" }

[problems.given]
inner_diameter = "5 cm"
length = "10 m"
inside = { fluid_temperature = "300 degC", h = "60 W/m2K" }
outside = { fluid_temperature = "5 degC", h = "18 W/m2K" }
layers = [{ name = "wool", thickness = "3 cm", k = "0.05 W/mK" }]

[[problems.parts]]
id = "q"
find = "heat_rate"
"""
STEPS = """\
format = 2
id = "hw"
[[problems]]
id = "hx"
[problems.constants]
m = "0.1 kg/s"
c = "2131 J/kgK"
T1 = "100 degC"
T2 = "60 degC"
[problems.steps]
q = "m*c*(T1-T2)"
[[problems.parts]]
id = "q"
find = "q"
"""
FIND, LENGTH, FORMULA = 'find = "heat_rate"', 'length = "10 m"', '"m*c*(T1-T2)"'
MISTAKES = [
    ("[[problems]]", "[problems]", "double brackets: [[problems]]"),
    ("[[problems.parts]]", "[problems.parts]", "double brackets: [[problems.parts]]"),
    ("[[problems.parts]]", "[[parts]]", "heading as [[problems.parts]]"),
    ("[problems.given]", "[given]", "heading as [problems.given]"),
    ("[problems.given]", "[[problems.given]]", "single brackets: [problems.given]"),
    ("[problems.given]", "[problems.pipe.given]", "Leave it out of the heading"),
    ("[problems.given]\n", "", "belongs under [problems.given]"),
    ("[[problems]]", "[[problems]", "as many brackets"),
    (FIND, "written=yes", "written = true"),
    (FIND, "written = True", "small letters"),
    (FIND, 'written = "yes"', "without quotes: written = true"),
    (FIND, "find = heat_rate", 'find = "heat_rate"'),
    (FIND, 'find: "heat_rate"', "in place of the colon"),
    (FIND, 'find = "heat_rate', "quotation mark is missing"),
    (FIND, "find =", "find has no value"),
    (FIND, FIND + '\nfind = "heat_rate"', "already has a value"),
    (FIND, FIND + '\npoints = "2"', "points = 2"),
    (FIND, FIND + "\npoints = 1,5", "points = 1.5"),
    (FIND, FIND + "\npoints = .5", "points = 0.5"),
    (FIND, 'find = "heat_rate" // heat', "begins with #"),
    (FIND, 'find = "heat_rate",', "Remove the comma"),
    (FIND, FIND + "\ntolerance = 2%", 'tolerance = "2%"'),
    (FIND, FIND + '\nsuch_that = { heat_rate = "5 W" }', "directly under [[problems]]"),
    (FIND, FIND + '\nstatement = "x"', 'mean "prompt"'),
    (FIND, FIND + '\nlength = "3 m"', "with = { length"),
    (FIND, FIND + '\nanswer = "3 W"', "published ="),
    (FIND, 'find = ["heat_rate", "total_resistance"]', "a part for each"),
    (LENGTH, LENGTH + '\ntolerance = "2%"', "under [grading], or directly under [[problems]]"),
    (LENGTH, LENGTH + '\nk = "3 W/mK"', "within one of the layers"),
    (LENGTH, LENGTH + '\nh = "3 W/m2K"', "within inside"),
    (LENGTH, LENGTH + '\nlimit = "3 W"', "[problems.constants]"),
    (LENGTH, "length = ?", 'length = "?"'),
    (LENGTH, 'inner diameter = "5 cm"', "no spaces: inner_diameter"),
    (LENGTH, LENGTH + "\n[problems.given]", "already written above"),
    (LENGTH, 'length = { from = "1 m" to = "2 m" }', "Put a comma"),
    (LENGTH, 'length = ["1 m", "2 m"]', "{ choices ="),
    (LENGTH, 'length = "1 m to 2 m"', "{ from ="),
    (LENGTH, 'length = "2*inner_diameter"', "{ formula ="),
    (LENGTH, 'length = { min = "1 m", max = "2 m" }', 'mean "from"'),
    ("format = 2", 'format = "2"', "format = 2"),
    ("format = 2\n", "", "Begin the file with"),
    ("2026-10-23T17:00:00", "23/10/2026", "year first"),
    ("due =", 'late = "10%"\ndue =', "per_day"),
    ("due =", "seed = 3\ndue =", "top of the file"),
    ('"A pipe."', '"A pipe.\nIt is hot."', "several lines"),
    ('"A pipe."', '"A 2" pipe."', "ends it early"),
    ('"A pipe."', "'The pipe's wall'", "ends it early"),
    ('"A pipe."', '"""A pipe.', 'needs """ at its end'),
    ('0.05 W/mK" }]', '0.05 W/mK" }', "Add ] at"),
    (
        '[{ name = "wool", thickness = "3 cm", k = "0.05 W/mK" }]',
        '{ name = "wool", thickness = "3 cm", k = "0.05 W/mK" }',
        "layers = [{",
    ),
    ('h = "18 W/m2K" }', 'h = "18 W/m2K"', "Add } at"),
    (FIND, 'yes_if = "outside.surface_temperature < 45"', 'limit = "45 degC"'),
    (FIND, 'yes_if = "heat_rate < 500 W"', 'limit = "500 W"'),
    (FIND, 'yes_if = "outside.surface_temperature < {{ limit }}"', "Write the name alone"),
    (FIND, 'choices = [{ text = "A", correct = true }, { text = "B" }]', "when = true"),
    (FIND, 'choices = [{ text = "A", when = "true" }, { text = "B" }]', "when = true"),
    (
        FIND,
        'choices = [{ text = "A", when = "heat_rate > 0" }, { text = "B", when = "else" }]',
        "opposite comparison",
    ),
    (FIND, FIND + '\nsymbols = { k = "0.05 W/mK" }', "not its value"),
    (FIND, FIND + '\nsymbols = { "wool.k" = "k" }', 'k = "wool.k"'),
    (FIND, FIND + '\ntype = "written"', "written = true"),
    (FIND, 'find = "heat_rate / length"', "formula ="),
    (FIND, FIND + '\nwith = "length = 3 m"', "with = {"),
    ('statement = "A pipe."', 'such_that = "heat_rate = 5 W"', "such_that = {"),
    ('statement = "A pipe."', 'picture = "a.png"', "![The pipe]"),
    (FORMULA, '"q = m*c*(T1-T2)"', "what follows the ="),
    (FORMULA, '"m*c(T1-T2)"', "c * (...)"),
    (FORMULA, '"m*c*(T1-T2"', "Pair them up"),
    (FORMULA, '"m*c*[T1-T2]"', "round brackets"),
    (FORMULA, '"m*c*e^2"', "exp(...)"),
]


@pytest.mark.parametrize(("old", "new", "fix"), MISTAKES)
def test_a_mistake_is_given_its_fix(old, new, fix):
    text = (PIPE if old in PIPE else STEPS).replace(old, new, 1)
    assert fix in mistakes(text)[-1].message


@pytest.mark.parametrize(
    ("old", "new"), [('W/mK" }]', 'W/mK" }'), ('18 W/m2K" }', '18 W/m2K"'), ('"A pipe."', '"""A')]
)
def test_what_is_never_closed_is_reported_where_it_opens(old, new):
    (finding,) = mistakes(PIPE.replace(old, new))
    assert old in PIPE.split("\n")[finding.line - 1]


def test_misplaced_givens_are_not_also_called_missing():
    (finding,) = mistakes(PIPE.replace("[problems.given]", "[given]"))
    assert finding.code == "unknown-key"


def test_single_braces_round_a_given_are_warned_of_outside_maths():
    (finding,) = load_text(PIPE.replace("A pipe.", "A pipe of {length}.")).findings
    assert (finding.code, finding.level) == ("single-braces", "warning")
    assert not load_text(PIPE.replace("A pipe.", "$1/{length}$ of {{ length }}")).findings


def test_any_slip_of_one_character_is_refused_at_a_line_of_the_file():
    rng, refused = random.Random(13), []
    for _ in range(150):
        at = rng.randrange(len(PIPE))
        text = PIPE[:at] + rng.choice("\"'[]{}=,\\#\n") + PIPE[at + 1 :]
        try:
            load_text(text)
        except grader.InputError as error:
            refused += [1 <= finding.line <= text.count("\n") + 1 for finding in error.findings]
    assert len(refused) > 100 and all(refused)


BEAD = """\
shape = "sphere"
diameter = "1 mm"
density = "8500 kg/m^3"
specific_heat = "400 J/(kg*K)"
h = "400 W/(m^2*K)"
initial_temperature = "25 degC"
fluid_temperature = "200 degC"
time = "?"
"""


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [("200", "only levels off at 200 °C as time grows"), ("210", "from 25 °C to 200 °C")],
)
def test_a_temperature_that_is_never_reached_is_called_so(wanted, cause):
    condition = f'such_that = {{ temperature = "{wanted} degC" }}'
    (finding,) = mistakes(set_text({"t": "time"}, BEAD, "lumped", condition))
    assert cause in finding.message


def test_a_step_with_no_value_shows_what_went_into_it():
    (finding,) = mistakes(STEPS.replace(FORMULA, '"m*c/(T1-T2)"').replace("60 degC", "100 degC"))
    assert "m = 0.1 kg/s" in finding.message


def test_a_problem_too_long_to_write_is_refused_after_a_few_parts(monkeypatch):
    layers = ", ".join(['{ thickness = "1 cm", k = "1 W/(m*K)" }'] * 50)
    given = WALL[: WALL.index("layers")] + f"layers = [{layers}]"
    parts = {f"t{n}": f'find = "temperature", at = "{n + 1} mm"' for n in range(200)}
    written, write = [], Sheet.write
    monkeypatch.setattr(Sheet, "write", lambda sheet: written.append(write(sheet)))
    (finding,) = mistakes(set_text(parts, given))
    assert finding.code == "too-large"
    assert len(written) < 5
