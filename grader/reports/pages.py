"""A student's page and the class page, each one self-contained HTML document."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from grader.findings import Finding
from grader.marking.marks import StudentResult, counted_attempts
from grader.problems.problem_set import ProblemSet
from grader.reports.summary import ClassSummary
from grader.reports.templating import render, render_in_pieces
from grader.reports.views import problem_views


def student_pages(
    problem_set: ProblemSet, results: Sequence[StudentResult], *, withhold: bool = False
) -> Iterator[Iterator[str]]:
    """Each result's page, in pieces.

    With `withhold` a page has marks and slips, but no key, accepted range or solution.
    """
    counted = list(map(counted_attempts, results))
    by_problem = [
        problem_views([one.key for one in attempts], not withhold)
        for attempts in zip(*counted, strict=True)
    ]
    for result, attempts, *views in zip(results, counted, *by_problem, strict=True):
        problems = list(zip(views, attempts, strict=True))
        yield render_in_pieces(
            "student.html", set=problem_set, result=result, problems=problems, withheld=withhold
        )


def class_page(
    summary: ClassSummary,
    findings: Iterable[Finding] = (),
    student_url: Callable[[str], str] | None = None,
) -> str:
    """`student_url` gives the address of a student's page from their id."""
    return render("class.html", summary=summary, findings=list(findings), student_url=student_url)
