"""Marking for the API's replies in other processes, so that a rush can use more than one core.

They are sent only work that is already on disk, and store nothing. Whatever they do not mark, the
server marks itself. While they wait for work, they find the slips that it will need.
"""

from __future__ import annotations

import asyncio
import logging
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from grader.course.record import StudentRecord, mark_record, mark_records
from grader.marking.marker import marker_for
from grader.plugin.registry import Registry, load_registry
from grader.problems.key import solvers
from grader.problems.load import SetText
from grader.problems.problem_set import ProblemSet
from grader.reports.processes import become_worker
from grader.reports.results_json import student_json

PROCESSES = 2
"""One server process takes submissions in about as fast as this many can mark them."""
BATCH = 16
"""Students sent to a process at a time. Fewer cost more to send, and more delay the first."""
NICENESS = 10
"""Where cores are short, taking work in and storing it comes before marking it."""
MAX_PARTS_PREPARED = 100
"""In one set, and in all that are prepared at the start. Each part takes about half a megabyte."""
_log = logging.getLogger("uvicorn.error")


class _Job(NamedTuple):
    problem_set: ProblemSet
    record: StudentRecord
    reply: asyncio.Future[str | None]


class MarkingPool:
    """Until `start` is called it has no processes, and marks in this one."""

    def __init__(self) -> None:
        self._processes: list[_MarkingProcess] = []
        self._feeders: dict[_MarkingProcess, asyncio.Task[None]] = {}
        self._waiting: list[_Job] = []
        self._lock = threading.Lock()

    def start(self, plugins: Sequence[Path], sets: Iterable[ProblemSet] = ()) -> None:
        """Call it with no thread, database or port open, since the processes may be forked.

        `sets` are those that may soon be wanted, likeliest first.
        """
        first, parts = [], 0
        for problem_set in sets:
            if parts + len(problem_set.parts) <= MAX_PARTS_PREPARED:
                first.append(problem_set)
                parts += len(problem_set.parts)
        with suppress(OSError):  # Some sandboxes allow no processes.
            for _ in range(PROCESSES):
                self._processes.append(_MarkingProcess(plugins, first))

    async def result_json(self, problem_set: ProblemSet, record: StudentRecord) -> str:
        """The student's entry of the grade JSON."""
        if not self._processes:
            return _result_json(problem_set, record)
        job = _Job(problem_set, record, asyncio.get_running_loop().create_future())
        with self._lock:
            self._waiting.append(job)
        if idle := next((one for one in self._processes if one not in self._feeders), None):
            self._feeders[idle] = asyncio.create_task(self._feed(idle))
        return await job.reply or _result_json(problem_set, record)

    async def _feed(self, process: _MarkingProcess) -> None:
        while self._waiting:
            await asyncio.to_thread(self._keep_busy, process)
        del self._feeders[process]

    def _keep_busy(self, process: _MarkingProcess) -> None:
        """It stays in its thread, or the process would wait for the event loop between batches."""
        while batch := self._next_batch():
            entries: Sequence[str | None] = [None] * len(batch)
            if process in self._processes:
                try:
                    entries = process.mark(batch)
                except Exception as error:
                    _log.warning("A marking process has stopped, and no work is lost: %r", error)
                    self._processes.remove(process)
            batch[0].reply.get_loop().call_soon_threadsafe(_reply, batch, entries)

    def _next_batch(self) -> list[_Job]:
        """The oldest job, and others on the same version of its set."""
        with self._lock:
            jobs = self._waiting
            batch = [job for job in jobs if job.problem_set is jobs[0].problem_set][:BATCH]
            replies = {job.reply for job in batch}
            self._waiting = [job for job in jobs if job.reply not in replies]
        return batch


def _reply(batch: Sequence[_Job], entries: Sequence[str | None]) -> None:
    for job, entry in zip(batch, entries, strict=True):
        if not job.reply.cancelled():
            job.reply.set_result(entry)


class _MarkingProcess:
    """The server's end of one."""

    def __init__(self, plugins: Sequence[Path], sets: Sequence[ProblemSet]) -> None:
        self._pipe, far_end = multiprocessing.Pipe()
        self._sent: dict[str, ProblemSet] = {}
        arguments = far_end, plugins, list(map(self._news, sets))
        with far_end:
            multiprocessing.Process(target=_run, args=arguments, daemon=True).start()

    def mark(self, jobs: Sequence[_Job]) -> list[str | None]:
        """The jobs are all for one version of one set."""
        problem_set = jobs[0].problem_set
        self._pipe.send((problem_set.id, self._news(problem_set), [job.record for job in jobs]))
        entries: list[str | None] = self._pipe.recv()
        return entries

    def _news(self, problem_set: ProblemSet) -> SetText | None:
        """None if the process has this version of the set already."""
        if self._sent.get(problem_set.id) is problem_set:
            return None
        self._sent[problem_set.id] = problem_set
        return SetText.of(problem_set)


class _Sets:
    """A marking process's own copies of the sets."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self.by_id: dict[str, ProblemSet] = {}
        self._preparing: dict[str, Iterator[None]] = {}

    def read(self, text: SetText) -> None:
        problem_set = text.read(self._registry)
        self.by_id[problem_set.id] = problem_set
        if len(problem_set.parts) <= MAX_PARTS_PREPARED:
            self._preparing[problem_set.id] = _prepare(problem_set)

    def prepare_until(self, is_wanted: Callable[[], bool]) -> None:
        for set_id, pieces in list(self._preparing.items()):
            for _ in pieces:
                if is_wanted():
                    return
            del self._preparing[set_id]


def _prepare(problem_set: ProblemSet) -> Iterator[None]:
    for solver in solvers(problem_set):
        with suppress(Exception):  # Marking will meet the same fault, and deal with it.
            yield from marker_for(solver.plan).toolkit.prepare()


def _run(pipe: Connection, plugins: Sequence[Path], first: Sequence[SetText]) -> None:
    """The whole life of a marking process."""
    become_worker()
    with suppress(AttributeError, OSError):  # Windows has no such call.
        os.nice(NICENESS)
    sets = _Sets(load_registry(plugins))
    for text in first:
        with suppress(Exception):  # The server then marks that set itself.
            sets.read(text)
    with suppress(EOFError, ConnectionError):
        while True:
            if not pipe.poll():
                sets.prepare_until(pipe.poll)
            set_id, new, records = pipe.recv()
            entries: Sequence[str | None]
            try:
                if new:
                    sets.by_id.pop(set_id, None)
                    sets.read(new)
                marked = mark_records(sets.by_id[set_id], records)
                entries = [student_json(one.result) for one in marked]
            except Exception:  # The server will meet the same fault, and log it.
                entries = [None] * len(records)
            pipe.send(entries)


def _result_json(problem_set: ProblemSet, record: StudentRecord) -> str:
    return student_json(mark_record(problem_set, record).result)
