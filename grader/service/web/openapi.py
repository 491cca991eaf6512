"""What /openapi.json says of bodies. The routes read them themselves, to keep text exact."""

from __future__ import annotations

from typing import Any, get_args

from fastapi import FastAPI

from grader.marking.marks import Status
from grader.submissions import submission_schema

Schema = dict[str, Any]

DESCRIPTION = (
    "Routes under /api/v1 need the header `Authorization: Bearer <instructor token>`. "
    'A refusal is `{"format": 1, "code": ..., "detail": ...}`, where `detail` gives the cause. '
    "Later releases may add fields."
)
_TEXT, _NUMBER, _MAYBE_TEXT = {"type": "string"}, {"type": "number"}, {"type": ["string", "null"]}


def _object(**required: Schema) -> Schema:
    return {"type": "object", "required": list(required), "properties": required}


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _schemas() -> dict[str, Schema]:
    submission = submission_schema()
    fields = submission["properties"]
    posted = {"set": {**_TEXT, "description": "The problem set, as TOML text."}}
    example = {"student": "s001", "answers": {"steam-pipe": {"q": "89.5 W/m"}}}
    format_1, findings = {"const": 1}, _list(_named("Finding"))
    value = {"value": _NUMBER, "unit": _TEXT}
    scores = {"score": _NUMBER, "max_score": _NUMBER}
    solved = _object(
        id=_TEXT,
        given={"type": "object", "additionalProperties": _object(**value)},
        parts=_list(_object(id=_TEXT, **value)),
    )
    geometry = _object(
        name=_TEXT, summary=_TEXT, schema={"type": "object"}, results={"type": "object"}
    )
    return {
        "Submission": _object(student={}, answers={}) | {"properties": fields, "example": example},
        "PostedSet": _object(**posted),
        "SetToSolve": _object(**posted) | {"properties": posted | {"student": fields["student"]}},
        "SetToGrade": _object(**posted, student=fields["student"], answers=fields["answers"]),
        "Mark": _object(
            problem=_TEXT,
            part=_TEXT,
            answer=_TEXT,
            status={"enum": list(get_args(Status))},
            **scores,
            diagnosis=_MAYBE_TEXT,
            feedback=_TEXT,
        ),
        "StudentResult": _object(student=_TEXT, **scores, parts=_list(_named("Mark"))),
        "Results": _object(
            format=format_1, set=_TEXT, students=_list(_named("StudentResult")), findings=findings
        ),
        "Finding": _object(
            level={"enum": ["error", "warning"]},
            code=_TEXT,
            problem=_MAYBE_TEXT,
            part=_MAYBE_TEXT,
            line={"type": ["integer", "null"]},
            message=_TEXT,
        ),
        "Findings": _object(format=format_1, findings=findings),
        "Key": _object(format=format_1, set=_TEXT, problems=_list(solved)),
        "Sets": _object(format=format_1, sets=_list(_object(id=_TEXT, title=_TEXT))),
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
    components.setdefault("schemas", {}).update(_schemas())
    components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
