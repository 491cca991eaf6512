"""One value: a number, its unit, and any remark that follows."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from grader.units import kinds, remarks
from grader.units.choosing import ONE, choose_unit, is_angle
from grader.units.grammar import malformed
from grader.units.kinds import Kind
from grader.units.numerals import Numeral, out_of_range, scan_number
from grader.units.other_scripts import in_english
from grader.units.unit import QuantityError, Unit, unreadable


class TypedValue(NamedTuple):
    numbers: list[Numeral]
    """Its readings, likelier first."""
    unit: Unit
    has_unit: bool


_FLOWS = {kind.dimension for kind in (kinds.HEAT_RATE, kinds.HEAT_RATE_PER_LENGTH, kinds.HEAT_FLUX)}
_DEGREES = kinds.TEMPERATURE.dimension
_FEET_AND_INCHES = re.compile(
    r"""(?:'|ft\.?|feet|foot)[ -]?(\d[\d./ ]*?) ?(?:"|''|in|inch|inches)""", re.IGNORECASE
)
_MONEY_FIRST = re.compile(r"([-+]?) ?((?:US)?\$|[€£]|USD|EUR|GBP) ?(?=[-.\d])")
_BRACKETED_NUMBER = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)(?! ?[\d^])")
_O_FOR_ZERO = re.compile(r"\dO [CF]\b")
_UNCERTAINTY = re.compile(r" ?(?:±|\+/?-) ?\d*[.,]?\d+(?: ?%)?")
_SCALE_IN_WORDS = re.compile("celsius|centigrade|fahrenheit|kelvin|rankine", re.IGNORECASE)
_POWERS = {"length": 1, "width": 1, "depth": 1, "area": 2, "volume": 3}
_PER_UNIT = re.compile(
    r"(.*?),? ?\(?(?:per (?:unit (?:of )?)?|/ ?unit )(?:surface |pipe |tube )?"
    rf"({'|'.join(_POWERS)})\b([^()]*)\)?",
    re.IGNORECASE,
)
_RESISTANCES = (kinds.RESISTANCE_PER_LENGTH.dimension, kinds.R_VALUE.dimension)
_BARE_DEGREE = re.compile(
    r"(?<![CFKcfk])(?<![CFKcfk] )(?:°|(?<![a-z])deg(?:ree)?s?)(?=$| ?[/)]| per )", re.IGNORECASE
)


def read_value(text: str, kind: Kind | None, default: Unit | None) -> TypedValue | None:
    """The value that is all of cleaned `text`; None when it does not start with a number.

    `default` is the unit of a bare number, and gives the scale of a bare degree sign.
    """
    text = remarks.without_opening(text)
    if _O_FOR_ZERO.search(text):
        raise unreadable("There is a letter O in the number. Type a zero, or a degree sign.")
    if bracketed := _BRACKETED_NUMBER.match(text):
        text = f"{bracketed[1].strip()} {text[bracketed.end() :].strip()}".strip()
    currency = ""
    if money := _MONEY_FIRST.match(text):
        currency, text = money[2], money[1] + text[money.end() :]
    found = scan_number(text)
    if found is None:
        return None
    numbers, rest = found
    rest = remarks.without_comparison(_without_uncertainty(rest))
    if (both := _FEET_AND_INCHES.fullmatch(rest)) and (inches := scan_number(both[1])):
        (part, *_), left_over = inches
        if not left_over and numbers[0].value >= 0:
            numbers, rest = [part._replace(value=12 * numbers[0].value + part.value)], "in"
    if currency:
        rest = rest.removeprefix("USD")
        rest = currency + rest if rest.startswith("/") else f"{currency} {rest}".strip()
    if rest == "1":
        raise malformed()
    if kind and default and (per_unit := _PER_UNIT.fullmatch(rest)):
        rest = _per_unit(per_unit[1], _POWERS[per_unit[2].lower()], kind, default) + per_unit[3]
    unit, has_unit, remark = _unit_and_remark(rest, kind, default)
    if unit.dimension in _FLOWS and remarks.says_inward(remark):
        # Outward is positive. A minus sign beside the word says the same thing twice.
        numbers = [number._replace(value=-abs(number.value)) for number in numbers]
    if unit.dimension == kinds.LENGTH.dimension and remarks.measures_from_outside(remark):
        raise unreadable("Positions are measured from the inside. Give just that distance.")
    if not all(math.isfinite(unit.to_si(number.value)) for number in numbers):
        raise out_of_range()
    return TypedValue(numbers, unit, has_unit)


def _without_uncertainty(text: str) -> str:
    """What follows the number in 2400 ± 10 W, 2400 W ± 10 W or 2400 W ± 1%, less the ± part."""
    match = _UNCERTAINTY.search(text)
    if match is None:
        return text
    before, after = text[: match.start()].strip(), text[match.end() :].strip()
    if not before and not after and match[0].endswith("%"):
        raise malformed()  # 85 ± 2% may or may not be a percentage.
    return before or after if not before or after in ("", before) else text


def _per_unit(written: str, power: int, kind: Kind, default: Unit) -> str:
    """The unit that `written` is when "per unit length" or the like follows it."""
    if kind.dimension == kinds.HEAT_RATE.dimension:
        return f"({written or default.text})/m^{power}"
    if not written or choose_unit(written, kind).dimension == kind.dimension:
        return written  # The words only say again what the unit does.
    english = "Btu" in choose_unit(written, kind).pretty
    if not re.search("ft" if english else r"(?<![a-z])m(?![a-z])", default.pretty):
        raise unreadable("Say which length is the unit, as in W/m or Btu/(h·ft).")
    # The resistance of a unit length is K/W times that length.
    sign = "*" if kind.dimension in _RESISTANCES else "/"
    return f"({written}){sign}{'ft' if english else 'm'}^{power}"


def _unit_and_remark(text: str, kind: Kind | None, default: Unit | None) -> tuple[Unit, bool, str]:
    misfit: tuple[Unit, bool, str] | None = None
    # Not the error itself: its traceback would hold this frame, and leave a cycle to collect.
    cause = malformed().args
    for written, remark in remarks.unit_and_remark(text):
        if _BARE_DEGREE.search(english_name := in_english(written)):
            written = english_name
        if default and default.dimension == _DEGREES and _BARE_DEGREE.fullmatch(written):
            return default, False, remark
        if not written:
            return default or ONE, False, remark
        # A pure number, such as the first root of a series, may be an angle.
        may_be_angle = default and (
            is_angle(default) or (kind == kinds.NUMBER and not default.pretty)
        )
        if default and not may_be_angle and not _SCALE_IN_WORDS.search(written):
            english = "°F" in default.pretty or "°R" in default.pretty
            written = _BARE_DEGREE.sub("°F" if english else "°C", written)
        try:
            unit = choose_unit(written, kind)
        except QuantityError as error:
            cause = error.args
            continue
        if kind is None or unit.dimension == kind.dimension:
            return unit, True, remark
        misfit = unit, True, remark
    if misfit is None:
        raise QuantityError(*cause)
    return misfit
