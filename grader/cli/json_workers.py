"""Marks a very large class on every core, when only its JSON is wanted.

Text is cheap to send back from a worker. Whole results would cost nearly as much as marking them.
"""

from __future__ import annotations

import signal
import sys
from collections.abc import Generator, Iterator, Sequence

from grader.course.cohort import Cohort
from grader.findings import Finding
from grader.reports.cores import usable_cores
from grader.reports.results_json import student_json

ANSWERS_PER_WORKER = 25_000
"""Fewer would not repay the start of a process."""
BATCHES_FIRST = 7
"""These are marked before the workers start, so that all inherit the slips found for them."""

_Marked = list[tuple[str, list[Finding]]]


def students_json(cohort: Cohort) -> Generator[str, None, None]:
    """Each student's JSON, in order. Findings are noted, as they are by iterating the cohort.

    Closing it stops the workers.
    """
    for batch in _marked_batches(cohort):
        for text, findings in batch:
            cohort.note(findings)
            yield text


def _marked_batches(cohort: Cohort) -> Iterator[_Marked]:
    batches, done = cohort.batches(), 0
    workers = min(usable_cores(), len(cohort) * len(cohort.problem_set.parts) // ANSWERS_PER_WORKER)
    # A set holds closures, so a worker must be forked to have it. Only Linux forks safely.
    if workers > 1 and sys.platform == "linux":
        for marked in _by_workers(cohort, batches, workers):
            done += 1
            yield marked
    for students in batches[done:]:
        yield _mark(cohort, students)


def _by_workers(cohort: Cohort, batches: Sequence[list[str]], workers: int) -> Iterator[_Marked]:
    """Stops short if a worker is lost, or if none can be started."""
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    for students in batches[:BATCHES_FIRST]:
        yield _mark(cohort, students)
    try:
        pool = ProcessPoolExecutor(workers, get_context("fork"), _start_worker, (cohort,))
        try:
            yield from pool.map(_mark_in_worker, batches[BATCHES_FIRST:])
        finally:
            pool.shutdown(cancel_futures=True)
    except (BrokenProcessPool, NotImplementedError, OSError):
        return


def _mark(cohort: Cohort, students: list[str]) -> _Marked:
    return [(student_json(result), findings) for result, findings in cohort.mark(students)]


_cohort: Cohort


def _start_worker(cohort: Cohort) -> None:
    global _cohort
    # Ctrl-C reaches every process, and is the parent's to deal with.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _cohort = cohort


def _mark_in_worker(students: list[str]) -> _Marked:
    return _mark(_cohort, students)
