"""All the steps of one problem, shared between its worksheets.

A part with `with` or `at` has a worksheet of its own. A step that such a change leaves alone is
the same step on both, so it is worked once and a student's answer to it carries across.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import combinations

from grader.units.kinds import Dimension, Kind
from grader.worksheet.algebra import ZERO, substitute, with_functions
from grader.worksheet.dimensions import dimension_of, require_dimension
from grader.worksheet.expression import Expression, FormulaError, names, parse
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
_KEPT_FORMULAS = 4096

Meanings = Sequence[tuple[str, float | Dimension]]
"""Each symbol of a formula, with the number that it stands for or else its dimension."""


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
    _bound: dict[Hashable, Formula] = field(default_factory=dict)

    def bound(
        self,
        text: str,
        inputs: Mapping[str, Step | float | Function],
        kind: Kind,
        valid: Step | None,
    ) -> Formula:
        """As `bind`. A part with its own position or givens writes most formulas over again."""
        key = (text, kind, valid, *inputs, *inputs.values())
        try:
            formula = self._bound.get(key)
        except TypeError:  # An input that is no step or number, which `bind` will name.
            return bind(text, inputs, kind, valid)
        return formula or self._bound.setdefault(key, bind(text, inputs, kind, valid))

    def add(self, name: str, kind: Kind, rule: Rule, identity: Hashable, context: str = "") -> Step:
        """The step of this name and identity, written now unless it already stands."""
        key = (name, kind, identity)
        if written := self._by_identity.get(key):
            return written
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
    text: str, inputs: Mapping[str, Step | float | Function], kind: Kind, valid: Step | None = None
) -> Formula:
    """Read a plugin's formula, tie its symbols to steps, and check that it gives `kind`."""
    functions = {symbol: f for symbol, f in inputs.items() if isinstance(f, Function)}
    steps: dict[str, Step] = {}
    meanings: list[tuple[str, float | Dimension]] = []
    for symbol in _symbols_in(text, frozenset(functions)):
        source = inputs.get(symbol)
        if isinstance(source, Step):
            steps[symbol] = source
            is_zero = source.is_zero and isinstance(source.rule, Formula)
            meanings.append((symbol, 0 if is_zero else source.kind.dimension))
        elif isinstance(source, int | float):
            meanings.append((symbol, source))
        elif symbol in inputs:
            raise FormulaError(f'"{symbol}" must be a step or a number, not {source!r}.')
        else:
            raise FormulaError(f'No input is passed for the symbol "{symbol}".')
    if functions:
        tree = with_functions(parse(text, frozenset(functions)), functions)
        expression, kept = _simplified(tree, meanings, kind.dimension)
    else:
        expression, kept = _simplified_text(text, tuple(meanings), kind.dimension)
    return Formula(expression, {symbol: steps[symbol] for symbol in kept}, valid)


@lru_cache(_KEPT_FORMULAS)
def _symbols_in(text: str, functions: frozenset[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names(parse(text, functions))))


@lru_cache(_KEPT_FORMULAS)
def _simplified_text(
    text: str, meanings: Meanings, wanted: Dimension
) -> tuple[Expression, tuple[str, ...]]:
    """A plugin writes the same few formulas for every layer, part and problem."""
    return _simplified(parse(text, frozenset()), meanings, wanted)


def _simplified(
    tree: Expression, meanings: Meanings, wanted: Dimension
) -> tuple[Expression, tuple[str, ...]]:
    """The formula with its numbers put in, and the symbols that are left in it."""
    known = {symbol: meaning for symbol, meaning in meanings if isinstance(meaning, tuple)}
    numbers = {symbol: meaning for symbol, meaning in meanings if not isinstance(meaning, tuple)}
    expression = substitute(tree, numbers)
    require_dimension(dimension_of(expression, known), wanted)
    return expression, tuple(dict.fromkeys(names(expression)))


def identity_of(formula: Formula) -> Hashable:
    return (formula.expression, tuple(formula.symbols.values()), formula.valid)
