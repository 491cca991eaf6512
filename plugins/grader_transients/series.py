"""The exact temperature in a wall, a long cylinder or a sphere that is suddenly cooled or heated.

theta is (T - T_inf) / (T_i - T_inf), and xi is the distance from the centre over the half-thickness
or radius. Bi is infinite for a surface held at T_inf. Then

    theta = sum of C_n exp(-zeta_n^2 Fo) X_0(zeta_n xi),
    where zeta_n X_1(zeta_n) = Bi X_0(zeta_n).

The series needs ever more terms as Fo falls, so at early times its sum is found by inverting its
Laplace transform, on the contour of Trefethen, Weideman and Schmelzer (BIT 46, 2006).
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

EARLY = 0.2
"""The Fourier number below which the transform is used."""
_TERMS = 6
"""From EARLY on, the next term is under 1e-30."""
_CONTOUR_POINTS = 24
_SMALL_ARGUMENT, _LARGE_ARGUMENT = 0.03, 1e8


@dataclass(frozen=True)
class SeriesSolution:
    """`curvature` is 0, 1 or 2. `modes` gives X_0 and X_1 = -X_0'.

    `modified` gives their modified forms, such as cosh and sinh, times exp(-z).
    """

    curvature: int
    modes: Callable[[float], tuple[float, float]]
    modified: Callable[[complex], tuple[complex, complex]]

    def theta(self, Bi: float, Fo: float, xi: float, *, first_term: int = 0) -> float:
        """With `first_term` = 1, what the one-term series leaves out."""
        if xi >= 1:
            # The surface's own balance, which stays exact when theta there is nearly zero.
            return self.slope(Bi, Fo, first_term=first_term) / Bi if Bi < math.inf else 0.0

        def transform(q: complex) -> complex:
            return self.modified(q * xi)[0] * cmath.exp(q * (xi - 1))

        def whole() -> float:
            return min(1 - self._invert(Bi, Fo, transform), 1) if Fo else 1

        return self._sum(Bi, Fo, lambda zeta: self.modes(zeta * xi)[0], whole, first_term)

    def slope(self, Bi: float, Fo: float, *, first_term: int = 0) -> float:
        """-d theta / d xi at the surface."""

        def whole() -> float:
            return self._invert(Bi, Fo, lambda q: q * self.modified(q)[1]) if Fo else Bi

        return self._sum(Bi, Fo, lambda zeta: zeta * self.modes(zeta)[1], whole, first_term)

    def mean(self, Bi: float, Fo: float, *, first_term: int = 0) -> float:
        """theta averaged over the volume."""

        def weight(zeta: float) -> float:
            return (self.curvature + 1) * self.modes(zeta)[1] / zeta

        return self._sum(Bi, Fo, weight, lambda: 1 - self.fraction(Bi, Fo), first_term)

    def fraction(self, Bi: float, Fo: float) -> float:
        """1 - mean: the share of the heat that has passed."""
        if Fo >= EARLY:
            return max(1 - self.mean(Bi, Fo), 0)
        gained = self._invert(Bi, Fo, lambda q: self.modified(q)[1] / q) if Fo else 0
        return (self.curvature + 1) * gained

    def term(self, Bi: float, n: int = 0) -> tuple[float, float]:
        """zeta and C of a term, counting from 0."""
        return _term(self.curvature, Bi, n)

    def _sum(
        self,
        Bi: float,
        Fo: float,
        weight: Callable[[float], float],
        whole: Callable[[], float],
        first_term: int,
    ) -> float:
        def terms(numbers: range) -> float:
            pairs = (self.term(Bi, n) for n in numbers)
            return sum(C * math.exp(-(zeta**2) * Fo) * weight(zeta) for zeta, C in pairs)

        if Fo >= EARLY:
            return terms(range(first_term, _TERMS))
        return whole() - terms(range(first_term))

    def _invert(self, Bi: float, Fo: float, numerator: Callable[[complex], complex]) -> float:
        """The function of Fo whose transform is numerator(q) / (s (Y_0 + q Y_1 / Bi)), q^2 = s."""
        total = 0.0
        for point, weight in _CONTOUR:
            q = cmath.sqrt(point / Fo)
            even, odd = self.modified(q)
            total += (weight * numerator(q) / (even + q * odd * (1 / Bi))).imag
        return total


def _contour_point(angle: float) -> tuple[complex, complex]:
    """s Fo at this angle, and its weight in the trapezium rule."""
    cot = 1 / math.tan(0.6407 * angle)
    point = _CONTOUR_POINTS * complex(0.5017 * angle * cot - 0.6122, 0.2645 * angle)
    tangent = complex(0.5017 * (cot - 0.6407 * angle * (1 + cot**2)), 0.2645)
    return point, 2 * cmath.exp(point) * tangent / point


# The upper half only: the lower half is its conjugate.
_CONTOUR = [_contour_point(math.pi * n / _CONTOUR_POINTS) for n in range(1, _CONTOUR_POINTS, 2)]


@lru_cache(maxsize=512)
def _term(curvature: int, Bi: float, n: int) -> tuple[float, float]:
    from scipy.optimize import brentq

    modes = (PLANE, CYLINDER, SPHERE)[curvature].modes
    if not Bi > 0:
        raise ValueError("Bi must be positive.")

    def balance(zeta: float) -> float:
        even, odd = modes(zeta)
        return zeta * odd / Bi - even

    # These points fall between one root's range and the next's, whatever Bi is.
    low, high = (math.pi * (edge + (curvature - 1) / 4) for edge in (n, n + 1))
    if n == 0:
        low, high = 0, min(high, 2 * math.sqrt(Bi))
    zeta = brentq(balance, low, high, xtol=1e-15 * high, rtol=1e-15)
    even, odd = modes(zeta)
    return zeta, 2 * odd / (zeta * (even**2 + odd**2) - (curvature - 1) * even * odd)


def _plane_modified(z: complex) -> tuple[complex, complex]:
    decay = cmath.exp(-2 * z)
    return (1 + decay) / 2, (1 - decay) / 2


def _cylinder_modes(z: float) -> tuple[float, float]:
    from scipy.special import j0, j1

    return float(j0(z)), float(j1(z))


def _cylinder_modified(z: complex) -> tuple[complex, complex]:
    from scipy.special import ive

    if abs(z) > _LARGE_ARGUMENT:
        return (1 / cmath.sqrt(2 * math.pi * z),) * 2
    # ive takes out only exp(Re z).
    turn = cmath.exp(complex(0, -z.imag))
    return complex(ive(0, z)) * turn, complex(ive(1, z)) * turn


def _sphere_modes(z: float) -> tuple[float, float]:
    if abs(z) < _SMALL_ARGUMENT:
        return 1 - z**2 / 6 + z**4 / 120 - z**6 / 5040, z / 3 - z**3 / 30 + z**5 / 840
    return math.sin(z) / z, (math.sin(z) / z - math.cos(z)) / z


def _sphere_modified(z: complex) -> tuple[complex, complex]:
    if abs(z) < _SMALL_ARGUMENT:
        scale = cmath.exp(-z)
        return scale * (1 + z**2 / 6 + z**4 / 120), scale * (z / 3 + z**3 / 30)
    cosh, sinh = _plane_modified(z)
    return sinh / z, (cosh - sinh / z) / z


PLANE = SeriesSolution(0, lambda z: (math.cos(z), math.sin(z)), _plane_modified)
CYLINDER = SeriesSolution(1, _cylinder_modes, _cylinder_modified)
SPHERE = SeriesSolution(2, _sphere_modes, _sphere_modified)
