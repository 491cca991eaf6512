"""A number as a student typed it, and what its figures tell."""

from __future__ import annotations

import math
from typing import NamedTuple

from grader.units import Reading, Unit

FULL_FIGURES = 3
"""An answer with this many significant figures looks calculated."""


class Typed(NamedTuple):
    value: float
    """In SI units, as is `precision`."""
    precision: float
    """The size of the last digit typed; zero for a fraction."""
    unit: Unit

    @property
    def figures(self) -> int:
        """Its significant figures, not counting zeros at the end."""
        digits = f"{abs(self.unit.from_si(self.value)):.9e}".partition("e")[0]
        return len(digits.replace(".", "").rstrip("0"))

    @property
    def rounding(self) -> float:
        """How far rounding may have moved it, in SI units: 0.05 for 676.5, and 5 for 3710."""
        number = abs(self.unit.from_si(self.value))
        if not 0 < number < math.inf:
            return 0.0
        figures = max(self.figures, FULL_FIGURES)
        place = last_place(number, figures) * self.unit.scale
        # Zeros after a decimal point were typed on purpose. Those before it only fill places.
        fills_places = self.precision == self.unit.scale
        return (max(self.precision, place) if fills_places else self.precision) / 2


def last_place(number: float, figures: int) -> float:
    """The size of the last digit when a number is written to this many figures."""
    return 10.0 ** (math.floor(math.log10(abs(number))) - figures + 1)


def readings_of(reading: Reading, unit: Unit) -> list[Typed]:
    """Each way that an answer can be read, likelier first. `unit` is the part's."""
    pairs = zip(reading.values, reading.precisions, strict=True)
    return [Typed(value, precision, reading.unit or unit) for value, precision in pairs]
