"""Gradebooks and answers, of one set and of the term."""

from __future__ import annotations

from fastapi import Request, Response

from grader.reports.gradebook import gradebook_csv, gradebook_xlsx
from grader.service import sheets
from grader.service.web.context import course_of
from grader.service.web.instructor import staff_router
from grader.service.web.responses import download

router = staff_router()
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@router.get("/sets/{set_id}/gradebook.csv")
def gradebook_as_csv(request: Request, set_id: str) -> Response:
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
