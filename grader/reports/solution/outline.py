"""Which steps a part's solution shows, and in what order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Literal

from grader.problems.names import is_symbol
from grader.reports.solution.decisions import Searches
from grader.reports.solution.isolation import corrections, isolate
from grader.reports.solution.rearranging import functions_in, size
from grader.reports.solution.searches import Equations, name_of, sought
from grader.worksheet.algebra import ZERO
from grader.worksheet.expression import PI, Expression, Number, Operation, operation
from grader.worksheet.steps import Formula, Given, Peak, Search, Step, dependencies, system_of

Inputs = tuple[tuple[str, Step], ...]
"""A formula's names, and the steps that they stand for."""
Role = Literal[
    "given", "value", "formula", "rearranged", "trial", "search", "test", "check", "symbolic", "key"
]

_LARGEST_EQUATION = 36
"""Names, numbers and operators. A larger equation is easier to follow a step at a time."""
_ROOT_SIZE = 9
"""A square root is as hard to read as this many more."""


@dataclass(frozen=True, eq=False)
class Entry:
    """One line to be written. `expression` names its `inputs`.

    A "value" restates what an earlier line has worked. A "trial" says what a search aims at,
    ahead of the steps that are worked for each trial, and the "search" itself comes after them.
    A "test" is the condition behind a choice, and a "check" one under which a method holds.
    "symbolic" and "key" lines have no numbers. `remark` ends the line's title.
    """

    role: Role
    step: Step
    expression: Expression = ZERO
    inputs: Inputs = ()
    within: Searches = ()
    remark: str = ""

    @property
    def worked_within(self) -> Searches:
        """Where its inputs have their values."""
        return (*self.within, self.step) if self.role in ("trial", "search") else self.within

    @property
    def is_of_a_system(self) -> bool:
        return self.role in ("trial", "search") and system_of(self.step.rule) is not None


