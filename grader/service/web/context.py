"""What every route shares, and the three ways in: a token, a session and a student's link."""

from __future__ import annotations

import hmac
import math
import threading
import time
from typing import Annotated, NamedTuple

from fastapi import Depends, Request
from starlette.concurrency import run_in_threadpool

from grader.service import settings
from grader.service.course import Course
from grader.service.errors import RefusalError
from grader.service.intake import Intake
from grader.service.storage.credentials import Links, Sessions, digest
from grader.service.web.requests import Form, read_form

COOKIE = "grader_session"


class Throttle:
    """A bucket for each student, which holds a minute's requests and refills steadily."""

    def __init__(self, per_minute: int) -> None:
        self._size, self._lock = per_minute, threading.Lock()
        self._buckets: dict[str, tuple[float, float]] = {}

    def take(self, student: str, moment: float) -> None:
        per_second = self._size / 60
        with self._lock:
            level, then = self._buckets.get(student, (self._size, moment))
            level = min(self._size, level + (moment - then) * per_second)
            self._buckets[student] = (level - 1 if level >= 1 else level, moment)
        if level < 1:
            wait = math.ceil((1 - level) / per_second)
            message = f"The limit is {self._size} requests a minute. Try again in {wait} s."
            raise RefusalError(429, "too-many-requests", message, {"Retry-After": str(wait)})


class Service:
    def __init__(self, course: Course, token_digest: str) -> None:
        self.course, self._token_digest = course, token_digest
        self.links = Links(course.database)
        self.sessions = Sessions(course.database, token_digest)
        self.throttle = Throttle(settings.STUDENT_REQUESTS_PER_MINUTE)
        self._intakes = {set_id: Intake(course, set_id) for set_id in course.at_start}

    def intake(self, set_id: str) -> Intake:
        self.course.file(set_id)
        return self._intakes[set_id]

    def is_token(self, token: str) -> bool:
        return hmac.compare_digest(digest(token.strip()), self._token_digest)


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def require_token(request: Request) -> None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    # Headers arrive as Latin-1, whatever they were written in.
    token = token.encode("latin-1").decode("utf-8", "replace")
    if scheme.lower() != "bearer" or not service_of(request).is_token(token):
        message = "Send the instructor token in the header Authorization: Bearer <token>."
        raise RefusalError(401, "unauthorized", message, {"WWW-Authenticate": "Bearer"})


def refuse_other_sites(request: Request) -> None:
    if request.headers.get("sec-fetch-site") in ("cross-site", "same-site"):
        raise RefusalError(403, "cross-site", "This form was sent from another site.")


async def instructor(request: Request) -> Form:
    """Admits a signed-in browser, or a script with the token, and gives the form it sent."""
    session = request.cookies.get(COOKIE, "")
    by_token = request.headers.get("authorization", "").lower().startswith("bearer ")
    if by_token:
        await require_token(request)
    elif not session or not await run_in_threadpool(service_of(request).sessions.is_open, session):
        raise RefusalError(401, "sign-in", "Sign in with the instructor token.")
    request.state.form_key = digest("form", session)
    if request.method == "GET":
        return Form()
    refuse_other_sites(request)
    is_upload = request.url.path.endswith("/upload")
    form = await read_form(request, settings.UPLOAD_BYTES if is_upload else settings.BODY_BYTES)
    if not by_token and digest(form.text("form_key")) != digest(request.state.form_key):
        raise RefusalError(403, "cross-site", "This form is out of date. Reload its page.")
    return form


class Visitor(NamedTuple):
    student: str
    home: str
    """The path of their link."""
    typed: dict[str, str]
    """The answers in the form that they sent, by part."""


async def visitor(request: Request, link: str) -> Visitor:
    """The link is the only credential, and no cookie: another site has nothing to ride on."""
    service, typed = service_of(request), {}
    if request.method == "POST":
        refuse_other_sites(request)
        form = await read_form(request, settings.STUDENT_BODY_BYTES)
        typed = {
            name.removeprefix("answer."): text
            for name, text in form.fields.items()
            if name.startswith("answer.")
        }
        request.state.typed = typed  # Whatever goes wrong from here on, its page gives them back.
    student, roster = await run_in_threadpool(service.links.owner, link), service.course.roster
    if student is None or (roster and not roster.find(student)):
        message = "This link is not valid. Check that it is whole, or ask your instructor for one."
        raise RefusalError(404, "unknown-link", message)
    request.state.home = f"/s/{link}"
    service.throttle.take(student, time.monotonic())
    return Visitor(service.course.admit(student), request.state.home, typed)


Posted = Annotated[Form, Depends(instructor)]
Student = Annotated[Visitor, Depends(visitor)]
