"""The ways that a step can follow from a student's earlier answers.

A derivation is the key's own working with a few steps reached another way: by a route that the
plugin lists, or by a formula turned round (U = 1 / (R A) also gives R from U). It depends only on
which parts were answered, so it is found once and then run for every student. Most are one formula
in different guises; those are told by giving the same value for some made-up answers.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

from grader.marking.way_search import Detour, WaySearch
from grader.problems.plan import Plan
from grader.worksheet.algebra import rearrange
from grader.worksheet.evaluate import Program, compile_rule, compile_steps
from grader.worksheet.expression import Name
from grader.worksheet.steps import Formula, Given, Rule, Step, inputs_of

# Every derivation is one more chance for a wrong answer to be credited by luck.
MAX_DERIVATIONS = 20
MAX_REMEMBERED = 4096
"""How many patterns of answered parts the derivations are kept for."""


@dataclass(frozen=True, eq=False)
class Derivation:
    sources: frozenset[Step]
    """The answered steps that it reads."""
    lines: list[tuple[Step, Rule]]
    """Each step that it works, and the rule by which that is reached."""

    @cached_property
    def program(self) -> Program:
        return [line for step, rule in self.lines for line in compile_rule(step, rule)]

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
        goals = dict.fromkeys([target, target.signed or target])
        endings = [detour for goal in goals for detour in self.last_steps(goal)]
        distinct: dict[Hashable, Derivation] = {}
        if target in answered:
            distinct[target, f"{probe[target.slot]:.11g}"] = Derivation(frozenset({target}), [])
        searches, within = [], self._within_reach(target, endings)
        usable = sorted(at for step in within for at in self._detours_to.get(step, ()))
        for held in self._held(target):
            middles = [
                detour
                for detour in map(self.detours.__getitem__, usable)
                if detour.step not in goals
                and detour.step not in held
                and (detour.restates or detour.step not in answered)
            ]
            search = WaySearch(
                self.plan, target, within=within, answered=answered, held=held, probe=probe
            )
            searches.append(search.by_detours(middles, endings))
        for walks in zip(*searches, strict=True):
            for walk in sorted(chain(*walks), key=lambda walk: walk.length):
                if (outcome := walk.outcome()) not in distinct:
                    distinct[outcome] = Derivation(walk.sources, walk.lines)
                if len(distinct) == MAX_DERIVATIONS:
                    return list(distinct.values())
        return list(distinct.values())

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
        found = [self.detours[at] for at in self._detours_to.get(target, ())]
        if isinstance(target.rule, Given):
            return found
        taken = {detour.inputs[0] for detour in found if detour.restates}
        users = [step for step in self._users[target] if step not in taken]
        return found + [turned for step in users if (turned := _turned(step, target))]

    def _within_reach(self, target: Step, endings: list[Detour]) -> list[Step]:
        """Every step that any working of the target could read, in working order."""
        found: set[Step] = set()
        new = {target, *(source for ending in endings for source in ending.inputs)}
        while new:
            found |= new
            new = set().union(*[self._ever_read[step] for step in new]) - found
        return sorted(found, key=lambda step: step.slot)

    @cached_property
    def _ever_read(self) -> dict[Step, set[Step]]:
        """What each step reads, by its own rule or by any detour."""
        read = {step: set(step.inputs) for step in self.plan.problem.graph.steps}
        for detour in self.detours:
            read[detour.step].update(detour.inputs)
        return read

    @cached_property
    def _detours_to(self) -> dict[Step, list[int]]:
        """As indexes of `detours`."""
        found = defaultdict(list)
        for at, detour in enumerate(self.detours):
            found[detour.step].append(at)
        return found

    @cached_property
    def _users(self) -> dict[Step, list[Step]]:
        users = defaultdict(list)
        for step in self.plan.problem.graph.steps:
            for source in step.inputs:
                users[source].append(step)
        return users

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
