"""The solution of an expression part: the worksheet's formulas, put together in its symbols."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from grader.problems.names import with_article
from grader.problems.problem_set import Part
from grader.reports.solution.outline import Entry
from grader.reports.solution.rearranging import as_one_fraction, replaced, solutions
from grader.reports.solution.searches import Equations, name_of
from grader.worksheet.algebra import ONE
from grader.worksheet.arithmetic import compile_expression
from grader.worksheet.expression import Expression, Name, Operation, names
from grader.worksheet.steps import Choice, Formula, Step

_LARGEST_KEY = 90
"""Names, numbers and operators. A larger key is left as the lines that lead to it."""
_TRIED = (1.0, 0.3, 7.0)
_SAME = 1e-12


class SymbolicSolution:
    def __init__(self, equations: Equations, part: Part) -> None:
        self._equations, self._part = equations, part
        self._letters = {self._resolved(step): name for name, step in part.symbols.items()}
        self._implied = self._implied_by_symbols()
        """Formulas to use in place of some steps' own."""

    def entries(self) -> list[Entry]:
        """They end with the key, or with a profile's formula for each layer."""
        working: dict[Step, Entry] = {}
        keys = []
        pieces = self._pieces(self._part.step)
        # A layer that is at one temperature throughout has no profile to derive.
        for goal in [piece for piece in pieces if piece.trials] or pieces:
            self._choose_routes(goal)
            formula = self._formula(goal) or name_of(goal)
            for step in self._behind(formula):
                working.setdefault(step, self._entry(step, self._formula(step) or name_of(step)))
            whole = self._whole(formula)
            is_key = whole is not None and not self._without_symbols(whole)
            if whole != formula or not is_key:
                working[goal] = self._entry(goal, formula)
            if whole and is_key:
                remark = self._cancelling(goal)
                keys.append(replace(self._entry(goal, whole, is_key=True), remark=remark))
        return [*working.values(), *keys]

    def _resolved(self, step: Step) -> Step:
        pieces = self._pieces(step)
        return pieces[0] if len(pieces) == 1 else step

    def _pieces(self, step: Step) -> list[Step]:
        """The step that does the work or, for one that is chosen by position, those that may."""
        if not step.trials:
            return [self._equations.decisions.resolved(step)]
        if not isinstance(step.rule, Choice):
            return [step]
        pieces: list[Step] = []
        for condition, branch in step.rule.branches:
            if condition is None or not condition.trials:
                if condition is None or self._equations.decisions.holds(condition):
                    return [*pieces, *self._pieces(branch)]
            elif not (branch.lacks or _is_one_point(condition)):
                pieces += self._pieces(branch)
        return pieces

    def _formula(self, step: Step) -> Expression | None:
        """None for a step that has a symbol, or has no formula."""
        if step in self._implied:
            return self._implied[step]
        return None if step in self._letters else self._own(step)

    def _own(self, step: Step) -> Expression | None:
        return self._written(step.rule) if isinstance(step.rule, Formula) else None

    def _written(self, rule: Formula) -> Expression | None:
        inputs = {name: name_of(self._resolved(s)) for name, s in rule.symbols.items()}
        return replaced(rule.expression, inputs) if inputs else None

    def _choose_routes(self, goal: Step) -> None:
        """Take another of the plugin's routes to a step, if its own needs a given with no symbol:
        a profile in terms of two temperatures does not go by way of the heat rate."""
        strays = self._strays(goal)
        for step in reversed(self._behind(name_of(goal))):
            for route in self._routes(step) if strays else ():
                before = self._implied
                self._implied = before | {step: route}
                if step not in self._behind(route) and (fewer := self._strays(goal)) < strays:
                    strays = fewer
                else:
                    self._implied = before

    def _routes(self, step: Step) -> Iterator[Expression]:
        """From a result that has a symbol, as Q is q A; and then the plugin's exact routes."""
        decisions, name = self._equations.decisions, name_of(step).name
        for lettered in self._letters:
            formula = self._own(lettered)
            if formula and name in names(formula) and step.has_value and lettered.has_value:
                for found in solutions(name_of(lettered), formula, name):
                    if decisions.gives(found, self._equations.steps_in(found), step):
                        yield found
        graph = decisions.problem.graph
        approximate = [rules.get(step) for rules in graph.approximations.values()]
        for rule in graph.routes.get(step, {}).values():
            if not isinstance(rule, Formula) or rule.valid or rule in approximate:
                continue
            if (route := self._written(rule)) and not any(s.lacks for s in rule.symbols.values()):
                yield route

    def _cancelling(self, goal: Step) -> str:
        """Says which quantities the working uses, though they have no symbol and the key none."""
        formula = self._equations.expanded(name_of(goal), self._formula, _LARGEST_KEY)
        problem = self._equations.decisions.problem
        steps = self._without_symbols(formula) if formula else []
        words = " and ".join(with_article(problem, step.name, step.kind) for step in steps)
        return words and f" ({words} cancel{'s' * (len(steps) == 1)})"

    def _strays(self, goal: Step) -> float:
        """How many quantities with no symbol its key would have."""
        whole = self._whole(name_of(goal))
        return len(self._without_symbols(whole)) if whole else math.inf

    def _without_symbols(self, formula: Expression) -> list[Step]:
        """Constants such as σ need none."""
        steps = self._equations.steps_in(formula).values()
        return [
            step
            for step in steps
            if step not in self._letters and (step.inputs or not isinstance(step.rule, Formula))
        ]

    def _implied_by_symbols(self) -> dict[Step, Expression]:
        """With symbols for two radii, the thickness between them is their difference."""
        implied = {}
        for step in self._letters:
            formula = self._own(step)
            inputs = self._equations.steps_in(formula).values() if formula else ()
            others = [other for other in inputs if other not in self._letters]
            if formula and len(others) == 1 and not others[0].inputs:
                for found in solutions(name_of(step), formula, name_of(others[0]).name):
                    if self._equations.decisions.gives(
                        found, self._equations.steps_in(found), others[0]
                    ):
                        implied[others[0]] = found
        return implied

    def _behind(self, formula: Expression) -> list[Step]:
        """The steps between the symbols and this formula, in working order."""
        found: set[Step] = set()
        stack = list(self._equations.steps_in(formula).values())
        while stack:
            step = stack.pop()
            if step not in found and (own := self._formula(step)):
                found.add(step)
                stack += self._equations.steps_in(own).values()
        return sorted(found, key=lambda step: step.slot)

    def _whole(self, formula: Expression) -> Expression | None:
        whole = self._equations.expanded(formula, self._formula, _LARGEST_KEY)
        if whole is None or whole == formula:
            return whole
        whole = _tidied(whole)
        for step in self._without_symbols(whole):
            if name_of(step).name in names(whole) and self._cancels(step, whole):
                whole = _tidied(replaced(whole, {name_of(step).name: ONE}))
        return whole

    def _cancels(self, step: Step, formula: Expression) -> bool:
        """Whether the formula is the same whatever this step is, as an area that divides every
        resistance. It is tried at arbitrary values, so the answer holds for every student."""
        inputs = list(self._equations.steps_in(formula))
        compute = compile_expression(formula, {name: at for at, name in enumerate(inputs)})
        values = [2 + math.sin(at + 1) for at in range(len(inputs))]
        own = inputs.index(name_of(step).name)
        try:
            results = [compute([*values[:own], x, *values[own + 1 :]]) for x in _TRIED]
            return all(math.isclose(result, results[0], rel_tol=_SAME) for result in results)
        except (ArithmeticError, ValueError):
            return False

    def _entry(self, step: Step, formula: Expression, *, is_key: bool = False) -> Entry:
        inputs = self._equations.steps_in(formula)
        letters = {name: self._letters.get(source, name) for name, source in inputs.items()}
        formula = replaced(formula, {name: Name(letter) for name, letter in letters.items()})
        named = tuple((letters[name], source) for name, source in inputs.items())
        return Entry("key" if is_key else "symbolic", step, formula, named)


def _is_one_point(condition: Step) -> bool:
    node = condition.rule.expression if isinstance(condition.rule, Formula) else None
    return isinstance(node, Operation) and node.operator == "=="


def _tidied(node: Expression) -> Expression:
    if not isinstance(node, Operation):
        return node
    node = Operation(node.operator, tuple(map(_tidied, node.operands)))
    return as_one_fraction(node) if node.operator in ("*", "/") else node
