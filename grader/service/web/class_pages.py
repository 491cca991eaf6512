"""The instructor's pages for one set: the class, each student, uploads, regrades and downloads."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

from fastapi import APIRouter, Depends, Request, Response

from grader.course.overrides import Override
from grader.findings import Finding, InputError
from grader.marking.marks import counted_attempts
from grader.reports.gradebook import gradebook_csv, gradebook_xlsx
from grader.reports.summary import ClassSummary
from grader.reports.views import problem_view
from grader.service import regrade, sheets
from grader.service.errors import RefusalError, invalid
from grader.service.served_set import answering
from grader.service.storage.credentials import digest
from grader.service.storage.set_store import Work
from grader.service.web import requests
from grader.service.web.context import Posted, instructor, service_of
from grader.service.web.instructor import named_student
from grader.service.web.responses import download, page, see_other, student_path
from grader.submissions.attempts import DateOrder

router = APIRouter(
    prefix="/instructor/sets/{set_id}", include_in_schema=False, dependencies=[Depends(instructor)]
)
_SCORE = re.compile(r"[0-9]{1,9}(?:[.,][0-9]*)?|[.,][0-9]+")
_DATE_ORDERS: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy"}
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@router.get("")
def class_page(request: Request, set_id: str) -> Response:
    course = service_of(request).course
    with course.reading(set_id) as (store, served):
        works = course.everyone(store)
    results = course.marks.of(served, works)
    return page(
        request,
        "live_class.html",
        set=served.problem_set,
        due=served.due,
        state=store.state,
        summary=ClassSummary(served.problem_set, results.students),
        findings=results.findings,
        student_url=partial(student_path, set_id),
    )


@router.get("/student")
def student_page(request: Request, set_id: str) -> Response:
    student_view = service_of(request).course.student_view(
        set_id, named_student(request.query_params.get("id", ""))
    )
    served, work = student_view.served, student_view.work
    _require_known(served.enrolled(work.student) is not None, work)
    result = served.mark(work, student_view.keys)
    alone = {
        one.number: served.mark_alone(work, student_view.keys, one) for one in work.submissions
    }
    problems = [
        (
            problem_view(counted.key, True),
            counted,
            [
                (one, counted_attempts(alone[one.number])[index])
                for one in answering(work, counted.key.problem.id)
            ],
        )
        for index, counted in enumerate(counted_attempts(result))
    ]
    return page(
        request,
        "attempts.html",
        set=served.problem_set,
        work=work,
        due=served.deadline(work),
        result=result,
        problems=problems,
    )


@router.post("/override")
def override(request: Request, set_id: str, form: Posted) -> Response:
    """With neither a score nor a comment, it withdraws the override."""
    student, problem = named_student(form.text("student")), form.text("problem")
    written, comment = form.text("score").strip(), form.text("comment").strip()
    with service_of(request).course.writing(set_id) as (store, served):
        work = store.work_of(student)
        _require_known(served.enrolled(student) is not None, work)
        marks = served.mark(work, served.solve(work)[0]).parts
        mark = next((m for m in marks if (m.problem, m.part) == (problem, form.text("part"))), None)
        if mark is None:
            raise invalid("unknown-part", "The set has no such part.")
        score = float(written.replace(",", ".")) if _SCORE.fullmatch(written) else None
        if written and (score is None or score > mark.max_score):
            raise invalid("bad-score", f"The score must be a number from 0 to {mark.max_score:g}.")
        if form.fields.get("seen", digest(mark.answer)) != digest(mark.answer):
            message = "Another answer counts since that page was shown. Reload it, and look again."
            raise RefusalError(409, "answer-changed", message)
        store.save([work])
        store.add_override(Override(student, problem, mark.part, score, comment, mark.answer))
    if form.text("back") == "review":
        return see_other(f"/instructor/sets/{set_id}#review")
    return see_other(f"{student_path(set_id, student)}#problem-{problem}")


@router.post("/extension")
def extension(request: Request, set_id: str, form: Posted) -> Response:
    course, student = service_of(request).course, named_student(form.text("student"))
    due = requests.moment(form.text("due"), course.zone)
    with course.writing(set_id) as (store, served):
        work = store.work_of(student)
        _require_known(served.enrolled(student) is not None, work)
        work.due = due
        store.save([work])
    return see_other(student_path(set_id, student))


@router.post("/release")
def release(request: Request, set_id: str, form: Posted) -> Response:
    with service_of(request).course.writing(set_id) as (store, _):
        store.release(bool(form.text("marks")), bool(form.text("solutions")))
    return see_other(f"/instructor/sets/{set_id}")


@router.post("/upload")
def upload(request: Request, set_id: str, form: Posted) -> Response:
    course, order = service_of(request).course, _DATE_ORDERS.get(form.text("date_order"))
    with course.reading(set_id) as (_, served):
        reply = partial(page, request, "uploaded.html", set=served.problem_set)
    if not form.file_name:
        raise invalid("no-file", "Choose an answer sheet to upload.")
    try:
        uploaded = sheets.upload(course, set_id, form.file, form.file_name, order)
    except InputError as error:
        return reply(422, uploaded=None, findings=error.findings)
    return reply(uploaded=uploaded, findings=uploaded.findings)


@router.get("/regrade")
def regrade_page(request: Request, set_id: str) -> Response:
    """What the file as it now stands would change, and what earlier regrades did."""
    course, renumber = service_of(request).course, "renumber" in request.query_params
    with course.reading(set_id) as (store, served):
        works, versions = course.everyone(store), store.versions()
    findings: Sequence[Finding]
    try:
        new = regrade.corrected(course, set_id)
        text = new.problem_set.source.text
        changes, findings = regrade.compare(served, new, works, renumber)
    except InputError as error:
        text, changes, findings = None, [], error.findings
    return page(
        request,
        "regrade.html",
        set=served.problem_set,
        is_edited=text != served.problem_set.source.text,
        seen=text and digest(text),
        renumber=renumber,
        changes=changes,
        findings=findings,
        versions=versions,
    )


@router.post("/regrade")
def apply_regrade(request: Request, set_id: str, form: Posted) -> Response:
    course = service_of(request).course
    try:
        new = regrade.corrected(course, set_id)
    except InputError as error:
        raise invalid("bad-set", f"Nothing was regraded. {error}") from None
    text, renumber = new.problem_set.source.text, bool(form.text("renumber"))
    if form.fields.get("seen", digest(text)) != digest(text):
        raise RefusalError(409, "set-changed", "The file was edited again. Reload the preview.")
    with course.writing(set_id) as (store, _):
        if renumber or text != store.text():
            regrade.adopt(course, store, new, renumber)
    return see_other(f"/instructor/sets/{set_id}/regrade")


@router.get("/gradebook.csv")
def gradebook_as_csv(request: Request, set_id: str) -> Response:
    served, results = service_of(request).course.results(set_id)
    text = gradebook_csv(served.problem_set, results.students)
    return download(f"{set_id}-gradebook.csv", text.encode("utf-8", "replace"))


@router.get("/gradebook.xlsx")
def gradebook_as_xlsx(request: Request, set_id: str) -> Response:
    served, results = service_of(request).course.results(set_id)
    workbook = gradebook_xlsx(served.problem_set, results.students)
    return download(f"{set_id}-gradebook.xlsx", workbook, _XLSX)


@router.get("/answers.csv")
def answers(request: Request, set_id: str) -> Response:
    sheet = sheets.answer_sheet(service_of(request).course, set_id)
    return download(f"{set_id}-answers.csv", sheet)


def _require_known(is_enrolled: bool, work: Work) -> None:
    if not (is_enrolled or work.is_stored):
        raise RefusalError(404, "unknown-student", "There is no such student in this set.")
