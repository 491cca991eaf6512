"""Which steps a part's solution shows, and in what order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from grader.worksheet.algebra import ZERO
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import Program, chosen, compile_steps, run
from grader.worksheet.expression import Expression, Name, Number, Operation, operation
from grader.worksheet.steps import (
    Choice,
    Formula,
    Given,
    Peak,
    Root,
    Search,
    Step,
    Unknown,
    body,
)

Inputs = tuple[tuple[str, Step], ...]
"""A formula's names, and the steps that they stand for."""

_LARGEST_EQUATION = 34
"""Names, numbers and operators. A larger equation is easier to follow a step at a time."""


@dataclass(frozen=True)
class Entry:
    """One line to be written. `expression` names its `inputs`; a search's is left - right."""

    role: Literal["given", "formula", "trial", "search"]
    step: Step
    values: Values
    expression: Expression = ZERO
    inputs: Inputs = ()
    within: Step | None = None
    """The search at whose answer this line is worked."""


def outline(goal: Step, values: Values) -> list[Entry]:
    """The entries that lead to `goal`, ending with its own."""
    goal = resolved(goal, values)
    entries = list(_entries([goal], values, set(), None))
    return entries or [Entry("given", goal, values)]


def resolved(step: Step, values: Values) -> Step:
    """The step that does the work, past choices, renamings and an abs() that changes nothing."""
    while True:
        source = None
        if isinstance(step.rule, Choice):
            source = chosen(step.rule, values)
        elif isinstance(step.rule, Formula) and _may_be_idle(step.rule.expression):
            sources = step.rule.symbols.values()
            source = next((s for s in sources if values[s.slot] == values[step.slot]), None)
        if source is None or source.kind.absolute != step.kind.absolute:
            return step
        step = source


def _may_be_idle(node: Expression) -> bool:
    if not isinstance(node, Operation):
        return isinstance(node, Name)
    variable = [operand for operand in node.operands if not isinstance(operand, Number)]
    limiting = node.operator in ("abs", "min", "max")
    return limiting and len(variable) == 1 and isinstance(variable[0], Name)


def _inputs(step: Step, values: Values) -> Inputs:
    assert isinstance(step.rule, Formula)
    return tuple([(name, resolved(source, values)) for name, source in step.rule.symbols.items()])


def _entries(
    goals: list[Step], values: Values, seen: set[Step], within: Step | None
) -> Iterator[Entry]:
    """Depth first, so that each layer's lines stand together. A wall can be too deep to recurse."""
    stack: list[Step | Entry] = [*reversed(goals)]
    while stack:
        step = stack.pop()
        if isinstance(step, Entry):
            yield step
            continue
        if step in seen:
            continue
        seen.add(step)
        owner = within if step.trials else None
        if isinstance(step.rule, Given):
            yield Entry("given", step, values)
        elif isinstance(step.rule, Root | Peak | Unknown):
            yield from _search(step, step.rule, values, seen, owner)
        elif isinstance(step.rule, Formula) and not isinstance(step.rule.expression, Number):
            inputs = _inputs(step, values)
            stack.append(Entry("formula", step, values, step.rule.expression, inputs, owner))
            stack += sorted([source for _, source in inputs], key=lambda source: -source.slot)
        elif isinstance(step.rule, Choice) and (branch := chosen(step.rule, values)):
            stack.append(branch)


def _search(
    step: Step, rule: Search, values: Values, seen: set[Step], within: Step | None
) -> Iterator[Entry]:
    values = list(values)
    values[rule.trial.slot] = values[step.slot]
    run(_body(rule), values)
    expression, inputs = _condition(rule, values)
    if not isinstance(rule, Peak) and (
        whole := _written_out(expression, inputs, rule.trial, values)
    ):
        expression, inputs = whole
    entries = list(_entries(list(inputs.values()), values, seen, step))
    # Another search may share these steps, and have them at another value.
    seen -= {other for other in seen if rule.trial in other.trials}
    tried = [entry for entry in entries if _depends(entry, rule.trial)]
    yield from (entry for entry in entries if not _depends(entry, rule.trial))
    if tried:
        yield Entry("trial", step, values, expression, tuple(inputs.items()), within)
    yield from tried
    yield Entry("search", step, values, expression, tuple(inputs.items()), within)


def _depends(entry: Entry, trial: Step) -> bool:
    """Lines inside a nested search go wherever that search goes."""
    inner = entry.within.trials if entry.within else frozenset()
    return trial in entry.step.trials or trial in inner


@lru_cache(maxsize=512)
def _body(rule: Search) -> Program:
    return compile_steps(body(rule))


def _condition(rule: Search, values: Values) -> tuple[Expression, dict[str, Step]]:
    if isinstance(rule, Peak):
        return Name("y"), {"y": resolved(rule.objective, values)}
    if isinstance(rule, Unknown):
        sides = {"y": resolved(rule.result, values), "y_0": resolved(rule.target, values)}
        return operation("-", Name("y"), Name("y_0")), sides
    residual = resolved(rule.residual, values)
    if not isinstance(residual.rule, Formula):
        return operation("-", Name("y"), ZERO), {"y": residual}
    node = residual.rule.expression
    is_balance = isinstance(node, Operation) and node.operator == "-"
    return node if is_balance else operation("-", node, ZERO), dict(_inputs(residual, values))


def _written_out(
    expression: Expression, inputs: dict[str, Step], trial: Step, values: Values
) -> tuple[Expression, dict[str, Step]] | None:
    """The condition as one equation in the trial value, if that is short enough to read."""
    leaves: dict[Step, str] = {}
    size = 0

    def expand(node: Expression, steps: dict[str, Step]) -> Expression:
        nonlocal size
        if isinstance(node, Name) and size <= _LARGEST_EQUATION:
            step = steps[node.name]
            if trial in step.trials and isinstance(step.rule, Formula):
                return expand(step.rule.expression, dict(_inputs(step, values)))
            size += 1 if step is trial or trial not in step.trials else _LARGEST_EQUATION
            taken = node.name in leaves.values()
            return Name(
                leaves.setdefault(step, f"{node.name}_{len(leaves)}" if taken else node.name)
            )
        size += 10 if isinstance(node, Operation) and node.operator == "sqrt" else 1
        if isinstance(node, Operation) and size <= _LARGEST_EQUATION:
            return Operation(node.operator, tuple(expand(item, steps) for item in node.operands))
        return node

    whole = expand(expression, inputs)
    if size > _LARGEST_EQUATION:
        return None
    return whole, {name: step for step, name in leaves.items()}
