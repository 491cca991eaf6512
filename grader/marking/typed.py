"""A number as a student typed it, and what its figures tell."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import repeat

from grader.units import Reading, Unit

FULL_FIGURES = 3
"""An answer with this many significant figures looks calculated."""


@dataclass(slots=True)
class Typed:
    value: float
    """In SI units."""
    unit: Unit
    size: float
    """The number as it was typed, less its sign."""
    rounding: float
    """How far rounding may have moved it, in SI units: 0.05 for 676.5, and 5 for 3710."""

    @property
    def figures(self) -> int:
        """Its significant figures, not counting zeros at the end."""
        return _figures(self.size)


def _figures(size: float) -> int:
    return len(f"{size:.9e}".partition("e")[0].replace(".", "").rstrip("0"))


def _typed(value: float, precision: float, unit: Unit) -> Typed:
    """`precision` is the size of the last digit typed, in SI units; zero for a fraction."""
    number = abs(unit.from_si(value))
    if precision and unit.offset and number < math.inf:
        # Taking the offset off again leaves noise in the last bits.
        number = round(number, 11)
    if not 0 < number < math.inf:
        precision = 0.0
    elif precision == unit.scale:
        # Zeros after a decimal point were typed on purpose. Those before it only fill places.
        figures = max(_figures(number), FULL_FIGURES)
        precision = max(precision, last_place(number, figures) * unit.scale)
    return Typed(value, unit, number, precision / 2)


def last_place(number: float, figures: int) -> float:
    """The size of the last digit when a number is written to this many figures."""
    return 10.0 ** (math.floor(math.log10(abs(number))) - figures + 1)


def readings_of(reading: Reading, unit: Unit) -> list[Typed]:
    """Each way that an answer can be read, likelier first. `unit` is the part's."""
    return list(map(_typed, reading.values, reading.precisions, repeat(reading.unit or unit)))
