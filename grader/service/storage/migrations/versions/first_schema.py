"""The first schema. Once released, a migration is never edited: a change is a new one."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _of_a_student() -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(["set_id", "student"], ["students.set_id", "students.student"])


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "sets",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("marks_released", sa.Boolean, nullable=False),
        sa.Column("solutions_released", sa.Boolean, nullable=False),
    )
    op.create_table(
        "versions",
        sa.Column("set_id", sa.Text, sa.ForeignKey("sets.id"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        *_texts("text", "changes", "created"),
    )
    op.create_table(
        "students",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("set_id", sa.Text, sa.ForeignKey("sets.id"), nullable=False),
        *_texts("student", "numbers"),
        sa.Column("due", sa.Text),
        sa.UniqueConstraint("set_id", "student"),
    )
    op.create_table(
        "attempts",
        *_texts("set_id", "student"),
        sa.Column("number", sa.Integer, nullable=False),
        *_texts("answers", "name", "source", "received"),
        sa.Column("request_key", sa.Text),
        sa.Column("submitted", sa.Text),
        sa.PrimaryKeyConstraint("set_id", "student", "number"),
        _of_a_student(),
    )
    op.create_table(
        "overrides",
        sa.Column("id", sa.Integer, primary_key=True),
        *_texts("set_id", "student", "problem", "part", "comment", "answer", "created"),
        sa.Column("score", sa.Double),
        _of_a_student(),
    )
    op.create_index("overrides_by_student", "overrides", ["set_id", "student"])
    op.create_table(
        "credentials",
        sa.Column("digest", sa.Text, primary_key=True),
        *_texts("kind", "created"),
        sa.Column("student", sa.Text),
    )
