"""What one student may see and do at one moment."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime

from grader.course.deadlines import days_late
from grader.problems.problem_set import Release
from grader.service.served_set import ServedSet
from grader.service.storage.set_store import SetState
from grader.service.storage.work import Work


@dataclass(frozen=True)
class Access:
    marks: bool
    closed: bool
    """The solutions are out, so the student's page takes no more answers."""
    practice: bool
    """Solutions are "at-once": each opens when the student has finished with its problem."""
    limit: int | None
    ended: bool = False
    """The term is over, so its pages can only be read."""

    def sees_solution(self, used: int) -> bool:
        return self.closed or (self.practice and used >= (self.limit or 1))

    def may_submit(self, used: int) -> bool:
        return not (self.closed or self.ended) and (self.limit is None or used < self.limit)


def access(
    served: ServedSet, state: SetState, work: Work, moment: datetime, problem: str | None = None
) -> Access:
    """With a `problem`, the limit includes the student's extra attempts at it."""
    policy, due = served.problem_set.policy, served.deadline(work)
    # A later term may use the same set, so nothing more is released once this one is over.
    moment = min(moment, served.ended or moment)

    def has_come(release: Release, days_after_due: int = 0) -> bool:
        if isinstance(release, datetime):
            return moment >= served.calendar.place(release)
        return release == "after-due" and days_late(moment, due) > days_after_due

    # Late work could be copied from a solution, so solutions wait while it still earns anything.
    late_days = math.ceil(round(1 / policy.late_per_day, 9)) - 1 if policy.late_per_day else 0
    extended = due is not None and due != served.due and moment <= due
    return Access(
        marks=state.marks_released or policy.show_marks == "at-once" or has_come(policy.show_marks),
        closed=not extended
        and (state.solutions_released or has_come(policy.show_solutions, late_days)),
        practice=policy.show_solutions == "at-once",
        limit=served.attempt_limit(work, problem),
        ended=served.ended is not None,
    )


def sees_marks(served: ServedSet, state: SetState, work: Work, moment: datetime) -> bool:
    return served.is_open(moment) and access(served, state, work, moment).marks
