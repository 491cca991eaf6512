"""The gradebook as CSV and as xlsx, and the review list, each written a student at a time."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

from grader.files import line_cell, printable, safe_cell
from grader.marking.marks import StudentResult
from grader.problems.problem_set import ProblemSet
from grader.reports.feedback import has_no_score

TOTALS = ("score", "max_score", "percent", "late_penalty", "days_late", "attempts")
REVIEW_COLUMNS = (
    *("student", "problem", "part", "score", "comment"),
    *("answer", "status", "max_score", "reason"),
)
PENDING = "pending"
"""In place of a written answer's score until it is marked. It also heads the points that wait."""


class _Columns:
    """What both gradebooks hold. Only a set with written parts has the column `pending`."""

    def __init__(self, problem_set: ProblemSet) -> None:
        self._has_written = any(part.kind == "written" for part in problem_set.parts)
        parts = [f"{part.problem}.{part.id}" for part in problem_set.parts]
        self.header = ["student", "name", *TOTALS, *[PENDING] * self._has_written, *parts]

    def figures(self, result: StudentResult) -> list[float | None]:
        """The cells after the name. None is a pending part with no score yet."""
        share = round(100 * result.score / result.max_score, 2) if result.max_score else 0
        totals = [result.score, result.max_score, share, result.late_penalty]
        totals += [result.days_late, result.attempts]
        if self._has_written:
            totals.append(result.pending)
        return [*totals, *[None if has_no_score(mark) else mark.score for mark in result.parts]]


class CsvGradebook:
    """Writes a row for each result added. `stream` must be opened with newline=""."""

    def __init__(self, stream: TextIO, problem_set: ProblemSet) -> None:
        self._writer, self._columns = csv.writer(stream), _Columns(problem_set)
        self._writer.writerow(map(line_cell, self._columns.header))

    def add(self, result: StudentResult) -> None:
        numbers = [PENDING if n is None else f"{n:.10g}" for n in self._columns.figures(result)]
        self._writer.writerow([line_cell(result.student), line_cell(result.name), *numbers])


class ReviewList:
    """The answers that need a person, as --overrides reads them, with the scores left blank."""

    def __init__(self, stream: TextIO) -> None:
        # It is made to be opened in Excel, which needs the mark to show "°C".
        stream.write("\ufeff")
        self._writer = csv.writer(stream)
        self._writer.writerow(REVIEW_COLUMNS)

    def add(self, result: StudentResult) -> None:
        for mark in result.parts:
            if mark.review:
                # The answer stays as typed, since an override is matched against it.
                answer = mark.answer.replace("\0", "\ufffd")
                row = [result.student, mark.problem, mark.part, "", "", answer, mark.status]
                row += [f"{mark.max_score:.10g}", printable(mark.review)]
                self._writer.writerow(map(safe_cell, row))


class XlsxGradebook:
    """Writes a row for each result added. Rows wait in a file under `scratch` until `close`."""

    def __init__(self, path: Path, problem_set: ProblemSet, scratch: Path) -> None:
        import xlsxwriter

        options = {"constant_memory": True, "tmpdir": str(scratch), "use_zip64": True}
        self._book = xlsxwriter.Workbook(str(path), options)
        # A fixed date, so that the same marks give the same bytes.
        self._book.set_properties({"created": datetime(2000, 1, 1)})
        self._sheet = self._book.add_worksheet("Gradebook")
        self._text = self._book.add_format({"num_format": "@"})
        self._row = 0
        self._columns = _Columns(problem_set)
        bold = self._book.add_format({"bold": True, "bottom": 1})
        for column, name in enumerate(self._columns.header):
            self._sheet.set_column(column, column, 24 if column < 2 else len(name) + 4)
            self._sheet.write_string(0, column, name, bold)
        self._sheet.freeze_panes(1, 2)

    def add(self, result: StudentResult) -> None:
        row = self._row = self._row + 1
        for column, text in enumerate((result.student, result.name)):
            self._sheet.write_string(row, column, _not_rich(printable(text)), self._text)
        for column, number in enumerate(self._columns.figures(result), 2):
            if number is None:
                self._sheet.write_string(row, column, PENDING)
            else:
                self._sheet.write_number(row, column, number)

    def close(self) -> None:
        from xlsxwriter.exceptions import FileCreateError

        if self._book.fileclosed:
            return
        self._sheet.autofilter(0, 0, self._row, len(self._columns.header) - 1)
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError that it wraps.


def _not_rich(text: str) -> str:
    # xlsxwriter copies a string of this shape into the sheet as XML, unescaped.
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


def gradebook_csv(problem_set: ProblemSet, results: Iterable[StudentResult]) -> str:
    """The whole of gradebook.csv."""
    stream = io.StringIO(newline="")
    gradebook = CsvGradebook(stream, problem_set)
    for result in results:
        gradebook.add(result)
    return stream.getvalue()


def gradebook_xlsx(problem_set: ProblemSet, results: Iterable[StudentResult]) -> bytes:
    """The whole of gradebook.xlsx."""
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "gradebook.xlsx")
        gradebook = XlsxGradebook(path, problem_set, Path(scratch))
        try:
            for result in results:
                gradebook.add(result)
        finally:
            gradebook.close()
        return path.read_bytes()
