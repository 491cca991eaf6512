"""Dimensions, and the kinds of quantity that heat transfer tells apart."""

from __future__ import annotations

import math
from dataclasses import dataclass

Dimension = tuple[float, ...]
"""Exponents of kg, m, s, K, A and mol."""


def dimension(
    *, W: float = 0, kg: float = 0, m: float = 0, s: float = 0, K: float = 0, A: float = 0
) -> Dimension:
    return (kg + W, m + 2 * W, s - 3 * W, K, A, 0)


def product(left: Dimension, right: Dimension, power: float = 1) -> Dimension:
    """The dimension of left * right ** power."""
    return tuple(round(a + b * power, 9) + 0.0 for a, b in zip(left, right, strict=True))


DIMENSIONLESS = dimension()


@dataclass(frozen=True, slots=True)
class Kind:
    """A kind of quantity: its dimension, its default unit, and the SI values it can take.

    `absolute` marks a temperature, as against a temperature difference. `whole` marks a count,
    which an author must state as a whole number.
    """

    name: str
    dimension: Dimension
    unit: str
    positive: bool = False
    minimum: float = -math.inf
    maximum: float = math.inf
    absolute: bool = False
    whole: bool = False

    def allows(self, value: float) -> bool:
        return (
            self.minimum <= value <= self.maximum
            and (value > 0 or not self.positive)
            and math.isfinite(value)
        )


NUMBER = Kind("pure number", DIMENSIONLESS, "1")
FRACTION = Kind("fraction", DIMENSIONLESS, "1", minimum=0, maximum=1)
COUNT = Kind("count", DIMENSIONLESS, "1", minimum=0, whole=True)
LENGTH = Kind("length", dimension(m=1), "m", positive=True)
THICKNESS = Kind("thickness", dimension(m=1), "m", positive=True)
# Distances through a wall. Apart from LENGTH, so that a pipe's length never scales a tolerance.
POSITION = Kind("position", dimension(m=1), "m", minimum=0)
AREA = Kind("area", dimension(m=2), "m^2", positive=True)
VOLUME = Kind("volume", dimension(m=3), "m^3", positive=True)
PER_LENGTH = Kind("reciprocal length", dimension(m=-1), "1/m", positive=True)
TEMPERATURE = Kind("temperature", dimension(K=1), "degC", minimum=0, absolute=True)
# A temperature that nothing in the problem has, so it is no part of the problem's span.
REFERENCE_TEMPERATURE = Kind("temperature", dimension(K=1), "degC", absolute=True)
TEMPERATURE_DIFFERENCE = Kind("temperature difference", dimension(K=1), "K")
TEMPERATURE_COEFFICIENT = Kind("temperature coefficient", dimension(K=-1), "1/K")
GRADIENT = Kind("temperature gradient", dimension(K=1, m=-1), "K/m")
HEAT_RATE = Kind("heat rate", dimension(W=1), "W")
HEAT_RATE_PER_LENGTH = Kind("heat rate per length", dimension(W=1, m=-1), "W/m")
HEAT_FLUX = Kind("heat flux", dimension(W=1, m=-2), "W/m^2")
GENERATION = Kind("heat generation per volume", dimension(W=1, m=-3), "W/m^3")
CONDUCTIVITY = Kind("thermal conductivity", dimension(W=1, m=-1, K=-1), "W/(m*K)", positive=True)
COEFFICIENT = Kind(
    "heat transfer coefficient", dimension(W=1, m=-2, K=-1), "W/(m^2*K)", positive=True
)
CONDUCTANCE = Kind("thermal conductance", dimension(W=1, K=-1), "W/K", positive=True)
RESISTANCE = Kind("thermal resistance", dimension(W=-1, K=1), "K/W", minimum=0)
RESISTANCE_PER_LENGTH = Kind(
    "thermal resistance of unit length", dimension(W=-1, K=1, m=1), "m*K/W", minimum=0
)
R_VALUE = Kind("R-value", dimension(W=-1, K=1, m=2), "m^2*K/W", minimum=0)
TIME = Kind("time", dimension(s=1), "s", minimum=0)
PER_TIME = Kind("reciprocal time", dimension(s=-1), "1/s")
MASS = Kind("mass", dimension(kg=1), "kg", positive=True)
DENSITY = Kind("density", dimension(kg=1, m=-3), "kg/m^3", positive=True)
SPECIFIC_HEAT = Kind("specific heat", dimension(m=2, s=-2, K=-1), "J/(kg*K)", positive=True)
HEAT_CAPACITY = Kind("heat capacity", dimension(W=1, s=1, K=-1), "J/K", positive=True)
DIFFUSIVITY = Kind("diffusivity", dimension(m=2, s=-1), "m^2/s", positive=True)
ENERGY = Kind("energy", dimension(W=1, s=1), "J")
ENERGY_PER_LENGTH = Kind("energy per length", dimension(W=1, s=1, m=-1), "J/m")
ENERGY_PER_AREA = Kind("energy per area", dimension(W=1, s=1, m=-2), "J/m^2")
ENERGY_PER_MASS = Kind("energy per mass", dimension(m=2, s=-2), "J/kg")
MASS_FLOW = Kind("mass flow rate", dimension(kg=1, s=-1), "kg/s", minimum=0)
VOLUME_FLOW = Kind("volume flow rate", dimension(m=3, s=-1), "m^3/s", minimum=0)
SPEED = Kind("speed", dimension(m=1, s=-1), "m/s", minimum=0)
PRESSURE = Kind("pressure", dimension(kg=1, m=-1, s=-2), "Pa")
VISCOSITY = Kind("viscosity", dimension(kg=1, m=-1, s=-1), "Pa*s", positive=True)
# Held in radians, so a formula treats it as a pure number. An author must still write its unit.
ANGLE = Kind("angle", DIMENSIONLESS, "rad")
