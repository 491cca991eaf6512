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
    HeatRate,
    Length,
    Named,
    Quantity,
    Radius,
    Step,
    Thickness,
    VaryingConductivity,
    kinds,
)
from grader_conduction.wall.givens.keys import HEATERS, JOINTS, NATURES, SIZES, present

MAX_LAYERS = 50
JointResistance = Annotated[
    Step, Quantity(kinds.R_VALUE, kinds.RESISTANCE, kinds.RESISTANCE_PER_LENGTH)
]


class Layer(Named):
    """A solid layer, or a joint that takes no room."""

    alternatives = (SIZES, NATURES)
    needs_size: ClassVar[bool] = True

    k: VaryingConductivity | None = None
    """Thermal conductivity, or for k(T) a table `{ value, beta, reference }` or
    `{ a, b, reference }`. With none, whatever does not depend on it is still found."""
    negligible: bool = False
    """In place of `k`: the layer has a size and no resistance."""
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

    @property
    def is_solid(self) -> bool:
        """Whether it is one material that takes room: no joint, thin heater or set of paths."""
        return not present(self, *JOINTS, *HEATERS, "paths")

    @model_validator(mode="after")
    def _complete(self) -> Layer:
        natures, sizes = present(self, *NATURES), present(self, *SIZES)
        fields = type(self).model_fields
        if not natures and not sizes:
            raise GivenError(
                f"A layer needs one of {', '.join(n for n in NATURES if n in fields)}."
            )
        if self.is_solid and not sizes and self.needs_size:
            raise GivenError(f"A solid layer needs {' or '.join(n for n in SIZES if n in fields)}.")
        if sizes and present(self, *JOINTS, *HEATERS) and not self.removed:
            message = (
                f"A layer with {natures[0]} takes no room. Remove {sizes[0]}, or give k instead."
            )
            raise GivenError(message, sizes[0])
        if present(self, "generation") and not self.is_solid:
            raise GivenError("Only a solid layer can generate heat.", "generation")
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
    heat_rate: HeatRate | None = None
    """A thin heater: all the heat it releases."""
    heat_rate_per_length: Annotated[Step, Quantity(kinds.HEAT_RATE_PER_LENGTH)] | None = None
    """A thin heater round a cylinder: the heat it releases per length."""


class SplitLayer(Layer):
    """A solid layer, a joint, or paths side by side."""

    paths: list[HeatPath] | None = Field(None, min_length=1, max_length=MAX_LAYERS)
    """Side-by-side paths between two isothermal faces."""

    @model_validator(mode="after")
    def _sized(self) -> SplitLayer:
        if not self.thickness and any(path.k for path in self.paths or ()):
            raise GivenError("Paths that have k need a thickness on their layer.")
        for index, path in enumerate(self.paths or ()):
            if path.layers and all(layer.negligible for layer in path.layers):
                message = (
                    "A path with no resistance would carry all the heat. Give one of its layers k, "
                    "or make the whole layer negligible."
                )
                raise GivenError(message, "paths", index)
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
