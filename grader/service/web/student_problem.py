"""The page on which a student answers a problem. It is given marks and keys once released."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from grader.marking.marks import Counted, counted_attempts
from grader.problems.key import ProblemKey
from grader.reports.views import problem_view
from grader.service.errors import RefusalError
from grader.service.served_set import answering, attempts_used, readings
from grader.service.student_view import StudentView
from grader.service.web.responses import as_json, page, see_other
from grader.service.web.visitor import Student, Visitor

router = APIRouter(prefix="/s/{link}", include_in_schema=False)


class Note(NamedTuple):
    """How one typed answer will be read."""

    text: str
    is_problem: bool


@router.get("/{set_id}/{problem}")
def show_problem(request: Request, visitor: Student, set_id: str, problem: str) -> Response:
    return _problem_page(request, visitor, set_id, problem, typed=None)


@router.post("/{set_id}/{problem}")
async def submit(request: Request, visitor: Student, set_id: str, problem: str) -> Response:
    try:
        receipt = await visitor.submit(set_id, problem)
    except RefusalError as refusal:
        return await run_in_threadpool(
            _problem_page, request, visitor, set_id, problem, visitor.typed, refusal
        )
    outcome = "stored" if receipt.is_new else "same"
    return see_other(f"{visitor.home}/{set_id}/{problem}?{outcome}#outcome")


@router.post("/{set_id}/{problem}/reading")
def read(request: Request, visitor: Student, set_id: str, problem: str) -> Response:
    """How the answers would be read: as JSON while they are typed, or as the page."""
    if request.headers.get("accept") != "application/json":
        return _problem_page(request, visitor, set_id, problem, visitor.typed)
    student_view = visitor.view(set_id)
    notes = _notes(student_view.keys[_index(student_view, problem)], visitor.typed)
    return as_json({part: note._asdict() for part, note in notes.items()})


def _problem_page(
    request: Request,
    visitor: Visitor,
    set_id: str,
    problem: str,
    typed: Mapping[str, str | None] | None,
    refusal: RefusalError | None = None,
) -> Response:
    student_view = visitor.show(set_id, problem)
    work, index = student_view.work, _index(student_view, problem)
    key, allowed = student_view.keys[index], student_view.access(problem)
    used, history = attempts_used(key, work), answering(work, problem)
    if refusal and not allowed.may_submit(used):
        raise refusal  # There is no form left to hold what was typed, so the error page does.

    counted: Counted | None = None
    marked: list[Counted] = []
    if allowed.marks:
        counted = counted_attempts(student_view.result())[index]
        marked = [counted_attempts(student_view.result_of(one))[index] for one in history]
    # While more attempts may follow, the last one is what the student wants explained.
    explained = marked[-1] if marked and allowed.may_submit(used) else counted
    if explained and not history and not any(mark.overridden for mark in explained.marks):
        explained = None
    last = history[-1].answers[problem] if history else {}
    return page(
        request,
        "answer.html",
        refusal.status if refusal else 200,
        **heading(student_view),
        visitor=visitor,
        index=index,
        view=problem_view(key, allowed.sees_solution(used)),
        access=allowed,
        used=used,
        history=history,
        marked=marked,
        counted=counted if explained else None,
        explained=explained if typed is None else None,
        typed=last if typed is None else typed,
        notes=_notes(key, last if typed is None else typed),
        refusal=refusal,
        outcome=request.url.query if history else "",
    )


def heading(student_view: StudentView) -> dict[str, object]:
    """What the top of each of a student's pages shows."""
    entry = student_view.served.enrolled(student_view.work.student)
    return {
        "set": student_view.served.problem_set,
        "name": entry.name if entry else "",
        "due": student_view.served.deadline(student_view.work),
    }


def _index(student_view: StudentView, problem: str) -> int:
    if problem not in student_view.served.parts:
        raise RefusalError(404, "unknown-problem", "This set has no such problem.")
    return list(student_view.served.parts).index(problem)


def _notes(key: ProblemKey, typed: Mapping[str, str | None]) -> dict[str, Note]:
    notes, parts = {}, {part.id: part for part in key.problem.parts}
    for part_id, reading in readings(key, typed).items():
        part, warning = parts[part_id], reading.note
        if reading.status == "read" and part.needs_unit and not reading.has_unit:
            warning = "This part needs a unit with the number."
        read_as = f"Read as {reading.shown}." if reading.shown else ""
        notes[part_id] = Note(f"{read_as} {warning}".strip(), bool(warning))
    return notes
