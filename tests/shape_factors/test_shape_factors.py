"""Shape factors against ht, a field solved on a grid, and published answers."""

import random
from functools import partial
from math import acosh, exp, log, pi, sinh

import examples
import ht
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

import grader
from grader.testing import check_geometry
from grader_shape_factors import SHAPE_FACTOR

keys = partial(examples.keys, SHAPE_FACTOR)
SOIL = {"k": "2 W/(m*K)", "body_temperature": "70 degC", "boundary_temperature": "20 degC"}


def stated(case, **sizes):
    return {"case": case, **{key: f"{size!r} m" for key, size in sizes.items()}, **SOIL}


def test_it_passes_the_kit():
    check_geometry(SHAPE_FACTOR)


@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_ht(seed):
    rng = random.Random(seed)
    D, d, z, L = (
        rng.uniform(0.2, 0.5),
        rng.uniform(0.05, 0.1),
        rng.uniform(0.4, 3),
        rng.uniform(9, 90),
    )
    e = rng.uniform(0, 0.04)
    pipe = {"diameter": D, "length": L}
    eccentric = ht.S_isothermal_pipe_eccentric_to_isothermal_pipe(d, D, e, L)
    for given, S in [
        (stated("buried-sphere", diameter=D, depth=z), ht.S_isothermal_sphere_to_plane(D, z)),
        (stated("buried-cylinder", depth=z, **pipe), ht.S_isothermal_pipe_to_plane(D, z, L)),
        (
            stated("cylinder-between-planes", depth=z, **pipe),
            ht.S_isothermal_pipe_to_two_planes(D, z, L),
        ),
        (stated("vertical-cylinder", **pipe), ht.S_isothermal_pipe_normal_to_plane(D, L)),
        (
            stated("two-cylinders", other_diameter=d, spacing=z, **pipe),
            ht.S_isothermal_pipe_to_isothermal_pipe(D, d, z, L),
        ),
        (stated("eccentric-cylinders", other_diameter=d, offset=e, **pipe), eccentric),
        (
            stated("eccentric-cylinders", diameter=d, other_diameter=D, offset=e, length=L),
            eccentric,
        ),
    ]:
        found = keys(given, "shape_factor", "resistance", "heat_rate")
        assert found == pytest.approx([S, 1 / (2 * S), 100 * S]), given["case"]


def on_a_grid(is_inside, n=160):
    """S per length between a unit square and a hole in it, by finite differences."""
    x, y = np.meshgrid(*[np.linspace(-0.5, 0.5, n + 1)] * 2)
    hole = is_inside(x, y).ravel()
    free = ~hole & (np.maximum(abs(x), abs(y)) < 0.5).ravel()
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n + 1, n + 1))
    laplacian = sparse.kronsum(line, line).tocsr()
    T = hole.astype(float)
    T[free] = spsolve(laplacian[free][:, free], -(laplacian @ T)[free])
    return (laplacian @ T)[hole].sum()


@pytest.mark.parametrize("inner", [0.3, 0.5, 0.8])
def test_the_squares_agree_with_laplaces_equation(inner):
    channel = on_a_grid(lambda x, y: np.maximum(abs(x), abs(y)) <= inner / 2 + 1e-9)
    for widths in ((inner, 1), (1, inner)):
        given = stated("square-channel", width=widths[0], other_width=widths[1])
        assert keys(given, "shape_factor_per_length") == pytest.approx([channel], rel=0.07)
    bar = on_a_grid(lambda x, y: np.hypot(x, y) <= inner / 2 + 1 / 480)
    given = stated("cylinder-in-square", diameter=inner, width=1)
    assert keys(given, "shape_factor_per_length") == pytest.approx([bar], rel=0.02)


def test_a_thin_channel_is_four_walls_and_four_edges():
    given = stated("square-channel", width=1, other_width=1.02)
    assert keys(given, "shape_factor_per_length") == pytest.approx([4 / 0.01 + 4 * 0.54], rel=0.007)


def test_a_sphere_in_range_is_near_the_exact_series_of_images():
    angle = acosh(1.5)
    exact = 2 * pi * sinh(angle) * sum(1 / sinh(n * angle) for n in range(1, 60))
    (S,) = keys(stated("buried-sphere", diameter=1, depth=0.75), "shape_factor")
    assert 0.02 < 1 - S / exact < 0.025


def test_published_answers():
    # Yang and Tao, problem 2-66.
    pipe = stated("buried-cylinder", diameter=0.5, depth=3) | {"k": "1 W/(m*K)"}
    pipe |= {"body_temperature": "4 degC", "boundary_temperature": "0 degC"}
    assert keys(pipe, "heat_rate_per_length") == pytest.approx([7.91255], rel=1e-6)
    # Six walls of 2.5 m, twelve edges of 0.27 m and eight corners of 0.015 m.
    furnace = stated("box", length=0.5, width=0.5, height=0.5, thickness=0.1)
    assert keys(furnace, "shape_factor") == pytest.approx([18.36])
    assert keys(stated("disk", diameter=0.3), "resistance") == pytest.approx([1 / (4 * 2 * 0.15)])


