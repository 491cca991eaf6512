"""The queue in which staff mark a written part across the class."""

from __future__ import annotations

from fastapi import Request, Response

from grader.problems.key import EXAMPLE_STUDENT, solve_problems
from grader.reports.views import problem_view
from grader.service import actions, written
from grader.service.errors import RefusalError, invalid
from grader.service.student_view import StudentView
from grader.service.web import requests
from grader.service.web.context import FromStaff, course_of, staff_of
from grader.service.web.instructor import staff_router
from grader.service.web.responses import page, see_other, staff_url

router = staff_router("/sets/{set_id}")


@router.get("/written")
def queue(request: Request, set_id: str) -> Response:
    """Of the part that the address names, or else of the first with answers waiting."""
    course = course_of(request)
    with course.reading(set_id) as (store, served):
        works = served.everyone(store)
    problem_set, results = served.problem_set, course.marks.of(served, works).students
    parts = written.written_parts(problem_set)
    groups = {
        name: written.grouped(problem_set, one, works, results) for name, one in parts.items()
    }
    waiting = {name: written.waiting(own) for name, own in groups.items()}
    name = request.query_params.get("part", "")
    if name not in parts:
        name = max(parts, key=lambda one: bool(waiting[one]), default="")
    part = parts.get(name)
    keys = solve_problems(problem_set, EXAMPLE_STUDENT)
    view = next(
        (problem_view(k, True) for k in keys if part and k.problem.id == part.problem), None
    )
    return page(
        request,
        "written.html",
        set=problem_set,
        waiting=waiting,
        name=name,
        part=part,
        view=view,
        groups=groups.get(name, []),
        reusable=written.reusable(groups.get(name, [])),
    )


@router.post("/written")
def mark_group(request: Request, set_id: str, form: FromStaff) -> Response:
    """Gives each student in the group an override. With no score, it withdraws theirs."""
    course, name, author = course_of(request), form.text("part"), staff_of(request).name
    course.results(set_id)  # So that little is left to mark while other writers wait.
    with course.writing(set_id) as (store, served):
        if (part := written.written_parts(served.problem_set).get(name)) is None:
            raise invalid("unknown-part", "The set has no such written part.")
        if reused := form.text("reuse"):
            form.fields["score"], _, form.fields["comment"] = reused.partition(" ")
        score, comment = requests.score_field(form, part.points), form.text("comment").strip()
        works = served.everyone(store)
        results = course.marks.of(served, works).students
        groups = written.grouped(served.problem_set, part, works, results)
        group = next((one for one in groups if one.key == form.text("group")), None)
        if group is None:
            message = "That answer has been marked or replaced since the page was shown. Reload it."
            raise RefusalError(409, "answer-changed", message)
        if score is None and (comment or not group.given):
            raise invalid("bad-score", f"Give a score from 0 to {part.points:g}.")
        for work in works:
            if work.student in group.students:
                view = StudentView(served, store.state, work)
                mark = actions.mark_without_override(view, part.problem, part.id)
                actions.override(store, view, mark, score=score, comment=comment, author=author)
    return see_other(f"{staff_url(request, f'/sets/{set_id}/written', part=name)}#waiting")
