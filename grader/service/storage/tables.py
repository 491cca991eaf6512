"""The tables as the code sees them. Only the migrations create them; a test compares the two."""

from __future__ import annotations

import json
from datetime import datetime, timezone
from typing import Any

import sqlalchemy as sa
from pydantic_core import to_json


def to_json_text(value: object) -> str:
    """JSON that any database can hold: PostgreSQL takes no NUL, and neither a lone surrogate."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return text.encode("utf-8", "backslashreplace").decode()


def escaped(text: str) -> str:
    """Any text at all as ordinary text, which most text already is."""
    return text if text.isalnum() else to_json_text(text)[1:-1]


def unescaped(text: str) -> str:
    return str(json.loads(f'"{text}"')) if "\\" in text else text


class ExactText(sa.TypeDecorator[str]):
    impl, cache_ok = sa.Text, True

    def process_bind_param(self, value: str | None, dialect: sa.Dialect) -> str | None:
        return value and escaped(value)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> str | None:
        return value and unescaped(value)


class ExactJson(sa.TypeDecorator[Any]):
    impl, cache_ok = sa.Text, True

    def process_bind_param(self, value: Any, dialect: sa.Dialect) -> str:
        return to_json_text(value)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> Any:
        return value and json.loads(value)


class TextTables(ExactJson):
    """Tables that hold only text, which pydantic writes just as we do, four times as quickly."""

    cache_ok = True

    def process_bind_param(self, value: Any, dialect: sa.Dialect) -> str:
        try:
            return to_json(value).decode()
        except ValueError:  # A lone surrogate.
            return to_json_text(value)


class Instant(sa.TypeDecorator[datetime]):
    """ISO 8601 in UTC, which sorts as text. SQLite's own date-time would drop the zone."""

    impl, cache_ok = sa.Text, True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> str | None:
        return value.astimezone(timezone.utc).isoformat(timespec="microseconds") if value else None

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> datetime | None:
        return datetime.fromisoformat(value) if value else None


def _of_a_student() -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(["set_id", "student"], ["students.set_id", "students.student"])


metadata = sa.MetaData()

# The term with the highest number is the present one. `author` is always a member of staff's name.
terms = sa.Table(
    "terms",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("name", ExactText, nullable=False),
    sa.Column("started", Instant, nullable=False),
    sa.Column("ended", Instant),
    sa.Column("author", ExactText, nullable=False),
    # It rises with each change to the term's enrolments, so that a process can keep a copy.
    sa.Column("roster_revision", sa.Integer, nullable=False),
    # The header of the roster's file, or null where the course has no such file.
    sa.Column("roster_columns", ExactJson, nullable=False),
)

enrolments = sa.Table(
    "enrolments",
    metadata,
    sa.Column("term", sa.Integer, sa.ForeignKey("terms.number"), primary_key=True),
    sa.Column("student", ExactText, primary_key=True),
    sa.Column("position", sa.Integer, nullable=False),
    sa.Column("details", ExactJson, nullable=False),
    sa.Column("source", sa.Text, nullable=False),
    sa.Column("dropped", Instant),
)

# Staff belong to no term.
staff = sa.Table(
    "staff",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("name", ExactText, nullable=False),
    sa.Column("role", sa.Text, nullable=False),
    sa.Column("author", ExactText, nullable=False),
    sa.Column("created", Instant, nullable=False),
    sa.Column("revoked", Instant),
)

# One set in one term. Its id here, and `set_id` below, is what `set_store.stored_id` gives.
sets = sa.Table(
    "sets",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("term", sa.Integer, nullable=False),
    sa.Column("file", ExactText, nullable=False),
    sa.Column("withdrawn", sa.Boolean, nullable=False),
    sa.Column("corrected", ExactJson, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("marks_released", sa.Boolean, nullable=False),
    sa.Column("solutions_released", sa.Boolean, nullable=False),
)

# Every text that a set has been served with, and the marks that each correction changed.
versions = sa.Table(
    "versions",
    metadata,
    sa.Column("set_id", sa.Text, sa.ForeignKey("sets.id"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("text", ExactText, nullable=False),
    sa.Column("pictures", ExactJson, nullable=False),
    sa.Column("changes", ExactJson, nullable=False),
    sa.Column("author", ExactText, nullable=False),
    sa.Column("created", Instant, nullable=False),
)

students = sa.Table(
    "students",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("set_id", sa.Text, sa.ForeignKey("sets.id"), nullable=False),
    sa.Column("student", ExactText, nullable=False),
    sa.Column("numbers", TextTables, nullable=False),
    sa.Column("due", Instant),
    sa.Column("extra_attempts", ExactJson, nullable=False),
    sa.Column("keys_seen", ExactJson, nullable=False),
    sa.UniqueConstraint("set_id", "student"),
)

# No row of the next four is ever deleted.
attempts = sa.Table(
    "attempts",
    metadata,
    sa.Column("set_id", sa.Text, primary_key=True),
    sa.Column("student", ExactText, primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("answers", TextTables, nullable=False),
    sa.Column("numbers", TextTables, nullable=False),
    sa.Column("name", ExactText, nullable=False),
    sa.Column("source", sa.Text, nullable=False),
    sa.Column("request_key", ExactText),
    sa.Column("submitted", Instant),
    sa.Column("received", Instant, nullable=False),
    _of_a_student(),
)

overrides = sa.Table(
    "overrides",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("set_id", sa.Text, nullable=False),
    sa.Column("student", ExactText, nullable=False),
    sa.Column("problem", sa.Text, nullable=False),
    sa.Column("part", sa.Text, nullable=False),
    sa.Column("score", sa.Double),
    sa.Column("comment", ExactText, nullable=False),
    sa.Column("answer", ExactText, nullable=False),
    sa.Column("earned", sa.Double),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("author", ExactText, nullable=False),
    sa.Column("created", Instant, nullable=False),
    sa.Index("overrides_by_student", "set_id", "student"),
    _of_a_student(),
)

# Extensions, extra attempts and releases, as staff made them.
history = sa.Table(
    "history",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("set_id", sa.Text, sa.ForeignKey("sets.id"), nullable=False),
    sa.Column("student", ExactText),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("details", ExactJson, nullable=False),
    sa.Column("author", ExactText, nullable=False),
    sa.Column("created", Instant, nullable=False),
    sa.Index("history_by_student", "set_id", "student"),
)

step_tries = sa.Table(
    "step_tries",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("set_id", sa.Text, nullable=False),
    sa.Column("student", ExactText, nullable=False),
    sa.Column("problem", sa.Text, nullable=False),
    sa.Column("step", ExactText, nullable=False),
    sa.Column("title", ExactText, nullable=False),
    sa.Column("typed", ExactText, nullable=False),
    sa.Column("is_right", sa.Boolean, nullable=False),
    sa.Column("slip", ExactText),
    sa.Column("created", Instant, nullable=False),
    sa.Index("step_tries_by_student", "set_id", "student"),
    _of_a_student(),
)

# Students' links, staff's tokens and sessions, and the generated token: only their digests.
credentials = sa.Table(
    "credentials",
    metadata,
    sa.Column("digest", sa.Text, primary_key=True),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("student", ExactText),
    sa.Column("term", sa.Integer, nullable=False),
    sa.Column("staff", sa.Integer),
    sa.Column("created", Instant, nullable=False),
)
