"""What a fin problem states."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import model_validator

from grader.plugin import (
    Area,
    Coefficient,
    Conductivity,
    Count,
    GivenError,
    Givens,
    Length,
    Quantity,
    Step,
    Temperature,
    kinds,
)

SIZES = {
    "pin": ("diameter",),
    "straight": ("thickness", "width?"),
    "any": ("area", "perimeter"),
    "annular": ("base_diameter", "thickness"),
    "triangular": ("thickness", "width?"),
}


class FinGivens(Givens):
    shape: Literal["pin", "straight", "any", "annular", "triangular"]
    """A round, rectangular or any other uniform section; a disc round a tube; or a wedge."""
    diameter: Length | None = None
    """Diameter of a pin."""
    thickness: Length | None = None
    """Thickness of a straight or annular fin, or of a triangular one at its base."""
    width: Length | None = None
    """Width of a straight or triangular fin. With none it is wide: its edges lose nothing."""
    area: Area | None = None
    """Area of any other cross-section."""
    perimeter: Length | None = None
    """Perimeter of any other cross-section."""
    base_diameter: Length | None = None
    """Outside diameter of the tube that an annular fin stands on."""
    length: Length | None = None
    """From the base to the tip; radial on an annular fin. An infinite fin needs none."""
    k: Conductivity
    """Thermal conductivity, which must be constant."""
    h: Coefficient
    """Convection coefficient, on the sides, the tip and any bare base alike."""
    base_temperature: Temperature | None = None
    """Temperature of the base, for heat rates and temperatures."""
    fluid_temperature: Temperature | None = None
    """Temperature of the fluid, for heat rates and temperatures."""
    temperature_difference: Annotated[Step, Quantity(kinds.TEMPERATURE_DIFFERENCE)] | None = None
    """The base's temperature less the fluid's, in place of either or both."""
    tip: Literal["insulated", "convective", "corrected", "infinite", "held"] = "insulated"
    """A corrected fin is insulated at its length plus D/4, t/2 or area over perimeter."""
    tip_temperature: Temperature | None = None
    """Temperature of a held tip."""
    count: Count | None = None
    """Number of fins in an array."""
    base_area: Annotated[Step, Quantity(kinds.AREA, kinds.LENGTH)] | None = None
    """An array's whole base, before the fins are put on it. Under wide fins it is a length."""

    @property
    def wide(self) -> bool:
        """Whether the working is per unit width."""
        return self.shape in ("straight", "triangular") and not self.width

    @model_validator(mode="after")
    def _complete(self) -> FinGivens:
        self.check_keys("shape", SIZES)
        self.check_keys("tip", {"held": ["tip_temperature"]})
        if self.shape == "triangular" and self.tip in ("infinite", "held"):
            raise GivenError(f"A triangular fin ends in an edge, so it is not {self.tip}.", "tip")
        if self.temperature_difference and self.base_temperature and self.fluid_temperature:
            message = (
                "It follows from base_temperature and fluid_temperature. Remove one of the three."
            )
            raise GivenError(message, "temperature_difference")
        if self.base_area and self.wide != (self.base_area.kind == kinds.LENGTH):
            message = "Give the fins' width, or give base_area per unit width, as a length."
            raise GivenError(message if self.wide else "It must be an area.", "base_area")
        return self
