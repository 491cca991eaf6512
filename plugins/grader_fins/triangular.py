"""A straight fin that tapers to an edge. Its sides lose nothing.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, section 3.6.4.
"""

from __future__ import annotations

from grader.plugin import Method, kinds
from grader_fins import slips
from grader_fins.working import EFFECTIVENESS, ONE_FIN, Fin

FLAT_FACES = Method("flat-faces", "the area 2wL of a slender fin")


def write(fin: Fin) -> None:
    fin.symbols.setdefault("w", 1)
    fin.step("m", kinds.PER_LENGTH, "m = sqrt(2 * h / (k * t))")
    fin.step(fin.per_width("area_at_the_base"), fin.area, "A_c = w * t")
    fin.step(fin.per_width("fin_area"), fin.area, "A_f = 2 * w * sqrt(L^2 + (t / 2)^2)")
    fin.step("dimensionless_length", kinds.NUMBER, "mL = m * L")
    fin.either(
        "mL",
        "efficiency",
        kinds.FRACTION,
        "eta = I_1(2 * mL) / (mL * I_0(2 * mL))",
        "eta = scaled_I_1(2 * mL) / (mL * scaled_I_0(2 * mL))",
    )
    fin.step(ONE_FIN, fin.rate, "Q = eta * h * A_f * theta_b")
    fin.step("effectiveness", EFFECTIVENESS, "epsilon = eta * A_f / A_c")
    # abs() keeps a position that passes the tip only by rounding.
    fin.step("Bessel_argument", kinds.NUMBER, "u = 2 * m * sqrt(L * abs(L - x))")
    fin.either(
        "mL",
        "excess_ratio",
        kinds.NUMBER,
        "f = I_0(u) / I_0(2 * mL)",
        "f = exp(u - 2 * mL) * scaled_I_0(u) / scaled_I_0(2 * mL)",
    )
    fin.either(
        "mL",
        "excess_ratio_at_the_tip",
        kinds.NUMBER,
        "f_L = 1 / I_0(2 * mL)",
        "f_L = exp(-2 * mL) / scaled_I_0(2 * mL)",
    )
    fin.approximation(
        FLAT_FACES, "A_f", "2 * w * L", valid=fin.sheet.condition("L >= 2 * t", **fin.symbols)
    )
    fin.slip(slips.ROOT_LEFT_OUT, "m", "m^2 * metre")
    fin.slip(slips.SIDES_AT_THE_BASE, "Q", "2 * h * w * L * theta_b")
    fin.slip(slips.ONE_FACE, "A_f", "A_f / 2")
    fin.slip(slips.UNIFORM_FORMULA, "eta", "tanh(mL) / mL")
