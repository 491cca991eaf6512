"""Marking the parts that are not numbers: yes-or-no, choices, expressions and written answers."""

from __future__ import annotations

from grader.marking.kinds.base import KindMarker, Preview
from grader.marking.kinds.choice import ChoiceMarker
from grader.marking.kinds.choice_reading import choice_answer
from grader.marking.kinds.expression import ExpressionMarker
from grader.marking.kinds.symbol_checks import check_symbols
from grader.marking.kinds.written import MAX_WRITTEN_LENGTH, WrittenMarker
from grader.problems.key import ProblemKey
from grader.problems.plan import Plan

__all__ = [
    "MAX_WRITTEN_LENGTH",
    "Preview",
    "check_symbols",
    "choice_answer",
    "part_marker",
    "read_answer",
]

_MARKERS: dict[str, type[KindMarker]] = {
    "yes-no": ChoiceMarker,
    "choice": ChoiceMarker,
    "expression": ExpressionMarker,
    "written": WrittenMarker,
}


def part_marker(plan: Plan, index: int) -> KindMarker | None:
    """The marker of the part at `index`, which the problem keeps; None if it is a number."""
    kind, made = plan.problem.parts[index].kind, plan.problem.prepared(_markers)
    if kind in _MARKERS and index not in made:
        made[index] = _MARKERS[kind](plan, index)
    return made.get(index)


def read_answer(key: ProblemKey, index: int, text: str) -> Preview:
    """How an answer to a part that is not a number is read. It tells nothing of the key."""
    marker = part_marker(key.plan, index)
    if marker is None:
        raise ValueError(f"Part {key.problem.parts[index].id} is a number.")
    return marker.read(key, text)


def _markers(problem: object) -> dict[int, KindMarker]:
    return {}
