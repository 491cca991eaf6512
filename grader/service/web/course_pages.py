"""What outlives a set: the course's staff and its terms."""

from __future__ import annotations

from typing import get_args

from fastapi import Request, Response

from grader.service.errors import RefusalError, invalid
from grader.service.lti.term_end import unsent_warning
from grader.service.storage.credentials import issue_staff_token
from grader.service.storage.staff import TOKEN_HOLDER, Role, add_staff, all_staff, revoke_staff
from grader.service.storage.terms import all_terms, rename_term, start_term
from grader.service.web import requests
from grader.service.web.context import FromInstructor, require_confirmation, service_of, staff_of
from grader.service.web.instructor import staff_router
from grader.service.web.responses import page, see_other, staff_url
from grader.service.written import unmarked_warning
from grader.submissions.attempts import quoted

router = staff_router()
_ROLES: dict[str, Role] = {role: role for role in get_args(Role)}


@router.get("/staff")
def staff_page(request: Request, _: FromInstructor) -> Response:
    with service_of(request).course.database.reading() as connection:
        members = all_staff(connection)
    return page(request, "staff.html", members=members, added=None, token=None)


@router.post("/staff")
def add_member(request: Request, form: FromInstructor) -> Response:
    """The reply shows their token, which is not kept."""
    name, role = requests.name_field(form, "the member of staff"), _ROLES.get(form.text("role"))
    if role is None:
        raise invalid("bad-role", f"The role must be {' or '.join(_ROLES)}.")
    with service_of(request).course.database.alone() as connection:
        members = all_staff(connection)
        taken = {one.name.casefold() for one in (TOKEN_HOLDER, *members) if not one.revoked}
        if name.casefold() in taken:
            message = f"{quoted(name)} is taken. Names must differ, to show who did what."
            raise RefusalError(409, "name-taken", message)
        added = add_staff(connection, name=name, role=role, author=staff_of(request).name)
        token = issue_staff_token(connection, added)
    return page(request, "staff.html", members=[*members, added], added=added, token=token)


@router.post("/staff/revoke")
def revoke_member(request: Request, form: FromInstructor) -> Response:
    staff_id = requests.whole_number(form.text("id"))
    with service_of(request).course.database.writing() as connection:
        if staff_id is None or staff_id not in [one.id for one in all_staff(connection)]:
            raise RefusalError(404, "unknown-staff", "There is no such member of staff.")
        revoke_staff(connection, staff_id)
    return see_other(staff_url(request, "/staff"))


@router.get("/terms")
def terms_page(request: Request) -> Response:
    with service_of(request).course.database.reading() as connection:
        return page(request, "terms.html", terms=all_terms(connection))


@router.post("/terms")
def new_term(request: Request, form: FromInstructor) -> Response:
    service, name = service_of(request), requests.name_field(form, "the new term")
    unfinished = [unmarked_warning(service.course), unsent_warning(service.course)]
    with service.course.database.alone() as connection:
        present = service.course.term(connection)
        if form.fields.get("after", str(present.number)) != str(present.number):
            raise RefusalError(409, "term-changed", "A new term has already been started.")
        warning = (
            f"This ends {quoted(present.name)} for good. Its work and marks can still be read, "
            f"but not changed. {quoted(name)} starts with nobody's work, and needs new links."
        )
        require_confirmation(request, form, " ".join(filter(None, [warning, *unfinished])))
        start_term(connection, after=present, name=name, author=staff_of(request).name)
    service.watcher.refresh()
    return see_other(staff_url(request, term=None))


@router.post("/terms/rename")
def rename(request: Request, form: FromInstructor) -> Response:
    course, name = service_of(request).course, requests.name_field(form, "the term")
    with course.database.alone() as connection:
        rename_term(connection, course.term(connection), name)
    return see_other(staff_url(request, "/terms"))
