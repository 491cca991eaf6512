"""Serving a corrected set. Marks are worked out from stored answers, so all follow at once."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from grader.findings import Finding, InputError
from grader.marking.marks import Mark
from grader.service.course import Course
from grader.service.marks import mark_class
from grader.service.served_set import ServedSet
from grader.service.storage.set_store import SetStore, Work

Change = dict[str, Any]
"""One student's: "student", "before", "after", and "parts" that differ. It is stored as JSON."""


def corrected(course: Course, set_id: str) -> ServedSet:
    """The set as its file now has it. Raises InputError if that cannot be served in its place."""
    file = course.file(set_id)
    served = course.read_file(file)
    if served.problem_set.id != set_id:
        message = f'The id must stay "{set_id}": students\' work is stored under it.'
        raise InputError(Finding("error", "changed-id", message, file))
    return served


def compare(
    old: ServedSet, new: ServedSet, works: list[Work], renumber: bool = False
) -> tuple[list[Change], list[Finding]]:
    """Whose marks differ, and the findings of the new marks."""
    before = mark_class(old, works)
    after = mark_class(new, [replace(work, numbers={}) for work in works] if renumber else works)
    changes = []
    for was, now in zip(before.students, after.students, strict=True):
        earlier, later = _by_part(was.parts), _by_part(now.parts)
        parts = [
            {"part": part, "before": earlier.get(part), "after": later.get(part)}
            for part in earlier | later
            if earlier.get(part) != later.get(part)
        ]
        if now.attempts and (parts or was.score != now.score):
            changes.append(
                {"student": now.student, "before": was.score, "after": now.score, "parts": parts}
            )
    return changes, after.findings


def adopt(course: Course, store: SetStore, new: ServedSet, renumber: bool = False) -> list[Change]:
    """Make this the served version. `renumber` drops the numbers that students were shown."""
    changes: list[Change] = []
    if store.state.version:
        try:
            changes = compare(course.served(store), new, course.everyone(store), renumber)[0]
        except InputError:
            changes = []  # The old text needs a plugin that has gone, so it gives no marks.
    if renumber:
        store.forget_numbers()
    store.add_version(new.problem_set.source.text, changes)
    return changes


def adopt_files(course: Course) -> dict[str, list[Change]]:
    """At the start: serve each file as it is now. Gives the changes of those that were edited."""
    edited = {}
    for set_id, served in course.at_start.items():
        with course.database.alone() as connection:
            store = SetStore(connection, set_id, lock=True)
            if not store.state.version:
                adopt(course, store, served)
            elif store.text() != served.problem_set.source.text:
                edited[set_id] = adopt(course, store, served)
    return edited


def _by_part(marks: list[Mark]) -> dict[str, dict[str, object]]:
    return {f"{m.problem}.{m.part}": {"status": m.status, "score": m.score} for m in marks}
