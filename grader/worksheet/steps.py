"""Steps, and the rules by which they get their values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from grader.units.kinds import Kind
from grader.worksheet.arithmetic import NAN, Compute, compile_expression
from grader.worksheet.expression import Expression


@dataclass(frozen=True, eq=False)
class Given:
    """The value comes from the problem set."""


@dataclass(frozen=True, eq=False)
class Trial:
    """A variable that a search, or a picture, sets to one value after another."""


@dataclass(frozen=True, eq=False)
class Missing:
    reason: str


@dataclass(frozen=True, eq=False)
class Formula:
    expression: Expression
    symbols: Mapping[str, Step]
    valid: Step | None = None

    @cached_property
    def compute(self) -> Compute:
        slots = {symbol: step.slot for symbol, step in self.symbols.items()}
        compute = compile_expression(self.expression, slots)
        if self.valid is None:
            return compute
        valid = self.valid.slot
        return lambda values: compute(values) if values[valid] == 1 else NAN


@dataclass(frozen=True, eq=False)
class Choice:
    """The value of the first branch, (condition, step), whose condition holds or is None."""

    branches: tuple[tuple[Step | None, Step], ...]


@dataclass(frozen=True, eq=False)
class System:
    """Equations that fix several `trials` at once. `StepGraph.add_system` makes their steps."""

    trials: tuple[Step, ...]
    equations: tuple[tuple[Step, Step | None], ...]
    """The two sides of each. None stands for zero."""
    requirements: tuple[Step, ...] = ()
    between: Mapping[Step, tuple[float, float]] = field(default_factory=dict)
    """SI bounds on some of the trials."""
    near: tuple[Step, ...] = ()
    """A guess for each trial. With none there must be just one solution."""
    held: tuple[tuple[Step, Step], ...] = ()
    """Other trials in the equations, each with the step whose value it takes."""
    steps: list[Step] = field(default_factory=list)
    """The step that holds each trial's solved value."""

    @property
    def variables(self) -> frozenset[Step]:
        return frozenset([*self.trials, *(trial for trial, _ in self.held)])

    @property
    def goals(self) -> tuple[Step, ...]:
        sides = [side for equation in self.equations for side in equation if side]
        return (*sides, *self.requirements)

    @property
    def body(self) -> list[Step]:
        variables = self.variables
        return dependencies(self.goals, lambda step: not variables.isdisjoint(step.trials))


@dataclass(frozen=True, eq=False)
class Root:
    """The value of `trial` at which `residual` is zero: the nearest to `near`, or else the only
    one `between` two steps. In a `system`, its other equations hold as well."""

    trial: Step
    residual: Step
    near: Step | None
    between: tuple[Step, Step] | None = None
    system: System | None = None


@dataclass(frozen=True, eq=False)
class Peak:
    """The value of `trial` between `low` and `high` at which `objective` is largest."""

    trial: Step
    objective: Step
    low: Step
    high: Step


@dataclass(frozen=True, eq=False)
class Unknown:
    """The one value of `trial` at which `result` equals `target` and every requirement holds."""

    trial: Step
    result: Step
    target: Step
    requirements: tuple[Step, ...]
    between: tuple[float, float] | None
    system: System | None = None
    """With several unknowns, all their equations, of which this is one."""
    preferences: tuple[Step, ...] = ()
    """Where the geometry's formulas hold. Of several solutions, those outside are passed over."""


Search = Root | Peak | Unknown
Rule = Given | Trial | Missing | Formula | Choice | Search


@dataclass(eq=False, repr=False)
class Step:
    """A given, or one line of the working. It holds no number: each student's differ."""

    name: str
    kind: Kind
    rule: Rule
    slot: int = -1
    """Its index in a list of values. Inputs always come earlier."""
    symbol: str = ""
    context: str = ""
    """Set in a side calculation: "with no insulation"."""
    reason: str = ""
    """What it means when a condition fails, or when a search finds nothing."""
    signed: Step | None = None
    """For a magnitude, the step that it is the size of."""
    either_sign: bool = False
    is_zero: bool = False
    """Zero for every student."""
    inputs: tuple[Step, ...] = ()
    lacks: tuple[str, ...] = ()
    """Why the givens do not determine it; empty when they do."""
    trials: frozenset[Step] = field(default_factory=frozenset)
    """The variables that it has a value only within a search over."""

    def __repr__(self) -> str:
        return f"<step {self.name}>"

    @property
    def has_value(self) -> bool:
        return not self.lacks and not self.trials


def dependencies(
    steps: Iterable[Step], within: Callable[[Step], bool] = lambda step: True
) -> list[Step]:
    """The steps and all that feeds them, in working order, entering only steps `within`."""
    seen: set[Step] = set()
    stack = list(steps)
    while stack:
        step = stack.pop()
        if step not in seen and within(step):
            seen.add(step)
            stack.extend(step.inputs)
    return sorted(seen, key=lambda step: step.slot)


def system_of(rule: Rule) -> System | None:
    return rule.system if isinstance(rule, Root | Unknown) else None


def variables(search: Search) -> frozenset[Step]:
    """The trials that the search sets."""
    system = system_of(search)
    return system.variables if system else frozenset({search.trial})


def goals(search: Search) -> tuple[Step, ...]:
    if system := system_of(search):
        return system.goals
    if isinstance(search, Unknown):
        return (search.result, search.target, *search.requirements, *search.preferences)
    return (search.residual,) if isinstance(search, Root) else (search.objective,)


def body(search: Search) -> list[Step]:
    """The steps that are worked again for each trial value."""
    trials = variables(search)
    return dependencies(goals(search), lambda step: not trials.isdisjoint(step.trials))


def _limits(search: Search) -> list[Step]:
    """The steps that say where to search."""
    if system := system_of(search):
        return [*system.near, *(known for _, known in system.held)]
    if isinstance(search, Root):
        return [*([search.near] if search.near else []), *(search.between or ())]
    return [search.low, search.high] if isinstance(search, Peak) else []


def inputs_of(rule: Rule) -> tuple[Step, ...]:
    found: list[Step | None] = []
    if isinstance(rule, Formula):
        found = [*rule.symbols.values(), rule.valid]
    elif isinstance(rule, Choice):
        found = [step for branch in rule.branches for step in branch]
    elif isinstance(rule, Root | Peak | Unknown):
        found = [*goals(rule), *(source for step in body(rule) for source in step.inputs)]
        trials = variables(rule)
        found = [step for step in found if step and trials.isdisjoint(step.trials)]
        found += _limits(rule)
    return tuple(dict.fromkeys(step for step in found if step))


def lacks_of(rule: Rule) -> tuple[str, ...]:
    if isinstance(rule, Missing):
        return (rule.reason,)
    needed = inputs_of(rule)
    if isinstance(rule, Choice) and not all(step.lacks for _, step in rule.branches):
        needed = tuple(condition for condition, _ in rule.branches if condition)
    elif isinstance(rule, Root | Peak | Unknown):
        needed = (*goals(rule), *_limits(rule))
    return tuple(dict.fromkeys(reason for step in needed for reason in step.lacks))
