"""Marks a large class on every core, when no pages are being written there."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future
from contextlib import closing, suppress
from typing import NamedTuple, TypeVar

from grader.course.cohort import Cohort
from grader.course.record import StudentRecord, mark_records
from grader.findings import Finding
from grader.marking.marks import StudentResult, without_keys
from grader.problems.problem_set import ProblemSet
from grader.reports.agreement import Miss, misses_of
from grader.reports.processes import UNAVAILABLE, Workers, workers_for

T = TypeVar("T")
_Batch = list[tuple[T, list[Finding]]]

ANSWERS_PER_WORKER = 25_000
"""Fewer would not repay the start of a process."""
BATCHES_WAITING = 3
"""For each worker. It keeps memory bounded if they are quicker than the reports are written."""


class Packed(NamedTuple):
    """A result without its keys, which cannot leave a process, and what reports need of them."""

    result: StudentResult
    misses: dict[int, Miss]

    @classmethod
    def of(cls, result: StudentResult) -> Packed:
        return cls(without_keys(result), misses_of(result))


def marked(cohort: Cohort, pack: Callable[[StudentResult], T]) -> Generator[list[T], None, None]:
    """The results in order, a batch at a time, as `pack` puts each for sending between processes.

    Findings are noted, as they are by iterating the cohort. Closing it stops the workers.
    """
    with closing(_marked_batches(cohort, pack)) as batches:
        for batch in batches:
            cohort.note(finding for _, findings in batch for finding in findings)
            yield [packed for packed, _ in batch]


def _marked_batches(
    cohort: Cohort, pack: Callable[[StudentResult], T]
) -> Generator[_Batch[T], None, None]:
    """Whatever the workers do not mark is marked here."""
    problem_set, batches = cohort.problem_set, deque(cohort.batches())
    count = workers_for(len(cohort) * len(problem_set.parts), ANSWERS_PER_WORKER)
    if count > 1:
        # Forked workers inherit the slips that are found for the first batch.
        yield _mark(problem_set, batches.popleft(), pack)
        waiting: deque[Future[_Batch[T]]] = deque()
        with suppress(*UNAVAILABLE), closing(Workers(problem_set, count)) as workers:
            while batches:
                while len(waiting) < min(len(batches), BATCHES_WAITING * count):
                    waiting.append(workers.submit(_mark, batches[len(waiting)], pack))
                yield waiting.popleft().result()
                batches.popleft()
    for records in batches:
        yield _mark(problem_set, records, pack)


def _mark(
    problem_set: ProblemSet, records: Sequence[StudentRecord], pack: Callable[[StudentResult], T]
) -> _Batch[T]:
    return [(pack(result), findings) for result, findings in mark_records(problem_set, records)]
