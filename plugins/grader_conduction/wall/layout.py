"""A wall as it is worked: layers in their places, between two faces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from grader.plugin import LinearConductivity, Step
from grader_conduction.wall.body import Body, Term
from grader_conduction.wall.faces import Side
from grader_conduction.wall.givens import Face, HeatPath, Layer


@dataclass(frozen=True)
class Slab:
    """A layer in its place. With k(T), `resistance` and `source_drop` use the reference k.

    When heat enters its inner face at the rate Q, it leaves the outer at Q + `generated`, and the
    temperature falls by Q * `resistance` + `source_drop`.
    """

    body: Body
    name: str
    layer: Layer
    inner: Step
    outer: Step
    thickness: Step | None
    resistance: Step
    k: Step | LinearConductivity | None = None
    generation: Step | None = None
    generated: Term = 0
    source_drop: Term = 0
    branches: Sequence[Branch] = ()

    @property
    def linear(self) -> bool:
        """Whether its resistance is the same at any temperature."""
        nested = all(branch.linear for branch in self.branches)
        return nested and not isinstance(self.k, LinearConductivity)

    @property
    def reference_k(self) -> Step:
        """A solid layer's k, or with k(T) its value at the reference temperature."""
        assert self.k
        return self.k.at_reference if isinstance(self.k, LinearConductivity) else self.k

    @property
    def lacks_k(self) -> bool:
        """Whether it is a solid layer whose conductivity the author has not given."""
        return self.k is not None and self.layer.k is None

    @property
    def is_core(self) -> bool:
        """Whether it is the middle of a solid rod or ball."""
        return self.body.solid and self.inner is self.body.start and self.layer.is_solid


@dataclass(frozen=True)
class Branch:
    """One of the paths of a layer."""

    path: HeatPath
    body: Body
    slabs: Sequence[Slab]
    resistance: Step

    @property
    def linear(self) -> bool:
        return all(slab.linear for slab in self.slabs)


@dataclass
class Wall:
    """`rates` and `temperatures` are those of every interface, from the inside face outward."""

    body: Body
    prefix: str
    slabs: Sequence[Slab]
    inside: Side
    outside: Side
    rates: list[Step] = field(default_factory=list)
    temperatures: list[Step] = field(default_factory=list)
    resistances: list[Step] = field(default_factory=list)
    """Each layer's, at the temperatures that it turns out to have."""
    branches: dict[str, list[Wall]] = field(default_factory=dict)
    """The paths of each layer that has any, by the layer's name."""

    @classmethod
    def between(
        cls, inside: Face, outside: Face, body: Body, slabs: Sequence[Slab], prefix: str
    ) -> Wall:
        if body.solid:
            reason = (
                f"A solid has no inside face. Its centre is at {slabs[0].name}.inner_temperature."
            )
            inner: Term = body.sheet.missing("inside.area", body.basis.area, reason)
        else:
            inner = body.area(f"{prefix}{'inside.' if slabs else 'surface_'}area", body.start)
        outer = body.area(f"{prefix}outside.area", slabs[-1].outer) if slabs else inner
        return cls(
            body,
            prefix,
            slabs,
            Side(body, f"{prefix}inside", inside, inner, is_inside=True),
            Side(body, f"{prefix}outside", outside, outer, is_inside=False),
        )

    @property
    def generates(self) -> bool:
        return any(slab.generated for slab in self.slabs)

    @property
    def linear(self) -> bool:
        return all(slab.linear for slab in self.slabs)

    @property
    def rate_name(self) -> str:
        where = "inside." if self.generates else ""
        return f"{self.prefix}{where}outward_{self.body.basis.rate_name}"

    @property
    def temperature_names(self) -> list[str]:
        first = f"{self.inside.name}.surface_temperature"
        if self.body.solid:
            first = f"{self.slabs[0].name}.inner_temperature"
        return [first, *(f"{slab.name}.outer_temperature" for slab in self.slabs)]

    @property
    def films(self) -> tuple[Step | None, Step | None]:
        first, last = self.temperatures[0], self.temperatures[-1]
        return self.inside.resistance(first), self.outside.resistance(last)

    @property
    def total_resistance(self) -> Step:
        inner, outer = self.films
        return self.in_series([inner or 0, *self.resistances, outer or 0])

    def in_series(self, terms: Sequence[Term]) -> Step:
        basis = self.body.basis
        name = f"{self.prefix}total_{basis.resistance_name}"
        return self.body.total(name, basis.resistance, "R", terms)
