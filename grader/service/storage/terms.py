"""Terms, and who is enrolled in each."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import asdict, fields
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from grader.course.roster import Enrolled, Roster
from grader.service.storage.tables import enrolments, terms
from grader.service.storage.work import now

Source = Literal["file", "staff", "lms"]
"""Who put a student on the roster. Only the same source takes them off it."""


class Term(NamedTuple):
    number: int
    name: str
    started: datetime
    ended: datetime | None
    author: str
    roster_revision: int
    roster_columns: list[str] | None
    """None where the course has no roster file."""


class Enrolment(NamedTuple):
    entry: Enrolled
    source: Source
    dropped: datetime | None = None


_TERMS = sa.select(*(terms.c[name] for name in Term._fields)).order_by(terms.c.number.desc())
_PRESENT = _TERMS.limit(1)


def all_terms(connection: sa.Connection) -> list[Term]:
    """The present one first."""
    return [Term(*row) for row in connection.execute(_TERMS)]


def find_term(connection: sa.Connection, number: int | None = None) -> Term | None:
    """With no number, the present term."""
    query = _PRESENT if number is None else _TERMS.where(terms.c.number == number)
    row = connection.execute(query).first()
    return Term(*row) if row else None


def start_term(connection: sa.Connection, *, after: Term, name: str, author: str) -> None:
    _update(connection, after, ended=now())
    term = Term(
        number=after.number + 1,
        name=name,
        started=now(),
        ended=None,
        author=author,
        roster_revision=0,
        roster_columns=None,
    )
    connection.execute(terms.insert(), term._asdict())


def rename_term(connection: sa.Connection, term: Term, name: str) -> None:
    _update(connection, term, name=name)


def read_enrolments(connection: sa.Connection, term: Term) -> dict[str, Enrolment]:
    query = sa.select(enrolments.c.details, enrolments.c.source, enrolments.c.dropped)
    query = query.where(enrolments.c.term == term.number).order_by(enrolments.c.position)
    return {
        details["student"]: Enrolment(_from_json(details), source, dropped)
        for details, source, dropped in connection.execute(query)
    }


class RosterStore:
    """Changes one term's roster. Use it only within `Database.alone`."""

    def __init__(self, connection: sa.Connection, term: Term) -> None:
        self._connection, self._term = connection, term
        self.enrolments = read_enrolments(connection, term)
        self.changed = False

    def follow_file(self, roster: Roster | None) -> None:
        """Enrol those in the roster's file, in its order, and drop those who have left it."""
        if roster is None:
            others = {id: one for id, one in self.enrolments.items() if one.source != "file"}
            self._save(others, None)
            return
        listed = {entry.student: Enrolment(entry, "file") for entry in roster.students}
        others = {
            student: _dropped(one) if one.source == "file" else one
            for student, one in self.enrolments.items()
            if student not in listed
        }
        self._save(listed | others, list(roster.columns))

    def add(self, entries: Iterable[Enrolled], source: Source) -> None:
        """Enrol these students. One whom another source has enrolled stays as they are."""
        after = dict(self.enrolments)
        for entry in entries:
            known = after.get(entry.student)
            if known is None or known.dropped or known.source == source:
                after[entry.student] = Enrolment(entry, source)
        self._save(after, self._term.roster_columns)

    def drop(self, students: Collection[str], source: Source) -> None:
        after = {
            student: _dropped(one) if student in students and one.source == source else one
            for student, one in self.enrolments.items()
        }
        self._save(after, self._term.roster_columns)

    def _save(self, after: dict[str, Enrolment], columns: list[str] | None) -> None:
        same = list(after.values()) == list(self.enrolments.values())
        if same and columns == self._term.roster_columns:
            return
        execute, number = self._connection.execute, self._term.number
        execute(enrolments.delete().where(enrolments.c.term == number))
        rows = [
            {
                "term": number,
                "student": entry.student,
                "position": position,
                "details": _to_json(entry),
                "source": source,
                "dropped": dropped,
            }
            for position, (entry, source, dropped) in enumerate(after.values())
        ]
        if rows:
            execute(enrolments.insert(), rows)
        revision = self._term.roster_revision + 1
        _update(self._connection, self._term, roster_revision=revision, roster_columns=columns)
        self._term = self._term._replace(roster_revision=revision, roster_columns=columns)
        self.enrolments, self.changed = after, True


def _dropped(enrolment: Enrolment) -> Enrolment:
    return enrolment._replace(dropped=enrolment.dropped or now())


def _update(connection: sa.Connection, term: Term, **values: object) -> None:
    connection.execute(terms.update().where(terms.c.number == term.number), values)


def _to_json(entry: Enrolled) -> dict[str, Any]:
    return asdict(entry) | {
        "due": entry.due and entry.due.isoformat(),
        "extension": None if entry.extension is None else entry.extension.total_seconds(),
    }


def _from_json(details: dict[str, Any]) -> Enrolled:
    known = {one.name for one in fields(Enrolled)}
    values: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in details.items()
        if name in known
    }
    due, seconds = details["due"], details["extension"]
    values["due"] = due and datetime.fromisoformat(due)
    values["extension"] = None if seconds is None else timedelta(seconds=seconds)
    return Enrolled(**values)
