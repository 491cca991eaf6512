"""A problem as one student reads it. Nothing here shows a key or an unknown's value."""

from __future__ import annotations

import re

from grader.problems.draws import Draw, Range, Stated
from grader.problems.key import ProblemKey
from grader.problems.names import formula_words
from grader.problems.problem_set import Case, Part, Problem
from grader.problems.statements import CONDUCTIVITY_LAWS, PLACEHOLDER, in_words, paths_behind
from grader.units import format_quantity, read_unit
from grader.units.display import format_number, with_unit
from grader.worksheet.steps import Step

STATED_FIGURES = 12
DERIVED_FIGURES = 5


def given_value(key: ProblemKey, step: Step) -> Stated:
    """A given in the unit its author wrote, or in SI if it was solved or derived."""
    unit = key.problem.unknown_units.get(step) or read_unit(step.kind.unit, step.kind)
    return key.stated(step) or Stated(unit.from_si(key.values[step.slot]), unit)


def is_secret(key: ProblemKey, step: Step, *, solution: bool = False) -> bool:
    """Whether showing it would give away an unknown, a result, a derived given that a part asks
    for, or a value to look up. Beside the worked `solution`, values to look up are shown."""
    problem = key.problem
    if step in problem.prepared(_to_be_found):
        return True
    return not solution and step in problem.prepared(_to_be_looked_up)


def _to_be_found(problem: Problem) -> set[Step]:
    asked = {part.step for part in problem.parts}
    results = problem.results.difference(problem.derived)
    return _with_all_that_follows(
        problem, asked.union(problem.unknowns, results).difference(problem.sources)
    )


def _to_be_looked_up(problem: Problem) -> set[Step]:
    return _with_all_that_follows(problem, set(problem.look_up))


def _with_all_that_follows(problem: Problem, steps: set[Step]) -> set[Step]:
    for step in problem.graph.steps:
        if not steps.isdisjoint(step.inputs):
            steps.add(step)
    return steps


def shown(key: ProblemKey, step: Step, *, solution: bool = False) -> str:
    """A given's value with its unit, or "?" if it is the student's to find."""
    if is_secret(key, step, solution=solution) or not step.has_value:
        return "?"
    value, source = given_value(key, step), key.problem.sources.get(step)
    if isinstance(source, Draw) and isinstance(source.options, Range):
        padded = f"{value.number + 0.0:.{source.options.decimals}f}"
        plain = format_number(value.number, STATED_FIGURES)
        if value.unit == source.options.unit and "e" not in plain and float(padded) == value.number:
            return with_unit(padded, value.unit)
    return format_quantity(value.si, value.unit, STATED_FIGURES if source else DERIVED_FIGURES)


def drawn(key: ProblemKey) -> str:
    """The givens that are this student's own, with their values, on one line."""
    return ", ".join(dict.fromkeys(f"{step.name} = {shown(key, step)}" for step in key.own))


def fill(key: ProblemKey, text: str, case: Case) -> str:
    """The text with its {{ path }} placeholders filled in."""

    def replace(match: re.Match[str]) -> str:
        paths = paths_behind(match[1], case)
        words = [case.settings.get(path) or shown(key, case.givens[path]) for path in paths]
        if law := CONDUCTIVITY_LAWS.get(tuple(path.rpartition(".")[2] for path in paths)):
            return law.format(*words)
        return words[0] if words else match[0]

    return PLACEHOLDER.sub(replace, text)


def statement(key: ProblemKey) -> str | None:
    """The statement as Markdown; None if the problem has none, and its givens are to be listed."""
    text = key.problem.statement
    return fill(key, text, key.problem.case) if text else None


def prompt(key: ProblemKey, part: Part) -> str:
    """The part's prompt, as Markdown."""
    return fill(key, part.prompt, part.case)


def choices(key: ProblemKey, part: Part) -> list[str]:
    """The text of each of the part's choices, as Markdown."""
    return [fill(key, option.text, part.case) for option in part.choices]


def listed_givens(key: ProblemKey) -> list[tuple[str, str]]:
    """(name, value) for every given and constant, and for the condition on the unknown."""
    case, problem = key.problem.case, key.problem
    rows = [(in_words(path), word) for path, word in case.settings.items()]
    for path, step in case.givens.items():
        text = shown(key, step)
        if step in problem.look_up:
            text = "look it up"
        elif text == "?" and step not in problem.unknowns and step in problem.derived:
            text = formula_words(problem, problem.derived[step])
        if at := case.givens.get(f"{path}.at"):
            name = re.sub(r"_\d$", "", path)
            rows.append((f"{in_words(name)} at {shown(key, at)}", text))
        elif not (path.startswith("such_that.") and path.endswith(".at")):
            rows.append((in_words(path), text))
    return rows
