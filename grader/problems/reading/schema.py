"""The JSON Schema of problem sets, composed from the format and the installed geometries."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from grader.plugin.geometry import Geometry
from grader.problems.reading.tables import SetTable

Schema = dict[str, Any]
T = TypeVar("T")

_VALUE = {"type": ["string", "number"]}
QUANTITY: Schema = {
    "description": 'A number with its unit, "?" for the unknown, a draw or a formula.',
    "type": ["string", "number", "object"],
    "properties": {
        "from": {**_VALUE, "description": "The least value drawn."},
        "to": {**_VALUE, "description": "The greatest value drawn."},
        "step": {**_VALUE, "description": "The spacing of the values drawn."},
        "choices": {"type": "array", "items": _VALUE, "description": "Values to draw from."},
        "between": {"type": "array", "items": _VALUE, "description": "Bounds of the unknown."},
        "formula": {"type": "string", "description": "Derives it from givens and constants."},
        "value": {**_VALUE, "description": "A constant's value, beside `kind`."},
        "kind": {
            "enum": ["temperature", "difference"],
            "description": "For a constant in degrees.",
        },
    },
    "additionalProperties": False,
}


def set_schema(geometries: Iterable[Geometry], quantity: Schema = QUANTITY) -> Schema:
    schema = copy.deepcopy(model_schema(SetTable, ""))
    definitions = schema["$defs"]
    definitions["Quantity"] = quantity
    problem, body = definitions["ProblemTable"], definitions["BodyTable"]
    for geometry in geometries:
        givens = dict(givens_schema(geometry))
        definitions |= givens.pop("$defs", {})
        definitions[f"{geometry.name}.given"] = givens
        finds = {"find": {"examples": [name for name in geometry.results if "<" not in name]}}
        given = {"given": {"$ref": f"#/$defs/{geometry.name}.given"}}
        parts = {"parts": {"items": {"properties": finds}}}
        named = {"properties": {"geometry": {"const": geometry.name}}, "required": ["geometry"]}
        for table, rules in ((problem, given | parts), (body, given)):
            table.setdefault("allOf", []).append({"if": named, "then": {"properties": rules}})
            table["properties"]["geometry"].setdefault("examples", []).append(geometry.name)
    header = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "Problem set"}
    return header | schema


def givens_schema(geometry: Geometry) -> Schema:
    return model_schema(geometry.givens, f"{geometry.name}.")


def kept_on_model(work: Callable[..., T]) -> Callable[..., T]:
    """Keeps what a function works out from a model's class for only as long as the class lives.

    Each load of a plugin file makes new classes, which an ordinary cache would never let go.
    """
    kept: WeakKeyDictionary[type, dict[tuple[str, ...], T]] = WeakKeyDictionary()

    @wraps(work)
    def keeping(model: type, *words: str) -> T:
        results = kept.setdefault(model, {})
        if words not in results:
            results[words] = work(model, *words)
        return results[words]

    return keeping


class _Generator(GenerateJsonSchema):
    def encode_default(self, dft: Any) -> Any:
        """Nearly every default is None, for which pydantic would build a serializer each time."""
        return None if dft is None else super().encode_default(dft)


@kept_on_model
def model_schema(model: type[BaseModel], prefix: str) -> Schema:
    """The model's schema, with `prefix` keeping its definitions apart from other plugins'."""
    references = f"#/$defs/{prefix}{{model}}"
    schema: Schema = _for_toml(
        model.model_json_schema(ref_template=references, schema_generator=_Generator)
    )
    if "$defs" in schema:
        schema["$defs"] = {prefix + name: item for name, item in schema["$defs"].items()}
    return schema


def _for_toml(node: Any) -> Any:
    """Without nulls, which TOML lacks, and without the titles that pydantic makes up."""
    if isinstance(node, list):
        return [_for_toml(item) for item in node]
    if not isinstance(node, dict):
        return node
    tidy: Schema = {}
    for key, value in node.items():
        if key in ("properties", "$defs"):
            tidy[key] = {name: _for_toml(item) for name, item in value.items()}
        elif key != "title" and value is not None:
            tidy["anyOf" if key == "oneOf" else key] = _for_toml(value)
    if "anyOf" in tidy:
        options = [option for option in tidy.pop("anyOf") if option != {"type": "null"}]
        if len(options) == 1:
            tidy = options[0] | tidy
        elif all(option.keys() == {"type"} for option in options):
            tidy["type"] = [option["type"] for option in options]
        else:
            tidy["anyOf"] = options
    if "x-units" in tidy:
        tidy["$ref"] = "#/$defs/Quantity"
    return tidy
