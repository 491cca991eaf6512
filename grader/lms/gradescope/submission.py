"""One Gradescope submission: what its files answer."""

from __future__ import annotations

import os
import traceback
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from grader.files import MEGABYTE, is_litter, printable, read_bytes
from grader.findings import InputError
from grader.submissions import Attempt, Question, read_student_file

MAX_FILES = 200
MAX_FILE_BYTES = 20 * MEGABYTE
UNNAMED = "(unnamed)"
"""The student of a file that names none."""


def read_uploads(folder: Path, questions: Sequence[Question]) -> tuple[list[Attempt], list[str]]:
    """Every attempt in the uploaded files, and what the student should be told about them."""
    attempts: list[Attempt] = []
    notes = []
    paths = list(islice(_uploaded(folder), MAX_FILES + 1))
    if len(paths) > MAX_FILES:
        notes.append(f"Only the first {MAX_FILES} files were looked at.")
    for path in paths[:MAX_FILES]:
        name = printable(path.relative_to(folder).as_posix())
        try:
            read = read_student_file(read_bytes(path, MAX_FILE_BYTES), name, questions, UNNAMED)
            attempts += read.attempts
            notes += [f"{finding.place or name}: {finding.message}" for finding in read.findings]
        except InputError as error:
            notes += [f"{name}: {finding.message}" for finding in error.findings]
        except Exception:  # One file must not cost the student the others.
            traceback.print_exc()
            notes.append(f"{name}: The file could not be read.")
    return attempts, notes


def one_sheet(
    attempts: Sequence[Attempt], questions: Sequence[Question]
) -> tuple[list[str | None], list[str]]:
    """The upload as one attempt. Taking the best of several would reward a list of guesses."""
    answers: list[str | None] = []
    notes = []
    for at, question in enumerate(questions):
        cells = [attempt.answers[at] for attempt in attempts]
        typed = list(dict.fromkeys(cell.strip() for cell in cells if cell and cell.strip()))
        if len(typed) > 1:
            notes.append(
                f"{question.label} has {len(typed)} different answers in this upload, so it is "
                "not marked. Submit again with one."
            )
            answers.append(None)
        else:
            answers.append(typed[0] if typed else None if set(cells) == {None} else "")
    return answers, notes


def _uploaded(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not is_litter(name))
        for path in (Path(parent, name) for name in sorted(names) if not is_litter(name)):
            # A link could lead to the problem set or the roster.
            if path.is_file() and not path.is_symlink():
                yield path
