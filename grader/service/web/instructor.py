"""Signing in, and the course's first page for staff."""

from __future__ import annotations

from fastapi import APIRouter, Depends, Request, Response
from starlette.concurrency import run_in_threadpool

from grader.service.errors import RefusalError
from grader.service.settings import SESSION_LENGTH, STUDENT_BODY_BYTES
from grader.service.storage.work import now
from grader.service.web import requests
from grader.service.web.context import (
    COOKIE,
    course_of,
    refuse_other_sites,
    service_of,
    session_of,
    staff,
)
from grader.service.web.responses import page, see_other

HOME = "/instructor"


def staff_router(path: str = "") -> APIRouter:
    """For pages that any member of staff may reach."""
    return APIRouter(prefix=HOME + path, include_in_schema=False, dependencies=[Depends(staff)])


sign_in_router = APIRouter(prefix=HOME, include_in_schema=False)
router = staff_router()


@sign_in_router.post("/sign-in")
async def sign_in(request: Request) -> Response:
    refuse_other_sites(request)
    service, form = service_of(request), await requests.read_form(request, STUDENT_BODY_BYTES)
    if (member := await service.holder(form.text("token"))) is None:
        raise RefusalError(401, "sign-in", "That is not the token of any member of staff.")
    response = see_other(HOME)
    response.set_cookie(
        COOKIE,
        await run_in_threadpool(service.sessions.begin, member),
        max_age=int(SESSION_LENGTH.total_seconds()),
        path=HOME,
        secure=request.url.scheme == "https",
        httponly=True,
        samesite="lax",
    )
    return response


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    service_of(request).sessions.end(session_of(request))
    response = see_other("/")
    response.delete_cookie(COOKIE, HOME)
    return response


@router.get("")
def sets(request: Request) -> Response:
    course = course_of(request)
    term = course.read_class()[0]
    return page(
        request,
        "sets.html",
        term=term,
        served_sets=course.served_sets(),
        notices=[] if term.ended else service_of(request).watcher.notices(),
        folder=course.files.folder,
        now=now(),
    )
