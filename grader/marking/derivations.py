"""The ways that a step can follow from a student's earlier answers.

A derivation is the key's own working with a few steps reached another way: by a route that the
plugin lists, or by a formula turned round (U = 1 / (R A) also gives R from U). It depends only on
which parts were answered, so it is found once and then run for every student. Most are one formula
in different guises; those are told by giving the same value for some made-up answers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from grader.problems.plan import Plan
from grader.worksheet.algebra import rearrange
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import Program, compile_rule, compile_steps, run
from grader.worksheet.expression import Name
from grader.worksheet.steps import Choice, Formula, Given, Rule, Step, inputs_of

MAX_DETOURS = 3
MAX_CHAINS = 100
# Every derivation is one more chance for a wrong answer to be credited by luck.
MAX_DERIVATIONS = 20
MAX_REMEMBERED = 4096
"""How many patterns of answered parts the derivations are kept for."""


@dataclass(frozen=True)
class Derivation:
    program: Program
    sources: frozenset[Step]
    """The answered steps that it reads."""
    lines: list[tuple[Step, Rule]]
    """Each step of `program`, and the rule by which it is reached."""

    @property
    def detours(self) -> int:
        return sum(rule is not step.rule for step, rule in self.lines)

    def under(self, changes: Mapping[Step, Formula]) -> Program:
        """The program of a student who makes a slip in the steps that they work the usual way."""
        program: Program = []
        for step, rule in self.lines:
            own = rule is step.rule
            program += compile_steps([step], changes) if own else compile_rule(step, rule, changes)
        return program


@dataclass(frozen=True, eq=False)
class Detour:
    """Another rule for a step."""

    step: Step
    rule: Rule
    inputs: tuple[Step, ...]
    restates: bool = False
    """It only turns one result into another, so it may replace a step that was itself answered."""


@dataclass(frozen=True)
class _Working:
    lines: list[tuple[Step, Rule]]
    sources: set[Step]
    detours: Collection[Step]

    @cached_property
    def program(self) -> Program:
        return [line for step, rule in self.lines for line in compile_rule(step, rule)]

    def outcome(self, goal: Step, probe: Values) -> Hashable:
        """The same for two workings only if they are the same function of the answers."""
        values = probe.copy()
        run(self.program, values)
        if math.isnan(values[goal.slot]):
            return object()
        # Another student's numbers may take another branch, so every branch must agree.
        choices = [rule for _, rule in self.lines if isinstance(rule, Choice)]
        steps = [goal, *(step for choice in choices for _, step in choice.branches)]
        return goal, *(f"{values[step.slot]:.11g}" for step in steps)


class _CircleError(Exception):
    pass


@dataclass(frozen=True)
class Derivations:
    plan: Plan

    @cached_property
    def find(self) -> Callable[[Step, frozenset[Step]], list[Derivation]]:
        """Gives the derivations of a target from the answered steps, the plainest first."""
        return lru_cache(maxsize=MAX_REMEMBERED)(self._find)

    def _find(self, target: Step, answered: frozenset[Step]) -> list[Derivation]:
        probe = self.plan.typical_values.copy()
        for step in answered:
            source = step.signed if step.signed in answered else step
            probe[step.slot] *= 1 + 0.02 * math.sin(1 + (source or step).slot)
        found = [_Working([], {target}, ())] if target in answered else []
        for held in self._held(target):
            search = _Search(self, target, answered, held, probe)
            found += filter(None, (search.walk(target, detours) for detours in search.choices()))
        distinct: dict[Hashable, Derivation] = {}
        for working in sorted(found, key=lambda item: (len(item.detours), len(item.lines))):
            way = Derivation(working.program, frozenset(working.sources), working.lines)
            distinct.setdefault(working.outcome(target, probe), way)
        return list(distinct.values())[:MAX_DERIVATIONS]

    @cached_property
    def detours(self) -> list[Detour]:
        """The ways that students take in the middle of their working."""
        problem = self.plan.problem
        found = [
            Detour(step, rule, inputs_of(rule))
            for step, rules in problem.graph.routes.items()
            for rule in rules.values()
            if not isinstance(step.rule, Given)
        ]
        for step in problem.graph.steps:
            results = [
                s for s in step.inputs if s in problem.results and not isinstance(s.rule, Given)
            ]
            if len(results) == 1 and (turned := _turned(step, results[0], restates=True)):
                found.append(turned)
        return found + list(self._towards_unknowns())

    def _towards_unknowns(self) -> Iterator[Detour]:
        """Each formula for a result that such_that fixes, solved for the term with the unknown."""
        problem = self.plan.problem
        for condition in problem.conditions:
            step = condition.signed or condition
            for rule in (step.rule, *problem.graph.routes.get(step, {}).values()):
                for term in rule.symbols.values() if isinstance(rule, Formula) else ():
                    has_unknown = any(unknown in term.inputs for unknown in problem.unknowns)
                    if has_unknown and (turned := _turned(step, term, rule=rule)):
                        yield turned

    def last_steps(self, target: Step) -> list[Detour]:
        """The ways to the target itself: those above, and any formula turned round for it."""
        found = [detour for detour in self.detours if detour.step is target]
        if isinstance(target.rule, Given):
            return found
        taken = {detour.inputs[0] for detour in found if detour.restates}
        users = [s for s in self.plan.problem.graph.steps if target in s.inputs and s not in taken]
        return found + [turned for step in users if (turned := _turned(step, target))]

    def _held(self, target: Step) -> Iterator[frozenset[Step]]:
        """A student may treat the results that such_that fixes as more givens."""
        yield frozenset()
        conditions = [c for c in self.plan.problem.conditions if target not in (c, c.signed)]
        if conditions:
            yield frozenset(step for c in conditions for step in (c, c.signed or c))


def _turned(
    step: Step, subject: Step, *, restates: bool = False, rule: Rule | None = None
) -> Detour | None:
    """The formula of `step`, or another `rule` for it, solved for its input `subject`."""
    rule = rule or step.rule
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
    probe: Values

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
        for chain in self._chains(middles):
            yield chain
            for ending in endings:
                yield {**chain, ending.step: ending}

    def _chains(self, middles: list[Detour]) -> list[dict[Step, Detour]]:
        """Runs of detours, each of which reads the one before and gives something new."""
        seen = {
            plain.outcome(step, self.probe)
            for step in {detour.step for detour in middles} - self.answered
            if (plain := self.walk(step, {}))
        }
        chains: list[dict[Step, Detour]] = [{}]
        for chain in chains:
            last = next(reversed(chain), None)
            for detour in middles if len(chain) < MAX_DETOURS else ():
                first = detour.inputs[0]
                if detour.step in chain or (last and last not in detour.inputs):
                    continue
                if detour.restates and first not in self.answered and first is not last:
                    continue
                longer = {**chain, detour.step: detour}
                working = self.walk(detour.step, longer)
                if working and (outcome := working.outcome(detour.step, self.probe)) not in seen:
                    seen.add(outcome)
                    chains.append(longer)
            if len(chains) > MAX_CHAINS:
                break
        return chains

    def walk(self, goal: Step, detours: Mapping[Step, Detour]) -> _Working | None:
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
        used = changed[goal] and all(map(changed.get, detours))
        return _Working(work, sources, tuple(detours)) if used else None
