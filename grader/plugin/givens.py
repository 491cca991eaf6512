"""The base of a geometry's pydantic model, and the types of its fields."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field, GetJsonSchemaHandler
from pydantic_core import core_schema

from grader.units import kinds
from grader.units.kinds import Kind
from grader.worksheet.sheet import Worksheet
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

    def check_keys(self, setting: str, takes: Mapping[str, Sequence[str]]) -> None:
        """For a validator: `takes` lists the keys that go with each value of `setting`.

        Raises GivenError for a key that goes only with other values, or for one of this value's
        that is absent. A key that ends in "?" may be absent.
        """
        value = getattr(self, setting)
        keys = {option: [key.rstrip("?") for key in own] for option, own in takes.items()}
        for key in type(self).model_fields:
            owners = " or ".join(f'"{option}"' for option in keys if key in keys[option])
            if owners and key not in keys.get(value, ()) and getattr(self, key):
                raise GivenError(f'It belongs to {setting} = {owners}, not "{value}".', key)
        for key in takes.get(value, ()):
            if not key.endswith("?") and not getattr(self, key):
                raise GivenError(f'{setting} = "{value}" needs {key}.')

    def or_missing(self, sheet: Worksheet, key: str, kind: Kind) -> Step:
        """An optional given. If it is absent, whatever needs it tells the author to give it."""
        given: Step | None = getattr(self, key)
        return given or sheet.missing(key, kind, f"Give {key}.")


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
Count = Annotated[Step, Quantity(kinds.COUNT)]
Temperature = Annotated[Step, Quantity(kinds.TEMPERATURE)]
Conductivity = Annotated[Step, Quantity(kinds.CONDUCTIVITY)]
Density = Annotated[Step, Quantity(kinds.DENSITY)]
SpecificHeat = Annotated[Step, Quantity(kinds.SPECIFIC_HEAT)]
Time = Annotated[Step, Quantity(kinds.TIME)]
Coefficient = Annotated[Step, Quantity(kinds.COEFFICIENT)]
HeatRate = Annotated[Step, Quantity(kinds.HEAT_RATE)]
HeatFlux = Annotated[Step, Quantity(kinds.HEAT_FLUX)]
