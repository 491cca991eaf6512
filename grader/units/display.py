"""Numbers, quantities and dimensions written for people, in forms that read back."""

from __future__ import annotations

from grader.units import kinds
from grader.units.kinds import Dimension, dimension
from grader.units.unit import Unit

CURRENCY_SIGNS = ("$", "€", "£")

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

NAMED_DIMENSIONS: dict[Dimension, tuple[str, str]] = {
    kinds.DIMENSIONLESS: ("a pure number", "1"),
    kinds.LENGTH.dimension: ("a length", "m"),
    kinds.AREA.dimension: ("an area", "m²"),
    kinds.VOLUME.dimension: ("a volume", "m³"),
    kinds.PER_LENGTH.dimension: ("a reciprocal length", "1/m"),
    kinds.TEMPERATURE.dimension: ("a temperature", "K"),
    kinds.TEMPERATURE_COEFFICIENT.dimension: ("a temperature coefficient", "1/K"),
    kinds.GRADIENT.dimension: ("a temperature gradient", "K/m"),
    kinds.HEAT_RATE.dimension: ("a heat rate", "W"),
    kinds.HEAT_RATE_PER_LENGTH.dimension: ("a heat rate per length", "W/m"),
    kinds.HEAT_FLUX.dimension: ("a heat flux", "W/m²"),
    kinds.GENERATION.dimension: ("a heat generation per volume", "W/m³"),
    kinds.CONDUCTIVITY.dimension: ("a thermal conductivity", "W/(m·K)"),
    kinds.COEFFICIENT.dimension: ("a heat transfer coefficient", "W/(m²·K)"),
    kinds.CONDUCTANCE.dimension: ("a thermal conductance", "W/K"),
    kinds.RESISTANCE.dimension: ("a thermal resistance", "K/W"),
    kinds.RESISTANCE_PER_LENGTH.dimension: ("a thermal resistance of unit length", "m·K/W"),
    kinds.R_VALUE.dimension: ("an R-value", "m²·K/W"),
    kinds.MASS.dimension: ("a mass", "kg"),
    kinds.TIME.dimension: ("a time", "s"),
    kinds.PER_TIME.dimension: ("a reciprocal time", "1/s"),
    kinds.ENERGY.dimension: ("an energy", "J"),
    kinds.ENERGY_PER_AREA.dimension: ("an energy per area", "J/m²"),
    kinds.ENERGY_PER_MASS.dimension: ("an energy per mass", "J/kg"),
    kinds.SPEED.dimension: ("a speed", "m/s"),
    kinds.MASS_FLOW.dimension: ("a mass flow rate", "kg/s"),
    kinds.VOLUME_FLOW.dimension: ("a volume flow rate", "m³/s"),
    kinds.DENSITY.dimension: ("a density", "kg/m³"),
    kinds.PRESSURE.dimension: ("a pressure", "Pa"),
    kinds.VISCOSITY.dimension: ("a viscosity", "Pa·s"),
    kinds.SPECIFIC_HEAT.dimension: ("a specific heat", "J/(kg·K)"),
    kinds.HEAT_CAPACITY.dimension: ("a heat capacity", "J/K"),
    kinds.DIFFUSIVITY.dimension: ("a diffusivity", "m²/s"),
    kinds.ENERGY_PER_LENGTH.dimension: ("an energy per length", "J/m"),
    dimension(A=1): ("an electric current", "A"),
    dimension(W=1, A=-1): ("a voltage", "V"),
    dimension(W=1, A=-2): ("an electrical resistance", "Ω"),
    dimension(W=1, A=-2, m=1): ("an electrical resistivity", "Ω·m"),
}

_ASCII = str.maketrans({"²": "^2", "³": "^3", "·": "*", "Ω": "ohm"})


def format_number(value: float, figures: int = 4) -> str:
    """`value` to that many significant figures: 2413, 0.01667, 125000, 3e-10."""
    # Adding zero turns -0.0 into 0.0. An f-string would first have to build its format.
    text = "%.*g" % (figures, value + 0.0)  # noqa: UP031
    if "e" not in text:
        return text
    mantissa, _, exponent = text.partition("e")
    if 0 <= int(exponent) < 7:
        return f"{float(text):.0f}"
    return f"{mantissa}e{int(exponent)}"


def format_quantity(si_value: float, unit: Unit, figures: int = 4) -> str:
    """An SI value written in `unit`."""
    number = unit.from_si(si_value)
    if abs(number * unit.scale) < 1e-12 * unit.offset:
        number = 0.0  # Only the rounding of the offset is left.
    return with_unit(format_number(number, figures), unit)


def with_unit(number: str, unit: Unit) -> str:
    pretty = unit.pretty
    if pretty in ("", "%", "°"):
        return number + pretty
    if pretty[0] in CURRENCY_SIGNS and pretty[1:2] in ("", "/") and number[0] != "-":
        return pretty[0] + number + pretty[1:]
    return f"{number} {pretty}"


def describe_dimension(dimension: Dimension) -> str:
    """Such as "a heat flux (W/m²)"."""
    if dimension == kinds.DIMENSIONLESS:
        return "a pure number"
    if dimension in NAMED_DIMENSIONS:
        name, unit = NAMED_DIMENSIONS[dimension]
        return f"{name} ({unit})"
    return f"a quantity in {write_powers(_si_powers(dimension))}"


def si_unit(dimension: Dimension) -> str:
    """The SI unit of a dimension in ASCII, such as "W/(m^2*K)"."""
    if dimension in NAMED_DIMENSIONS:
        return NAMED_DIMENSIONS[dimension][1].translate(_ASCII)
    return write_powers(_si_powers(dimension), plain=True)


def write_powers(powers: list[tuple[str, float]], *, plain: bool = False) -> str:
    """Symbols and their exponents as one fraction; empty when there are none."""

    def write(symbol: str, power: float) -> str:
        if power == 1:
            return symbol
        if plain or power != int(power):
            return f"{symbol}^{power:.9f}".rstrip("0").rstrip(".")
        return symbol + str(int(power)).translate(_SUPERSCRIPTS)

    times = "*" if plain else "·"
    above = times.join(write(symbol, power) for symbol, power in powers if power > 0)
    below = [write(symbol, -power) for symbol, power in powers if power < 0]
    if not below:
        return above
    return f"{above or 1}/" + (below[0] if len(below) == 1 else f"({times.join(below)})")


def _si_powers(dimension: Dimension) -> list[tuple[str, float]]:
    """The shortest way to write a dimension with watts, with joules, or with base units alone."""
    kg, m, s, kelvin, ampere, mole = dimension
    rest = [("K", kelvin), ("A", ampere), ("mol", mole)]
    ways = [
        [("W", kg), ("m", m - 2 * kg), ("s", s + 3 * kg), *rest],
        [("J", kg), ("m", m - 2 * kg), ("s", s + 2 * kg), *rest],
        [("kg", kg), ("m", m), ("s", s), *rest],
    ]
    shortest = min(ways, key=lambda way: sum(abs(power) for _, power in way))
    return [(symbol, round(power, 9)) for symbol, power in shortest if round(power, 9)]
