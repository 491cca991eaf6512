"""All the steps of one problem, shared between its worksheets.

A part with `with` or `at` has a worksheet of its own. A step that such a change leaves alone is
the same step on both, so it is worked once and a student's answer to it carries across.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

from grader.units.kinds import Kind
from grader.worksheet.algebra import ZERO, substitute
from grader.worksheet.dimensions import dimension_of, require_dimension
from grader.worksheet.expression import Expression, FormulaError, names
from grader.worksheet.functions import Function
from grader.worksheet.steps import (
    Formula,
    Root,
    Rule,
    Step,
    System,
    Trial,
    Unknown,
    inputs_of,
    lacks_of,
)

MAX_STEPS = 50_000


@dataclass(frozen=True)
class Slip:
    """A mistake that students make: a stable id, and one sentence worded as a likelihood."""

    id: str
    sentence: str


@dataclass(frozen=True)
class Method:
    """A textbook's approximate method: a stable id, and its name as it stands in a sentence,
    such as "the one-term series"."""

    id: str
    name: str


@dataclass
class StepGraph:
    steps: list[Step] = field(default_factory=list)
    routes: dict[Step, dict[Hashable, Formula | Root | Unknown]] = field(default_factory=dict)
    slips: dict[Slip, dict[Step, Formula]] = field(default_factory=dict)
    approximations: dict[Method, dict[Step, Formula]] = field(default_factory=dict)
    _by_identity: dict[Hashable, Step] = field(default_factory=dict)

    def add(self, name: str, kind: Kind, rule: Rule, identity: Hashable, context: str = "") -> Step:
        """The step of this name and identity, written now unless it already stands."""
        key = (name, kind, identity)
        if key in self._by_identity:
            return self._by_identity[key]
        if len(self.steps) >= MAX_STEPS:
            raise OverflowError(f"a problem may have at most {MAX_STEPS} steps")
        step = Step(name, kind, rule, slot=len(self.steps), context=context)
        step.inputs, step.lacks = inputs_of(rule), lacks_of(rule)
        step.trials = frozenset().union(*(source.trials for source in step.inputs))
        if isinstance(rule, Trial):
            step.trials = frozenset({step})
        step.is_zero = isinstance(rule, Formula) and rule.expression == ZERO and not rule.valid
        self.steps.append(step)
        self._by_identity[key] = step
        return step

    def add_system(self, system: System) -> list[Step]:
        """A step for each of the system's trials, and the routes from some of them to the rest."""
        identity = (system.trials, system.equations, system.requirements, system.near)
        for trial in system.trials:
            system.steps.append(self.add(trial.name, trial.kind, _rule(system, trial), identity))
        for step, trial in zip(system.steps, system.trials, strict=True):
            for part in _partly_solved(system, trial) if step.has_value else ():
                routes = self.routes.setdefault(step, {})
                routes.setdefault((part.trials, part.equations), _rule(part, trial))
        return list(system.steps)


def _rule(system: System, trial: Step) -> Root | Unknown:
    left, right = system.equations[system.trials.index(trial)]
    if right is None:
        return Root(trial, left, near=None, system=system)
    return Unknown(trial, left, right, system.requirements, system.between.get(trial), system)


def _partly_solved(system: System, sought: Step) -> Iterator[System]:
    """A student who has some of the unknowns puts them in some of the equations for the rest."""
    solved = dict(zip(system.trials, system.steps, strict=True))
    others = [trial for trial in system.trials if trial is not sought]
    for held in dict.fromkeys([tuple(others), *((trial,) for trial in others)]):
        free = tuple(trial for trial in system.trials if trial not in held)
        for equations in combinations(system.equations, len(free)):
            used = [{t for side in pair if side for t in side.trials} for pair in equations]
            every = set().union(*used)
            if all(trials & {*free} for trials in used) and every >= {*free} and every & {*held}:
                yield replace(
                    system,
                    trials=free,
                    equations=equations,
                    requirements=(),
                    near=(),
                    held=tuple((trial, solved[trial]) for trial in held if trial in every),
                    steps=[solved[trial] for trial in free],
                )


def bind(
    expression: Expression,
    inputs: Mapping[str, Step | float | Function],
    kind: Kind,
    valid: Step | None = None,
) -> Formula:
    """Tie a formula's symbols to steps, and check that it gives `kind`."""
    numbers: dict[str, float] = {}
    steps: dict[str, Step] = {}
    for symbol in names(expression):
        if symbol not in inputs:
            raise FormulaError(f'No input is passed for the symbol "{symbol}".')
        source = inputs[symbol]
        if isinstance(source, int | float):
            numbers[symbol] = source
        elif not isinstance(source, Step):
            raise FormulaError(f'"{symbol}" must be a step or a number, not {source!r}.')
        elif source.is_zero and isinstance(source.rule, Formula):
            numbers[symbol] = 0
        else:
            steps[symbol] = source
    expression = substitute(expression, numbers)
    symbols = {symbol: steps[symbol] for symbol in names(expression)}
    known = {symbol: step.kind.dimension for symbol, step in symbols.items()}
    require_dimension(dimension_of(expression, known), kind.dimension)
    return Formula(expression, symbols, valid)


def identity_of(formula: Formula) -> Hashable:
    return (formula.expression, tuple(formula.symbols.values()), formula.valid)
