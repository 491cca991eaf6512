"""Connections, transactions and migrations. All that differs between the two databases is here."""

from __future__ import annotations

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError

from grader.finding_codes import Code
from grader.findings import Finding, InputError

WAIT_SECONDS = 30
_ADVISORY_LOCK = int.from_bytes(b"grader", "big")
_FORMS = "Give sqlite:///FILE or postgresql://USER:PASSWORD@HOST/NAME."


class Database:
    def __init__(self, address: str) -> None:
        url = _read_url(address)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.name = url.database if self.is_sqlite else f"PostgreSQL database {url.database or ''}"
        self._writer = threading.Lock()
        options: dict[str, Any] = (
            {"timeout": WAIT_SECONDS, "isolation_level": None}
            if self.is_sqlite
            else {"connect_timeout": 10, "client_encoding": "utf8"}
        )
        self.engine = sa.create_engine(
            url, connect_args=options, hide_parameters=True, pool_pre_ping=not self.is_sqlite
        )
        sa.event.listen(
            self.engine, "connect", _set_up_sqlite if self.is_sqlite else _set_up_postgres
        )

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Every query in it sees the same moment."""
        start = "BEGIN" if self.is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
        with self.engine.begin() as connection:
            connection.exec_driver_sql(start)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """On disk once the block ends. SQLite has one writer at a time; PostgreSQL locks rows."""
        # SQLite waits for its lock by sleeping, so this process's own threads queue here instead.
        with self._writer if self.is_sqlite else nullcontext(), self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def alone(self) -> Iterator[sa.Connection]:
        """For what servers starting together must do one at a time."""
        with self.writing() as connection:
            if not self.is_sqlite:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
            yield connection

    def migrate(self) -> None:
        """Bring the schema up to date, or raise InputError and change nothing."""
        try:
            if self.is_sqlite and not Path(self.name or "").exists():
                Path(self.name or "").touch(mode=0o600)
            with self.alone() as connection:
                self._upgrade(connection)
            if self.is_sqlite:
                self._use_write_ahead_log()
        except DBAPIError as error:
            cause = " ".join(str(error.orig).split()).rstrip(".?")
            raise _refusal("bad-database", f"It cannot be used: {cause}.", self.name) from None

    def _upgrade(self, connection: sa.Connection) -> None:
        from alembic import command
        from alembic.config import Config
        from alembic.migration import MigrationContext
        from alembic.script import ScriptDirectory

        config = Config(attributes={"connection": connection})
        folder = Path(__file__).with_name("migrations")
        config.set_main_option("script_location", str(folder).replace("%", "%%"))
        known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
        if unknown := set(MigrationContext.configure(connection).get_current_heads()) - known:
            message = (
                f"A newer release wrote this database (schema {', '.join(sorted(unknown))}), so "
                "it is left untouched. Upgrade conduction-grader."
            )
            raise _refusal("newer-database", message, self.name)
        command.upgrade(config, "head")

    def _use_write_ahead_log(self) -> None:
        # The switch does not wait for a lock, and another server may be starting too.
        for tries_left in reversed(range(WAIT_SECONDS * 10)):
            try:
                with self.engine.connect() as connection:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                return
            except DBAPIError as error:
                if not tries_left or "locked" not in str(error.orig):
                    raise
                time.sleep(0.1)

    def close(self) -> None:
        self.engine.dispose()


def _read_url(address: str) -> sa.URL:
    try:
        url = (
            sa.make_url(address) if "://" in address else sa.URL.create("sqlite", database=address)
        )
    except (ArgumentError, ValueError):
        raise _refusal("bad-database", f"--database is not a URL. {_FORMS}") from None
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite" or url.host:
        raise _refusal("bad-database", f"--database must be SQLite or PostgreSQL. {_FORMS}")
    if url.database in (None, "", ":memory:"):
        raise _refusal("bad-database", f"A database in memory would lose submissions. {_FORMS}")
    return sa.URL.create("sqlite", database=url.database)


def _set_up_sqlite(connection: sqlite3.Connection, _: object) -> None:
    # fullfsync is for macOS, where a plain fsync stops at the drive's cache.
    for pragma in ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _set_up_postgres(connection: Any, _: object) -> None:
    if connection.execute("SHOW synchronous_commit").fetchone()[0] == "off":
        connection.execute("SET synchronous_commit = on")
    connection.execute("SET default_transaction_isolation = 'read committed'")
    connection.execute(f"SET lock_timeout = '{WAIT_SECONDS}s'")
    connection.commit()


def _refusal(code: Code, message: str, name: str | None = None) -> InputError:
    return InputError(Finding("error", code, message, name))