class Outliner:
    """Outlines a problem's solutions. A line that two of them need is the same entry."""

    def __init__(self, equations: Equations) -> None:
        self._decisions, self._equations = equations.decisions, equations
        parts = [part for part in equations.decisions.problem.parts if part.step.has_value]
        conditions = [option.condition for part in parts for option in part.choices]
        goals = [*(part.step for part in parts), *filter(None, conditions)]
        self._isolated = isolate(equations, goals)
        self._corrections = corrections(equations.decisions)
        tested = {step for condition in filter(None, conditions) for step in condition.inputs}
        checks = self._decisions.numbers.checks
        self._checks = {
            check: set(dependencies([check])) for check in checks if tested.isdisjoint(check.inputs)
        }
        """Each check that no part asks the student to make, with all that it follows from."""
        self._entries: dict[tuple[Role, Step, Searches], Entry] = {}

    def outline(self, goal: Step) -> list[Entry]:
        """The entries that lead to `goal`, ending with its own."""
        goal = self._decisions.resolved(goal)
        seen: set[Step] = set()
        entries = [*self._checks_before(goal, seen), *self._leading_to([goal], seen, ())]
        if not entries or entries[-1].step is not goal or entries[-1].is_of_a_system:
            entries.append(self._entry("value", goal, ()))
        return entries

    def test(self, condition: Step) -> list[Entry]:
        """The entries that decide a condition; none if it is always true."""
        if not (isinstance(condition.rule, Formula) and condition.rule.symbols):
            return []
        entry = self._entry("test", condition, (), condition.rule.expression)
        return [*self._leading_to([step for _, step in entry.inputs], set(), ()), entry]

    def _checks_before(self, goal: Step, seen: set[Step]) -> Iterator[Entry]:
        """The checks of the method that `goal` is worked by."""
        behind = set(dependencies([goal])) if self._checks else set()
        for check, own in self._checks.items():
            if goal not in own and any(step.inputs for step in own & behind):
                assert isinstance(check.rule, Formula)
                entry = self._entry("check", check, (), check.rule.expression)
                yield from self._leading_to([step for _, step in entry.inputs], seen, ())
                yield entry

    def _leading_to(self, goals: list[Step], seen: set[Step], within: Searches) -> Iterator[Entry]:
        """Depth first, so that each layer's lines stand together. `seen` are the steps that
        have a line. It keeps its own stack, because a wall can be too deep to recurse."""
        stack: list[Step | Entry] = [*reversed(goals)]
        entered: set[Step] = set()
        while stack:
            step = stack.pop()
            if isinstance(step, Entry):
                if step.step not in seen:
                    seen.add(step.step)
                    yield step
                continue
            if step in seen or step in entered:
                continue
            entered.add(step)
            owner = within if step.trials else ()
            if isinstance(step.rule, Search) and step not in self._isolated:
                yield from self._search(step, seen, owner)
            elif entry := self._line_of(step, owner):
                stack.append(entry)
                stack += sorted([source for _, source in entry.inputs], key=self._precedence)

    def _precedence(self, step: Step) -> tuple[bool, int]:
        """What follows from an unknown's condition comes first, and then the worksheet's order."""
        return step in self._isolated, -step.slot

    def _line_of(self, step: Step, within: Searches) -> Entry | None:
        rule = step.rule
        if isinstance(rule, Given):
            return self._entry("given", step, ())
        if self._isolated.get(step) == name_of(step):
            remark = f", by trial ({self._corrections[step].name} takes this as zero)"
            return self._entries.setdefault(
                ("value", step, ()), Entry("value", step, remark=remark)
            )
        if step in self._isolated:
            return self._entry("rearranged", step, (), self._isolated[step])
        # A bare number needs no line, since it shows wherever it is used; but ζ₁ = π does.
        if isinstance(rule, Formula) and (
            rule.expression == PI or not isinstance(rule.expression, Number)
        ):
            return self._entry("formula", step, within, rule.expression)
        return None

    def _entry(
        self, role: Role, step: Step, within: Searches, expression: Expression = ZERO
    ) -> Entry:
        if (role, step, within) not in self._entries:
            if role in ("formula", "test", "check"):
                assert isinstance(step.rule, Formula)
                inputs = self._decisions.inputs(step.rule, within)
            else:
                inputs = self._equations.steps_in(expression)
            entry = Entry(role, step, expression, tuple(inputs.items()), within)
            self._entries[role, step, within] = entry
        return self._entries[role, step, within]

    def _search(self, step: Step, seen: set[Step], within: Searches) -> Iterator[Entry]:
        answers = sought(step)
        step, trials = next(iter(answers.values())), frozenset(answers)
        aim = self._aim(step, (*within, step))
        search = self._entry("search", step, within, aim)
        entries = list(self._leading_to([s for _, s in search.inputs], seen, (*within, step)))
        # Another search may share these steps, and have them at another value.
        seen -= {other for other in seen if trials & other.trials}
        tried = [entry for entry in entries if _depends(entry, trials)]
        yield from (entry for entry in entries if not _depends(entry, trials))
        if tried:
            yield self._entry("trial", step, within, aim)
        yield from tried
        yield search
        # What was worked at the last trial need not be worked again from the answer.
        twins = self._equations.twins(step) if tried else {}
        seen.update(answers.values(), [twins[e.step] for e in tried if e.step in twins])

    def _aim(self, step: Step, within: Searches) -> Expression:
        """What is to be greatest, or the equations that are to hold, joined by "and"."""
        if isinstance(step.rule, Peak):
            return name_of(self._decisions.resolved(step.rule.objective, within))
        conditions = self._equations.conditions(step, within)
        equations: list[Expression] = [operation("==", *sides) for sides in conditions]
        whole = [self._in_trials_alone(equation, step, within) for equation in equations]
        if all(whole):
            equations = [equation for equation in whole if equation]
        return reduce(lambda a, b: operation("and", a, b), equations)

    def _in_trials_alone(self, node: Expression, step: Step, within: Searches) -> Expression | None:
        """The equation with no step between it and the trial values, if it is short enough."""
        trials = frozenset(sought(step))

        def varies(other: Step) -> bool:
            return other not in trials and not trials.isdisjoint(other.trials)

        whole = self._equations.written_out(node, within, varies, _LARGEST_EQUATION)
        if whole is None or any(map(varies, self._equations.steps_in(whole).values())):
            return None
        if any(not is_symbol(function.name) for function in functions_in(whole)):
            return None  # A function that goes by words reads better on a line of its own.
        return whole if size(whole) + _ROOT_SIZE * _roots(whole) <= _LARGEST_EQUATION else None


def _roots(node: Expression) -> int:
    if not isinstance(node, Operation):
        return 0
    return (node.operator == "sqrt") + sum(map(_roots, node.operands))


def _depends(entry: Entry, trials: frozenset[Step]) -> bool:
    """Lines inside a nested search go wherever that search goes."""
    inner = entry.within[-1].trials if entry.within else frozenset()
    return bool(trials & (entry.step.trials | inner))
