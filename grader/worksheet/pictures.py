"""What a plugin asks to have drawn. It gives steps; the reports supply numbers and ink."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from grader.worksheet.steps import Step


@dataclass(frozen=True)
class Band:
    """One layer of a cross-section. Of its `labels`, only stated givens show their values."""

    name: str
    style: Literal["solid", "source", "joint", "heater", "paths", "negligible"]
    thickness: Step | None
    labels: Sequence[Step] = ()
    paths: Sequence[Lane] = ()


@dataclass(frozen=True)
class Lane:
    """One of several side-by-side paths; `share` is its area or its fraction."""

    name: str
    share: Step
    bands: Sequence[Band]


@dataclass(frozen=True)
class Boundary:
    style: Literal["fluid", "radiation", "held", "flux", "insulated", "open"]
    labels: Sequence[Step] = ()


@dataclass(frozen=True)
class Section:
    """A layered wall, cut through. A solid rod or ball has no `inside`."""

    shape: Literal["plane", "cylinder", "sphere"]
    bands: Sequence[Band]
    inside: Boundary | None
    outside: Boundary
    inner_radius: Step | None = None
    labels: Sequence[Step] = ()


@dataclass(frozen=True)
class Resistor:
    """A resistance, or with `branches` several chains side by side, and the node after it."""

    name: str
    resistance: Step
    then: Step | None = None
    branches: Sequence[Sequence[Resistor]] = ()


@dataclass(frozen=True)
class Network:
    """Resistances in series from the temperature `start`. Any step may lack a value."""

    start: Step | None
    resistors: Sequence[Resistor]
    flow: Step | None = None


@dataclass(frozen=True)
class Curve:
    """The step `y` against the variable `x`, from `low` to `high`.

    `marks` are labelled points (label, x, y) and `regions` are labelled ranges (label, from, to).
    """

    title: str
    x: Step
    y: Step
    low: Step
    high: Step
    x_label: str
    y_label: str
    marks: Sequence[tuple[str, Step, Step]] = ()
    regions: Sequence[tuple[str, Step, Step]] = ()


@dataclass(frozen=True)
class Drawing:
    """A plugin's own picture.

    `svg` is passed a function from a step to its SI value, and returns an <svg> element. Unless
    `shows_answers` is set the picture goes on handouts, and all but stated givens are NaN to it.
    """

    title: str
    svg: Callable[[Callable[[Step], float]], str]
    shows_answers: bool = False


Point = tuple[float, float]
Fill = Literal["solid", "medium", "hollow"]


class Pen(Protocol):
    """Draws a `Sketch`. x runs from 0 to 360, and y downwards from 0 to the sketch's height."""

    def size(self, step: Step | None, otherwise: float) -> float:
        """The step's SI value, or `otherwise` if it has none or the student is to find it."""

    def polygon(self, points: Sequence[Point], fill: Fill) -> None: ...

    def ellipse(self, centre: Point, across: float, up: float, fill: Fill) -> None:
        """`across` and `up` are its two radii."""

    def line(self, *points: Point, dashed: bool = False) -> None: ...

    def surface(self, start: Point, end: Point, boundary: Boundary) -> None:
        """Mark what a flat surface meets, on the left as one goes from `start` to `end`."""

    def dimension(self, start: Point, end: Point, symbol: str) -> None:
        """A line with a tick at each end, and `symbol` on its left, as for `surface`."""

    def label(self, centre: Point, text: str) -> None: ...


@dataclass(frozen=True)
class Sketch:
    """A diagram that `draw` makes with a `Pen`, in the reports' own style. It goes on handouts.

    The legend under it lists `givens`. Those in `symbols` come first, each after its symbol.
    """

    title: str
    draw: Callable[[Pen], None]
    symbols: Mapping[str, Step | None]
    givens: Sequence[Step | None] = ()
    height: float = 180


Picture = Section | Network | Curve | Drawing | Sketch
