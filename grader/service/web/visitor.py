"""Whoever comes in by a student's link, and all that the link lets them see and do."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from starlette.concurrency import run_in_threadpool

from grader.service.course import Course, unknown_set
from grader.service.errors import RefusalError
from grader.service.intake import Receipt
from grader.service.served_set import ServedSet
from grader.service.settings import STUDENT_BODY_BYTES
from grader.service.storage.credentials import LinkOwner
from grader.service.storage.set_store import SetStore
from grader.service.storage.work import Submission, now
from grader.service.student_view import StudentView
from grader.service.web.context import Service, refuse_other_sites, service_of
from grader.service.web.requests import read_form


@dataclass(frozen=True)
class Visitor:
    service: Service
    link: LinkOwner
    student: str
    name: str
    home: str
    """The path of their link."""
    fields: Mapping[str, str]
    """The form that they sent."""

    @property
    def course(self) -> Course:
        return self.service.course.in_term(self.link.term)

    @property
    def typed(self) -> dict[str, str]:
        return _answers(self.fields)

    @property
    def is_preview(self) -> bool:
        """A member of staff is looking at the student's pages, so nothing may be stored."""
        return self.link.kind in ("preview", "early-preview")

    def sets(self) -> list[StudentView]:
        with self.course.database.reading() as connection:
            return [
                StudentView(served, store.state, store.work_of(self.student))
                for store, served in self.course.each_set(connection)
                if self._may_see(served)
            ]

    def view(self, set_id: str) -> StudentView:
        """Stores nothing. A set that has not opened is refused just as an unknown one is."""
        with self.reading(set_id) as (_, view):
            return view

    def show(self, set_id: str, problem: str) -> StudentView:
        """The view for a problem's page, once what the student is about to see has been stored."""
        view = self.view(set_id)
        if view.note_shown(problem) and not (self.is_preview or view.served.ended):
            with self.writing(set_id) as (store, view):
                view.note_shown(problem)
                store.save([view.work])
        return view

    @contextmanager
    def reading(self, set_id: str) -> Iterator[tuple[SetStore, StudentView]]:
        with _without_hints(set_id), self.course.reading(set_id) as (store, served):
            yield store, self._view(store, served)

    @contextmanager
    def writing(self, set_id: str) -> Iterator[tuple[SetStore, StudentView]]:
        self._refuse_preview()
        with _without_hints(set_id), self.course.writing(set_id) as (store, served):
            view = self._view(store, served)
            if not view.work.is_stored:
                store.save([view.work])
            yield store, view

    async def submit(self, set_id: str, problem: str) -> Receipt:
        """Hand in the answers that were typed. Raises RefusalError if they are not stored."""
        received = now()
        self._refuse_preview()
        await run_in_threadpool(self._check_numbers, set_id, problem)
        submission = Submission(self.student, {problem: self.typed}, "page", received, received)
        with _without_hints(set_id):
            return await self.service.intake.submit(set_id, submission, term=self.link.term)

    def _check_numbers(self, set_id: str, problem: str) -> None:
        present = self.view(set_id).numbers_digest(problem)
        if self.fields.get("numbers", present) != present:
            message = (
                "A number in this problem was corrected after your page was shown. Check your "
                "answers against it, and submit again. No attempt was used."
            )
            raise RefusalError(409, "numbers-changed", message)

    def _view(self, store: SetStore, served: ServedSet) -> StudentView:
        if not self._may_see(served):
            raise unknown_set(store.set_id)
        return StudentView(served, store.state, store.work_of(self.student))

    def _may_see(self, served: ServedSet) -> bool:
        return served.is_open(now()) or self.link.kind == "early-preview"

    def _refuse_preview(self) -> None:
        if self.is_preview:
            message = "You are viewing this page as a student would. Nothing was submitted."
            raise RefusalError(403, "preview", message)


@contextmanager
def _without_hints(set_id: str) -> Iterator[None]:
    """A suggestion could name a set that has not opened."""
    try:
        yield
    except RefusalError as refusal:
        if refusal.code == "unknown-set":
            raise unknown_set(set_id) from None
        raise


def _answers(fields: Mapping[str, str]) -> dict[str, str]:
    named = {name: text for name, text in fields.items() if name.startswith("answer.")}
    return {name.removeprefix("answer."): text for name, text in named.items()}


def _admit(service: Service, link: str, fields: Mapping[str, str]) -> Visitor:
    if (owner := service.links.owner(link)) is None:
        message = (
            "This link is not valid. Check that it is whole, or ask your instructor for one. "
            "If you came from your course's site (LMS), open the activity there again."
        )
        raise RefusalError(404, "unknown-link", message)
    class_list = service.course.in_term(owner.term).read_class()[1]
    entry = class_list.entry(owner.student)
    found = Visitor(service, owner, entry.student, entry.name, f"/s/{link}", fields)
    if not (class_list.admits(owner.student) or found.is_preview):
        message = "You are not on this course's roster. If you should be, tell your instructor."
        raise RefusalError(404, "unknown-link", message)
    return found


async def visitor(request: Request, link: str) -> Visitor:
    """The link is the only credential, and no cookie: another site has nothing to ride on."""
    service, fields = service_of(request), {}
    if request.method == "POST":
        refuse_other_sites(request)
        fields = (await read_form(request, STUDENT_BODY_BYTES)).fields
        # Whatever goes wrong from here on, its page gives the answers back.
        request.state.typed, request.state.fields = _answers(fields), fields
    found = await run_in_threadpool(_admit, service, link, fields)
    request.state.visitor, request.state.home = found, found.home
    # Staff who look at a student's pages do not use up that student's allowance.
    service.throttle.take(link if found.is_preview else found.student, time.monotonic())
    return found


Student = Annotated[Visitor, Depends(visitor)]
