"""The folder of reports on a graded class."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from grader.course.cohort import Cohort
from grader.findings import Finding
from grader.marking.marks import StudentResult
from grader.reports.agreement import Miss, misses_of
from grader.reports.folder import Folder
from grader.reports.gradebook import CsvGradebook, ReviewList, XlsxGradebook
from grader.reports.page_queue import PageQueue
from grader.reports.pages import class_page, page_name
from grader.reports.results_json import ResultsWriter
from grader.reports.summary import ClassSummary

PAGES = "students"
REVIEW = "review.csv"


class Reports:
    """Takes the results a few at a time. Nothing reaches the folder until `finish`."""

    def __init__(
        self, cohort: Cohort, folder: Folder, files: ExitStack, withhold: bool, pages: bool
    ) -> None:
        def stream(name: str) -> TextIO:
            path = folder.draft / name
            return files.enter_context(path.open("w", -1, "utf-8", "replace", newline=""))

        problem_set = cohort.problem_set
        self._cohort, self._folder, self._files = cohort, folder, files
        self._pages = None
        if pages:  # First, so that its workers are busy while the rest is set up.
            self._pages = PageQueue(
                problem_set, folder.draft / PAGES, students=list(cohort.records), withhold=withhold
            )
            files.callback(self._pages.close)
        self._summary = ClassSummary(problem_set)
        self._results = ResultsWriter(stream("results.json"), problem_set.id)
        self._csv = CsvGradebook(stream("gradebook.csv"), problem_set)
        self._review = ReviewList(stream(REVIEW))
        self._xlsx = XlsxGradebook(folder.draft / "gradebook.xlsx", problem_set, folder.scratch)
        files.callback(self._xlsx.close)

    def add(
        self, results: Sequence[StudentResult], misses: Iterable[Mapping[int, Miss]] | None = None
    ) -> None:
        """Results that have lost their keys need their `misses`, and can have no pages."""
        for result, own in zip(results, misses or map(misses_of, results), strict=True):
            self._summary.add(result, own)
        for report in (self._results, self._csv, self._review, self._xlsx):
            for result in results:
                report.add(result)
        if self._pages:
            for result in results:
                self._pages.add(result)

    def add_file(self, name: str, data: bytes | str) -> None:
        self._folder.write(name, data)

    def finish(self) -> list[Finding]:
        """Put the reports in place, and return the warnings that are not yet the cohort's."""
        agreements = self._summary.warnings
        self._results.close([*self._cohort.findings, *agreements])
        link = _link if self._pages else None
        self._folder.write("index.html", class_page(self._summary, self._cohort.findings, link))
        self._xlsx.close()
        for student, digest in self._pages.finish().items() if self._pages else ():
            self._folder.note_digest(_link(student), digest)
        self._files.close()
        return [*agreements, *map(self._with_advice, self._folder.commit())]

    def _with_advice(self, finding: Finding) -> Finding:
        review = self._folder.out / REVIEW
        if finding.file != str(review):
            return finding
        if review.resolve() in [path.resolve() for path in self._cohort.inputs]:
            advice = "Copy from it any rows that you want to fill in."
        else:
            advice = f"Its scores are not applied unless you pass --overrides {review}."
        return replace(finding, message=f"{finding.message} {advice}")


@contextmanager
def open_reports(
    cohort: Cohort, out: Path, *, withhold: bool = False, pages: bool = True
) -> Iterator[Reports]:
    """If the block ends without `finish`, the folder is left as it was."""
    folder = Folder(out, "reports", PAGES, cohort.inputs)
    files = ExitStack()
    try:
        yield Reports(cohort, folder, files, withhold, pages)
    finally:
        with suppress(OSError):  # They are still open only if something has already failed.
            files.close()
        folder.discard()


def _link(student: str) -> str:
    return f"{PAGES}/{page_name(student)}"
