"""Noting that marks may have changed, in the same transaction as whatever changed them."""

from __future__ import annotations

from collections.abc import Collection

import sqlalchemy as sa

from grader.service.lti.tables import activities, changes, courses
from grader.service.storage.set_store import SetStore

_LINKED_SETS = (
    sa.select(activities.c.set_id)
    .distinct()
    .join(courses)
    .where(courses.c.term == sa.bindparam("term"), activities.c.set_id != "")
)
_CONNECTED = sa.select(courses.c.id).where(courses.c.term == sa.bindparam("term")).limit(1)


def recheck(
    connection: sa.Connection, term: int, set_id: str, students: Collection[str] | None = None
) -> None:
    """Have these students' grades worked out again; with None, everyone's."""
    named: Collection[str | None] = [None] if students is None else students
    if named and set_id:
        rows = [{"term": term, "set_id": set_id, "student": student} for student in named]
        connection.execute(changes.insert(), rows)


def recheck_term(
    connection: sa.Connection, term: int, students: Collection[str] | None = None
) -> None:
    for set_id in connection.scalars(_LINKED_SETS, {"term": term}).all():
        recheck(connection, term, set_id, students)


def note_change(store: SetStore) -> None:
    """For `Course.listeners`."""
    connection = store.connection
    # On PostgreSQL the first activity for this set may be in a transaction that we cannot yet see,
    # so it is enough that the term has an LMS course.
    if connection.scalar(_CONNECTED, {"term": store.term}):
        recheck(connection, store.term, store.set_id, store.affected)
