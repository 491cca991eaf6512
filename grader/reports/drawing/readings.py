"""The numbers that a picture may use. On a handout, none that a student is to work out."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from grader.problems.draws import Stated
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Problem
from grader.problems.statements import in_words
from grader.problems.wording import is_secret, shown
from grader.reports.solution.notation import around_number, power_of_ten, split_numeral
from grader.reports.solution.substitution import FIGURES, in_unit
from grader.reports.solution.units import WorkingUnits
from grader.units.kinds import LENGTH
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import Program, compile_steps, run
from grader.worksheet.steps import Step, dependencies

_FIRST_NUMBER = re.compile(r"([^\d]*)([\d.]*)(?:e(-?\d+))?(.*)", re.DOTALL)
_MOST_KEPT = 512
_AS_WRITTEN = {
    "k.a": "a",
    "k.b": "b",
    "k.beta": "β",
    "k.reference": "reference temperature",
    "r_value": "R-value",
}


class Label(NamedTuple):
    """A value as it is written: "1.5" between "−" and " °C". Its digits have `room` for so many."""

    digits: str
    before: str
    after: str
    room: int

    @property
    def text(self) -> str:
        return self.before + self.digits + self.after


class Worker:
    """Works out the `steps` of one picture, of the problem itself or of a `body`, for anyone."""

    def __init__(self, problem: Problem, steps: list[Step], body: str) -> None:
        self._steps, self._prefix = steps, f"{body}." if body else ""
        authors = problem.prepared(WorkingUnits).authors
        self.units = {step: authors(step.kind) for step in steps}
        self._around = {step: around_number(unit) for step, unit in self.units.items()}
        self._program: Program | None = None
        self._stated: dict[tuple[Step, str], Label] = {}
        self.label = lru_cache(maxsize=_MOST_KEPT)(self._label)
        self.name = lru_cache(maxsize=None)(self._name)
        self._secret: dict[Step, bool] = {}

    def values(self, key: ProblemKey) -> Values:
        if self._program is None:
            goals = [step for step in self._steps if not step.lacks]
            missing = dependencies(goals, lambda step: step not in key.plan.eager)
            self._program = compile_steps(step for step in missing if step.has_value)
        values = list(key.values)
        run(self._program, values)
        return values

    def is_secret(self, key: ProblemKey, step: Step) -> bool:
        if step not in self._secret:
            self._secret[step] = is_secret(key, step)
        return self._secret[step]

    def as_stated(self, key: ProblemKey, step: Step, stated: Stated) -> Label:
        """A given as the statement shows it."""
        given = step, stated.exact_text
        label = self._stated.get(given)
        if label is None:
            parts = _FIRST_NUMBER.fullmatch(re.sub("^-", "−", shown(key, step, solution=True)))
            assert parts
            label = Label(parts[2], parts[1], power_of_ten(parts[3]) + parts[4], len(parts[2]))
            if len(self._stated) < _MOST_KEPT:
                self._stated[given] = label
        return label

    def _label(self, step: Step, si: float) -> Label:
        """A value of this step, in the author's unit for its kind."""
        before, after = self._around[step]
        if not (number := in_unit(si, self.units[step], FIGURES)):
            return Label("", f"{before}0", after, 0)
        digits, (negative, room, exponent) = split_numeral(number)
        return Label(digits, "−" * negative + before, power_of_ten(exponent) + after, room)

    def _name(self, step: Step) -> str:
        """A given's own key, without the body, layer or face that the picture has named."""
        path = step.name.removeprefix(self._prefix)
        own = (path.partition(".")[2] or path).removesuffix(".value")
        return _AS_WRITTEN.get(own) or in_words(own)


class Readings:
    """One student's numbers, for the steps that `worker` works out."""

    def __init__(self, key: ProblemKey, answers: bool, worker: Worker) -> None:
        self.key, self.answers, self.worker = key, answers, worker
        self.values = worker.values(key)

    def _value(self, step: Step | None) -> float | None:
        if not step or step.lacks or step.trials or (not self.answers and self._is_hidden(step)):
            return None
        value = self.values[step.slot]
        return value if math.isfinite(value) else None

    si = _value

    def label(self, step: Step, as_stated: bool) -> Label | None:
        if (value := self._value(step)) is None:
            return None
        if as_stated and (stated := self.key.stated(step)):
            return self.worker.as_stated(self.key, step, stated)
        return self.worker.label(step, value) if self.answers else None

    def text(self, step: Step | None) -> str | None:
        """A value in the author's unit for its kind."""
        label = step and self.label(step, as_stated=False)
        return label.text if label else None

    def sign(self, step: Step | None) -> int:
        """1 or -1; 0 for a step that is zero, or has no value."""
        label = step and self.label(step, as_stated=False)
        return 0 if not label or not label.room else -1 if label.before[:1] == "−" else 1

    def givens(self, steps: Iterable[Step]) -> list[str]:
        """Such as "thickness = 4 cm" and "k = ?"."""
        phrases = []
        # Sizes first, as a textbook lists them.
        for step in sorted(steps, key=lambda step: step.kind.dimension != LENGTH.dimension):
            if self._is_hidden(step):
                phrases.append(f"{self.worker.name(step)} = ?")
            elif label := self.label(step, as_stated=True):
                phrases.append(f"{self.worker.name(step)} = {label.text}")
        return phrases

    def _is_hidden(self, step: Step) -> bool:
        return not self.answers and self.worker.is_secret(self.key, step)
