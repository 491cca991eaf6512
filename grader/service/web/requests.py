"""Request bodies: bounded, and read exactly. Routes read them only through this module."""

from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from fastapi import Request
from starlette.exceptions import HTTPException
from starlette.types import Message

from grader.course.deadlines import Calendar
from grader.files import MEGABYTE
from grader.service.errors import RefusalError, invalid
from grader.service.settings import BODY_BYTES, NAME_LENGTH
from grader.service.storage.tables import unescaped
from grader.service.storage.work import Answers
from grader.submissions.attempts import quoted
from grader.submissions.headers import clean_id
from grader.submissions.limits import ID_LENGTH
from grader.submissions.times import parse_time

_DECIMAL = re.compile(r"[0-9]{1,9}(?:[.,][0-9]*)?|[.,][0-9]+")
_YEARS = range(1970, 9000)


@dataclass
class Form:
    fields: dict[str, str] = field(default_factory=dict)
    file_name: str = ""
    file: bytes = b""

    def text(self, name: str) -> str:
        return self.fields.get(name, "")


async def read_body(request: Request, limit: int) -> bytes:
    declared = request.headers.get("content-length", "")
    too_large = declared.isdecimal() and int(declared) > limit
    body = bytearray()
    if not too_large:
        async for chunk in request.stream():
            body += chunk
            if too_large := len(body) > limit:
                break
    if too_large:
        message = f"The request is over the limit of {limit / MEGABYTE:g} MB. Nothing was stored."
        raise RefusalError(413, "too-large", message)
    return bytes(body)


async def read_form(request: Request, limit: int) -> Form:
    body, form = await read_body(request, limit), Form()

    async def replay() -> Message:
        return {"type": "http.request", "body": body}

    try:
        async with Request(request.scope, replay).form(max_files=1) as sent:
            for name, value in sent.items():
                if isinstance(value, str):
                    form.fields[name] = value
                else:
                    form.file_name, form.file = value.filename or "", await value.read()
    except (ValueError, LookupError, HTTPException) as error:
        raise RefusalError(400, "bad-form", f"The form cannot be read: {error}") from None
    return form


def _table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise invalid("duplicate-key", f"{quoted(name)} is given twice. Keep one.")
    return table


# A number stays the text it was written as: 1.50 keeps its zero, and 1e999 is no infinity.
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_table
)


async def read_json(request: Request) -> dict[str, Any]:
    body = await read_body(request, BODY_BYTES)
    try:
        document = _DECODER.decode(body.decode("utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise RefusalError(400, "bad-json", f"The body is not JSON in UTF-8: {error}.") from None
    if not isinstance(document, dict):
        raise invalid("bad-request", "The body must be a JSON object.")
    return document


def student_id(value: object) -> str:
    student = clean_id(value) if isinstance(value, str) else ""
    if not 0 < len(student) <= ID_LENGTH:
        raise invalid("no-student", f'"student" must be an id of 1 to {ID_LENGTH} characters.')
    return student


def named_student(text: str) -> str:
    """An id from one of our own addresses or hidden fields, where it stands escaped."""
    try:
        return student_id(unescaped(text))
    except ValueError:
        return student_id(text)


def name_field(form: Form, what: str) -> str:
    name = " ".join(form.text("name").split())
    if not 0 < len(name) <= NAME_LENGTH:
        raise invalid("bad-name", f"Give {what} a name of 1 to {NAME_LENGTH} characters.")
    return name


def whole_number(text: str) -> int | None:
    """None unless it is one, and small enough for any database."""
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else None


def decimal(text: str) -> float | None:
    """A number that is not negative, with a point or a comma; None for any other text."""
    return float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None


def score_field(form: Form, most: float) -> float | None:
    written = form.text("score").strip()
    score = decimal(written)
    if written and (score is None or score > most):
        raise invalid("bad-score", f"The score must be a number from 0 to {most:g}.")
    return score


def text_field(document: dict[str, Any], name: str) -> str:
    value = document.get(name)
    if not isinstance(value, str | None):
        raise invalid("bad-request", f'"{name}" must be text.')
    return value or ""


def answers_field(document: dict[str, Any]) -> Answers:
    answers = document.get("answers")
    if not isinstance(answers, dict) or not all(isinstance(t, dict) for t in answers.values()):
        message = '"answers" must have the form {"<problem>": {"<part>": "89.5 W/m"}}.'
        raise invalid("bad-answers", message)
    for problem, typed in answers.items():
        for part, text in typed.items():
            if text is None:
                typed[part] = ""
            elif isinstance(text, bool):
                typed[part] = "true" if text else "false"
            elif not isinstance(text, str):
                label = quoted(f"{problem}.{part}")
                raise invalid("bad-answer", f'The answer to {label} must be text, as "89.5 W/m".')
    return answers


def moment(text: str, zone: str | None) -> datetime | None:
    """A time that names no zone is in the course's, which is the one that pages show."""
    if not text.strip():
        return None
    found = parse_time(text.strip(), zone).read(None) if len(text) < 100 else None
    if found is None or found.year not in _YEARS:
        message = f"The time {quoted(text)} cannot be read. Write it as 2026-02-03T14:05+01:00."
        raise invalid("bad-time", message)
    return found if found.tzinfo else Calendar.of(None, zone, served=True).place(found)


def deadline(text: str, zone: str | None) -> datetime | None:
    """As `moment`, but a time typed without seconds covers its whole minute."""
    found = moment(text, zone)
    has_seconds = re.search(r"(?<![+-])\d\d?:\d\d:\d\d", text)
    return found.replace(second=59) if found and not has_seconds else found
