"""Fins of uniform cross-section.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, sections 3.6.2 and 3.6.3.
"""

from __future__ import annotations

import re

from grader.plugin import Method, Step, kinds
from grader_fins import slips
from grader_fins.working import CONVECTIVE_TIP, CORRECTED_LENGTH, EFFECTIVENESS, ONE_FIN, Fin

ALLOWANCE = {"pin": "D / 4", "straight": "t / 2", "any": "A_c / P"}
CORRECTED_TIP = Method("corrected-tip", "the temperature at the end of the corrected length")
THIN_FIN = Method("thin-fin", "the perimeter 2w of a thin fin")
THIN = 20
"""A straight fin is thin if it is this many times as wide as it is thick."""
LONG = 2.65
"""From this m L on, a fin loses within 1% of what an infinite one does."""

# B = h / (m k) at a convective tip. At an insulated one it is 0, and its terms are dropped.
# A corrected fin is an insulated one with L_c for {L}.
RATE_FACTOR = "(tanh(m * {L}) + B) / (1 + B * tanh(m * {L}))"
EFFICIENCY = "(tanh(m * {L}) + B) / ((1 + B * tanh(m * {L})) * (m * {L} + B))"
PROFILE = "(cosh(m * ({L} - x)) + B * sinh(m * ({L} - x))) / (cosh(m * {L}) + B * sinh(m * {L}))"
AT_TIP = "1 / (cosh(m * {L}) + B * sinh(m * {L}))"
HELD_RATES = {
    "Q": "k * A_c * m * (theta_b * cosh(m * L) - theta_L) / sinh(m * L)",
    "Q_tip": "k * A_c * m * (theta_b - theta_L * cosh(m * L)) / sinh(m * L)",
}
HELD_PROFILE = "(theta_L * sinh(m * x) + theta_b * sinh(m * (L - x))) / sinh(m * L)"


def write(fin: Fin) -> None:
    _cross_section(fin)
    fin.step("m", kinds.PER_LENGTH, "m = sqrt(h * P / (k * A_c))")
    fin.step("heat_rate_of_an_infinite_fin", fin.rate, "M = sqrt(h * P * k * A_c) * theta_b")
    {"infinite": _infinite, "held": _held}.get(fin.given.tip, _finite)(fin)
    # Last, since too large an m looks like an infinite fin, which is the likelier slip.
    fin.slip(slips.ROOT_LEFT_OUT, "m", "m^2 * metre")
    fin.slip(slips.SURFACE_FOR_SECTION, "m", "sqrt(h / (k * L))")


def _cross_section(fin: Fin) -> None:
    given, sheet = fin.given, fin.sheet
    if given.area and given.perimeter:
        fin.symbols |= {"A_c": given.area, "P": given.perimeter}
    elif given.diameter:
        sheet.name("area", fin.step("cross-sectional_area", kinds.AREA, "A_c = pi * D^2 / 4"))
        fin.step("perimeter", kinds.LENGTH, "P = pi * D")
        fin.slip(slips.PIN_AREA, "A_c", "pi * D^2")
        fin.slip(slips.RADIUS_FOR_DIAMETER, "D", "D / 2")
        fin.slip(slips.DIAMETER_FOR_RADIUS, "D", "2 * D")
        fin.slip(slips.PIN_PERIMETER, "P", "2 * P")
        fin.slip(slips.HALF_PERIMETER, "P", "P / 2")
    elif given.width:
        sheet.name("area", fin.step("cross-sectional_area", kinds.AREA, "A_c = w * t"))
        fin.step("perimeter", kinds.LENGTH, "P = 2 * (w + t)")
        thin = sheet.condition(f"w >= {THIN} * t", **fin.symbols)
        fin.approximation(THIN_FIN, "P", "2 * w", valid=thin)
        fin.slip(slips.HALF_PERIMETER, "P", "P / 2")
    else:
        fin.symbols |= {"A_c": fin["t"], "P": 2}
        fin.slip(slips.ONE_FACE, "h", "h / 2")


def _infinite(fin: Fin) -> None:
    fin.step(ONE_FIN, fin.rate, "Q = sqrt(h * P * k * A_c) * theta_b")
    fin.route("Q", "k * A_c * m * theta_b")
    fin.step("effectiveness", EFFECTIVENESS, "epsilon = k * m / h")
    fin.step("excess_ratio", kinds.NUMBER, "f = exp(-m * x)")
    if length := fin.given.length:
        reach = fin.step("length_of_a_long_fin", kinds.LENGTH, f"L_inf = {LONG} / m")
        reason = (
            "This fin behaves as an infinite one only from a length of {L_inf}, and it is {L} "
            "long. Lengthen it, or choose another tip."
        )
        fin.sheet.warn_unless("L >= L_inf", reason, blame=length, L=length, L_inf=reach)


def _finite(fin: Fin) -> None:
    tip = fin.given.tip
    fin.step("corrected_length", kinds.LENGTH, f"L_c = L + {ALLOWANCE[fin.given.shape]}")
    B = fin.step("tip_loss_ratio", kinds.NUMBER, "B = h / (m * k)")
    fin.symbols["B"] = B if tip == "convective" else 0
    L = "L_c" if tip == "corrected" else "L"
    surface = f"A_f = P * {L}" + (" + A_c" if tip == "convective" else "")
    fin.step(fin.per_width("fin_area"), fin.area, surface)
    fin.step("dimensionless_length", kinds.NUMBER, f"m{L} = m * {L}")
    own = {s: re.sub(rf"m \* {L}\b", f"m{L}", formula) for s, formula in _formulas(L).items()}
    fin.step(ONE_FIN, fin.rate, f"Q = {own['Q']}")
    fin.step("efficiency", kinds.FRACTION, f"eta = {own['eta']}")
    fin.step("effectiveness", EFFECTIVENESS, "epsilon = eta * A_f / A_c")
    # Where cosh would overflow, the profile is that of an infinite fin.
    for name, symbol, x in (("excess_ratio", "f", "x"), ("excess_ratio_at_the_tip", "f_L", "L")):
        usual, long = f"{symbol} = {own[symbol]}", f"{symbol} = exp(-m * {x})"
        fin.either(f"m{L}", name, kinds.NUMBER, usual, long)
    # This differs from the key's own working once a student's m is wrong.
    fin.route("Q", f"k * A_c * m * theta_b * {RATE_FACTOR}".format(L=L))
    if tip != "insulated":
        _other_ways_with_the_tip(fin, B)
    _slips(fin, L)


