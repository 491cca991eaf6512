"""All that a solution's shape takes from one student's numbers, so that others can share it."""

from __future__ import annotations

import math
from collections.abc import Mapping

from grader.problems.key import ProblemKey
from grader.problems.plan import Plan
from grader.problems.problem_set import Problem
from grader.units import Unit
from grader.worksheet.arithmetic import Compute, Values, compile_expression
from grader.worksheet.evaluate import at_solution, chosen, compile_steps, run
from grader.worksheet.expression import Expression, Name, Number, Operation
from grader.worksheet.steps import Choice, Formula, Search, Step, Unknown

Searches = tuple[Step, ...]
"""The searches, outermost first, at whose answers a step is worked. Usually there are none."""

_AGREEMENT = 1e-6
"""How near a rearranged formula must come to the value that a search found."""


class WorkedSteps:
    """The steps that a solution may use: a key's own and, if a method is checked or an unknown or
    an expression may be reached another way, all others that need no further search."""

    def __init__(self, plan: Plan) -> None:
        problem, further = plan.problem, []
        steps = problem.graph.steps
        self.steps = set(plan.eager)
        self.checks = [step for step in problem.case.solution.warnings if _is_check(step, problem)]
        """The conditions, such as Bi ≤ 0.1, under which a geometry's method holds."""
        is_rearranged = any(isinstance(s.rule, Unknown) for s in steps)
        if self.checks or is_rearranged or any(p.symbols for p in problem.parts):
            for step in steps:
                if step in self.steps or isinstance(step.rule, Search) or step.trials:
                    continue
                if self.steps.issuperset(step.inputs):
                    self.steps.add(step)
                    further.append(step)
        self.program = compile_steps(further)
        self.checks = [step for step in self.checks if step in self.steps]


def _is_check(warning: Step, problem: Problem) -> bool:
    """A limit on a dimensionless result, which a textbook works out before it goes on."""
    numbers = [step for step in warning.inputs if step.inputs and not any(step.kind.dimension)]
    return warning.has_value and bool(numbers) and problem.results.issuperset(numbers)


class Numbers(dict[Searches, Values]):
    """One student's values: those of the `worked` steps, and those within each search."""

    def __init__(self, key: ProblemKey, worked: WorkedSteps) -> None:
        super().__init__({(): list(key.values)})
        self.key, self.worked, self.checks = key, worked.steps, worked.checks
        run(worked.program, self[()])

    def __missing__(self, searches: Searches) -> Values:
        self[searches] = at_solution(searches[-1], self[searches[:-1]])
        return self[searches]


class Decisions:
    """Answers questions about one student's numbers, and remembers each answer."""

    def __init__(self, numbers: Numbers) -> None:
        self.numbers, self.problem = numbers, numbers.key.problem
        self._sources: dict[tuple[Step, Searches], Step | None] = {}
        self._units: dict[Step, Unit | None] = {}
        self._truths: dict[Step, bool] = {}
        self._formulas: list[tuple[Compute, Step, bool]] = []

    def hold_for(self, numbers: Numbers) -> bool:
        """Whether another student's numbers give all the same answers."""
        for (step, within), source in self._sources.items():
            if _source(step, numbers[within]) is not source:
                return False
        if any(_unit(numbers.key, step) != unit for step, unit in self._units.items()):
            return False
        if any((numbers[()][step.slot] == 1) != held for step, held in self._truths.items()):
            return False
        values = numbers[()]
        return all(_agrees(compute, step, values) == did for compute, step, did in self._formulas)

    def resolved(self, step: Step, within: Searches = ()) -> Step:
        """The step that does the work, past choices, renamings and an abs() that does nothing."""
        while isinstance(step.rule, Choice) or _may_be_idle(step):
            place = step, within if step.trials else ()
            if place not in self._sources:
                self._sources[place] = _source(step, self.numbers[place[1]])
            if not (source := self._sources[place]):
                break
            step = source
        return step

    def inputs(self, rule: Formula, within: Searches = ()) -> dict[str, Step]:
        return {name: self.resolved(step, within) for name, step in rule.symbols.items()}

    def holds(self, condition: Step) -> bool:
        return self._truths.setdefault(condition, self.numbers[()][condition.slot] == 1)

    def stated_unit(self, step: Step) -> Unit | None:
        """The unit in which the student was told a given; None for any other step."""
        if step not in self.problem.sources:
            return None
        return self._units.setdefault(step, _unit(self.numbers.key, step))

    def gives(self, expression: Expression, inputs: Mapping[str, Step], step: Step) -> bool:
        """Whether a formula comes to this step's value."""
        compute = compile_expression(expression, {name: s.slot for name, s in inputs.items()})
        agrees = _agrees(compute, step, self.numbers[()])
        self._formulas.append((compute, step, agrees))
        return agrees


def _source(step: Step, values: Values) -> Step | None:
    """The step that this one merely repeats, if there is one."""
    if isinstance(step.rule, Choice):
        return chosen(step.rule, values)
    assert isinstance(step.rule, Formula)
    (source,) = step.rule.symbols.values()
    same = values[source.slot] == values[step.slot] and source.kind.absolute == step.kind.absolute
    return source if same else None


def _may_be_idle(step: Step) -> bool:
    if not isinstance(step.rule, Formula):
        return False
    node = step.rule.expression
    if not isinstance(node, Operation):
        return isinstance(node, Name)
    if node.operator not in ("abs", "min", "max"):
        return False
    variable = [operand for operand in node.operands if not isinstance(operand, Number)]
    return len(variable) == 1 and isinstance(variable[0], Name)


def _unit(key: ProblemKey, step: Step) -> Unit | None:
    stated = key.stated(step)
    return stated.unit if stated else None


def _agrees(compute: Compute, step: Step, values: Values) -> bool:
    try:
        return math.isclose(compute(values), values[step.slot], rel_tol=_AGREEMENT)
    except (ArithmeticError, ValueError):
        return False
