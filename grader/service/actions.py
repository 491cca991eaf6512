"""What staff do to a set or a student. Each is stored with who did it, and when."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime

from grader.marking.marks import Mark
from grader.service.errors import invalid
from grader.service.served_set import ServedSet, in_order
from grader.service.storage.set_store import SetStore
from grader.service.storage.work import Action, StoredOverride, now
from grader.service.student_view import StudentView


def mark_without_override(view: StudentView, problem: str, part: str) -> Mark:
    """What the answer that counts for this part earns by itself."""
    if part not in view.served.parts.get(problem, ()):
        raise invalid("unknown-part", "The set has no such part.")
    submissions = in_order(view.work.submissions)
    counting = submissions[view.counted(problem).attempt] if submissions else None
    plain = replace(view, work=replace(view.work, override_history=[]))
    return next(mark for mark in plain.counted(problem, only=counting).marks if mark.part == part)


def override(
    store: SetStore,
    view: StudentView,
    mark: Mark,
    *,
    score: float | None,
    comment: str,
    author: str,
) -> None:
    """`mark` is from `mark_without_override`. With no score or comment, this is a withdrawal."""
    work = view.work
    if score is None and not comment and (mark.problem, mark.part) not in work.overrides:
        return
    store.save([work])
    store.add_override(
        StoredOverride(
            student=work.student,
            problem=mark.problem,
            part=mark.part,
            score=score,
            comment=comment,
            answer=mark.answer,
            earned=mark.score,
            attempts=len(work.submissions),
            author=author,
            created=now(),
        )
    )


def extend(store: SetStore, view: StudentView, due: datetime | None, *, author: str) -> list[str]:
    """Set or withdraw a student's own deadline. Gives the problems reopened with their key seen."""
    before, view.work.due = view.open_with_key_seen(), due
    store.save([view.work])
    details = {"due": due and due.isoformat()}
    store.add_action(Action("extension", view.work.student, details, author, now()))
    return [problem for problem in view.open_with_key_seen() if problem not in before]


def grant_attempt(store: SetStore, view: StudentView, problem: str, *, author: str) -> list[str]:
    """Allow one more attempt at a problem. Gives it back if that reopens it with its key seen."""
    work, limit = view.work, view.access(problem).limit
    used, before = view.attempts_used(problem), view.open_with_key_seen()
    if limit is None:
        raise invalid("no-limit", "This set does not limit attempts.")
    # Uploaded rows can take a student past the limit, and the grant must still leave one.
    extra = work.extra_attempts.get(problem, 0) + 1 + max(0, used - limit)
    work.extra_attempts = {**work.extra_attempts, problem: extra}
    store.save([work])
    store.add_action(Action("extra-attempt", work.student, {"problem": problem}, author, now()))
    return [problem for problem in view.open_with_key_seen() if problem not in before]


def release(
    store: SetStore, served: ServedSet, *, marks: bool, solutions: bool, author: str
) -> list[str]:
    """Release these, or take them back. Gives who may answer again, having seen a solution."""
    before = store.state
    if (marks, solutions) == (before.marks_released, before.solutions_released):
        return []
    store.update(marks_released=marks, solutions_released=solutions)
    details = {"marks": marks, "solutions": solutions}
    store.add_action(Action("release", None, details, author, now()))
    return [
        work.student
        for work in store.work().values()
        if work.keys_seen
        and StudentView(served, store.state, work).open_with_key_seen()
        and not StudentView(served, before, work).open_with_key_seen()
    ]


def withdraw_set(store: SetStore, *, author: str) -> None:
    """Stop serving a set. Its work is kept, and comes back if its file does."""
    store.update(withdrawn=True)
    store.add_action(Action("withdrawal", None, {}, author, now()))
