"""A student's answer: any text at all gives a `Reading`."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from grader.units.choosing import mismatch
from grader.units.cleaning import MAX_LENGTH, clean
from grader.units.display import format_number, with_unit
from grader.units.far_fetched import is_far_fetched
from grader.units.idioms import without_period
from grader.units.kinds import Kind
from grader.units.phrases import read_phrase
from grader.units.unit import QuantityError, Unit, unreadable

MAX_ANSWER_LENGTH = MAX_LENGTH


class Reading(NamedTuple):
    """How an answer was read."""

    status: Literal["read", "blank", "unreadable", "wrong-dimension"]
    values: tuple[float, ...] = ()
    """In SI, likelier first; empty unless the status is "read"."""
    unit: Unit | None = None
    has_unit: bool = False
    shown: str = ""
    """The reading in our own spelling."""
    note: str = ""
    """For the student: why there is no value."""
    precisions: tuple[float, ...] = ()
    """For each value, the size in SI of its last typed digit; zero for a fraction such as 1/6."""


class _Ending(NamedTuple):
    """What the text after a plain number means, whatever that number is."""

    unit: Unit
    has_unit: bool
    suffix: str


# A comma counts here only where it cannot group thousands.
_PLAIN = re.compile(
    r"([-+]?[0-9]{1,20}(?:(?:\.|,(?![0-9]{3}(?![0-9])))([0-9]{1,20}))?(?:[eE]([-+]?[0-9]{1,2}))?)"
    r"(.{0,40})"
)
# An ending that cannot be more of the number, and holds no digit but a unit's power.
_ONLY_A_UNIT = re.compile(r"(?: ?(?![eEx])(?:[^\W\d]|[°%])(?:[^\W\d]\^?-?\d|[^\d=:≈~→⇒>])*)? ?")
_MAX_ENDINGS = 512
_FIGURES = 10
_POWERS_OF_TEN = {power: float(f"1e{power}") for power in range(-120, 100)}


class AnswerReader:
    """Reads the answers to one part. A bare number is in `unit`."""

    def __init__(self, kind: Kind, unit: Unit) -> None:
        self.kind = kind
        self.unit = unit
        self._endings: dict[str, _Ending | None] = {}

    def read(self, text: str) -> Reading:
        """The reading of `text`. It never raises: what cannot be read is "unreadable"."""
        # Nearly every answer is a plain number and an ending that has been seen before.
        plain = _PLAIN.fullmatch(text)
        if plain:
            digits, decimals, exponent, written = plain.groups("")
            ending = self._endings.get(written) or self._learn(written)
            if ending:
                unit, has_unit, suffix = ending
                number = float(digits.replace(",", "."))
                shown = format_number(number, _FIGURES) + suffix
                place = int(exponent) - len(decimals) if exponent else -len(decimals)
                values, precisions = (unit.to_si(number),), (_POWERS_OF_TEN[place] * unit.scale,)
                fields = "read", values, unit, has_unit, shown, "", precisions
                return tuple.__new__(Reading, fields)  # Twice as quick as Reading(...).
        return self._read_in_full(text)

    def _learn(self, written: str) -> _Ending | None:
        if written in self._endings or not _ONLY_A_UNIT.fullmatch(written):
            return None
        if len(self._endings) >= _MAX_ENDINGS:
            self._endings.clear()
        # The ending is safe to reuse if it leaves a trial number just as it was.
        trial = self._read_in_full(f"1.5{written}")
        unit, ending = trial.unit, None
        if unit and trial.values == (unit.to_si(1.5),) and trial.shown.startswith("1.5"):
            ending = _Ending(unit, trial.has_unit, trial.shown.removeprefix("1.5"))
        self._endings[written] = ending
        return ending

    def _read_in_full(self, text: str) -> Reading:
        try:
            return self._read_cleaned(clean(text))
        except QuantityError as error:
            return Reading("unreadable", note=str(error))
        except Exception:  # A fault of ours, or of pint's, must cost no more than this answer.
            return Reading("unreadable", note="The grader could not read this answer.")

    def _read_cleaned(self, text: str) -> Reading:
        if text in ("", "'"):
            return Reading("blank")
        text = without_period(text, self.kind)
        numbers, unit, has_unit = read_phrase(text, self.kind, self.unit)
        shown = " or ".join(
            with_unit(format_number(number.value, _FIGURES if number.step else 6), unit)
            for number in numbers
        )
        if has_unit and (note := mismatch(unit, self.kind, self.unit)):
            if is_far_fetched(text, unit, self.kind):
                raise unreadable(
                    f'"{unit.text[:30]}" is not a unit that fits here. Check the number and its '
                    "unit for a slip of the fingers."
                )
            return Reading("wrong-dimension", (), unit, has_unit, shown, note)
        values = tuple(unit.to_si(number.value) for number in numbers)
        precisions = tuple(number.step * unit.scale for number in numbers)
        return Reading("read", values, unit, has_unit, shown, precisions=precisions)
