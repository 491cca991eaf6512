"""A problem with one student's numbers, made ready for the templates."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

from markupsafe import Markup, escape

from grader.expressions import symbol_mathml
from grader.marking.kinds import Preview, choice_answer, read_answer
from grader.problems import wording
from grader.problems.key import PartKey, ProblemKey
from grader.problems.problem_set import Part, PartKind, Problem
from grader.problems.statements import in_words
from grader.reports.drawing import Figure, figures_for_each
from grader.reports.questions import choices_html, letters, part_labels, prompt_html, statement_html
from grader.reports.solution import Line, PartSolution, solutions_by_part
from grader.units.display import format_number, format_quantity, with_unit

KEPT_VIEWS = 32
NO_MARGIN = 1e-11
"""A tolerance below this share of the key is only rounding error."""
KEY_FIGURES, MOST_FIGURES = 4, 12
_END_FIGURES = MOST_FIGURES + 2
_FLOAT_ERROR = 5e-8
"""An end of a range that is so near a place falls on it."""
_LETTERED = Markup('<span class="letter">{}.</span> <span>{}</span>')


class OptionView(NamedTuple):
    value: str
    """An answer that picks it beyond doubt."""
    label: Markup
    """Its text, after its letter unless it is yes or no."""


@dataclass(slots=True)
class PartView:
    """The fields from `keys_shown` on are empty unless answers are shown."""

    id: str
    problem: str
    label: str
    """What students call it, such as (a)."""
    labels: Mapping[str, str]
    """The label of each part of its problem, by id."""
    kind: PartKind
    prompt: Markup
    unit: str
    points: float
    needs_unit: bool
    choices: list[OptionView]
    symbols: list[Markup]
    read: Callable[[str], Preview]
    """How an answer is read, if the part is not a number."""
    keys_shown: bool = False
    answer: str = ""
    accepted: str = ""
    lines: Sequence[Line] = ()
    builds_on: tuple[str, ...] = ()
    """The ids of the earlier parts under which the rest of its working stands."""

    def picked(self, answer: str) -> OptionView | None:
        """The choice that an answer picks, however it is written."""
        if not self.choices:
            return None
        shown = self.read(answer).shown
        return next((one for one in self.choices if shown == self.read(one.value).shown), None)


@dataclass(eq=False, slots=True)
class ProblemView:
    id: str
    title: str
    points: float
    statement: Markup | None
    givens: list[tuple[str, str]]
    """Listed only where there is no statement."""
    to_look_up: list[str]
    """The names of the values that students find in a table."""
    looked_up: list[tuple[str, str]]
    """Those names with their values. Empty unless answers are shown."""
    figures: list[Figure]
    solution_figures: list[Figure]
    parts: list[PartView]
    has_key: bool

    @property
    def lacks_working(self) -> bool:
        """Whether its solution is to be shown, and could not be set out."""
        keyed = [part for part in self.parts if part.accepted]
        return bool(keyed) and not any(part.lines or part.builds_on for part in keyed)


def problem_view(key: ProblemKey, answers: bool) -> ProblemView:
    """Without `answers` it holds no key, accepted range, working, unknown or value to look up."""
    return key.problem.prepared(_Views).of(key, answers)


def problem_views(keys: Sequence[ProblemKey], answers: bool) -> list[ProblemView]:
    """The view of each of several keys to one problem, in less time than one by one."""
    views = keys[0].problem.prepared(_Views)
    found = {key: views.kept.get((key, answers)) for key in keys}
    new = [key for key, view in found.items() if view is None]
    found.update(zip(new, views.of_each(new, answers), strict=True))
    return [view for key in keys if (view := found[key])]


def keep_views(keys: Sequence[ProblemKey], answers: bool) -> None:
    """Makes these views now, for `problem_views` to give later. The problem never lets them go."""
    kept = keys[0].problem.prepared(_Views).kept
    for key, view in zip(keys, problem_views(keys, answers), strict=True):
        kept[key, answers] = view


class _Views:
    """One problem's latest views, since students with the same numbers share a key."""

    def __init__(self, problem: Problem) -> None:
        self._labels = part_labels(problem)
        self._look_up = {
            in_words(path): step
            for path, step in problem.case.givens.items()
            if step in problem.look_up
        }
        self._points = sum(part.points for part in problem.parts)
        self.kept: dict[tuple[ProblemKey, bool], ProblemView] = {}
        self.of = lru_cache(KEPT_VIEWS)(lambda key, answers: self.of_each([key], answers)[0])

    def of_each(self, keys: list[ProblemKey], answers: bool) -> list[ProblemView]:
        # One job for all the keys, then the next: its code and data stay in the processor's
        # cache, which saves a quarter of the time.
        parts = [[self._part(key, at) for at in range(len(key.problem.parts))] for key in keys]
        sound = [key for key in keys if not key.faults]
        solutions = solutions_by_part(sound) if answers else {}
        for key, views in zip(keys, parts, strict=True):
            if key in solutions:
                _add_solutions(key, views, solutions[key])
        drawn = dict(zip(sound, figures_for_each(sound, answers), strict=True))
        return [
            self._problem(key, answers, views, drawn.get(key, []))
            for key, views in zip(keys, parts, strict=True)
        ]

    def _problem(
        self, key: ProblemKey, answers: bool, parts: list[PartView], drawn: list[Figure]
    ) -> ProblemView:
        problem, solved = key.problem, answers and not key.faults
        opening = 1 if answers else len(drawn)
        return ProblemView(
            id=problem.id,
            title=problem.title or problem.id,
            points=self._points,
            statement=statement_html(key),
            givens=[] if problem.statement else wording.listed_givens(key),
            to_look_up=list(self._look_up),
            looked_up=self._looked_up(key) if solved else [],
            figures=drawn[:opening],
            solution_figures=drawn[opening:],
            parts=parts,
            has_key=not key.faults,
        )

    def _looked_up(self, key: ProblemKey) -> list[tuple[str, str]]:
        return [
            (name, wording.shown(key, step, solution=True)) for name, step in self._look_up.items()
        ]

    def _part(self, key: ProblemKey, index: int) -> PartView:
        part = key.problem.parts[index]
        return PartView(
            id=part.id,
            problem=part.problem,
            label=self._labels[part.id],
            labels=self._labels,
            kind=part.kind,
            prompt=prompt_html(key, part),
            unit=part.unit.pretty if part.kind == "number" else "",
            points=part.points,
            needs_unit=part.kind == "number" and part.needs_unit,
            choices=_choices(key, part) if part.choices else [],
            symbols=[Markup(symbol_mathml(name)) for name in part.symbols],
            read=partial(read_answer, key, index),
        )


