"""A disc of uniform thickness round a tube.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, section 3.6.4.
"""

from __future__ import annotations

from grader.plugin import kinds
from grader_fins import slips
from grader_fins.working import CONVECTIVE_TIP, CORRECTED_LENGTH, EFFECTIVENESS, Fin

# For a tip that is insulated at the radius {b}. F is the slope at the base, over -m theta_b.
SLOPE = (
    "(K_1(m * r_i) * I_1(m * {b}) - I_1(m * r_i) * K_1(m * {b}))"
    " / (K_0(m * r_i) * I_1(m * {b}) + I_0(m * r_i) * K_1(m * {b}))"
)
PROFILE = (
    "(K_0(m * {r}) * I_1(m * {b}) + I_0(m * {r}) * K_1(m * {b}))"
    " / (K_0(m * r_i) * I_1(m * {b}) + I_0(m * r_i) * K_1(m * {b}))"
)
# The same for any argument, and for a convective tip, where B = h / (m k).
ANY_SLOPE = "disc_slope(m * r_i, m * {b}, B)"
ANY_PROFILE = "disc_profile(m * {r}, m * r_i, m * {b}, B)"


def write(fin: Fin) -> None:
    fin.step("m", kinds.PER_LENGTH, "m = sqrt(2 * h / (k * t))")
    fin.step("inner_radius", kinds.LENGTH, "r_i = D / 2")
    fin.step("outer_radius", kinds.LENGTH, "r_o = r_i + L")
    fin.step("radius", kinds.POSITION, "r = r_i + x")
    fin.step("area_at_the_base", kinds.AREA, "A_c = 2 * pi * r_i * t")
    fin.slip(slips.ROOT_LEFT_OUT, "m", "m^2 * metre")
    fin.slip(slips.DIAMETER_FOR_RADIUS, "r_i", "D")
    {"infinite": _infinite, "held": _held}.get(fin.given.tip, _finite)(fin)


def _finite(fin: Fin) -> None:
    tip = fin.given.tip
    fin.step("corrected_radius", kinds.LENGTH, "r_c = r_o + t / 2")
    fin.step("area_of_the_tip", kinds.AREA, "A_tip = 2 * pi * r_o * t")
    B = fin.step("tip_loss_ratio", kinds.NUMBER, "B = h / (m * k)")
    fin.symbols["B"] = B if tip == "convective" else 0
    b = "r_c" if tip == "corrected" else "r_o"
    faces = "2 * pi * ({b}^2 - r_i^2)"
    rim = " + A_tip" if tip == "convective" else ""
    fin.step("fin_area", kinds.AREA, f"A_f = {faces}{rim}".format(b=b))
    for name, symbol, usual, general, r in (
        ("ratio_of_Bessel_functions", "F", SLOPE, ANY_SLOPE, "r_i"),
        ("excess_ratio", "f", PROFILE, ANY_PROFILE, "r"),
        ("excess_ratio_at_the_tip", "f_L", PROFILE, ANY_PROFILE, "r_o"),
    ):
        forms = [f"{symbol} = {formula}".format(r=r, b=b) for formula in (usual, general)]
        if tip == "convective":
            fin.step(name, kinds.NUMBER, forms[1])
            fin.approximation(CORRECTED_LENGTH, symbol, general.format(r=r, b="r_c"), B=0)
        else:
            fin.either(f"m * {b}", name, kinds.NUMBER, *forms)
        if tip == "corrected":
            fin.approximation(CONVECTIVE_TIP, symbol, general.format(r=r, b="r_o"), B=B)
        if tip != "insulated":
            fin.slip(slips.TIP_LEFT_OUT, symbol, general.format(r=r, b="r_o"), B=0)
    if tip == "convective":
        fin.step("efficiency", kinds.FRACTION, "eta = k * A_c * m * F / (h * A_f)")
        fin.approximation(CORRECTED_LENGTH, "A_f", faces.format(b="r_c"))
    else:
        fin.step("efficiency", kinds.FRACTION, f"eta = 2 * r_i * F / (m * ({b}^2 - r_i^2))")
    if tip == "corrected":
        fin.approximation(CONVECTIVE_TIP, "A_f", faces.format(b="r_o") + " + A_tip")
        fin.approximation(CONVECTIVE_TIP, "eta", "k * A_c * m * F / (h * A_f)")
        fin.slip(slips.TIP_LEFT_OUT, "eta", "2 * r_i * F / (m * (r_o^2 - r_i^2))")
    if tip != "insulated":
        fin.slip(slips.TIP_LEFT_OUT, "A_f", faces.format(b="r_o"))
    fin.step("heat_loss", kinds.HEAT_RATE, "Q = eta * h * A_f * theta_b")
    fin.step("effectiveness", EFFECTIVENESS, "epsilon = eta * A_f / A_c")
    fin.route("Q", "k * A_c * m * theta_b * F")
    fin.slip(slips.ONE_FACE, "A_f", "A_f / 2")
    fin.slip(slips.UNIFORM_FORMULA, "eta", f"tanh(m * ({b} - r_i)) / (m * ({b} - r_i))")


def _infinite(fin: Fin) -> None:
    fin.either(
        "m * r_i",
        "ratio_of_Bessel_functions",
        kinds.NUMBER,
        "F = K_1(m * r_i) / K_0(m * r_i)",
        "F = scaled_K_1(m * r_i) / scaled_K_0(m * r_i)",
    )
    fin.either(
        "m * r_i",
        "excess_ratio",
        kinds.NUMBER,
        "f = K_0(m * r) / K_0(m * r_i)",
        "f = exp(-m * x) * scaled_K_0(m * r) / scaled_K_0(m * r_i)",
    )
    fin.step("heat_loss", kinds.HEAT_RATE, "Q = k * A_c * m * theta_b * F")
    fin.step("effectiveness", EFFECTIVENESS, "epsilon = k * m * F / h")


def _held(fin: Fin) -> None:
    """The sum of two discs: one with the base's excess alone, and one with the tip's."""
    both = (
        "theta_b * {f}(m * {r}, m * r_i, m * r_o) + theta_L * {f}(m * {r}, m * r_o, m * r_i)"
    ).format
    excess = both(f="held_profile", r="r")
    fin.step("local_excess_temperature", kinds.TEMPERATURE_DIFFERENCE, f"theta = {excess}")
    for name, symbol, r in (
        ("heat_loss", "Q", "r_i"),
        ("heat_flow_out_of_the_tip", "Q_tip", "r_o"),
    ):
        slope = both(f="held_slope", r=r)
        fin.step(name, kinds.HEAT_RATE, f"{symbol} = 2 * pi * {r} * t * k * m * ({slope})")
