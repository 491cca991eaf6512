"""Starting the server: the database is made ready once, and then each worker builds the app."""

from __future__ import annotations

import gc
import json
import os
import socket
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from datetime import timedelta
from pathlib import Path

import uvicorn
from fastapi import FastAPI

from grader.findings import Finding, InputError
from grader.reports.processes import stop_with_parent, usable_cores
from grader.service.course import Course
from grader.service.errors import RefusalError
from grader.service.served_set import ServedSet
from grader.service.settings import Settings
from grader.service.storage.credentials import Links, digest, instructor_token
from grader.service.storage.set_store import now
from grader.service.watcher import Watcher
from grader.service.web.app import create_app

SHORT_TOKEN = 16
_HANDOVER = "GRADER_WORKER_SETTINGS"


def prepare(settings: Settings, token: str, say: Callable[[str], None]) -> tuple[Course, Settings]:
    """Migrate the database, take in the files and settle the token, which is generated if empty."""
    course = Course(settings)
    file = Path(course.database.name or "")
    is_new = course.database.is_sqlite and not file.exists()
    course.database.migrate()
    if is_new:  # Or one who starts in the wrong folder would think that the work had been lost.
        say(f"Students' work will be kept in a new database: {file.absolute()}")
    Watcher(course).start(say)
    for served in course.served_sets():
        for line in _remarks(served):
            say(line)
    if token:
        if len(token) < SHORT_TOKEN:
            say(f"GRADER_TOKEN could be guessed. Use {SHORT_TOKEN} or more random characters.")
        return course, replace(settings, token_digest=digest(token))
    token_digest, generated = instructor_token(course.database)
    say(
        f"Instructor token, shown only this once: {generated}"
        if generated
        else "The instructor token was shown at first start. If it is lost, set GRADER_TOKEN."
    )
    return course, replace(settings, token_digest=token_digest)


def _remarks(served: ServedSet) -> Iterator[str]:
    problem_set, due = served.problem_set, served.due
    yield from map(str, problem_set.findings)
    written = problem_set.policy.due
    if due and written and not (written.tzinfo or served.zone):
        yield (
            f"The deadline of {problem_set.id} names no time zone, so it is taken as "
            f"{due:%Y-%m-%d %H:%M %Z}. If that is wrong, give --timezone."
        )
    if due and due < now():
        yield f"The deadline of {problem_set.id} has passed: {due:%Y-%m-%d %H:%M %Z}."


def serve(
    settings: Settings,
    *,
    token: str,
    host: str,
    port: int,
    workers: int,
    link_for: str | None,
    say: Callable[[str], None],
) -> None:
    """Run until stopped. `link_for` is a student for whom a new private link is shown."""
    _check_address(host, port)
    course, settings = prepare(settings, token, say)
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    link = _new_link(course, link_for) if link_for else None
    sets = course.served_sets()
    ids = ", ".join(served.problem_set.id for served in sets)
    say(f"Serving {ids or 'no set yet'} from {course.database.name}. Ctrl-C stops it.")
    say(f"Instructor's pages: {address}/instructor")
    if link:
        say(f"The link of {link_for}: {address}/s/{link}")
    course.database.close()  # No other process may inherit a connection.
    app: FastAPI | str = f"{__name__}:worker_app"
    if workers > 1:
        os.environ[_HANDOVER] = json.dumps(asdict(settings))
    else:
        app = _app(course, settings)
        if usable_cores() > 1:
            soonest = [served.problem_set for served in sorted(sets, key=_time_from_deadline)]
            app.state.service.marking.start(course.registry.files, soonest)
    uvicorn.run(
        app,
        factory=workers > 1,
        host=host,
        port=port,
        workers=workers,
        access_log=False,  # It would hold students' links.
        log_level="warning",
        server_header=False,
        ws="none",
        timeout_keep_alive=75,
        timeout_graceful_shutdown=10,
    )


def _time_from_deadline(served: ServedSet) -> timedelta:
    return abs(served.due - now()) if served.due else timedelta.max


def _new_link(course: Course, student: str) -> str:
    term, class_list = course.read_class()
    try:
        student = class_list.admit(student)
    except RefusalError as refusal:
        raise InputError(Finding("error", "not-on-roster", refusal.message)) from None
    return Links(course.database).issue([student], term=term.number)[student]


def worker_app() -> FastAPI:
    settings = Settings(**json.loads(os.environ[_HANDOVER]))
    stop_with_parent()  # Or the workers of a server that was killed would keep its port.
    return _app(Course(settings), settings)


def _app(course: Course, settings: Settings) -> FastAPI:
    app = create_app(course, settings.token_digest)
    # Searching the imported libraries for garbage, again and again, would slow a rush.
    gc.freeze()
    gc.set_threshold(50_000)
    return app


def _check_address(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:
        message = f"Cannot listen on {host}, port {port}: {error}. Try another --port or --host."
        raise InputError(Finding("error", "bad-address", message)) from None
