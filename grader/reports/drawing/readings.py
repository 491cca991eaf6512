"""The numbers that a picture may use. On a handout, none that a student is to work out."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from grader.problems.key import ProblemKey
from grader.problems.problem_set import Problem
from grader.problems.statements import in_words
from grader.problems.wording import is_secret
from grader.reports.solution.notation import around_number, number_text
from grader.reports.solution.substitution import FIGURES, MOST_FIGURES, in_unit
from grader.reports.solution.units import WorkingUnits
from grader.units import Unit, format_quantity
from grader.units.kinds import LENGTH
from grader.worksheet.evaluate import Program, compile_steps, run
from grader.worksheet.steps import Step, dependencies


class Readings:
    """`steps` are those that the picture may ask for."""

    def __init__(self, key: ProblemKey, answers: bool, steps: Iterable[Step | None]) -> None:
        self.key, self.answers = key, answers
        self._shared = key.problem.prepared(_Shared)
        self.values = list(key.values)
        run(self._shared.program(key, tuple(steps)), self.values)
        self._texts: dict[Step, str] = {}

    def si(self, step: Step | None) -> float | None:
        if step is None or not step.has_value or self._is_hidden(step):
            return None
        value = self.values[step.slot]
        return value if math.isfinite(value) else None

    def unit(self, step: Step) -> Unit:
        return self._shared.unit(step)

    def text(self, step: Step | None) -> str | None:
        """A value in the author's unit for its kind."""
        if step is None or (value := self.si(step)) is None:
            return None
        if step not in self._texts:
            self._texts[step] = written(value, self.unit(step))
        return self._texts[step]

    def givens(self, steps: Iterable[Step]) -> list[str]:
        """Such as "thickness = 4 cm" and "k = ?"."""
        phrases = []
        # Sizes first, as a textbook lists them.
        for step in sorted(steps, key=lambda step: step.kind.dimension != LENGTH.dimension):
            if self._is_hidden(step):
                value: str | None = "?"
            elif stated := self.key.stated(step):
                value = _as_stated(stated.si, stated.unit)
            else:
                value = self.text(step) if self.answers else None
            if value:
                phrases.append(f"{self._shared.name(step)} = {value}")
        return phrases

    def _is_hidden(self, step: Step) -> bool:
        return not self.answers and is_secret(self.key, step)


class _Shared:
    """What is the same in every student's pictures of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._programs: dict[tuple[Step | None, ...], Program] = {}
        self.unit = lru_cache(maxsize=None)(self._unit)
        self.name = lru_cache(maxsize=None)(self._name)

    def program(self, key: ProblemKey, steps: tuple[Step | None, ...]) -> Program:
        """What works out those of these steps that no key has values for."""
        if steps not in self._programs:
            goals = [step for step in steps if step and not step.lacks]
            missing = dependencies(goals, lambda step: step not in key.plan.eager)
            self._programs[steps] = compile_steps(step for step in missing if step.has_value)
        return self._programs[steps]

    def _unit(self, step: Step) -> Unit:
        return self._problem.prepared(WorkingUnits).authors(step.kind)

    def _name(self, step: Step) -> str:
        """A given's own key, without the body, layer or face that the legend has named."""
        body, _, rest = step.name.partition(".")
        path = rest if body in self._problem.bodies and rest else step.name
        return in_words((path.partition(".")[2] or path).removesuffix(".value"))


def written(si: float, unit: Unit, figures: int = FIGURES) -> str:
    before, after = around_number(unit)
    return before + number_text(in_unit(si, unit, figures)) + after


@lru_cache(maxsize=1024)
def _as_stated(si: float, unit: Unit) -> str:
    return re.sub("^-", "−", format_quantity(si, unit, MOST_FIGURES))
