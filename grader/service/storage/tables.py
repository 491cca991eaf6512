"""The tables as the code sees them. Only the migrations create them; a test compares the two."""

from __future__ import annotations

import json
from datetime import datetime, timezone
from typing import Any

import sqlalchemy as sa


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

sets = sa.Table(
    "sets",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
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
    sa.Column("changes", ExactJson, nullable=False),
    sa.Column("created", Instant, nullable=False),
)

students = sa.Table(
    "students",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("set_id", sa.Text, sa.ForeignKey("sets.id"), nullable=False),
    sa.Column("student", ExactText, nullable=False),
    sa.Column("numbers", ExactJson, nullable=False),
    sa.Column("due", Instant),
    sa.UniqueConstraint("set_id", "student"),
)

# Rows of these two are only ever added.
attempts = sa.Table(
    "attempts",
    metadata,
    sa.Column("set_id", sa.Text, primary_key=True),
    sa.Column("student", ExactText, primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("answers", ExactJson, nullable=False),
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
    sa.Column("created", Instant, nullable=False),
    sa.Index("overrides_by_student", "set_id", "student"),
    _of_a_student(),
)

# Students' links, instructors' sessions and the generated token: only their digests.
credentials = sa.Table(
    "credentials",
    metadata,
    sa.Column("digest", sa.Text, primary_key=True),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("student", ExactText),
    sa.Column("created", Instant, nullable=False),
)
