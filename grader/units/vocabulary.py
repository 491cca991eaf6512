"""Every unit that can be named, with its spellings.

The everyday ones carry their size, so that most runs never import pint; a test holds each to
pint's definition. The size of the others is asked of pint when one is first used.
"""

from __future__ import annotations

from typing import NamedTuple

from grader.units.kinds import DIMENSIONLESS, Dimension, dimension


class Definition(NamedTuple):
    symbol: str
    pint: str
    """What pint calls it; empty for money."""
    names: str = ""
    """Other spellings, in any letter case, with or without a plural s."""
    prefixes: str = ""
    size: tuple[float, Dimension] | None = None
    offset: float = 0.0


# No hecto, so that kcal/hm is per hour and metre.
PREFIXES = {
    "n": ("nano", 1e-9),
    "µ": ("micro", 1e-6),
    "m": ("milli", 1e-3),
    "c": ("centi", 1e-2),
    "d": ("deci", 1e-1),
    "k": ("kilo", 1e3),
    "M": ("mega", 1e6),
    "G": ("giga", 1e9),
    "T": ("tera", 1e12),
}

_WIDE = "nµmkMGT"
_LENGTH = dimension(m=1)
_TIME = dimension(s=1)
_MASS = dimension(kg=1)
_POWER = dimension(W=1)
_ENERGY = dimension(W=1, s=1)
_DEGREE = dimension(K=1)
_BTU = 1055.05585262

DEFINITIONS = (
    Definition("m", "meter", "metre meter mtr", "nµmcdkM", (1, _LENGTH)),
    Definition("in", "inch", 'inch inches "', "", (0.0254, _LENGTH)),
    Definition("ft", "foot", "foot feet '", "", (0.3048, _LENGTH)),
    Definition("s", "second", "second sec", "nµm", (1, _TIME)),
    Definition("min", "minute", "minute min", "", (60, _TIME)),
    Definition("h", "hour", "hour hr", "", (3600, _TIME)),
    Definition("day", "day", "day d", "", (86400, _TIME)),
    Definition("g", "gram", "gram gramme", "µmkM", (1e-3, _MASS)),
    Definition("lb", "pound", "pound lb lbm lb_m", "", (0.45359237, _MASS)),
    Definition("K", "kelvin", "kelvin °K", "m", (1, _DEGREE)),
    Definition("°C", "degree_Celsius", "C oC", "", (1, _DEGREE), 273.15),
    Definition("°F", "degree_Fahrenheit", "F oF", "", (5 / 9, _DEGREE), 459.67 * 5 / 9),
    Definition("°R", "degree_Rankine", "R oR", "", (5 / 9, _DEGREE)),
    Definition("W", "watt", "watt", _WIDE, (1, _POWER)),
    Definition("J", "joule", "joule", _WIDE, (1, _ENERGY)),
    Definition("Wh", "watt_hour", "watthour", "mkMGT", (3600, _ENERGY)),
    Definition("Btu", "Btu_it", "btu Btu_it", "k", (_BTU, _ENERGY)),
    Definition("cal", "cal_it", "calorie cal_it", "kMG", (4.1868, _ENERGY)),
    Definition("N", "newton", "newton", "mkM", (1, dimension(kg=1, m=1, s=-2))),
    Definition("Pa", "pascal", "pascal", "mkMG", (1, dimension(kg=1, m=-1, s=-2))),
    Definition("A", "ampere", "ampere amp", "µmk", (1, dimension(A=1))),
    Definition("V", "volt", "volt", "µmkM", (1, dimension(W=1, A=-1))),
    Definition("Ω", "ohm", "ohm", "nµmkM", (1, dimension(W=1, A=-2))),
    Definition("L", "liter", "litre liter l", "m", (1e-3, dimension(m=3))),
    Definition("mol", "mole", "mole", "mk", (1, (0, 0, 0, 0, 0, 1))),
    Definition("%", "percent", "percent pct", "", (0.01, DIMENSIONLESS)),
    Definition("rad", "radian", "radian rad", "m", (1, DIMENSIONLESS)),
    Definition("$", "", "dollar USD", "", (1, DIMENSIONLESS)),
    Definition("€", "", "euro EUR", "", (1, DIMENSIONLESS)),
    Definition("£", "", "GBP", "", (1, DIMENSIONLESS)),
    Definition("¢", "", "cent pence", "", (0.01, DIMENSIONLESS)),
    Definition("yd", "yard", "yard yd"),
    Definition("mi", "mile", "mile"),
    Definition("mil", "thou", "mil thou"),
    Definition("week", "week", "week wk"),
    Definition("month", "month", "month"),
    Definition("yr", "year", "year yr annum"),
    Definition("tonne", "metric_ton", "tonne t"),
    Definition("oz", "ounce", "ounce"),
    Definition("slug", "slug", "slug"),
    Definition("lbf", "force_pound", "lb_f"),
    Definition("kgf", "force_kilogram"),
    Definition("hp", "horsepower", "horsepower"),
    Definition("TR", "refrigeration_ton"),
    Definition("Btuh", "Btu_it / hour", "", "k", (_BTU / 3600, _POWER)),
    Definition("MBH", "1000 * Btu_it / hour"),
    Definition("MMBtu", "1e6 * Btu_it"),
    Definition("therm", "1e5 * Btu_it", "therm"),
    Definition("erg", "erg", "erg"),
    Definition("clo", "0.155 * meter ** 2 * kelvin / watt"),
    Definition("tog", "0.1 * meter ** 2 * kelvin / watt", "tog"),
    Definition("bar", "bar", "bar", "m"),
    Definition("atm", "atmosphere", "atmosphere"),
    Definition("psi", "psi", "psia"),
    Definition("mmHg", "mmHg"),
    Definition("gal", "gallon", "gallon gal"),
    Definition("gpm", "gallon / minute"),
    Definition("lpm", "liter / minute"),
    Definition("fpm", "foot / minute"),
    Definition("fps", "foot / second"),
    Definition("cP", "centipoise", "centipoise"),
    Definition("cSt", "centistokes", "centistoke"),
    Definition("cfm", "foot ** 3 / minute"),
    Definition("mph", "mile / hour"),
    Definition("Hz", "hertz", "hertz", "kM"),
    Definition("coulomb", "coulomb", "coulomb"),
    Definition("siemens", "siemens"),
)

# Spellings that already hold their prefix.
SHORTHANDS = {"micron": "µm", "microns": "µm", "kgs": "kg", "cms": "cm", "kwhr": "kWh"}

# The units that people run together with no sign between them, as in W/mK or Btu/hrft2F.
JOINABLE = frozenset(
    {"m", "cm", "mm", "in", "ft", "s", "h", "day", "g", "kg", "lb", "mol", "kmol", "N", "Pa"}
    | {"K", "°C", "°F", "°R", "W", "kW", "MW", "J", "kJ", "MJ", "kWh", "Btu", "cal", "kcal"}
    | {"A", "V", "Ω", "µΩ"}
)
