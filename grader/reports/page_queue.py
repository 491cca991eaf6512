"""Students' pages, written on the other cores while the class is still being marked."""

from __future__ import annotations

import signal
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

from grader.files import file_stem
from grader.marking.marks import Counted, StudentResult, counted_attempts
from grader.plugin.registry import load_registry
from grader.problems.draws import Stated
from grader.problems.key import ProblemKey, Solver, solvers
from grader.problems.load import SetText
from grader.problems.problem_set import ProblemSet
from grader.reports.cores import usable_cores
from grader.reports.pages import student_pages

SMALLEST_BATCH, LARGEST_BATCH = 3, 20
"""Pages are made faster in a large batch. The first and last are small, so that no core waits."""
BATCHES_WAITING = 4
"""For each worker. Past that, marking stops to write pages itself, so memory stays bounded."""
PAGES_PER_WORKER = 50
"""Fewer would not repay the start of a process."""
MAX_WORKERS = 61
"""All that Windows allows."""


def page_name(student: str) -> str:
    """The name of the file that holds this student's page."""
    return f"{file_stem(student)}.html"


class PageQueue:
    """Writes a page into `folder` for each result added. Call `close` in any event.

    `students` is the size of the class, which decides how many processes are worth starting.
    """

    def __init__(
        self, problem_set: ProblemSet, folder: Path, *, students: int, withhold: bool
    ) -> None:
        self._writer = _PageWriter(problem_set, folder, withhold)
        # Less one, since this process writes pages too.
        self._workers = min(usable_cores(), students // PAGES_PER_WORKER, MAX_WORKERS) - 1
        self._pool: ProcessPoolExecutor | None = None
        self._students, self._added = students, 0
        self._batch: list[StudentResult] = []
        self._waiting: dict[Future[None], list[StudentResult]] = {}

    def add(self, result: StudentResult) -> None:
        self._added += 1
        if self._added == 1:
            # The first page does the typesetting that all share, and forked workers inherit it.
            self._writer.write([result])
            return
        self._batch.append(result)
        left = self._students - self._added
        size = min(LARGEST_BATCH, self._added // 2, left // BATCHES_WAITING)
        if len(self._batch) >= max(size, SMALLEST_BATCH) or not left:
            self._hand_out()

    def finish(self) -> None:
        """Return once every page is written."""
        self._hand_out()
        for sent in list(self._waiting):
            self._collect(sent)

    def close(self) -> None:
        """Stop the workers, so that nothing more is written."""
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _hand_out(self) -> None:
        """Give the batch to the workers, or write it here if they have enough to do."""
        batch, self._batch = self._batch, []
        for sent in [one for one in self._waiting if one.done()]:
            self._collect(sent)
        waiting = sum(map(len, self._waiting.values()))
        if waiting < BATCHES_WAITING * len(batch) * self._workers:
            try:
                self._pool = self._pool or ProcessPoolExecutor(
                    self._workers, initializer=_start_worker, initargs=(self._writer,)
                )
                sent = self._pool.submit(_write_in_worker, list(map(_Job.of, batch)))
                self._waiting[sent] = batch
                return
            except (BrokenProcessPool, NotImplementedError, OSError):
                self._workers = 0  # Some sandboxes allow no processes.
        self._writer.write(batch)

    def _collect(self, sent: Future[None]) -> None:
        batch = self._waiting.pop(sent)
        try:
            sent.result()
        except BrokenProcessPool:
            self._writer.write(batch)


@dataclass
class _PageWriter:
    problem_set: ProblemSet
    folder: Path
    withhold: bool

    def write(self, results: list[StudentResult]) -> None:
        pages = student_pages(self.problem_set, results, withhold=self.withhold)
        for result, page in zip(results, pages, strict=True):
            content = b"".join([piece.encode("utf-8", "replace") for piece in page])
            (self.folder / page_name(result.student)).write_bytes(content)

    def __reduce__(self) -> tuple[Any, ...]:
        """For a worker that is not forked."""
        text, plugins = SetText.of(self.problem_set), self.problem_set.registry.files
        return _writer_for, (text, plugins, self.folder, self.withhold)


def _writer_for(
    text: SetText, plugins: tuple[Path, ...], folder: Path, withhold: bool
) -> _PageWriter:
    return _PageWriter(text.read(load_registry(plugins)), folder, withhold)


class _Job(NamedTuple):
    """A result that can be pickled: its keys hold closures, so a worker solves them again."""

    result: StudentResult
    counted: list[tuple[Any, ...]]
    givens: list[dict[int, Stated]]
    """For each problem, the student's own givens by slot: exactly those they were marked on."""

    @classmethod
    def of(cls, result: StudentResult) -> _Job:
        attempts = counted_attempts(result)
        givens = [{step.slot: value for step, value in a.key.own.items()} for a in attempts]
        return cls(replace(result, _problems=[]), [attempt[1:] for attempt in attempts], givens)

    def with_keys(self, problem_set: ProblemSet) -> StudentResult:
        keys = map(_key, solvers(problem_set), repeat(self.result.student), self.givens)
        problems = [Counted(key, *rest) for key, rest in zip(keys, self.counted, strict=True)]
        return replace(self.result, _problems=problems)


def _key(solver: Solver, student: str, givens: dict[int, Stated]) -> ProblemKey:
    own = {solver.problem.graph.steps[slot]: stated for slot, stated in givens.items()}
    key = solver.solve(student)
    return key if key.own == own else solver.solve_with(student, own)


_worker: _PageWriter


def _start_worker(writer: _PageWriter) -> None:
    global _worker
    # Ctrl-C reaches every process, and is the parent's to deal with.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _worker = writer


def _write_in_worker(jobs: list[_Job]) -> None:
    _worker.write([job.with_keys(_worker.problem_set) for job in jobs])
