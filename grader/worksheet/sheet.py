"""The worksheet that a geometry plugin writes on."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from grader.units.kinds import NUMBER, POSITION, Kind
from grader.worksheet.expression import FormulaError, Name, Number, parse
from grader.worksheet.pictures import Picture
from grader.worksheet.step_graph import Slip, StepGraph, bind, identity_of
from grader.worksheet.steps import Choice, Formula, Missing, Peak, Root, Rule, Step, Trial

_SUBJECT = re.compile(r"\s*([A-Za-z]\w*)\s*=(?!=)")


@dataclass
class Solution:
    """What a plugin wrote for one set of givens."""

    named: dict[str, Step] = field(default_factory=dict)
    requirements: dict[Step, Step | None] = field(default_factory=dict)
    """Each condition that must hold, and the given to blame when it does not."""
    pictures: list[Picture] = field(default_factory=list)


class Worksheet:
    """Named steps, each with one formula. Keys, solutions, credit and diagnoses follow from it.

    A formula is text such as "R = L / (k * A)". Its symbols are passed by keyword, each a step
    or a pure number; terms that 0 and 1 make idle are dropped. Dimensions are checked at once.
    """

    def __init__(self, graph: StepGraph, solution: Solution, at: Step | None = None) -> None:
        self._graph, self._solution, self._at = graph, solution, at
        self._asides: list[str] = []

    def step(
        self,
        name: str,
        kind: Kind,
        formula: str,
        /,
        valid: Step | float | None = None,
        **inputs: Step | float,
    ) -> Step:
        """Write one line of working. With `valid`, it has a value only if that condition holds."""
        if not isinstance(valid, Step | None):
            # The annotation admits a number only so that a dict of inputs can be passed with **.
            raise FormulaError(f"In {name}, valid must be a condition.")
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
            self._solution.named[name] = step
        return step

    def magnitude(self, name: str, signed: Step, either_sign: bool = True) -> Step:
        """The size of a signed step. Where that is negative, `either_sign` accepts it as well."""
        symbol = signed.symbol or "Q"
        step = self.step(name, signed.kind, f"abs({symbol})", None, **{symbol: signed})
        step.signed, step.either_sign = signed, either_sign
        return step

    def constant(self, name: str, kind: Kind, value: float) -> Step:
        """A constant of nature, in SI units."""
        return self._add(name, kind, Formula(Number(value), {}), value)

    def missing(self, name: str, kind: Kind, reason: str) -> Step:
        """A step that the givens do not determine. Asking for it, or for anything that follows
        from it, is an error that gives `reason`."""
        return self.name(name, self._add(name, kind, Missing(reason), reason))

    def route(self, step: Step, formula: str, /, **inputs: Step | float) -> None:
        """Another way that students reach `step`. It is used only to carry credit forward."""
        rule = self._formula(step.name, step.kind, formula, inputs)
        usable = all(source.has_value for source in (step, *rule.symbols.values()))
        if usable and step not in rule.symbols.values():
            self._graph.routes.setdefault(step, {})[identity_of(rule)] = rule

    def slip(self, slip: Slip, step: Step, formula: str, /, **inputs: Step | float) -> None:
        """What `step` becomes under a slip; `x` is its right value. One slip may change several."""
        rule = self._formula(step.name, step.kind, formula, {"x": step, **inputs})
        if not any(source.lacks for source in (step, *rule.symbols.values())):
            self._graph.slips.setdefault(slip, {})[step] = rule

    def condition(self, formula: str, reason: str = "", /, **inputs: Step | float) -> Step:
        """A comparison, for `valid` or `choose`. In `reason`, {symbol} shows that input's value."""
        rule = self._formula("a condition", NUMBER, formula, inputs)
        step = self._add("condition", NUMBER, rule, (identity_of(rule), reason))
        step.reason = reason
        return step

    def require(
        self, formula: str, reason: str, /, blame: Step | None = None, **inputs: Step | float
    ) -> None:
        """The problem is impossible unless this holds. The error points at the given `blame`."""
        if not self._asides:
            self._solution.requirements[self.condition(formula, reason, **inputs)] = blame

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

    def variable(self, name: str, kind: Kind) -> Step:
        """A quantity for a `Curve` to run over."""
        return self._add(name, kind, Trial(), "variable")

    def position(self, start: Step | float = 0, end: Step | None = None) -> Step:
        """The part's `at`, which must lie from `start` to `end`. A `Curve` can run over it."""
        at = self._at or self.variable("at", POSITION)
        low = "{start}" if isinstance(start, Step) and not start.is_zero else "0"
        reason = "The position {x} is outside the solid, which "
        self.require("x >= start", f"{reason}begins at {low}.", at, x=at, start=start)
        if end is not None:
            self.require("x <= end", reason + "ends at {end}.", at, x=at, end=end)
        return at

    def root(self, name: str, kind: Kind, residual: Callable[[Step], Step], near: Step) -> Step:
        """A step with no closed form. `residual` is passed a trial value, writes the steps that
        follow from it, and returns one that must be zero. The search starts at `near`."""
        trial, goal = self._try(name, kind, residual)
        return self.name(name, self._add(name, kind, Root(trial, goal, near), (goal, near)))

    def peak(
        self, name: str, kind: Kind, objective: Callable[[Step], Step], low: Step, high: Step
    ) -> Step:
        """Like `root`, but the value between two positive bounds that makes a step largest."""
        trial, goal = self._try(name, kind, objective)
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
            return trial, write(trial)

    def _add(self, name: str, kind: Kind, rule: Rule, identity: Hashable) -> Step:
        return self._graph.add(name, kind, rule, identity, next(filter(None, self._asides), ""))

    @staticmethod
    def _formula(
        name: str,
        kind: Kind,
        text: str,
        inputs: Mapping[str, Step | float],
        valid: Step | None = None,
    ) -> Formula:
        subject = _SUBJECT.match(text)
        try:
            return bind(parse(text[subject.end() :] if subject else text), inputs, kind, valid)
        except FormulaError as error:
            raise FormulaError(f'In {name}, "{text}": {error}') from None
