"""Working steps out: each is compiled once, then run over one list of values per student."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence

from grader.units.kinds import Kind
from grader.worksheet import ranges, roots, systems
from grader.worksheet.arithmetic import NAN, Compute, Values
from grader.worksheet.steps import (
    Choice,
    Formula,
    Peak,
    Root,
    Rule,
    Search,
    Step,
    System,
    Unknown,
    body,
    dependencies,
    inputs_of,
)

Program = list[tuple[int, Compute, Rule | None]]
"""Each line has a slot, what works out its value, and the rule that this follows, if any."""
Changes = Mapping[Step, Formula]
"""Formulas applied after a step's own rule; they may read the step, for its right value."""


def run(program: Program, values: Values) -> None:
    for slot, compute, _ in program:
        try:
            values[slot] = compute(values)
        except (ArithmeticError, ValueError):
            values[slot] = NAN


def worked(program: Program, values: Values) -> Values:
    """A copy of `values` on which the program has been run."""
    values = values.copy()
    run(program, values)
    return values


def compile_steps(steps: Iterable[Step], changes: Changes | None = None) -> Program:
    changes = changes or {}
    program: Program = []
    for step in steps:
        if step.lacks:
            continue
        program += compile_rule(step, step.rule, changes)
        if step in changes:
            program += compile_steps(_read_on_trial(step, changes[step]))
            program += compile_rule(step, changes[step])
    return program


def compile_rule(step: Step, rule: Rule, changes: Changes | None = None) -> Program:
    """What sets `step` by `rule`, which need not be its own. Givens need nothing."""
    if isinstance(rule, Formula):
        return [(step.slot, rule.compute, rule)]
    if isinstance(rule, Choice):
        return [(step.slot, lambda values: _chosen_value(rule, values), rule)]
    if not isinstance(rule, Search):
        return []
    program = compile_steps(body(rule), changes)
    if isinstance(rule, Peak):
        return [(step.slot, _peak(rule, program), rule)]
    if rule.system:
        return [(step.slot, _one_of_system(rule.trial, rule.system, program), rule)]
    return [(step.slot, _root(step, rule, program), rule)]


def chosen(choice: Choice, values: Values) -> Step | None:
    for condition, step in choice.branches:
        if condition is None or values[condition.slot] == 1:
            return step
    return None


def solutions(rule: Root | Unknown, values: Values, program: Program | None = None) -> list[float]:
    """Every value of an unknown given, or of a root within its bracket, that meets its equation."""
    program = compile_steps(body(rule)) if program is None else program
    f, kind = _function(rule.trial, program, _miss(rule), values), rule.trial.kind
    if isinstance(rule, Unknown):
        likes = ranges.like_values(kind, [rule.result], values)
        found = roots.all_roots(f, ranges.grid(kind, rule.between, likes))

        def preferred(root: float) -> bool:
            f(root)
            return all(values[step.slot] == 1 for step in rule.preferences)

        return list(filter(preferred, found)) or found
    found = roots.all_roots(f, roots.across(*_bracket(rule, values)))
    return [root for root in found if ranges.within(kind, root)]


def system_solutions(
    system: System, values: Values, program: Program | None = None
) -> list[systems.Point]:
    """Every solution of a system, each with a value for each of its `trials`."""
    program = compile_steps(system.body) if program is None else program
    f = _equations(system, program, values)
    return systems.all_solutions(
        f, _axes(system, values), lambda point: _possible(system, f, point, values)
    )


def at_solution(step: Step, values: Values) -> Values:
    """A copy of `values` in which the steps within this step's search are worked at its answer."""
    rule, values = step.rule, list(values)
    assert isinstance(rule, Search)
    program = compile_steps(body(rule))
    if not isinstance(rule, Peak) and rule.system:
        point = _solve(rule.system, program, values) or [NAN] * len(rule.system.trials)
        _equations(rule.system, program, values)(point)
    else:
        values[rule.trial.slot] = values[step.slot]
        run(program, values)
    return values


def _read_on_trial(step: Step, change: Formula) -> list[Step]:
    """What only the change reads, and so must be worked for each trial value along with it."""
    if not step.trials:
        return []
    own = set(dependencies([step], lambda source: bool(source.trials)))
    return dependencies(inputs_of(change), lambda s: bool(s.trials) and s not in own)


def _chosen_value(choice: Choice, values: Values) -> float:
    step = chosen(choice, values)
    return values[step.slot] if step else NAN


