"""Gradebooks and answers, of one set and of the term."""

from __future__ import annotations

from fastapi import Request, Response

from grader.findings import Finding
from grader.lms.gradebook import SYSTEMS
from grader.reports.gradebook import gradebook_csv, gradebook_xlsx
from grader.service import sheets
from grader.service.errors import invalid
from grader.service.term_marks import TermMarks
from grader.service.web import requests
from grader.service.web.context import course_of
from grader.service.web.instructor import staff_router
from grader.service.web.responses import WARNINGS_HEADER, download, kept_query, page

router = staff_router()
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@router.get("/gradebook")
def term_page(request: Request) -> Response:
    marks = TermMarks.of(course_of(request))
    return page(request, "gradebook.html", marks=marks, rows=marks.rows())


@router.get("/gradebook.csv")
def term_gradebook(request: Request) -> Response:
    marks = TermMarks.of(course_of(request))
    if "for" in request.query_params:
        return _lms_download(request, marks)
    return download("gradebook.csv", sheets.as_csv(marks.table()))


@router.get("/import")
def term_import_page(request: Request) -> Response:
    return _import_page(request, TermMarks.of(course_of(request)))


@router.get("/sets/{set_id}/import")
def set_import_page(request: Request, set_id: str) -> Response:
    marks = TermMarks.of(course_of(request), only=set_id)
    return _import_page(request, marks, set=marks.sets[0].problem_set)


@router.get("/sets/{set_id}/gradebook.csv")
def gradebook_as_csv(request: Request, set_id: str) -> Response:
    if "for" in request.query_params:
        return _lms_download(request, TermMarks.of(course_of(request), only=set_id), f"{set_id}-")
    served, results = course_of(request).results(set_id)
    text = gradebook_csv(served.problem_set, results.students)
    return download(f"{set_id}-gradebook.csv", text.encode("utf-8", "replace"))


@router.get("/sets/{set_id}/gradebook.xlsx")
def gradebook_as_xlsx(request: Request, set_id: str) -> Response:
    served, results = course_of(request).results(set_id)
    workbook = gradebook_xlsx(served.problem_set, results.students)
    return download(f"{set_id}-gradebook.xlsx", workbook, _XLSX)


@router.get("/sets/{set_id}/answers.csv")
def answers(request: Request, set_id: str) -> Response:
    return download(f"{set_id}-answers.csv", sheets.answer_sheet(course_of(request), set_id))


def _lms_download(request: Request, marks: TermMarks, prefix: str = "") -> Response:
    """A script sees no page, so a header gives it the codes of any warnings."""
    name, content, findings = _lms_import(request, marks)
    response = download(prefix + name, content)
    if findings:
        response.headers[WARNINGS_HEADER] = ", ".join(dict.fromkeys(f.code for f in findings))
    return response


def _import_page(request: Request, marks: TermMarks, **context: object) -> Response:
    """Shows the warnings before the file is downloaded."""
    query = request.query_params
    asked = {name: query[name] for name in ("for", "column", "points") if query.get(name)}
    return page(
        request,
        "lms_import.html",
        200,
        systems=SYSTEMS,
        asked=asked,
        kept=kept_query(request),
        findings=_lms_import(request, marks)[2] if "for" in asked else [],
        **context,
    )


def _lms_import(request: Request, marks: TermMarks) -> tuple[str, bytes, list[Finding]]:
    query = request.query_params
    system, points = query["for"].lower(), query.get("points", "").strip()
    if system not in SYSTEMS:
        raise invalid("unknown-lms", f'"for" must be one of {", ".join(SYSTEMS)}.')
    if points and not requests.decimal(points):
        raise invalid("bad-points", "The assignment's points must be a number above 0.")
    return marks.lms_import(
        system, column=query.get("column") or None, points=requests.decimal(points)
    )
