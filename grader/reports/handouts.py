"""Printable question pages, and the blank answer sheet that goes with them."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from grader.files import line_cell, safe_cell
from grader.problems.key import ProblemKey
from grader.problems.problem_set import ProblemSet
from grader.reports.templating import render, render_in_pieces
from grader.reports.views import problem_view


class Addressee(NamedTuple):
    """With no `student`, the page is for whoever picks it up."""

    student: str = ""
    name: str = ""
    due: datetime | None = None


def handout_sheet(
    problem_set: ProblemSet, keys: Sequence[ProblemKey], to: Addressee, *, example: bool = False
) -> str:
    """One student's questions, as HTML to go in `handout_page`."""
    problems = [problem_view(key, False) for key in keys]
    return render("handout_sheet.html", set=problem_set, problems=problems, to=to, example=example)


def handout_page(problem_set: ProblemSet, sheets: Iterable[str], label: str = "") -> Iterator[str]:
    """A document, piece by piece, in which each sheet starts a new page when it is printed."""
    return render_in_pieces("handout.html", set=problem_set, sheets=sheets, label=label)


def answer_sheet(problem_set: ProblemSet, students: Iterable[Addressee]) -> str:
    """A wide sheet with a row for each student, and nothing in it but ids and names."""
    blanks = ["submitted"] * problem_set.policy.needs_times
    blanks += [f"{part.problem}.{part.id}" for part in problem_set.parts]
    stream = io.StringIO(newline="")
    writer = csv.writer(stream)
    writer.writerow(map(safe_cell, ["student", "name", *blanks]))
    for one in students:
        writer.writerow([safe_cell(one.student), line_cell(one.name), *[""] * len(blanks)])
    text = stream.getvalue()
    # Excel needs the mark to read accents, and a script is better off without it.
    return text if text.isascii() else "\ufeff" + text
