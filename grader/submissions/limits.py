"""Bounds far above any real class, which keep the time and memory of a run in check.

docs/answer-files.md lists them.
"""

from __future__ import annotations

from collections.abc import Iterable

from grader.files import MEGABYTE
from grader.findings import InputError
from grader.submissions.attempts import Attempt, refusal

TEXT_BYTES = 100 * MEGABYTE
JSON_BYTES = 20 * MEGABYTE
DOCUMENTS_BYTES = 30 * MEGABYTE
STUDENT_FILE_BYTES = 1 * MEGABYTE
UNPACKED_BYTES = 100 * MEGABYTE
ZIP_MEMBERS = 50_000
ZIP_ANSWER_FILES = 10_000
ZIP_DEPTH = 3
FOLDER_DEPTH = 20
ROWS = 1_000_000
RUN_ROWS = 2 * ROWS
COLUMNS = 5_000
CELLS = 10_000_000
WORKBOOK_CELLS = 3_000_000
ATTEMPTS = 100_000
ANSWERS = 3_000_000
RANDOMISED_ANSWERS = 1_000_000
"""These take longer, since the key and its slips are worked again for each student."""
ID_LENGTH = 200
TITLE_ROWS = 50
# Past this many findings of one kind in a sheet, the rest are counted instead of listed.
LISTED_FINDINGS = 100


class Workload:
    """Counts what one run has read, and refuses the file that takes it past a limit."""

    def __init__(self, parts: int, *, randomised: bool) -> None:
        self._parts, self._most_answers = parts, RANDOMISED_ANSWERS if randomised else ANSWERS
        self._attempts = self._answers = self._lines = self._document_bytes = 0
        self._students: set[str] = set()

    def add_sheet(self, text: str, file: str) -> None:
        """Count the lines of a delimited sheet, before it is parsed."""
        lines = text.count("\n")
        if self._lines + lines > RUN_ROWS:
            raise _too_much(f"{RUN_ROWS:,} rows", file)
        # A sheet that is too long in itself is refused unread, and must not cost the others.
        self._lines += lines if lines <= ROWS + TITLE_ROWS else 0

    def add_document(self, text: str, file: str) -> None:
        """Count a TOML or JSON file, before it is parsed."""
        if self._document_bytes + len(text) > DOCUMENTS_BYTES:
            raise _too_much(f"{DOCUMENTS_BYTES // MEGABYTE} MB of TOML and JSON", file)
        self._document_bytes += len(text)

    def expect(self, attempts: int, file: str) -> None:
        """Raise an InputError, before any memory is spent, if this many more cannot be taken."""
        total = self._attempts + attempts
        if total > ATTEMPTS or total * self._parts > CELLS:
            most = min(ATTEMPTS, CELLS // max(1, self._parts))
            raise _too_much(f"{most:,} attempts", file)

    def add(self, attempts: list[Attempt], file: str) -> None:
        """Count a file's attempts. A part that a student leaves blank is marked too, once."""
        self.expect(len(attempts), file)
        answers = self._answers + sum(_filled(attempt.answers) for attempt in attempts)
        newcomers = {attempt.student for attempt in attempts} - self._students
        if max(answers, (len(self._students) + len(newcomers)) * self._parts) > self._most_answers:
            raise _too_much(f"{self._most_answers:,} answers", file)
        self._attempts, self._answers = self._attempts + len(attempts), answers
        self._students |= newcomers


def _filled(answers: Iterable[str | None]) -> int:
    return sum(map(bool, answers))


def _too_much(limit: str, file: str) -> InputError:
    message = (
        f"This file takes the run over the limit of {limit}, and is not graded. "
        "Grade the class a section at a time."
    )
    return refusal("too-large", message, file)
