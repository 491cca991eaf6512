"""Modified Bessel functions, and the exact annular and triangular fins that are built of them.

The solutions here use I and K scaled by exp(-z) and exp(z), so that no argument overflows them.
Their arguments are m r at the base (a), at the tip (b) and at the place wanted (z).
"""

from __future__ import annotations

import math
from functools import cache, partial
from typing import Any

from grader.plugin import Function, kinds


@cache
def _scipy() -> Any:
    from scipy import special

    return special


def _special(name: str, z: float) -> float:
    return float(getattr(_scipy(), name)(z))


i0, i1, k0, k1 = (partial(_special, name) for name in ("i0e", "i1e", "k0e", "k1e"))


def _disc(z: float, b: float, B: float) -> tuple[float, float]:
    """The excess at z and its fall per unit of z, both over exp(b - z), with B = h / (m k) at b."""
    inward, outward = i1(b) + B * i0(b), (k1(b) - B * k0(b)) * math.exp(2 * (z - b))
    return inward * k0(z) + outward * i0(z), inward * k1(z) - outward * i1(z)


def _disc_profile(z: float, a: float, b: float, B: float) -> float:
    return math.exp(a - z) * _disc(z, b, B)[0] / _disc(a, b, B)[0]


def _disc_slope(a: float, b: float, B: float) -> float:
    excess, fall = _disc(a, b, B)
    return fall / excess


def _held(z: float, one: float, nought: float) -> tuple[float, float]:
    """The excess at z and its fall, in a disc whose excess is 1 at `one` and 0 at `nought`."""
    gap = abs(one - nought)

    def terms(r: float) -> tuple[float, float]:
        return i0(nought) * math.exp(nought - r - gap), k0(nought) * math.exp(r - nought - gap)

    (p, q), (p_1, q_1) = terms(z), terms(one)
    scale = p_1 * k0(one) - q_1 * i0(one)
    return (p * k0(z) - q * i0(z)) / scale, (p * k1(z) + q * i1(z)) / scale


def _numbers(count: int) -> list[kinds.Kind]:
    return [kinds.NUMBER] * count


FUNCTIONS = {
    function.name: function
    for function in (
        Function("I_0", partial(_special, "i0")),
        Function("I_1", partial(_special, "i1")),
        Function("K_0", partial(_special, "k0")),
        Function("K_1", partial(_special, "k1")),
        Function("scaled_I_0", i0),
        Function("scaled_I_1", i1),
        Function("scaled_K_0", k0),
        Function("scaled_K_1", k1),
        Function("disc_profile", _disc_profile, takes=_numbers(4)),
        Function("disc_slope", _disc_slope, takes=_numbers(3)),
        Function("held_profile", lambda *args: _held(*args)[0], takes=_numbers(3)),
        Function("held_slope", lambda *args: _held(*args)[1], takes=_numbers(3)),
    )
}
