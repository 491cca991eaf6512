"""Searches a worksheet for the workings that reach one step from the steps already answered.

A set of steps is held as an int, with a bit for each step. Most of any working is the key's own,
and that part is then gathered and worked once for the whole search, not once for each working.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from grader.problems.plan import Plan
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import compile_rule, run
from grader.worksheet.steps import Choice, Rule, Step

MAX_DETOURS = 3
MAX_CHAINS = 100

Line = tuple[Step, Rule]


@dataclass(frozen=True, eq=False)
class Detour:
    """Another rule for a step."""

    step: Step
    rule: Rule
    inputs: tuple[Step, ...]
    restates: bool = False
    """It only turns one result into another, so it may replace a step that was itself answered."""


Chain = dict[Step, Detour]


class Walk:
    """One working of `goal`: the key's own but for the `detours`."""

    __slots__ = ("_changed", "_detours", "_ends", "_turns", "goal", "own", "search", "usual")

    def __init__(self, search: WaySearch, goal: Step, detours: Chain) -> None:
        self.search, self.goal, self._detours = search, goal, detours
        self.usual = 0
        """The steps that it reads, and that no detour affects. They are worked first."""
        self.own: list[Line] = []
        """The rest, in order."""
        self._changed: dict[Step, bool | None] = {}
        self._ends = search.bit[goal] | search.bit[search.target]
        self._turns = search.bits(detours) & ~self._ends

    def is_sound(self) -> bool:
        """Walks it. False if it is circular, reads no answer, or has an idle detour."""
        return bool(self._visit(self.goal)) and all(map(self._changed.get, self._detours))

    def _visit(self, step: Step) -> bool | None:
        """Whether an answer changes the step; None if it depends on itself."""
        if step in self._changed:
            return self._changed[step]
        search, differs = self.search, False
        self._changed[step] = None
        how: Step | Detour = self._detours.get(step, step)
        for source in how.inputs:
            reads = search.reads[source]
            if reads & self._turns:
                if (changed := self._visit(source)) is None:
                    return None
                differs |= changed
            elif reads & self._ends:
                return None
            else:
                self.usual |= reads
                differs = differs or bool(reads & search.answered)
        self._changed[step] = differs
        if differs or step not in search.eager:
            self.own.append((step, how.rule))
        return differs

    @property
    def length(self) -> int:
        return (self.usual & self.search.worked).bit_count() + len(self.own)

    @property
    def lines(self) -> list[Line]:
        usual = self.search.steps_in(self.usual & self.search.worked)
        return [(step, step.rule) for step in usual] + self.own

    @property
    def sources(self) -> frozenset[Step]:
        """The answered steps that it reads."""
        return frozenset(self.search.steps_in(self.usual & self.search.answered))

    def outcome(self) -> Hashable:
        """The same for two workings only if they are the same function of the answers."""
        search = self.search
        # A long worksheet costs more to copy than to put back as it was.
        values = search.probe_with(self.usual)
        before = [(step.slot, values[step.slot]) for step, _ in self.own]
        for step, rule in self.own:
            run(compile_rule(step, rule), values)
        outcome = self._outcome_in(values)
        for slot, value in before:
            values[slot] = value
        return outcome

    def _outcome_in(self, values: Values) -> Hashable:
        search = self.search
        if math.isnan(values[self.goal.slot]):
            return object()
        # Another student's numbers may take another branch, so every branch must agree.
        rules = [step.rule for step in search.steps_in(self.usual & search.choices)]
        rules += [rule for _, rule in self.own if isinstance(rule, Choice)]
        slots = [
            step.slot for rule in rules if isinstance(rule, Choice) for _, step in rule.branches
        ]
        return self.goal, *[f"{values[slot]:.11g}" for slot in (self.goal.slot, *sorted(slots))]


