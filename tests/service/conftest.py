import os
import secrets
from contextlib import ExitStack

import pytest
import sqlalchemy as sa
from fastapi.testclient import TestClient
from service.serving import ROSTER, TOKEN, Server, write_set

from grader.service.settings import Settings
from grader.service.start import prepare
from grader.service.storage.database import Database
from grader.service.web.app import create_app


@pytest.fixture
def sqlite(tmp_path):
    return f"sqlite:///{tmp_path / 'grader.sqlite'}"


@pytest.fixture
def new_postgres():
    """Makes databases on the throw-away server that GRADER_TEST_POSTGRES names."""
    address = os.environ.get("GRADER_TEST_POSTGRES")
    if not address:
        pytest.skip("GRADER_TEST_POSTGRES is not set; `.ci/postgres start` prints a URL for it")
    names, server = [], Database(address)
    with server.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:

        def create():
            names.append(f"grader_test_{secrets.token_hex(8)}")
            connection.exec_driver_sql(f"CREATE DATABASE {names[-1]}")
            url = sa.make_url(address).set(database=names[-1])
            return url.render_as_string(hide_password=False)

        yield create
        for name in names:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    server.close()


@pytest.fixture
def postgres(new_postgres):
    return new_postgres()


@pytest.fixture(params=["sqlite", "postgres"])
def database(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def serve(tmp_path, sqlite):
    """A client of the app in this process. With no `policy`, an existing set file is kept."""
    with ExitStack() as stack:

        def start(policy=None, database=sqlite, roster=None, token=TOKEN, timezone="UTC"):
            path = tmp_path / "week.toml"
            if policy is not None or not path.exists():
                write_set(tmp_path, policy or "")
            if roster:
                (tmp_path / "roster.csv").write_text(roster, encoding="utf-8")
            roster = roster and str(tmp_path / "roster.csv")
            said = []
            settings = Settings([str(path)], database, [], roster, timezone)
            course, settings = prepare(settings, token, said.append)
            client = TestClient(create_app(course, settings.token_digest), follow_redirects=False)
            client.said, client.course = said, course
            return stack.enter_context(client)

        yield start


@pytest.fixture
def folder(tmp_path):
    """A course's folder, with week.toml and a roster of a and b."""
    path = tmp_path / "course"
    path.mkdir()
    write_set(path)
    (path / "roster.csv").write_text(ROSTER, encoding="utf-8")
    return path


@pytest.fixture
def serve_folder(folder, sqlite):
    """As `serve`, for the folder. `client.refresh()` spares waiting for an edit to be noticed."""
    with ExitStack() as stack:

        def start(database=sqlite):
            said = []
            settings = Settings([str(folder)], database, [], timezone="UTC")
            course, settings = prepare(settings, TOKEN, said.append)
            client = TestClient(create_app(course, settings.token_digest), follow_redirects=False)
            client.said, client.course = said, course
            client.refresh = client.app.state.service.watcher.refresh
            return stack.enter_context(client)

        yield start


@pytest.fixture
def launch(tmp_path):
    """Starts real servers, and kills them afterwards."""
    servers = []

    def start(*arguments, **options):
        servers.append(Server(tmp_path, *arguments, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()
        server.client.close()
