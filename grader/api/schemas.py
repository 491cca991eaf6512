"""The JSON Schemas of the three file formats."""

from __future__ import annotations

from typing import Any, get_args

from grader.marking.marks import Status
from grader.plugin.registry import Registry
from grader.problems.reading.schema import set_schema
from grader.submissions import submission_schema

Schema = dict[str, Any]


def schema(name: str, registry: Registry) -> Schema:
    if name == "problem-set":
        return set_schema(registry.geometries.values())
    return submission_schema() if name == "submission" else results_schema()


def _field(types: str, description: str, **more: Any) -> Schema:
    names = types.split()
    return {"type": names[0] if len(names) == 1 else names, "description": description, **more}


def _table(required: Schema, optional: Schema) -> Schema:
    return {"type": "object", "required": list(required), "properties": required | optional}


def results_schema() -> Schema:
    mark = _table(
        {
            "problem": _field("string", "The problem's id."),
            "part": _field("string", "The part's id."),
            "answer": _field("string", "Exactly as typed."),
            "status": {"enum": list(get_args(Status))},
            "score": _field("number", "Before any late penalty.", minimum=0),
            "max_score": _field("number", "The part's points.", minimum=0),
            "diagnosis": _field("string null", "The id of the likely slip."),
            "feedback": _field("string", "For the student. It never holds the key."),
        },
        {
            "review": _field("string", "Why the instructor should look at this answer."),
            "carried_from": _field("array", "The parts it follows from.", items={"type": "string"}),
            "overridden": _field("boolean", "The score is the instructor's own."),
            "pending": _field("boolean", "A written answer that nobody has marked yet."),
        },
    )
    student = _table(
        {
            "student": _field("string", "The student's id."),
            "score": _field("number", "After any late penalty.", minimum=0),
            "max_score": _field("number", "The set's points.", minimum=0),
            "parts": _field("array", "In the set's order.", items=mark),
        },
        {
            "name": _field("string", "From the roster or the answer sheet; may be empty."),
            "late_penalty": _field("number", "Points lost for lateness.", minimum=0),
            "days_late": _field("integer", "The most for any attempt that counts.", minimum=0),
            "attempts": _field("integer", "Zero if nothing was handed in.", minimum=0),
            "pending": _field("number", "The points of written answers not yet marked.", minimum=0),
        },
    )
    finding = _table(
        {
            "level": {"enum": ["error", "warning"]},
            "code": _field("string", "A stable name for the kind of finding."),
            "message": _field("string", "The cause and the likely fix."),
        },
        {
            "file": _field("string null", "The input at fault."),
            "line": _field("integer null", "Its line or row."),
            "problem": _field("string null", "The problem's id."),
            "part": _field("string null", "The part's id."),
        },
    )
    change = _table(
        {
            "student": _field("string", "The student's id."),
            "before": _field("number null", "Null for a student who is new."),
            "after": _field("number null", "Null for a student who has gone."),
            "parts": _field("array", "Those whose mark changed.", items={"type": "string"}),
        },
        {},
    )
    results = _table(
        {
            "format": {"const": 1},
            "set": _field("string", "The set's id."),
            "students": _field("array", "In the roster's order, or the sheet's.", items=student),
        },
        {
            "findings": _field("array", "Errors and warnings about the inputs.", items=finding),
            "changes": _field("array", "With --compare: whose marks changed.", items=change),
        },
    )
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "Results"} | results
