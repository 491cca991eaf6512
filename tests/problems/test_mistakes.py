"""An author's mistake names its line, its path, its cause and the likely fix."""

import random
import re

import pytest
from authoring import DATA, WALL, load_text, mistakes, set_text

import grader

Q = {"q": "heat_rate"}
PIPE = """\
inner_diameter = "5 cm"
inside = { surface_temperature = "300 degC" }
outside = { surface_temperature = "25 degC" }
layers = [
  { name = "iron", outer_diameter = "6 cm", k = "75 W/(m*K)" },
]
"""


def line_of(text, fragment):
    return text[: text.index(fragment)].count("\n") + 1


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ('thickness = "3', 'thicknes = "3', "unknown-key", ["foam", 'mean "thickness"']),
        ('"plane"', '"plain"', "unknown-geometry", ['mean "plane"']),
        ("'heat_rate'", "'heat_rat'", "unknown-result", ['mean "heat_rate"']),
        ("'heat_rate'", "'fom.resistance'", "unknown-result", ['mean "foam.resistance"']),
        ('"3 cm"', '"3"', "missing-unit", ["foam.thickness"]),
        ('"3 cm"', "3", "missing-unit", ["foam.thickness"]),
        ('"3 cm"', '"3 kg"', "wrong-dimension", ["foam.thickness"]),
        ('"3 cm"', '"1,983 mm"', "ambiguous-number", ["foam.thickness"]),
        ('"3 cm"', '"-3 cm"', "impossible", ["foam.thickness", "positive"]),
        ('"3 cm"', '"0 cm"', "impossible", ["foam.thickness", "positive"]),
        ('"0.05 W', '"0 W', "impossible", ["foam.k", "positive"]),
        ('"20 degC"', '"-300 degC"', "impossible", ["outside.fluid_temperature", "absolute zero"]),
        ('"20 degC"', '"20 degC", emissivity = 1.2', "impossible", ["outside.emissivity"]),
        ('"20 degC"', '"20 degC", emissivity = nan', "unreadable-quantity", ["emissivity"]),
        ('"foam"', '"brick"', "duplicate-id", ["brick"]),
        ('"foam"', '"outside"', "reserved-name", ["outside"]),
        ('"foam"', '"2nd"', "bad-value", ["a letter"]),
        ("format = 1", "format = 3", "newer-format", ["Upgrade"]),
        ('"10 m^2"', "10 m^2", "bad-toml", ["quotes"]),
        ("'heat_rate'", "'heat_rate', unit = 'K'", "wrong-dimension", ["unit"]),
        ("'heat_rate'", "'heat_rate', tolerance = '1 K'", "wrong-dimension", ["tolerance"]),
        ("'heat_rate'", "'heat_rate', tolerance = 0.01", "missing-unit", ["percentage"]),
        ("'heat_rate'", "'heat_rate', points = -1", "bad-value", ["points"]),
        ("'heat_rate'", "'heat_rate', points = nan", "bad-value", ["points"]),
        ("'heat_rate'", "'heat_rate', at = '1 cm'", "bad-value", ["position"]),
        ("'heat_rate'", "'temperature'", "undetermined", ["at ="]),
        ("'heat_rate'", "'temperature', at = '18 cm'", "impossible", ["0.17 m"]),
        ("'heat_rate'", "'U', with = { 'fom.k' = '1 W/mK' }", "unknown-key", ['"foam.k"']),
        ("'heat_rate'", "'U', formula = '1'", "conflicting-givens", ["not both"]),
        ('id = "q"', 'id = "q", prompt = "{{ are }}"', "unknown-name", ['mean "area"']),
    ],
)
def test_one_mistake_gives_one_finding_at_its_line(old, new, code, words):
    sound = set_text(Q)
    (finding,) = mistakes(sound.replace(old, new))
    assert (finding.code, finding.file, finding.line) == (code, "set.toml", line_of(sound, old))
    assert all(word in finding.message for word in words), finding.message


