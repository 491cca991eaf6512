"""The worksheet of a shape-factor problem: S from the table, then the resistance and heat rate."""

from __future__ import annotations

from grader.plugin import Kind, Step, Worksheet, kinds, mean_conductivity
from grader_shape_factors import cases
from grader_shape_factors.givens import ShapeFactorGivens
from grader_shape_factors.sketch import sketch

SHAPE_FACTOR = Kind("shape factor", kinds.LENGTH.dimension, "m", positive=True)
SHAPE_FACTOR_PER_LENGTH = Kind("shape factor per length", kinds.DIMENSIONLESS, "1", positive=True)
WHOLE = {
    "shape_factor": SHAPE_FACTOR,
    "resistance": kinds.RESISTANCE,
    "heat_rate": kinds.HEAT_RATE,
}
PER_LENGTH = {
    "shape_factor": SHAPE_FACTOR_PER_LENGTH,
    "resistance": kinds.RESISTANCE_PER_LENGTH,
    "heat_rate": kinds.HEAT_RATE_PER_LENGTH,
}
Symbols = dict[str, Step | float]


def write(given: ShapeFactorGivens, sheet: Worksheet) -> None:
    case = cases.CASES[given.case]
    per_length = "length?" in case.sizes and not given.length
    suffix, kind = ("_per_length", PER_LENGTH) if per_length else ("", WHOLE)
    s: Symbols = {symbol: getattr(given, key) or 1 for key, symbol in cases.SYMBOLS.items()}
    for condition, key, reason in case.bounds:
        sheet.require(condition, reason, blame=getattr(given, key), **s)
    for condition, key, reason in case.range:
        if blame := getattr(given, key):
            sheet.warn_unless(condition, reason, blame=blame, **s)

    s["S"] = S = _shape_factor(given, sheet, f"shape_factor{suffix}", kind["shape_factor"], s)
    s["T_1"] = T_1 = given.or_missing(sheet, "body_temperature", kinds.TEMPERATURE)
    s["T_2"] = T_2 = given.or_missing(sheet, "boundary_temperature", kinds.TEMPERATURE)
    k = given.k or sheet.missing("k", kinds.CONDUCTIVITY, "Give k.")
    s["k"] = mean_conductivity(sheet, "mean_conductivity", k, T_1, T_2)
    s["R"] = R = sheet.step(f"resistance{suffix}", kind["resistance"], "R = 1 / (S * k)", **s)
    s["Q"] = Q = sheet.step(f"heat_flow{suffix}", kind["heat_rate"], "Q = S * k * (T_1 - T_2)", **s)
    sheet.magnitude(f"heat_rate{suffix}", Q)
    sheet.route(Q, "(T_1 - T_2) / R", **s)
    sheet.route(R, "(T_1 - T_2) / Q", **s)

    if per_length:
        for name, whole in WHOLE.items():
            sheet.missing(name, whole, f"Give length, or find {name}_per_length.")
    elif given.length and given.case != "box":
        sheet.step("shape_factor_per_length", SHAPE_FACTOR_PER_LENGTH, "S_L = S / L", **s)
        sheet.step("resistance_per_length", kinds.RESISTANCE_PER_LENGTH, "R_L = R * L", **s)
        q = sheet.step("heat_flow_per_length", kinds.HEAT_RATE_PER_LENGTH, "q = Q / L", **s)
        sheet.magnitude("heat_rate_per_length", q)
        metre = sheet.constant("metre", kinds.LENGTH, 1)
        sheet.slip(cases.LENGTH_LEFT_OUT, S, "S * metre / L", metre=metre, **s)
    else:
        for name, each in PER_LENGTH.items():
            reason = f"A {given.case.removeprefix('buried-')} is not a long body. Find {name}."
            sheet.missing(f"{name}_per_length", each, reason)
    sheet.draw(sketch(given))


def _shape_factor(
    given: ShapeFactorGivens, sheet: Worksheet, name: str, kind: Kind, s: Symbols
) -> Step:
    case = cases.CASES[given.case]
    if given.case == "box":
        for title, formula in cases.BOX.items():
            s[formula.partition(" =")[0]] = sheet.step(title, kind, formula, **s)
    if given.case == "square-channel":
        S = _square_channel(sheet, name, kind, s)
    else:
        S = sheet.step(name, kind, f"S = {case.formula}", **s)
    for method, (holds, formula) in case.approximations.items():
        sheet.approximation(method, S, formula, valid=sheet.condition(holds, **s), **s)

    slips = dict(case.slips)
    if "acosh" in case.formula:
        slips[cases.LN_FOR_ACOSH] = case.formula.replace("acosh", "ln")
        slips[cases.COSH_FOR_ACOSH] = case.formula.replace("/ acosh", "* cosh")
    if "ln(" in case.formula:
        slips[cases.LOG10] = "S * ln(10)"
    if given.depth:
        slips[cases.DEPTH_TO_TOP] = case.formula.replace("z", "(z - D / 2)")
        slips[cases.DEPTH_TO_BOTTOM] = case.formula.replace("z", "(z + D / 2)")
    for size in ("L", "w", "H") if given.case == "box" else ():
        if isinstance(step := s[size], Step):
            sheet.slip(cases.OUTER_SIZES, step, "x + 2 * t", t=s["t"])
    for slip, formula in slips.items():
        sheet.slip(slip, S, formula, S=S, **s)
    for diameter in filter(None, (given.diameter, given.other_diameter)):
        sheet.slip(cases.RADIUS_FOR_DIAMETER, diameter, "x / 2")
        sheet.slip(cases.DIAMETER_DOUBLED, diameter, "2 * x")
    return S


def _square_channel(sheet: Worksheet, name: str, kind: Kind, s: Symbols) -> Step:
    s["u"] = sheet.either("ratio_of_widths", kinds.NUMBER, "W > w", "u = W / w", "u = w / W", **s)
    is_thin, thin = cases.THIN_CHANNEL
    thick = cases.CASES["square-channel"].formula
    return sheet.either(name, kind, is_thin, f"S = {thin}", f"S = {thick}", **s)
