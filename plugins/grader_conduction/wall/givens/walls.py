"""The givens of a whole wall: its faces, its layers and its size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from pydantic import Field, model_validator

from grader.plugin import Area, GivenError, Givens, Length, Quantity, Radius, Step, kinds
from grader_conduction.wall.givens.faces import Face
from grader_conduction.wall.givens.keys import FLOWS, present
from grader_conduction.wall.givens.layers import Layer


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
        if len(sides := present(self, "height", "width")) == 1:
            raise GivenError("Give both height and width, or area.", *sides)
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
