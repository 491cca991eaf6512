"""Students' links, and staff's tokens and sessions. Only digests are stored."""

from __future__ import annotations

import secrets
from collections import Counter
from collections.abc import Iterable
from hashlib import sha256
from typing import Literal, NamedTuple

import sqlalchemy as sa

from grader.service.settings import SESSION_LENGTH
from grader.service.storage.database import Database
from grader.service.storage.staff import TOKEN_HOLDER, StaffMember, active_staff
from grader.service.storage.tables import credentials
from grader.service.storage.work import now

_COLUMN = credentials.c

Visit = Literal["visit", "preview", "early-preview"]
"""Links that last as long as a session: a student's own, sent from an LMS; one that shows staff
the student's pages; and one that also shows them the sets that are not open yet."""
_VISITS = ("visit", "preview", "early-preview")


def digest(*secret: str) -> str:
    # The secrets are 192 random bits, so a slow or salted hash would add nothing.
    return sha256("\n".join(secret).encode("utf-8", "surrogatepass")).hexdigest()


def _new_secret() -> str:
    # Letters and digits only: a mail program may leave a final "-" or "_" out of a link.
    return secrets.token_hex(24)


def _row(kind: str, secret_digest: str, **owner: object) -> dict[str, object]:
    return {"digest": secret_digest, "kind": kind, "created": now(), "term": 0, **owner}


def _is_recent() -> sa.ColumnElement[bool]:
    return _COLUMN.created > now() - SESSION_LENGTH


def _add_short_lived(connection: sa.Connection, row: dict[str, object]) -> None:
    expired = _COLUMN.kind.in_(("session", *_VISITS)) & ~_is_recent()
    connection.execute(credentials.delete().where(expired))
    connection.execute(credentials.insert(), row)


def instructor_token(database: Database) -> tuple[str, str | None]:
    """The generated token's digest, and the token itself if this call had to generate it."""
    with database.alone() as connection:
        if stored := connection.scalar(sa.select(_COLUMN.digest).where(_COLUMN.kind == "token")):
            return stored, None
        token = _new_secret()
        connection.execute(credentials.insert(), _row("token", digest(token)))
    return digest(token), token


def issue_staff_token(connection: sa.Connection, member: StaffMember) -> str:
    token = _new_secret()
    connection.execute(credentials.insert(), _row("staff", digest(token), staff=member.id))
    return token


class LinkOwner(NamedTuple):
    student: str
    term: int
    kind: Literal["link"] | Visit


class Links:
    """A student may hold several, so that exporting again breaks none that were mailed."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def issue(self, students: Iterable[str], *, term: int) -> dict[str, str]:
        tokens = {student: _new_secret() for student in students}
        rows = [_row("link", digest(t), student=one, term=term) for one, t in tokens.items()]
        if rows:
            with self._database.writing() as connection:
                connection.execute(credentials.insert(), rows)
        return tokens

    def issue_visit(
        self, student: str, *, term: int, kind: Visit = "visit", staff: StaffMember = TOKEN_HOLDER
    ) -> str:
        """A link that ends as a session does, or when `staff` is revoked."""
        token = _new_secret()
        with self._database.writing() as connection:
            row = _row(kind, digest(token), student=student, term=term, staff=staff.id)
            _add_short_lived(connection, row)
        return token

    def owner(self, token: str) -> LinkOwner | None:
        works = (_COLUMN.kind == "link") | (_COLUMN.kind.in_(_VISITS) & _is_recent())
        query = sa.select(_COLUMN.student, _COLUMN.term, _COLUMN.kind)
        with self._database.reading() as connection:
            row = connection.execute(query.where(works, _COLUMN.digest == digest(token))).first()
        return LinkOwner(*row) if row else None

    def revoke(self, student: str) -> None:
        """In every term."""
        with self._database.writing() as connection:
            connection.execute(credentials.delete().where(_COLUMN.student == student))

    def counts(self, term: int) -> Counter[str]:
        query = sa.select(_COLUMN.student).where(_COLUMN.kind == "link", _COLUMN.term == term)
        with self._database.reading() as connection:
            return Counter(connection.scalars(query.order_by(_COLUMN.student)))


class Sessions:
    """The token's digest is part of each session's, so a change of token ends them all."""

    def __init__(self, database: Database, token_digest: str) -> None:
        self._database, self._token_digest = database, token_digest

    def begin(self, member: StaffMember) -> str:
        secret = _new_secret()
        with self._database.writing() as connection:
            row = _row("session", digest(self._token_digest, secret), staff=member.id)
            _add_short_lived(connection, row)
        return secret

    def member(self, secret: str) -> StaffMember | None:
        return self._member(self._match(secret) & _is_recent())

    def named_holder(self, token: str) -> StaffMember | None:
        """The member of staff whose own token this is."""
        return self._member((_COLUMN.kind == "staff") & (_COLUMN.digest == digest(token.strip())))

    def end(self, secret: str) -> None:
        with self._database.writing() as connection:
            connection.execute(credentials.delete().where(self._match(secret)))

    def _member(self, match: sa.ColumnElement[bool]) -> StaffMember | None:
        with self._database.reading() as connection:
            row = connection.execute(sa.select(_COLUMN.staff).where(match)).first()
            return active_staff(connection, row.staff) if row else None

    def _match(self, secret: str) -> sa.ColumnElement[bool]:
        return (_COLUMN.kind == "session") & (_COLUMN.digest == digest(self._token_digest, secret))
