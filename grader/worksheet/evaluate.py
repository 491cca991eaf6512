"""Working steps out: each is compiled once, then run over one list of values per student."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from grader.worksheet import roots
from grader.worksheet.arithmetic import NAN, Compute, Values
from grader.worksheet.steps import (
    Choice,
    Formula,
    Peak,
    Root,
    Rule,
    Search,
    Step,
    Unknown,
    body,
    dependencies,
)

Program = list[tuple[int, Compute]]
Changes = Mapping[Step, Formula]
"""Formulas applied after a step's own rule; they may read the step, for its right value."""


def run(program: Program, values: Values) -> None:
    for slot, compute in program:
        try:
            values[slot] = compute(values)
        except (ArithmeticError, ValueError):
            values[slot] = NAN


def compile_steps(steps: Iterable[Step], changes: Changes | None = None) -> Program:
    changes = changes or {}
    program: Program = []
    for step in steps:
        if step.lacks:
            continue
        program += compile_rule(step, step.rule, changes)
        if step in changes:
            program += compile_rule(step, changes[step])
    return program


def compile_rule(step: Step, rule: Rule, changes: Changes | None = None) -> Program:
    """What sets `step` by `rule`, which need not be its own. Givens need nothing."""
    if isinstance(rule, Formula):
        return [(step.slot, rule.compute)]
    if isinstance(rule, Choice):
        return [(step.slot, lambda values: _chosen_value(rule, values))]
    if isinstance(rule, Root | Peak | Unknown):
        return [(step.slot, _search(step, rule, compile_steps(body(rule), changes)))]
    return []


def chosen(choice: Choice, values: Values) -> Step | None:
    for condition, step in choice.branches:
        if condition is None or values[condition.slot] == 1:
            return step
    return None


def solutions(unknown: Unknown, values: Values, program: Program | None = None) -> list[float]:
    """Every value of an unknown given at which its condition holds."""
    program = compile_steps(body(unknown)) if program is None else program
    f = _function(unknown.trial, program, _goal(unknown), values)
    return roots.all_roots(f, _grid(unknown, values))


def _chosen_value(choice: Choice, values: Values) -> float:
    step = chosen(choice, values)
    return values[step.slot] if step else NAN


def _function(trial: Step, program: Program, goal: Compute, values: Values) -> roots.Function:
    def f(x: float) -> float:
        values[trial.slot] = x
        run(program, values)
        return goal(values)

    return f


def _goal(rule: Search) -> Compute:
    if not isinstance(rule, Unknown):
        slot = (rule.residual if isinstance(rule, Root) else rule.objective).slot
        return lambda values: values[slot]
    result, target = rule.result.slot, rule.target.slot
    requirements = [step.slot for step in rule.requirements]

    def miss(values: Values) -> float:
        possible = all(values[slot] == 1 for slot in requirements)
        return values[result] - values[target] if possible else NAN

    return miss


def _search(step: Step, rule: Search, program: Program) -> Callable[[Values], float]:
    goal = _goal(rule)
    positive = step.kind.positive or step.kind.minimum >= 0 or step.kind.absolute

    def search(values: Values) -> float:
        f = _function(rule.trial, program, goal, values)
        if isinstance(rule, Peak):
            return roots.peak(f, values[rule.low.slot], values[rule.high.slot])
        start = values[rule.near.slot if isinstance(rule, Root) else step.slot]
        if isinstance(rule, Unknown) and math.isnan(start):
            found = solutions(rule, values, program)
            return found[0] if len(found) == 1 else NAN
        # An unknown that has a value is being replayed, and stays on the key's branch.
        return NAN if math.isnan(start) else roots.root_near(f, start, positive and start > 0)

    return search


def _grid(unknown: Unknown, values: Values) -> Sequence[float]:
    kind = unknown.trial.kind
    if kind.absolute:
        low, high, grid = 0.0, 1e5, roots.spaced(0.1, 1e5, 72)
    elif math.isfinite(kind.maximum):
        low, high, grid = kind.minimum, kind.maximum, roots.spaced(kind.minimum, kind.maximum, 40)
    else:
        # Past these sizes rounding noise crosses zero where a result only tends to its target.
        reach = (1e-8, 1e5) if kind.dimension[:4] == (0, 1, 0, 0) else (1e-10, 1e13)
        grid = roots.spaced(*reach, round(4 * math.log10(reach[1] / reach[0])))
        grid += [0.0, *(-x for x in grid)]
        low, high = -reach[1], reach[1]
    if unknown.between:
        low, high = unknown.between
        grid += roots.spaced(low, high, 40)
    # The possible range may be a sliver beside a like given, as for a middle layer's diameter.
    for step in dependencies([unknown.result]):
        if step.has_value and step.kind.dimension == kind.dimension:
            value = values[step.slot]
            grid += [value * scale * nudge for scale in (1, 2) for nudge in (0.9999, 1.0001)]
    return sorted({x for x in grid if low <= x <= high and kind.allows(x)})
