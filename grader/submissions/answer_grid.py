"""The answers of a wide sheet, by row and question, as its columns fill them in."""

from __future__ import annotations

from dataclasses import dataclass, field

from grader.submissions.quiz_labels import UNKNOWN_VARIANT


@dataclass(slots=True)
class AnswerGrid:
    """Rows are counted from 0, and questions by their place in the set."""

    answers: list[list[str | None]]
    found: set[int]
    """The questions that some column is for."""
    variants: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and question, for those that an exported quiz asked."""
    conflicts: dict[int, list[int]] = field(default_factory=dict)
    """By question, the rows in which two columns disagree."""

    def put(self, row: int, question: int, text: str) -> None:
        held = self.answers[row][question]
        if held is None or not text.strip():
            return
        if held.strip() in ("", text.strip()):
            self.answers[row][question] = text
        else:
            self.answers[row][question] = None
            self.conflicts.setdefault(question, []).append(row)

    def note_variant(self, row: int, question: int, variant: str | None) -> None:
        if variant is not None:
            own = self.variants.setdefault(row, {})
            own[question] = variant if own.get(question, variant) == variant else UNKNOWN_VARIANT
