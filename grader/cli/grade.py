"""`grader grade`."""

from __future__ import annotations

import atexit
import gc
import math
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Protocol, TypeVar

import click

from grader.cli import options

if TYPE_CHECKING:
    from grader.api.reporting import Reports
    from grader.course.cohort import Cohort
    from grader.marking.marks import StudentResult
    from grader.reports.results_json import ResultsWriter

T = TypeVar("T")
SYSTEMS = ("canvas", "moodle", "blackboard", "brightspace")
MOST_POINTS = 1_000_000
OBJECTS_BETWEEN_COLLECTIONS = 5_000_000
"""More than 500 small problems keep. Each million that is searched takes most of a second."""


class Listener(Protocol):
    def add(self, result: StudentResult, /) -> object: ...


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Grading makes millions of objects and few cycles. Looking for them is a fifth of it."""
    thresholds = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # Python looks again as it exits, but not among frozen objects.
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        # This counts all that is left as old, so that it sets off no collection.
        gc.freeze()
        gc.unfreeze()
        gc.set_threshold(*thresholds)


@click.command("grade", short_help="Mark a class, and write its reports.")
@options.problem_set
@click.argument("submissions", nargs=-1, required=True, type=options.FILE)
@click.option("--out", metavar="DIR", type=options.FILE, help="Write the reports to this folder.")
@options.rosters
@click.option(
    "--overrides", metavar="FILE", type=options.FILE, help="Your own scores and comments."
)
@click.option(
    "--compare",
    metavar="FILE",
    type=options.FILE,
    help="List whose marks differ from this earlier results.json.",
)
@click.option("--withhold", is_flag=True, help="Keep keys and solutions off students' pages.")
@click.option("--no-pages", is_flag=True, help="Write no page for each student.")
@click.option(
    "--gradebook",
    metavar="SYSTEM",
    type=click.Choice(SYSTEMS, case_sensitive=False),
    help=f"Also write a grade import file: {', '.join(SYSTEMS)}.",
)
@click.option("--gradebook-column", metavar="TITLE", help="That file's assignment column.")
@click.option(
    "--gradebook-points",
    metavar="N",
    type=click.FloatRange(0, MOST_POINTS, min_open=True),
    help="Scale that file's scores to be out of N.",
)
@click.option("--columns", metavar="FILE", type=options.FILE, help="A map from headers to parts.")
@click.option("--student-column", metavar="HEADER", help="The column that holds student ids.")
@options.timezone
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 03/02/2026.")
@options.plugins
@options.as_json
@_rare_collections()
def command(
    set_file: str,
    submissions: tuple[str, ...],
    out: str | None,
    rosters: tuple[str, ...],
    overrides: str | None,
    compare: str | None,
    withhold: bool,
    no_pages: bool,
    gradebook: str | None,
    gradebook_column: str | None,
    gradebook_points: float | None,
    columns: str | None,
    student_column: str | None,
    timezone: str | None,
    date_order: Literal["dmy", "mdy"] | None,
    plugins: tuple[str, ...],
    as_json: bool,
) -> None:
    """Mark SUBMISSIONS against the problem set SET.

    Submissions are answer sheets (CSV, xlsx, ods), LMS exports as downloaded, students' TOML or
    JSON files, or folders and zips of them. A broken file or row is named, the rest of the class
    is marked, and the exit status is 1. Nothing is written without --out.
    """
    if gradebook and not out:
        raise click.UsageError("--gradebook needs --out DIR, to write its file there.")
    if gradebook_points is not None and not (gradebook and math.isfinite(gradebook_points)):
        raise click.UsageError("--gradebook-points needs a number, and --gradebook SYSTEM.")
    import grader
    from grader.cli.output import finish
    from grader.cli.termination import tidy_termination
    from grader.course.cohort import read_cohort
    from grader.submissions import ReadOptions
    from grader.submissions.attempts import READING_FLAGS

    problem_set = grader.load(set_file, plugins)
    reading = ReadOptions(
        columns=Path(columns) if columns else None,
        student_column=student_column,
        timezone=timezone,
        date_order=date_order,
        flags=READING_FLAGS,
    )
    with ExitStack() as stack:
        cohort = read_cohort(
            problem_set,
            list(map(Path, submissions)),
            reading,
            rosters=list(map(Path, rosters)),
            overrides=Path(overrides) if overrides else None,
        )
        listeners: list[Listener] = []
        console = _Console(cohort, as_json, compare)
        reports = book = None
        # Good reports must not give way to ones that lack the answers, or the marks given by hand.
        if out and cohort.has_work and not cohort.lacks_overrides:
            from grader.api.reporting import open_reports

            stack.enter_context(tidy_termination())
            reports = stack.enter_context(
                open_reports(cohort, Path(out), withhold=withhold, pages=not no_pages)
            )
        if gradebook:
            from grader.lms.gradebook import LmsGradebook

            book = LmsGradebook(
                gradebook, problem_set, cohort.roster, gradebook_column, points=gradebook_points
            )
            listeners.append(book)
        listeners += console.open()
        if reports and not no_pages:
            _mark_with_pages(cohort, listeners, reports)
        elif console.writer and listeners == [console.writer] and not reports:
            _mark_to_json(cohort, console.writer)
        else:
            _mark_without_pages(cohort, listeners, reports)
        if reports and book:
            name, data, findings = book.render()
            reports.add_file(name, data)
            cohort.note(findings)
        if reports:
            cohort.note(reports.finish())
    console.close(out if reports else None)
    finish(cohort.findings)


def _mark_with_pages(cohort: Cohort, listeners: list[Listener], reports: Reports) -> None:
    """The other cores are writing the pages, which is more work than marking."""
    with _in_progress(cohort, (cohort.mark(some) for some in cohort.batches())) as batches:
        for results in batches:
            reports.add(results)
            _tell(listeners, results)


def _mark_without_pages(cohort: Cohort, listeners: list[Listener], reports: Reports | None) -> None:
    from grader.cli.workers import Packed, marked

    with _in_progress(cohort, marked(cohort, Packed.of)) as batches:
        for batch in batches:
            results = [one.result for one in batch]
            if reports:
                reports.add(results, [one.misses for one in batch])
            _tell(listeners, results)


def _mark_to_json(cohort: Cohort, writer: ResultsWriter) -> None:
    """Text is much cheaper to send back from a worker than marks are."""
    from grader.cli.workers import marked
    from grader.reports.results_json import student_json

    with _in_progress(cohort, marked(cohort, student_json)) as batches:
        for batch in batches:
            for student in batch:
                writer.add_json(student)


@contextmanager
def _in_progress(
    cohort: Cohort, batches: Generator[list[T], None, None]
) -> Iterator[Iterator[list[T]]]:
    """Gives the batches under a progress bar. Any workers are stopped as the block ends."""
    from grader.cli.progress import progress

    def counted(advance: Callable[[int], None]) -> Iterator[list[T]]:
        for batch in batches:
            yield batch
            advance(len(batch))

    with progress("Marking", len(cohort)) as advance, closing(batches):
        yield counted(advance)


def _tell(listeners: list[Listener], results: list[StudentResult]) -> None:
    for listener in listeners:
        for result in results:
            listener.add(result)


class _Console:
    """What goes to standard output: the grade JSON as it is made, or tables at the end."""

    def __init__(self, cohort: Cohort, as_json: bool, compare: str | None) -> None:
        from grader.reports.changes import MarkChanges

        self._cohort, self._as_json = cohort, as_json
        self._comparison = MarkChanges(Path(compare)) if compare else None
        self.writer: ResultsWriter | None = None

    def open(self) -> list[Listener]:
        listeners: list[Listener] = [self._comparison] if self._comparison else []
        if self._as_json:
            from grader.reports.results_json import ResultsWriter

            self.writer = ResultsWriter(sys.stdout, self._cohort.problem_set.id)
            return [self.writer, *listeners]
        from grader.cli.terminal import ClassTable

        self._table = ClassTable()
        return [self._table, *listeners]

    def close(self, out: str | None) -> None:
        changes = self._comparison.changes() if self._comparison else None
        if self.writer:
            extras = {} if changes is None else {"changes": [vars(change) for change in changes]}
            self.writer.close(self._cohort.findings, **extras)
            return
        from grader.cli.terminal import print_changes

        self._table.print()
        if changes is not None:
            print_changes(changes)
        if out:
            click.echo(f"The reports are in {out}. Start with {Path(out) / 'index.html'}.")
