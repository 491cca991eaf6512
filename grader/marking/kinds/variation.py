"""An expression part's key and symbols, worked at several sets of givens.

Each set is a student's own, with every given moved by a random factor. A move is undone if it
makes the problem impossible, or changes its regime: which way heat flows, which of two
temperatures is higher, which branch of a formula holds. A right answer need not hold beyond that.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations
from random import Random
from typing import NamedTuple

from grader.marking.kinds.positions import Stretch, stretches
from grader.marking.working import Working
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.units import kinds
from grader.worksheet.arithmetic import NAN, Compute, Values, compile_expression
from grader.worksheet.evaluate import Changes, Program, chosen, compile_steps, run
from grader.worksheet.expression import Expression, Name, Number, Operation, operation
from grader.worksheet.steps import Choice, Formula, Step, Trial, dependencies, inputs_of

SPREADS = (2, 2, 2, 3, 3, 3, 5, 5, 10, 10, 30, 30)
"""For each set, the most that a given is multiplied or divided by. The wide ones show up what is
only nearly right, such as a long fin's tanh(mL) taken for 1."""
_TEMPERATURE_SPREAD = 1.25
_TRIES = (1, -1, 0.25, -0.25, 0.03)
"""Shares of a move, tried in turn."""
_SAME_CONSTANT = 1e-3

Regime = tuple[int, ...]


class Sample(NamedTuple):
    """The worksheet at one set of givens. `fraction` is how far along its stretch x lies."""

    values: Values
    stretch: Stretch | None = None
    fraction: float = 0.5


class Variation:
    def __init__(self, plan: Plan, part: Part) -> None:
        self.part, problem = part, plan.problem
        at, symbols = part.case.givens.get("at"), part.symbols.values()
        self.position = next((s for s in symbols if s is at or isinstance(s.rule, Trial)), None)
        self._requirements = [step for step in part.case.solution.requirements if self._works(step)]
        self._goals = [part.step, *symbols]
        self.working = Working(plan, [part.step])
        self.steps = dependencies([*self._goals, *self._requirements])
        self._along = {self.position} if self.position else set()
        for step in self.steps:
            if not self._along.isdisjoint(step.inputs):
                self._along.add(step)
        elsewhere = [step for step in self.steps if step not in self._along]
        self._before = compile_steps(elsewhere)
        self._after = compile_steps(s for s in self.steps if s in self._along - {self.position})
        self._unworked = compile_steps(step for step in elsewhere if step not in plan.eager)
        self._bounded = [
            step
            for step in self.steps
            if step.has_value and (step in problem.sources or step in problem.derived)
        ]
        feeding = dependencies(self._goals)
        self._constants = _constants_of_nature(plan, feeding)
        self.givens = [
            step
            for step in feeding
            if step in problem.sources
            and step not in (self.position, *self._constants)
            and (step.kind != kinds.REFERENCE_TEMPERATURE or step in symbols)
        ]
        self._signs = list(_signs(self.givens, [s for s in feeding if s not in self._along]))
        self._choices = [s for s in dependencies([part.step]) if isinstance(s.rule, Choice)]

    def regime_of(self, values: Values) -> Regime:
        """The regime of a student's key. Students in one regime can share their samples."""
        if self._unworked:
            values = values.copy()
            run(self._unworked, values)
        return self._regime(values)

    def own(self, values: Values) -> list[Sample]:
        """The sample at a student's own numbers: none if they leave the position no room, and
        several if the profile has another formula in each of several layers."""
        values = values.copy()
        for step, value in self._constants.items():
            values[step.slot] = value
        run(self._before, values)
        if not self.position:
            return [Sample(values)]
        places = stretches(self.position, self.steps, values)
        samples = [self.worked(Sample(values.copy(), stretch)) for stretch in places]
        by_branches: dict[tuple[Step | None, ...], Sample] = {}
        for sample in filter(self._is_possible, samples):
            by_branches.setdefault(self._branches(sample.values), sample)
        if self.position.has_value:
            run(self._after, values)
            if stated := by_branches.get(self._branches(values)):
                return [stated]
        return list(by_branches.values())

    def around(self, own: Sample) -> list[Sample]:
        """The varied samples. They are the same every time."""
        random, samples = Random(0), []
        regime = self._regime(own.values)
        for spread in SPREADS:
            sample = self.worked(Sample(own.values.copy(), own.stretch, random.uniform(0.1, 0.9)))
            sample = sample if self._is_possible(sample) else own
            for given in self.givens:
                reach = _TEMPERATURE_SPREAD if given.kind.absolute else spread
                factor = reach ** (random.choice((-1, 1)) * random.uniform(0.2, 1))
                for share in _TRIES:
                    value = _moved(given, sample.values[given.slot], factor**share)
                    moved = self.with_given(sample, given, value)
                    after = self._regime(moved.values)
                    if self._is_possible(moved) and _keeps(regime, after):
                        sample, regime = moved, after
                        break
            samples.append(sample)
        return samples

    def with_given(self, sample: Sample, given: Step, value: float) -> Sample:
        values = sample.values.copy()
        values[given.slot] = value
        return self.worked(sample._replace(values=values))

    def worked(self, sample: Sample) -> Sample:
        """The same sample, once its steps are worked from its givens."""
        run(self._before, sample.values)
        if self.position and sample.stretch:
            sample.values[self.position.slot] = sample.stretch.at(sample.fraction, sample.values)
            run(self._after, sample.values)
        return sample

    def changed(self, changes: Changes) -> Program:
        """What to run on a copy of a sample's values for the key under a slip or approximation."""
        read = [source for formula in changes.values() for source in inputs_of(formula)]
        worked = set(self.steps)
        unworked = dependencies(read, lambda step: step not in worked)
        return compile_steps(filter(self._works, unworked)) + self.working.program(changes)

    def _works(self, step: Step) -> bool:
        return not step.lacks and step.trials <= {self.position}

    def _is_possible(self, sample: Sample) -> bool:
        values = sample.values
        return (
            all(values[step.slot] == 1 for step in self._requirements)
            and all(step.kind.allows(values[step.slot]) for step in self._bounded)
            and all(math.isfinite(values[step.slot]) for step in self._goals)
        )

    def _branches(self, values: Values) -> tuple[Step | None, ...]:
        rules = [step.rule for step in self._choices if step in self._along]
        return tuple(chosen(rule, values) for rule in rules if isinstance(rule, Choice))

    def _regime(self, values: Values) -> Regime:
        signs = [_sign(compute, values) for compute in self._signs]
        for step in self._choices:
            if step not in self._along and isinstance(step.rule, Choice):
                branch = chosen(step.rule, values)
                signs.append(1 + branch.slot if branch else 0)
        return tuple(signs)