def _function(trial: Step, program: Program, goal: Compute, values: Values) -> roots.Function:
    def f(x: float) -> float:
        values[trial.slot] = x
        run(program, values)
        return goal(values)

    return f


def _miss(rule: Root | Unknown) -> Compute:
    if isinstance(rule, Root):
        slot = rule.residual.slot
        return lambda values: values[slot]
    result, target = rule.result.slot, rule.target.slot
    requirements = [step.slot for step in rule.requirements]

    def miss(values: Values) -> float:
        possible = all(values[slot] == 1 for slot in requirements)
        return values[result] - values[target] if possible else NAN

    return miss


def _peak(rule: Peak, program: Program) -> Compute:
    def search(values: Values) -> float:
        f = _function(rule.trial, program, lambda values: values[rule.objective.slot], values)
        return roots.peak(f, values[rule.low.slot], values[rule.high.slot])

    return search


def _bracket(rule: Root | Unknown, values: Values) -> ranges.Bounds:
    low, high = ranges.limits(rule.trial.kind)
    if isinstance(rule, Unknown) or not rule.between:
        return low, high
    first, last = sorted(values[end.slot] for end in rule.between)
    return max(first, low), min(last, high)


def _root(step: Step, rule: Root | Unknown, program: Program) -> Compute:
    miss, kind = _miss(rule), step.kind
    # An unknown that has a value is being replayed, and stays on the key's branch.
    near = rule.near if isinstance(rule, Root) else step
    least, most = ranges.span(kind, None)

    def search(values: Values) -> float:
        start = values[near.slot] if near else NAN
        if math.isnan(start):
            found = solutions(rule, values, program) if near in (None, step) else []
            return found[0] if len(found) == 1 else NAN
        f = _function(rule.trial, program, miss, values)
        if isinstance(rule, Unknown) and not rule.between:
            # The key was the only sound solution, so no other lies close beside it.
            root = roots.first_root(f, start, least > 0 and start > 0, least, most)
        else:
            low, high = _bracket(rule, values)
            root = roots.root_near(f, start, positive=low >= 0, low=low, high=high)
        return root if ranges.within(kind, root) else NAN

    return search


def _one_of_system(trial: Step, system: System, program: Program) -> Compute:
    index = system.trials.index(trial)

    def search(values: Values) -> float:
        point = _solve(system, program, values)
        if point is None:
            return NAN
        # The search is costly, so leave the other unknowns where theirs will start.
        for other, x in zip(system.steps, point, strict=False):
            if math.isnan(values[other.slot]):
                values[other.slot] = x
        return point[index]

    return search


def _solve(system: System, program: Program, values: Values) -> systems.Point | None:
    """The solution near the values that it has (so a replay keeps to the key's branch), or near
    the plugin's guesses. Failing that, the only solution; but a replay makes no such search,
    since hundreds are run for one answer, and many have no solution to find."""
    f = _equations(system, program, values)
    for steps in (system.steps, system.near):
        start = tuple(values[step.slot] for step in steps)
        if start and math.isfinite(sum(start)):
            axes = [systems.Axis(*ranges.span(*pair)) for pair in _ranges(system)]
            start = tuple(max(a.low, min(x, a.high)) for a, x in zip(axes, start, strict=True))
            point = systems.solution_near(f, axes, start)
            if point and _possible(system, f, point, values):
                return point
            if steps is system.steps:
                return None
    found = system_solutions(system, values, program)
    return found[0] if len(found) == 1 else None


def _equations(system: System, program: Program, values: Values) -> systems.Equations:
    def f(point: Sequence[float]) -> list[tuple[float, float]]:
        for trial, known in system.held:
            values[trial.slot] = values[known.slot]
        for trial, x in zip(system.trials, point, strict=True):
            values[trial.slot] = x
        run(program, values)
        return [(values[a.slot], values[b.slot] if b else 0.0) for a, b in system.equations]

    return f


def _possible(system: System, f: systems.Equations, point: systems.Point, values: Values) -> bool:
    f(point)
    return all(values[step.slot] == 1 for step in system.requirements)


def _ranges(system: System) -> list[tuple[Kind, ranges.Bounds | None]]:
    return [(trial.kind, system.between.get(trial)) for trial in system.trials]


def _axes(system: System, values: Values) -> list[systems.Axis]:
    sides = list(system.goals)
    return [
        ranges.axis(kind, between, ranges.like_values(kind, sides, values))
        for kind, between in _ranges(system)
    ]
