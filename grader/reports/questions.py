"""A problem's statement and prompts as HTML, for pages and for quiz exports."""

from __future__ import annotations

from string import ascii_lowercase

from markupsafe import Markup

from grader.problems import wording
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Case, Part, Problem
from grader.problems.statements import PLACEHOLDER, paths_behind
from grader.reports.markup import Template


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
    template = key.problem.prepared(_Templates).of(text, case, inline=inline)
    values = {name: wording.fill(key, f"{{{{ {name} }}}}", case) for name in template.givens}
    return template.fill(values)


def part_labels(problem: Problem) -> dict[str, str]:
    """What students call each part, by its id: (a), (b) and so on, and (aa) after (z)."""
    return {part.id: f"({letters(index)})" for index, part in enumerate(problem.parts)}


def letters(index: int) -> str:
    """The letter for a place in a list: a for 0, z for 25, and aa for 26."""
    rounds, letter = divmod(index, len(ascii_lowercase))
    return (letters(rounds - 1) if rounds else "") + ascii_lowercase[letter]


class _Templates:
    """One problem's texts, each typeset the first time that it is shown."""

    def __init__(self, problem: Problem) -> None:
        self._pictures = problem.pictures
        self._made: dict[tuple[str, Case, bool], Template] = {}

    def of(self, text: str, case: Case, *, inline: bool) -> Template:
        if (text, case, inline) not in self._made:
            names = dict.fromkeys(PLACEHOLDER.findall(text))
            givens = [name for name in names if paths_behind(name, case)]
            template = Template(text, givens, inline=inline, pictures=self._pictures)
            self._made[text, case, inline] = template
        return self._made[text, case, inline]
