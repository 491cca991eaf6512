"""Reaching an unknown from what is known, a rearranged formula at a time, as a lecturer would.

The key finds every unknown by a numerical search. A solution starts from the search's condition
instead, and takes any equation of the worksheet that has just one quantity left to find.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from grader.reports.solution.decisions import Decisions
from grader.reports.solution.rearranging import (
    as_one_fraction,
    factors,
    replaced,
    size,
    solutions,
)
from grader.reports.solution.searches import Equation, Equations, name_of, sought
from grader.worksheet.expression import Expression, Name, Operation, names, operation
from grader.worksheet.step_graph import Method
from grader.worksheet.steps import Formula, Root, Step, Unknown, dependencies

_LARGEST_FORMULA = 120
"""Names, numbers and operators: enough for the sum of a wall's fifty resistances."""
_LARGEST_COLLECTED = 45
"""The same, for an equation in which the unknown stands several times."""


def isolate(equations: Equations, goals: Iterable[Step]) -> dict[Step, Expression]:
    """Formulas to use in place of some steps' own, so that the searches behind `goals` that can
    be done by algebra are. Their names are slots. A correction that is taken as known has its
    own name for a formula."""
    formulas: dict[Step, Expression] = {}
    tried: set[Step] = set()
    for step in dependencies(goals):
        if isinstance(step.rule, Root | Unknown) and step.has_value and step not in tried:
            tried.update(sought(step).values())
            formulas = _Isolation(equations, step).formulas() | formulas
    return formulas


def corrections(decisions: Decisions) -> dict[Step, Method]:
    """The terms that a textbook's method leaves out of a sum, such as a series' later terms."""
    found = {}
    for method, changes in decisions.problem.graph.approximations.items():
        for step, approximate in changes.items():
            if step not in decisions.numbers.worked or not step.has_value:
                continue
            exact = decisions.resolved(step).rule
            if isinstance(exact, Formula) and isinstance(whole := exact.expression, Operation):
                last = whole.operands[-1]
                is_sum = whole.operator in ("+", "-") and isinstance(last, Name)
                if is_sum and whole.operands[0] == approximate.expression:
                    found[exact.symbols[next(names(last))]] = method
    return found


