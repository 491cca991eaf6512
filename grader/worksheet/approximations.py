"""What a step comes to by a textbook's approximate methods, whose answers are right too."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import combinations

from grader.worksheet.evaluate import Changes, Program, compile_steps
from grader.worksheet.step_graph import Method, StepGraph
from grader.worksheet.steps import Formula, Search, Step, body, dependencies, inputs_of


def programs(
    graph: StepGraph, target: Step, worked: Collection[Step] = ()
) -> list[tuple[Method, Program]]:
    """Each method that bears on `target`, with what to run on a copy of the key's values.

    The program leaves the method's answer in the target's slot, or NaN where the method does not
    hold for these numbers. `worked` are the steps that the key already has values for. After the
    single methods come the pairs that a student could use together.
    """
    if not graph.approximations:
        return []
    steps = {inner for step in dependencies([target]) for inner in (step, *_searched(step))}
    bearing = {
        method: own
        for method, changes in graph.approximations.items()
        if (own := {step: rule for step, rule in changes.items() if step in steps})
    }
    return [
        (method, _program(target, changes, worked))
        for method, changes in (*bearing.items(), *_pairs(bearing))
    ]


def _pairs(methods: dict[Method, dict[Step, Formula]]) -> Iterator[tuple[Method, Changes]]:
    for a, b in combinations(methods, 2):
        if methods[a].keys().isdisjoint(methods[b]):
            yield Method(f"{a.id}+{b.id}", f"{a.name} and {b.name}"), methods[a] | methods[b]


def _program(target: Step, changes: Changes, worked: Collection[Step]) -> Program:
    """Works whatever the changes alter, and whatever they read that is not yet `worked`."""
    order: list[Step] = []
    altered: dict[Step, bool] = {}
    read = [source for rule in changes.values() for source in inputs_of(rule)]

    def visit(step: Step) -> None:
        if step in altered or not step.has_value:
            return
        altered[step] = False
        own = [changes[s] for s in (step, *_searched(step)) if s in changes]
        sources = [*step.inputs, *(s for rule in own for s in _outside_searches(rule))]
        for source in sources:
            visit(source)
        altered[step] = bool(own) or any(altered.get(source) for source in sources)
        if altered[step] or step in unworked:
            order.append(step)

    unworked = set(dependencies(read, lambda step: step not in worked))
    # In working order, so that the recursion stays shallow.
    for step in dependencies([target]):
        visit(step)
    return compile_steps(order, changes)


def _outside_searches(rule: Formula) -> list[Step]:
    """What a formula reads, going back past any steps that are worked within a search."""
    on_trial = dependencies(inputs_of(rule), lambda step: bool(step.trials))
    return [*inputs_of(rule), *(source for step in on_trial for source in step.inputs)]


def _searched(step: Step) -> set[Step]:
    """The steps that are worked within this step's search, and within theirs."""
    inner = body(step.rule) if isinstance(step.rule, Search) else []
    return set(inner).union(*map(_searched, inner))
