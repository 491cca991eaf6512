"""Whose an attempt is."""

from __future__ import annotations

from collections.abc import Container

from grader.course.roster import Enrolled, Roster
from grader.findings import Finding
from grader.submissions import Attempt
from grader.submissions.attempts import quoted


def identify(
    attempt: Attempt, roster: Roster | None, known: Container[str] = ()
) -> tuple[Enrolled | None, list[Finding]]:
    """The student, or None and an error if the attempt's ids name two.

    One who is not on the roster gets a warning, unless they are `known` already.
    """
    if roster is None:
        return Enrolled(attempt.student), []
    place = (attempt.file, attempt.line)
    named: dict[str, tuple[str, Enrolled]] = {}
    for id in (attempt.student, *attempt.other_ids):
        if entry := roster.find(id):
            named.setdefault(entry.student, (id, entry))
    if len(named) > 1:
        both = " and ".join(
            quoted(student) if id == student else f"{quoted(student)} (as {quoted(id)})"
            for student, (id, _) in named.items()
        )
        message = f"This names {both}, so it is marked for nobody. Correct the id that is wrong."
        return None, [Finding("error", "conflicting-ids", message, *place)]
    if entry := roster.find(attempt.student):
        return entry, []
    if attempt.student in known:
        return Enrolled(attempt.student), []
    if named:
        id, entry = next(iter(named.values()))
        message = (
            f"{quoted(attempt.student)} is not on the roster, but {quoted(id)} beside it is "
            f"{quoted(entry.student)}, for whom it is marked."
        )
        return entry, [Finding("warning", "not-on-roster", message, *place)]
    near = roster.near_miss(attempt.student)
    hint = f' Did they mean "{near}"? If so, correct the id.' if near else ""
    message = f'"{attempt.student}" is not on the roster, and is graded under that id.{hint}'
    return Enrolled(attempt.student), [Finding("warning", "not-on-roster", message, *place)]
