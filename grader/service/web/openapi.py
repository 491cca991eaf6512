"""What /openapi.json says of bodies. The routes read them themselves, to keep text exact."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from fastapi import FastAPI

from grader.api.schemas import results_schema
from grader.submissions import submission_schema

Schema = dict[str, Any]

DESCRIPTION = (
    "Routes under /api/v1 need the header `Authorization: Bearer <token>`, with the instructor "
    "token or that of a member of staff. "
    'A refusal is `{"format": 1, "code": ..., "detail": ...}`, where `detail` gives the cause. '
    "Later releases may add fields."
)
_REFUSALS = {
    400: "The body is not JSON.",
    401: "The token is missing or wrong.",
    403: "The token is an assistant's.",
    404: "No such set is served.",
    409: "No attempts are left, or the Idempotency-Key was used for other answers.",
    413: "The body is too large.",
    422: (
        "The body does not follow its schema, or has a fault that no schema can tell: a mistake "
        "in a posted set, an unknown part, a time that cannot be read, or a student who is not "
        "on the roster."
    ),
    503: "The database cannot be reached, so nothing is confirmed.",
}
_EXAMPLE_SET = """\
format = 2
id = "example"

[[problems]]
id = "wall"
geometry = "plane"
parts = [{ id = "r", find = "total_resistance" }]
given = { area = "2 m^2", layers = [{ name = "brick", thickness = "20 cm", k = "0.8 W/(m*K)" }] }
"""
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
    text = {
        "description": "The problem set, as TOML text. It can show no picture: no file is read.",
        "type": "string",
        "minLength": 1,
        "contentMediaType": "application/toml",
    }
    anyone = fields["student"] | {"type": ["string", "number", "null"]}
    answers = {"student": "s001", "answers": {"wall": {"r": "0.125 K/W"}}}
    posted = {"set": _EXAMPLE_SET}
    return {
        "Submission": _object(student={}, answers={}) | {"properties": fields, "example": answers},
        "PostedSet": _object(set=text | {"type": ["string", "number"]}) | {"example": posted},
        "SetToSolve": _object(set={})
        | {"properties": {"set": text, "student": anyone}, "example": posted},
        "SetToGrade": _object(set={}, student={}, answers={})
        | {"properties": {"set": text, **fields}, "example": posted | answers},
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


def operation(
    summary: str, gives: str, takes: str | None = None, *, refuses: Iterable[int] = ()
) -> dict[str, Any]:
    """Arguments for a route's decorator.

    `gives` and `takes` name schemas. `refuses` has any statuses beyond those that all routes, or
    all that take a body, can give.
    """
    extra: Schema = {"security": [{"token": []}]}
    statuses = {401, 503, *refuses}
    if takes:
        extra["requestBody"] = {"required": True, **_body(takes)}
        statuses |= {400, 413, 422}
    responses: dict[int | str, Schema] = {
        200: {"description": gives, **_body(gives)},
        **{one: {"description": _REFUSALS[one], **_body("Refusal")} for one in sorted(statuses)},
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