class _Isolation:
    def __init__(self, equations: Equations, search: Step) -> None:
        self._equations, self._search = equations, search
        self._graph = equations.decisions.problem.graph
        self._worked = equations.decisions.numbers.worked
        self._unknowns = list(sought(search).values())
        self._open = dict.fromkeys(self._unknowns)
        """The steps that follow from the unknowns and are still to be found, in working order."""
        if isinstance(search.rule, Unknown):
            for step in self._graph.steps:
                if (
                    step in self._worked
                    and step.has_value
                    and any(item in self._open for item in step.inputs)
                ):
                    self._open[step] = None
        self._found: dict[Step, Expression] = {}

    def formulas(self) -> dict[Step, Expression]:
        """Empty if an unknown cannot be isolated."""
        conditions = self._conditions(self._search)
        own = [*conditions, *(equation for step in self._open for equation in self._own(step))]
        others: list[list[Equation]] = []
        if isinstance(self._search.rule, Unknown):
            roots = [step for step in self._open if isinstance(step.rule, Root)]
            others = [
                [equation for step in self._open for equation in self._routes(step)],
                [equation for step in roots for equation in self._conditions(step)],
            ]
        while any(unknown in self._open for unknown in self._unknowns):
            advanced = any(map(self._advance, [own, *others])) or self._collect(own)
            if not (advanced or self._take_corrections()):
                return {}
        stated = [self._equations.steps_in(left).values() for left, _ in conditions]
        needed = [*self._unknowns, *(step for steps in stated for step in steps)]
        kept: dict[Step, Expression] = {}
        while needed:
            step = needed.pop()
            if step in self._found and step not in kept:
                kept[step] = self._found[step]
                needed += self._equations.steps_in(kept[step]).values()
        return {step: node for step, node in kept.items() if node != self._own_formula(step)}

    def _conditions(self, search: Step) -> list[Equation]:
        """A search's equations, in steps that the key has values for."""
        equations, answers = self._equations, sought(search)
        twins = {
            inner: twin
            for inner, twin in equations.twins(search).items()
            if inner in answers or twin in self._open or twin in self._found
        }
        outer = {
            name_of(inner).name: name_of(equations.decisions.resolved(twin))
            for inner, twin in twins.items()
        }

        def expands(step: Step) -> bool:
            return bool(step.trials) and step not in twins

        found = []
        for sides in equations.conditions(search, (search,)):
            left, right = (
                equations.written_out(side, (search,), expands, _LARGEST_FORMULA) for side in sides
            )
            if left and right:
                found.append((replaced(left, outer), replaced(right, outer)))
        return list(filter(self._is_worked, found))

    def _own(self, step: Step) -> list[Equation]:
        formula = self._own_formula(step)
        is_repeat = self._equations.decisions.resolved(step) is not step
        return [(name_of(step), formula)] if formula and not is_repeat else []

    def _own_formula(self, step: Step) -> Expression | None:
        return self._equations.formula(step.rule) if isinstance(step.rule, Formula) else None

    def _routes(self, step: Step) -> Iterator[Equation]:
        subject = name_of(self._equations.decisions.resolved(step))
        for rule in self._graph.routes.get(step, {}).values():
            if isinstance(rule, Formula) and self._worked.issuperset(rule.symbols.values()):
                yield subject, self._equations.formula(rule)

    def _is_worked(self, equation: Equation) -> bool:
        return self._worked.issuperset(self._equations.steps_in(*equation).values())

    def _open_in(self, equation: Equation) -> list[Step]:
        return [step for step in self._equations.steps_in(*equation).values() if step in self._open]

    def _advance(self, equations: list[Equation]) -> bool:
        """Solve each equation that has one open step. Returns whether any was solved."""
        ready = [(item, steps[0]) for item in equations if len(steps := self._open_in(item)) == 1]
        ready.sort(key=lambda pair: sum(map(size, pair[0])))
        return any([self._solve(item, step) for item, step in ready if step in self._open])

    def _collect(self, equations: list[Equation]) -> bool:
        """Put formulas in for open steps, the latest first, until an equation can be solved."""
        for left, right in equations:
            if isinstance(left, Name) and self._open_in((left, left)):
                continue  # It would only say that a step equals itself.
            while (steps := self._open_in((left, right))) and size(left) + size(right) <= (
                _LARGEST_COLLECTED
            ):
                latest = max(steps, key=lambda step: step.slot)
                if len(steps) == 1 and self._solve((left, right), latest):
                    return True
                if not (formula := self._own_formula(latest)):
                    break
                change = {name_of(latest).name: formula}
                left, right = replaced(left, change), replaced(right, change)
        return False

    def _take_corrections(self) -> bool:
        """With the small terms known, the textbook's own rearrangement gives the exact answer."""
        steps = [step for step in corrections(self._equations.decisions) if step in self._open]
        for step in steps:
            self._found[step] = name_of(step)
            del self._open[step]
        return bool(steps)

    def _solve(self, equation: Equation, step: Step) -> bool:
        for formula in solutions(*equation, name_of(step).name):
            if formula != self._own_formula(step):
                formula = self._without_reciprocals(formula)
            inputs = self._equations.steps_in(formula)
            if self._equations.decisions.gives(formula, inputs, step):
                self._found[step] = formula
                del self._open[step]
                return True
        return False

    def _without_reciprocals(self, formula: Expression) -> Expression:
        """Writes ΔT / R as h A ΔT, where R is 1 / (h A)."""
        _, _, below = factors(formula)
        if len(below) == 1 and isinstance(below[0], Name):
            (divisor,) = self._equations.steps_in(below[0]).values()
            own = None if divisor in self._found else self._own_formula(divisor)
            if own and not factors(own)[1] and all(isinstance(f, Name) for f in factors(own)[2]):
                return as_one_fraction(operation("/", operation("*", formula, below[0]), own))
        return formula
