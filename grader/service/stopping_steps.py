"""Which steps stop the class, from what students have typed into "Check my steps"."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from grader.service.storage.work import StepTry


class StepSummary(NamedTuple):
    """Each count is of students."""

    problem: str
    title: str
    tried: int
    stopped: int
    """They had it wrong at least once."""
    still_wrong: int
    slips: list[tuple[str, int]]
    """The commonest first."""


def stopping_steps(tries: Iterable[StepTry]) -> list[StepSummary]:
    """The steps that anyone had wrong, worst first. `tries` are oldest first."""
    by_step: dict[tuple[str, str], list[StepTry]] = {}
    for one in tries:
        by_step.setdefault((one.problem, one.step), []).append(one)
    steps = [_summary(own) for own in by_step.values()]
    return sorted((step for step in steps if step.stopped), key=lambda step: -step.stopped)


def _summary(tries: list[StepTry]) -> StepSummary:
    latest = {one.student: one for one in tries}
    slips = dict.fromkeys((one.student, one.slip) for one in tries if one.slip)
    return StepSummary(
        problem=tries[-1].problem,
        title=tries[-1].title,
        tried=len(latest),
        stopped=len({one.student for one in tries if not one.is_right}),
        still_wrong=sum(not one.is_right for one in latest.values()),
        slips=Counter(slip for _, slip in slips).most_common(),
    )
