"""Marks that staff give by hand, and what they do to a student's several attempts.

An override that lowers a mark holds, whatever is handed in later. Any other is the least that the
answer it was written for, and every later one, can earn.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from grader.marking.marks import Mark

DIFFERENT_ANSWER = "The override was written for a different answer."
_FOR_EARLIER_WRITING = "This mark is for your earlier answer. This one is still to be read."


@dataclass(frozen=True, slots=True)
class Override:
    """A score, a comment or both, for one student's part."""

    student: str
    problem: str
    part: str
    score: float | None
    comment: str = ""
    answer: str | None = None
    """What it was written for: "" is a blank. With None it is the mark for any answer."""
    file: str = ""
    line: int | None = None
    replaced: float | None = None
    """What that answer had earned when it was written. With None, what the answer earns today."""
    legacy_attempts: int = 0
    """How many attempts the first database schema held. Their marks keep that schema's rule."""


def apply_override(
    override: Override, marks: Sequence[Mark], attempts: Sequence[int], counting: Sequence[int]
) -> list[Mark]:
    """One part's marks, oldest attempt first, with the override applied.

    `attempts` has the index of each mark's attempt, and `counting` of those that could count.
    """
    score, comment = override.score, override.comment
    if score is None:
        return [mark.with_comment(comment) for mark in marks]
    if override.answer is None:
        return [mark.with_override(score, comment=comment) for mark in marks]
    meant = _words(override.answer)
    own = {at: m for at, m in zip(attempts, marks, strict=True) if _words(m.answer) == meant}
    # A blank that matches no attempt was marked before there was one.
    first = min(own, default=None if meant else -1)
    replaced = override.replaced
    if replaced is None:
        replaced = max((mark.score for mark in own.values()), default=0.0)

    def applied(at: int, mark: Mark) -> Mark:
        is_rewritten = mark.pending and at not in own
        note = f"{_FOR_EARLIER_WRITING} {comment}" if is_rewritten else comment
        given = mark.with_override(score, comment=note)
        doubted = given._replace(review=DIFFERENT_ANSWER, pending=is_rewritten)
        if 0 <= at < override.legacy_attempts:
            if at in own or not meant:
                return given
            if own.keys() & counting:
                return _with_note(mark, override)
            return doubted
        if first is None or first > max(counting, default=first):
            return doubted
        if score < replaced:
            return given if at >= first or mark.score > score else _with_note(mark, override)
        if at in own:
            return given if score >= mark.score else _with_note(mark, override)
        if at < first or mark.score >= score:
            return _with_note(mark, override)
        # A new answer that only a person can mark may deserve more.
        return doubted if mark.review else given

    return [applied(at, mark) for at, mark in zip(attempts, marks, strict=True)]


def _words(answer: str) -> list[str]:
    """Browsers and spreadsheets change an answer's line endings, so spacing is not compared."""
    return answer.split()


def _with_note(mark: Mark, override: Override) -> Mark:
    """The mark as it was, but for a word on the override that does not decide it."""
    same = _words(mark.answer) == _words(override.answer or "")
    answer = "this answer, which earns more" if same else "another of your answers"
    note = f"A mark of {override.score:g} was given by hand for {answer}. {override.comment}"
    return mark.with_comment(note.strip())
