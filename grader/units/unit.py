"""What reading gives: a unit, a quantity, or the reason there is neither."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from grader.units.kinds import Dimension

ErrorCode = Literal[
    "missing-unit", "wrong-dimension", "ambiguous-number", "unknown-unit", "unreadable-quantity"
]


class QuantityError(ValueError):
    """Text that is not the quantity or unit wanted. The message gives the cause and a fix."""

    def __init__(self, code: ErrorCode, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


def unreadable(message: str) -> QuantityError:
    return QuantityError("unreadable-quantity", message)


@dataclass(frozen=True, slots=True)
class Unit:
    """A unit as written (`text`) and as displayed (`pretty`): si = number * scale + offset."""

    text: str
    pretty: str
    dimension: Dimension
    scale: float = 1.0
    offset: float = 0.0
    is_difference: bool = False

    def to_si(self, number: float) -> float:
        return number * self.scale + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.scale


@dataclass(frozen=True, slots=True)
class Measure:
    """A number in the unit it was written in."""

    number: float
    unit: Unit

    @property
    def si(self) -> float:
        return self.unit.to_si(self.number)
