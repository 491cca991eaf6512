"""What a shape-factor problem states."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import model_validator

from grader.plugin import Givens, Length, Quantity, Step, Temperature, VaryingConductivity, kinds
from grader_shape_factors.cases import CASES


class ShapeFactorGivens(Givens):
    case: Literal[
        "buried-sphere",
        "buried-cylinder",
        "cylinder-between-planes",
        "vertical-cylinder",
        "two-cylinders",
        "eccentric-cylinders",
        "cylinder-in-square",
        "square-channel",
        "disk",
        "box",
    ]
    """Which row of the table of shape factors applies."""
    diameter: Length | None = None
    """Diameter of the sphere, cylinder or disk."""
    other_diameter: Length | None = None
    """Diameter of the second of two cylinders, or of eccentric ones. Either may be the larger."""
    depth: Length | None = None
    """From the surface, or from each of the two planes, to the body's centre."""
    spacing: Length | None = None
    """Between the centres of two cylinders."""
    offset: Annotated[Step, Quantity(kinds.POSITION)] | None = None
    """Between the centres of eccentric cylinders."""
    length: Length | None = None
    """Length of a cylinder or channel, or inside a box. With none, results are per unit length."""
    width: Length | None = None
    """Side of the square, one side of a square channel, or the inside width of a box."""
    other_width: Length | None = None
    """The other side of a square channel. Either may be the outer one."""
    height: Length | None = None
    """Inside height of a box."""
    thickness: Length | None = None
    """Thickness of a box's walls."""
    k: VaryingConductivity | None = None
    """Thermal conductivity of the solid between the two surfaces, or a table for k(T)."""
    body_temperature: Temperature | None = None
    """Temperature of the body, or of the inner surface."""
    boundary_temperature: Temperature | None = None
    """Temperature of the other surface: the ground, the planes, the outside or the second body."""

    @model_validator(mode="after")
    def _sized(self) -> ShapeFactorGivens:
        self.check_keys("case", {name: case.sizes for name, case in CASES.items()})
        return self
