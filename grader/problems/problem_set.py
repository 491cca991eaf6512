"""A problem set once it is read: worksheets, parts and rules, with no student's numbers yet."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

from grader.findings import Finding
from grader.plugin.geometry import Geometry
from grader.plugin.registry import Registry
from grader.problems.draws import Draw, Stated
from grader.problems.reading.mistakes import Source
from grader.problems.reading.toml_positions import Location
from grader.units import Unit
from grader.worksheet.arithmetic import Values
from grader.worksheet.sheet import Solution
from grader.worksheet.step_graph import StepGraph
from grader.worksheet.steps import Step

Release = Literal["at-once", "after-due", "never"] | datetime
PartKind = Literal["number", "yes-no", "choice", "expression", "written"]
T = TypeVar("T")
Owner = TypeVar("Owner", bound="Prepares")


class Prepares:
    """An object that keeps what other modules work out from it, for as long as it lives."""

    def prepared(self: Owner, make: Callable[[Owner], T]) -> T:
        """What `make` builds from this object. It is built on first use, and then kept."""
        if make not in self._prepared:
            self._prepared.setdefault(make, make(self))
        made: T = self._prepared[make]
        return made

    @cached_property
    def _prepared(self) -> dict[Any, Any]:
        return {}


@dataclass(frozen=True)
class Tolerance:
    """A share of the key (or of the span), or an SI amount."""

    amount: float
    relative: bool

    def of(self, scale: float) -> float:
        return self.amount * scale if self.relative else self.amount


@dataclass(frozen=True)
class Rules:
    tolerance: Tolerance = Tolerance(0.01, relative=True)
    accepts_rounded: bool = True
    """No tolerance was written, so the key to three or more figures is right too."""
    partial: tuple[tuple[Tolerance, float], ...] = ()
    """(band, credit), best credit first."""
    require_unit: bool = False
    carry_forward: float = 1
    repeated_slip: float = 0
    """The share of the points for an answer that is right but for a slip already charged."""
    carry_needs_evidence: bool = False
    exact: bool = False
    """The key is a whole number from floor or ceil, so its tolerance is zero."""


@dataclass(frozen=True)
class Policy:
    due: datetime | None = None
    late_per_day: float = 0
    attempts: Literal["best", "latest", "first"] = "best"
    max_attempts: int | None = None
    """None if attempts are unlimited."""
    show_marks: Release = "at-once"
    show_solutions: Release = "after-due"
    opens: datetime | None = None
    check_steps: bool = True

    @property
    def needs_times(self) -> bool:
        """Whether the time of an attempt can change a mark."""
        return self.due is not None or self.attempts != "best"


@dataclass(eq=False)
class Case:
    """The worksheet for one set of givens: the problem's own, or a part's with `with` or `at`."""

    solution: Solution = field(default_factory=Solution)
    givens: dict[str, Step] = field(default_factory=dict)
    """Givens and constants by path, "at", and "such_that.<result>"."""
    settings: dict[str, str] = field(default_factory=dict)
    """The givens that are words, such as a shape."""
    changed: tuple[str, ...] = ()

    @property
    def steps(self) -> list[Step]:
        """Every step of the solution that has a value."""
        steps = dict.fromkeys([*self.givens.values(), *self.solution.named.values()])
        return [step for step in steps if step.has_value]


class Option(NamedTuple):
    """One answer to a choice or a yes-or-no part."""

    text: str
    """Markdown, with {{ path }} not yet filled in."""
    condition: Step | None
    """Its value is 1 when this option is the right one. None for "No", and for one never right."""


class Picture(NamedTuple):
    media_type: str
    content: bytes


@dataclass(eq=False)
class Part:
    id: str
    problem: str
    points: float
    prompt: str
    """Markdown, with {{ path }} not yet filled in."""
    unit: Unit
    step: Step
    """The key. For a part with `choices`, the index of the right one; if written, zero."""
    case: Case
    rules: Rules
    location: Location
    published: str | None = None
    kind: PartKind = "number"
    choices: tuple[Option, ...] = ()
    """In the order written. A yes-or-no part has "Yes", then "No"."""
    symbols: dict[str, Step] = field(default_factory=dict)
    """What each symbol of an expression part stands for."""

    def holding(self, values: Values) -> list[int]:
        """The indexes of the choices that are right by these values."""
        found = [
            index
            for index, (_, condition) in enumerate(self.choices)
            if condition and values[condition.slot] == 1
        ]
        return [1] if self.kind == "yes-no" and not found else found

    @property
    def needs_unit(self) -> bool:
        return self.rules.require_unit and any(self.step.kind.dimension)

    @property
    def takes_rounded(self) -> bool:
        """Only a temperature's tolerance can be narrower than three figures."""
        return self.rules.accepts_rounded and self.step.kind.absolute


