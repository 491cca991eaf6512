"""A disc of uniform thickness round a tube.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, section 3.6.4.
"""

from __future__ import annotations

from grader.plugin import Kind, kinds
from grader_fins import slips
from grader_fins.working import CONVECTIVE_TIP, CORRECTED_LENGTH, EFFECTIVENESS, LARGE, ONE_FIN, Fin

# a, b and z are m r at the base, at the tip and at the place wanted. The excess varies as
# C_1 I_0(z) + C_2 K_0(z), and F is its slope at the base, over -m theta_b.
SLOPE = "({C_2} * K_1(a) - {C_1} * I_1(a)) / ({C_1} * I_0(a) + {C_2} * K_0(a))"
PROFILE = "({C_1} * I_0({z}) + {C_2} * K_0({z})) / ({C_1} * I_0(a) + {C_2} * K_0(a))"
INSULATED = {"C_1": "K_1(b)", "C_2": "I_1(b)"}
CONVECTIVE = {"C_1": "K_1(b) - B * K_0(b)", "C_2": "I_1(b) + B * I_0(b)"}
"""B is h / (m k)."""
HELD = {
    "C_1": "(theta_b * K_0(b) - theta_L * K_0(a)) / (I_0(a) * K_0(b) - I_0(b) * K_0(a))",
    "C_2": "(theta_L * I_0(a) - theta_b * I_0(b)) / (I_0(a) * K_0(b) - I_0(b) * K_0(a))",
}
# The same for any argument, with a free tip at the radius {r_b}.
ANY_SLOPE = "disc_slope(a, m * {r_b}, B)"
ANY_PROFILE = "disc_profile({z}, a, m * {r_b}, B)"


def write(fin: Fin) -> None:
    fin.step("m", kinds.PER_LENGTH, "m = sqrt(2 * h / (k * t))")
    fin.step("inner_radius", kinds.LENGTH, "r_i = D / 2")
    fin.step("outer_radius", kinds.LENGTH, "r_o = r_i + L")
    fin.step("area_at_the_base", kinds.AREA, "A_c = 2 * pi * r_i * t")
    fin.step("Bessel_argument_at_the_base", kinds.NUMBER, "a = m * r_i")
    fin.step("Bessel_argument", kinds.NUMBER, "z = m * (r_i + x)")
    fin.slip(slips.ROOT_LEFT_OUT, "m", "m^2 * metre")
    fin.slip(slips.DIAMETER_FOR_RADIUS, "r_i", "D")
    {"infinite": _infinite, "held": _held}.get(fin.given.tip, _finite)(fin)


def _constants(fin: Fin, kind: Kind, formulas: dict[str, str]) -> dict[str, str]:
    """Write C_1 and C_2 as steps. Returns what formulas call them."""
    finite = fin.sheet.condition(f"b < {LARGE}", **fin.symbols)
    for (symbol, formula), function in zip(formulas.items(), ("I₀", "K₀"), strict=True):
        fin.step(f"coefficient_of_{function}", kind, f"{symbol} = {formula}", valid=finite)
    return {symbol: symbol for symbol in formulas}


