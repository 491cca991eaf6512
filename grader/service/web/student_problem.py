"""The page on which a student answers a problem. It is given marks and keys once released."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from grader.marking.kinds import MAX_WRITTEN_LENGTH, Preview
from grader.marking.marks import Counted, Mark
from grader.problems import wording
from grader.problems.key import ProblemKey
from grader.problems.statements import in_words, recorded_givens
from grader.reports.views import PartView, problem_view
from grader.service.errors import RefusalError
from grader.service.served_set import answering, readings
from grader.service.step_checks import offers_steps
from grader.service.student_view import StudentView
from grader.service.web.responses import as_json, page, see_other
from grader.service.web.visitor import Student, Visitor

router = APIRouter(prefix="/s/{link}", include_in_schema=False)

Typed = Mapping[str, str | None]


class Note(NamedTuple):
    """How one typed answer will be read."""

    text: str
    is_problem: bool
    mathml: str = ""
    """An expression, typeset."""

    def to_json(self) -> dict[str, object]:
        entry: dict[str, object] = {"text": self.text, "is_problem": self.is_problem}
        return entry | {"mathml": self.mathml} if self.mathml else entry


class Field(NamedTuple):
    """One part's place in the form."""

    part: PartView
    text: str
    stored: str
    """What the student last submitted."""
    note: Note


@router.get("/{set_id}/{problem}")
def show_problem(request: Request, visitor: Student, set_id: str, problem: str) -> Response:
    return _problem_page(request, visitor, set_id, problem)


@router.post("/{set_id}/{problem}")
async def submit(request: Request, visitor: Student, set_id: str, problem: str) -> Response:
    try:
        receipt = await visitor.submit(set_id, problem)
    except RefusalError as refusal:
        return await run_in_threadpool(
            _problem_page, request, visitor, set_id, problem, refusal=refusal
        )
    outcome = "stored" if receipt.is_new else "same"
    return see_other(f"{visitor.home}/{set_id}/{problem}?{outcome}#outcome")


@router.post("/{set_id}/{problem}/reading")
def read(request: Request, visitor: Student, set_id: str, problem: str) -> Response:
    """How the answers would be read: as JSON while they are typed, or as the page."""
    if request.headers.get("accept") != "application/json":
        return _problem_page(request, visitor, set_id, problem)
    notes = _notes(visitor.view(set_id).key(problem), visitor.typed)
    return as_json({part: note.to_json() for part, note in notes.items()})


def draft_name(visitor: Visitor, *place: str) -> str:
    """What a browser keeps a form's unsent text under. The secret link is no part of it."""
    term = f"{visitor.link.term}{'-preview' if visitor.is_preview else ''}"
    return "/".join([term, *place, visitor.student])


def _problem_page(
    request: Request,
    visitor: Visitor,
    set_id: str,
    problem: str,
    *,
    refusal: RefusalError | None = None,
) -> Response:
    """After a POST, the form holds what was typed and the parts show no marks."""
    student_view = visitor.show(set_id, problem)
    key, allowed = student_view.key(problem), student_view.access(problem)
    index, used = student_view.keys.index(key), student_view.attempts_used(problem)
    is_open, history = allowed.may_submit(used), answering(student_view.work, problem)
    if refusal and not is_open:
        raise refusal  # There is no form left to hold what was typed, so the error page does.

    counted: Counted | None = None
    marked: list[Counted] = []
    if allowed.marks and (history or _has_override(student_view, problem)):
        counted = student_view.counted(problem)
        marked = [student_view.counted(problem, only=one) for one in history]
    # While more attempts may follow, the last one is what the student wants explained.
    explained = marked[-1] if marked and is_open else counted
    was_posted = request.method == "POST"
    marks = explained.marks if explained and not was_posted else []
    shown_key = explained.key if explained and not is_open else key
    view = problem_view(shown_key, allowed.sees_solution(used))
    last = history[-1].answers[problem] if history else {}
    return page(
        request,
        "answer.html",
        refusal.status if refusal else 200,
        set=student_view.served.problem_set,
        due=student_view.served.deadline(student_view.work),
        index=index,
        view=view,
        access=allowed,
        used=used,
        history=history,
        marked=marked,
        counted=counted,
        marks=marks,
        by_hand=_overrides_elsewhere(counted, marks),
        steps_offered=[offers_steps(student_view, key, mark) for mark in marks],
        fields=_fields(key, view.parts, visitor.typed if was_posted else last, last),
        corrections=_corrections(student_view, key),
        numbers=student_view.numbers_digest(problem),
        draft=draft_name(visitor, set_id, problem),
        max_written=MAX_WRITTEN_LENGTH,
        refusal=refusal,
        outcome="read" if was_posted else request.url.query if history else "",
    )


def _corrections(student_view: StudentView, key: ProblemKey) -> dict[str, str]:
    """The corrected givens, as the statement writes them."""
    steps = key.problem.prepared(recorded_givens)
    return {
        in_words(path): wording.shown(key, steps[path])
        for path in student_view.corrections(key.problem.id)
    }


def _has_override(student_view: StudentView, problem: str) -> bool:
    return any(own == problem for own, _ in student_view.work.overrides)


def _overrides_elsewhere(counted: Counted | None, shown: list[Mark]) -> dict[str, Mark]:
    """The marks that staff gave or commented on, by part, where those shown do not say so."""
    said = {(mark.part, mark.overridden, mark.notes.comment) for mark in shown}
    return {
        mark.part: mark
        for mark in (counted.marks if counted else [])
        if (mark.overridden or mark.notes.comment)
        and (mark.part, mark.overridden, mark.notes.comment) not in said
    }


def _fields(key: ProblemKey, parts: list[PartView], typed: Typed, last: Typed) -> list[Field]:
    def text(part: PartView, answers: Typed) -> str:
        answer = answers.get(part.id) or ""
        if not part.choices:
            return answer
        choice = part.picked(answer)
        return choice.value if choice else ""

    notes = _notes(key, typed)
    return [
        Field(part, text(part, typed), text(part, last), notes[part.id])
        for part in parts
        if part.id in notes
    ]


def _notes(key: ProblemKey, typed: Typed) -> dict[str, Note]:
    notes, parts = {}, {part.id: part for part in key.problem.parts}
    for part_id, reading in readings(key, typed).items():
        warning = reading.note
        if isinstance(reading, Preview):
            text = f"{warning} Read as" if reading.mathml else warning
            notes[part_id] = Note(text.strip(), bool(warning), reading.mathml)
            continue
        if reading.status == "read" and parts[part_id].needs_unit and not reading.has_unit:
            warning = "This part needs a unit with the number."
        read_as = f"Read as {reading.shown}." if reading.shown else ""
        notes[part_id] = Note(f"{read_as} {warning}".strip(), bool(warning))
    return notes
