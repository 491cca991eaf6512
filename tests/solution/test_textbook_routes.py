"""Transients and profiles are set out as a textbook sets them out."""

import pytest
from click.testing import CliRunner
from solution.problem_samples import HEAD, key_of
from solution.test_arithmetic import check_arithmetic
from solution.test_setting_out import solution, whole

from grader.cli import solve

EGG = """such_that = { centre_temperature = "70 degC" }
parts = [{ id = "t", find = "time" }, { id = "ts", find = "surface_temperature" }]
[problems.given]
shape = "sphere"
diameter = "5 cm"
k = "0.627 W/(m*K)"
diffusivity = "0.151e-6 m^2/s"
h = "1200 W/(m^2*K)"
initial_temperature = "5 degC"
fluid_temperature = "95 degC"
time = "?"
"""
BALL = """parts = [{ id = "t", find = "temperature" }]
[problems.given]
shape = "sphere"
diameter = "12 mm"
k = "40 W/(m*K)"
density = "7800 kg/m^3"
specific_heat = "600 J/(kg*K)"
h = "20 W/(m^2*K)"
initial_temperature = "850 degC"
fluid_temperature = "50 degC"
time = "10 min"
"""
WALL = """[problems.given]
area = "2 m^2"
inside = { surface_temperature = "300 degC" }
outside = { fluid_temperature = "5 degC", h = "18 W/(m^2*K)" }
layers = [{ name = "w", thickness = "3 cm", k = "0.05 W/(m*K)" }]
"""


def test_an_unknown_time_follows_from_the_fourier_number_of_the_first_term():
    key = key_of("transient", EGG)
    *_, (_, fourier), (_, time) = solution(key, "t")
    assert fourier.startswith("Fo = −ln((θ₀ − s_centre) / C₁) / ζ₁² =")
    assert time.startswith("t = Fo r_o² / α =")
    assert "the one-term series takes this as zero" in whole(key, "t")
    assert check_arithmetic(key) >= 4


def test_a_time_too_early_for_one_term_is_found_by_trial():
    text = solution(key_of("transient", EGG.replace("70 degC", "20 degC")), "t")[-1][1]
    assert "that is T₀ = 20 °C; solved numerically" in text


@pytest.mark.parametrize(
    ("k", "check"),
    [
        # By hand: 20 × 0.002 / k.
        ("40", "0.001 ≤ 0.1. This is true, so the method holds."),
        ("0.2", "0.2 ≤ 0.1. This is false, so the method is only a rough guide."),
    ],
)
def test_a_lumped_solution_checks_its_biot_number(k, check):
    assert check in whole(key_of("lumped", BALL.replace('"40 W', f'"{k} W')), "t")


def test_a_lumped_solution_without_k_has_no_check():
    text = whole(key_of("lumped", BALL.replace('k = "40 W/(m*K)"', "")), "t")
    assert "τ = " in text and "Bi" not in text


@pytest.mark.parametrize(
    ("symbols", "key"),
    [
        ('q = "heat_flux"', "T(x) = T₁ − q x / k"),
        (
            'L = "w.thickness", h = "outside.h", T_inf = "outside.fluid_temperature"',
            "T(x) = T₁ − x (T₁ − T∞) / (k (L/k + 1/h))",
        ),
    ],
)
def test_a_profile_ends_in_only_the_symbols_asked_for(symbols, key):
    common = 'x = "at", k = "w.k", T1 = "inside.surface_temperature"'
    parts = f'parts = [{{ id = "t", find = "temperature", symbols = {{ {common}, {symbols} }} }}]\n'
    title, text = solution(key_of("plane", parts + WALL), "t")[-1]
    assert text == key
    assert title.endswith("(the area cancels)")


def test_a_line_too_long_for_the_terminal_runs_over_further_in(tmp_path):
    (tmp_path / "egg.toml").write_text(HEAD.format("transient") + EGG)
    arguments = [str(tmp_path / "egg.toml"), "--steps"]
    rows = CliRunner().invoke(solve.command, arguments, env={"COLUMNS": "80"}).output.splitlines()
    assert max(map(len, rows)) <= 80
    long = next(index for index, row in enumerate(rows) if row.endswith("+"))
    assert rows[long].startswith(" " * 8 + "= ") and rows[long + 1].startswith(" " * 12)
