"""The base of a geometry's pydantic model, and the types of its fields."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field, GetJsonSchemaHandler
from pydantic_core import core_schema

from grader.units import kinds
from grader.units.kinds import Kind
from grader.worksheet.steps import Step

NAME_PATTERN = r"^[A-Za-z][A-Za-z0-9_]*$"


class Givens(BaseModel):
    """A geometry's givens, or a table within them. A field's docstring is its documentation.

    Quantities reach `write` as steps. A validator can see only which are present; conditions
    on their values belong in `Worksheet.require`, since each student's differ.
    """

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, use_attribute_docstrings=True, defer_build=True
    )

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys that say one thing in different ways. At most one of each may be given,
    and a part's `with` replaces whichever that is."""


class GivenError(ValueError):
    """For a validator to raise. `keys` lead from its model to the given at fault."""

    def __init__(self, message: str, *keys: str | int) -> None:
        super().__init__(message)
        self.keys = keys


class Named(Givens):
    """An entry in a list of givens, such as a layer. Its name begins the paths of its givens."""

    name: str = Field("", pattern=NAME_PATTERN, max_length=64)
    """A letter, then letters, digits and _; unique in the problem."""


class Quantity:
    """Marks a field as a quantity: `Annotated[Step, Quantity(kinds.LENGTH)]`.

    With several kinds the unit written chooses, and the step's `kind` tells which it was.
    """

    def __init__(self, kind: Kind, *others: Kind) -> None:
        self.kinds = (kind, *others)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.is_instance_schema(Step)

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return {"x-units": [kind.unit for kind in self.kinds]}


Length = Annotated[Step, Quantity(kinds.LENGTH)]
Thickness = Annotated[Step, Quantity(kinds.THICKNESS)]
Radius = Annotated[Step, Quantity(replace(kinds.POSITION, name="radius", positive=True))]
Area = Annotated[Step, Quantity(kinds.AREA)]
Fraction = Annotated[Step, Quantity(kinds.FRACTION)]
Temperature = Annotated[Step, Quantity(kinds.TEMPERATURE)]
Conductivity = Annotated[Step, Quantity(kinds.CONDUCTIVITY)]
Coefficient = Annotated[Step, Quantity(kinds.COEFFICIENT)]
HeatRate = Annotated[Step, Quantity(kinds.HEAT_RATE)]
HeatFlux = Annotated[Step, Quantity(kinds.HEAT_FLUX)]
