"""One student's work for staff, with overrides, extensions and extra attempts."""

from __future__ import annotations

from collections.abc import Sequence

from fastapi import Request, Response

from grader.marking.marks import counted_attempts
from grader.reports.views import problem_view
from grader.service import actions
from grader.service.errors import RefusalError
from grader.service.served_set import ServedSet, answering
from grader.service.storage.credentials import digest
from grader.service.storage.set_store import SetStore
from grader.service.student_view import StudentView
from grader.service.web import requests
from grader.service.web.context import (
    FromInstructor,
    FromStaff,
    course_of,
    require_confirmation,
    staff_of,
)
from grader.service.web.instructor import staff_router
from grader.service.web.responses import after_reopening, page, see_other, staff_url, student_url
from grader.service.wording import some_of

router = staff_router("/sets/{set_id}")


@router.get("/student")
def student_page(request: Request, set_id: str) -> Response:
    with course_of(request).reading(set_id) as (store, served):
        view = _view(store, served, request.query_params.get("id", ""))
        history = store.actions(view.work.student)
    result = view.result()
    problems = [
        (
            problem_view(counted.key, True),
            counted,
            [(one, view.counted(problem, only=one)) for one in answering(view.work, problem)],
        )
        for problem, counted in zip(served.parts, counted_attempts(result), strict=True)
    ]
    return page(
        request,
        "attempts.html",
        set=served.problem_set,
        served=served,
        student_view=view,
        work=view.work,
        due=served.deadline(view.work),
        result=result,
        problems=problems,
        history=history,
    )


@router.post("/override")
def override(request: Request, set_id: str, form: FromStaff) -> Response:
    """With neither a score nor a comment, it withdraws the override."""
    with course_of(request).writing(set_id) as (store, served):
        view = _view(store, served, form.text("student"))
        mark = actions.mark_without_override(view, form.text("problem"), form.text("part"))
        score, comment = requests.score_field(form, mark.max_score), form.text("comment").strip()
        if form.fields.get("seen", digest(mark.answer)) != digest(mark.answer):
            message = "Another answer counts since that page was shown. Reload it, and look again."
            raise RefusalError(409, "answer-changed", message)
        author = staff_of(request).name
        actions.override(store, view, mark, score=score, comment=comment, author=author)
    if form.text("back") == "review":
        return see_other(f"{staff_url(request, f'/sets/{set_id}')}#review")
    return see_other(f"{student_url(request, set_id, view.work.student)}#problem-{mark.problem}")


@router.post("/extension")
def extension(request: Request, set_id: str, form: FromInstructor) -> Response:
    course = course_of(request)
    due = requests.deadline(form.text("due"), course.zone)
    with course.writing(set_id) as (store, served):
        view = _view(store, served, form.text("student"))
        reopened = actions.extend(store, view, due, author=staff_of(request).name)
        warning = _confirm_reopening(request, form, view, reopened)
    return after_reopening(student_url(request, set_id, view.work.student), warning)


@router.post("/extra-attempt")
def extra_attempt(request: Request, set_id: str, form: FromInstructor) -> Response:
    problem = form.text("problem")
    with course_of(request).writing(set_id) as (store, served):
        view = _view(store, served, form.text("student"))
        reopened = actions.grant_attempt(store, view, problem, author=staff_of(request).name)
        warning = _confirm_reopening(request, form, view, reopened)
    path = f"{student_url(request, set_id, view.work.student)}#problem-{problem}"
    return after_reopening(path, warning)


def _confirm_reopening(
    request: Request, form: requests.Form, view: StudentView, problems: Sequence[str]
) -> str:
    """Gives the warning, if any. Call it within the transaction, which a refusal undoes."""
    if not problems:
        return ""
    warning = (
        f"{some_of([view.work.student])} has seen the solution of {some_of(problems)}. "
        "This lets them answer again, with the same numbers."
    )
    require_confirmation(request, form, warning)
    return warning


def _view(store: SetStore, served: ServedSet, named: str) -> StudentView:
    work = store.work_of(student := requests.named_student(named))
    if not work.is_stored:
        if (entry := served.enrolled(student)) is None:
            raise RefusalError(404, "unknown-student", "There is no such student in this set.")
        work = store.work_of(entry.student)
    return StudentView(served, store.state, work)
