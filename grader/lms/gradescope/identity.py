"""Whose numbers a Gradescope submission is marked against."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from grader.course.roster import Roster
from grader.lms.gradescope.autograder import Assignment
from grader.problems.key import EXAMPLE_STUDENT


class Identity(NamedTuple):
    student: str
    aliases: frozenset[str]
    """In lower case, the ids that a file of their own may give."""
    is_known: bool
    """They are on the roster, or were issued numbers."""


def identify(
    assignment: Assignment, users: Sequence[Mapping[str, Any]], claims: Sequence[str]
) -> Identity:
    """`claims` are the ids in the upload. They only choose among those that Gradescope gives."""
    accounts = [ids for user in users if (ids := _account_ids(user))]
    # Only a trial run has no account.
    accounts = accounts or [list(claims[:1]) or [EXAMPLE_STUDENT]]
    claimed = {claim.casefold() for claim in claims}
    members = [_identity(assignment, ids, claimed) for ids in accounts]
    return max(members, key=lambda member: (member.is_known, bool(member.aliases & claimed)))


def _account_ids(user: Mapping[str, Any]) -> list[str]:
    # "sid", the school's id, is not documented and may be missing.
    email, sid = (str(user.get(name) or "").strip() for name in ("email", "sid"))
    ids = [id for id in (email, sid, email.partition("@")[0]) if id]
    return ids or ([f"gradescope-{user['id']}"] if user.get("id") else [])


def _identity(assignment: Assignment, ids: list[str], claimed: set[str]) -> Identity:
    aliases = frozenset(id.casefold() for id in ids)
    if assignment.roster and (found := _enrolled(assignment.roster, ids)):
        return found._replace(aliases=found.aliases | aliases)
    if not assignment.roster:
        for id in ids:
            if issued := _only(id, {student: [student] for student in assignment.issued}):
                return Identity(issued, aliases, True)
    # A stranger's address may begin like a classmate's id, and must not get their extension.
    free = [id for id in ids if not (assignment.roster and assignment.roster.find(id))] or ids
    return Identity(next((id for id in free if id.casefold() in claimed), free[0]), aliases, False)


def _enrolled(roster: Roster, ids: list[str]) -> Identity | None:
    known = {
        e.student: [e.student, e.email, e.sis_id, e.username, *e.aliases] for e in roster.students
    }
    for id in ids:
        student = _only(id, known)
        entry = roster.find(student) if student else None
        # The start of an address is no evidence against a different address on the roster.
        guessed = ids[0].startswith(f"{id}@") and ids.count(id) == 1
        if entry and not (guessed and entry.email):
            aliases = frozenset(alias.casefold() for alias in known[entry.student] if alias)
            return Identity(entry.student, aliases, True)
    return None


def _only(id: str, known: Mapping[str, Sequence[str]]) -> str | None:
    """The one student who has this id, in any case."""
    if id in known:
        return id
    found = [one for one, ids in known.items() if id.casefold() in map(str.casefold, ids)]
    return found[0] if len(found) == 1 else None
