"""A student's home page."""

from __future__ import annotations

from fastapi import APIRouter, Request, Response

from grader.marking.marks import counted_attempts
from grader.reports.feedback import pending
from grader.service.student_view import StudentView
from grader.service.web.responses import page
from grader.service.web.visitor import Student

router = APIRouter(prefix="/s/{link}", include_in_schema=False)


@router.get("")
def home(request: Request, visitor: Student) -> Response:
    return page(request, "home.html", sets=[_summary(view) for view in visitor.sets()])


def _summary(view: StudentView) -> dict[str, object]:
    allowed = view.access()
    result = view.result() if allowed.marks else None
    problems = counted_attempts(result) if result else []
    return {
        "set": view.served.problem_set,
        "due": view.served.deadline(view.work),
        "access": allowed,
        "result": result,
        "scores": [counted.score for counted in problems],
        "pending": [pending(counted.marks) for counted in problems],
        "used": [view.attempts_used(problem) for problem in view.served.parts],
        "limits": [view.served.attempt_limit(view.work, problem) for problem in view.served.parts],
    }
