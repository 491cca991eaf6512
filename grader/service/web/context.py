"""What every route shares, and the two ways in for staff: a token and a session."""

from __future__ import annotations

import hmac
import math
import threading
from collections.abc import Callable, Sequence
from typing import Annotated

from fastapi import Depends, Request
from starlette.concurrency import run_in_threadpool

from grader.service import settings
from grader.service.course import Course
from grader.service.errors import RefusalError
from grader.service.intake import Intake
from grader.service.marking_pool import MarkingPool
from grader.service.storage.credentials import Links, Sessions, digest
from grader.service.storage.staff import TOKEN_HOLDER, StaffMember
from grader.service.watcher import Watcher
from grader.service.web.requests import Form, read_form, whole_number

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
        self.intake, self.watcher = Intake(course), Watcher(course)
        self.marking = MarkingPool()
        self.frame_ancestors: Callable[[], Sequence[str]] = tuple
        """Gives the origins that may show our pages in a frame."""
        self.lms_troubles: Callable[[], int] = int
        """Gives how many things on the LMS page need staff."""

    async def holder(self, token: str) -> StaffMember | None:
        """Whose token this is."""
        if hmac.compare_digest(digest(token.strip()), self._token_digest):
            return TOKEN_HOLDER
        return await run_in_threadpool(self.sessions.named_holder, token)


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


def course_of(request: Request) -> Course:
    """In the term that the address names, or else the present one."""
    return service_of(request).course.in_term(getattr(request.state, "term", None))


def staff_of(request: Request) -> StaffMember:
    member: StaffMember = request.state.staff
    return member


def sent_token(request: Request) -> bool:
    """Whether a script is asking, rather than a signed-in browser."""
    return request.headers.get("authorization", "").lower().startswith("bearer ")


async def require_token(request: Request) -> None:
    # Headers arrive as Latin-1, whatever they were written in.
    header = request.headers.get("authorization", "").encode("latin-1").decode("utf-8", "replace")
    token = header.partition(" ")[2]
    request.state.staff = await service_of(request).holder(token) if sent_token(request) else None
    if request.state.staff is None:
        message = "Send the instructor token in the header Authorization: Bearer <token>."
        raise RefusalError(401, "unauthorized", message, {"WWW-Authenticate": "Bearer"})


def require_instructor(request: Request) -> None:
    if not staff_of(request).is_instructor:
        raise RefusalError(403, "instructors-only", "Only an instructor can do this.")


def refuse_other_sites(request: Request) -> None:
    if request.headers.get("sec-fetch-site") in ("cross-site", "same-site"):
        raise RefusalError(403, "cross-site", "This form was sent from another site.")


def session_of(request: Request) -> str:
    """In an LMS's frame there may be no cookies, so there the addresses carry the session."""
    return request.query_params.get("session") or request.cookies.get(COOKIE, "")


async def staff(request: Request) -> Form:
    """Admits a signed-in browser, or a script with a token, and gives the form it sent."""
    session, by_token = session_of(request), sent_token(request)
    if by_token:
        await require_token(request)
    else:
        sessions = service_of(request).sessions
        request.state.staff = await run_in_threadpool(sessions.member, session) if session else None
        if request.state.staff is None:
            raise RefusalError(401, "sign-in", "Sign in with your token.")
    request.state.form_key = digest("form", session)
    request.state.term = whole_number(request.query_params.get("term", ""))
    if request.method == "GET":
        return Form()
    refuse_other_sites(request)
    is_upload = request.url.path.endswith("/upload")
    form = await read_form(request, settings.UPLOAD_BYTES if is_upload else settings.BODY_BYTES)
    if not by_token and digest(form.text("form_key")) != digest(request.state.form_key):
        raise RefusalError(403, "cross-site", "This form is out of date. Reload its page.")
    return form


FromStaff = Annotated[Form, Depends(staff)]


async def instructor(request: Request, form: FromStaff) -> Form:
    """As `staff`, but keeps assistants out."""
    require_instructor(request)
    return form


FromInstructor = Annotated[Form, Depends(instructor)]


def require_confirmation(
    request: Request, form: Form, warning: str, *, scripts_too: bool = False
) -> None:
    """Have a person confirm the form that they sent. A script is usually taken at its word."""
    if not (form.text("confirmed") or (not scripts_too and sent_token(request))):
        request.state.unconfirmed = form.fields
        raise RefusalError(409, "unconfirmed", warning)
