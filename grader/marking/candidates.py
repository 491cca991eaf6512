"""The slips that could lie behind a wrong answer to one part, each ready to be replayed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from grader.marking.alterations import Alterations
from grader.marking.answer_slips import miswritten, other_quantities
from grader.marking.carry import held_by
from grader.marking.derivations import Derivation, Derivations
from grader.marking.slips import COMMON, NAMED, Alteration
from grader.marking.working import Working
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.worksheet.evaluate import Program
from grader.worksheet.steps import Formula, Search, Step, dependencies, inputs_of, system_of

MAX_ROUTES = 5
"""How many other formulas for the part's own step are tried with a mistake in them."""
MAX_LINES = 6000
"""In a long worksheet, slips are derived from its last steps until their replays are this long."""
MAX_LINES_IN_ALL = 60_000
"""A problem with very many parts shares this out among them."""
LINES_OF_A_SYSTEM = 60
"""Solving for several unknowns at once costs far more than a line, so it counts as this many."""


@dataclass(frozen=True, eq=False, slots=True)
class Candidate:
    alteration: Alteration
    rank: int
    """The alteration's, made worse where the student would have had to make it unusually."""
    program: Program
    """Run on a copy of the key's values, it leaves the slip's answer in the part's slot."""
    is_local: bool
    """It is made after the earlier parts, and starts from their answers."""


def candidates_for(
    plan: Plan,
    part: Part,
    earlier: Sequence[Step],
    *,
    alterations: Alterations,
    derivations: Derivations,
) -> list[Candidate]:
    """Likeliest first. `earlier` are the steps that are asked for before this part."""
    target = part.step
    settled = frozenset(held for step in earlier for held in held_by(step)) - {*held_by(target)}
    whole, local = Working(plan, [target]), Working(plan, [target], settled)
    before = Working(plan, settled).reach
    found: list[Candidate] = []
    costs = {step.slot: LINES_OF_A_SYSTEM for step in whole.steps if system_of(step.rule)}

    def add(alteration: Alteration, *, unusual: bool = False) -> int:
        changes, rank, count = alteration.changes, alteration.rank + unusual, len(found)
        shows_earlier = not unusual and not before.isdisjoint(changes)
        if shows_earlier:
            found.append(
                Candidate(alteration, rank + (rank > NAMED), whole.program(changes), False)
            )
        if not local.reach.isdisjoint(changes):
            found.append(Candidate(alteration, rank + shows_earlier, local.program(changes), True))
        return sum(costs.get(slot, 1) for one in found[count:] for slot, _, _ in one.program)

    alike = alterations.look_alikes(target.signed or target)
    for alteration in (
        *miswritten(plan.problem, part),
        *other_quantities(plan.problem, part, alike),
    ):
        found.append(
            Candidate(alteration, alteration.rank, local.program(alteration.changes), True)
        )
    steps = sorted(whole.reach, key=lambda step: (step not in local.reach, -step.slot))
    most_lines = min(MAX_LINES, MAX_LINES_IN_ALL // len(plan.problem.parts))

    def add_while_short(alterations: Iterable[Alteration]) -> list[Alteration]:
        lines, added = 0, []
        for alteration in alterations:
            lines += add(alteration)
            added.append(alteration)
            if lines > most_lines:
                break
        return added

    stated, first = _each_once(alterations.stated(step) for step in steps), len(found)
    named = add_while_short(one for one in stated if one.rank == NAMED)
    named.sort(key=alterations.precedence)
    found[first:] = sorted(found[first:], key=lambda one: alterations.precedence(one.alteration))
    every, tried = _each_once(alterations.of(step) for step in steps), set(named)
    add_while_short(one for one in every if one not in tried)
    for alteration in alterations.extra_factors(target):
        found.append(
            Candidate(alteration, alteration.rank, local.program(alteration.changes), True)
        )
    for step, route in _routes(plan, derivations, target, settled):
        for alteration in alterations.by_route(step, route):
            add(alteration, unusual=True)
    for way in _other_ways(derivations, target, settled):
        found += _along(plan, way, settled, named)
    return sorted(found, key=lambda candidate: candidate.rank)


def _other_ways(
    derivations: Derivations, target: Step, settled: frozenset[Step]
) -> list[Derivation]:
    ways = derivations.find(target, settled) if settled else []
    return [way for way in ways if way.detours][:MAX_ROUTES]


def _along(
    plan: Plan, way: Derivation, settled: frozenset[Step], named: Sequence[Alteration]
) -> Iterator[Candidate]:
    """The named slips, made by a student who goes another way from their earlier answers."""
    worked = {step for step, _ in way.lines}
    read = {source for _, rule in way.lines for source in inputs_of(rule)} - worked
    before = Working(plan, read, settled)
    for alteration in named:
        changes = alteration.changes
        if not (before.reach.isdisjoint(changes) and worked.isdisjoint(changes)):
            program = before.program(changes) + way.under(changes)
            yield Candidate(alteration, COMMON, program, True)


def _each_once(groups: Iterable[Iterable[Alteration]]) -> Iterator[Alteration]:
    seen: set[Alteration] = set()
    for group in groups:
        for alteration in group:
            if alteration not in seen:
                seen.add(alteration)
                yield alteration


def _routes(
    plan: Plan, derivations: Derivations, target: Step, settled: frozenset[Step]
) -> list[tuple[Step, Formula]]:
    """The other formulas for the target that need least beyond the givens and earlier answers."""
    problem = plan.problem
    at_hand = {*problem.sources, *settled, *problem.conditions}
    later = {held for part in problem.parts for held in held_by(part.step)} - settled
    routes = [
        (detour.step, detour.rule)
        for goal in held_by(target)
        for detour in derivations.last_steps(goal)
        if isinstance(detour.rule, Formula) and later.isdisjoint(detour.inputs)
        if not _needs_another_search(plan, detour.inputs)
        if problem.unknowns or not _needs(detour.inputs, goal, at_hand)
    ]

    def effort(route: tuple[Step, Formula]) -> int:
        unworked = [step for step in route[1].symbols.values() if step not in at_hand]
        return sum(1 if at_hand.issuperset(step.inputs) else 3 for step in unworked)

    return sorted(routes, key=effort)[:MAX_ROUTES]


def _needs(steps: Iterable[Step], goal: Step, at_hand: set[Step]) -> bool:
    """No student finds a step from values that only follow from it, unless by trial."""
    working = dependencies(steps, lambda step: step not in at_hand)
    return goal in working and not isinstance(goal.rule, Search)


def _needs_another_search(plan: Plan, steps: Iterable[Step]) -> bool:
    """No student solves an equation by trial that the problem does not call for."""
    unworked = dependencies(steps, lambda step: step not in plan.eager)
    return any(isinstance(step.rule, Search) for step in unworked)
