"""What one student may see and do at one moment."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime

from grader.problems.problem_set import Release
from grader.service.served_set import ServedSet, placed
from grader.service.storage.set_store import SetState, Work

DAY_SECONDS = 86_400


@dataclass(frozen=True)
class Access:
    marks: bool
    closed: bool
    """The solutions are out, so the student's page takes no more answers."""
    practice: bool
    """Solutions are "at-once": each opens when the student has finished with its problem."""
    limit: int | None

    def sees_solution(self, used: int) -> bool:
        return self.closed or (self.practice and used >= (self.limit or 1))

    def may_submit(self, used: int) -> bool:
        return not self.closed and (self.limit is None or used < self.limit)


def access(served: ServedSet, state: SetState, work: Work, moment: datetime) -> Access:
    policy, due = served.problem_set.policy, served.deadline(work)

    def has_come(release: Release, days_after_due: int = 0) -> bool:
        if isinstance(release, datetime):
            return moment >= placed(release, served.zone)
        if release != "after-due" or due is None:
            return False
        return (moment - due).total_seconds() > days_after_due * DAY_SECONDS

    # Late work could be copied from a solution, so solutions wait while it still earns anything.
    late_days = math.ceil(round(1 / policy.late_per_day, 9)) - 1 if policy.late_per_day else 0
    extended = due is not None and due != served.due and moment <= due
    return Access(
        marks=state.marks_released or policy.show_marks == "at-once" or has_come(policy.show_marks),
        closed=not extended
        and (state.solutions_released or has_come(policy.show_solutions, late_days)),
        practice=policy.show_solutions == "at-once",
        limit=policy.max_attempts,
    )
