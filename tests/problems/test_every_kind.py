"""problem_sets/every-kind.toml, answered from the textbook's formulas."""

from math import ceil, log, pi, sqrt

import pytest
from authoring import ROOT

import grader

SET = ROOT / "problem_sets" / "every-kind.toml"


def answers(solved):
    def given(problem, path):
        return solved[problem].given[path].value

    r2 = 0.05 + given("pipe", "wool.thickness") / 1000
    wool, film = log(r2 / 0.05) / 0.04, 1 / (10 * r2)
    surface = 20 + 230 * film / (wool + film)
    g, flux = given("slab", "slab.generation") * 1e6, given("plate", "inside.heat_flux")
    r = given("tank", "side.inner_radius")
    side = 2 * pi * 0.03 * 2 * 213 / log(1 + 0.08 / r)
    gain = side + 4 * pi * 0.03 * 213 * r * (r + 0.08) / 0.08
    duty = given("cooler", "m_oil") * 2100 * 60
    water = 20 + duty / (1.2 * 4180)
    area = duty * log((150 - water) / 70) / (400 * (80 - water))
    return {
        "pipe": {
            "r": "R = ln(r₂/r₁)/2πkL",
            "t_out": f"{surface:.1f} °C",
            "safe": "Yes" if surface < 45 else "no",
            "most": "a",
            "why": "The resistance grows only as a logarithm.",
        },
        "slab": {
            "profile": "T(x) = Ts + gL²/(2k) (1 − x²/L²)",
            "where": f"{sqrt(0.05**2 - 2 * 20 * 40 / g):.4g} m",
            "doubled": f"{40 + g * 0.05**2 / 20:.1f}",
        },
        "plate": {"k0": f"{flux * 11 / 12000:.4g}", "beta": "-0.00909"},
        "tank": {"q_side": f"{side:.1f}", "q": f"{gain:.1f} W", "m": f"{gain / 198e3:.4g} kg/s"},
        "cooler": {
            "q": f"{duty:.0f} W",
            "t": f"{water:.1f}",
            "a": f"{area:.2f} m2",
            "n": str(ceil(area / 0.45)),
        },
    }


def test_it_passes_a_strict_check():
    assert grader.check(SET) == []


@pytest.mark.parametrize("student", ["s1", "s2", "s3", "s4"])
def test_right_work_earns_all_but_the_written_part(student):
    problem_set = grader.load(SET)
    typed = answers(grader.solve(problem_set, student).problems)
    marks = grader.grade_answers(problem_set, student, typed).parts
    assert {m.part: m.status for m in marks if m.status != "correct"} == {"why": "needs-review"}
