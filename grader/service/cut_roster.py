"""Telling a roster that was only half saved from one whose last students were removed."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from pathlib import Path

from grader.course.roster import Enrolled, Roster
from grader.course.roster_file import read_roster
from grader.files import read_text
from grader.findings import Finding, InputError
from grader.service.class_list import ClassList
from grader.service.files import CourseFiles
from grader.service.wording import some_of


def refuse_if_cut(files: CourseFiles, roster: Roster, known: ClassList) -> None:
    """Raises InputError if the roster drops students, and one of its files stops within a row."""
    listed = {entry.student for entry in roster.students}
    dropped = [
        one.entry
        for student, one in known.enrolments.items()
        if one.source == "file" and not one.dropped and student not in listed
    ]
    for path in files.roster_paths() if dropped else ():
        lines = _lines(path)
        if not (lines and lines[-1].strip()):
            continue
        last = read_roster(path, files.roster_options).students[-1]
        last = roster.find(last.student) or last
        is_header = len(lines) == 1 and bool(known.roster.columns) and not roster.columns
        if is_header or _lacks_cells(lines) or _is_cut_entry(last, known, dropped):
            message = (
                "The file stops within this row, as if it were only half saved, and would drop "
                f"{some_of([one.student for one in dropped])}. Save it again. If it is whole, "
                "press Enter at the end of this row first."
            )
            raise InputError(Finding("error", "damaged-file", message, str(path), len(lines)))


def _lines(path: Path) -> list[str]:
    try:
        return read_text(path).split("\n")
    except InputError:
        return []  # A workbook, which cannot be read at all if it is cut short.


def _lacks_cells(lines: Sequence[str]) -> bool:
    """Whether the last row is shorter than every row above it."""
    delimiter = max(",;\t|", key=lines[0].count)
    try:
        *above, last = (len(row) for row in csv.reader(lines, delimiter=delimiter) if row)
    except csv.Error:
        return False
    return last < min(above, default=0)


def _is_cut_entry(last: Enrolled, known: ClassList, dropped: Sequence[Enrolled]) -> bool:
    """Whether the last student's details have changed, or their id is the start of a lost one."""
    if before := known.enrolments.get(last.student):
        return before.entry != last
    return any(one.student.startswith(last.student) for one in dropped)
