import json
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from authoring import DATA
from service.serving import BEARER, RIGHT, read, results, rows

from grader.findings import InputError
from grader.service.intake import Receipt, store
from grader.service.served_set import ServedSet
from grader.service.storage.database import Database
from grader.service.storage.tables import metadata
from grader.service.storage.work import Submission, now


def test_the_migrations_give_the_tables_that_the_code_uses(database):
    with closing(Database(database)) as opened:
        opened.migrate()
        with opened.reading() as connection:
            assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_commit_waits_for_the_disk(database):
    with closing(Database(database)) as opened:
        if not opened.is_sqlite:
            with opened.writing() as connection:
                name = opened.engine.url.database
                connection.exec_driver_sql(f"ALTER DATABASE {name} SET synchronous_commit = off")
            opened.close()
        opened.migrate()
        with opened.writing() as connection:
            query = "PRAGMA synchronous" if opened.is_sqlite else "SHOW synchronous_commit"
            assert connection.exec_driver_sql(query).scalar() in (2, "on")  # 2 is FULL.


def test_a_database_from_a_newer_release_is_refused_untouched(serve, database, tmp_path):
    with closing(Database(database)) as opened, opened.writing() as connection:
        connection.exec_driver_sql("CREATE TABLE alembic_version (version_num TEXT)")
        connection.exec_driver_sql("INSERT INTO alembic_version VALUES ('9999')")
    before = {path: path.read_bytes() for path in tmp_path.glob("*.sqlite*")}
    with pytest.raises(InputError, match=r"A newer release .* Upgrade"):
        serve(database=database)
    assert {path: path.read_bytes() for path in tmp_path.glob("*.sqlite*")} == before
    with closing(Database(database)) as opened:
        assert sa.inspect(opened.engine).get_table_names() == ["alembic_version"]


def test_a_failed_migration_leaves_nothing_behind(database):
    with closing(Database(database)) as opened:
        with opened.writing() as connection:
            connection.exec_driver_sql("CREATE TABLE students (name TEXT)")
        with pytest.raises(InputError, match="already exists"):
            opened.migrate()
        assert sa.inspect(opened.engine).get_table_names() == ["students"]


def test_in_one_batch_each_submission_gets_its_own_outcome(serve, database):
    client = serve("max_attempts = 2", database)
    sheets = [{"wall": {"q": "1"}}, {"nothing": {}}, RIGHT, RIGHT]
    batch = [Submission("a", answers, "api", now(), now()) for answers in sheets]
    assert [
        outcome.student_view.result().score if isinstance(outcome, Receipt) else outcome.code
        for outcome in store(client.course, "week", batch)
    ] == [0, "unknown-problem", 3, "no-attempts-left"]
    assert results(client)["a"]["attempts"] == 2


def test_a_failure_on_one_submission_leaves_the_rest_of_its_batch(serve, monkeypatch):
    client, solve = serve(), ServedSet.solve
    batch = [Submission(student, RIGHT, "api", now(), now()) for student in "abc"]
    with monkeypatch.context() as patch:
        patch.setattr(ServedSet, "solve", lambda s, w: 1 / 0 if w.student == "b" else solve(s, w))
        outcomes = store(client.course, "week", batch)
    assert list(map(type, outcomes)) == [Receipt, ZeroDivisionError, Receipt]
    assert list(results(client)) == ["a", "c"]


def test_the_attempt_limit_holds_when_writers_race(serve, database):
    courses = [serve("max_attempts = 3", database).course for _ in range(4)]

    def submit(turn):
        submission = Submission(f"s{turn // 8}", RIGHT, "api", now(), now())
        return isinstance(store(courses[turn % 4], "week", [submission])[0], Receipt)

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(submit, range(80))) == 30
    assert [entry["attempts"] for entry in results(serve(database=database)).values()] == [3] * 10


def store_as_released(database, folder, *more_sql):
    """Fill an empty database with a release's schema and the rows that it wrote."""
    with closing(sqlite3.connect(":memory:")) as dump, closing(Database(database)) as opened:
        dump.executescript((DATA / folder / "service.sql").read_text(encoding="utf-8"))
        dump.executescript(";".join(more_sql))
        if opened.is_sqlite:
            with closing(sqlite3.connect(opened.name)) as file:
                dump.backup(file)
            return
        with opened.writing() as connection:
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", "grader.service.storage:migrations")
            command.upgrade(config, dump.execute("SELECT * FROM alembic_version").fetchone()[0])
            first = sa.MetaData()
            first.reflect(connection)
            for table in first.sorted_tables:
                found = dump.execute(f"SELECT * FROM {table.name}")
                names = [column[0] for column in found.description]
                if table.name == "terms":  # The migration has added the first.
                    connection.execute(table.delete())
                for row in found if table.name != "alembic_version" else ():
                    values = dict(zip(names, row, strict=True))
                    if table.autoincrement_column is not None:
                        values.pop("id", None)
                    connection.execute(table.insert(), values)


def marks(document):
    return [
        (student["student"], part["answer"], part["score"])
        for student in document["students"]
        for part in student["parts"]
    ]


def test_overrides_of_the_first_release_keep_their_effect(serve, database, tmp_path):
    """There, a score given for a blank stood for any answer, even a right one sent later."""
    store_as_released(
        database,
        "format-1",
        "INSERT INTO overrides (set_id, student, problem, part, score, comment, answer, created)"
        " VALUES ('week-3', 's001', 'steam-pipe', 'q', 0.5, '', '', '2026-01-01T00:00:00+00:00')",
    )
    shutil.copy(DATA / "format-1/set.toml", tmp_path / "week.toml")
    served = serve(database=database).get("/api/v1/sets/week-3/results", headers=BEARER).json()
    [mark] = [one for one in served["students"][0]["parts"] if one["answer"] == "91.1 W/m"]
    assert (mark["score"], mark["overridden"]) == (0.5, True)


def test_a_database_of_the_first_release_opens_whole(serve, database, tmp_path):
    stored = DATA / "format-1"
    store_as_released(database, "format-1")
    shutil.copy(stored / "set.toml", tmp_path / "week.toml")
    client = serve(database=database)

    served = client.get("/api/v1/sets/week-3/results", headers=BEARER).json()
    assert marks(served) == marks(json.loads((stored / "results.json").read_bytes()))
    assert "91.1 W/m" in client.get("/s/the-link-of-s001/week-3/steam-pipe").text
    extended = client.get("/instructor/sets/week-3/student?id=s002", headers=BEARER)
    assert "5 Jan 2027" in extended.text


def test_a_database_of_the_second_release_opens_whole(serve_folder, folder, database):
    stored = DATA / "format-2"
    store_as_released(database, "format-2")
    for name in ("set.toml", "roster.csv"):
        shutil.copy(stored / name, folder)
    client = serve_folder(database)
    assistant = {"Authorization": "Bearer the-token-of-an-assistant"}
    term = client.get("/instructor/gradebook.csv?term=1", headers=assistant).text
    expected = json.loads((stored / "results.json").read_bytes())["students"]
    assert [float(row["week-4"]) for row in rows(term)] == [one["score"] for one in expected]
    assert "Mention the logarithm" in client.get("/s/the-link-of-s001/week-4/pipe").text
    assert "5 Feb 2026" in read(client, "/instructor/sets/week-4/student", id="007", term=1)
    assert "https://lms.example.edu" in read(client, "/instructor/lti")
