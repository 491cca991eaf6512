"""The ways that a step can follow from a student's earlier answers.

A derivation is the key's own working with a few steps reached another way: by a route that the
plugin lists, or by a formula turned round (U = 1 / (R A) also gives R from U). It depends only on
which parts were answered, so it is found once and then run for every student.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from grader.problems.plan import Plan
from grader.worksheet.algebra import rearrange
from grader.worksheet.evaluate import Program, compile_rule
from grader.worksheet.expression import Name
from grader.worksheet.steps import Formula, Given, Rule, Step, inputs_of

MAX_DETOURS = 3
# Every derivation is one more chance for a wrong answer to be credited by luck.
MAX_DERIVATIONS = 16


@dataclass(frozen=True)
class Derivation:
    program: Program
    sources: frozenset[Step]
    """The answered steps that it reads."""


@dataclass(frozen=True, eq=False)
class Detour:
    """Another rule for a step."""

    step: Step
    rule: Rule
    inputs: tuple[Step, ...]
    restates: bool = False
    """It only turns one result into another, so it may replace a step that was itself answered."""


class _CircleError(Exception):
    pass


@dataclass(frozen=True)
class Derivations:
    plan: Plan

    def find(self, target: Step, answered: frozenset[Step]) -> list[Derivation]:
        """Derivations of `target` from the `answered` steps, the plainest first."""
        found: dict[tuple[object, ...], tuple[int, list[tuple[Step, Rule]], set[Step]]] = {}
        if target in answered:
            found[()] = (0, [], {target})
        for held in self._held(target):
            search = _Search(self, target, answered, held)
            for detours in search.choices():
                if walked := search.walk(target, detours):
                    work, sources = walked
                    found.setdefault(tuple(work), (len(detours), work, sources))
        plainest = sorted(found.values(), key=lambda item: (item[0], len(item[1])))
        return [
            Derivation([line for item in work for line in compile_rule(*item)], frozenset(sources))
            for _, work, sources in plainest[:MAX_DERIVATIONS]
        ]

    @cached_property
    def detours(self) -> list[Detour]:
        """The ways that students take in the middle of their working."""
        problem = self.plan.problem
        found = [
            Detour(step, rule, inputs_of(rule))
            for step, rules in problem.book.routes.items()
            for rule in rules.values()
            if not isinstance(step.rule, Given)
        ]
        for step in problem.book.steps:
            results = [
                s for s in step.inputs if s in problem.results and not isinstance(s.rule, Given)
            ]
            if len(results) == 1 and (turned := _turned(step, results[0], restates=True)):
                found.append(turned)
        return found

    def last_steps(self, target: Step) -> list[Detour]:
        """The ways to the target itself: those above, and any formula turned round for it."""
        found = [detour for detour in self.detours if detour.step is target]
        if isinstance(target.rule, Given):
            return found
        taken = {detour.inputs[0] for detour in found if detour.restates}
        users = [s for s in self.plan.problem.book.steps if target in s.inputs and s not in taken]
        return found + [turned for step in users if (turned := _turned(step, target))]

    def _held(self, target: Step) -> Iterator[frozenset[Step]]:
        """A student may treat the result that such_that fixes as one more given."""
        yield frozenset()
        condition = self.plan.problem.condition
        if condition and target not in (condition, condition.signed):
            yield frozenset({condition, condition.signed or condition})


def _turned(step: Step, subject: Step, restates: bool = False) -> Detour | None:
    """The formula of `step`, solved for its input `subject`."""
    rule = step.rule
    if not (isinstance(rule, Formula) and step.has_value):
        return None
    symbols = [symbol for symbol, source in rule.symbols.items() if source is subject]
    expression = rearrange(rule.expression, symbols[0], Name("=")) if len(symbols) == 1 else None
    if expression is None:
        return None
    others = {symbol: source for symbol, source in rule.symbols.items() if source is not subject}
    turned = Formula(expression, {"=": step, **others})
    return Detour(subject, turned, inputs_of(turned), restates)


@dataclass(frozen=True)
class _Search:
    graph: Derivations
    target: Step
    answered: frozenset[Step]
    held: frozenset[Step]

    def choices(self) -> Iterator[Mapping[Step, Detour]]:
        goals = dict.fromkeys([self.target, self.target.signed or self.target])
        endings = [detour for goal in goals for detour in self.graph.last_steps(goal)]
        middles = [
            detour
            for detour in self.graph.detours
            if detour.step not in goals
            and detour.step not in self.held
            and (detour.restates or detour.step not in self.answered)
        ]
        for chain in self._chains({}, middles, None):
            yield chain
            for ending in endings:
                yield {**chain, ending.step: ending}

    def _chains(
        self, chain: dict[Step, Detour], middles: list[Detour], last: Step | None
    ) -> Iterator[dict[Step, Detour]]:
        """Runs of detours, each of which reads the one before."""
        yield chain
        for detour in middles if len(chain) < MAX_DETOURS else ():
            if detour.step in chain or (last is not None and last not in detour.inputs):
                continue
            if (
                detour.restates
                and detour.inputs[0] not in self.answered
                and detour.inputs[0] is not last
            ):
                continue
            longer = {**chain, detour.step: detour}
            if self.walk(detour.step, longer):
                yield from self._chains(longer, middles, detour.step)

    def walk(
        self, goal: Step, detours: Mapping[Step, Detour]
    ) -> tuple[list[tuple[Step, Rule]], set[Step]] | None:
        """What to work, in order, and the answers read; None if it is circular or idle."""
        work: list[tuple[Step, Rule]] = []
        sources: set[Step] = set()
        changed: dict[Step, bool | None] = {}
        eager = self.graph.plan.eager

        def visit(step: Step) -> bool:
            if step in changed:
                if changed[step] is None:
                    raise _CircleError
                return bool(changed[step])
            if step is not goal and step not in detours:
                if step is self.target:
                    raise _CircleError
                if step in self.answered:
                    sources.add(step)
                if step in self.answered or step in self.held or step.lacks:
                    return step in self.answered
            changed[step] = None
            how: Step | Detour = detours.get(step, step)
            differs = changed[step] = sum(map(visit, how.inputs)) > 0
            if differs or step not in eager:
                work.append((step, how.rule))
            return differs

        try:
            visit(goal)
        except _CircleError:
            return None
        return (work, sources) if changed[goal] and all(map(changed.get, detours)) else None
