"""Sharing a length among layers, and choosing an axis's ticks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache


def share_out(
    sizes: Sequence[float | None], least: Sequence[float], room: float
) -> tuple[list[float], bool]:
    """Lengths that fill `room`, none below its `least`, and whether they are to scale.

    A size of None must not be guessable, so it is drawn as the average of the others.
    """
    known = [size for size in sizes if size and size > 0]
    nominal = sum(known) / len(known) if known else 1.0
    weights = [nominal if size is None else max(size, 0) for size in sizes]
    if sum(least) >= room or not any(weights):
        return [room * length / sum(least) for length in least], False
    held: set[int] = set()
    while True:
        free = [index for index in range(len(weights)) if index not in held]
        scale = (room - sum(least[i] for i in held)) / sum(weights[i] for i in free)
        short = {index for index in free if weights[index] * scale < least[index]}
        if not short:
            break
        held |= short
    lengths = [least[i] if i in held else weight * scale for i, weight in enumerate(weights)]
    return lengths, None not in sizes and not any(weights[index] for index in held)


def ticks(low: float, high: float, count: int = 5) -> tuple[float, ...]:
    """Round numbers, evenly spaced, from at or below `low` to at or above `high`."""
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        pad = abs(low) / 20 or 1.0
        low, high = low - pad, high + pad
    rough = (high - low) / count
    decade = 10.0 ** math.floor(math.log10(rough))
    spacing = next(decade * m for m in (1, 2, 5, 10) if decade * m >= rough * 0.85)
    first, last = math.floor(low / spacing + 1e-6), math.ceil(high / spacing - 1e-6)
    return _multiples(spacing, first, last)


@lru_cache(maxsize=256)
def _multiples(spacing: float, first: int, last: int) -> tuple[float, ...]:
    return tuple(float(f"{index * spacing:.12g}") for index in range(first, last + 1))
