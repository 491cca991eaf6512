"""A search as equations: what it seeks, and how its steps stand to those worked after it.

In these equations a name is the slot of a step, so that any two can be put together.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property

from grader.reports.solution.decisions import Decisions, Searches
from grader.reports.solution.rearranging import replaced, size
from grader.worksheet.algebra import ZERO
from grader.worksheet.expression import Expression, Name, Operation, names
from grader.worksheet.steps import (
    Formula,
    Root,
    Search,
    Step,
    Unknown,
    body,
    system_of,
)

Equation = tuple[Expression, Expression]


def name_of(step: Step) -> Name:
    return Name(str(step.slot))


def sought(step: Step) -> dict[Step, Step]:
    """Each trial of this step's search, with the step that holds its answer."""
    assert isinstance(step.rule, Search)
    if system := system_of(step.rule):
        return dict(zip(system.trials, system.steps, strict=True))
    return {step.rule.trial: step}


class Equations:
    """The equations of one problem's worksheet, on the branches that `decisions` takes."""

    def __init__(self, decisions: Decisions) -> None:
        self.decisions = decisions
        self._steps = decisions.problem.graph.steps

    def steps_in(self, *expressions: Expression) -> dict[str, Step]:
        return {name: self._steps[int(name)] for node in expressions for name in names(node)}

    def formula(self, rule: Formula, within: Searches = ()) -> Expression:
        inputs = self.decisions.inputs(rule, within)
        return replaced(rule.expression, {name: name_of(step) for name, step in inputs.items()})

    def conditions(self, step: Step, within: Searches) -> list[Equation]:
        """What this step's search makes true. `within` ends with the step itself."""
        rule = step.rule
        assert isinstance(rule, Root | Unknown)
        if rule.system:
            sides = list(rule.system.equations)
        else:
            sides = [
                (rule.residual, None) if isinstance(rule, Root) else (rule.result, rule.target)
            ]
        return [self._condition(left, right, within) for left, right in sides]

    def written_out(
        self, node: Expression, within: Searches, expands: Callable[[Step], bool], largest: int
    ) -> Expression | None:
        """With formulas in place of the steps that `expands` picks; None if it grows too large."""

        def formula_of(step: Step) -> Expression | None:
            if isinstance(step.rule, Formula) and expands(step):
                return self.formula(step.rule, within)
            return None

        return self.expanded(node, formula_of, largest)

    def expanded(
        self, node: Expression, formula_of: Callable[[Step], Expression | None], largest: int
    ) -> Expression | None:
        while size(node) <= largest:
            steps = self.steps_in(node).items()
            formulas = {name: formula for name, step in steps if (formula := formula_of(step))}
            if not formulas:
                return node
            node = replaced(node, formulas)
        return None

    def twins(self, step: Step) -> dict[Step, Step]:
        """For steps within its search, the same steps as they are worked again from its answer."""
        assert isinstance(step.rule, Search)
        twins = sought(step)
        for inner in body(step.rule):
            if inner not in twins and (twin := self._by_form.get(_form(inner, twins))):
                twins[inner] = twin
        return {inner: twin for inner, twin in twins.items() if twin is not inner}

    @cached_property
    def _by_form(self) -> dict[Hashable, Step]:
        return {_form(step, {}): step for step in self._steps if step.inputs}

    def _condition(self, left: Step, right: Step | None, within: Searches) -> Equation:
        left = self.decisions.resolved(left, within)
        if right:
            return name_of(left), name_of(self.decisions.resolved(right, within))
        node = self.formula(left.rule, within) if isinstance(left.rule, Formula) else name_of(left)
        if isinstance(node, Operation) and node.operator == "-":
            return node.operands[0], node.operands[1]
        return node, ZERO


def _form(step: Step, twins: Mapping[Step, Step]) -> Hashable:
    rule = step.rule
    inputs = [twins.get(item, item) for item in step.inputs]
    if isinstance(rule, Search):
        return step.name, type(rule).__name__, frozenset(inputs)
    return step.name, rule.expression if isinstance(rule, Formula) else None, tuple(inputs)