def _formulas(L: str) -> dict[str, str]:
    """By symbol, for a fin that is taken to end at `L`. f_L is at the real tip all the same."""
    at_tip = AT_TIP if L == "L" else PROFILE.replace("x", "L")
    formulas = {"Q": f"M * {RATE_FACTOR}", "eta": EFFICIENCY, "f": PROFILE, "f_L": at_tip}
    return {symbol: formula.format(L=L) for symbol, formula in formulas.items()}


def _other_ways_with_the_tip(fin: Fin, B: Step) -> None:
    """The corrected length and the convective tip are each right where the other is the key."""
    convective = fin.given.tip == "convective"
    method, L = (CORRECTED_LENGTH, "L_c") if convective else (CONVECTIVE_TIP, "L")
    loss = 0 if convective else B
    for symbol, formula in _formulas(L).items():
        fin.approximation(method, symbol, formula, B=loss)
    fin.route("Q", f"k * A_c * m * theta_b * {RATE_FACTOR}".format(L=L), B=loss)
    fin.approximation(CORRECTED_TIP, "f_L", AT_TIP.format(L="L_c"), B=0)
    for symbol, formula in (_formulas("L") | {"A_f": "P * L"}).items():
        fin.slip(slips.TIP_LEFT_OUT, symbol, formula, B=0)


def _slips(fin: Fin, L: str) -> None:
    for symbol, formula in _formulas("L" if fin.given.tip == "insulated" else "L_c").items():
        fin.slip(slips.TAN_FOR_TANH, symbol, _circular(formula), B=0)
    if fin.given.tip == "convective":
        for symbol, formula in _formulas(L).items():
            fin.slip(slips.CIRCULAR, symbol, _circular(formula))
    infinite = {"Q": "M", "eta": f"1 / (m * {L} + B)", "f": "exp(-m * x)", "f_L": "exp(-m * L)"}
    for symbol, formula in infinite.items():
        fin.slip(slips.INFINITE, symbol, formula)
    if fin.given.tip != "insulated":
        for symbol, formula in (infinite | {"eta": "1 / (m * L)"}).items():
            fin.slip(slips.INFINITE_TABLE, symbol, formula)
        fin.slip(slips.SIDES_AT_THE_BASE, "Q", "h * P * L * theta_b")
    fin.slip(slips.FROM_THE_TIP, "f", PROFILE.replace("x", "(L - x)").format(L=L))


def _circular(formula: str) -> str:
    return re.sub(r"(sin|cos|tan)h", r"\1", formula)


def _held(fin: Fin) -> None:
    fin.step("dimensionless_length", kinds.NUMBER, "mL = m * L")
    fin.either(
        "mL",
        ONE_FIN,
        fin.rate,
        "Q = sqrt(h * P * k * A_c) * (theta_b * cosh(mL) - theta_L) / sinh(mL)",
        "Q = sqrt(h * P * k * A_c) * theta_b",
    )
    fin.either(
        "mL",
        "heat_flow_out_of_the_tip",
        fin.rate,
        "Q_tip = sqrt(h * P * k * A_c) * (theta_b - theta_L * cosh(mL)) / sinh(mL)",
        "Q_tip = -sqrt(h * P * k * A_c) * theta_L",
    )
    fin.either(
        "mL",
        "local_excess_temperature",
        kinds.TEMPERATURE_DIFFERENCE,
        "theta = (theta_L * sinh(m * x) + theta_b * sinh(m * (L - x))) / sinh(mL)",
        "theta = theta_b * exp(-m * x) + theta_L * exp(-m * (L - x))",
    )
    for symbol, formula in HELD_RATES.items():
        fin.route(symbol, formula)
        fin.slip(slips.SQUARE_THROUGHOUT, symbol, formula)
    fin.slip(slips.SQUARE_THROUGHOUT, "m", "m^2 * metre")
    for symbol, formula in (HELD_RATES | {"theta": HELD_PROFILE}).items():
        fin.slip(slips.CIRCULAR, symbol, _circular(formula))
    fin.slip(slips.HELD_AS_INSULATED, "Q", "M * tanh(m * L)")
    fin.slip(slips.HELD_AS_INSULATED, "theta", "theta_b * cosh(m * (L - x)) / cosh(m * L)")
    fin.slip(slips.INFINITE, "Q", "M")
    fin.slip(slips.INFINITE, "theta", "theta_b * exp(-m * x)")
    for symbol in ("Q", "Q_tip"):
        fin.slip(slips.NO_CONVECTION, symbol, "k * A_c * (theta_b - theta_L) / L")
    fin.slip(slips.NO_CONVECTION, "theta", "theta_b + (theta_L - theta_b) * x / L")
    swapped = "(theta_b * sinh(m * x) + theta_L * sinh(m * (L - x))) / sinh(m * L)"
    fin.slip(slips.FROM_THE_TIP, "theta", swapped)
