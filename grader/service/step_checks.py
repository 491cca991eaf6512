"""Checking a student's own intermediate values, a few times each, for "Check my steps"."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from grader.marking.marks import Mark
from grader.marking.step_check import (
    MAX_TRIES,
    CheckedStep,
    OfferedStep,
    check_steps,
    offered_steps,
)
from grader.problems.key import ProblemKey
from grader.service.storage.work import StepTry
from grader.service.student_view import StudentView


class StepRow(NamedTuple):
    """One step, as its student sees it."""

    step: OfferedStep
    text: str
    stored: str
    """The value last tried."""
    tries_left: int
    checked: CheckedStep | None
    """None if it is blank, or comes after the first step that departs."""


def offers_steps(view: StudentView, key: ProblemKey, mark: Mark) -> bool:
    """Whether the student may check the steps behind this mark, which is for their last answer."""
    problem = key.problem
    allowed = view.access(problem.id)
    index = [part.id for part in problem.parts].index(mark.part)
    return (
        view.served.problem_set.policy.check_steps
        and allowed.marks
        and not allowed.ended
        and not allowed.sees_solution(view.attempts_used(problem.id))
        and mark.status in ("incorrect", "partial")
        and not mark.overridden
        and problem.parts[index].kind == "number"
        and not key.faults
        and bool(offered_steps(key, index))
    )


def try_steps(
    student: str, key: ProblemKey, index: int, earlier: Sequence[StepTry], typed: Mapping[str, str]
) -> tuple[list[StepRow], list[StepTry]]:
    """The steps of the part at `index`, and the new tries, to be stored before they are shown.

    A step that `typed` leaves out keeps its last try, and so does one with no tries left. A value
    that has been tried before is checked again for nothing.
    """
    steps = offered_steps(key, index)
    tried: dict[str, list[str]] = {step.id: [] for step in steps}
    for one in earlier:
        if one.problem == key.problem.id and one.step in tried:
            tried[one.step].append(one.typed)
    last = {step: texts[-1] if texts else "" for step, texts in tried.items()}
    still_open = {
        step: typed.get(step, last[step]).strip()
        for step, texts in tried.items()
        if len(texts) < MAX_TRIES
    }
    checked = {one.id: one for one in check_steps(key, index, still_open)}
    rows, new = [], []
    for step in steps:
        text, result = still_open.get(step.id, last[step.id]), checked.get(step.id)
        if step.id not in still_open:
            # Checked alone, so that a wrong one does not keep the student from those after it.
            result = next(iter(check_steps(key, index, {step.id: text})), None)
        elif result and result.status != "unreadable" and text not in tried[step.id]:
            is_right = result.status == "right"
            problem = key.problem.id
            new.append(
                StepTry(student, problem, step.id, step.label, text, is_right, result.diagnosis)
            )
            tried[step.id].append(text)
        stored = tried[step.id][-1] if tried[step.id] else ""
        rows.append(StepRow(step, text, stored, MAX_TRIES - len(tried[step.id]), result))
    return rows, new
