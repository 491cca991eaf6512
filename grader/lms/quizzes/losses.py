"""Warnings of what a set says and a quiz in an LMS cannot keep."""

from __future__ import annotations

from grader.finding_codes import Code
from grader.findings import Finding
from grader.problems.problem_set import Part, Problem, ProblemSet


def loss(problem_set: ProblemSet, about: Problem | Part | None, code: Code, text: str) -> Finding:
    if about is None:
        return Finding("warning", code, text, problem_set.source.file)
    return problem_set.source.finding(code, about.location, text, "warning")


def is_essay(part: Part) -> bool:
    """An LMS cannot compare expressions, so it takes one as it takes writing."""
    return part.kind in ("written", "expression")


def common_losses(problem_set: ProblemSet, system: str) -> list[Finding]:
    """What neither Moodle nor Canvas can keep."""
    findings = []
    carried = [
        problem.id
        for problem in problem_set.problems
        if any(part.rules.carry_forward for part in problem.parts[1:])
    ]
    if carried:
        message = (
            f"{system} marks each part alone, so there is no carried-forward credit in "
            f"{', '.join(carried)}."
        )
        findings.append(loss(problem_set, None, "no-carry-forward", message))
    grading = problem_set.source.document.get("grading", {})
    settings = ("due", "late", "attempts", "max_attempts", "opens", "show_marks", "show_solutions")
    if written := [name for name in settings if name in grading]:
        message = f"The file does not carry {', '.join(written)}. Use the quiz's settings."
        findings.append(loss(problem_set, None, "no-policy", message))
    message = f"{system} takes the number alone, so require_unit is not kept."
    findings += [
        loss(problem_set, part, "no-units", message)
        for part in problem_set.parts
        if part.kind == "number" and part.needs_unit
    ]
    message = (
        f"{system} cannot mark an expression, so it is an essay question there. Mark it by hand, "
        "or grade the quiz's report with `grader grade`."
    )
    findings += [
        loss(problem_set, part, "no-expressions", message)
        for part in problem_set.parts
        if part.kind == "expression"
    ]
    return findings
