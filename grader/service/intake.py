"""Taking submissions in. Those that arrive during one write to disk share the next."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.marking.marks import StudentResult
from grader.service.course import Course, StudentView
from grader.service.errors import RefusalError, invalid
from grader.service.release import access
from grader.service.served_set import answering, answers_problem, attempts_used, readings
from grader.service.storage.set_store import Submission, Work

MAX_BATCH = 200


class Receipt(NamedTuple):
    """Given only for a submission that is on disk."""

    student_view: StudentView
    is_new: bool

    @property
    def result(self) -> StudentResult:
        return self.student_view.served.mark(self.student_view.work, self.student_view.keys)


def store(
    course: Course, set_id: str, submissions: Sequence[Submission]
) -> list[Receipt | RefusalError]:
    """Judge and store these in one transaction, which no other writer to the set overlaps."""
    outcomes: list[Receipt | RefusalError] = []
    added: list[Submission] = []
    changed: dict[str, Work] = {}
    with course.writing(set_id) as (set_store, served):
        works = set_store.work([submission.student for submission in submissions])
        for submission in submissions:
            work = works[submission.student]
            student_view = StudentView(served, set_store.state, work, served.solve(work)[0])
            try:
                answers, number = served.completed(submission.answers), len(work.submissions) + 1
                submission = submission._replace(answers=answers, number=number)
                if is_new := not _is_repeat(work, submission):
                    _check(student_view, submission)
            except RefusalError as refusal:
                outcomes.append(refusal)
                continue
            if is_new:
                added.append(submission)
                work.submissions = [*work.submissions, submission]
                shown = [
                    key for key in student_view.keys if not key.faults or key.problem.id in answers
                ]
                if served.keep_numbers(work, shown) or not work.is_stored:
                    changed[work.student] = work
            # A copy, since the student's next submission may be in this batch too.
            student_view.work = replace(work)
            outcomes.append(Receipt(student_view, is_new))
        set_store.save(changed.values())
        set_store.add_submissions(added)
    return outcomes


def _is_repeat(work: Work, submission: Submission) -> bool:
    if submission.source == "page":
        # A double click, a reload or a second tab: the same answers as last time.
        return all(
            [last.answers[problem] for last in answering(work, problem)[-1:]] == [typed]
            for problem, typed in submission.answers.items()
        )
    if submission.request_key is None:
        return False
    for earlier in work.submissions:
        if earlier.request_key == submission.request_key:
            if earlier.answers != submission.answers:
                message = "This Idempotency-Key was used for other answers. Send a new one."
                raise RefusalError(409, "key-reused", message)
            return True
    return False


def _check(student_view: StudentView, submission: Submission) -> None:
    limit = student_view.served.problem_set.policy.max_attempts
    if submission.source == "page":
        _check_page(student_view, submission)
    if limit is None or submission.source == "upload":
        return
    for key in student_view.keys:
        problem = key.problem.id
        if (
            answers_problem(submission.answers, problem)
            and attempts_used(key, student_view.work) >= limit
        ):
            message = f"No attempts are left at {problem} (the limit is {limit})."
            raise RefusalError(409, "no-attempts-left", f"{message} Nothing was submitted.")


def _check_page(student_view: StudentView, submission: Submission) -> None:
    if access(
        student_view.served, student_view.state, student_view.work, submission.received
    ).closed:
        raise RefusalError(
            409, "closed", "The solutions are out, so this set takes no more answers."
        )
    for key in student_view.keys:
        if (typed := submission.answers.get(key.problem.id)) is None:
            continue
        if not answers_problem(submission.answers, key.problem.id):
            raise invalid("blank", "There is no answer to submit. No attempt was used.")
        if any(reading.status == "unreadable" for reading in readings(key, typed).values()):
            message = "An answer could not be read, so nothing was submitted. No attempt was used."
            raise invalid("unreadable", message)


class Intake:
    """One set's queue in one process. Its writes run in a thread, one batch at a time."""

    def __init__(self, course: Course, set_id: str) -> None:
        self._course, self._set_id = course, set_id
        self._waiting: list[tuple[Submission, asyncio.Future[Receipt]]] = []
        self._writer: asyncio.Task[None] | None = None

    async def submit(self, submission: Submission) -> Receipt:
        receipt: asyncio.Future[Receipt] = asyncio.get_running_loop().create_future()
        self._waiting.append((submission, receipt))
        if self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._write())
        return await receipt

    async def _write(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting[:MAX_BATCH], self._waiting[MAX_BATCH:]
            submissions = [submission for submission, _ in batch]
            outcomes: Sequence[Receipt | Exception]
            try:
                outcomes = await asyncio.to_thread(store, self._course, self._set_id, submissions)
            except Exception as error:
                outcomes = [error] * len(batch)
            for (_, receipt), outcome in zip(batch, outcomes, strict=True):
                if receipt.cancelled():
                    continue
                if isinstance(outcome, Exception):
                    receipt.set_exception(outcome)
                else:
                    receipt.set_result(outcome)
