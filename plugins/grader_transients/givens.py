"""What a problem of transient conduction states."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import model_validator

from grader.plugin import GivenError, HeatFlux, Quantity, Step, Temperature, kinds
from grader_transients.bodies import SIZES, BodyGivens


class TransientGivens(BodyGivens):
    shape: Literal["plane", "cylinder", "sphere", "semi-infinite"]
    """A wall, a long cylinder, a sphere, or a solid too deep for the change to cross."""
    diffusivity: Annotated[Step, Quantity(kinds.DIFFUSIVITY)] | None = None
    """Thermal diffusivity, in place of density and specific_heat."""
    surface_temperature: Temperature | None = None
    """Temperature at which the surface is held, in place of h and fluid_temperature."""
    heat_flux: HeatFlux | None = None
    """A steady flux into the surface of a semi-infinite solid, in place of either."""

    @model_validator(mode="after")
    def _complete(self) -> TransientGivens:
        self.check_keys("shape", SIZES | {"semi-infinite": ("heat_flux?",)})
        if self.diffusivity and self.density and self.specific_heat and self.k:
            message = "It follows from k, density and specific_heat. Remove one of the four."
            raise GivenError(message, "diffusivity")
        surfaces = [self.h or self.fluid_temperature, self.surface_temperature, self.heat_flux]
        if sum(map(bool, surfaces)) > 1:
            raise GivenError(
                "Give one condition at the surface: h with fluid_temperature, "
                "surface_temperature, or heat_flux.",
                "heat_flux" if self.heat_flux else "surface_temperature",
            )
        return self