def _choices(key: ProblemKey, part: Part) -> list[OptionView]:
    if part.kind != "choice":
        return [OptionView(option.text, escape(option.text)) for option in part.choices]
    texts = zip(wording.choices(key, part), choices_html(key, part), strict=True)
    return [
        OptionView(choice_answer(index, text), _LETTERED.format(letters(index).upper(), html))
        for index, (text, html) in enumerate(texts)
    ]


def _add_solutions(key: ProblemKey, views: list[PartView], solutions: list[PartSolution]) -> None:
    for view, part_key, solution in zip(views, key.parts, solutions, strict=True):
        part = part_key.part
        view.keys_shown, view.lines, view.builds_on = True, solution.lines, solution.builds_on
        if part.choices:
            view.answer = view.choices[part_key.choice].label
        elif part.kind == "number":
            view.answer = format_quantity(part_key.si, part.unit, _figures(part_key))
            view.accepted = accepted_range(part_key)


def accepted_range(part_key: PartKey) -> str:
    """The numbers that earn the mark, in words. Its ends are rounded inwards, so all of it does."""
    part, key = part_key.part, part_key.value
    margin = part_key.margin / part.unit.scale
    if part.rules.exact or margin <= NO_MARGIN * abs(key):
        text = with_unit(format_number(key, MOST_FIGURES + 1), part.unit) + " exactly"
    else:
        place = 10.0 ** (math.floor(math.log10(margin)) - 2)  # The margin's third figure.
        low = math.ceil((key - margin) / place - _FLOAT_ERROR)
        high = math.floor((key + margin) / place + _FLOAT_ERROR)
        text = f"{format_number(low * place, _END_FIGURES)} to "
        text += with_unit(format_number(high * place, _END_FIGURES), part.unit)
    if part.takes_rounded and abs(float(rounded := format_number(key, 3)) - key) > margin:
        text += f", or {with_unit(rounded, part.unit)} to three figures"
    return text + (", with either sign" if part_key.either_sign else "")


def _figures(part_key: PartKey) -> int:
    """How many significant figures put the key, as shown, well inside its tolerance."""
    size, margin = abs(part_key.value), part_key.margin / part_key.part.unit.scale
    if not size or not margin:
        return MOST_FIGURES if size else KEY_FIGURES
    return min(MOST_FIGURES, max(KEY_FIGURES, math.ceil(math.log10(size / margin)) + 2))
