"""The givens of a layer, and of the paths side by side within one."""

from __future__ import annotations

from typing import Annotated, ClassVar

from pydantic import Field, model_validator

from grader.plugin import (
    Area,
    Coefficient,
    Fraction,
    GivenError,
    HeatFlux,
    Length,
    Named,
    Quantity,
    Radius,
    Step,
    Thickness,
    VaryingConductivity,
    kinds,
)
from grader_conduction.wall.givens.keys import NATURES, SIZES, present

MAX_LAYERS = 50
JointResistance = Annotated[
    Step, Quantity(kinds.R_VALUE, kinds.RESISTANCE, kinds.RESISTANCE_PER_LENGTH)
]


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
        """A part's `with` has given it zero thickness."""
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

    @property
    def share(self) -> Step:
        """Its area or its fraction, whichever is given."""
        share = self.area or self.fraction
        assert share
        return share

    @model_validator(mode="after")
    def _complete(self) -> HeatPath:
        if not (self.area or self.fraction):
            raise GivenError("A path needs area or fraction.")
        if not self.k and self.layers is None:
            raise GivenError("A path needs k, or its own layers.")
        return self