def test_all_the_mistakes_in_a_file_come_at_once():
    text = (DATA / "worked" / "worked.toml").read_text()
    edits = [
        ('title = "Worked', 'titel = "Worked'),
        ('"20 cm", k = "10 W/(m*K)"', '"-20 cm", k = "10 W/(m*K)"'),
        ('find = "gradient"', 'find = "gradiant"'),
        ('area = "2 m^2"', 'area = "2 m"'),
        ("emissivity = 0.9", "emisivity = 0.9"),
        ('id = "water-tube"', 'id = "Lagged-Tube"'),
        ('outer_diameter = "5.5 cm"', 'outer_diameter = "4.5 cm"'),
        ('area = "0.22 m^2"', 'area = "0.2 m^2"'),
    ]
    lines = {line_of(text, old) for old, _ in edits}
    for old, new in edits:
        text = text.replace(old, new, 1)
    found = [finding.line for finding in mistakes(text)]
    # The areas are blamed on the last path, one line further down.
    assert found == sorted(line + ("0.2 m^2" in text.split("\n")[line - 1]) for line in lines)


def test_quantities_and_results_are_still_checked_when_a_layer_is_malformed():
    given = WALL.replace(', thickness = "14 cm"', "").replace('"3 cm"', '"3 s"')
    codes = {finding.code for finding in mistakes(set_text({"q": "heat_rat"}, given))}
    assert codes == {"bad-givens", "wrong-dimension", "unknown-result"}


def test_a_finding_names_its_problem_and_part():
    (finding,) = mistakes(set_text({"q": "heat_rate", "Q": "U"}))
    assert (finding.code, finding.problem, finding.part) == ("duplicate-id", "p", "Q")


def test_an_undetermined_result_names_what_is_missing():
    (finding,) = mistakes(set_text(Q, PIPE, "cylinder"))
    assert finding.code == "undetermined"
    assert "length" in finding.message


def test_a_given_that_overflows_gives_no_key():
    given = WALL.replace('"10 m^2"', '"1e308 m^2"').replace('"120 degC"', '"1e308 K"')
    assert mistakes(set_text(Q, given))


def test_lines_are_found_in_every_style_of_table():
    text = '''format = 1
id = "set"
[[problems]]
id = "a"
geometry = "plane"
statement = """
Text with [brackets], # signs and a "quote" = {1}.
"""
parts = [{ id = "u", find = "U" }]  # [[problems]]
given.inside.h = "5 W/m2K"
[[problems]]
id = "b"
geometry = "plane"
[[problems.parts]]
id = "u"
find = "U"
[[problems.given.layers]]
r_value = "1 m2K/W"
[[problems.given.layers]]
'thickness' = "1 cm"
"k" = "1 W"
'''
    (finding,) = mistakes(text)
    assert (finding.line, finding.problem) == (21, "b")
    assert finding.message.startswith("layer2.k")


def test_deep_nesting_is_refused():
    assert mistakes("a = " + "[" * 5000 + "]" * 5000)[0].code == "too-large"
    assert mistakes("a" + ".a" * 100 + " = 1")[0].code == "too-large"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_set_saved_by_notepad_loads(tmp_path, encoding):
    path = tmp_path / "set.toml"
    path.write_bytes(set_text(Q).replace("degC", "°C").replace("\n", "\r\n").encode(encoding))
    key = grader.solve(grader.load(path))
    assert key.problems["p"].parts["q"].value == pytest.approx(1000)


JUNK = ['"?"', "0", "-1", "true", '""', "[]", "{}", "[{}]", "[1]", '"1e400 m"', "2026-01-01", "inf"]
JUNK += ['{ formula = "area" }', "{ choices = [] }", "{ between = [1] }", '{ from = "1 m" }']
JUNK += ['{ formula = "1/0" }', '"0 m"', "{ value = 1 }", '{ kind = "x" }', "{ name = 1 }"]


