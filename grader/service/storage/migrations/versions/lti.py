"""LTI: the tool's key, platforms, their courses and users, and the queue of grades."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _texts(*names: str, nullable: bool = False) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=nullable) for name in names]


def _owner(name: str, table: str, *, primary_key: bool = False) -> sa.Column[int]:
    key = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, sa.Integer, key, nullable=False, primary_key=primary_key)


def _create_numbered(name: str, *parts: Any) -> None:
    number = sa.Column("id", sa.Integer, primary_key=True)
    op.create_table(name, number, *parts, sqlite_autoincrement=True)


def upgrade() -> None:
    op.create_table(
        "lti_keys", sa.Column("id", sa.Text, primary_key=True), *_texts("private_key", "created")
    )
    op.create_table(
        "lti_used_nonces", sa.Column("nonce", sa.Text, primary_key=True), *_texts("expires")
    )
    _create_numbered(
        "lti_platforms",
        *_texts("name", "issuer", "client_id", "auth_url", "token_url", "jwks_url", "audience"),
        *_texts("deployments", "sites", "author", "created"),
        sa.UniqueConstraint("issuer", "client_id"),
    )
    _create_numbered(
        "lti_courses",
        _owner("platform", "lti_platforms"),
        sa.Column("term", sa.Integer),
        *_texts("deployment", "context", "title", "opened_by", "author", "created", "scopes"),
        *_texts("members_url", "members_due", "members_error"),
        *_texts("members_read", nullable=True),
        *_texts("columns_url", "columns_due", "columns_error"),
        sa.UniqueConstraint("platform", "deployment", "context"),
    )
    op.create_table(
        "lti_learners",
        _owner("course", "lti_courses", primary_key=True),
        sa.Column("account", sa.Text, primary_key=True),
        *_texts("person", "doubt", "candidates", "author", "seen"),
        *_texts("student", nullable=True),
        sa.Column("active", sa.Boolean, nullable=False),
    )
    op.create_table(
        "lti_teachers",
        _owner("course", "lti_courses", primary_key=True),
        sa.Column("account", sa.Text, primary_key=True),
        sa.Column("staff", sa.Integer, sa.ForeignKey("staff.id"), nullable=False),
    )
    _create_numbered(
        "lti_activities",
        _owner("course", "lti_courses"),
        *_texts("link", "title", "set_id", "column_url"),
    )
    _create_numbered(
        "lti_changes",
        sa.Column("term", sa.Integer, nullable=False),
        *_texts("set_id"),
        *_texts("student", nullable=True),
    )
    op.create_table(
        "lti_grades",
        _owner("activity", "lti_activities", primary_key=True),
        sa.Column("account", sa.Text, primary_key=True),
        *_texts("student", "wanted", "delivered", "hold", "due", "error"),
        *_texts("submitted", "timestamp", nullable=True),
        sa.Column("failures", sa.Integer, nullable=False),
    )
    _create_numbered("lti_failures", *_texts("who", "cause", "created"))
