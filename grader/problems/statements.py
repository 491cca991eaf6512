"""The {{ path }} placeholders of statements and prompts."""

from __future__ import annotations

import re
from collections.abc import Iterator

from grader.findings import did_you_mean
from grader.problems.draws import Draw
from grader.problems.maths import without_maths
from grader.problems.problem_set import Case, Problem
from grader.problems.reading.mistakes import Mistakes
from grader.problems.reading.toml_positions import Location
from grader.worksheet.steps import Step, dependencies

PLACEHOLDER = re.compile(r"\{\{\s*([^{}\n]{1,200}?)\s*\}\}")
_IN_SINGLE_BRACES = re.compile(r"(?<![{\w^])\{ ?([\w.]{1,200}) ?\}(?!\})")
_SYMBOL = re.compile(r"[A-Za-z]{1,2}\d*(?:_\w+)?")
CONDUCTIVITY_LAWS: dict[tuple[str, ...], str] = {
    ("value", "beta", "reference"): "{} × [1 + {} × (T − {})]",
    ("a", "b", "reference"): "{} + {} × (T − {})",
}


def paths_behind(name: str, case: Case) -> list[str]:
    """The givens that a placeholder shows: usually one, and three for a k(T)."""
    for path in (name, f"such_that.{name}"):
        if path in case.givens or path in case.settings:
            return [path]
    laws = ([f"{name}.{key}" for key in keys] for keys in CONDUCTIVITY_LAWS)
    return next((law for law in laws if all(path in case.givens for path in law)), [])


def texts(problem: Problem) -> Iterator[tuple[str, Case, Location]]:
    """All the Markdown that students read, each piece with the givens that it can show."""
    yield problem.statement or "", problem.case, (*problem.location, "statement")
    for part in problem.parts:
        yield part.prompt, part.case, (*part.location, "prompt")
        for index, choice in enumerate(part.choices):
            yield choice.text, part.case, (*part.location, "choices", index)


def givens_shown(problem: Problem) -> set[Step]:
    """Those that a placeholder shows; with no statement, all of the problem's own as well."""
    shown = {
        case.givens[path]
        for text, case, _ in texts(problem)
        for name in PLACEHOLDER.findall(text)
        for path in paths_behind(name, case)
        if path in case.givens
    }
    listed = () if problem.statement else problem.case.givens.values()
    return shown.union(listed) - problem.look_up


def stated_givens(problem: Problem) -> dict[str, Step]:
    """Every given that has a value or a draw, by the path that records of it use."""
    found = {path: step for path, step in problem.case.givens.items() if step in problem.sources}
    own = set(found.values())
    for part in problem.parts:
        for path, step in part.case.givens.items():
            if step in problem.sources and step not in own:
                found[f"parts.{part.id}.{path}"] = step
    return found


def recorded_givens(problem: Problem) -> dict[str, Step]:
    """The stated givens that are drawn or reach the page. Others may be corrected freely."""
    seen = set(dependencies(givens_shown(problem), lambda step: step not in problem.unknowns))
    return {
        path: step
        for path, step in problem.prepared(stated_givens).items()
        if (step in seen and step not in problem.look_up) or isinstance(problem.sources[step], Draw)
    }


def check_placeholders(report: Mistakes, text: str, case: Case, location: Location) -> None:
    # Doubled braces are ordinary LaTeX, so in maths only a dotted name must be a given.
    outside_maths = set(PLACEHOLDER.findall(without_maths(text)))
    for name in PLACEHOLDER.findall(text):
        if not paths_behind(name, case) and (
            name in outside_maths or re.fullmatch(r"\w+\.[a-z_.]+", name)
        ):
            message = f"{location[-1]}: {{{{ {name} }}}} is not a given or a constant."
            report.error("unknown-name", location, message + did_you_mean(name, case.givens))
    for name in _IN_SINGLE_BRACES.findall(without_maths(text)):
        if paths_behind(name, case):
            message = f"Students will read {{{name}}}. To show its value, write {{{{ {name} }}}}."
            report.warn("single-braces", location, f"{location[-1]}: {message}")


def default_prompt(description: str, case: Case) -> str:
    at = " at {{ at }}" if "at" in case.givens else ""
    for path in case.givens:
        if path.startswith("where."):
            at = f" at which the {in_words(path.removeprefix('where.'))} is {{{{ {path} }}}}"
    changes = [f"{in_words(path)} = {{{{ {path} }}}}" for path in case.changed]
    return description + at + (f", with {' and '.join(changes)}" if changes else "")


def in_words(path: str) -> str:
    return path.removeprefix("such_that.").replace(".", " ").replace("_", " ")


def heading(name: str) -> str:
    """The name in words, with a capital; but a symbol, such as h, nu or T_out, as it is."""
    if _SYMBOL.fullmatch(name):
        return name
    words = in_words(name)
    return words[:1].upper() + words[1:]