PIPE = stated("buried-cylinder", diameter=0.2, depth=0.3, length=10)


def test_results_per_length_a_varying_k_and_an_unknown():
    S = 2 * pi / acosh(3)
    finds = ("shape_factor_per_length", "resistance_per_length", "heat_rate_per_length")
    for length in ("10 m", None):
        assert keys(PIPE | {"length": length}, *finds) == pytest.approx([S, 0.5 / S, 100 * S])
    assert keys(PIPE | dict.fromkeys(SOIL), "shape_factor") == pytest.approx([10 * S])
    k = '{ value = "2 W/(m*K)", beta = "0.01 1/K", reference = "20 degC" }'
    assert keys(PIPE | {"k": k}, "heat_rate") == pytest.approx([1250 * S])
    condition = f'[problems.such_that]\nheat_rate = "{2000 * pi} W"'
    depth = keys(PIPE | {"depth": "?"}, "depth", extra=condition)
    assert depth == pytest.approx([0.05 * (exp(1) + exp(-1))])


@pytest.mark.parametrize(
    ("given", "find", "message"),
    [
        (PIPE | {"depth": "9 cm"}, "heat_rate", "not covered"),
        (PIPE | {"length": None}, "heat_rate", "find heat_rate_per_length"),
        (PIPE | {"depth": None}, "heat_rate", "needs depth"),
        (PIPE | {"offset": "1 cm"}, "heat_rate", 'belongs to case = "eccentric-cylinders"'),
        (PIPE | {"k": None}, "resistance", "Give k"),
        (stated("disk", diameter=1), "heat_rate_per_length", "not a long body"),
        (stated("two-cylinders", diameter=1, other_diameter=1, spacing=1), "k", "touch"),
        (
            stated("eccentric-cylinders", diameter=1, other_diameter=2, offset=3),
            "k",
            "not lie within",
        ),
        (stated("cylinder-in-square", diameter=1, width=0.99), "k", "does not fit"),
        (stated("square-channel", width=1, other_width=1), "k", "no wall"),
    ],
)
def test_what_has_no_answer_is_an_error(given, find, message):
    with pytest.raises(grader.InputError, match=message):
        keys(given, find)


@pytest.mark.parametrize(
    ("case", "sizes", "key", "inside", "outside"),
    [
        ("buried-sphere", {"diameter": 1}, "depth", 1, 0.6),
        ("buried-cylinder", {"diameter": 1, "depth": 2}, "length", 20, 2),
        ("cylinder-between-planes", {"diameter": 1}, "depth", 3, 0.6),
        ("vertical-cylinder", {"diameter": 1}, "length", 10, 2),
        ("cylinder-in-square", {"diameter": 1}, "width", 2, 1.05),
        ("box", {"length": 1, "width": 1, "thickness": 0.5}, "height", 0.2, 0.05),
    ],
)
def test_the_author_is_warned_outside_the_range(case, sizes, key, inside, outside):
    found = [
        examples.warnings(SHAPE_FACTOR, stated(case, **sizes, **{key: size}), "k")
        for size in (inside, outside)
    ]
    assert list(map(len, found)) == [0, 1]


def test_credit_is_carried_and_slips_are_named():
    S = 20 * pi / acosh(2)
    answers = {"shape_factor": S, "resistance": 0.5 / S, "heat_rate": 100 * S}
    marks = examples.marks(SHAPE_FACTOR, PIPE, answers)
    assert [mark.status for mark in marks] == ["incorrect", "carried-forward", "carried-forward"]
    assert marks[0].diagnosis == "depth-to-top"
    shallow = examples.marks(
        SHAPE_FACTOR, PIPE | {"depth": "14 cm"}, {"shape_factor": 20 * pi / log(2.8)}
    )
    assert (shallow[0].status, shallow[0].diagnosis) == ("incorrect", "too-shallow")


def test_the_deep_pipe_formula_is_right_for_a_deep_pipe():
    S = 20 * pi / log(6)
    assert 0.99 * 20 * pi / acosh(3) > S
    answers = {"shape_factor": S, "heat_rate": 100 * S}
    assert examples.statuses(SHAPE_FACTOR, PIPE, answers) == ["correct", "correct"]


def test_a_second_solution_outside_the_formulas_range_is_passed_over():
    rod = stated("vertical-cylinder", diameter=0.1) | {"length": "?"}
    wanted = f'[problems.such_that]\nshape_factor = "{4 * pi / log(80)!r} m"'
    assert keys(rod, "length", extra=wanted) == pytest.approx([2])
    # Walls 15 m, edges 3.24 m and corners 0.12 m.
    box = stated("box", length=0.5, width=0.5, height=0.5) | {"thickness": "?"}
    wanted = '[problems.such_that]\nshape_factor = "18.36 m"'
    assert keys(box, "thickness", extra=wanted) == pytest.approx([0.1])


def test_a_warning_about_another_size_does_not_choose_between_solutions():
    channel = stated("square-channel", width=1, length=3) | {"other_width": "?"}
    with pytest.raises(grader.InputError, match="two solutions"):
        keys(channel, "other_width", extra='[problems.such_that]\nshape_factor = "30 m"')
