"""Students' pages, queued on disk while the class is marked and then rendered on every core."""

from __future__ import annotations

import os
import pickle
import signal
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

from grader.files import file_stem
from grader.marking.marks import Counted, StudentResult, counted_attempts
from grader.plugin.registry import load_registry
from grader.problems.draws import Stated
from grader.problems.key import ProblemKey, Solver, solvers
from grader.problems.load import parse
from grader.problems.problem_set import ProblemSet
from grader.reports.pages import student_page

BATCH = 10
PAGES_PER_WORKER = 50
"""Fewer would not repay the start of a process."""
MAX_WORKERS = 61
"""All that Windows allows."""

Progress = Callable[[int], object]


class _Job(NamedTuple):
    """A result without its keys, which hold closures and are solved again where they are needed."""

    result: StudentResult
    counted: list[tuple[Any, ...]]
    givens: list[dict[int, Stated]]
    """For each problem, the student's own givens by slot: exactly those they were marked on."""


class _Renderer(NamedTuple):
    problem_set: ProblemSet
    folder: Path
    withhold: bool

    def render(self, batch: bytes) -> int:
        jobs: list[_Job] = pickle.loads(batch)
        for result, counted, givens in jobs:
            keys = map(_key, solvers(self.problem_set), repeat(result.student), givens)
            problems = [Counted(key, *rest) for key, rest in zip(keys, counted, strict=True)]
            whole = replace(result, _problems=problems)
            page = student_page(self.problem_set, whole, withhold=self.withhold)
            (self.folder / page_name(result.student)).write_bytes(page.encode("utf-8", "replace"))
        return len(jobs)


def _key(solver: Solver, student: str, givens: dict[int, Stated]) -> ProblemKey:
    own = {solver.problem.graph.steps[slot]: stated for slot, stated in givens.items()}
    key = solver.solve(student)
    return key if key.own == own else solver.solve_with(student, own)


def page_name(student: str) -> str:
    return f"{file_stem(student)}.html"


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class PageQueue:
    """Pages go to `folder`. The queue waits in the file `spool`, which only this process writes."""

    def __init__(self, problem_set: ProblemSet, folder: Path, spool: Path, withhold: bool) -> None:
        self._renderer = _Renderer(problem_set, folder, withhold)
        self._spool = spool
        self._sizes: list[int] = []
        self._batch: list[_Job] = []
        self._batches_done = 0
        spool.touch()

    def add(self, result: StudentResult) -> None:
        attempts = counted_attempts(result)
        counted = [tuple(attempt[1:]) for attempt in attempts]
        givens = [{step.slot: value for step, value in a.key.own.items()} for a in attempts]
        self._batch.append(_Job(replace(result, _problems=[]), counted, givens))
        if len(self._batch) == BATCH:
            self._flush()

    def render(self, progress: Progress, cores: int | None = None) -> None:
        """`progress` is told of each further lot of pages."""
        self._flush()
        worthwhile = len(self._sizes) * BATCH // PAGES_PER_WORKER
        workers = min(cores or usable_cores(), worthwhile, MAX_WORKERS)
        if workers > 1:
            try:
                self._render_in_pool(progress, workers)
                return
            except (BrokenProcessPool, NotImplementedError, OSError):
                pass  # Some sandboxes allow no processes. A fault on the disk will recur below.
        for batch in self._batches():
            progress(self._renderer.render(batch))

    def _render_in_pool(self, progress: Progress, workers: int) -> None:
        problem_set, folder, withhold = self._renderer
        source = problem_set.source
        recipe = (source.text, source.file, problem_set.registry.files, folder, withhold)
        waiting: deque[Future[int]] = deque()

        def collect(down_to: int) -> None:
            while len(waiting) > down_to:
                progress(waiting.popleft().result())
                self._batches_done += 1

        with ProcessPoolExecutor(workers, initializer=_start_worker, initargs=recipe) as pool:
            for batch in self._batches():
                waiting.append(pool.submit(_work, batch))
                collect(3 * workers)
            collect(0)

    def _flush(self) -> None:
        if self._batch:
            with self._spool.open("ab") as stream:
                self._sizes.append(stream.write(pickle.dumps(self._batch)))
            self._batch = []

    def _batches(self) -> Iterator[bytes]:
        """Those not yet rendered."""
        with self._spool.open("rb") as stream:
            stream.seek(sum(self._sizes[: self._batches_done]))
            yield from map(stream.read, self._sizes[self._batches_done :])


_worker: _Renderer


def _start_worker(
    text: str, file: str, plugins: tuple[Path, ...], folder: Path, withhold: bool
) -> None:
    global _worker
    # Ctrl-C reaches every process, and is the parent's to deal with.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _worker = _Renderer(parse(text, file, load_registry(plugins)), folder, withhold)


def _work(batch: bytes) -> int:
    return _worker.render(batch)
