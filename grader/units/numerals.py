"""The grammar of a number: sign, digits and separators, then a power of ten or a denominator."""

from __future__ import annotations

import math
import re
import sys
from typing import NamedTuple

from grader.units.unit import QuantityError, unreadable


class Numeral(NamedTuple):
    """One reading of a written number, and how finely it was written."""

    value: float
    step: float = 0.0
    """The worth of its last digit; zero for a fraction, which is exact."""
    coarse_step: float = 0.0
    """The same if the zeros that end a whole number only hold places, as in 8200."""


_SIGN = re.compile(r"(?:(-|minus|negative)|\+|plus)? ?", re.IGNORECASE)
_DIGITS = re.compile(
    r"""(?: \d{1,3} (?:[ '_]\d{3})+ (?![\d/]) (?:[.,]\d+)?  # 2 400,5
          | \d* [.,] \d{3} (?:[ ]\d{3})* [ ]\d{1,3} (?![\d/^.,])  # 0.016 67
          | \d+ · \d+ (?![\d^-])                            # a raised decimal point
          | \d+ (?:[.,]\d+)* (?:\.(?![.\d]))?
          | [.,]\d+ )""",
    re.VERBOSE,
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")
_EXPONENT = r"(?:\( ?([-+]? ?\d+) ?\)|([-+]? ?\d+))(?![.,]?\d)"
_POWERS_OF_TEN = [
    re.compile(rf" ?(?:\* ?)?(?:e|E|EE)\^? ?{_EXPONENT}"),
    re.compile(rf"(?: ?(?:[*xX·]|times) ?| )10\^{_EXPONENT}"),
    re.compile(rf" ?[*xX·]? ?\(10\^{_EXPONENT}\)"),
    re.compile(rf" ?[*xX·]? ?\(10\)\^{_EXPONENT}"),
    # Pasting loses the raising of an exponent; only a sign still shows where it began.
    re.compile(rf" ?[*xX·] ?10(?=[-+]){_EXPONENT}"),
]
_LONE_POWER = re.compile(rf"10\^{_EXPONENT}")
_MULTIPLE = re.compile(r" ?(thousand|million)\b", re.IGNORECASE)
_MIXED = re.compile(r"(\d{1,3})[ -](\d{1,2})/(\d{1,2})(?![\d.,^])")
_OVER = re.compile(r" ?/ ?(?=\.?\d)")
_ZERO = re.compile(r"zero\b", re.IGNORECASE)


def scan_number(text: str) -> tuple[list[Numeral], str] | None:
    """The readings of the number that starts cleaned `text`, likelier first, and what follows."""
    sign = _SIGN.match(text)
    assert sign is not None
    found = _unsigned(text[sign.end() :])
    if found is None:
        return None
    numbers, rest = found
    if sign[1]:
        numbers = [number._replace(value=-number.value) for number in numbers]
    return numbers, rest.strip()


def out_of_range() -> QuantityError:
    return unreadable("The number is too large or too small to work with. Check its power of ten.")


def _unsigned(text: str) -> tuple[list[Numeral], str] | None:
    if zero := _ZERO.match(text):
        return [Numeral(0.0)], text[zero.end() :]
    if (mixed := _MIXED.match(text)) and int(mixed[2]) < int(mixed[3]):
        return [Numeral(int(mixed[1]) + int(mixed[2]) / int(mixed[3]))], text[mixed.end() :]
    found = _decimal(text)
    if found is None:
        return None
    above, rest = found
    over = _OVER.match(rest)
    if not over or not (found := _decimal(rest[over.end() :])):
        return above, rest
    below, after = found
    if "^" in rest[over.end() + 3 : len(rest) - len(after)]:
        raise unreadable("A power of ten after a fraction has two meanings. Give one decimal.")
    if not below[0].value:
        raise unreadable("The fraction divides by zero.")
    # Whatever a comma means above the line, it means below.
    values = [above[end].value / below[end].value for end in (0, -1)]
    if not all(math.isfinite(value) and (value or not above[0].value) for value in values):
        raise out_of_range()
    return [Numeral(value) for value in dict.fromkeys(values)], after


def _decimal(text: str) -> tuple[list[Numeral], str] | None:
    if lone := _LONE_POWER.match(text):
        return [_number("1", _exponent(lone))], text[lone.end() :]
    digits = _DIGITS.match(text)
    if digits is None:
        return None
    end, exponent = digits.end(), 0
    for pattern in _POWERS_OF_TEN:
        if power := pattern.match(text, end):
            end, exponent = power.end(), _exponent(power)
            break
    if multiple := _MULTIPLE.match(text, end):
        end = multiple.end()
        exponent += 3 if multiple[1].lower() == "thousand" else 6
    return [_number(plain, exponent) for plain in _plain_forms(digits[0])], text[end:]


def _exponent(match: re.Match[str]) -> int:
    return int((match[1] or match[2]).replace(" ", ""))


def _plain_forms(digits: str) -> list[str]:
    """Each way to read `digits`, with no grouping and a dot for the decimal mark."""
    bare = re.sub("[ '_]", "", digits).replace("·", ".").removesuffix(".")
    marks = re.findall("[.,]", bare)
    if len(marks) <= 1:
        decimal = bare.replace(",", ".")
        if marks == [","] and _GROUPED.fullmatch(digits):
            return [bare.replace(",", ""), decimal]
        return [decimal]
    whole, fraction = bare, ""
    if marks[-1] not in marks[:-1]:
        whole, _, fraction = bare.rpartition(marks[-1])
    if not _GROUPED.fullmatch(whole):
        raise unreadable(
            "The dots and commas do not make one number. Use a single dot for the decimal point."
        )
    return [re.sub("[.,]", "", whole) + (f".{fraction}" if fraction else "")]


def _number(plain: str, exponent: int) -> Numeral:
    value = float(f"{plain}e{exponent}")
    if not math.isfinite(value) or (value < sys.float_info.min and plain.strip("0.")):
        raise out_of_range()
    whole, _, fraction = plain.partition(".")
    last = exponent - len(fraction)
    # At least two figures always count, so that 2000 is not a rounding of 2400.
    spare = whole.lstrip("0")[2:]
    zeros = 0 if fraction else len(spare) - len(spare.rstrip("0"))
    return Numeral(value, float(f"1e{last}"), float(f"1e{last + zeros}"))
