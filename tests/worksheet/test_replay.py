"""A joined program gives just what its closures give."""

import math
import random

import pytest
from authoring import ROOT

import grader
from grader.marking.marker import marker_for
from grader.problems.key import solve_problems
from grader.units import kinds
from grader.worksheet.evaluate import compile_rule, worked
from grader.worksheet.expression import parse
from grader.worksheet.replay import RUNS_BEFORE_JOINING, Replay, joined
from grader.worksheet.steps import Formula, Given, Step


def program_of(*formulas):
    """`a` and `b` are given, and the formulas are for `c`, `d` and so on."""
    steps = {name: Step(name, kinds.NUMBER, Given(), slot) for slot, name in enumerate("abcd")}
    return [
        line
        for name, text in zip("cd", formulas, strict=False)
        for line in compile_rule(steps[name], Formula(parse(text), steps))
    ]


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        (["a + 2", "c * c - a"], 22),
        (["a / b", "c"], math.inf),
        (["a / b", "1 / c + a"], 3),
        (["ln(b)", "a"], 3),
        (["ln(b)", "c + a"], math.nan),
        (["exp(1000 * a)", "max(c, a)"], math.nan),
    ],
)
def test_a_replay_gives_the_same_before_and_after_it_is_joined(formulas, expected):
    replay, values = Replay(program_of(*formulas), 3), [3.0, 0.0, 7.0, 7.0]
    found = [replay.value(values) for _ in range(RUNS_BEFORE_JOINING + 2)]
    assert found == pytest.approx([expected] * len(found), nan_ok=True)
    assert values == [3, 0, 7, 7]


@pytest.mark.parametrize("name", ["homework", "fins", "transients"])
def test_slips_give_the_same_bits_when_joined(name):
    dice = random.Random(1)
    for key in solve_problems(grader.load(ROOT / "problem_sets" / f"{name}.toml"), "s1"):
        numeric = [at for at, part in enumerate(key.problem.parts) if part.kind == "number"]
        slot = key.problem.parts[numeric[-1]].step.slot
        candidates = marker_for(key.plan).toolkit.diagnoser(numeric[-1]).candidates
        for candidate in dice.choices(candidates, k=40):
            expected = worked(candidate.program, key.values)[slot]
            assert str(joined(candidate.program, slot)(key.values)) == str(expected)
