"""Processes that share the work on a class. Each has its own copy of the problem set."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from pathlib import Path
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar

from grader.plugin.registry import load_registry
from grader.problems.load import SetText
from grader.problems.problem_set import ProblemSet

P = ParamSpec("P")
T = TypeVar("T")

START_METHOD = "fork" if sys.platform == "linux" else "spawn"
"""A forked process starts at once, with all that is worked out so far. Only Linux forks safely."""
MAX_WORKERS = 61
"""All that Windows allows."""
UNAVAILABLE = (BrokenExecutor, NotImplementedError, OSError)
"""What is raised when a worker is lost, or where none can be started, as in some sandboxes."""


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def workers_for(work: int, share: int) -> int:
    """How many processes can each have a core, and at least this `share` of the work."""
    return min(usable_cores(), work // share, MAX_WORKERS)


def stop_with_parent() -> None:
    """Have this process end when the one that started it does, even if that is killed."""
    import multiprocessing

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            signal.raise_signal(signal.SIGTERM)

    threading.Thread(target=wait, daemon=True).start()


def become_worker() -> None:
    """Ctrl-C reaches every process, and is the parent's to deal with."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A fork has its parent's handler.
    stop_with_parent()


class _SetToRead(NamedTuple):
    text: SetText
    plugins: tuple[Path, ...]


class Workers:
    """`count` processes, which start with the first job. Call `close` in any event."""

    def __init__(self, problem_set: ProblemSet, count: int) -> None:
        from concurrent.futures.process import ProcessPoolExecutor
        from multiprocessing import get_context

        source: ProblemSet | _SetToRead = problem_set
        if START_METHOD != "fork":
            source = _SetToRead(SetText.of(problem_set), problem_set.registry.files)
        self._pool = ProcessPoolExecutor(count, get_context(START_METHOD), _start, (source,))

    def submit(
        self, job: Callable[Concatenate[ProblemSet, P], T], *args: P.args, **options: P.kwargs
    ) -> Future[T]:
        """The job, its arguments and what it returns are pickled."""
        return self._pool.submit(_run, job, *args, **options)

    def close(self) -> None:
        """Drops the jobs that have not begun, and waits for the others."""
        self._pool.shutdown(cancel_futures=True)


_problem_set: ProblemSet


def _start(source: ProblemSet | _SetToRead) -> None:
    global _problem_set
    become_worker()
    if isinstance(source, _SetToRead):
        source = source.text.read(load_registry(source.plugins))
    _problem_set = source


def _run(job: Callable[..., T], /, *args: object, **options: object) -> T:
    return job(_problem_set, *args, **options)
