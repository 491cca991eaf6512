"""What a step comes to by a textbook's approximate methods, whose answers are right too."""

from __future__ import annotations

from collections.abc import Collection

from grader.worksheet.evaluate import Program, compile_steps
from grader.worksheet.step_graph import Method, StepGraph
from grader.worksheet.steps import Search, Step, body, dependencies, inputs_of


def programs(
    graph: StepGraph, target: Step, worked: Collection[Step] = ()
) -> list[tuple[Method, Program]]:
    """Each method that bears on `target`, with what to run on a copy of the key's values.

    The program leaves the method's answer in the target's slot, or NaN where the method does not
    hold for these numbers. `worked` are the steps that the key already has values for.
    """
    if not graph.approximations:
        return []
    steps = dependencies([target])
    reach = {step: {step} | _searched(step) for step in steps}
    found = []
    for method, changes in graph.approximations.items():
        altered: dict[Step, None] = {}
        for step in steps:
            if not reach[step].isdisjoint(changes) or any(s in altered for s in step.inputs):
                altered[step] = None
        if altered:
            changed = [step for step in changes if any(step in reach[other] for other in altered)]
            read = [source for step in changed for source in inputs_of(changes[step])]
            unworked = [s for s in dependencies(read, lambda s: s not in worked) if s.has_value]
            found.append((method, compile_steps(unworked) + compile_steps(altered, changes)))
    return found


def _searched(step: Step) -> set[Step]:
    """The steps that are worked within this step's search, and within theirs."""
    inner = body(step.rule) if isinstance(step.rule, Search) else []
    return set(inner).union(*map(_searched, inner))
