"""The label on an exported quiz question, by which its answers are known in the LMS's report."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

UNKNOWN_VARIANT = ""
"""The variant of an answer that may be to an exported quiz, when the report does not say which."""

_ID = r"[\w-]{1,200}"
_LABEL = re.compile(
    rf"\[\s*Problem\s+({_ID}),\s+parts?\s+({_ID}(?:,\s+{_ID})*);\s+variant\s+(\d+-[0-9a-f]+)\s*\]",
    re.IGNORECASE,  # Moodle's reports put bold text and headings in capitals.
)
_UNLABELLED_EXPORT = re.compile(r"as a number alone")


class QuizLabel(NamedTuple):
    """`parts` are in the order of the question's answer boxes."""

    problem: str
    parts: Sequence[str]
    variant: str

    def __str__(self) -> str:
        # Plain words, since an LMS's report keeps a question's text and drops its markup.
        noun = "parts" if len(self.parts) > 1 else "part"
        return f"[Problem {self.problem}, {noun} {', '.join(self.parts)}; variant {self.variant}]"


def find_label(question_text: str) -> QuizLabel | None:
    found = _LABEL.search(question_text)
    if found is None:
        return None
    return QuizLabel(
        found[1], tuple(part.strip() for part in found[2].split(",")), found[3].lower()
    )


def is_unlabelled_export(question_text: str) -> bool:
    """Whether the question was exported by the first release, which wrote no labels."""
    return bool(_UNLABELLED_EXPORT.search(question_text)) and not find_label(question_text)


def unlabelled_boxes(question_text: str) -> int:
    """How many answer boxes a question of the first release's exports has."""
    return len(_UNLABELLED_EXPORT.findall(question_text))


def variant_in(question_text: str) -> str | None:
    """The variant of an exported question; None if the text is not one of ours."""
    if label := find_label(question_text):
        return label.variant
    return UNKNOWN_VARIANT if is_unlabelled_export(question_text) else None
