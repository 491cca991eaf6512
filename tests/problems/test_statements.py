"""Pictures, backslashes and drawn numbers in the text that students read."""

import pytest
from authoring import WALL, load_text, make, set_text

import grader
from grader.course.issued import solve_as_issued
from grader.plugin.registry import load_registry
from grader.problems import pictures, wording
from grader.problems.key import solve_problems
from grader.problems.load import parse

PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "secret.png").write_bytes(PNG)
    folder = tmp_path / "course"
    (folder / "figures").mkdir(parents=True)
    (folder / "figures" / "an oven.png").write_bytes(PNG)
    (folder / "oven.svg").write_text('<?xml version="1.0"?>\n<svg xmlns="x"></svg>')
    (folder / "notes.png").write_text("not a picture")
    (folder / "large.png").write_bytes(PNG + bytes(pictures.MAX_PICTURE_SIZE))
    (folder / "link.png").symlink_to(tmp_path / "secret.png")
    return folder


def showing(address):
    return set_text({"u": "U"}, problem=f"statement = 'See ![an oven]({address}).'")


def load_with(folder, address):
    (folder / "set.toml").write_text(showing(address))
    return grader.load(folder / "set.toml")


@pytest.mark.parametrize(
    ("address", "name", "media_type"),
    [
        ("figures/an%20oven.png", "figures/an oven.png", "image/png"),
        ("<figures/an oven.png>", "figures/an oven.png", "image/png"),
        ('./oven.svg "A title"', "./oven.svg", "image/svg+xml"),
    ],
)
def test_a_picture_is_read_and_can_be_stored(folder, address, name, media_type):
    problem_set = load_with(folder, address)
    assert not problem_set.findings
    assert problem_set.problems[0].pictures[name].media_type == media_type
    again = parse(showing(address), "set", load_registry(), pictures=problem_set.pictures)
    assert again.problems[0].pictures == problem_set.problems[0].pictures


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("ovn.svg", 'missing. Put it beside the set. Did you mean "oven.svg"?'),
        ("figures", "missing"),
        ("large.png", "too large"),
        ("notes.png", "not a PNG"),
        ("../secret.png", "outside"),
        ("%2e%2e/secret.png", "outside"),
        ("link.png", "outside"),
        ("{folder}/oven.svg", "outside"),
        ("C:/oven.png", "outside"),
        ("x" * 5000, "cannot be read"),
        ("a%00.png", "missing|cannot be read"),
    ],
)
def test_a_picture_that_cannot_be_shown(folder, address, words):
    problem_set = load_with(folder, address.format(folder=folder))
    (finding,) = problem_set.findings
    assert (finding.level, finding.code, finding.line) == ("error", "bad-picture", 7)
    assert any(option in finding.message for option in words.split("|"))
    assert not problem_set.pictures


def test_a_set_with_no_folder_reads_no_file(folder, monkeypatch):
    monkeypatch.chdir(folder)
    problem_set = load_text(showing("oven.svg"))
    assert not problem_set.pictures
    assert [finding.level for finding in problem_set.findings] == ["warning"]


@pytest.mark.parametrize(
    ("statement", "eaten"),
    [
        ('"""\nLet\n$\\theta = \\frac{a}{b}$."""', (9, r"\theta, \frac")),
        (r'"Take $\nu$ as 2."', (7, r"\nu")),
        (r'"Take 2 \times 3."', (7, r"\times")),
        (r'"Take $k$.\nThen $\\theta$."', None),
        ("'''\nLet $\\theta$\tbe.'''", None),
    ],
)
def test_a_backslash_that_toml_has_eaten(statement, eaten):
    findings = make({"u": "U"}, problem=f"statement = {statement}").findings
    assert [(f.code, f.line) for f in findings] == (
        [("eaten-backslash", eaten[0])] if eaten else []
    )
    assert not eaten or eaten[1] in findings[0].message


@pytest.mark.parametrize(
    ("draw", "shown"),
    [
        ('from = "10 cm", to = "10.1 cm", step = "0.1 cm"', {"10.0 cm", "10.1 cm"}),
        ('from = "2 cm", to = "2.5 cm", step = "5 mm"', {"2.0 cm", "2.5 cm"}),
        ('from = "10 cm", to = "20 cm", step = "10 cm"', {"10 cm", "20 cm"}),
    ],
)
def test_a_drawn_value_has_the_decimals_of_its_step(draw, shown):
    problem_set = make({"u": "U"}, given=WALL.replace('"3 cm"', f"{{ {draw} }}"))
    keys = [solve_problems(problem_set, student)[0] for student in "abcdefgh"]
    assert {wording.fill(key, "{{ foam.thickness }}", key.problem.case) for key in keys} == shown


def test_an_issued_constant_in_degrees_is_restored_where_it_is_used():
    parts = {"x": 'formula = "limit - outside.surface_temperature"'}
    problem_set = make(parts, given=WALL, constants='limit = "50 degC"')
    (key,), _ = solve_as_issued(problem_set, "s", {"p": {"limit": "45.0 degC"}})
    assert key.parts[0].value == pytest.approx(15)
