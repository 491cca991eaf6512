"""An author's units and givens: spelled as freely as an answer, but never left in doubt."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from grader.units.choosing import choose_unit, mismatch
from grader.units.cleaning import clean
from grader.units.display import format_number
from grader.units.kinds import ANGLE, DIMENSIONLESS, Kind
from grader.units.phrases import read_phrase
from grader.units.unit import Measure, QuantityError, Unit


@lru_cache(maxsize=1024)
def read_unit(text: str, kind: Kind | None = None) -> Unit:
    """The unit that `text` names. With a kind, it must measure that kind."""
    if kind and kind.dimension != DIMENSIONLESS and not text.strip():
        raise QuantityError("missing-unit", f'The unit is empty. Write one like "{kind.unit}".')
    try:
        unit = choose_unit(clean(text), kind)
    except QuantityError as error:
        if error.code == "unknown-unit":
            raise
        raise QuantityError(
            "unknown-unit", f'"{text[:40]}" is not a unit. Write one like "W/(m^2*K)".'
        ) from None
    _check_fit(unit, kind)
    return replace(unit, text=text.strip())


@lru_cache(maxsize=8192)
def read_quantity(text: str, kind: Kind | None = None) -> Measure:
    """The quantity that `text` states. Whether `kind` allows its value is not checked."""
    numbers, unit, has_unit = read_phrase(clean(text), kind, None)
    first, *others = (format_number(number.value, 15) for number in numbers)
    if kind and not has_unit and (kind.dimension != DIMENSIONLESS or kind.unit == ANGLE.unit):
        raise QuantityError(
            "missing-unit", f'The {kind.name} has no unit. Write it like "{first} {kind.unit}".'
        )
    _check_fit(unit, kind)
    if others:
        raise QuantityError(
            "ambiguous-number",
            f'"{text.strip()}" could mean {first} or {others[0]}. Write it without the comma.',
        )
    # Cleaning respells a unit, so look for the author's own spelling at the end of the text.
    tails = (text[start:].strip() for start in range(len(text) - 1, -1, -1))
    written = next((tail for tail in tails if clean(tail) == unit.text), unit.text)
    return Measure(numbers[0].value, replace(unit, text=written if has_unit else "1"))


def _check_fit(unit: Unit, kind: Kind | None) -> None:
    if kind and (reason := mismatch(unit, kind)):
        raise QuantityError("wrong-dimension", reason)
