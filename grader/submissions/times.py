"""Dates, times and zones as forms, spreadsheets and people write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from grader.findings import did_you_mean
from grader.submissions.attempts import DateOrder, quoted, refusal
from grader.submissions.headers import words

# English, then the German, French and Spanish that differ from it.
_MONTHS = (
    "january januar janvier enero",
    "february februar fevrier febrero",
    "march marz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
# Hours east of UTC. Names that several countries use, such as IST, are left to --timezone.
_ZONE_NAMES = {
    "Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2,
    "EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6,
    "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "SGT": 8, "HKT": 8, "JST": 9,
    "KST": 9, "AWST": 8, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "SAST": 2,
}  # fmt: skip
# The commonest form, and one that every supported Python reads quickly by itself.
_PLAIN_ISO = re.compile(r"20\d\d-\d\d-\d\d[T ](?!24)\d\d:\d\d(?::\d\d)?(?:[-+]\d\d:\d\d)?")
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+−])(\d\d?)(?::?([0-5]\d))?", re.IGNORECASE)
_CLOCK = re.compile(
    r"(?<![\d:+])(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?|(?= ?[ap]\.?m\b))"
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?"
    r"(?: ?(?P<zone>(?:UTC|GMT)? ?[-+−]\d\d?(?::?\d\d)?\b|(?-i:[A-Z]{1,5}\b)|utc\b|z\b))?",
    re.IGNORECASE,
)
_FILLER = re.compile(
    r"st|nd|rd|th|t|at|of|de|um|uhr|a|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*"
    r"|[a-z]+tag|mittwoch|[a-z]+di|dimanche|lunes|martes|miercoles|jueves|viernes|sabado|domingo"
)


class Stamp(NamedTuple):
    """A time read day first and month first; a reading that is no date is None."""

    dmy: datetime | None = None
    mdy: datetime | None = None
    has_clock: bool = True
    dotted: bool = False

    def read(self, order: DateOrder | None) -> datetime | None:
        if order is not None:
            return self.dmy if order == "dmy" else self.mdy
        return None if self.is_ambiguous else self.dmy or self.mdy

    @property
    def is_ambiguous(self) -> bool:
        return self.dmy is not None and self.mdy is not None and self.dmy != self.mdy


@lru_cache(maxsize=64)
def find_zone(name: str) -> tzinfo:
    """The zone with this IANA name, abbreviation or offset."""
    name = name.strip()
    if "/" not in name and name.upper() not in ("CET", "EET", "WET") and (fixed := _fixed(name)):
        return fixed
    from zoneinfo import ZoneInfo, available_timezones

    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(name)
    known = {zone.casefold(): zone for zone in available_timezones()}
    if spelled := known.get(name.replace(" ", "_").casefold()):
        return ZoneInfo(spelled)
    message = (
        f"{quoted(name)} is not a time zone. Give --timezone a name such as Europe/London or an "
        f"offset such as +01:00.{did_you_mean(name, known.values())}"
    )
    raise refusal("bad-timezone", message, None)


def localise(moment: datetime, timezone: str | None) -> datetime:
    """A time without a zone, placed in `timezone` if one is given; any other time as it is."""
    if not timezone:
        return moment
    zone = find_zone(timezone)
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


@lru_cache(maxsize=256)
def _fixed(name: str) -> tzinfo | None:
    if name.upper() in _ZONE_NAMES:
        return timezone(timedelta(hours=_ZONE_NAMES[name.upper()]))
    if (offset := _OFFSET.fullmatch(name)) and int(offset[2]) <= 14:
        east = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(east if offset[1] == "+" else -east)
    return None


def date_order(stamps: Iterable[Stamp], stated: DateOrder | None) -> DateOrder | None:
    """Day or month first: as stated, or as the dates of one column show."""
    if stated:
        return stated
    dates = [stamp for stamp in stamps if stamp.dmy != stamp.mdy]
    day_first = any(stamp.mdy is None for stamp in dates)
    month_first = any(stamp.dmy is None for stamp in dates)
    if day_first != month_first:
        return "dmy" if day_first else "mdy"
    # Nobody's software writes 2.3.2026 for February.
    return "dmy" if not month_first and all(stamp.dotted for stamp in dates) else None


def parse_time(text: str, local_zone: str | None = None) -> Stamp:
    """Both readings of a time, which are None if it cannot be read."""
    if len(text) > 80:
        return Stamp()
    try:
        return _parse(" ".join(text.split()), local_zone)
    except (ValueError, OverflowError):
        return Stamp()


def _parse(text: str, local_zone: str | None) -> Stamp:
    if _PLAIN_ISO.fullmatch(text):
        moment = localise(datetime.fromisoformat(text), local_zone)
        return Stamp(moment, moment)
    if counted := _from_count(text):
        moment = localise(counted, local_zone)
        return Stamp(moment, moment, has_clock=not re.fullmatch(r"\d{5}", text))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)(?=$|[T ])", r"\1-\2-\3", text)
    text = re.sub(
        r"(?<=\dT)(\d\d)(\d\d)(\d\d)?|(?<= )(\d\d?)\.(\d\d)(?:\.(\d\d))?(?![\d.])", _colons, text
    )
    text = re.sub(r" \([A-Za-z ]+ Time\)$", "", text)
    clock = _CLOCK.search(text)
    day = text[: clock.start()] + " " + text[clock.end() :] if clock else text
    readings: list[datetime | None] = []
    for year, month, number in _dates(day):
        try:
            moment = datetime(year, month, number)
        except ValueError:
            readings.append(None)
            continue
        if not 1970 <= year <= 2200:
            return Stamp()
        readings.append(_at(moment, clock, local_zone) if clock else localise(moment, local_zone))
    return Stamp(readings[0], readings[-1], clock is not None, bool(re.search(r"\d\. ?\d+\.", day)))


def _colons(found: re.Match[str]) -> str:
    return ":".join(group for group in found.groups() if group)


def _from_count(text: str) -> datetime | None:
    """A spreadsheet's count of days, or Unix time."""
    if re.fullmatch(r"[3-6]\d{4}(?:[.,]\d+)?", text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        return datetime(1899, 12, 30) + timedelta(seconds=seconds)
    if re.fullmatch(r"1\d{9}(?:\d{3}|\.\d+)?", text):
        return datetime.fromtimestamp(int(text[:10]), timezone.utc)
    return None


def _dates(text: str) -> list[tuple[int, int, int]]:
    """Year, month and day: one way, or day first and then month first."""
    numbers = re.findall(r"\d+", text)
    months = [_month(word) for word in re.findall(r"[^\W\d]+", words(text))]
    months = [month for month in months if month]
    if len(months) == 1 and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return [(_year(year), months[0], int(day))]
    if months or len(numbers) != 3:
        raise ValueError("not a date")
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        return [(first, second, third)]
    return [(_year(numbers[2]), second, first), (_year(numbers[2]), first, second)]


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _month(word: str) -> int:
    """The month that a word names, or 0 for a word that dates carry for nothing."""
    if _FILLER.fullmatch(word):
        return 0
    for number, names in enumerate(_MONTHS, 1):
        if len(word) >= 3 and any(name.startswith(word) for name in names.split()):
            return number
    raise ValueError("not a date")


def _at(day: datetime, clock: re.Match[str], local_zone: str | None) -> datetime:
    hour, minute, second = (int(clock[name] or 0) for name in ("hour", "minute", "second"))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] in "pP" else 0)
    if (hour, minute, second) == (24, 0, 0):
        day, hour = day + timedelta(days=1), 0
    micro = int((clock["fraction"] or "").ljust(6, "0")[:6])
    moment = day.replace(hour=hour, minute=minute, second=second, microsecond=micro)
    local = localise(moment, local_zone)
    written = (clock["zone"] or "").strip()
    # The instructor's zone knows best what its own abbreviation means: CST is also China's.
    if not written or local.tzname() == written:
        return local
    if zone := _fixed(written):
        return moment.replace(tzinfo=zone)
    if not written.isalpha():
        raise ValueError("no such offset")
    return local
