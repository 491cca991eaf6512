"""Terms, named staff, a shared roster, history, and the numbers of each submission."""

from datetime import datetime, timezone

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _add_text(table: str, name: str, default: str) -> None:
    op.add_column(table, sa.Column(name, sa.Text, nullable=False, server_default=default))


def upgrade() -> None:
    _create_tables()
    op.add_column("sets", sa.Column("term", sa.Integer, nullable=False, server_default="1"))
    op.add_column(
        "sets", sa.Column("withdrawn", sa.Boolean, nullable=False, server_default=sa.false())
    )
    _add_text("sets", "file", "")
    _add_text("sets", "corrected", "{}")
    _add_text("versions", "author", "")
    _add_text("versions", "pictures", "{}")
    _add_text("students", "extra_attempts", "{}")
    _add_text("students", "keys_seen", "[]")
    _add_text("attempts", "numbers", "{}")
    _add_text("overrides", "author", "")
    op.add_column("overrides", sa.Column("earned", sa.Double))
    op.add_column(
        "overrides", sa.Column("attempts", sa.Integer, nullable=False, server_default="0")
    )
    op.add_column("credentials", sa.Column("term", sa.Integer, nullable=False, server_default="1"))
    op.add_column("credentials", sa.Column("staff", sa.Integer))

    # Until this schema, every attempt was marked against the one set of numbers of its student.
    op.execute(
        "UPDATE attempts SET numbers = (SELECT students.numbers FROM students"
        " WHERE students.set_id = attempts.set_id AND students.student = attempts.student)"
    )
    op.execute(
        "UPDATE overrides SET attempts = (SELECT COUNT(*) FROM attempts"
        " WHERE attempts.set_id = overrides.set_id AND attempts.student = overrides.student)"
    )
    first_term = sa.text(
        "INSERT INTO terms (number, name, started, author, roster_revision, roster_columns)"
        " VALUES (1, 'First term', COALESCE((SELECT MIN(created) FROM versions), :now),"
        " '', 0, 'null')"
    )
    now = datetime.now(timezone.utc).isoformat(timespec="microseconds")
    op.execute(first_term.bindparams(now=now))


def _create_tables() -> None:
    op.create_table(
        "terms",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        *_texts("name", "started", "author", "roster_columns"),
        sa.Column("ended", sa.Text),
        sa.Column("roster_revision", sa.Integer, nullable=False),
    )
    op.create_table(
        "enrolments",
        sa.Column("term", sa.Integer, sa.ForeignKey("terms.number"), primary_key=True),
        sa.Column("student", sa.Text, primary_key=True),
        sa.Column("position", sa.Integer, nullable=False),
        *_texts("details", "source"),
        sa.Column("dropped", sa.Text),
    )
    op.create_table(
        "staff",
        sa.Column("id", sa.Integer, primary_key=True),
        *_texts("name", "role", "author", "created"),
        sa.Column("revoked", sa.Text),
    )
    op.create_table(
        "history",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("set_id", sa.Text, sa.ForeignKey("sets.id"), nullable=False),
        sa.Column("student", sa.Text),
        *_texts("kind", "details", "author", "created"),
    )
    op.create_index("history_by_student", "history", ["set_id", "student"])
    op.create_table(
        "step_tries",
        sa.Column("id", sa.Integer, primary_key=True),
        *_texts("set_id", "student", "problem", "step", "title", "typed", "created"),
        sa.Column("is_right", sa.Boolean, nullable=False),
        sa.Column("slip", sa.Text),
        sa.ForeignKeyConstraint(["set_id", "student"], ["students.set_id", "students.student"]),
    )
    op.create_index("step_tries_by_student", "step_tries", ["set_id", "student"])
