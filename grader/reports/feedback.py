"""How a page shows a mark: its badge, and its feedback with the parts called (a), (b)."""

from __future__ import annotations

from collections.abc import Iterable

from markupsafe import Markup

from grader.marking.feedback import CORRECT, INCORRECT
from grader.marking.marks import Mark
from grader.reports.views import PartView

# Each has a sign and a word, so that none depends on its colour.
_STANDINGS = {
    "correct": ("✓", "Correct"),
    "carried-forward": ("↳", "Carried forward"),
    "partial": ("◐", "Part credit"),
    "incorrect": ("✗", "Incorrect"),
    "unreadable": ("?", "Unreadable"),
    "blank": ("–", "No answer"),
    "needs-review": ("!", "Needs review"),
    "pending": ("…", "Pending"),
}
_BADGE = Markup('<span class="status {}"><span aria-hidden="true">{}</span> {}</span>')
BADGES = {name: _BADGE.format(name, *shown) for name, shown in _STANDINGS.items()}


def standing(mark: Mark) -> str:
    """The mark's status, or "pending" for a written answer that nobody has marked yet."""
    return "pending" if mark.pending else mark.status


def has_no_score(mark: Mark) -> bool:
    """Whether it is pending, and has no mark from an earlier text to show meanwhile."""
    return mark.pending and not mark.overridden


def pending(marks: Iterable[Mark]) -> float:
    """The points of the written answers that nobody has marked yet."""
    return sum(mark.max_score for mark in marks if mark.pending)


def slip_name(slip_id: str) -> str:
    """A slip's id in words."""
    return slip_id.replace("-", " ").replace("_", " ").replace("celsius", "Celsius")


def explained(mark: Mark, part: PartView) -> tuple[str, str]:
    """A heading for the mark's feedback, and the feedback less its verdict. Either may be empty."""
    notes = mark.notes
    if notes in (CORRECT, INCORRECT) and not (mark.overridden or mark.diagnosis):
        return "", ""
    why = notes.explanation(keys_shown=part.keys_shown, labels=part.labels)
    if mark.overridden:
        return notes.verdict, why
    if mark.diagnosis and (part.keys_shown or not notes.slip_tells_a_key):
        lead = "Same slip" if mark.status == "carried-forward" else "Likely slip"
        return f"{lead}: {slip_name(mark.diagnosis)}.", why
    return "", why


def read_as(mark: Mark, part: PartView) -> str:
    """How the answer was read: typeset, if it is an expression or a choice."""
    if part.kind == "expression":
        return Markup(part.read(mark.answer).mathml) or mark.read_as
    choice = part.picked(mark.answer)
    return choice.label if choice else mark.read_as
