"""Only one attempt at a problem counts. This keeps work in the others from being lost unseen."""

from __future__ import annotations

from collections.abc import Sequence

from grader.marking.marks import Counted, Mark
from grader.problems.problem_set import Problem

Sheets = Sequence[Sequence[str | None]]
"""Each attempt's answers to one problem."""


def with_standing_writing(problem: Problem, sheets: Sheets, lateness: Sequence[int]) -> Sheets:
    """Each attempt, with the latest written answers that were handed in no more days late.

    Unmarked writing earns nothing, so it cannot help to choose the attempt that counts.
    """
    written = [column for column, part in enumerate(problem.parts) if part.kind == "written"]
    if not written:
        return sheets
    updated = [list(sheet) for sheet in sheets]
    for column in written:
        texts = [
            (days, text)
            for days, sheet in zip(lateness, sheets, strict=True)
            if (text := sheet[column]) and text.strip()
        ]
        for sheet, own_days in zip(updated, lateness, strict=True):
            standing = (text for days, text in reversed(texts) if days <= own_days)
            sheet[column] = next(standing, sheet[column])
    return updated


def with_passed_over_work(counted: Counted, options: Sequence[Counted]) -> Counted:
    """The attempt that counts, with a part listed for review where another attempt has more."""
    marks = list(counted.marks)
    for column, mark in enumerate(marks):
        others = [one.marks[column] for one in options if one.attempt != counted.attempt]
        if reason := _passed_over(mark, others):
            marks[column] = mark._replace(review=f"{mark.review or ''} {reason}".strip())
    return counted._replace(marks=marks)


def _passed_over(mark: Mark, others: Sequence[Mark]) -> str | None:
    if mark.status == "blank" and any(other.status == "correct" for other in others):
        return "It is blank in the attempt that counts, but right in another."
    # Once a person has given it some points, they have had their say on both.
    if not mark.score:
        for other in reversed(others):
            if other.pending and other.answer != mark.answer:
                return f"Another attempt, which does not count, says: {other.answer}"
    return None
