"""A problem as one student reads it. Nothing here shows a key or an unknown's value."""

from __future__ import annotations

import re

from grader.problems.draws import Stated
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Case, Part
from grader.problems.statements import PLACEHOLDER, in_words, paths_behind
from grader.units import format_quantity, read_unit
from grader.worksheet.steps import Step, dependencies


def given_value(key: ProblemKey, step: Step) -> Stated:
    """A given in the unit its author wrote, or in SI if it was solved or derived."""
    unit = key.problem.unknown_unit if step is key.problem.unknown else None
    unit = unit or read_unit(step.kind.unit, step.kind)
    return key.stated(step) or Stated(unit.from_si(key.values[step.slot]), unit)


def is_secret(key: ProblemKey, step: Step, *, solution: bool = False) -> bool:
    """Whether showing it would give away an unknown, a derived given that a part asks for, or a
    value to look up. Beside the worked `solution`, values to look up are shown."""
    sources = dependencies([step])
    if not solution and not key.problem.look_up.isdisjoint(sources):
        return True
    if key.stated(step):
        return False
    return key.problem.unknown in sources or any(
        part.step in sources and not key.stated(part.step) for part in key.problem.parts
    )


def shown(key: ProblemKey, step: Step, *, solution: bool = False) -> str:
    """A given's value with its unit, or "?" if it is the student's to find."""
    if is_secret(key, step, solution=solution) or not step.has_value:
        return "?"
    value = given_value(key, step)
    return format_quantity(value.si, value.unit, 12 if key.stated(step) else 5)


def fill(key: ProblemKey, text: str, case: Case) -> str:
    """The text with its {{ path }} placeholders filled in."""

    def replace(match: re.Match[str]) -> str:
        paths = paths_behind(match[1], case)
        words = [case.settings.get(path) or shown(key, case.givens[path]) for path in paths]
        if len(words) == 3:
            return "{} × [1 + {} × (T − {})]".format(*words)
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
        if text == "?" and step is not problem.unknown and (formula := problem.derived.get(step)):
            text = formula
        rows.append((in_words(path), text))
    return rows
