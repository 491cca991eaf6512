"""The "Check my steps" page. It shows no key, and uses no attempt."""

from __future__ import annotations

from fastapi import APIRouter, Request, Response

from grader.marking.marks import Mark
from grader.marking.step_check import MAX_TRIES
from grader.reports.views import problem_view
from grader.service.errors import RefusalError
from grader.service.served_set import answering
from grader.service.step_checks import offers_steps, try_steps
from grader.service.student_view import StudentView
from grader.service.web.responses import page
from grader.service.web.student_problem import draft_name
from grader.service.web.visitor import Student

router = APIRouter(prefix="/s/{link}", include_in_schema=False)

FIELD = "step."


@router.api_route("/{set_id}/{problem}/steps/{part}", methods=["GET", "POST"])
def steps(request: Request, visitor: Student, set_id: str, problem: str, part: str) -> Response:
    """A POST checks the values in its form. Sent twice, it uses no further tries."""
    typed = {
        name.removeprefix(FIELD): text
        for name, text in visitor.fields.items()
        if name.startswith(FIELD)
    }
    # The set is locked while tries are counted, so two tabs cannot both take the last one.
    session = visitor.writing if typed else visitor.reading
    with session(set_id) as (store, student_view):
        key, (index, mark) = student_view.key(problem), _wrong_answer(student_view, problem, part)
        earlier = store.step_tries(visitor.student)
        rows, new = try_steps(visitor.student, key, index, earlier, typed)
        if typed:
            store.add_step_tries(new)
    view = problem_view(key, False)
    return page(
        request,
        "student_steps.html",
        set=student_view.served.problem_set,
        view=view,
        number=student_view.keys.index(key) + 1,
        part=view.parts[index],
        mark=mark,
        rows=rows,
        was_checked=bool(typed),
        max_tries=MAX_TRIES,
        draft=draft_name(visitor, set_id, problem, part),
    )


def _wrong_answer(view: StudentView, problem: str, part: str) -> tuple[int, Mark]:
    """The part's index and its last mark. Raises RefusalError unless its steps may be checked."""
    key = view.key(problem)
    for last in answering(view.work, problem)[-1:]:
        for index, mark in enumerate(view.counted(problem, only=last).marks):
            if mark.part == part and offers_steps(view, key, mark):
                return index, mark
    # One message for every cause, or it would tell a mark that is held back.
    message = "There are no steps to check here. Where there are, a link is beside your answer."
    raise RefusalError(404, "no-steps", message)