def _finite(fin: Fin) -> None:
    tip = fin.given.tip
    fin.step("corrected_radius", kinds.LENGTH, "r_c = r_o + t / 2")
    fin.step("area_of_the_tip", kinds.AREA, "A_tip = 2 * pi * r_o * t")
    B = fin.step("tip_loss_ratio", kinds.NUMBER, "B = h / (m * k)")
    fin.symbols["B"] = B if tip == "convective" else 0
    r_b = "r_c" if tip == "corrected" else "r_o"
    fin.step("Bessel_argument_at_the_tip", kinds.NUMBER, f"b = m * {r_b}")
    constants = _constants(fin, kinds.NUMBER, CONVECTIVE) if tip == "convective" else INSULATED
    faces = "2 * pi * ({}^2 - r_i^2)".format
    rim = " + A_tip" if tip == "convective" else ""
    fin.step("fin_area", kinds.AREA, f"A_f = {faces(r_b)}{rim}")
    for name, symbol, usual, general, z in (
        ("ratio_of_Bessel_functions", "F", SLOPE, ANY_SLOPE, "a"),
        ("excess_ratio", "f", PROFILE, ANY_PROFILE, "z"),
        ("excess_ratio_at_the_tip", "f_L", PROFILE, ANY_PROFILE, "m * r_o"),
    ):
        forms = [f"{symbol} = {f}".format(z=z, r_b=r_b, **constants) for f in (usual, general)]
        fin.either("b", name, kinds.NUMBER, *forms)
        if tip == "convective":
            fin.approximation(CORRECTED_LENGTH, symbol, general.format(z=z, r_b="r_c"), B=0)
        if tip == "corrected":
            fin.approximation(CONVECTIVE_TIP, symbol, general.format(z=z, r_b="r_o"), B=B)
        if tip != "insulated":
            fin.slip(slips.TIP_LEFT_OUT, symbol, general.format(z=z, r_b="r_o"), B=0)
    if tip == "convective":
        fin.step("efficiency", kinds.FRACTION, "eta = k * A_c * m * F / (h * A_f)")
        fin.approximation(CORRECTED_LENGTH, "A_f", faces("r_c"))
    else:
        fin.step("efficiency", kinds.FRACTION, f"eta = 2 * r_i * F / (m * ({r_b}^2 - r_i^2))")
    if tip == "corrected":
        fin.approximation(CONVECTIVE_TIP, "A_f", faces("r_o") + " + A_tip")
        fin.approximation(CONVECTIVE_TIP, "eta", "k * A_c * m * F / (h * A_f)")
        fin.slip(slips.TIP_LEFT_OUT, "eta", "2 * r_i * F / (m * (r_o^2 - r_i^2))")
    if tip != "insulated":
        fin.slip(slips.TIP_LEFT_OUT, "A_f", faces("r_o"))
    fin.step(ONE_FIN, kinds.HEAT_RATE, "Q = eta * h * A_f * theta_b")
    fin.step("effectiveness", EFFECTIVENESS, "epsilon = eta * A_f / A_c")
    fin.route("Q", "k * A_c * m * theta_b * F")
    fin.slip(slips.ONE_FACE, "A_f", "A_f / 2")
    fin.slip(slips.UNIFORM_FORMULA, "eta", f"tanh(m * ({r_b} - r_i)) / (m * ({r_b} - r_i))")


def _infinite(fin: Fin) -> None:
    fin.either(
        "a",
        "ratio_of_Bessel_functions",
        kinds.NUMBER,
        "F = K_1(a) / K_0(a)",
        "F = scaled_K_1(a) / scaled_K_0(a)",
    )
    fin.either(
        "a",
        "excess_ratio",
        kinds.NUMBER,
        "f = K_0(z) / K_0(a)",
        "f = exp(-m * x) * scaled_K_0(z) / scaled_K_0(a)",
    )
    fin.step(ONE_FIN, kinds.HEAT_RATE, "Q = k * A_c * m * theta_b * F")
    fin.step("effectiveness", EFFECTIVENESS, "epsilon = k * m * F / h")


def _held(fin: Fin) -> None:
    fin.step("Bessel_argument_at_the_tip", kinds.NUMBER, "b = m * r_o")
    _constants(fin, kinds.TEMPERATURE_DIFFERENCE, HELD)
    # For any argument: a disc with the base's excess alone, plus one with the tip's.
    both = "theta_b * {f}({z}, a, b) + theta_L * {f}({z}, b, a)".format
    fin.either(
        "b",
        "local_excess_temperature",
        kinds.TEMPERATURE_DIFFERENCE,
        "theta = C_1 * I_0(z) + C_2 * K_0(z)",
        f"theta = {both(f='held_profile', z='z')}",
    )
    for name, symbol, z in ((ONE_FIN, "Q", "a"), ("heat_flow_out_of_the_tip", "Q_tip", "b")):
        slopes = f"C_2 * K_1({z}) - C_1 * I_1({z})", both(f="held_slope", z=z)
        forms = [f"{symbol} = 2 * pi * t * k * {z} * ({slope})" for slope in slopes]
        fin.either("b", name, kinds.HEAT_RATE, *forms)
