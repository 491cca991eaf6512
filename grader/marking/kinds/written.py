"""Written answers, which wait for a person to mark them."""

from __future__ import annotations

from grader.marking.attempt import Attempt
from grader.marking.feedback import Feedback
from grader.marking.kinds.base import KindMarker, Preview
from grader.marking.marks import Mark, new_mark
from grader.problems.key import ProblemKey

MAX_WRITTEN_LENGTH = 5_000
FOR_YOU_TO_MARK = "It is a written answer, for you to mark."

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u2060\ufeff"))


class WrittenMarker(KindMarker):
    """An answer over the limit is kept whole: its marker decides what the excess costs."""

    def read(self, key: ProblemKey, text: str) -> Preview:
        # A browser sends each line break as two characters.
        length = len(text.translate(_INVISIBLE).strip().replace("\r\n", "\n"))
        if not length:
            return Preview("blank")
        over = f"It has {length:,} characters, and the limit is {MAX_WRITTEN_LENGTH:,}."
        return Preview("read", "a written answer", over if length > MAX_WRITTEN_LENGTH else "")

    def mark(self, key: ProblemKey, text: str, attempt: Attempt) -> Mark:
        reading = self.read(key, text)
        if reading.status == "blank":
            return self.unread(text, "")
        notes = Feedback(reason="Your instructor will mark this.", remark=reading.note)
        review = f"{FOR_YOU_TO_MARK} {reading.note}".strip()
        return new_mark(self.part, text, "needs-review", notes, review=review, pending=True)
