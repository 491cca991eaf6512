"""The words in a date, in any of some forty languages. All but English come from Unicode CLDR."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from grader.submissions.headers import words

_LOCALES = (
    "fr de de_AT es es_MX pt pt_PT it nl ca gl eu sv da nb fi is pl cs sk sl hu ro bg ru uk el tr "
    "et lv lt hr sr sr_Latn id ms vi hi he ar zh zh_Hant ja ko"
)
_ENGLISH_MONTHS = (
    "january february march april may june july august september october november december"
)
_ENGLISH_FILLER = re.compile(r"st|nd|rd|th|t|at|of|on|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*")
# What people and LMS language packs write, beyond CLDR's patterns.
_JOINING_WORDS = {"fr": "a le er", "de": "um uhr", "es": "a la las de del h", "pt": "a as de h"}
_OLDER_HALVES = {"de": {"vorm": "a", "nachm": "p"}}
_SHORTEST_ABBREVIATION = 3
_WORD = re.compile(r"[^\W\d]+")


class DateWords(NamedTuple):
    """What a date's words say: a month, or 0 for none; and "a" or "p" for a.m. or p.m., or ""."""

    month: int = 0
    half: str = ""


class _Language(NamedTuple):
    months: dict[str, int]
    halves: dict[str, str]
    fillers: frozenset[str]


def meaning_of(text: str, *, names_month: bool) -> DateWords | None:
    """What the words of `text` mean; None if no language knows them all, or two disagree."""
    return _meaning(_words(text), names_month)


def _words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(words(text)))


@lru_cache(maxsize=1024)
def _meaning(said: tuple[str, ...], names_month: bool) -> DateWords | None:
    english = {name: month for month, name in enumerate(_ENGLISH_MONTHS.split(), 1)}
    months = [_month(word, english) for word in said if not _ENGLISH_FILLER.fullmatch(word)]
    if len(months) == names_month and all(months):
        return DateWords(months[0] if months else 0)
    readings = (_in_language(said, language) for language in _languages())
    found = {reading for reading in readings if reading and bool(reading.month) == names_month}
    return found.pop() if len(found) == 1 else None


def _month(word: str, months: dict[str, int]) -> int:
    """The month that a word names or begins; 0 for none, or for several."""
    if word in months or len(word) < _SHORTEST_ABBREVIATION:
        return months.get(word, 0)
    fitting = {month for name, month in months.items() if name.startswith(word)}
    return fitting.pop() if len(fitting) == 1 else 0


def _in_language(said: tuple[str, ...], language: _Language) -> DateWords | None:
    text, half = f" {' '.join(said)} ", ""
    for phrase, letter in language.halves.items():
        if f" {phrase} " in text and not half:
            text, half = text.replace(f" {phrase} ", " ", 1), letter
    # "mar" is both Tuesday and March in Spanish. It is the month if no other word is.
    telling = [word for word in text.split() if word not in language.fillers]
    telling = telling or [word for word in text.split() if word in language.months][:1]
    months = [_month(word, language.months) for word in telling]
    if len(months) > 1 or not all(months):
        return None
    return DateWords(months[0] if months else 0, half)


@cache
def _languages() -> list[_Language]:
    return [_language(name) for name in _LOCALES.split()]


def _language(name: str) -> _Language:
    from babel import Locale

    locale = Locale.parse(name)
    forms = [
        (context, width)
        for context in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
    ]
    months, halves, fillers = {}, {}, set(_JOINING_WORDS.get(name[:2], "").split())
    for context, width in forms:
        for month, text in locale.months[context][width].items():
            # A Chinese month is a number and a sign, and a Catalan one begins "de".
            *before, last = _words(text) or ("",)
            fillers.update(before)
            if re.search(r"\d", text):
                fillers.add(last)
            else:
                months[last] = month
        fillers.update(_all_words(locale.days[context][width].values()))
        for period, text in locale.day_periods[context][width].items():
            if period in ("am", "pm"):
                halves[" ".join(_words(text))] = period[0]
    halves.update(_OLDER_HALVES.get(name[:2], {}))
    patterns = [*locale.date_formats.values(), *locale.datetime_formats.values()]
    fillers.update(_all_words(map(_literal_text, patterns)))
    return _Language(months, halves, frozenset(fillers))


def _all_words(texts: Iterable[str]) -> set[str]:
    return {word for text in texts for word in _words(text)}


def _literal_text(pattern: object) -> str:
    """A CLDR pattern such as "d 'de' MMMM" without its fields, which are unquoted letters."""
    return re.sub(r"'([^']*)'|[A-Za-z]", lambda found: f" {found[1] or ''} ", str(pattern))