@dataclass(eq=False)
class Problem(Prepares):
    id: str
    title: str
    statement: str | None
    geometry: Geometry | None
    """None if the problem has none of its own, or if its plugin failed."""
    parts: list[Part]
    case: Case
    graph: StepGraph
    sources: dict[Step, Stated | Draw]
    """The value, or the draw, of every stated given."""
    places: dict[Step, Location]
    location: Location
    derived: dict[Step, str] = field(default_factory=dict)
    """The derived givens, each with its formula as written."""
    results: frozenset[Step] = frozenset()
    """The steps that students may know by name."""
    unknowns: list[Step] = field(default_factory=list)
    """The unknown givens, followed by any that are solved again under a part's changes."""
    unknown_units: dict[Step, Unit | None] = field(default_factory=dict)
    """The unit in which each unknown's bounds are written, if it has any."""
    conditions: list[Step] = field(default_factory=list)
    """The results that such_that fixes."""
    failure: Finding | None = None
    """Its plugin failed, so it has no key. The rest of the set can still be marked."""
    bodies: dict[str, Geometry] = field(default_factory=dict)
    """Further bodies, by the name that stands in front of their givens and steps."""
    step_names: tuple[str, ...] = ()
    """The names of the author's steps."""
    authored: frozenset[Step] = frozenset()
    """The constants, and every step that has one of the author's formulas."""
    look_up: frozenset[Step] = frozenset()
    """The givens that students find in a table. Only the worked solution may show them."""
    pictures: dict[str, Picture] = field(default_factory=dict)
    """The author's pictures, by their address in the Markdown, with any %20 decoded."""

    @property
    def unknown(self) -> Step | None:
        return next(iter(self.unknowns), None)

    @property
    def condition(self) -> Step | None:
        return next(iter(self.conditions), None)

    @property
    def geometries(self) -> list[Geometry]:
        return [*([self.geometry] if self.geometry else []), *self.bodies.values()]

    def describe(self, name: str) -> str | None:
        """The description of a result, of the problem's geometry or of one of its bodies."""
        body, _, rest = name.partition(".")
        if body in self.bodies:
            description = self.bodies[body].describe(rest)
            return description and f"{description} ({body.replace('_', ' ')})"
        return self.geometry.describe(name) if self.geometry else None

    @property
    def draws(self) -> list[tuple[Step, Draw]]:
        return [(step, draw) for step, draw in self.sources.items() if isinstance(draw, Draw)]


@dataclass(eq=False)
class ProblemSet(Prepares):
    """A loaded problem set. Its public attributes are `id`, `title`, `max_score` and `findings`."""

    id: str
    title: str
    seed: int
    policy: Policy
    problems: list[Problem]
    source: Source
    registry: Registry
    findings: list[Finding]
    """Warnings, and errors that leave the set usable: a plugin that failed, a missing picture."""

    @property
    def format(self) -> int:
        return int(self.source.document["format"])

    @property
    def parts(self) -> list[Part]:
        return [part for problem in self.problems for part in problem.parts]

    @property
    def pictures(self) -> dict[str, bytes]:
        """Every picture's content by its address, as `parse` takes them back."""
        return {a: p.content for problem in self.problems for a, p in problem.pictures.items()}

    @cached_property
    def max_score(self) -> float:
        return round(sum(part.points for part in self.parts), 9)

    @property
    def randomised(self) -> bool:
        return any(problem.draws for problem in self.problems)
