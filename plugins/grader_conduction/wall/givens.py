"""The givens of a layered wall: its faces, its layers and its size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from pydantic import Field, model_validator

from grader.plugin import (
    Area,
    Coefficient,
    Fraction,
    GivenError,
    Givens,
    HeatFlux,
    HeatRate,
    Length,
    Named,
    Quantity,
    Radius,
    Step,
    Temperature,
    Thickness,
    VaryingConductivity,
    kinds,
)

MAX_LAYERS = 50
FLOWS = ("heat_flux", "heat_rate", "heat_rate_per_length", "insulated")
SIZES = ("thickness", "outer_radius", "outer_diameter")
NATURES = ("k", "contact_resistance", "contact_conductance", "r_value", "heat_flux", "paths")
JointResistance = Annotated[
    Step, Quantity(kinds.R_VALUE, kinds.RESISTANCE, kinds.RESISTANCE_PER_LENGTH)
]


def present(model: Givens, *keys: str) -> list[str]:
    return [key for key in keys if getattr(model, key, None)]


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
        return bool(self.fluid_temperature or self.emissivity)

    @property
    def conditions(self) -> int:
        return bool(self.surface_temperature) + self.exchanges + bool(present(self, *FLOWS))

    @model_validator(mode="after")
    def _complete(self) -> Face:
        flows, exchange = (
            present(self, *FLOWS),
            present(self, "h", "fluid_temperature", "emissivity"),
        )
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


class Layer(Named):
    """A solid layer, or a joint that takes no room."""

    alternatives = (SIZES, NATURES)
    needs_size: ClassVar[bool] = True

    k: VaryingConductivity | None = None
    """Thermal conductivity, or a table `{ value, beta, reference }` for k(T)."""
    thickness: Thickness | None = None
    """Thickness of a solid layer."""
    contact_resistance: JointResistance | None = None
    """A joint or fouling, per area or in all."""
    contact_conductance: Coefficient | None = None
    """A joint, by its conductance."""
    r_value: Annotated[Step, Quantity(kinds.R_VALUE)] | None = None
    """Insulation, by its rating."""

    @property
    def removed(self) -> bool:
        return bool(self.thickness and self.thickness.is_zero)

    @model_validator(mode="after")
    def _complete(self) -> Layer:
        natures, sizes = present(self, *NATURES), present(self, *SIZES)
        fields = type(self).model_fields
        if not natures:
            raise GivenError(
                f"A layer needs one of {', '.join(n for n in NATURES if n in fields)}."
            )
        if self.k and not sizes and self.needs_size:
            raise GivenError(f"A solid layer needs {' or '.join(n for n in SIZES if n in fields)}.")
        if sizes and natures[0] not in ("k", "paths") and not self.removed:
            message = (
                f"A layer with {natures[0]} takes no room. Remove {sizes[0]}, or give k instead."
            )
            raise GivenError(message, sizes[0])
        if present(self, "generation") and not self.k:
            raise GivenError("Only a solid layer, with k, can generate heat.", "generation")
        return self


class CurvedLayer(Layer):
    """A solid layer, or a joint that takes no room."""

    outer_radius: Radius | None = None
    """In place of `thickness`, in a cylinder or sphere."""
    outer_diameter: Length | None = None
    """In place of `thickness`, in a cylinder or sphere."""


class SourceLayer(CurvedLayer):
    """A solid layer, a joint, or a thin heater."""

    generation: Annotated[Step, Quantity(kinds.GENERATION)] | None = None
    """Heat generated per volume of a solid layer."""
    heat_flux: HeatFlux | None = None
    """A thin heater: the heat it releases per area."""


class SplitLayer(Layer):
    """A solid layer, a joint, or paths side by side."""

    paths: list[HeatPath] | None = Field(None, min_length=1, max_length=MAX_LAYERS)
    """Side-by-side paths between two isothermal faces."""

    @model_validator(mode="after")
    def _sized(self) -> SplitLayer:
        if not self.thickness and any(path.k for path in self.paths or ()):
            raise GivenError("Paths that have k need a thickness on their layer.")
        return self


class HeatPath(Named):
    """One of several paths side by side."""

    alternatives = (("area", "fraction"), ("k", "layers"))

    area: Area | None = None
    """The path's area. The areas add up to the wall's."""
    fraction: Fraction | None = None
    """In place of `area`: its share of the wall's area."""
    k: VaryingConductivity | None = None
    """Thermal conductivity; the thickness is the layer's."""
    layers: list[SplitLayer] | None = Field(None, max_length=MAX_LAYERS)
    """In place of `k`: the path's own layers."""

    @model_validator(mode="after")
    def _complete(self) -> HeatPath:
        if not (self.area or self.fraction):
            raise GivenError("A path needs area or fraction.")
        if not self.k and self.layers is None:
            raise GivenError("A path needs k, or its own layers.")
        return self


class WallGivens(Givens):
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("area", "height"),
        ("area", "width"),
        ("inner_radius", "inner_diameter"),
    )

    inside: Face = Field(default_factory=Face)
    """The face where the layers begin."""
    outside: Face = Field(default_factory=Face)
    """The face where they end."""
    temperature_difference: Annotated[Step, Quantity(kinds.TEMPERATURE_DIFFERENCE)] | None = None
    """Inside less outside, when the temperatures themselves are not given."""
    layers: Sequence[Layer] = ()

    @property
    def form(self) -> Literal["plane", "cylinder", "sphere"]:
        return "plane"

    @model_validator(mode="after")
    def _determined(self) -> WallGivens:
        conditions = self.inside.conditions + self.outside.conditions
        if conditions > 2:
            side = "inside" if self.inside.conditions > 1 else "outside"
            raise GivenError(
                "This face has two conditions and the other face has one, which is too many. "
                "Keep one at each face; to match a measured value, use such_that.",
                side,
            )
        flows = present(self.inside, *FLOWS) + present(self.outside, *FLOWS)
        if self.temperature_difference and (conditions > 1 or flows):
            message = "The faces already fix the heat rate. Remove temperature_difference."
            raise GivenError(message, "temperature_difference")
        for side, face in (("inside", self.inside), ("outside", self.outside)):
            if face.heat_rate_per_length and self.form != "cylinder":
                message = "Only a cylinder has a heat rate per length. Use heat_flux or heat_rate."
                raise GivenError(message, side, "heat_rate_per_length")
        if len(present(self, "height", "width")) == 1:
            raise GivenError(
                "Give both height and width, or area.", *present(self, "height", "width")
            )
        return self


class FlatSize(Givens):
    area: Area | None = None
    """Face area of a flat wall. With no size, results are per unit area."""
    height: Length | None = None
    """With `width`, in place of `area`."""
    width: Length | None = None
    """With `height`, in place of `area`."""


class RoundSize(Givens):
    inner_radius: Radius | None = None
    """Radius of the inside face."""
    inner_diameter: Length | None = None
    """In place of `inner_radius`."""
    reference_diameter: Length | None = None
    """The diameter whose area `U_reference` is based on."""

    @property
    def hollow(self) -> bool:
        return bool(self.inner_radius or self.inner_diameter)

    def require_hollow(self) -> None:
        if not self.hollow:
            raise GivenError(
                "Give inner_radius or inner_diameter. A solid rod or ball that makes its own heat "
                'belongs to geometry = "generation".'
            )


class PipeLength(Givens):
    length: Length | None = None
    """Length of a cylinder. With none, results are per unit length."""