def _keeps(regime: Regime, other: Regime) -> bool:
    """A tie, which is 0, may be broken either way."""
    return all(before in (0, after) for before, after in zip(regime, other, strict=True))


def _moved(given: Step, value: float, factor: float) -> float:
    """A count stays a whole number."""
    if given.kind.whole:
        return float(math.ceil(value * factor) if factor > 1 else math.floor(value * factor) or 1)
    return value * factor


def _sign(compute: Compute, values: Values) -> int:
    try:
        value = compute(values)
    except (ArithmeticError, ValueError):
        value = NAN
    return (value > 0) - (value < 0)


def _signs(givens: list[Step], steps: list[Step]) -> Iterator[Compute]:
    """The quantities whose signs make up a regime."""
    temperatures = [step.slot for step in givens if step.kind.absolute]
    for one, other in combinations(temperatures, 2):
        difference = operation("-", Name("a"), Name("b"))
        yield compile_expression(difference, {"a": one, "b": other})
    for step in steps:
        if isinstance(step.rule, Formula) and step.has_value:
            slots = {symbol: source.slot for symbol, source in step.rule.symbols.items()}
            yield from (compile_expression(tree, slots) for tree in _kinks(step.rule.expression))


def _kinks(tree: Expression) -> Iterator[Expression]:
    """What changes sign where an abs, a min or a max changes formula."""
    if isinstance(tree, Operation):
        if tree.operator == "abs":
            yield tree.operands[0]
        elif tree.operator in ("min", "max"):
            yield from (operation("-", *pair) for pair in combinations(tree.operands, 2))
        for operand in tree.operands:
            yield from _kinks(operand)


def _constants_of_nature(plan: Plan, steps: list[Step]) -> dict[Step, float]:
    """An author's constants that repeat a geometry's own, such as σ, with the geometry's value."""
    natural = [
        (step.kind.dimension, step.rule.expression.value)
        for step in steps
        if isinstance(step.rule, Formula) and isinstance(step.rule.expression, Number)
    ]
    return {
        step: value
        for step in steps
        for dimension, value in natural
        if step in plan.problem.sources
        and step.kind.dimension == dimension != kinds.DIMENSIONLESS
        and math.isclose(plan.shared_values[step.slot], value, rel_tol=_SAME_CONSTANT)
    }
