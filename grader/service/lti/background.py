"""The work that each server process does for LTI between requests."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from grader.service.errors import RefusalError
from grader.service.lti.changes import recheck_term
from grader.service.lti.delivery import retry_now, send_next
from grader.service.lti.grades import changed_sets, note_releases, update_grades
from grader.service.lti.lms_lists import read_due_lists
from grader.service.lti.status import trouble_count
from grader.service.lti.tool import Tool

POLL_SECONDS = 0.5
RELEASE_POLL_SECONDS = 2
FAULTY_SET_SECONDS = 10
_log = logging.getLogger("uvicorn.error")


class Background:
    """Each job has a thread, so that a slow platform holds up neither marking nor another job."""

    def __init__(self, tool: Tool) -> None:
        self._tool, self._stopped = tool, threading.Event()
        self._next_release_poll = 0.0
        self._put_off: dict[tuple[int, str], float] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        tool = self._tool
        if tool.platforms():
            # A set may have been edited, or the grader upgraded, while no server was listening.
            with tool.database.alone() as connection:
                recheck_term(connection, tool.course.term(connection).number)
                retry_now(connection)
        jobs = (self._update_grades, self._send_grades, self._read_lists)
        threads = [threading.Thread(target=self._repeat, args=[job], daemon=True) for job in jobs]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            self._stopped.set()
            for thread in threads:
                thread.join()
            tool.client.close()

    def _repeat(self, job: Callable[[], None]) -> None:
        complaint = ""
        while not self._stopped.wait(POLL_SECONDS):
            try:
                job()
                complaint = ""
            except Exception as error:  # The database is away, say. The next turn tries again.
                if complaint != (complaint := str(error)):
                    _log.error("The work for the LMS was interrupted: %s", error)

    def _update_grades(self) -> None:
        tool = self._tool
        if not tool.platforms():  # This is also how a worker learns who may frame its pages.
            tool.troubles = 0
            return
        if time.monotonic() >= self._next_release_poll:
            self._next_release_poll = time.monotonic() + RELEASE_POLL_SECONDS
            note_releases(tool.course)
            with tool.database.reading() as connection:
                tool.troubles = trouble_count(connection, tool.course.term(connection).number)
        with tool.database.reading() as connection:
            changed = changed_sets(connection)
        for term, set_id in changed:
            if time.monotonic() < self._put_off.get((term, set_id), 0) or self._stopped.is_set():
                continue
            try:
                update_grades(tool.course, term, set_id)
            except Exception as error:
                # Its changes stay noted, and the other sets go on. A refusal is a set not served.
                self._put_off[term, set_id] = time.monotonic() + FAULTY_SET_SECONDS
                if not isinstance(error, RefusalError):
                    _log.error("The grades of %s could not be worked out: %s", set_id, error)

    def _send_grades(self) -> None:
        while self._tool.is_in_use and not self._stopped.is_set() and send_next(self._tool):
            pass

    def _read_lists(self) -> None:
        if self._tool.is_in_use:
            read_due_lists(self._tool)
