"""Checks a parsed set against the JSON Schema, and mends it so that the checking can go on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from jsonschema import Draft202012Validator, ValidationError
from pydantic import BaseModel
from pydantic import ValidationError as ModelError

from grader.findings import closest
from grader.plugin.geometry import Geometry
from grader.plugin.givens import NAME_PATTERN
from grader.problems.reading.misplaced import HEADINGS, is_a_given, synonym, where_it_belongs
from grader.problems.reading.mistakes import Mistakes
from grader.problems.reading.schema import Schema, set_schema
from grader.problems.reading.tables import ID_PATTERN
from grader.problems.reading.toml_positions import Location

Model = TypeVar("Model", bound=BaseModel)

MAIN = ""
"""The name of the body that the problem's own `geometry` and `given` describe."""

_TYPES = {
    "string": "text in quotes",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "object": "a table",
    "array": "a list",
}
_EXAMPLES = {
    "choices": ', as in choices = [{ text = "The brick", when = "brick.k < foam.k" }, ...]',
    "symbols": ', as in symbols = { k = "wool.k", L = "length" }',
    "yes_if": ', as in yes_if = "heat_rate < limit"',
    "look_up": ', as in look_up = ["brick.k"]',
    "where": ', as in where = { temperature = "0 degC" }',
    "with": ', as in with = { "wool.thickness" = "6 cm" }',
    "such_that": ', as in such_that = { heat_rate = "500 W" }',
    "late": ', as in late = { per_day = "10%" }',
    "layers": ', as in layers = [{ name = "wool", thickness = "3 cm", k = "0.04 W/(m*K)" }]',
    "find": ". Write a part for each thing to find",
}
_IF_MISSING = {
    "format": "Begin the file with format = 2.",
    "id": 'Add a short name, such as id = "a".',
    "problems": "Begin each problem with the line [[problems]].",
    "parts": "Begin each thing to find with the line [[problems.parts]].",
}
_PATTERNS = {
    ID_PATTERN: "may hold only letters, digits, - and _",
    NAME_PATTERN: "must be a letter, then letters, digits and _",
}
_BOUNDS = {
    "minimum": "must be at least {}",
    "maximum": "must be at most {}",
    "minItems": "needs at least {} entry",
    "maxItems": "may have at most {} entries",
    "minProperties": "needs at least {} entry",
    "maxProperties": "may have at most {} entries",
    "minLength": "cannot be empty",
    "maxLength": "may have at most {} characters",
    "const": "must be {}",
}


def check_structure(report: Mistakes, geometries: Iterable[Geometry]) -> None:
    # Quantities pass here: their reader says more about a bad one than a schema can.
    schema = set_schema(geometries, quantity={})
    validator = Draft202012Validator(schema)
    document = report.source.document
    # A misspelt key hides its value from the schema, so look again once it is mended.
    errors = list(validator.iter_errors(document))
    while [error for error in errors if _mend_keys(report, error, schema)]:
        errors = list(validator.iter_errors(document))
    for error in errors:
        location = tuple(error.absolute_path)
        if error.validator == "required":
            for key in error.schema["required"]:
                if key not in error.instance:
                    message = f'"{key}" is missing. {_IF_MISSING.get(key, "")}'.strip()
                    report.error("missing-key", location, _about(report, location, message))
                    report.damage((*location, key))
        elif error.validator == "type" or not _has_wrong_type(errors, error):
            report.error("bad-value", location, _about(report, location, _complaint(error)))
            report.damage(location)


def sound_part(report: Mistakes, model: type[Model], raw: Any, location: Location) -> Model | None:
    """The table as `model`, less its other keys and those whose mistakes are already reported."""
    if not isinstance(raw, dict):
        return None
    keys = {info.alias or name for name, info in model.model_fields.items()}
    kept = {key: raw[key] for key in raw if key in keys and not report.is_damaged((*location, key))}
    try:
        return model.model_validate(kept)
    except ModelError as errors:
        for error in errors.errors():
            place = location + error["loc"]
            if not report.is_damaged(place):
                report.error("bad-value", place, f"{error['loc'][-1]}: {error['msg']}.")
        return None


def table_in(raw: Mapping[str, Any], key: str) -> dict[str, Any]:
    """The table under this key. If there is something else, `check_structure` reports it."""
    return raw[key] if isinstance(raw.get(key), dict) else {}


def problem_tables(document: Mapping[str, Any]) -> list[tuple[int, dict[str, Any]]]:
    tables = document.get("problems")
    numbered = enumerate(tables if isinstance(tables, list) else ())
    return [(index, table) for index, table in numbered if isinstance(table, dict)]


def body_tables(raw: Mapping[str, Any]) -> dict[str, Any]:
    """A problem's tables that have, or should have, a geometry, by the name of their body."""
    main = {MAIN: raw} if "geometry" in raw or "given" in raw else {}
    return main | {name: table for name, table in table_in(raw, "bodies").items() if name != MAIN}


