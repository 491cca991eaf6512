import pytest
from lti.independent_lms import Lms
from lti.launching import ROSTER, set_up
from service.conftest import (  # noqa: F401 (they are fixtures)
    database,
    folder,
    new_postgres,
    postgres,
    serve,
    serve_folder,
    sqlite,
)
from service.conftest import launch as start_server  # noqa: F401

from grader.service.lti import background


@pytest.fixture(autouse=True)
def quick_polls(monkeypatch):
    monkeypatch.setattr(background, "POLL_SECONDS", 0.05)
    monkeypatch.setattr(background, "RELEASE_POLL_SECONDS", 0.1)


@pytest.fixture
def lms():
    running = Lms()
    yield running
    running.close()


@pytest.fixture
def client(lms, serve):  # noqa: F811
    return set_up(serve(roster=ROSTER), lms)
