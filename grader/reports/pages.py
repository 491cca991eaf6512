"""A student's page and the class page, each one self-contained HTML document."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from grader.findings import Finding
from grader.marking.marks import StudentResult, counted_attempts
from grader.problems.problem_set import ProblemSet
from grader.reports.summary import ClassSummary
from grader.reports.templating import render
from grader.reports.views import problem_view


def student_page(problem_set: ProblemSet, result: StudentResult, *, withhold: bool = False) -> str:
    """With `withhold` it has marks and slips, but no key, accepted range or solution."""
    problems = [(problem_view(c.key, not withhold), c) for c in counted_attempts(result)]
    return render(
        "student.html", set=problem_set, result=result, problems=problems, withheld=withhold
    )


def class_page(
    summary: ClassSummary,
    findings: Iterable[Finding] = (),
    student_url: Callable[[str], str] | None = None,
) -> str:
    """`student_url` gives the address of a student's page from their id."""
    return render("class.html", summary=summary, findings=list(findings), student_url=student_url)
