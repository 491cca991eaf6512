"""What a plugin asks to have drawn. It gives steps; the reports supply numbers and ink."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from grader.worksheet.steps import Step


@dataclass(frozen=True)
class Band:
    """One layer of a cross-section. Of its `labels`, only stated givens show their values."""

    name: str
    style: Literal["solid", "source", "joint", "heater", "paths"]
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


Picture = Section | Network | Curve | Drawing
