"""The numbers that a picture may use. On a handout, none that a student is to work out."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from grader.problems.key import ProblemKey
from grader.problems.statements import in_words
from grader.problems.wording import is_secret, shown
from grader.reports.solution.notation import around_number, number_text
from grader.reports.solution.substitution import FIGURES, in_unit
from grader.reports.solution.units import WorkingUnits
from grader.units import Unit
from grader.units.kinds import LENGTH
from grader.worksheet.steps import Step


class Readings:
    """`steps` are those that the picture may ask for."""

    def __init__(self, key: ProblemKey, answers: bool, steps: Iterable[Step | None]) -> None:
        self.key, self.answers = key, answers
        self.values = key.worked(*(step for step in steps if step and not step.lacks))

    def si(self, step: Step | None) -> float | None:
        if step is None or not step.has_value or (not self.answers and is_secret(self.key, step)):
            return None
        value = self.values[step.slot]
        return value if math.isfinite(value) else None

    def unit(self, step: Step) -> Unit:
        return self.key.problem.prepared(WorkingUnits).authors(step.kind)

    def text(self, step: Step | None) -> str | None:
        """A value in the author's unit for its kind."""
        value = self.si(step)
        return None if step is None or value is None else written(value, self.unit(step))

    def givens(self, steps: Iterable[Step]) -> list[str]:
        """Such as "thickness = 4 cm" and "k = ?"."""
        phrases = []
        # Sizes first, as a textbook lists them.
        for step in sorted(steps, key=lambda step: step.kind.dimension != LENGTH.dimension):
            if self.key.stated(step):
                told = shown(self.key, step, solution=self.answers)
                value: str | None = re.sub("^-", "−", told)
            elif self.answers:
                value = self.text(step)
            else:
                value = "?" if is_secret(self.key, step) else None
            name = step.name.partition(".")[2] or step.name
            if value:
                phrases.append(f"{in_words(name.removesuffix('.value'))} = {value}")
        return phrases


def written(si: float, unit: Unit, figures: int = FIGURES) -> str:
    before, after = around_number(unit)
    return before + number_text(in_unit(si, unit, figures)) + after
