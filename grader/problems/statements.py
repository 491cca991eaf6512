"""The {{ path }} placeholders of statements and prompts."""

from __future__ import annotations

import re

from grader.findings import did_you_mean
from grader.problems.maths import without_maths
from grader.problems.problem_set import Case, Problem
from grader.problems.reading.mistakes import Mistakes
from grader.problems.reading.toml_positions import Location
from grader.worksheet.steps import Step

PLACEHOLDER = re.compile(r"\{\{\s*([^{}\n]{1,200}?)\s*\}\}")


def paths_behind(name: str, case: Case) -> list[str]:
    """The givens that a placeholder shows: usually one, and three for a k(T)."""
    for path in (name, f"such_that.{name}"):
        if path in case.givens or path in case.settings:
            return [path]
    law = [f"{name}.{key}" for key in ("value", "beta", "reference")]
    return law if all(path in case.givens for path in law) else []


def givens_shown(problem: Problem) -> set[Step]:
    """Those that a placeholder shows; with no statement, all of the problem's own as well."""
    texts = [(problem.statement or "", problem.case), *((p.prompt, p.case) for p in problem.parts)]
    shown = {
        case.givens[path]
        for text, case in texts
        for name in PLACEHOLDER.findall(text)
        for path in paths_behind(name, case)
        if path in case.givens
    }
    return shown if problem.statement else shown.union(problem.case.givens.values())


def check_placeholders(report: Mistakes, text: str, case: Case, location: Location) -> None:
    # Doubled braces are ordinary LaTeX, so in maths only a dotted name must be a given.
    outside_maths = set(PLACEHOLDER.findall(without_maths(text)))
    for name in PLACEHOLDER.findall(text):
        if not paths_behind(name, case) and (
            name in outside_maths or re.fullmatch(r"\w+\.[a-z_.]+", name)
        ):
            message = f"{location[-1]}: {{{{ {name} }}}} is not a given or a constant."
            report.error("unknown-name", location, message + did_you_mean(name, case.givens))


def default_prompt(description: str, case: Case) -> str:
    at = " at {{ at }}" if "at" in case.givens else ""
    changes = [f"{in_words(path)} = {{{{ {path} }}}}" for path in case.changed]
    return description + at + (f", with {' and '.join(changes)}" if changes else "")


def in_words(path: str) -> str:
    return path.removeprefix("such_that.").replace(".", " ").replace("_", " ")
