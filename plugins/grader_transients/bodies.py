"""What `lumped` and `transient` share: a body's size, the heat that it can hold, and its slips."""

from __future__ import annotations

from typing import Literal

from grader.plugin import (
    Area,
    Coefficient,
    Conductivity,
    Density,
    Function,
    Givens,
    Kind,
    Length,
    Result,
    Slip,
    SpecificHeat,
    Step,
    Temperature,
    Time,
    Worksheet,
    kinds,
)

Symbols = dict[str, Step | float | Function]

BIOT = Kind("Biot number", kinds.DIMENSIONLESS, "1", positive=True)
FOURIER = Kind("Fourier number", kinds.DIMENSIONLESS, "1", minimum=0)
LUMPED_BIOT = 0.1

SIZES = {
    "plane": ("half_thickness", "area?", "insulated_back?"),
    "cylinder": ("diameter", "length?"),
    "sphere": ("diameter",),
}
VOLUMES = {
    "plane": "V = n * L * A",
    "cylinder": "V = pi * D^2 * H / 4",
    "sphere": "V = pi * D^3 / 6",
}

HEAT_RESULTS = {
    "heat_fraction": Result("Heat transferred, as a fraction of the most that can be", "1"),
    "heat_transferred": Result("Heat transferred since the start", "J"),
    "heat_transferred_per_length": Result("Heat transferred per unit length", "J/m"),
    "heat_transferred_per_area": Result("Heat transferred per unit area", "J/m^2"),
}

WHOLE_THICKNESS = Slip(
    "whole-thickness-for-half",
    "You may have used the whole thickness where the formula needs the half-thickness.",
)
HALF_THICKNESS = Slip(
    "half-thickness-for-whole",
    "You may have halved the thickness; with one face insulated, the formula needs all of it.",
)
HALF_THE_WALL = Slip("half-the-wall", "You may have counted the heat of only half of the wall.")
DIAMETER_FOR_RADIUS = Slip(
    "diameter-for-radius", "You may have used a diameter where the formula needs a radius."
)
FRACTION_LEFT = Slip(
    "fraction-left", "You may have found the share of the heat that has yet to pass."
)
FILM_LEFT_OUT = Slip("film-left-out", "You may have put the surface at the fluid's temperature.")
FIRST_FLUX = Slip(
    "flux-at-the-start", "You may have used the surface's first temperature, not its present one."
)
ENDS_SWAPPED = Slip(
    "temperatures-swapped", "You may have swapped the first temperature and the final one."
)
EXCESS_FOR_TEMPERATURE = Slip(
    "excess-for-temperature", "You may have given a difference, and not the temperature itself."
)


class BodyGivens(Givens):
    shape: Literal["plane", "cylinder", "sphere", "any", "semi-infinite"]
    half_thickness: Length | None = None
    """Half the thickness of a wall; all of it with insulated_back."""
    insulated_back: bool = False
    """The wall has one face exposed and one insulated. Its centre is then that back face."""
    diameter: Length | None = None
    """Diameter of a long cylinder or a sphere."""
    length: Length | None = None
    """Length of a cylinder, for the heat transferred. Its ends lose nothing."""
    area: Area | None = None
    """Area of one face of a wall, for the heat transferred; or the surface of any other body."""
    k: Conductivity | None = None
    """Thermal conductivity, which must be constant."""
    density: Density | None = None
    """Density of the solid."""
    specific_heat: SpecificHeat | None = None
    """Specific heat of the solid."""
    h: Coefficient | None = None
    """Convection coefficient at the surface."""
    initial_temperature: Temperature | None = None
    """Temperature throughout the solid at the start."""
    fluid_temperature: Temperature | None = None
    """Temperature of the fluid."""
    time: Time | None = None
    """Time since the start."""

    def symbols(self, sheet: Worksheet) -> Symbols:
        """The givens, by the symbols that formulas use."""
        sizes = {"L": self.half_thickness, "D": self.diameter}
        return {
            **{symbol: step for symbol, step in sizes.items() if step},
            "A": self.area or 1,
            "H": self.length or 1,
            "k": self.or_missing(sheet, "k", kinds.CONDUCTIVITY),
            "T_i": self.or_missing(sheet, "initial_temperature", kinds.TEMPERATURE),
            "t": self.or_missing(sheet, "time", kinds.TIME),
        }


def heat_transferred(
    given: BodyGivens, sheet: Worksheet, capacity: str, s: Symbols, *, final: str = "T_inf"
) -> Step:
    """Write Q from the fraction f, where `capacity` is the formula for rho c. Returns Q.

    A wall with no area, or a cylinder with no length, has its heat per unit of that size.
    """
    volume, energy, suffix = kinds.VOLUME, kinds.ENERGY, ""
    if given.shape == "plane" and not given.area:
        volume, energy, suffix = kinds.THICKNESS, kinds.ENERGY_PER_AREA, "_per_area"
    if given.shape == "cylinder" and not given.length:
        volume, energy, suffix = kinds.AREA, kinds.ENERGY_PER_LENGTH, "_per_length"
    if given.shape in VOLUMES:
        halves = 1 if given.insulated_back else 2
        s["V"] = V = sheet.step(f"volume{suffix}", volume, VOLUMES[given.shape], n=halves, **s)
        if given.half_thickness and not given.insulated_back:
            sheet.slip(HALF_THE_WALL, V, "x / 2")
    most = f"Q_max = {capacity} * V * (T_i - {final})"
    s["Q_max"] = sheet.step(f"most_heat_that_can_leave{suffix}", energy, most, **s)
    s["Q"] = Q = sheet.step(f"heat_lost{suffix}", energy, "Q = f * Q_max", **s)
    size = sheet.name("heat_transferred", sheet.magnitude(f"heat_transferred{suffix}", Q))
    for key, shape, symbol, kind in (
        ("area", "plane", "A", kinds.ENERGY_PER_AREA),
        ("length", "cylinder", "H", kinds.ENERGY_PER_LENGTH),
    ):
        name = f"heat_transferred_per_{key}"
        if given.shape != shape:
            sheet.missing(name, kind, f'It is for shape = "{shape}". Find heat_transferred.')
        elif size.kind == kinds.ENERGY:
            sheet.magnitude(
                name, sheet.step(f"heat_lost_per_{key}", kind, f"q = Q / {symbol}", **s)
            )
    return Q


def temperature_slips(sheet: Worksheet, T: Step, s: Symbols) -> None:
    """The slips in turning a ratio of differences back into the temperature `T`."""
    ice = sheet.constant("ice point", kinds.REFERENCE_TEMPERATURE, 273.15)
    ends = {"T": T, "T_i": s["T_i"], "T_inf": s["T_inf"]}
    sheet.slip(ENDS_SWAPPED, T, "T_i + T_inf - T", **ends)
    sheet.slip(EXCESS_FOR_TEMPERATURE, T, "T - T_inf + ice", ice=ice, **ends)
