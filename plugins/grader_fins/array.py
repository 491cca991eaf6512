"""Like fins on one base.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, section 3.6.5.
"""

from __future__ import annotations

from grader.plugin import kinds
from grader_fins import slips
from grader_fins.working import EFFECTIVENESS, Fin


def write(fin: Fin) -> None:
    given, sheet = fin.given, fin.sheet
    fin.symbols["N"] = given.or_missing(sheet, "count", kinds.COUNT)
    fin.symbols["A_0"] = given.or_missing(sheet, "base_area", fin.area)
    # The fins may cover the whole base, so this area may be zero.
    bare = kinds.Kind("area", fin.area.dimension, fin.area.unit, minimum=0)
    fin.step(fin.per_width("area_between_the_fins"), bare, "A_b = A_0 - N * A_c")
    reason = (
        "The fins' roots take more than the whole base, {A_0}. Use fewer fins or a larger base."
    )
    sheet.require("A_0 >= N * A_c", reason, blame=given.count, **fin.symbols)
    fin.step(fin.per_width("total_area"), fin.area, "A_t = N * A_f + A_b")

    fin.step("heat_rate_of_the_array", fin.rate, "Q_t = N * Q + h * A_b * theta_b")
    fin.step("heat_rate_with_no_fins", fin.rate, "Q_0 = h * A_0 * theta_b")
    fin.step("overall_efficiency", kinds.FRACTION, "eta_o = 1 - N * A_f / A_t * (1 - eta)")
    if fin["eta"].lacks:
        fin.step(
            "overall_effectiveness", EFFECTIVENESS, "epsilon_o = (N * epsilon * A_c + A_b) / A_0"
        )
        fin.step(
            fin.per_width("array_resistance"), fin.resistance, "R_o = 1 / (epsilon_o * h * A_0)"
        )
    else:
        fin.step("overall_effectiveness", EFFECTIVENESS, "epsilon_o = eta_o * A_t / A_0")
        fin.step(fin.per_width("array_resistance"), fin.resistance, "R_o = 1 / (eta_o * h * A_t)")
    fin.publish("total_heat_rate", fin["Q_t"])
    fin.publish("bare_heat_rate", fin["Q_0"])
    fin.publish("array_resistance", fin["R_o"])

    fin.route("Q_t", "eta_o * h * A_t * theta_b")
    fin.route("Q_t", "theta_b / R_o")
    fin.route("Q_t", "epsilon_o * Q_0")
    fin.route("eta_o", "Q_t / (h * A_t * theta_b)")
    fin.route("epsilon_o", "Q_t / Q_0")
    fin.route("R_o", "theta_b / Q_t")
    fin.route("R_o", "1 / (N / R + h * A_b)")
    fin.slip(slips.BASE_LEFT_OUT, "A_b", "0")
    fin.slip(slips.WHOLE_BASE, "A_b", "A_0")
    fin.slip(slips.EFFICIENCY_ON_THE_BASE, "Q_t", "eta * h * A_t * theta_b")
    fin.slip(slips.EFFICIENCY_ON_THE_BASE, "eta_o", "eta")
    fin.slip(slips.ONE_FIN, "Q_t", "Q + h * A_b * theta_b")
