"""Students' links, instructors' sessions and the instructor token. Only digests are stored."""

from __future__ import annotations

import secrets
from collections import Counter
from collections.abc import Iterable
from hashlib import sha256

import sqlalchemy as sa

from grader.service.settings import SESSION_LENGTH
from grader.service.storage.database import Database
from grader.service.storage.set_store import now
from grader.service.storage.tables import credentials

_COLUMN = credentials.c


def digest(*secret: str) -> str:
    # The secrets are 192 random bits, so a slow or salted hash would add nothing.
    return sha256("\n".join(secret).encode("utf-8", "surrogatepass")).hexdigest()


def _new_secret() -> str:
    # Letters and digits only: a mail program may leave a final "-" or "_" out of a link.
    return secrets.token_hex(24)


def _row(kind: str, secret_digest: str, student: str | None = None) -> dict[str, object]:
    return {"digest": secret_digest, "kind": kind, "student": student, "created": now()}


def instructor_token(database: Database) -> tuple[str, str | None]:
    """The generated token's digest, and the token itself if this call had to generate it."""
    with database.alone() as connection:
        if stored := connection.scalar(sa.select(_COLUMN.digest).where(_COLUMN.kind == "token")):
            return stored, None
        token = _new_secret()
        connection.execute(credentials.insert(), _row("token", digest(token)))
    return digest(token), token


class Links:
    """A student may hold several, so that exporting again breaks none that were mailed."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def issue(self, students: Iterable[str]) -> dict[str, str]:
        tokens = {student: _new_secret() for student in students}
        if rows := [_row("link", digest(token), student) for student, token in tokens.items()]:
            with self._database.writing() as connection:
                connection.execute(credentials.insert(), rows)
        return tokens

    def owner(self, token: str) -> str | None:
        match = (_COLUMN.kind == "link") & (_COLUMN.digest == digest(token))
        with self._database.reading() as connection:
            student: str | None = connection.scalar(sa.select(_COLUMN.student).where(match))
        return student

    def revoke(self, student: str) -> None:
        match = (_COLUMN.kind == "link") & (_COLUMN.student == student)
        with self._database.writing() as connection:
            connection.execute(credentials.delete().where(match))

    def counts(self) -> Counter[str]:
        query = sa.select(_COLUMN.student).where(_COLUMN.kind == "link").order_by(_COLUMN.student)
        with self._database.reading() as connection:
            return Counter(connection.scalars(query))


class Sessions:
    """The token's digest is part of each session's, so a change of token ends them all."""

    def __init__(self, database: Database, token_digest: str) -> None:
        self._database, self._token_digest = database, token_digest

    def begin(self) -> str:
        secret = _new_secret()
        expired = (_COLUMN.kind == "session") & (_COLUMN.created <= now() - SESSION_LENGTH)
        with self._database.writing() as connection:
            connection.execute(credentials.delete().where(expired))
            connection.execute(
                credentials.insert(), _row("session", digest(self._token_digest, secret))
            )
        return secret

    def is_open(self, secret: str) -> bool:
        recent = _COLUMN.created > now() - SESSION_LENGTH
        with self._database.reading() as connection:
            query = sa.select(_COLUMN.kind).where(self._match(secret), recent)
            return connection.scalar(query) is not None

    def end(self, secret: str) -> None:
        with self._database.writing() as connection:
            connection.execute(credentials.delete().where(self._match(secret)))

    def _match(self, secret: str) -> sa.ColumnElement[bool]:
        return (_COLUMN.kind == "session") & (_COLUMN.digest == digest(self._token_digest, secret))
