"""One set's students and their work in one term, within one transaction."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from grader.service.storage.tables import (
    attempts,
    history,
    overrides,
    sets,
    step_tries,
    students,
    versions,
)
from grader.service.storage.work import Action, StepTry, StoredOverride, Submission, Work, now

__all__ = ["SetState", "SetStore", "Submission", "Version", "Work", "now", "stored_sets"]


class SetState(NamedTuple):
    version: int = 0
    """Zero for a set that is not stored."""
    marks_released: bool = False
    solutions_released: bool = False
    file: str = ""
    withdrawn: bool = False
    """Its file has left the course's folder, and it is not served."""
    corrected: Mapping[str, list[str]] = {}
    """By problem, the givens that students take from the set in place of those they first saw."""


class Version(NamedTuple):
    number: int
    created: datetime
    author: str
    changes: list[dict[str, Any]]


def stored_id(term: int, set_id: str) -> str:
    """The first term's sets have their own ids, as they had before there were terms."""
    return set_id if term == 1 else f"{term}/{set_id}"


def _select(table: sa.Table, columns: Iterable[str]) -> Any:
    return sa.select(*(table.c[name] for name in columns))


def stored_sets(connection: sa.Connection, term: int) -> dict[str, SetState]:
    query = _select(sets, ("id", *SetState._fields)).where(sets.c.term == term)
    return {row[0].rpartition("/")[2]: SetState(*row[1:]) for row in connection.execute(query)}


def students_with_work(connection: sa.Connection, term: int) -> set[str]:
    """Who has a submission or an override in any of the term's sets."""
    ids = sa.select(sets.c.id).where(sets.c.term == term)
    queries = (
        sa.select(one.c.student).where(one.c.set_id.in_(ids)) for one in (attempts, overrides)
    )
    return {student for query in queries for student in connection.scalars(query.distinct())}


def _queries(table: sa.Table, columns: Iterable[str], order: str) -> tuple[Any, Any]:
    """For the whole class and for named students; built once, since building is slow."""
    query = _select(table, columns).order_by(table.c[order])
    query = query.where(table.c.set_id == sa.bindparam("set_id"))
    return query, query.where(table.c.student.in_(sa.bindparam("named", expanding=True)))


_STATE = _select(sets, SetState._fields).where(sets.c.id == sa.bindparam("set_id"))
_LOCKED_STATE = _STATE.with_for_update()
_SAVED = ("numbers", "due", "extra_attempts", "keys_seen")
_STUDENTS = _queries(students, ("student", *_SAVED), "id")
_ATTEMPTS = _queries(attempts, Submission._fields, "number")
_OVERRIDES = _queries(overrides, StoredOverride._fields, "id")
_STEP_TRIES = _queries(step_tries, StepTry._fields, "id")
_SAVE_STUDENT = students.update().where(
    students.c.set_id == sa.bindparam("of_set"), students.c.student == sa.bindparam("of_student")
)
_MAX_NAMED = 500


