"""A problem's statement and prompts as HTML, for pages and for quiz exports."""

from __future__ import annotations

from collections.abc import Callable
from string import ascii_lowercase
from typing import TypeVar

from markupsafe import Markup

from grader.problems import wording
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Case, Part, Problem
from grader.problems.statements import PLACEHOLDER, paths_behind
from grader.reports.markup import Template

T = TypeVar("T")


def statement_html(key: ProblemKey) -> Markup | None:
    """None if the problem has no statement, and its givens are to be listed."""
    problem = key.problem
    return text_html(key, problem.statement, problem.case) if problem.statement else None


def prompt_html(key: ProblemKey, part: Part) -> Markup:
    return text_html(key, part.prompt, part.case, inline=True)


def text_html(key: ProblemKey, text: str, case: Case, *, inline: bool = False) -> Markup:
    """Any of the problem's Markdown, with this student's numbers in it."""
    template = prepared(key.problem, _Templates).of(text, case, inline=inline)
    values = {name: wording.fill(key, f"{{{{ {name} }}}}", case) for name in template.givens}
    return template.fill(values)


def part_labels(problem: Problem) -> dict[str, str]:
    """What students call each part, by its id: (a), (b) and so on, and (aa) after (z)."""
    return {part.id: f"({_letters(index)})" for index, part in enumerate(problem.parts)}


def prepared(problem: Problem, make: Callable[[Problem], T]) -> T:
    """What `make` builds from the problem: made on first use, and kept with the problem."""
    kept: dict[object, T] = vars(problem).setdefault("_for_reports", {})
    return kept.get(make) or kept.setdefault(make, make(problem))


def _letters(index: int) -> str:
    rounds, letter = divmod(index, len(ascii_lowercase))
    return (_letters(rounds - 1) if rounds else "") + ascii_lowercase[letter]


class _Templates:
    """One problem's texts, each typeset the first time that it is shown."""

    def __init__(self, problem: Problem) -> None:
        self._made: dict[tuple[str, Case, bool], Template] = {}

    def of(self, text: str, case: Case, *, inline: bool) -> Template:
        if (text, case, inline) not in self._made:
            names = dict.fromkeys(PLACEHOLDER.findall(text))
            givens = [name for name in names if paths_behind(name, case)]
            self._made[text, case, inline] = Template(text, givens, inline=inline)
        return self._made[text, case, inline]
