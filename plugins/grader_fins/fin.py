"""The worksheet of a fin: its shape's own working, then what is the same for every shape.

A shape writes m, the area A_c at its base, the heat rate Q, and the excess ratio f at x (or for a
held tip the excess theta, and Q_tip). A fin with a free tip also writes eta, A_f and f_L.
"""

from __future__ import annotations

from grader.plugin import Worksheet, kinds, pictures
from grader_fins import annular, array, bessel, slips, triangular, uniform
from grader_fins.givens import FinGivens
from grader_fins.sketch import sketch
from grader_fins.working import EFFECTIVENESS, Fin

SHAPES = {"annular": annular.write, "triangular": triangular.write}


def write(given: FinGivens, sheet: Worksheet) -> None:
    fin = Fin(given, sheet, dict(bessel.FUNCTIONS))
    sizes = {"D": given.diameter or given.base_diameter, "t": given.thickness, "w": given.width}
    fin.symbols |= {symbol: step for symbol, step in sizes.items() if step}
    fin.symbols |= {
        "h": given.h,
        "k": given.k,
        "L": given.or_missing(sheet, "length", kinds.LENGTH),
        "x": sheet.position(end=given.length),
        "metre": sheet.constant("metre", kinds.LENGTH, 1),
    }
    _excess_temperatures(fin)
    SHAPES.get(given.shape, uniform.write)(fin)
    _temperatures(fin)
    _performance(fin)
    array.write(fin)

    sheet.draw(sketch(given))
    if given.length:
        base = sheet.constant("base", kinds.POSITION, 0)
        labels = ("Distance from the base", "Temperature")
        title = "Temperature along the fin"
        sheet.draw(pictures.Curve(title, fin["x"], fin["T"], base, given.length, *labels))


def _excess_temperatures(fin: Fin) -> None:
    given, sheet = fin.given, fin.sheet
    fin.symbols["T_b"] = given.or_missing(sheet, "base_temperature", kinds.TEMPERATURE)
    fin.symbols["T_inf"] = given.or_missing(sheet, "fluid_temperature", kinds.TEMPERATURE)
    if not given.temperature_difference:
        fin.step(
            "excess_temperature_of_the_base", kinds.TEMPERATURE_DIFFERENCE, "theta_b = T_b - T_inf"
        )
        ice = sheet.constant("ice point", kinds.REFERENCE_TEMPERATURE, 273.15)
        fin.slip(slips.BASE_FOR_EXCESS, "theta_b", "T_b - ice", ice=ice)
        fin.slip(slips.KELVIN_FOR_EXCESS, "theta_b", "T_b")
    else:
        fin.symbols["theta_b"] = given.temperature_difference
        if given.base_temperature:
            fin.step("fluid_temperature", kinds.TEMPERATURE, "T_inf = T_b - theta_b")
        elif given.fluid_temperature:
            fin.step("base_temperature", kinds.TEMPERATURE, "T_b = T_inf + theta_b")
    if given.tip_temperature:
        fin.symbols["T_L"] = sheet.name("tip_temperature", given.tip_temperature)
        fin.step(
            "excess_temperature_of_the_tip", kinds.TEMPERATURE_DIFFERENCE, "theta_L = T_L - T_inf"
        )


def _temperatures(fin: Fin) -> None:
    tip, sheet = fin.given.tip, fin.sheet
    excess = "theta" if tip == "held" else "theta_b * f"
    fin.step("temperature", kinds.TEMPERATURE, f"T = T_inf + {excess}")
    if tip in ("insulated", "convective", "corrected"):
        fin.step("tip_temperature", kinds.TEMPERATURE, "T_L = T_inf + theta_b * f_L")
    ice = sheet.constant("ice point", kinds.REFERENCE_TEMPERATURE, 273.15)
    for symbol in ("T",) if tip in ("held", "infinite") else ("T", "T_L"):
        fin.slip(slips.EXCESS_FOR_TEMPERATURE, symbol, f"{symbol} - T_inf + ice", ice=ice)
    if tip == "held" and not fin.given.temperature_difference:
        fin.slip(slips.TIP_FOR_EXCESS, "theta_L", "T_L - ice", ice=ice)
        fin.slip(slips.TEMPERATURES_FOR_EXCESSES, "theta_L", "T_L - ice", ice=ice)
        fin.slip(slips.TEMPERATURES_FOR_EXCESSES, "theta_b", "T_b - ice", ice=ice)
        fin.slip(slips.TEMPERATURES_FOR_EXCESSES, "T", "theta + ice", ice=ice)


def _performance(fin: Fin) -> None:
    given, sheet = fin.given, fin.sheet
    if given.tip == "infinite":
        reason = "An infinite fin has none. Choose another tip, and give length."
        sheet.missing("tip_temperature", kinds.TEMPERATURE, reason)
        fin.symbols["Q_tip"] = sheet.missing("tip_heat_rate", fin.rate, reason)
    elif given.tip == "held":
        reason = "A fin with a held tip has none, since heat also passes through its tip."
        fin.step("effectiveness", EFFECTIVENESS, "epsilon = Q / (h * A_c * theta_b)")
    else:
        loses = given.tip != "insulated" and given.shape != "triangular"
        fin.symbols.setdefault("A_tip", fin["A_c"])
        loss = "h * A_tip * theta_b * f_L" if loses else "0"
        fin.step("heat_flow_out_of_the_tip", fin.rate, f"Q_tip = {loss}")
        if loses:
            fin.route("Q_tip", "h * A_tip * (T_L - T_inf)")
        fin.route("Q", "eta * h * A_f * theta_b")
        fin.route("eta", "Q / (h * A_f * theta_b)")
        fin.slip(slips.EFFICIENCY_LEFT_OUT, "Q", "h * A_f * theta_b")
        fin.slip(slips.EFFICIENCY_FOR_EFFECTIVENESS, "epsilon", "eta")
    if given.tip in ("infinite", "held"):
        fin.symbols["eta"] = sheet.missing("efficiency", kinds.FRACTION, reason)
        fin.symbols["A_f"] = sheet.missing("fin_area", fin.area, reason)

    usual = "1 / (epsilon * h * A_c)" if fin["eta"].lacks else "1 / (eta * h * A_f)"
    resistance = "theta_b / Q" if given.tip == "held" else usual
    fin.step(fin.per_width("resistance"), fin.resistance, f"R = {resistance}")
    fin.publish("heat_rate", fin["Q"])
    fin.publish("tip_heat_rate", fin["Q_tip"])
    fin.publish("resistance", fin["R"])
    fin.route("epsilon", "Q / (h * A_c * theta_b)")
    fin.route("Q", "epsilon * h * A_c * theta_b")
    fin.route("R", "theta_b / Q")
    fin.route("Q", "theta_b / R")
