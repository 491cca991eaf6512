"""The first term of each shape's series as textbooks write it, and functions for the other terms.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, sections 5.5 and 5.6.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from grader.plugin import Function, kinds
from grader_transients import series

# The Biot numbers at which textbooks tabulate the first term. Some have more rows than others.
TABLE_ROWS = (0.01, 0.02, 0.04, 0.06, 0.08, *(n / 10 for n in range(1, 10)), *range(1, 10))
TABLE_ROWS += (10, 20, 30, 40, 50, 100)


@dataclass(frozen=True)
class ShapeFormulas:
    """zeta_1 is the first root of `equation`, or `held_root` for a held surface. `coefficient` is
    C_1. `mode` is how the first term varies with {z}, `mean` its average over the volume, and
    `slope` its fall at the surface."""

    body: series.SeriesSolution
    equation: str
    held_root: str
    coefficient: str
    mode: str
    mean: str
    slope: str

    def at(self, argument: str) -> str:
        return self.mode.format(z=argument)

    @cached_property
    def functions(self) -> dict[str, Function]:
        """For formulas to call. Each series has a twin for a held surface, which takes no Bi."""
        body = self.body
        exact: dict[str, tuple[Callable[..., float], int]] = {
            "first_root": (lambda Bi: body.term(Bi)[0], 1),
            "series": (body.theta, 3),
            "later_terms": (partial(body.theta, first_term=1), 3),
            "slope_series": (body.slope, 2),
            "later_slopes": (partial(body.slope, first_term=1), 2),
            "heat_series": (body.fraction, 2),
            "later_means": (partial(body.mean, first_term=1), 2),
            "root_by_table": (partial(_interpolated, body, 0), 1),
            "coefficient_by_table": (partial(_interpolated, body, 1), 1),
        }
        found = {}
        for name, (compute, count) in exact.items():
            found[name] = Function(name, compute, takes=[kinds.NUMBER] * count)
            if count > 1:
                held = partial(compute, math.inf)
                found[f"held_{name}"] = Function(name, held, takes=[kinds.NUMBER] * (count - 1))
        return found


def _interpolated(body: series.SeriesSolution, column: int, Bi: float) -> float:
    low = max(row for row in TABLE_ROWS[:-1] if row <= Bi)
    high = min(row for row in TABLE_ROWS if row >= Bi and row > low)
    first, last = body.term(low)[column], body.term(high)[column]
    return first + (last - first) * (Bi - low) / (high - low)


SHAPES = {
    "plane": ShapeFormulas(
        series.PLANE,
        equation="ζ tan ζ = Bi",
        held_root="pi / 2",
        coefficient="4 * sin(zeta_1) / (2 * zeta_1 + sin(2 * zeta_1))",
        mode="cos({z})",
        mean="sin(zeta_1) / zeta_1",
        slope="zeta_1 * sin(zeta_1)",
    ),
    "cylinder": ShapeFormulas(
        series.CYLINDER,
        equation="ζ J₁(ζ) / J₀(ζ) = Bi",
        held_root="2.404825557695773",
        coefficient="2 * J_1(zeta_1) / (zeta_1 * (J_0(zeta_1)^2 + J_1(zeta_1)^2))",
        mode="J_0({z})",
        mean="2 * J_1(zeta_1) / zeta_1",
        slope="zeta_1 * J_1(zeta_1)",
    ),
    "sphere": ShapeFormulas(
        series.SPHERE,
        equation="1 − ζ cot ζ = Bi",
        held_root="pi",
        coefficient="4 * (sin(zeta_1) - zeta_1 * cos(zeta_1)) / (2 * zeta_1 - sin(2 * zeta_1))",
        mode="sin({z}) / ({z})",
        mean="3 * (sin(zeta_1) - zeta_1 * cos(zeta_1)) / zeta_1^3",
        slope="(sin(zeta_1) - zeta_1 * cos(zeta_1)) / zeta_1",
    ),
}
BESSEL = {
    "J_0": Function("J_0", lambda z: series.CYLINDER.modes(z)[0]),
    "J_1": Function("J_1", lambda z: series.CYLINDER.modes(z)[1]),
}
