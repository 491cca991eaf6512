"""Solutions and pictures for unknowns, positions, bodies, and parts that are not numbers."""

import pytest
from authoring import WALL
from solution.problem_samples import HERE, key_of
from solution.test_arithmetic import check_arithmetic
from solution.test_setting_out import solution, whole

from grader.problems.key import solve_problems
from grader.problems.load import load
from grader.reports.drawing import figures
from grader.reports.solution import solution_by_part


@pytest.fixture(scope="module")
def keys():
    return {key.problem.id: key for key in solve_problems(load(HERE / "kinds.toml"), "example")}


@pytest.mark.parametrize("name", ["oven", "slab", "two-walls", "flow"])
def test_each_line_can_be_keyed_in_and_none_is_a_search(keys, name):
    assert check_arithmetic(keys[name]) >= 2
    assert "numerically" not in whole(keys[name], keys[name].problem.parts[0].id)


def test_an_unknown_thickness_starts_from_the_flux_at_the_known_surface(keys):
    _, (_, flux), *_, (_, thickness) = solution(keys["oven"], "t")
    assert flux == "q″ = h_out (T_s − T_o) = 10 W/(m²·K) × (45 °C − 20 °C) = 250 W/m²"
    # By hand: (280 / 250 − 1/30 − 1/10) × 0.05.
    assert thickness.endswith("= 49.33 mm")


def test_a_quadratic_is_solved_by_its_formula(keys):
    # By hand: 25000 L² + 2000 L = 180.
    text = solution(keys["slab"], "t")[-1][1]
    assert text.startswith("L = √((R″ k)² + 2 k (T_max − T∞) / e_gen) − R″ k =")
    assert text.endswith("= 53.81 mm")


def test_an_area_that_stands_under_every_resistance_is_isolated():
    parts = 'parts = [{ id = "a", find = "area" }]\nsuch_that = { heat_rate = "500 W" }\n'
    key = key_of("plane", parts + "[problems.given]\n" + WALL.replace("10 m^2", "?"))
    # By hand: 1 m²·K/W × 500 W / 100 K.
    text = solution(key, "a")[-1][1]
    assert text.startswith("A = ")
    assert text.endswith("= 5 m²")
    assert check_arithmetic(key)


def test_a_position_has_a_symbol_of_its_own(keys):
    assert solution(keys["slab"], "x")[-1][1].startswith("x = √(")
    assert solution(keys["pipe"], "r")[-1][1].startswith("r = r₁ exp(")
    assert "= ln(r/r₁) / (2π k L) = ln(0.08 m / 0.054 m)" in whole(keys["pipe"], "t")


def test_an_expression_ends_in_the_symbols_asked_for(keys):
    title, text = solution(keys["pipe"], "profile")[-1]
    assert title.endswith("asked for (the thermal conductivity of wool and the length cancel)")
    assert text == "T(r) = T₁ − (T₁ − T₂) ln(r/r₁) / ln(r₂/r₁)"


def test_a_line_in_symbols_does_not_stand_in_for_its_numbers(keys):
    _, rate, *_ = solution_by_part(keys["pipe"])
    lines = {line.title: line.text[-1] for line in rate.lines}
    # By hand: ln(104 / 54) / (2π × 0.0517 × 10).
    assert lines["Thermal resistance of wool"].endswith("0.2018 K/W")
    assert not rate.builds_on


def test_a_choice_ends_with_its_answer_and_a_written_part_has_no_lines(keys):
    assert solution(keys["pipe"], "safe")[-1][1].endswith("false, so the answer is no.")
    assert solution(keys["pipe"], "most")[-1][1].endswith("true, so the answer is B.")
    assert solution(keys["pipe"], "why") == []


def test_a_step_that_uses_another_part_tells_the_two_apart(keys):
    text = whole(keys["pipe"], "saved")
    assert "Heat rate, with wool thickness = 10 cm: Q = " in text
    assert "saved = Q − Q_doubled = " in text


def test_lines_and_pictures_name_their_body(keys):
    assert solution(keys["two-walls"], "a")[-1][0] == "Area (roof)"
    titles = [figure.title for figure in figures(keys["two-walls"], False)]
    assert titles == [f"Cross-section of the wall ({body})" for body in ("roof", "floor")]


def test_steps_named_by_a_symbol_are_titled_in_words(keys):
    titles = [title for title, _ in solution(keys["flow"], "h")]
    assert titles == ["Reynolds number", "Nusselt number", "Heat transfer coefficient"]


@pytest.mark.parametrize(("name", "secret"), [("pipe", "0.0517"), ("oven", "49.33")])
def test_only_the_solutions_pictures_show_what_a_student_must_find(keys, name, secret):
    before, after = (
        "".join(figure.svg + figure.alt for figure in figures(keys[name], answers))
        for answers in (False, True)
    )
    assert secret in after
    assert secret not in before
    assert "= ?" in before


def test_a_picture_says_why_a_layer_has_no_k(keys):
    (section,) = figures(keys["oven"], False)
    assert "skin (negligible resistance): thickness = 2 mm." in section.alt