def mutated(text, dice):
    pairs = list(re.finditer(r'([\w".]+) = ("[^"\n]*"|\{[^{}\n]*\}|[\d.]+)', text))
    pair, other = dice.choice(pairs), dice.choice(pairs)
    new = dice.choice([f"{pair[1]} = {dice.choice([*JUNK, other[2]])}", f"{other[1]} = {pair[2]}"])
    return text[: pair.start()] + new + text[pair.end() :]


def test_no_damage_to_a_set_causes_a_crash():
    problems = (DATA / "worked" / "worked.toml").read_text().split("[[problems]]")
    dice, refused = random.Random(1), 0
    for _ in range(300):
        text = mutated(problems[0] + "[[problems]]" + dice.choice(problems[1:]), dice)
        try:
            assert not grader.solve(load_text(text)).findings
        except grader.InputError as error:
            refused += 1
            assert all(finding.line for finding in error.findings), text
    assert refused > 200


def test_a_result_of_another_shape_says_what_to_ask_for():
    (finding,) = mistakes(set_text({"u": "U"}, PIPE, "cylinder"))
    assert "U_outer" in finding.message


def test_absolute_zero_in_fahrenheit_is_possible():
    key = grader.solve(load_text(set_text(Q, WALL.replace('"20 degC"', '"-459.67 degF"'))))
    assert key.problems["p"].parts["q"].value == pytest.approx(3931.5)


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("heat_loss", '"heat_rate"?'),
        ("iron.heat_rate_per_length", '"heat_rate_per_length"?'),
        ("iron.conductivity", '"iron.k"?'),
        ("interface_temperature", '"iron.outer_temperature"?'),
        ("iron.inner_radius", "lists them."),
        ("x", "lists them."),
    ],
)
def test_a_suggestion_is_the_quantity_that_was_meant(name, advice):
    given = 'length = "1 m"\n' + PIPE
    (finding,) = mistakes(set_text({"x": name}, given=given, geometry="cylinder"))
    assert finding.message.endswith(advice)


@pytest.mark.parametrize(
    ("condition", "advice"),
    [("U = U", "=="), ("U => U", ">="), ("U > U && U < U", "and, or"), ("not U > U", "round")],
)
def test_a_condition_in_another_languages_spelling(condition, advice):
    (finding,) = mistakes(set_text({"c": f'yes_if = "{condition}"'}))
    assert advice in finding.message


@pytest.mark.parametrize(
    ("problems", "parts", "layers", "words"),
    [
        (501, 1, 1, "at most 500 entries"),
        (1, 201, 1, "at most 200 entries"),
        (1, 1, 51, "at most 50 entries"),
        (51, 200, 0, "at most 10,000 parts"),
        (2, 200, 50, "at most 30,000 givens"),
    ],
)
def test_a_set_past_a_limit_is_refused_before_it_is_worked(problems, parts, layers, words):
    at = ', at = "1 mm"' if layers else ""
    asked = ", ".join(f'{{ id = "a{n}", find = "misspelt"{at} }}' for n in range(parts))
    stack = ", ".join(['{ thickness = "1 cm", k = "1 W/(m*K)" }'] * layers)
    problem = f'geometry = "plane"\nparts = [{asked}]\ngiven.layers = [{stack}]\n'
    text = "".join(f'[[problems]]\nid = "p{n}"\n{problem}' for n in range(problems))
    (finding,) = mistakes(f'format = 2\nid = "set"\n{text}')
    assert words in finding.message


def test_too_much_working_is_not_blamed_on_the_plugin(monkeypatch):
    monkeypatch.setattr("grader.worksheet.step_graph.MAX_STEPS", 20)
    monkeypatch.setattr("grader.problems.cases.MAX_STEPS", 20)
    (finding,) = mistakes(set_text(Q))
    assert finding.code == "too-large"
