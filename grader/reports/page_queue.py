"""Students' pages, written on the other cores while the class is still being marked."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

from grader.marking.marks import Counted, StudentResult, counted_attempts, without_keys
from grader.problems.draws import Stated
from grader.problems.key import ProblemKey, Solver, solvers
from grader.problems.problem_set import ProblemSet
from grader.reports.folder import write_file
from grader.reports.pages import page_name, student_pages
from grader.reports.processes import UNAVAILABLE, Workers, workers_for
from grader.reports.views import keep_views

PARTS_IN_A_BATCH, SMALLEST_BATCH = 1500, 6
"""Pages are made faster in a large batch. The last have few pages, so that no core waits."""
BATCHES_SENT = 3
"""To each worker, so that it is busy for as long as this process is."""
BATCHES_HELD = 8
"""Past that, marking stops to write pages itself, so memory stays bounded."""
PAGES_PER_WORKER = 50
"""Fewer would not repay the start of a process."""
PARTS_AHEAD = 3000
"""A worker sets out about this many in the time that it takes to find a set's slips."""


class PageQueue:
    """Writes a page into `folder` for each result added. Call `close` in any event.

    `students` are the whole class, in the order in which their results will come.
    """

    def __init__(
        self, problem_set: ProblemSet, folder: Path, *, students: Sequence[str], withhold: bool
    ) -> None:
        self._problem_set, self._writer = problem_set, _PageWriter(folder, withhold)
        self._left = len(students)
        self._largest = 1 + PARTS_IN_A_BATCH // len(problem_set.parts)
        self._batch: list[StudentResult] = []
        self._held: deque[list[StudentResult]] = deque()
        self._sent: dict[Future[dict[str, str]], list[StudentResult]] = {}
        self._digests: dict[str, str] = {}
        self._workers: Workers | None = None
        # Less one, since this process writes pages too.
        self._count = max(0, workers_for(len(students), PAGES_PER_WORKER) - 1)
        if self._count:
            first = students[: 1 + PARTS_AHEAD // len(problem_set.parts)]
            with suppress(*UNAVAILABLE):
                self._workers = Workers(problem_set, self._count)
                for _ in range(self._count):
                    self._workers.submit(self._writer.work_ahead, first)

    def add(self, result: StudentResult) -> None:
        self._left -= 1
        self._batch.append(result)
        size = max(SMALLEST_BATCH, self._left // (2 * BATCHES_SENT * (self._count or 1)))
        if self._left and len(self._batch) < min(size, self._largest):
            return
        self._held.append(self._batch)
        self._batch = []
        self._hand_out()
        while len(self._held) > (BATCHES_HELD if self._workers and self._left else 0):
            self._write_here(self._held.popleft())
            self._hand_out()

    def finish(self) -> dict[str, str]:
        """Waits until every page is written. Returns the digest of each, by student."""
        for sent in list(self._sent):
            self._collect(sent)
        return self._digests

    def close(self) -> None:
        """Stop the workers, so that nothing more is written."""
        if self._workers:
            self._workers.close()

    def _hand_out(self) -> None:
        for sent in [one for one in self._sent if one.done()]:
            self._collect(sent)
        with suppress(*UNAVAILABLE):
            while self._workers and self._held and len(self._sent) < BATCHES_SENT * self._count:
                jobs = list(map(_Job.of, self._held[0]))
                sent = self._workers.submit(self._writer.write_jobs, jobs)
                self._sent[sent] = self._held.popleft()

    def _collect(self, sent: Future[dict[str, str]]) -> None:
        batch = self._sent.pop(sent)
        try:
            self._digests |= sent.result()
        except UNAVAILABLE:
            self._write_here(batch)

    def _write_here(self, batch: list[StudentResult]) -> None:
        self._digests |= self._writer.write(self._problem_set, batch)


@dataclass
class _PageWriter:
    folder: Path
    withhold: bool

    def write(self, problem_set: ProblemSet, results: list[StudentResult]) -> dict[str, str]:
        """Returns the digest of each page, by student."""
        digests = {}
        pages = student_pages(problem_set, results, withhold=self.withhold)
        for result, page in zip(results, pages, strict=True):
            content = b"".join([piece.encode("utf-8", "replace") for piece in page])
            digests[result.student] = write_file(self.folder / page_name(result.student), content)
        return digests

    def write_jobs(self, problem_set: ProblemSet, jobs: list[_Job]) -> dict[str, str]:
        return self.write(problem_set, [job.with_keys(problem_set) for job in jobs])

    def work_ahead(self, problem_set: ProblemSet, students: Sequence[str]) -> None:
        """Finding the slips holds up the first marks, but solutions and diagrams need none."""
        for solver in solvers(problem_set):
            keep_views(list(map(solver.solve, students)), not self.withhold)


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
        return cls(without_keys(result), [attempt[1:] for attempt in attempts], givens)

    def with_keys(self, problem_set: ProblemSet) -> StudentResult:
        keys = map(_key, solvers(problem_set), repeat(self.result.student), self.givens)
        problems = [Counted(key, *rest) for key, rest in zip(keys, self.counted, strict=True)]
        return replace(self.result, _problems=problems)


def _key(solver: Solver, student: str, givens: dict[int, Stated]) -> ProblemKey:
    own = {solver.problem.graph.steps[slot]: stated for slot, stated in givens.items()}
    key = solver.solve(student)
    return key if key.own == own else solver.solve_with(student, own)
