"""What /openapi.json says of bodies. The routes read them themselves, to keep text exact."""

from __future__ import annotations

from typing import Any

from fastapi import FastAPI

from grader.api.schemas import results_schema
from grader.submissions import submission_schema

Schema = dict[str, Any]

DESCRIPTION = (
    "Routes under /api/v1 need the header `Authorization: Bearer <instructor token>`. "
    'A refusal is `{"format": 1, "code": ..., "detail": ...}`, where `detail` gives the cause. '
    "Later releases may add fields."
)
_EXAMPLE_TIME = "2026-02-03T14:05:00+01:00"
_TEXT, _NUMBER, _MAYBE_TEXT = {"type": "string"}, {"type": "number"}, {"type": ["string", "null"]}


def _object(**required: Schema) -> Schema:
    return {"type": "object", "required": list(required), "properties": required}


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _results_schemas() -> dict[str, Schema]:
    """The schema of `grader grade --json`, with its pieces named so that routes can share them."""
    results = results_schema()
    del results["$schema"], results["properties"]["changes"]
    lists = results["properties"]
    student, finding = lists["students"]["items"], lists["findings"]["items"]
    mark = student["properties"]["parts"]["items"]
    student["properties"]["parts"]["items"] = _named("Mark")
    lists["students"]["items"], lists["findings"]["items"] = (
        _named("StudentResult"),
        _named("Finding"),
    )
    return {"Mark": mark, "StudentResult": student, "Results": results, "Finding": finding}


def _request_schemas() -> dict[str, Schema]:
    """As a student's file, but a number stands for its text, and null for a field left out."""
    fields = submission_schema()["properties"]
    fields["student"] |= {"type": ["string", "number"], "pattern": r"\S"}
    fields["name"]["type"] = ["string", "number", "null"]
    fields["submitted"] |= {"type": ["string", "number", "null"], "examples": [_EXAMPLE_TIME]}
    toml = "The problem set, as TOML text. It can name no picture, since no file is read."
    posted = {"set": {"type": ["string", "number"], "minLength": 1, "description": toml}}
    anyone = {"student": fields["student"] | {"type": ["string", "number", "null"]}}
    example = {"student": "s001", "answers": {"steam-pipe": {"q": "89.5 W/m"}}}
    return {
        "Submission": _object(student={}, answers={}) | {"properties": fields, "example": example},
        "PostedSet": _object(**posted),
        "SetToSolve": _object(**posted) | {"properties": posted | anyone},
        "SetToGrade": _object(set={}, student={}, answers={}) | {"properties": posted | fields},
    }


def _reply_schemas() -> dict[str, Schema]:
    format_1, findings = {"const": 1}, _list(_named("Finding"))
    value = {"value": _NUMBER, "unit": _TEXT}
    solved = _object(
        id=_TEXT,
        given={"type": "object", "additionalProperties": _object(**value)},
        parts=_list(_object(id=_TEXT, **value)),
    )
    served = _object(
        id=_TEXT,
        title=_TEXT,
        max_score=_NUMBER,
        problems={"type": "object", "additionalProperties": _list(_TEXT)},
        opens=_MAYBE_TEXT,
        due=_MAYBE_TEXT,
    )
    geometry = _object(
        name=_TEXT, summary=_TEXT, schema={"type": "object"}, results={"type": "object"}
    )
    return {
        "Findings": _object(format=format_1, findings=findings),
        "Key": _object(format=format_1, set=_TEXT, problems=_list(solved)),
        "Sets": _object(format=format_1, sets=_list(served)),
        "Geometries": _object(format=format_1, geometries=_list(geometry)),
        "Refusal": _object(format=format_1, code=_TEXT, detail=_TEXT),
    }


def _body(name: str) -> Schema:
    return {"content": {"application/json": {"schema": _named(name)}}}


def operation(summary: str, gives: str, takes: str | None = None) -> dict[str, Any]:
    """Arguments for a route's decorator; `gives` and `takes` name schemas."""
    extra: Schema = {"security": [{"token": []}]}
    if takes:
        extra["requestBody"] = {"required": True, **_body(takes)}
    responses = {
        200: {"description": gives, **_body(gives)},
        "4XX": {"description": "Refusal", **_body("Refusal")},
    }
    return {"summary": summary, "responses": responses, "openapi_extra": extra}


def complete(app: FastAPI) -> None:
    """FastAPI keeps the document it builds, so what is added to it here is served."""
    components = app.openapi().setdefault("components", {})
    components.setdefault("schemas", {}).update(
        _request_schemas() | _results_schemas() | _reply_schemas()
    )
    components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
