"""The gradebook as CSV and as xlsx, and the review list, each written a student at a time."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from grader.files import line_cell, printable, safe_cell
from grader.marking.marks import StudentResult
from grader.problems.problem_set import ProblemSet

TOTALS = ("score", "max_score", "percent", "late_penalty", "days_late", "attempts")
REVIEW_COLUMNS = (
    *("student", "problem", "part", "score", "comment"),
    *("answer", "status", "max_score", "reason"),
)


def _header(problem_set: ProblemSet) -> list[str]:
    return ["student", "name", *TOTALS, *(f"{p.problem}.{p.id}" for p in problem_set.parts)]


def _numbers(result: StudentResult) -> list[float]:
    share = round(100 * result.score / result.max_score, 2) if result.max_score else 0
    totals = [result.score, result.max_score, share, result.late_penalty]
    return [*totals, result.days_late, result.attempts, *[mark.score for mark in result.parts]]


class CsvGradebook:
    """`stream` must be opened with newline=""."""

    def __init__(self, stream: TextIO, problem_set: ProblemSet) -> None:
        self._writer = csv.writer(stream)
        self._writer.writerow(map(line_cell, _header(problem_set)))

    def add(self, result: StudentResult) -> None:
        numbers = [f"{number:.10g}" for number in _numbers(result)]
        self._writer.writerow([line_cell(result.student), line_cell(result.name), *numbers])


class ReviewList:
    """In the form that --overrides reads, with `score` and `comment` left to fill in."""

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
    """Rows wait in a file in the folder `scratch`, not in memory, until `close`."""

    def __init__(self, path: Path, problem_set: ProblemSet, scratch: Path) -> None:
        options = {"constant_memory": True, "tmpdir": str(scratch), "use_zip64": True}
        self._book = xlsxwriter.Workbook(str(path), options)
        # A fixed date, so that the same marks give the same bytes.
        self._book.set_properties({"created": datetime(2000, 1, 1)})
        self._sheet = self._book.add_worksheet("Gradebook")
        self._text = self._book.add_format({"num_format": "@"})
        self._row = 0
        header = _header(problem_set)
        self._columns = len(header)
        bold = self._book.add_format({"bold": True, "bottom": 1})
        for column, name in enumerate(header):
            self._sheet.set_column(column, column, 24 if column < 2 else len(name) + 4)
            self._sheet.write_string(0, column, name, bold)
        self._sheet.freeze_panes(1, 2)

    def add(self, result: StudentResult) -> None:
        row = self._row = self._row + 1
        for column, text in enumerate((result.student, result.name)):
            self._sheet.write_string(row, column, _not_rich(printable(text)), self._text)
        write = self._sheet.write_number
        for column, number in enumerate(_numbers(result), 2):
            write(row, column, number)

    def close(self) -> None:
        if self._book.fileclosed:
            return
        self._sheet.autofilter(0, 0, self._row, self._columns - 1)
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError that it wraps.


def _not_rich(text: str) -> str:
    # xlsxwriter copies a string of this shape into the sheet as XML, unescaped.
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


def gradebook_csv(problem_set: ProblemSet, results: Iterable[StudentResult]) -> str:
    stream = io.StringIO(newline="")
    gradebook = CsvGradebook(stream, problem_set)
    for result in results:
        gradebook.add(result)
    return stream.getvalue()


def gradebook_xlsx(problem_set: ProblemSet, results: Iterable[StudentResult]) -> bytes:
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "gradebook.xlsx")
        gradebook = XlsxGradebook(path, problem_set, Path(scratch))
        try:
            for result in results:
                gradebook.add(result)
        finally:
            gradebook.close()
        return path.read_bytes()
