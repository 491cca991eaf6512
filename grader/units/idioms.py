"""Ways of writing a value that belong to one kind of quantity, rewritten as a number and a unit."""

from __future__ import annotations

import math
import re
from itertools import pairwise

from grader.units import kinds
from grader.units.kinds import Kind
from grader.units.other_scripts import in_english

_START = r"(?<![\w.,/^*:])"
_NUMBER = r"\d{1,6}(?:[.,]\d{1,9})?"

_SECONDS = {"d": 86400, "h": 3600, "m": 60, "s": 1}
_SYMBOLS = {"d": "day", "h": "h", "m": "min", "s": "s"}
_TIME_UNIT = r"(?:days?|d|hours?|hrs?|h|minutes?|mins?|m|seconds?|secs?|s)(?![a-z])"
_TERM = re.compile(rf"({_NUMBER}) ?({_TIME_UNIT})?", re.IGNORECASE)
_SEVERAL_TERMS = re.compile(
    rf"{_START}(?:\d{{1,4}} ?{_TIME_UNIT}\.?,? ?(?:and )?){{1,3}}{_NUMBER} ?{_TIME_UNIT}"
    rf"|{_START}\d{{1,4}} ?h ?[0-5]\d$",
    re.IGNORECASE,
)
# 1:30 alone could be hours and minutes, or minutes and seconds.
_CLOCK = re.compile(
    rf"{_START}(\d{{1,4}}):([0-5]\d)(?::([0-5]\d(?:\.\d{{1,9}})?)(?: ?(?:hours?|hrs?|h)\b)?"
    r"| ?(hours?|hrs?|h|minutes?|mins?)\b)(?![\d:])",
    re.IGNORECASE,
)

_OF_PI = re.compile(rf"{_START}(?:({_NUMBER}) ?[*·]? ?)?(?:π|pi)(?: ?/ ?([1-9]\d?))?(?: ?rad\w*)?$")
_ARC_MINUTES = re.compile(rf"{_START}(\d{{1,3}})° ?([0-5]?\d)'$")

_R_VALUE = re.compile(
    rf"(?:^|(?<=[=:] )|(?<=\()|(?<=about )|(?<=or ))(RSI|R)([- ]?)({_NUMBER})"
    r"(?:(?=$|\)| (?:\(|= |or )[R\d])|(?P<before_unit> )(?=[^\W\d]|°))",
    re.IGNORECASE,
)
_ENGLISH_R_VALUE = "h·ft^2·°F/Btu"

_PERIOD = re.compile(
    r"(?: ?/ ?| per | a | each )(?:year|yr|annum|season|month|week|day)\.?$", re.IGNORECASE
)
_TOTALS = (
    kinds.NUMBER,
    kinds.ENERGY,
    kinds.ENERGY_PER_LENGTH,
    kinds.ENERGY_PER_AREA,
    kinds.MASS,
    kinds.VOLUME,
)


def without_period(answer: str, kind: Kind) -> str:
    """Where a total is asked for, as a year's cost is, "per year" only says what it covers."""
    is_total = any(kind.dimension == total.dimension for total in _TOTALS)
    return _PERIOD.sub("", answer) if is_total else answer


def spelled_out(text: str, kind: Kind | None) -> str:
    """Cleaned `text` with "1 h 30 min", "π/6" or "R-19" in a form that the grammar reads."""
    if kind is None or kind.dimension == kinds.TIME.dimension:
        english = in_english(text) if kind else text
        text = _SEVERAL_TERMS.sub(_one_time, english if _SEVERAL_TERMS.search(english) else text)
    if kind is None:
        return text
    if kind.dimension == kinds.TIME.dimension:
        return _CLOCK.sub(_clock_time, text)
    if kind.unit == kinds.ANGLE.unit:
        text = _ARC_MINUTES.sub(lambda found: f"{int(found[1]) + int(found[2]) / 60:.6g}°", text)
        return _OF_PI.sub(_radians, text)
    if kind.dimension == kinds.R_VALUE.dimension:
        return _R_VALUE.sub(_r_value, text)
    return text


def _one_time(found: re.Match[str]) -> str:
    """The sum, in the last and smallest unit. The 30 of "1h30" is minutes."""
    terms = [(_float(number), (unit or "m")[0].lower()) for number, unit in _TERM.findall(found[0])]
    for (_, larger), (number, smaller) in pairwise(terms):
        # "1 h 60 min" is likelier one time said twice than two hours.
        if _SECONDS[smaller] >= _SECONDS[larger] or number * _SECONDS[smaller] >= _SECONDS[larger]:
            return found[0]
    last = terms[-1][1]
    total = sum(number * _SECONDS[unit] for number, unit in terms) / _SECONDS[last]
    return f"{total:.15g} {_SYMBOLS[last]}"


def _clock_time(found: re.Match[str]) -> str:
    smaller_units = 60 * int(found[1]) + int(found[2])
    if found[3]:
        return f"{60 * smaller_units + float(found[3]):.15g} s"
    return f"{smaller_units} {'min' if found[4][0] in 'hH' else 's'}"


def _radians(found: re.Match[str]) -> str:
    return f"{_float(found[1] or '1') * math.pi / int(found[2] or 1):.10g} rad"


def _r_value(found: re.Match[str]) -> str:
    """North America's R-19 is in English units, and RSI in SI. Australia's R2.5 is in SI too."""
    if found["before_unit"]:
        has_unit = re.search("W|btu", found.string[found.end() :], re.IGNORECASE)
        return f"{found[3]} " if has_unit and "/" in found.string else found[0]
    if found[1].upper() == "RSI":
        return f"{found[3]} m^2·K/W"
    return f"{found[3]} {_ENGLISH_R_VALUE}" if found[2] == "-" else found[0]


def _float(number: str) -> float:
    return float(number.replace(",", "."))
