"""The pages of one set for staff: the class, releasing marks, and uploading answers."""

from __future__ import annotations

from functools import partial

from fastapi import Request, Response

from grader.findings import InputError
from grader.reports.summary import ClassSummary
from grader.service import actions, sheets, written
from grader.service.errors import invalid
from grader.service.stopping_steps import stopping_steps
from grader.service.storage.work import now
from grader.service.student_view import StudentView
from grader.service.web.context import (
    FromInstructor,
    course_of,
    require_confirmation,
    service_of,
    staff_of,
)
from grader.service.web.instructor import staff_router
from grader.service.web.responses import after_reopening, page, staff_url, student_url
from grader.service.wording import some_of
from grader.submissions.attempts import DateOrder

router = staff_router("/sets/{set_id}")
_DATE_ORDERS: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy"}


@router.get("")
def class_page(request: Request, set_id: str) -> Response:
    course = course_of(request)
    with course.reading(set_id) as (store, served):
        works, history, tries = served.everyone(store), store.actions(), store.step_tries()
    results = course.marks.of(served, works)
    views = [StudentView(served, store.state, work) for work in works if work.keys_seen]
    notices = [] if served.ended else service_of(request).watcher.notices()
    return page(
        request,
        "live_class.html",
        set=served.problem_set,
        served=served,
        is_open=served.is_open(now()),
        state=store.state,
        summary=ClassSummary(served.problem_set, results.students),
        findings=results.findings,
        notices=[notice for notice in notices if notice.set_id == set_id],
        saw_key=some_of([view.work.student for view in views if view.open_with_key_seen()]),
        history=history,
        steps=stopping_steps(tries),
        written={
            name: written.waiting(
                written.grouped(served.problem_set, part, works, results.students)
            )
            for name, part in written.written_parts(served.problem_set).items()
        },
        url_of_student=partial(student_url, request, set_id),
    )


@router.post("/release")
def release(request: Request, set_id: str, form: FromInstructor) -> Response:
    marks, solutions = bool(form.text("marks")), bool(form.text("solutions"))
    with course_of(request).writing(set_id) as (store, served):
        author, warning = staff_of(request).name, ""
        if reopened := actions.release(
            store, served, marks=marks, solutions=solutions, author=author
        ):
            warning = f"This reopens the set for {some_of(reopened)}, who saw its solutions."
            require_confirmation(request, form, warning)
    return after_reopening(staff_url(request, f"/sets/{set_id}"), warning)


@router.post("/upload")
def upload(request: Request, set_id: str, form: FromInstructor) -> Response:
    course, order = course_of(request), _DATE_ORDERS.get(form.text("date_order"))
    with course.reading(set_id) as (_, served):
        reply = partial(page, request, "uploaded.html", set=served.problem_set)
    if not form.file_name:
        raise invalid("no-file", "Choose an answer sheet to upload.")
    try:
        uploaded = sheets.upload(course, set_id, form.file, form.file_name, order)
    except InputError as error:
        return reply(422, uploaded=None, findings=error.findings)
    return reply(uploaded=uploaded, findings=uploaded.findings)