class SetStore:
    """With `lock`, every other writer to the set waits, in any process, until this one commits."""

    def __init__(
        self, connection: sa.Connection, term: int, set_id: str, *, lock: bool = False
    ) -> None:
        self.connection, self.term, self.set_id = connection, term, set_id
        self._execute, self._own = connection.execute, {"set_id": stored_id(term, set_id)}
        row = self._execute(_LOCKED_STATE if lock else _STATE, self._own).first()
        self.state = SetState(*row) if row else SetState()
        self.affected: set[str] | None = set()
        """Whose marks may have been changed or released through this store. None is everyone."""

    def work(self, named: Collection[str] | None = None) -> dict[str, Work]:
        """Of these students, stored or not; or of every stored student, in order of arrival."""
        narrow = named is not None and len(named) <= _MAX_NAMED
        values = self._own | ({"named": list(named or ())} if narrow else {})
        found = {
            student: Work(student, numbers, due, extra_attempts, keys_seen, is_stored=True)
            for student, numbers, due, extra_attempts, keys_seen in self._execute(
                _STUDENTS[narrow], values
            ).all()
        }
        if found:
            for row in self._execute(_ATTEMPTS[narrow], values).all():
                found[row[0]].submissions.append(Submission(*row))
            for row in self._execute(_OVERRIDES[narrow], values).all():
                found[row[0]].override_history.append(StoredOverride(*row))
        return found if named is None else {one: found.get(one) or Work(one) for one in named}

    def work_of(self, student: str) -> Work:
        return self.work([student])[student]

    def save(self, works: Iterable[Work]) -> None:
        """Store all of these students' work but their submissions and overrides."""
        new, old = [], []
        for work in works:
            values = {name: getattr(work, name) for name in _SAVED}
            if work.is_stored:
                old.append({"of_set": self._own["set_id"], "of_student": work.student, **values})
            else:
                new.append({**self._own, "student": work.student, **values})
            work.is_stored = True
        if new:
            self._execute(students.insert(), new)
        if old:
            self._execute(_SAVE_STUDENT, old)

    def add_submissions(self, submissions: Collection[Submission]) -> None:
        if submissions:
            self._execute(attempts.insert(), [self._own | one._asdict() for one in submissions])
            self.affect(one.student for one in submissions)

    def renumber(self, work: Work) -> None:
        """Have every submission of this student marked against `work.numbers`."""
        self.save([work])
        theirs = self._in_set(attempts) & (attempts.c.student == work.student)
        self._execute(attempts.update().where(theirs), {"numbers": work.numbers})

    def add_override(self, override: StoredOverride) -> None:
        self._execute(overrides.insert(), self._own | override._asdict())
        self.affect([override.student])

    def add_action(self, action: Action) -> None:
        self._execute(history.insert(), self._own | action._asdict())
        self.affect(None if action.student is None else [action.student])

    def actions(self, student: str | None = None) -> list[Action]:
        """Those for one student, or else all of the set's. Oldest first."""
        query = _select(history, Action._fields).where(self._in_set(history))
        if student is not None:
            query = query.where(history.c.student == student)
        return [Action(*row) for row in self._execute(query.order_by(history.c.id))]

    def add_step_tries(self, tries: Iterable[StepTry]) -> None:
        if rows := [{**self._own, **one._asdict(), "created": now()} for one in tries]:
            self._execute(step_tries.insert(), rows)

    def step_tries(self, student: str | None = None) -> list[StepTry]:
        """Of one student, or of the class. Oldest first."""
        values = self._own | ({} if student is None else {"named": [student]})
        return [StepTry(*row) for row in self._execute(_STEP_TRIES[student is not None], values)]

    def source(self) -> tuple[str, dict[str, str]]:
        """The text of the set as it is served, and its pictures in Base64 by path."""
        current = self._in_set(versions) & (versions.c.number == self.state.version)
        text, pictures = self._execute(_select(versions, ("text", "pictures")).where(current)).one()
        return text, pictures

    def versions(self) -> list[Version]:
        """Newest first."""
        query = _select(versions, Version._fields).where(self._in_set(versions))
        return [Version(*row) for row in self._execute(query.order_by(versions.c.number.desc()))]

    def add_version(
        self, text: str, *, pictures: Mapping[str, str], changes: list[dict[str, Any]], author: str
    ) -> None:
        if not self.state.version:
            row = {"id": self._own["set_id"], "term": self.term, **self.state._asdict()}
            self._execute(sets.insert(), row)
        self.update(version=self.state.version + 1)
        version = Version(self.state.version, now(), author, changes)._asdict()
        self._execute(versions.insert(), self._own | version | {"text": text, "pictures": pictures})
        self.affect(None)

    def update(self, **state: Any) -> None:
        """Change these fields of the set's state."""
        self.state = self.state._replace(**state)
        self._execute(sets.update().where(sets.c.id == self._own["set_id"]), state)

    def _in_set(self, table: sa.Table) -> sa.ColumnElement[bool]:
        return table.c.set_id == self._own["set_id"]

    def affect(self, named: Iterable[str] | None) -> None:
        """Note that the marks of these students, or with None of all, may have changed."""
        if named is None or self.affected is None:
            self.affected = None
        else:
            self.affected.update(named)
