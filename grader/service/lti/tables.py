"""The tool's tables. Platforms and the key belong to no term."""

from __future__ import annotations

import sqlalchemy as sa

from grader.service.storage.tables import ExactJson, ExactText, Instant, metadata


def _owner(name: str, table: str, *, primary_key: bool = False) -> sa.Column[int]:
    key = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, sa.Integer, key, nullable=False, primary_key=primary_key)


keys = sa.Table(
    "lti_keys",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("private_key", sa.Text, nullable=False),
    sa.Column("created", Instant, nullable=False),
)

# The nonces of launches and of registration addresses, kept until those have expired anyway.
used_nonces = sa.Table(
    "lti_used_nonces",
    metadata,
    sa.Column("nonce", sa.Text, primary_key=True),
    sa.Column("expires", Instant, nullable=False),
)

platforms = sa.Table(
    "lti_platforms",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("name", ExactText, nullable=False),
    sa.Column("issuer", ExactText, nullable=False),
    sa.Column("client_id", ExactText, nullable=False),
    sa.Column("auth_url", ExactText, nullable=False),
    sa.Column("token_url", ExactText, nullable=False),
    sa.Column("jwks_url", ExactText, nullable=False),
    sa.Column("audience", ExactText, nullable=False),
    sa.Column("deployments", ExactJson, nullable=False),
    sa.Column("sites", ExactJson, nullable=False),
    sa.Column("author", ExactText, nullable=False),
    sa.Column("created", Instant, nullable=False),
    sa.UniqueConstraint("issuer", "client_id"),
    sqlite_autoincrement=True,
)

# A course in an LMS. It has a term only while it is connected.
courses = sa.Table(
    "lti_courses",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    _owner("platform", "lti_platforms"),
    sa.Column("deployment", ExactText, nullable=False),
    sa.Column("context", ExactText, nullable=False),
    sa.Column("title", ExactText, nullable=False),
    sa.Column("opened_by", ExactText, nullable=False),
    sa.Column("term", sa.Integer),
    sa.Column("author", ExactText, nullable=False),
    sa.Column("created", Instant, nullable=False),
    sa.Column("members_url", ExactText, nullable=False),
    sa.Column("members_due", Instant, nullable=False),
    sa.Column("members_read", Instant),
    sa.Column("members_error", ExactText, nullable=False),
    sa.Column("columns_url", ExactText, nullable=False),
    sa.Column("columns_due", Instant, nullable=False),
    sa.Column("columns_error", ExactText, nullable=False),
    sa.Column("scopes", ExactJson, nullable=False),
    sa.UniqueConstraint("platform", "deployment", "context"),
    sqlite_autoincrement=True,
)

# `account` is the platform's own id for a user. A learner with no `student` waits for staff.
learners = sa.Table(
    "lti_learners",
    metadata,
    _owner("course", "lti_courses", primary_key=True),
    sa.Column("account", ExactText, primary_key=True),
    sa.Column("person", ExactJson, nullable=False),
    sa.Column("student", ExactText),
    sa.Column("doubt", ExactText, nullable=False),
    sa.Column("candidates", ExactJson, nullable=False),
    sa.Column("author", ExactText, nullable=False),
    sa.Column("active", sa.Boolean, nullable=False),
    sa.Column("seen", Instant, nullable=False),
)

teachers = sa.Table(
    "lti_teachers",
    metadata,
    _owner("course", "lti_courses", primary_key=True),
    sa.Column("account", ExactText, primary_key=True),
    sa.Column("staff", sa.Integer, sa.ForeignKey("staff.id"), nullable=False),
)

# A link to us in an LMS course, the set that it opens, and its gradebook column (line item).
activities = sa.Table(
    "lti_activities",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    _owner("course", "lti_courses"),
    sa.Column("link", ExactText, nullable=False),
    sa.Column("title", ExactText, nullable=False),
    sa.Column("set_id", ExactText, nullable=False),
    sa.Column("column_url", ExactText, nullable=False),
    sqlite_autoincrement=True,
)

# Whose marks must be worked out again; with no student, everyone's. Written in the transaction
# that changes the marks. An id is never reused, so a worker can tell that another was quicker.
changes = sa.Table(
    "lti_changes",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("term", sa.Integer, nullable=False),
    sa.Column("set_id", ExactText, nullable=False),
    sa.Column("student", ExactText),
    sqlite_autoincrement=True,
)

# A grade is unsent while `wanted` differs from `delivered`, and is not tried before `due`.
grades = sa.Table(
    "lti_grades",
    metadata,
    _owner("activity", "lti_activities", primary_key=True),
    sa.Column("account", ExactText, primary_key=True),
    sa.Column("student", ExactText, nullable=False),
    sa.Column("wanted", ExactJson, nullable=False),
    sa.Column("delivered", ExactJson, nullable=False),
    sa.Column("submitted", Instant),
    sa.Column("hold", sa.Text, nullable=False),
    sa.Column("due", Instant, nullable=False),
    sa.Column("timestamp", Instant),
    sa.Column("failures", sa.Integer, nullable=False),
    sa.Column("error", ExactText, nullable=False),
)

failures = sa.Table(
    "lti_failures",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("who", ExactText, nullable=False),
    sa.Column("cause", ExactText, nullable=False),
    sa.Column("created", Instant, nullable=False),
    sqlite_autoincrement=True,
)
