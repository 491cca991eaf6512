"""Starting the server: the database is made ready once, and then each worker builds the app."""

from __future__ import annotations

import gc
import json
import multiprocessing
import os
import signal
import socket
import threading
from collections.abc import Callable
from dataclasses import asdict, replace

import uvicorn
from fastapi import FastAPI

from grader.findings import Finding, InputError
from grader.service.course import Course
from grader.service.regrade import adopt_files
from grader.service.settings import Settings
from grader.service.storage.credentials import digest, instructor_token
from grader.service.storage.set_store import now
from grader.service.web.app import create_app

SHORT_TOKEN = 16
_HANDOVER = "GRADER_WORKER_SETTINGS"


def prepare(settings: Settings, token: str, say: Callable[[str], None]) -> tuple[Course, Settings]:
    """Read the sets, migrate the database and settle the token, which is generated if empty."""
    course = Course(settings)
    course.database.migrate()
    for served in course.at_start.values():
        problem_set = served.problem_set
        for finding in problem_set.findings:
            say(str(finding))
        if served.due and problem_set.policy.due != served.due and not course.zone:
            say(
                f"The deadline of {problem_set.id} names no time zone, so it is taken as "
                f"{served.due:%Y-%m-%d %H:%M %Z}. If that is wrong, give --timezone."
            )
        if served.due and served.due < now():
            say(f"The deadline of {problem_set.id} has passed: {served.due:%Y-%m-%d %H:%M %Z}.")
    for finding in course.roster.findings if course.roster else ():
        say(str(finding))
    for set_id, changes in adopt_files(course).items():
        say(
            f"{set_id} has been edited, and is regraded. Students whose marks changed: "
            f"{len(changes)}. See /instructor/sets/{set_id}/regrade."
        )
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


def serve(
    settings: Settings, token: str, host: str, port: int, workers: int, say: Callable[[str], None]
) -> None:
    _check_address(host, port)
    course, settings = prepare(settings, token, say)
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    say(f"Serving {', '.join(course.at_start)} from {course.database.name}. Ctrl-C stops it.")
    say(f"Instructor's pages: {address}/instructor")
    if workers > 1:
        course.database.close()
        os.environ[_HANDOVER] = json.dumps(asdict(settings))
    uvicorn.run(
        f"{__name__}:worker_app" if workers > 1 else _app(course, settings),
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


def worker_app() -> FastAPI:
    settings = Settings(**json.loads(os.environ[_HANDOVER]))
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    return _app(Course(settings), settings)


def _app(course: Course, settings: Settings) -> FastAPI:
    app = create_app(course, settings.token_digest)
    # Searching the imported libraries for garbage, again and again, would slow a rush.
    gc.freeze()
    gc.set_threshold(50_000)
    return app


def _stop_with_parent() -> None:
    """The workers of a server that was killed would otherwise keep its port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        signal.raise_signal(signal.SIGTERM)


def _check_address(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:
        message = f"Cannot listen on {host}, port {port}: {error}. Try another --port or --host."
        raise InputError(Finding("error", "bad-address", message)) from None
