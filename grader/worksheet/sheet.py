"""The worksheet that a geometry plugin writes on."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from grader.units.kinds import NUMBER, POSITION, Kind
from grader.worksheet.expression import FormulaError, Name, Number, operation
from grader.worksheet.functions import Function
from grader.worksheet.pictures import Picture
from grader.worksheet.step_graph import Method, Slip, StepGraph, identity_of
from grader.worksheet.steps import (
    Choice,
    Formula,
    Missing,
    Peak,
    Root,
    Rule,
    Step,
    System,
    Trial,
    inputs_of,
)
from grader.worksheet.systems import MAX_UNKNOWNS

Input = Step | float | Function

_SUBJECT = re.compile(r"\s*([A-Za-z]\w*)\s*=(?!=)")


@dataclass
class Solution:
    """What a plugin wrote for one set of givens."""

    named: dict[str, Step] = field(default_factory=dict)
    requirements: dict[Step, Step | None] = field(default_factory=dict)
    """Each condition that must hold, and the given to blame when it does not."""
    warnings: dict[Step, Step | None] = field(default_factory=dict)
    """Each condition that ought to hold, and the given to point at when it does not."""
    pictures: list[Picture] = field(default_factory=list)


class Worksheet:
    """Named steps, each with one formula. Keys, solutions, credit and diagnoses follow from it.

    A formula is text such as "R = L / (k * A)". Its symbols are passed by keyword, each a step,
    a pure number or a `Function`. Terms that 0 and 1 make idle are dropped. Dimensions are checked
    at once.
    """

    def __init__(
        self, graph: StepGraph, solution: Solution, at: Step | None = None, *, prefix: str = ""
    ) -> None:
        """`prefix` goes before every name, as "side." does on the worksheet of a body."""
        self._graph, self._solution, self._at, self._prefix = graph, solution, at, prefix
        self._asides: list[str] = []

    def step(
        self,
        name: str,
        kind: Kind,
        formula: str,
        /,
        valid: Input | None = None,
        **inputs: Input,
    ) -> Step:
        """Write one line of working. With `valid`, it has a value only if that condition holds."""
        subject = _SUBJECT.match(formula)
        rule = self._formula(name, kind, formula, inputs, valid)
        if isinstance(rule.expression, Name) and not valid:
            source = rule.symbols[rule.expression.name]
            if source.kind == kind:
                return self.name(name, source)
        step = self._add(name, kind, rule, identity_of(rule))
        step.symbol = step.symbol or (subject[1] if subject else "")
        return self.name(name, step)

    def name(self, name: str, step: Step) -> Step:
        """Make a given or an earlier step known by this name too."""
        if not self._asides:
            self._solution.named[self._prefix + name] = step
        return step

    def magnitude(self, name: str, signed: Step, either_sign: bool = True) -> Step:
        """The size of a signed step. Where that is negative, `either_sign` accepts it as well."""
        symbol = signed.symbol or "Q"
        step = self.step(name, signed.kind, f"abs({symbol})", **{symbol: signed})
        step.signed, step.either_sign = signed, either_sign
        return step

    def constant(self, name: str, kind: Kind, value: float) -> Step:
        """A constant of nature, in SI units."""
        return self._add(name, kind, Formula(Number(value), {}), value)

    def missing(self, name: str, kind: Kind, reason: str) -> Step:
        """A step that the givens do not determine. Asking for it, or for anything that follows
        from it, is an error that gives `reason`."""
        return self.name(name, self._add(name, kind, Missing(reason), reason))

    def route(
        self, step: Step, formula: str, /, valid: Input | None = None, **inputs: Input
    ) -> None:
        """Another way that students reach `step`, which is sound where `valid` holds. It is used
        only to carry credit forward."""
        self._route(step, self._formula(step.name, step.kind, formula, inputs, valid))

    def slip(self, slip: Slip, step: Step, formula: str, /, **inputs: Input) -> None:
        """What `step` becomes under a slip; `x` is its right value. One slip may change several."""
        rule = self._formula(step.name, step.kind, formula, {"x": step, **inputs})
        if not any(source.lacks for source in (step, *rule.symbols.values())):
            self._graph.slips.setdefault(slip, {})[step] = rule

    def approximation(
        self,
        method: Method,
        step: Step,
        formula: str,
        /,
        valid: Input | None = None,
        **inputs: Input,
    ) -> None:
        """What `step` is by a textbook's approximate method. While the condition `valid` holds,
        answers that follow from it are right too. One method may change several steps."""
        rule = self._formula(step.name, step.kind, formula, inputs, valid)
        if not any(source.lacks for source in (step, *inputs_of(rule))):
            self._graph.approximations.setdefault(method, {})[step] = rule
            self._route(step, rule)

    def condition(self, formula: str, reason: str = "", /, **inputs: Input) -> Step:
        """A comparison, for `valid` or `choose`. In `reason`, {symbol} shows that input's value."""
        rule = self._formula("a condition", NUMBER, formula, inputs)
        step = self._graph.add(
            "condition", NUMBER, rule, (identity_of(rule), reason), self._context
        )
        step.reason = reason
        return step

    def require(
        self, formula: str, reason: str, /, blame: Step | None = None, **inputs: Input
    ) -> None:
        """The problem is impossible unless this holds. The error points at the given `blame`."""
        if not self._asides:
            self._solution.requirements[self.condition(formula, reason, **inputs)] = blame

    def warn_unless(
        self, formula: str, reason: str, /, blame: Step | None = None, **inputs: Input
    ) -> None:
        """Like `require`, but the problem stands, and `grader check` only warns its author."""
        if not self._asides:
            self._solution.warnings[self.condition(formula, reason, **inputs)] = blame

    def choose(self, name: str, branches: Sequence[tuple[Step | None, Step]]) -> Step:
        """The step of the first (condition, step) whose condition holds or is None."""
        first = branches[0][1]
        if any(step.kind.dimension != first.kind.dimension for _, step in branches):
            raise FormulaError(f'The branches of "{name}" differ in dimension.')
        if branches[0][0] is None:
            return self.name(name, first)
        return self.name(
            name, self._add(name, first.kind, Choice(tuple(branches)), tuple(branches))
        )

    def either(
        self, name: str, kind: Kind, condition: str, first: str, second: str, /, **inputs: Input
    ) -> Step:
        """The formula `first` where `condition` holds, and `second` elsewhere. Only the one that
        applies is worked, so the other may be slow, or may overflow."""
        holds = self.condition(condition, **inputs)
        opposite = Formula(operation("not", Name("holds")), {"holds": holds})
        fails = self._graph.add("condition", NUMBER, opposite, identity_of(opposite))
        usual = self.step(name, kind, first, holds, **inputs)
        other = self.step(name, kind, second, fails, **inputs)
        step = self.choose(name, [(holds, usual), (None, other)])
        step.symbol = usual.symbol
        return step

    def variable(self, name: str, kind: Kind) -> Step:
        """A quantity for a `Curve` to run over."""
        return self._add(name, kind, Trial(), "variable")

    def position(self, start: Step | float = 0, end: Step | None = None) -> Step:
        """The part's `at`, which must lie from `start` to `end`. A `Curve` can run over it."""
        at = self._at or self._graph.add("at", POSITION, Trial(), "variable")
        low = "{start}" if isinstance(start, Step) and not start.is_zero else "0"
        reason = "The position {x} is outside the solid, which "
        self.require("x >= start", f"{reason}begins at {low}.", at, x=at, start=start)
        if end is not None:
            self.require("x <= end", reason + "ends at {end}.", at, x=at, end=end)
        return at

    def root(
        self,
        name: str,
        kind: Kind,
        residual: Callable[[Step], Step],
        near: Step | float | None = None,
        *,
        between: Sequence[Step | float] | None = None,
        reason: str = "",
    ) -> Step:
        """A step with no closed form. `residual` is passed a trial value, writes the steps that
        follow from it, and returns one that must be zero.

        The step is the root nearest to `near`, or without it the only root `between` two bounds.
        Numbers are in SI units. `reason` tells a problem's author what it means if there is none.
        """
        if between is None and near is None:
            raise FormulaError(f"In {name}, root needs near or between.")
        if between is not None and (isinstance(between, Step) or len(between) != 2):
            raise FormulaError(f"In {name}, between takes two bounds: (low, high).")
        trial, goal = self._try(name, kind, residual)
        start = None if near is None else self._limit(name, kind, near)
        ends = [self._limit(name, kind, end) for end in between or ()]
        rule = Root(trial, goal, start, (ends[0], ends[1]) if ends else None)
        step = self._add(name, kind, rule, (goal, start, rule.between))
        step.reason = reason
        return self.name(name, step)

    def system(
        self,
        unknowns: Mapping[str, Kind],
        residuals: Callable[..., Sequence[Step]],
        *,
        near: Sequence[Step | float] = (),
        reason: str = "",
    ) -> list[Step]:
        """Like `root`, for up to four `unknowns` at once, given by name with their kinds.

        `residuals` is passed a trial value of each, and returns as many steps that must be zero.
        With no guesses in `near`, the equations must have just one solution.
        """
        names = ", ".join(unknowns)
        if not 0 < len(unknowns) <= MAX_UNKNOWNS or len(near) not in (0, len(unknowns)):
            raise FormulaError(
                f"In {names}, a system has 1 to {MAX_UNKNOWNS} unknowns, "
                "and near has a guess for each or for none."
            )
        trials = [self._add(*unknown, Trial(), len(self._asides)) for unknown in unknowns.items()]
        with self.aside():
            goals = residuals(*trials)
        goals = goals if isinstance(goals, Sequence) else ()
        if len(goals) != len(trials) or not all(isinstance(goal, Step) for goal in goals):
            raise FormulaError(f"In {names}, residuals must return a step for each unknown.")
        equations = tuple((goal, None) for goal in goals)
        guesses = [self._limit(t.name, t.kind, x) for t, x in zip(trials, near, strict=False)]
        steps = self._graph.add_system(System(tuple(trials), equations, near=tuple(guesses)))
        for step in steps:
            step.reason = reason
        return [self.name(name, step) for name, step in zip(unknowns, steps, strict=True)]

    def peak(
        self,
        name: str,
        kind: Kind,
        objective: Callable[[Step], Step],
        low: Step | float,
        high: Step | float,
    ) -> Step:
        """Like `root`, but the value between two positive bounds that makes a step largest."""
        trial, goal = self._try(name, kind, objective)
        low, high = self._limit(name, kind, low), self._limit(name, kind, high)
        rule = Peak(trial, goal, low, high)
        return self.name(name, self._add(name, kind, rule, (goal, low, high)))

    @contextmanager
    def aside(self, context: str = "") -> Iterator[None]:
        """Steps written inside are a side calculation: no results, and no part of the span."""
        self._asides.append(context)
        try:
            yield
        finally:
            self._asides.pop()

    def draw(self, picture: Picture) -> None:
        if not self._asides:
            self._solution.pictures.append(picture)

    def _try(self, name: str, kind: Kind, write: Callable[[Step], Step]) -> tuple[Step, Step]:
        trial = self._add(name, kind, Trial(), len(self._asides))
        with self.aside():
            goal = write(trial)
        if not isinstance(goal, Step):
            raise FormulaError(f"In {name}, the function must return a step, not {goal!r}.")
        return trial, goal

    def _limit(self, name: str, kind: Kind, limit: Step | float) -> Step:
        """A guess or a bound for a search."""
        if isinstance(limit, int | float):
            return self.constant(f"limit of {name}", kind, float(limit))
        if not isinstance(limit, Step):
            raise FormulaError(f"In {name}, a guess or bound is a step or a number, not {limit!r}.")
        return limit

    def _route(self, step: Step, rule: Formula) -> None:
        if rule in self._graph.routes.get(step, {}).values():
            return
        sources = inputs_of(rule)
        if all(source.has_value for source in (step, *sources)) and step not in sources:
            self._graph.routes.setdefault(step, {})[identity_of(rule)] = rule

    def _add(self, name: str, kind: Kind, rule: Rule, identity: Hashable) -> Step:
        return self._graph.add(self._prefix + name, kind, rule, identity, self._context)

    @property
    def _context(self) -> str:
        return next(filter(None, self._asides), "")

    def _formula(
        self,
        name: str,
        kind: Kind,
        text: str,
        inputs: Mapping[str, Input],
        valid: Input | None = None,
    ) -> Formula:
        if not isinstance(valid, Step | None):
            # The annotation admits a number only so that a dict of inputs can be passed with **.
            raise FormulaError(f"In {name}, valid must be a condition.")
        subject = _SUBJECT.match(text)
        try:
            return self._graph.bound(
                text[subject.end() :] if subject else text, inputs, kind, valid
            )
        except FormulaError as error:
            raise FormulaError(f'In {name}, "{text}": {error}') from None
