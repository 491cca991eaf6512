"""Taking submissions in. Those that arrive during one write to disk share the next."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.service.course import Course
from grader.service.errors import RefusalError, invalid
from grader.service.release import access
from grader.service.served_set import answering, answers_problem, readings
from grader.service.storage.work import Submission, Work
from grader.service.student_view import StudentView

MAX_BATCH = 200


class Receipt(NamedTuple):
    """Given only for a submission that is on disk."""

    student_view: StudentView
    is_new: bool


def store(
    course: Course, set_id: str, submissions: Sequence[Submission]
) -> list[Receipt | Exception]:
    """Judge and store these in one transaction, which no other writer to the set overlaps."""
    outcomes: list[Receipt | Exception] = []
    added: list[Submission] = []
    changed: dict[str, Work] = {}
    with course.writing(set_id) as (set_store, served):
        students = [served.class_list.entry(one.student).student for one in submissions]
        works = set_store.work(students)
        for student, submission in zip(students, submissions, strict=True):
            work = works[student]
            view = StudentView(served, set_store.state, work)
            try:
                if submission.source != "upload":
                    served.class_list.admit(student)
                answers = served.completed(submission.answers)
                submission = submission._replace(student=student, answers=answers)
                if is_new := not _is_repeat(work, submission):
                    _check(view, submission)
                    is_changed = view.note_handed_in(answers) or not work.is_stored
                    if submission.source != "upload":
                        is_changed |= view.note_numbers_used(answers)
                    if is_changed:
                        changed[student] = work
            except Exception as error:  # Even a fault of ours must cost the others nothing.
                outcomes.append(error)
                continue
            if is_new:
                added.append(_numbered(submission, work))
                work.submissions = [*work.submissions, added[-1]]
            # A copy, since the student's next submission may be in this batch too.
            view.work = replace(work)
            outcomes.append(Receipt(view, is_new))
        set_store.save(changed.values())
        set_store.add_submissions(added)
    return outcomes


def _numbered(submission: Submission, work: Work) -> Submission:
    """With its place among the student's, and the numbers of the problems that it answers."""
    seen = {one: work.numbers[one] for one in submission.answers if one in work.numbers}
    return submission._replace(
        number=len(work.submissions) + 1, numbers={**seen, **submission.numbers}
    )


def _is_repeat(work: Work, submission: Submission) -> bool:
    if submission.source == "page":
        # A double click, a reload or a second tab: the same answers as last time.
        return all(
            _repeats_last(work, problem, typed) for problem, typed in submission.answers.items()
        )
    if submission.request_key is None:
        return False
    for earlier in work.submissions:
        if earlier.request_key == submission.request_key:
            if earlier.answers != submission.answers:
                message = "This Idempotency-Key was used for other answers. Send a new one."
                raise RefusalError(409, "key-reused", message)
            return True
    # A sheet may be the service's own download, whose rows came in by other ways.
    return submission.source == "upload" and any(
        earlier.source != "upload" and _as_in_a_sheet(earlier) == _as_in_a_sheet(submission)
        for earlier in work.submissions
    )


def _as_in_a_sheet(submission: Submission) -> tuple[object, object]:
    """Its time and answers, less what a sheet may not keep: fractions of a second, and spacing."""
    cells = {
        (problem, part): words
        for problem, typed in submission.answers.items()
        for part, text in typed.items()
        if (words := (text or "").split())
    }
    return submission.submitted and submission.submitted.replace(microsecond=0), cells


def _repeats_last(work: Work, problem: str, typed: Mapping[str, str | None]) -> bool:
    return any(
        last.answers[problem] == typed
        and last.numbers.get(problem) in (None, work.numbers.get(problem))
        for last in answering(work, problem)[-1:]
    )


def _check(view: StudentView, submission: Submission) -> None:
    if submission.source == "upload":
        return
    if submission.source == "page":
        _check_page(view, submission)
    for problem in view.served.parts:
        limit = view.served.attempt_limit(view.work, problem)
        if (
            limit is not None
            and len(view.work.submissions) >= limit
            and answers_problem(submission.answers, problem)
            and view.attempts_used(problem) >= limit
        ):
            message = f"No attempts are left at {problem} (the limit is {limit})."
            raise RefusalError(409, "no-attempts-left", f"{message} Nothing was submitted.")


def _check_page(view: StudentView, submission: Submission) -> None:
    if access(view.served, view.state, view.work, submission.received).closed:
        message = "The solutions are out, so this set takes no more answers."
        raise RefusalError(409, "closed", message)
    for problem, typed in submission.answers.items():
        if not answers_problem(submission.answers, problem):
            raise invalid("blank", "There is no answer to submit. No attempt was used.")
        if any(one.status == "unreadable" for one in readings(view.key(problem), typed).values()):
            message = "An answer could not be read, so nothing was submitted. No attempt was used."
            raise invalid("unreadable", message)


_Waiting = tuple[Submission, "asyncio.Future[Receipt]"]


class Intake:
    """One process's queues, one for each set. Writes run in a thread, one batch at a time."""

    def __init__(self, course: Course) -> None:
        self._course = course
        self._queues: dict[tuple[int | None, str], list[_Waiting]] = {}
        self._writers: set[asyncio.Task[None]] = set()

    async def submit(
        self, set_id: str, submission: Submission, *, term: int | None = None
    ) -> Receipt:
        """Raises RefusalError if it is not stored. With no `term`, it goes to the present one."""
        receipt: asyncio.Future[Receipt] = asyncio.get_running_loop().create_future()
        if (term, set_id) not in self._queues:
            self._queues[term, set_id] = []
            writer = asyncio.create_task(self._write(term, set_id))
            self._writers.add(writer)
            writer.add_done_callback(self._writers.discard)
        self._queues[term, set_id].append((submission, receipt))
        return await receipt

    async def _write(self, term: int | None, set_id: str) -> None:
        course, queue = self._course.in_term(term), self._queues[term, set_id]
        while batch := queue[:MAX_BATCH]:
            del queue[:MAX_BATCH]
            submissions = [submission for submission, _ in batch]
            outcomes: Sequence[Receipt | Exception]
            try:
                outcomes = await asyncio.to_thread(store, course, set_id, submissions)
            except Exception as error:
                outcomes = [error] * len(batch)
            for (_, receipt), outcome in zip(batch, outcomes, strict=True):
                if receipt.cancelled():
                    continue
                if isinstance(outcome, Exception):
                    receipt.set_exception(outcome)
                else:
                    receipt.set_result(outcome)
        del self._queues[term, set_id]
