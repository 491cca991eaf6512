"""A problem set once it is read: worksheets, parts and rules, with no student's numbers yet."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal

from grader.findings import Finding
from grader.plugin.geometry import Geometry
from grader.plugin.registry import Registry
from grader.problems.draws import Draw, Stated
from grader.problems.reading.mistakes import Source
from grader.problems.reading.toml_positions import Location
from grader.units import Unit
from grader.worksheet.sheet import Solution
from grader.worksheet.step_graph import StepGraph
from grader.worksheet.steps import Step

Release = Literal["at-once", "after-due", "never"] | datetime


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


@dataclass(eq=False)
class Part:
    id: str
    problem: str
    points: float
    prompt: str
    """Markdown, with {{ path }} not yet filled in."""
    unit: Unit
    step: Step
    case: Case
    rules: Rules
    location: Location
    published: str | None = None

    @property
    def needs_unit(self) -> bool:
        return self.rules.require_unit and any(self.step.kind.dimension)

    @property
    def takes_rounded(self) -> bool:
        """Only a temperature's tolerance can be narrower than three figures."""
        return self.rules.accepts_rounded and self.step.kind.absolute


@dataclass(eq=False)
class Problem:
    id: str
    title: str
    statement: str | None
    geometry: Geometry | None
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
    unknown: Step | None = None
    unknown_unit: Unit | None = None
    condition: Step | None = None
    """The result that such_that fixes."""
    failure: Finding | None = None
    """Its plugin failed, so it has no key. The rest of the set can still be marked."""

    @property
    def draws(self) -> list[tuple[Step, Draw]]:
        return [(step, draw) for step, draw in self.sources.items() if isinstance(draw, Draw)]


@dataclass(eq=False)
class ProblemSet:
    """A loaded problem set. Its public attributes are `id`, `title`, `max_score` and `findings`."""

    id: str
    title: str
    seed: int
    policy: Policy
    problems: list[Problem]
    source: Source
    registry: Registry
    findings: list[Finding]
    """Warnings, and an error for each problem whose plugin failed."""

    @property
    def format(self) -> int:
        return int(self.source.document["format"])

    @property
    def parts(self) -> list[Part]:
        return [part for problem in self.problems for part in problem.parts]

    @cached_property
    def max_score(self) -> float:
        return round(sum(part.points for part in self.parts), 9)

    @property
    def randomised(self) -> bool:
        return any(problem.draws for problem in self.problems)
