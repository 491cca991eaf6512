"""One roster from several lists, which may know the same student by different ids."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from grader.course.roster import Enrolled, Roster
from grader.findings import Finding, InputError
from grader.submissions.attempts import quoted
from grader.submissions.formats.table import abridged


class _Row(NamedTuple):
    list_number: int
    file: str
    entry: Enrolled


def join_rosters(lists: Sequence[tuple[str, Roster]]) -> Roster:
    """Join rosters, each with its file's name. Rows that share an id are one student.

    Raises an InputError where the lists contradict one another.
    """
    if len(lists) == 1:
        return lists[0][1]
    rows = [
        _Row(number, file, entry)
        for number, (file, roster) in enumerate(lists)
        for entry in roster.students
    ]
    groups = _group_by_student(rows)
    if errors := [error for group in groups if (error := _contradiction(group))]:
        raise InputError(*abridged(errors))
    findings = [finding for _, roster in lists for finding in roster.findings]
    # The columns of a gradebook export are wanted for its import, whichever list it is.
    canvas = [number for number, (_, roster) in enumerate(lists) if roster.has_canvas_ids]
    canvas_first = dict.fromkeys([*canvas, *range(len(lists))])
    columns = tuple(column for number in canvas_first for column in lists[number][1].columns)
    students = [_merged(group, canvas) for group in groups]
    points = {header: most for _, roster in lists for header, most in roster.points.items()}
    return Roster(students, columns, [*findings, *_namesakes(groups)], points)


def _ids(entry: Enrolled) -> set[str]:
    ids = (entry.student, entry.sis_id, entry.username, entry.email, entry.lms_id)
    return {id.casefold() if "@" in id else id for id in ids if id}


def _group_by_student(rows: list[_Row]) -> list[list[_Row]]:
    # An id that two students of one list share, such as a placeholder, tells nothing.
    uses = Counter((row.list_number, id) for row in rows for id in _ids(row.entry))
    holders: dict[str, list[int]] = {}
    for at, row in enumerate(rows):
        for id in _ids(row.entry):
            if uses[row.list_number, id] == 1 or id == row.entry.student:
                holders.setdefault(id, []).append(at)
    group_of = [[at] for at in range(len(rows))]
    for id, holding in holders.items():
        for one, other in combinations(holding, 2):
            if group_of[one] is group_of[other] or _by_chance(id, rows[one], rows[other]):
                continue
            group = sorted(group_of[one] + group_of[other])
            for at in group:
                group_of[at] = group
    return [[rows[at] for at in group] for first, group in enumerate(group_of) if group[0] == first]


def _by_chance(id: str, *pair: _Row) -> bool:
    """Whether a shared id is only a row's number, in rows whose real ids differ."""
    one, other = (row.entry for row in pair)
    real_ids = [
        (one.sis_id, other.sis_id),
        (one.username, other.username),
        (one.email.casefold(), other.email.casefold()),
    ]
    is_number = any(id == entry.lms_id != entry.student for entry in (one, other))
    if one.lms_id == other.lms_id and id not in (one.student, other.student):
        real_ids.append((one.student, other.student))
    return is_number and any(mine and theirs and mine != theirs for mine, theirs in real_ids)


def _contradiction(group: list[_Row]) -> Finding | None:
    for first, second in combinations(group, 2):
        one, other = first.entry, second.entry
        if first.list_number == second.list_number:
            link = next(row for row in group if row.list_number != first.list_number)
            message = (
                f"The row of {quoted(link.entry.student)} holds ids of both {quoted(one.student)} "
                f"and {quoted(other.student)}, who are two students in {first.file}. Correct it."
            )
            return Finding("error", "conflicting-ids", message, link.file)
        if one.sis_id and other.sis_id and one.sis_id != other.sis_id:
            message = (
                f"{quoted(other.sis_id)} shares an email or a username with {quoted(one.sis_id)} "
                f"in {first.file}. Correct the list that is wrong."
            )
            return Finding("error", "conflicting-ids", message, second.file)
        deadlines = [(row.due, row.extension) for row in (one, other) if row.due or row.extension]
        if len(deadlines) == 2 and deadlines[0] != deadlines[1]:
            message = (
                f"{quoted(other.student)} has another deadline or extension in {first.file}. "
                "Keep it in one list."
            )
            return Finding("error", "repeated-student", message, second.file)
    return None


def _merged(group: list[_Row], canvas: list[int]) -> Enrolled:
    """If `canvas` numbers any lists, the student's `lms_id` comes only from those."""
    entries = [row.entry for row in group]
    lms_ids = (row.entry.lms_id for row in group if not canvas or row.list_number in canvas)

    def first(name: str) -> str:
        return next(filter(None, (getattr(entry, name) for entry in entries)), "")

    merged = replace(
        next((entry for entry in entries if entry.due or entry.extension), entries[0]),
        student=entries[0].student,
        name=first("name"),
        email=first("email"),
        lms_id=next(filter(None, lms_ids), ""),
        sis_id=first("sis_id"),
        username=first("username"),
        section=first("section"),
    )
    return replace(merged, aliases=tuple(sorted(set().union(*map(_ids, entries)) - _ids(merged))))


def _namesakes(groups: list[list[_Row]]) -> Iterator[Finding]:
    """A warning if students of one name stand in different lists with no id in common."""
    seen: dict[str, list[_Row]] = {}
    for group in groups:
        row = group[0]
        earlier = seen.setdefault(row.entry.name.casefold(), group)
        apart = not {one.list_number for one in earlier} & {one.list_number for one in group}
        if row.entry.name and apart:
            message = (
                f"{quoted(row.entry.name)} is also in {earlier[0].file}, with no id in common, and "
                "counts as two students. If they are one, add a list that holds both ids."
            )
            yield Finding("warning", "similar-ids", message, row.file)
            return