class WaySearch:
    """`within` are the steps that a working could use, in order. `held` steps are taken as given.
    `probe` has made-up values for the `answered` ones."""

    def __init__(
        self,
        plan: Plan,
        target: Step,
        *,
        within: Sequence[Step],
        answered: frozenset[Step],
        held: frozenset[Step],
        probe: Values,
    ) -> None:
        self._steps, self.target, self.eager = within, target, plan.eager
        self._probe, self._probed = probe.copy(), 0
        self.bit = {step: 1 << at for at, step in enumerate(within)}
        self._answered = answered
        self.answered, self.worked, self.choices = self.bits(self.bit.keys() & answered), 0, 0
        self._seen: dict[Step, set[Hashable]] = {}
        self.reads: dict[Step, int] = {}
        """For each step, itself and all that the key's own working of it reads."""
        for step in within:
            reads = bit = self.bit[step]
            if not (step in answered or step in held or step.lacks or step is target):
                for source in step.inputs:
                    reads |= self.reads[source]
                if reads & self.answered or step not in self.eager:
                    self.worked |= bit
                    self.choices |= bit if isinstance(step.rule, Choice) else 0
            self.reads[step] = reads

    def bits(self, steps: Iterable[Step]) -> int:
        return sum(map(self.bit.__getitem__, steps))

    def steps_in(self, bits: int) -> Iterator[Step]:
        """In working order."""
        while bits:
            lowest = bits & -bits
            bits ^= lowest
            yield self._steps[lowest.bit_length() - 1]

    def probe_with(self, usual: int) -> Values:
        """The made-up values, with these steps worked from them in the key's own way."""
        if new := usual & self.worked & ~self._probed:
            for step in self.steps_in(new):
                run(compile_rule(step, step.rule), self._probe)
            self._probed |= new
        return self._probe

    def by_detours(
        self, middles: Sequence[Detour], endings: Sequence[Detour]
    ) -> Iterator[list[Walk]]:
        """The workings of the target with no detour, then those with one, and so on."""
        plainly = self._read_by(self.target.inputs)
        reads: dict[Detour | None, int] = {None: plainly}
        for ending in endings:
            reads[ending] = self._read_by(ending.inputs)
            reads[ending] |= 0 if ending.step is self.target else plainly
        chains: list[Chain] = []
        by_length = self._chains(middles)
        for count in range(MAX_DETOURS + 2):
            chains = [chain for chain in chains if len(chain) == count - 1] + next(by_length, [])
            walks = [
                self._walk(self.target, {**chain, ending.step: ending} if ending else chain)
                for chain in chains
                for ending in ([None] if len(chain) == count else endings)
                # A chain that ends at a step which is never read is idle.
                if not (last := _last(chain)) or reads[ending] & self.bit[last]
            ]
            yield [walk for walk in walks if walk]

    def _read_by(self, steps: Iterable[Step]) -> int:
        reads = 0
        for step in steps:
            reads |= self.reads[step]
        return reads

    def _chains(self, middles: Sequence[Detour]) -> Iterator[list[Chain]]:
        """Runs of detours, each of which reads the one before: of length 0, then 1, and so on."""
        readers: dict[Step | None, list[Detour]] = defaultdict(list)
        for detour in middles:
            for step in (None, *detour.inputs):
                readers[step].append(detour)
        chains: list[Chain] = [{}]
        count = 1
        for _ in range(MAX_DETOURS):
            yield chains
            shorter, chains = chains, []
            for chain in shorter:
                if count + len(chains) <= MAX_CHAINS:
                    chains += self._longer(chain, readers[_last(chain)])
            count += len(chains)
        yield chains

    def _longer(self, chain: Chain, detours: Sequence[Detour]) -> Iterator[Chain]:
        """The chain with each of these detours that gives something new."""
        last, seen = _last(chain), self._seen
        for detour in detours:
            step, first = detour.step, detour.inputs[0]
            is_idle = detour.restates and first not in self._answered and first is not last
            if is_idle or step in chain:
                continue
            longer = {**chain, step: detour}
            if not (walk := self._walk(step, longer)):
                continue
            if step not in seen:
                plain = None if step in self._answered else self._walk(step, {})
                seen[step] = {plain.outcome()} if plain else set()
            if (outcome := walk.outcome()) not in seen[step]:
                seen[step].add(outcome)
                yield longer

    def _walk(self, goal: Step, detours: Chain) -> Walk | None:
        walk = Walk(self, goal, detours)
        return walk if walk.is_sound() else None


def _last(chain: Chain) -> Step | None:
    return next(reversed(chain), None)
