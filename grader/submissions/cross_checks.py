"""What shows only when all the files are seen together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal

from grader.findings import Finding
from grader.submissions.attempts import Attempt, Batch, Question, ReadOptions, others, quoted
from grader.submissions.lms_exports import Uploader


def missing_columns(
    batches: list[Batch], questions: Sequence[Question], options: ReadOptions
) -> Iterator[Finding]:
    """One warning for each part with no column, unless another sheet supplies it."""
    for at in sorted({at for batch in batches for at in batch.missing}):
        supplied = {
            attempt.student
            for batch in batches
            if at not in batch.missing
            for attempt in batch.attempts
        }
        lacking = (
            attempt
            for batch in batches
            if at in batch.missing
            for attempt in batch.attempts
            if attempt.student not in supplied
        )
        if first := next(lacking, None):
            question = questions[at]
            message = (
                f'No column is for this part, so it needs review. Put "{question.label}" in its '
                "column's header."
            ) + options.advice("--columns", "Or map the column with --columns.")
            yield Finding(
                "warning",
                "missing-column",
                message,
                first.file,
                None,
                question.problem,
                question.part,
            )


def ids_alike(attempts: list[Attempt]) -> Iterator[Finding]:
    """Ids that differ only in case are kept apart, which may not be what was meant."""
    first: dict[str, str] = {}
    reported = set()
    for attempt in attempts:
        other = first.setdefault(attempt.student.casefold(), attempt.student)
        if other != attempt.student and attempt.student not in reported:
            reported.add(attempt.student)
            message = (
                f"The ids {quoted(attempt.student)} and {quoted(other)} differ only in case. "
                "If they are one student, make them the same."
            )
            yield Finding("warning", "similar-ids", message, attempt.file, attempt.line)


def ids_from_two_addresses(attempts: list[Attempt]) -> Iterator[Finding]:
    """A form records who was signed in, so an id typed under two addresses may be another's."""
    first: dict[str, str] = {}
    reported = set()
    for attempt in attempts:
        address = next((id.casefold() for id in attempt.other_ids if "@" in id), None)
        if address is None or attempt.student in reported:
            continue
        other = first.setdefault(attempt.student, address)
        if other != address:
            reported.add(attempt.student)
            message = (
                f"The id {quoted(attempt.student)} comes with both {quoted(other)} and "
                f"{quoted(address)}. If those are two students, correct the id."
            )
            # One student may well have a second address, but not at the same place.
            one_domain = other.partition("@")[2] == address.partition("@")[2]
            level: Literal["error", "warning"] = "error" if one_domain else "warning"
            yield Finding(level, "shared-id", message, attempt.file, attempt.line)


def addresses_with_two_ids(attempts: list[Attempt]) -> Iterator[Finding]:
    """Whoever was signed in has mistyped their id once, or has answered for someone else."""
    ids: dict[str, list[str]] = {}
    for attempt in attempts:
        for address in (id.casefold() for id in attempt.other_ids if "@" in id):
            known = ids.setdefault(address, [attempt.student])
            if len(known) == 1 and attempt.student != known[0]:
                known.append(attempt.student)
                message = (
                    f"{quoted(address)} comes with both the ids {quoted(known[0])} and "
                    f"{quoted(attempt.student)}. If that is one student, correct the wrong id."
                )
                yield Finding("warning", "shared-id", message, attempt.file, attempt.line)


def ids_of_other_rows(attempts: list[Attempt]) -> Iterator[Finding]:
    """A row whose second id is the student of another row of its sheet."""
    students = {(attempt.file, attempt.student) for attempt in attempts}
    for attempt in attempts:
        # An LMS's own number may equal a student number by chance, and an address is a fallback.
        ids = (id for id in attempt.other_ids if not id.isdecimal() and "@" not in id)
        if other := next((id for id in ids if (attempt.file, id) in students), None):
            message = (
                f"This names both {quoted(attempt.student)} and {quoted(other)}, who has another "
                "row. Correct the id that is wrong."
            )
            yield Finding("error", "shared-id", message, attempt.file, attempt.line)


class Uploads:
    """Holds what the files of an LMS download say against who the LMS says sent them."""

    def __init__(self) -> None:
        self._unread: dict[str, str] = {}
        self._read: set[str] = set()
        self._senders: dict[str, dict[str, Attempt]] = {}
        self._late: list[Attempt] = []

    def note_file(self, owner: Uploader | None, file: str) -> None:
        if owner:
            self._unread.setdefault(owner.student, file)

    def note_batch(self, owner: Uploader | None, batch: Batch) -> None:
        if not owner:
            return
        for attempt in batch.attempts:
            attempt.name = attempt.name or owner.name
            if owner.student != attempt.student:
                attempt.other_ids += (owner.student,)
            self._read.add(owner.student)
            self._senders.setdefault(attempt.student, {}).setdefault(owner.student, attempt)
            if owner.late:
                self._late.append(attempt)

    def findings(self, has_deadline: bool) -> Iterator[Finding]:
        for sender, file in self._unread.items():
            if sender not in self._read:
                message = f"Nothing that {quoted(sender)} handed in could be graded."
                yield Finding("error", "nothing-readable", message, file)
        for student, senders in self._senders.items():
            first, *rest = senders.values()
            for attempt in rest:
                message = (
                    f"This file and {first.file} came from different people, but both give the id "
                    f"{quoted(student)}. Both count as that student's until one is corrected."
                )
                yield Finding("error", "shared-id", message, attempt.file, attempt.line)
        late = [attempt for attempt in self._late if attempt.submitted is None]
        if late and has_deadline:
            message = "Canvas marks this file late but not by how much, so no penalty follows."
            yield Finding(
                "warning", "marked-late", message + others(len(late), "file"), late[0].file
            )
