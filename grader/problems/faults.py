"""What makes one student's numbers impossible, so that the problem has no key for them."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from typing import NamedTuple

from grader.finding_codes import Code
from grader.findings import Finding
from grader.problems.conditions import comparisons
from grader.problems.plan import Plan
from grader.problems.problem_set import Case, Part
from grader.problems.reading.mistakes import Source
from grader.problems.reading.quantities import limits
from grader.problems.reading.toml_positions import Location
from grader.worksheet import ranges
from grader.worksheet.arithmetic import Values
from grader.worksheet.explain import explain, origin, show
from grader.worksheet.steps import Formula, Search, Step, Unknown, dependencies, system_of

_ROUNDING = 1e-9
_LARGEST = sys.float_info.max


class Fault(NamedTuple):
    step: Step
    location: Location
    message: str
    code: Code = "impossible"


class Faults:
    """Looks for the faults of one problem in any student's values."""

    def __init__(self, plan: Plan, source: Source) -> None:
        self._plan, self._problem, self._source = plan, plan.problem, source
        parts = [part for part in plan.problem.parts if part.step.has_value]
        self._numbers = [part for part in parts if not part.choices]
        self._choosing = [(part, comparisons(part)) for part in parts if part.choices]
        self._conditions = [step.slot for step in plan.requirements]
        temperatures = {step.slot for steps in plan.temperatures.values() for step in steps}
        self._bounded = self._bounded_steps(parts)
        self._limits = [
            *((slot, 0, math.inf) for slot in temperatures),
            *((part.step.slot, -_LARGEST, _LARGEST) for part in self._numbers),
            *((step.slot, *_bounds(step)) for step in self._bounded),
        ]

    def any(self, values: Values) -> bool:
        """A quick test. If it is false, `find` would find nothing."""
        for slot in self._conditions:
            if values[slot] != 1:
                return True
        for slot, low, high in self._limits:
            if not low <= values[slot] <= high:
                return True
        for step in self._problem.derived:
            if not self._allows(step, values[step.slot]):
                return True
        return bool(self._choosing) and next(self._no_one_choice(values), None) is not None

    def find(self, values: Values) -> list[tuple[Step, Finding]]:
        """What is impossible, each cause once. Later kinds of fault follow from earlier ones."""
        for search in (
            self._bad_derived,
            self._unmet,
            self._no_steady_state,
            self._out_of_range,
            self._no_key,
            self._no_one_choice,
        ):
            found: dict[Step, Finding] = {}
            for step, location, message, code in search(values):
                cause = origin(step, values) if code == "impossible" else step
                if isinstance(cause.rule, Unknown) and math.isnan(values[cause.slot]):
                    cause = cause.rule.system.steps[0] if cause.rule.system else cause
                    code, location = "unsolved-unknown", self._problem.places[cause]
                    message = f"{cause.name}: {self._unsolved(cause, values)}"
                elif code == "impossible" and (system := system_of(cause.rule)):
                    cause = system.steps[0]  # Its unknowns fail together.
                found.setdefault(cause, self._source.finding(code, location, message))
            if found:
                return list(found.items())
        return []

    def _allows(self, step: Step, value: float) -> bool:
        """Whether a derived given may have this value. One solved for need not be whole."""
        if not step.kind.allows(value):
            return False
        if not step.kind.whole or math.isclose(value, round(value)):
            return True
        return any(source in self._problem.unknowns for source in dependencies([step]))

    def _unsolved(self, step: Step, values: Values) -> str:
        message = explain(step, values)
        if step in self._problem.unknowns:
            return message
        # It is a position, whose value is in `where` and whose bounds are in `at`.
        return message.replace("such_that", "where").replace("such as {", "such as at = {")

    def _bounded_steps(self, parts: list[Part]) -> dict[Step, Part]:
        """The keys, and the steps of their working, whose kinds limit their values.

        A branch of a choice, or a step within a search, may be impossible without harm.
        """
        found: dict[Step, Part] = {}
        for part in parts:
            goals = [part.step, *(option.condition for option in part.choices if option.condition)]
            working = dependencies(goals, lambda s: isinstance(s.rule, Formula) and s not in found)
            for step in [*working, *(source for each in working for source in each.inputs), *goals]:
                found.setdefault(step, part)
        return {
            step: found[step]
            for step in sorted(found, key=lambda step: step.slot)
            if step not in self._problem.sources and _bounds(step) != (-math.inf, math.inf)
        }

    def _bad_derived(self, values: Values) -> Iterator[Fault]:
        for step in self._problem.derived:
            value = values[step.slot]
            if not self._allows(step, value):
                message = f"Its formula gives {show(step, value)}"
                message += f", and {limits(step.kind)}" if math.isfinite(value) else "."
                if origin(step, values) is step or isinstance(origin(step, values).rule, Unknown):
                    yield Fault(step, self._problem.places[step], f"{step.name}: {message}")

    def _unmet(self, values: Values) -> Iterator[Fault]:
        places = self._problem.places
        for step, (blame, case) in self._plan.requirements.items():
            if values[step.slot] != 1:
                own = blame and blame in places and (blame.name == "at" or not case.changed)
                place = places[blame] if blame and own else self._place(case)
                name = blame.name if blame else "given"
                yield Fault(step, place, f"{name}: {explain(step, values)}")

    def _no_steady_state(self, values: Values) -> Iterator[Fault]:
        for case, steps in self._plan.temperatures.items():
            for step in steps:
                value, cause = values[step.slot], origin(step, values)
                if value < 0:
                    message = (
                        f"{step.name} would be below absolute zero, so there is no steady state"
                    )
                    message += " or other solution. Check the heat flows."
                    yield Fault(step, self._place(case), f"given: {message}")
                    break
                if math.isnan(value) and (isinstance(cause.rule, Search) or cause.reason):
                    yield Fault(step, self._place(case), f"given: {explain(step, values)}")

    def _out_of_range(self, values: Values) -> Iterator[Fault]:
        """Only the first, since the rest may follow from it."""
        for step, part in self._bounded.items():
            low, high = _bounds(step)
            if (value := values[step.slot]) < low or value > high:
                message = (
                    f"{step.name} would be {show(step, value)}, which is impossible: "
                    f"{limits(step.kind)} Check the givens."
                )
                yield Fault(step, self._problem.places.get(step, part.location), message)
                return

    def _no_key(self, values: Values) -> Iterator[Fault]:
        needed = [(part.step, part) for part in self._numbers]
        needed += [(step, self._problem.parts[0]) for step in self._problem.derived]
        for step, part in needed:
            if not math.isfinite(values[step.slot]):
                place = self._problem.places.get(origin(step, values), part.location)
                yield Fault(step, place, f"{step.name}: {explain(step, values)}")

    def _no_one_choice(self, values: Values) -> Iterator[Fault]:
        for part, compared in self._choosing:
            key = "choices" if part.kind == "choice" else "yes_if"
            place, holding = (*part.location, key), part.holding(values)
            if lacking := [item for item in compared if not item.has_values(values)]:
                causes = [step for step in lacking[0].inputs if math.isnan(values[step.slot])]
                why = explain(causes[0], values) if causes else "Look for a root or a logarithm."
                message = f"{key}: One side of a comparison has no value. {why}"
                yield Fault(causes[0] if causes else part.step, place, message)
            elif not holding:
                message = "choices: No choice holds. Make the conditions cover every case."
                yield Fault(part.step, place, message, "no-right-choice")
            elif len(holding) > 1:
                listed = " and ".join(f'"{part.choices[index].text}"' for index in holding)
                message = f"choices: More than one choice holds: {listed}. Narrow their conditions."
                yield Fault(part.step, place, message, "several-right-choices")

    def _place(self, case: Case) -> Location:
        problem = self._problem
        if case is problem.case:
            return (*problem.location, "given" if problem.geometry else "bodies")
        return next((*part.location, "with") for part in problem.parts if part.case is case)


def _bounds(step: Step) -> tuple[float, float]:
    """Zero passes for positive, as the thickness of a layer that a part takes away does."""
    low, high = ranges.limits(step.kind)
    return low - _ROUNDING, high + _ROUNDING
