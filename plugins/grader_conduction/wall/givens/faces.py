"""The givens of a face: `inside` or `outside`."""

from __future__ import annotations

from typing import Annotated

from pydantic import model_validator

from grader.plugin import (
    Coefficient,
    Fraction,
    GivenError,
    Givens,
    HeatFlux,
    HeatRate,
    Quantity,
    Step,
    Temperature,
    kinds,
)
from grader_conduction.wall.givens.keys import FLOWS, present


class Face(Givens):
    """What one face touches."""

    alternatives = (FLOWS,)

    surface_temperature: Temperature | None = None
    """The surface is held at this temperature."""
    fluid_temperature: Temperature | None = None
    """Temperature of the fluid; needs `h`."""
    h: Coefficient | None = None
    """Convection coefficient. Alone, it gives resistances and U."""
    emissivity: Fraction | None = None
    """The surface radiates to large surroundings."""
    surroundings_temperature: Temperature | None = None
    """Temperature of those surroundings; by default the fluid's."""
    absorbed_flux: HeatFlux | None = None
    """Sunlight absorbed, beside a fluid or radiation."""
    heat_flux: HeatFlux | None = None
    """All the heat entering at this face, per area; negative if it leaves."""
    heat_rate: HeatRate | None = None
    """All the heat entering at this face; negative if it leaves."""
    heat_rate_per_length: Annotated[Step, Quantity(kinds.HEAT_RATE_PER_LENGTH)] | None = None
    """All the heat entering at this face of a cylinder, per length."""
    insulated: bool = False
    """No heat crosses this face."""

    @property
    def exchanges(self) -> bool:
        """Whether it touches a fluid of known temperature, or radiates."""
        return bool(self.fluid_temperature or self.emissivity)

    @property
    def far_temperature(self) -> Step | None:
        """The temperature at this end of the resistance network."""
        return self.fluid_temperature or self.surroundings_temperature or self.surface_temperature

    @property
    def conditions(self) -> int:
        """How many boundary conditions it sets. A wall needs two in all."""
        return bool(self.surface_temperature) + self.exchanges + bool(present(self, *FLOWS))

    @model_validator(mode="after")
    def _complete(self) -> Face:
        flows = present(self, *FLOWS)
        exchange = present(self, "h", "fluid_temperature", "emissivity")
        if flows and exchange:
            raise GivenError(
                f"{flows[0]} fixes all the heat at this face, so it cannot have {exchange[0]} too. "
                "For heat absorbed beside a fluid, use absorbed_flux.",
                flows[0],
            )
        if self.fluid_temperature and not self.h:
            raise GivenError(
                "A fluid needs h. If the surface is at this temperature, use surface_temperature."
            )
        if self.h and not self.fluid_temperature and (self.surface_temperature or self.emissivity):
            raise GivenError("h needs fluid_temperature here. Add it, or remove h.", "h")
        if self.surroundings_temperature and not self.emissivity:
            raise GivenError("Radiation to the surroundings needs emissivity.")
        if self.emissivity and not (self.surroundings_temperature or self.fluid_temperature):
            raise GivenError("Radiation needs surroundings_temperature, or a fluid.")
        if self.absorbed_flux and not self.exchanges:
            raise GivenError(
                "absorbed_flux stands beside a fluid or radiation. Alone, write it as heat_flux.",
                "absorbed_flux",
            )
        return self
