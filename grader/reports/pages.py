"""A student's page and the class page, each one self-contained HTML document."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from grader.files import file_stem
from grader.findings import Finding
from grader.marking.marks import StudentResult, counted_attempts
from grader.problems.problem_set import ProblemSet
from grader.reports.part_html import marked_parts_html
from grader.reports.summary import ClassSummary
from grader.reports.templating import render, render_in_pieces
from grader.reports.views import problem_views


def page_name(student: str) -> str:
    """The name of the file that holds this student's page."""
    return f"{file_stem(student)}.html"


def student_pages(
    problem_set: ProblemSet, results: Sequence[StudentResult], *, withhold: bool = False
) -> Iterator[Iterator[str]]:
    """Each result's page, in pieces.

    With `withhold` a page has marks and slips, but no key, accepted range or solution.
    """
    counted = list(map(counted_attempts, results))
    # A problem at a time, so that its code and data stay in the processor's cache.
    by_problem = []
    for attempts in zip(*counted, strict=True):
        views = problem_views([one.key for one in attempts], not withhold)
        parts = [marked_parts_html(v.parts, a.marks) for v, a in zip(views, attempts, strict=True)]
        by_problem.append(zip(views, attempts, parts, strict=True))
    for result, *problems in zip(results, *by_problem, strict=True):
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
