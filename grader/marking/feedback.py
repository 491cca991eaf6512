"""What is said to a student about one answer, kept in pieces until it is shown."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple


class AboutParts(str):
    """A sentence that names parts. It reads with their ids, and a page may put labels instead."""

    template: str
    parts: tuple[str, ...]


def about_parts(template: str, parts: Iterable[str]) -> AboutParts:
    """`template` has {} where the parts are listed."""
    parts = tuple(parts)
    sentence = AboutParts(template.replace("{}", _joined(parts)))
    sentence.template, sentence.parts = template, parts
    return sentence


def _joined(parts: tuple[str, ...]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


class Feedback(NamedTuple):
    """Each piece is whole sentences, or empty."""

    verdict: str = ""
    """What the status says too, such as "Not correct.", so a page that shows that omits it."""
    reason: str = ""
    """Why it has that status: which answers it follows from, or why it could not be read."""
    slip: str = ""
    """The likely slip. Its id is the mark's `diagnosis`."""
    remark: str = ""
    """Something else that is true of the answer, such as that it is impossible."""
    comment: str = ""
    """The instructor's words."""
    slip_tells_a_key: bool = False
    """The slip would tell the student another part's key, so it waits until keys are shown."""

    def labelled(self, labels: Mapping[str, str]) -> Feedback:
        """The same feedback, with each part called by its label, such as "(a)", not by its id."""

        def relabel(piece: str) -> str:
            if not isinstance(piece, AboutParts):
                return piece
            return about_parts(piece.template, (labels.get(part, part) for part in piece.parts))

        return self._replace(
            reason=relabel(self.reason), slip=relabel(self.slip), remark=relabel(self.remark)
        )

    def explanation(
        self, *, keys_shown: bool = True, labels: Mapping[str, str] | None = None
    ) -> str:
        """All but the verdict."""
        notes = self.labelled(labels) if labels else self
        slip = notes.slip if keys_shown or not notes.slip_tells_a_key else ""
        return " ".join(filter(None, (notes.reason, slip, notes.remark, notes.comment)))

    def text(self, read_as: str = "") -> str:
        """The whole message, for results that are plain text."""
        reading = f"Read as {read_as}." if read_as else ""
        pieces = (reading, self.verdict, self.reason, self.slip, self.remark, self.comment)
        return " ".join(filter(None, pieces))


CORRECT = Feedback(verdict="Correct.")
INCORRECT = Feedback(verdict="Not correct.")
BLANK = Feedback(verdict="No answer.")
