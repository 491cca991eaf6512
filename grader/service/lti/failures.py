"""Launches that failed: advice for whoever tried, and the cause for staff."""

from __future__ import annotations

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from grader.service.lti.tables import failures
from grader.service.storage.database import Database
from grader.service.storage.work import now

KEPT = 50
TRY_AGAIN = (
    "Go back to your course and open the activity again. If you see this page once more, tell "
    "your instructor."
)
TELL_INSTRUCTOR = "This activity is not set up properly. Tell your instructor."


class LaunchError(Exception):
    """`who` is given only once the platform's signature has vouched for it."""

    def __init__(
        self, cause: str, advice: str = TRY_AGAIN, *, status: int = 400, who: str = ""
    ) -> None:
        super().__init__(cause)
        self.cause, self.advice, self.status, self.who = cause, advice, status, who


class Failure(NamedTuple):
    id: int
    who: str
    cause: str
    created: datetime


def record_failure(database: Database, cause: str, who: str = "") -> int:
    """Gives its number. Anyone can make a nameless one, so those never push out the others."""
    alike = failures.c.who != "" if who else failures.c.who == ""
    newest = sa.select(failures.c.id).where(alike).order_by(failures.c.id.desc()).limit(KEPT)
    row = {"who": who, "cause": cause, "created": now()}
    with database.alone() as connection:
        number: int = connection.execute(
            failures.insert().returning(failures.c.id), row
        ).scalar_one()
        connection.execute(failures.delete().where(alike, failures.c.id.not_in(newest)))
    return number


def recent_failures(connection: sa.Connection) -> list[Failure]:
    query = sa.select(*(failures.c[name] for name in Failure._fields))
    return [Failure(*row) for row in connection.execute(query.order_by(failures.c.id.desc()))]
