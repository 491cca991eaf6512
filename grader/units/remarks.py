"""The words around a value that do not change it, and the one that does.

The lists are closed on purpose: "below zero", "less" or "not" must never be skipped.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

_ROUGHLY = r"about|approx(?:imately|\.)?|around|roughly|nearly|circa|ca\.|exactly|rounded"
_ROUGHLY_ABROAD = r"environ|etwa|ungefähr|aprox(?:imadamente|\.)?|cerca de|около|примерно|约|約"
_SUBJECTS = (
    r"the|a|an|its|heat|rate|flow|flux|transfer|total|net|loss(?:es)?|gain|temperature|thickness|"
    r"resistance|radius|diameter|length|area|width|drop|difference|max(?:imum)?|magnitude|of|"
    r"time|mass|energy|angle|speed|efficiency|effectiveness|reduction|savings?|increase|decrease"
)
_OPENING = re.compile(
    r"(?!\$?an?\$?\d)"  # A1 is a spreadsheet's cell or an area's symbol, not "a 1".
    rf"(?:(?:{_ROUGHLY}|{_ROUGHLY_ABROAD}|{_SUBJECTS}|final|answer|[ru]-value|it takes|after|"
    r"i think|(?:de|in)creases by|"
    r"(?:reduced|increased|cut) by|ans\.?|so|i get|i got|it's)(?![a-z]) ?|[~∴] ?)+",
    re.IGNORECASE,
)
_CLOSING_WORD = re.compile(
    rf"{_ROUGHLY}|{_SUBJECTS}|(?:in|out)wards?|radially|in|out|into|to|from|through|across|at|on|"
    r"towards?|by|is|lost|gained|leaving|entering|flowing|flows|transferred|generated|dissipated|"
    r"inside|outside|inner|outer|interior|exterior|indoors|outdoors|left|right|hot|cold|side|face|"
    r"wall|pipe|tube|wire|rod|fin|tank|sphere|cylinder|slab|plate|window|roof|room|house|air|"
    r"fluid|water|steam|surface|interface|cent(?:re|er)(?:line)?|axis|tip|base|layer|insulation|"
    r"surroundings|ambient|environment|thick|long|wide|direction|answer|ans|"
    r"efficient|saved|reduced|deep|depth|required|needed|removed|supplied|steady|state|"
    r"conduction|improvement|minimum|[ru]-value",
    re.IGNORECASE,
)
_PRECISION = re.compile(
    r",? ?\(?(?:rounded )?(?:to )?(?<![\d.,^])\b\d ?"
    r"(?:s\.? ?f|d\.? ?p|sig(?:\.|nificant)? ?fig(?:ure)?s?|decimal places?)\.?\)?$",
    re.IGNORECASE,
)
_PLACE = re.compile(r"(\d.*?),? \(?at (?:[xr] ?= ?[\d.]+ ?[a-z]{0,2}|[\d.]+ ?(?:[cm]?m|in|ft))\)?$")
# "Per fin" counts things, and +x is the direction that is positive anyway.
_NO_CHANGE = re.compile(
    r"(?<=[\w)]),? \(?(?:per fin|each|in (?:the )?(?:\+|positive )?[xr][ -]direction)\)?$"
    r"| ?[✓✔]$",
    re.IGNORECASE,
)
_LAST_WORD = re.compile(r"(?:^|(?<=[ (,]))([A-Za-z]+)\.?\)?$")
_INWARD = re.compile(r"\binwards?\b|\boutside to (?:the )?inside\b", re.IGNORECASE)
_OUTWARD = re.compile(r"\boutwards?\b|\binside to (?:the )?outside\b", re.IGNORECASE)
_FROM_OUTSIDE = re.compile(r"\bfrom (?:the )?(?:outside|outer|exterior|right)\b", re.IGNORECASE)
_COMPARISON = re.compile(
    r"(?:(?<=%)|(?<=percent)) (?:(?:less|lower|smaller|more|higher|larger)"
    r"(?: heat(?: loss)?)?(?: than before)?)$"
)
_MAX_WORDS = 10


def without_opening(text: str) -> str:
    """`text` without "about", "the heat loss of" and the like."""
    opening = _OPENING.match(text)
    return text[opening.end() :] if opening else text


def without_footnote(text: str) -> str:
    """`text` without a closing "(3 s.f.)", "per fin" or "at x = 5 cm"."""
    return _PLACE.sub(r"\1", _PRECISION.sub("", _NO_CHANGE.sub("", text)))


def unit_and_remark(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut what follows a number into a unit and a remark, longest unit first."""
    yield text, ""
    unit = text
    for _ in range(_MAX_WORDS):
        word = _LAST_WORD.search(unit)
        # A capital A is an ampere, and "in" after a number alone is an inch.
        if not word or word[1] == "A" or not _CLOSING_WORD.fullmatch(word[1]):
            return
        unit = unit[: word.start()].rstrip(" (,:→").removesuffix(" -")
        remark = text[len(unit) :]
        if remark.count("(") == remark.count(")") and remark.lower() not in ("in", "(in)", "a"):
            yield unit, remark


def without_comparison(text: str) -> str:
    """The % of "85% less". After any other unit such a word makes the value a difference."""
    return _COMPARISON.sub("", text)


def says_inward(remark: str) -> bool:
    """Only these words fix a direction. A "loss" to one side of a wall is a gain to the other."""
    return bool(_INWARD.search(remark)) and not _OUTWARD.search(remark)


def measures_from_outside(remark: str) -> bool:
    return bool(_FROM_OUTSIDE.search(remark))
