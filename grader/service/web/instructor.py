"""Signing in, the list of sets, and students' links."""

from __future__ import annotations

from fastapi import APIRouter, Depends, Request, Response
from starlette.concurrency import run_in_threadpool

from grader.course.roster import Enrolled
from grader.service.errors import RefusalError, invalid
from grader.service.settings import SESSION_LENGTH, STUDENT_BODY_BYTES
from grader.service.sheets import as_csv
from grader.service.storage.tables import unescaped
from grader.service.web import requests
from grader.service.web.context import COOKIE, Posted, instructor, refuse_other_sites, service_of
from grader.service.web.responses import download, page, see_other

HOME = "/instructor"
sign_in_router = APIRouter(prefix=HOME, include_in_schema=False)
router = APIRouter(prefix=HOME, include_in_schema=False, dependencies=[Depends(instructor)])


def named_student(text: str) -> str:
    """An id from one of our own addresses or hidden fields, where it stands escaped."""
    try:
        return requests.student_id(unescaped(text))
    except ValueError:
        return requests.student_id(text)


@sign_in_router.post("/sign-in")
async def sign_in(request: Request) -> Response:
    refuse_other_sites(request)
    service, form = service_of(request), await requests.read_form(request, STUDENT_BODY_BYTES)
    if not service.is_token(form.text("token")):
        raise RefusalError(401, "sign-in", "That is not the instructor token.")
    response = see_other(HOME)
    response.set_cookie(
        COOKIE,
        await run_in_threadpool(service.sessions.begin),
        max_age=int(SESSION_LENGTH.total_seconds()),
        path=HOME,
        secure=request.url.scheme == "https",
        httponly=True,
        samesite="lax",
    )
    return response


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    service_of(request).sessions.end(request.cookies.get(COOKIE, ""))
    response = see_other("/")
    response.delete_cookie(COOKIE, HOME)
    return response


@router.get("")
def sets(request: Request) -> Response:
    return page(request, "sets.html", served_sets=service_of(request).course.served_sets())


@router.get("/links")
def links(request: Request) -> Response:
    service = service_of(request)
    roster, counts = service.course.roster, service.links.counts()
    listed = {entry.student: entry.name for entry in roster.students} if roster else {}
    students = listed | {student: "" for student in counts if student not in listed}
    return page(request, "links.html", students=students, counts=counts, has_roster=bool(roster))


@router.post("/links")
def export_links(request: Request, form: Posted) -> Response:
    """New links for the ids in `students`, one a line; with none, for the whole roster."""
    service = service_of(request)
    roster = service.course.roster
    lines = [line for line in form.text("students").splitlines() if line.strip()]
    students = [service.course.admit(requests.student_id(line)) for line in lines]
    if roster and not students:
        students = [entry.student for entry in roster.students]
    if not students:
        raise invalid("no-student", "There is no roster, so give the students' ids, one a line.")
    service.course.enrol(students)
    rows = [["student", "name", "email", "link"]]
    for student, token in service.links.issue(students).items():
        entry = (roster.find(student) if roster else None) or Enrolled(student)
        rows.append([student, entry.name, entry.email, f"{request.base_url}s/{token}"])
    return download("links.csv", as_csv(rows))


@router.post("/links/revoke")
def revoke_links(request: Request, form: Posted) -> Response:
    service, student = service_of(request), named_student(form.text("student"))
    if student not in service.links.counts():
        student = service.course.admit(student)
    service.links.revoke(student)
    return see_other(f"{HOME}/links")
