"""Answers worked here as a student would, with the first term's values from a textbook's table."""

from functools import partial
from math import cos, erfc, exp, sin

import examples
import pytest

from grader_transients import LUMPED, TRANSIENT

marks, statuses = partial(examples.marks, TRANSIENT), partial(examples.statuses, TRANSIENT)
TABLE = {0.1: (0.3111, 1.0161), 1: (0.8603, 1.1191), 2: (1.0769, 1.1785), 10: (1.4289, 1.2620)}
TIGHT = 'tolerance = "0.2%"'


def wall(Bi, Fo):
    return {
        "shape": "plane",
        "half_thickness": "10 cm",
        "k": "20 W/(m*K)",
        "diffusivity": "1e-5 m^2/s",
        "h": f"{200 * Bi} W/(m^2*K)",
        "time": f"{1000 * Fo} s",
        "initial_temperature": "320 degC",
        "fluid_temperature": "20 degC",
    }


def one_term(zeta, C, Fo):
    theta = C * exp(-(zeta**2) * Fo)
    return {
        "centre_temperature": 20 + 300 * theta,
        "temperature at 5 cm": 20 + 300 * theta * cos(zeta / 2),
        "surface_temperature": 20 + 300 * theta * cos(zeta),
        "heat_fraction": 1 - theta * sin(zeta) / zeta,
    }


def test_one_term_is_right_above_a_fourier_number_of_a_fifth():
    answers = one_term(*TABLE[10], 0.21)
    (key,) = examples.keys(TRANSIENT, wall(10, 0.21), "centre_temperature")
    assert abs(answers["centre_temperature"] - key) > 0.002 * 300
    assert set(statuses(wall(10, 0.21), answers, top=TIGHT)) == {"correct"}


def test_one_term_is_a_slip_below_it():
    answer = one_term(*TABLE[10], 0.08)["centre_temperature"]
    (mark,) = marks(wall(10, 0.08), {"centre_temperature": answer})
    assert (mark.status, mark.diagnosis) == ("incorrect", "one-term-too-early")


@pytest.mark.parametrize("Fo", [0.21, 1])
def test_the_table_may_be_interpolated(Fo):
    midway = [(a + b) / 2 for a, b in zip(TABLE[1], TABLE[2], strict=True)]
    assert set(statuses(wall(1.5, Fo), one_term(*midway, Fo), top=TIGHT)) == {"correct"}


@pytest.mark.parametrize(("Bi", "status"), [(0.1, "correct"), (1, "incorrect")])
def test_only_a_small_biot_number_may_be_lumped(Bi, status):
    assert statuses(wall(Bi, 0.7 / Bi), {"centre_temperature": 20 + 300 * exp(-0.7)}) == [status]


@pytest.mark.parametrize(("Bi", "status"), [(0.29, "correct"), (0.31, "incorrect")])
def test_a_sphere_may_be_lumped_by_its_volume_over_its_area(Bi, status):
    ball = wall(Bi, 0.3) | {"shape": "sphere", "half_thickness": None, "diameter": "20 cm"}
    assert statuses(ball, {"centre_temperature": 20 + 300 * exp(-3 * Bi * 0.3)}) == [status]


def test_a_time_found_by_one_term_is_right():
    T = one_term(*TABLE[10], 0.22)["centre_temperature"]
    condition = f'[problems.such_that]\ncentre_temperature = "{T} degC"'
    given = wall(10, 1) | {"time": "?"}
    assert statuses(given, {"time": 220}, extra=condition, top=TIGHT) == ["correct"]


def test_credit_is_carried_from_a_wrong_biot_number():
    first, *later = statuses(wall(1, 0.8), {"biot": 2, **one_term(*TABLE[2], 0.8)})
    assert (first, set(later)) == ("incorrect", {"carried-forward"})


def test_credit_is_carried_from_a_wrong_centre_temperature():
    first, *later = statuses(wall(1, 0.8), one_term(TABLE[1][0], 0.9, 0.8))
    assert (first, set(later)) == ("incorrect", {"carried-forward"})


DEEP = wall(1, 1) | {"shape": "semi-infinite", "half_thickness": None}


@pytest.mark.parametrize(
    ("given", "find", "answer", "slip"),
    [
        (wall(1, 0.8), "fourier", 0.2, "whole-thickness-for-half"),
        (wall(1, 0.8), "centre_temperature", 20 + 300 * exp(-0.8), "lumped-body"),
        (
            wall(1, 0.8),
            "centre_temperature",
            20 + 300 * exp(-(0.8603**2) * 0.8),
            "coefficient-left-out",
        ),
        (
            wall(1, 0.8),
            "centre_temperature",
            20 + 300 * 1.2732 * exp(-(1.5708**2) * 0.8),
            "other-shape",
        ),
        (DEEP, "temperature at 5 cm", 320 - 300 * erfc(0.25), "film-left-out"),
    ],
)
def test_the_usual_slips_are_named(given, find, answer, slip):
    assert marks(given, {find: answer})[0].diagnosis == slip


def test_a_lumped_body_with_its_radius_for_its_length_is_charged_once():
    ball = wall(0.05, 4) | {"shape": "sphere", "diameter": "20 cm", "half_thickness": None}
    ball |= {"diffusivity": None, "density": "4000 kg/m^3", "specific_heat": "500 J/(kg*K)"}
    answers = {"biot": 0.05, "time_constant": 20_000, "temperature": 20 + 300 * exp(-0.2)}
    found = examples.marks(LUMPED, ball, answers | {"heat_fraction": 1 - exp(-0.2)})
    assert [mark.score for mark in found] == [0, 1, 1, 1]
    assert found[0].diagnosis == "radius-for-volume-over-area"