def unknown_key(key: str, known: Iterable[str]) -> tuple[str, str | None]:
    """A message, and the key that was probably meant."""
    known = list(known)
    meant = synonym(key, known) or closest(key, known)
    meant = meant or next((k for k in known if len(k) > 3 and k in key), None)
    advice = f'Did you mean "{meant}"?' if meant else f"The keys here are {', '.join(known)}."
    return f'Unknown key "{key}". {advice}', meant


def _has_wrong_type(errors: list[ValidationError], error: ValidationError) -> bool:
    return any(e.validator == "type" and e.absolute_path == error.absolute_path for e in errors)


def _mend_keys(report: Mistakes, error: ValidationError, whole: Schema) -> bool:
    if error.validator != "additionalProperties":
        return False
    location, table, schema = tuple(error.absolute_path), error.instance, error.schema
    assert isinstance(table, dict) and isinstance(schema, dict)
    for key in [key for key in table if key not in schema["properties"]]:
        message, meant = unknown_key(key, schema["properties"])
        value = table.pop(key)
        home = where_it_belongs(key, location, schema, whole)
        if isinstance(value, dict) and not meant and (inner := value.keys() & HEADINGS.keys()):
            home = f"Leave it out of the heading: {HEADINGS[min(inner)]}."
        elif location[-1:] == ("given",) and not (home or meant):
            message += " A quantity of your own goes under [problems.constants]."
        if home and not synonym(key, list(schema["properties"])):
            message, meant = f'Unknown key "{key}". {home}', None
            if len(location) <= 2 and (is_a_given(key, whole) or HEADINGS["given"] in home):
                # So that the givens are not called missing too.
                everywhere = [("problems", i) for i, _ in problem_tables(report.source.document)]
                for problem in [location] if location else everywhere:
                    report.damage((*problem, "given"))
        report.error("unknown-key", (*location, key), _about(report, location, message))
        if meant and meant not in table:
            table[meant] = value
            corrected = (*location, meant)
            report.source.renamed[corrected] = (*location, key)
        else:
            report.damage((*location, key))
    return True


def _complaint(error: ValidationError) -> str:
    wanted: Any = error.validator_value
    if error.validator == "type":
        types = [wanted] if isinstance(wanted, str) else wanted
        keys = [key for key in error.absolute_path if isinstance(key, str)]
        key = keys[-1] if keys else ""
        is_whole = bool(keys) and error.absolute_path[-1] == key
        fix = _retyped(key, error.instance, types) if is_whole else ""
        must = f"It must be {' or '.join(_TYPES[name] for name in types)}"
        return f"{must}{_EXAMPLES.get(key, '')}. {fix}".strip()
    if error.validator == "enum":
        meant = closest(str(error.instance), map(str, wanted))
        hint = f' Did you mean "{meant}"?' if meant else ""
        return f'"{error.instance}" is not one of {", ".join(map(str, wanted))}.{hint}'
    if error.validator == "pattern" and wanted in _PATTERNS:
        return f'"{error.instance}" {_PATTERNS[wanted]}.'
    if error.validator in _BOUNDS:
        bound = _BOUNDS[str(error.validator)].format(wanted)
        return f"It {bound if wanted == 1 else bound.replace('entry', 'entries')}."
    return f"{error.message[:200]}."


def _retyped(key: str, value: object, types: list[str]) -> str:
    """How to write a value so that it has one of these types."""
    if key in HEADINGS and isinstance(value, dict | list):
        brackets = "double" if "array" in types else "single"
        return f"Write the heading with {brackets} brackets: {HEADINGS[key]}."
    if isinstance(value, str) and "boolean" in types:
        return f"Write it without quotes: {key} = true."
    if isinstance(value, str) and (number := re.match(r"\d{1,9}(\.\d{1,9})?", value)):
        is_wanted = "number" in types or ("integer" in types and not number[1])
        return f"Write it without quotes: {key} = {number[0]}." if is_wanted else ""
    if type(value) in (int, float) and "string" in types and key not in _EXAMPLES:
        return f'Write {key} = "{value}".'
    return ""


def _about(report: Mistakes, location: Location, message: str) -> str:
    """The message, after the path that the author knows the place by."""
    words: list[str] = []
    node: Any = report.source.document
    body = [str(name) for name in location[3:4] if location[2] == "bodies"]
    for depth, key in enumerate(location):
        node = node[key] if isinstance(key, int) or key in node else {}
        if isinstance(key, str):
            givens_begin = key == "given" and depth == (4 if body else 2) < len(location) - 1
            words = list(body) if givens_begin else [*words, key]
        elif words[-1:] in (["problems"], ["parts"]):
            words = []
        elif isinstance(node, dict) and isinstance(node.get("name"), str):
            words = [*body, node["name"]]
        else:
            words = [*body, f"{re.sub('s$', '', words[-1] if words else 'entry')}{key + 1}"]
    return f"{'.'.join(words)}: {message}" if words else message
