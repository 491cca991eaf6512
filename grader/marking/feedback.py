"""What is said to a student about one answer, kept in pieces until it is shown."""

from __future__ import annotations

from typing import NamedTuple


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

    def explanation(self, *, keys_shown: bool = True) -> str:
        """All but the verdict."""
        slip = self.slip if keys_shown or not self.slip_tells_a_key else ""
        return " ".join(filter(None, (self.reason, slip, self.remark, self.comment)))

    def text(self, read_as: str = "") -> str:
        """The whole message, for results that are plain text."""
        reading = f"Read as {read_as}." if read_as else ""
        return " ".join(filter(None, (reading, self.verdict, self.explanation())))


CORRECT = Feedback(verdict="Correct.")
INCORRECT = Feedback(verdict="Not correct.")
BLANK = Feedback(verdict="No answer.")
