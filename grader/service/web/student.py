"""A student's home page, and the routes under their link."""

from __future__ import annotations

from fastapi import APIRouter, Request, Response

from grader.marking.marks import counted_attempts
from grader.service.release import access
from grader.service.served_set import attempts_used
from grader.service.storage.set_store import now
from grader.service.web import student_problem
from grader.service.web.context import Student, service_of
from grader.service.web.responses import page

router = APIRouter(prefix="/s/{link}", include_in_schema=False)
router.include_router(student_problem.router)


@router.get("")
def home(request: Request, visitor: Student) -> Response:
    course, sets = service_of(request).course, []
    for set_id in course.at_start:
        student_view = course.student_view(set_id, visitor.student)
        allowed = access(student_view.served, student_view.state, student_view.work, now())
        result = (
            student_view.served.mark(student_view.work, student_view.keys)
            if allowed.marks
            else None
        )
        scores = [counted.score for counted in counted_attempts(result)] if result else None
        sets.append(
            {
                **student_problem.heading(student_view),
                "access": allowed,
                "result": result,
                "scores": scores,
                "used": [attempts_used(key, student_view.work) for key in student_view.keys],
            }
        )
    return page(request, "home.html", visitor=visitor, sets=sets)
