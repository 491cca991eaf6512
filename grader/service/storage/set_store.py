"""One set's students and their work, within one transaction."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from grader.course.issued import Numbers
from grader.course.overrides import Override
from grader.service.storage.tables import attempts, overrides, sets, students, versions

Answers = Mapping[str, Mapping[str, str | None]]
"""As typed, by problem and part. None is a part that an uploaded sheet had no column for."""


def now() -> datetime:
    return datetime.now(timezone.utc)


class Submission(NamedTuple):
    student: str
    answers: Answers
    source: Literal["page", "api", "upload"]
    received: datetime
    submitted: datetime | None
    """What lateness is judged by. None for a row of a sheet that gives no time."""
    name: str = ""
    request_key: str | None = None
    """Two of one student's submissions with the same key are the same submission."""
    number: int = 0
    """From 1, in the order that the student's submissions were stored."""


@dataclass
class Work:
    """All that is stored of one student in one set."""

    student: str
    numbers: Numbers = field(default_factory=dict)
    due: datetime | None = None
    submissions: list[Submission] = field(default_factory=list)
    overrides: dict[tuple[str, str], Override] = field(default_factory=dict)
    is_stored: bool = False


class SetState(NamedTuple):
    version: int
    marks_released: bool
    solutions_released: bool


class Version(NamedTuple):
    number: int
    created: datetime
    changes: list[dict[str, Any]]


def _queries(table: sa.Table, columns: Iterable[str], order: str) -> tuple[Any, Any]:
    """For the whole class and for named students; built once, since building is slow."""
    query = sa.select(*(table.c[name] for name in columns)).order_by(table.c[order])
    query = query.where(table.c.set_id == sa.bindparam("set_id"))
    return query, query.where(table.c.student.in_(sa.bindparam("named", expanding=True)))


_STATE = sa.select(*(sets.c[name] for name in SetState._fields)).where(
    sets.c.id == sa.bindparam("set_id")
)
_LOCKED_STATE = _STATE.with_for_update()
_STUDENTS = _queries(students, ("student", "numbers", "due"), "id")
_ATTEMPTS = _queries(attempts, Submission._fields, "number")
_OVERRIDES = _queries(overrides, ("student", "problem", "part", "score", "comment", "answer"), "id")
_SAVE_STUDENT = students.update().where(
    students.c.set_id == sa.bindparam("of_set"), students.c.student == sa.bindparam("of_student")
)
_MAX_NAMED = 500


class SetStore:
    """With `lock`, every other writer to the set waits, in any process, until this one commits."""

    def __init__(self, connection: sa.Connection, set_id: str, lock: bool = False) -> None:
        self._execute, self.set_id = connection.execute, set_id
        row = self._execute(_LOCKED_STATE if lock else _STATE, {"set_id": set_id}).first()
        self.state = SetState(*row) if row else SetState(0, False, False)

    def work(self, named: Collection[str] | None = None) -> dict[str, Work]:
        """Of these students, stored or not; or of every stored student, in order of arrival."""
        narrow = named is not None and len(named) <= _MAX_NAMED
        values = {"set_id": self.set_id} | ({"named": list(named or ())} if narrow else {})
        found = {
            student: Work(student, numbers, due, is_stored=True)
            for student, numbers, due in self._execute(_STUDENTS[narrow], values).all()
        }
        if found:
            for row in self._execute(_ATTEMPTS[narrow], values).all():
                found[row[0]].submissions.append(Submission(*row))
            for row in self._execute(_OVERRIDES[narrow], values).all():
                override = Override(*row)
                own, part = found[override.student].overrides, (override.problem, override.part)
                own[part] = override
                if override.score is None and not override.comment:
                    del own[part]  # An empty override withdraws the one before it.
        return found if named is None else {one: found.get(one) or Work(one) for one in named}

    def work_of(self, student: str) -> Work:
        return self.work([student])[student]

    def save(self, works: Iterable[Work]) -> None:
        """Store these students' numbers and deadlines."""
        new, old = [], []
        for work in works:
            values = {"numbers": work.numbers, "due": work.due}
            if work.is_stored:
                old.append({"of_set": self.set_id, "of_student": work.student, **values})
            else:
                new.append({"set_id": self.set_id, "student": work.student, **values})
            work.is_stored = True
        if new:
            self._execute(students.insert(), new)
        if old:
            self._execute(_SAVE_STUDENT, old)

    def add_submissions(self, submissions: Iterable[Submission]) -> None:
        if rows := [{"set_id": self.set_id, **one._asdict()} for one in submissions]:
            self._execute(attempts.insert(), rows)

    def add_override(self, override: Override) -> None:
        names = ("student", "problem", "part", "score", "comment", "answer")
        values = {name: getattr(override, name) for name in names}
        self._execute(overrides.insert(), {"set_id": self.set_id, "created": now(), **values})

    def release(self, marks: bool, solutions: bool) -> None:
        self._update_set(marks_released=marks, solutions_released=solutions)

    def text(self) -> str:
        """The problem set as it is now served."""
        current = (versions.c.set_id == self.set_id) & (versions.c.number == self.state.version)
        return str(self._execute(sa.select(versions.c.text).where(current)).scalar_one())

    def versions(self) -> list[Version]:
        """Newest first."""
        query = sa.select(*(versions.c[name] for name in Version._fields))
        query = query.where(versions.c.set_id == self.set_id).order_by(versions.c.number.desc())
        return [Version(*row) for row in self._execute(query)]

    def add_version(self, text: str, changes: list[dict[str, Any]]) -> None:
        self.state = self.state._replace(version=self.state.version + 1)
        if self.state.version == 1:
            self._execute(sets.insert(), {"id": self.set_id, **self.state._asdict()})
        else:
            self._update_set(version=self.state.version)
        row = {"set_id": self.set_id, "number": self.state.version, "created": now()}
        self._execute(versions.insert(), {**row, "text": text, "changes": changes})

    def forget_numbers(self) -> None:
        self._execute(students.update().where(students.c.set_id == self.set_id), {"numbers": {}})

    def _update_set(self, **values: object) -> None:
        self._execute(sets.update().where(sets.c.id == self.set_id), values)
