"""Tells an answer in the wrong unit from a slip of the fingers that happens to spell a unit."""

from __future__ import annotations

import re

from grader.units.choosing import choose_unit
from grader.units.display import NAMED_DIMENSIONS
from grader.units.grammar import parse_unit
from grader.units.kinds import TIME, Kind
from grader.units.unit import QuantityError, Unit
from grader.units.words import JOINED, WRONG_CASE

# 0.l2 and 24l W: a letter that looks like a digit, typed inside the number.
_LETTER_FOR_DIGIT = re.compile(r"\d[.,]?[lIoO](?![^\W\d]|/)")
# 2.4k for 2400, W/L for per length, and W/sm for per square metre.
_SHORTHAND = re.compile(r"\d\.\d+k$|W ?/ ?(?:L|sm)$")
_SAID_TWICE = re.compile(r"^(\w+) \1$")
_HEAT_UNIT = re.compile("W|J|Btu|cal")
_SIGN = re.compile(r"[/*·^]|\bper\b")
# The letters that students do use alone, in either case.
_LONE_LETTERS = "wWkKcCfFmMjJshgLAVNRΩ"


def is_far_fetched(answer: str, unit: Unit, kind: Kind) -> bool:
    """Whether `unit`, which does not fit `kind`, is unlikely to be what cleaned `answer` meant."""
    if _LETTER_FOR_DIGIT.search(answer):
        return True
    if _SHORTHAND.search(answer) or _SAID_TWICE.search(unit.text):
        return True
    if kind.dimension == TIME.dimension and unit.text in ("m", "'", '"'):
        return True  # minutes and seconds, more likely than metres, feet and inches
    if len(unit.text) == 1:
        return unit.text.isalpha() and unit.text not in _LONE_LETTERS
    try:
        cost = parse_unit(unit.text)[0].cost
    except QuantityError:
        return False
    is_known = unit.dimension in NAMED_DIMENSIONS
    if not _HEAT_UNIT.search(unit.pretty) and not _SIGN.search(unit.text):
        return cost >= JOINED or not is_known
    if is_known:
        return False
    return _has_recased_run(unit.text) or _fits_but_for_a_last_word(unit.text, kind)


def _has_recased_run(text: str) -> bool:
    """Whether some word has to be both split and recased, as "sr" does to give s·°R."""
    words = re.findall(r"[a-z]{2,}", text)
    return any(_cost(word) >= JOINED + WRONG_CASE and word != "mk" for word in words)


def _cost(word: str) -> int:
    try:
        return parse_unit(word)[0].cost
    except QuantityError:
        return 0


def _fits_but_for_a_last_word(text: str, kind: Kind) -> bool:
    """The "min" of "2400 W min" is a remark."""
    start, _, word = text.rpartition(" ")
    if not start or len(word) < 2 or not (word.isalpha() and word.islower()):
        return False
    try:
        return choose_unit(start, kind).dimension == kind.dimension
    except QuantityError:
        return False
