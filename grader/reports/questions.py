"""A problem's statement and prompts as HTML, for pages and for quiz exports."""

from __future__ import annotations

from collections.abc import Hashable
from string import ascii_lowercase

from markupsafe import Markup

from grader.problems import wording
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Case, Part, Problem
from grader.problems.statements import PLACEHOLDER, paths_behind
from grader.reports.markup import Template

KEPT_VALUES = 1_000


def statement_html(key: ProblemKey) -> Markup | None:
    """None if the problem has no statement, and its givens are to be listed."""
    problem = key.problem
    return text_html(key, problem.statement, problem.case) if problem.statement else None


def prompt_html(key: ProblemKey, part: Part) -> Markup:
    """The prompt, with no paragraph round it."""
    return text_html(key, part.prompt, part.case, inline=True)


def choices_html(key: ProblemKey, part: Part) -> list[Markup]:
    """The text of each of the part's choices, in the order written."""
    return [text_html(key, option.text, part.case, inline=True) for option in part.choices]


def text_html(key: ProblemKey, text: str, case: Case, *, inline: bool = False) -> Markup:
    """Any of the problem's Markdown, with this student's numbers in it."""
    return key.problem.prepared(_Texts).of(text, case, inline=inline).html(key)


def part_labels(problem: Problem) -> dict[str, str]:
    """What students call each part, by its id: (a), (b) and so on, and (aa) after (z)."""
    return {part.id: f"({letters(index)})" for index, part in enumerate(problem.parts)}


def letters(index: int) -> str:
    """The letter for a place in a list: a for 0, z for 25, and aa for 26."""
    rounds, letter = divmod(index, len(ascii_lowercase))
    return (letters(rounds - 1) if rounds else "") + ascii_lowercase[letter]


class _Text:
    """One piece of Markdown, typeset once. A value that students share is written once too."""

    def __init__(self, problem: Problem, text: str, case: Case, *, inline: bool) -> None:
        self._case = case
        names = [n for n in dict.fromkeys(PLACEHOLDER.findall(text)) if paths_behind(n, case)]
        self._template = Template(text, names, inline=inline, pictures=problem.pictures)
        self._steps = {
            name: [case.givens[path] for path in paths_behind(name, case) if path in case.givens]
            for name in names
        }
        self._written: dict[Hashable, str] = {}

    def html(self, key: ProblemKey) -> Markup:
        if not self._steps:
            return self._template.fill({})
        return self._template.fill({name: self._value(key, name) for name in self._steps})

    def _value(self, key: ProblemKey, name: str) -> str:
        stated = list(map(key.stated, self._steps[name]))
        known = (name, *[one and one.exact_text for one in stated])
        if known in self._written:
            return self._written[known]
        value = wording.fill(key, f"{{{{ {name} }}}}", self._case)
        if all(stated) and len(self._written) < KEPT_VALUES:  # A derived given is not stated.
            self._written[known] = value
        return value


class _Texts:
    """One problem's texts, each typeset the first time that it is shown."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._made: dict[tuple[str, Case, bool], _Text] = {}

    def of(self, text: str, case: Case, *, inline: bool) -> _Text:
        if (text, case, inline) not in self._made:
            self._made[text, case, inline] = _Text(self._problem, text, case, inline=inline)
        return self._made[text, case, inline]
