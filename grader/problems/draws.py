"""Each student's numbers. They are stored in students' handouts, so this must never change."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from hashlib import sha256

from grader.units import Unit

_EXACT_FIGURES = 15
_ROUNDED_FIGURES = 4


@dataclass(frozen=True)
class Stated:
    """A value as the student sees it."""

    number: float
    unit: Unit

    @cached_property
    def si(self) -> float:
        si = self.unit.to_si(self.number)
        # -459.67 °F is absolute zero, whatever the rounding.
        return 0.0 if abs(si) < 1e-12 * self.unit.offset else si

    @cached_property
    def exact_text(self) -> str:
        return f"{self.number!r} {self.unit.text}"


@dataclass(frozen=True)
class Choices:
    values: tuple[Stated, ...]

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int) -> Stated:
        return self.values[index]


@dataclass(frozen=True)
class Range:
    """Decimal, so that 0.1 + 2 * 0.1 is the 0.3 that a statement shows."""

    start: Decimal
    step: Decimal
    count: int
    unit: Unit
    figures: int
    _made: dict[int, Stated] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def spanning(cls, start: float, end: float, step: float, unit: Unit) -> Range:
        first, stride = Decimal(repr(start)), Decimal(f"{step:.12g}")
        # A step in another unit system is not round in this one, so its values are rounded.
        is_round = len(stride.normalize().as_tuple().digits) < 9
        figures = _EXACT_FIGURES if is_round else _ROUNDED_FIGURES
        return cls(first, stride, math.floor((end - start) / step + 1e-9) + 1, unit, figures)

    @property
    def decimals(self) -> int:
        """The decimal places that show every value alike: 1 for steps of 0.1."""
        places = [
            -int(number.normalize().as_tuple().exponent) for number in (self.start, self.step)
        ]
        return max(0, *places) if self.figures == _EXACT_FIGURES else 0

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> Stated:
        if index not in self._made:
            value = float(f"{self.start + index * self.step:.{self.figures}g}")
            self._made[index] = Stated(value, self.unit)
        return self._made[index]


@dataclass(frozen=True, eq=False)
class Draw:
    path: str
    options: Choices | Range


def pick(seed: int, set_id: str, problem: str, student: str, path: str, count: int) -> int:
    """SHA-256 of the five fields joined by line feeds, as a big-endian integer, modulo `count`."""
    text = f"{seed}\n{set_id}\n{problem}\n{student}\n{path}"
    return int.from_bytes(sha256(text.encode("utf-8", "surrogatepass")).digest(), "big") % count
