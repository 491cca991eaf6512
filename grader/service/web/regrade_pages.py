"""Previewing an edit to a set, confirming it, and what earlier edits changed."""

from __future__ import annotations

from fastapi import Request, Response

from grader.service import actions, regrade
from grader.service.errors import RefusalError, invalid
from grader.service.files import SetFile
from grader.service.storage.credentials import digest
from grader.service.storage.tables import to_json_text
from grader.service.web.context import FromInstructor, course_of, staff_of
from grader.service.web.instructor import staff_router
from grader.service.web.responses import page, see_other, staff_url

router = staff_router("/sets/{set_id}")


@router.get("/regrade")
def regrade_page(request: Request, set_id: str) -> Response:
    course, renumber = course_of(request), "renumber" in request.query_params
    with course.reading(set_id) as (store, served):
        file = None if served.ended else regrade.edited_file(course, set_id)
        edit, is_edited = None, False
        if file and file.problem_set:
            term = course.term(store.connection)
            edit = regrade.SetEdit.of(course, store, term, file, renumber=renumber)
            is_edited = store.source() != (file.text, file.pictures)
        versions = store.versions()
    has_other_numbers = edit and any(found.code == "set-changed" for found in edit.findings)
    return page(
        request,
        "regrade.html",
        set=served.problem_set,
        served=served,
        file=file,
        edit=edit,
        is_edited=is_edited,
        seen=file and _digest(file),
        may_renumber=edit and not renumber and (has_other_numbers or store.state.corrected),
        versions=versions,
    )


@router.post("/regrade")
def apply_regrade(request: Request, set_id: str, form: FromInstructor) -> Response:
    course, renumber = course_of(request), bool(form.text("renumber"))
    with course.writing(set_id) as (store, _):
        file = regrade.edited_file(course, set_id)
        if file is None or file.problem_set is None:
            cause = "\n".join(map(str, file.faults)) if file else "The set's file has gone."
            raise invalid("bad-set", f"Nothing was regraded. {cause}")
        if form.fields.get("seen", _digest(file)) != _digest(file):
            raise RefusalError(409, "set-changed", "The file was edited again. Reload the preview.")
        if renumber or store.source() != (file.text, file.pictures):
            term = course.term(store.connection)
            edit = regrade.SetEdit.of(course, store, term, file, renumber=renumber)
            edit.apply(store, author=staff_of(request).name)
    return see_other(staff_url(request, f"/sets/{set_id}/regrade"))


@router.post("/withdraw")
def withdraw(request: Request, set_id: str, _: FromInstructor) -> Response:
    course = course_of(request)
    with course.writing(set_id) as (store, _served):
        if set_id in course.files.owners:
            message = "To stop serving a set, first move its file out of the course's folder."
            raise RefusalError(409, "has-file", message)
        actions.withdraw_set(store, author=staff_of(request).name)
    return see_other(staff_url(request))


def _digest(file: SetFile) -> str:
    return digest(file.text, to_json_text(file.pictures))
