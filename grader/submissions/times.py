"""Dates, times and zones as forms, spreadsheets and people write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from grader.finding_codes import Code
from grader.findings import InputError, did_you_mean
from grader.submissions.attempts import DateOrder, ReadOptions, quoted, refusal
from grader.submissions.date_words import meaning_of
from grader.submissions.formats.table import Table
from grader.submissions.headers import key
from grader.submissions.zone_names import REGIONS, abbreviation, fixed_zone

_LONGEST_TIME = 80
_YEARS = range(1970, 2201)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
# The commonest form, and one that every supported Python reads quickly by itself.
_PLAIN_ISO = re.compile(r"20\d\d-\d\d-\d\d[T ](?!24)\d\d:\d\d(:\d\d)?(?:[-+]\d\d:\d\d)?")
_CLOCK = re.compile(
    r"(?<![\d:+])(?P<hour>\d\d?)"
    r"(?:(?::|h| h )(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?"
    r"|(?= ?[ap]\.?m\b| uhr\b| ?h$))"
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?",
    re.IGNORECASE,
)
# Straight after the clock, or at the very end, as after the "Uhr" of "14:05 Uhr MEZ".
_ZONE = r"(?:(?i:UTC|GMT) ?[-+−]\d\d?(?::?\d\d)?|[A-Z][a-z]+/[\w/+-]+|[A-Z]{1,5}|utc|gmt|z)\b"
_ZONES = (
    re.compile(r"^ ?([-+−]\d\d?(?::?\d\d)?)\b(?: (?:UTC|GMT)$)?"),
    re.compile(rf"^ ?\(?({_ZONE})\)?"),
    re.compile(rf" \(?({_ZONE})\)?$"),
)
# JavaScript and Java name the zone again after its offset.
_ZONE_SPELLED_OUT = re.compile(r"(?<=[-+]\d{4}) \([^()\d]+\)$|(?<=[-+]\d\d:\d\d)\[[\w/-]+\]$")
_ZONE_IN_HEADER = re.compile(rf"[(\[](?:in )?(?!ISO|[A-Z]\b)({_ZONE})(?: time)?[)\]]$| ({_ZONE})$")
# Zones in words, or in small letters, at the end of a time.
_LAST_WORDS = re.compile(r" \(?([A-Za-z]{3,8}|МСК)(?: [Tt]ime)?\)?$")


class Stamp(NamedTuple):
    """A time read day first and month first; a reading that is no date is None."""

    dmy: datetime | None = None
    mdy: datetime | None = None
    has_clock: bool = True
    dotted: bool = False
    has_seconds: bool = True
    unknown_zone: str = ""
    """The zone as written, when that is why there is no reading."""

    def read(self, order: DateOrder | None) -> datetime | None:
        if order is not None:
            return self.dmy if order == "dmy" else self.mdy
        return None if self.is_ambiguous else self.dmy or self.mdy

    @property
    def is_ambiguous(self) -> bool:
        return self.dmy is not None and self.mdy is not None and self.dmy != self.mdy


@lru_cache(maxsize=64)
def find_zone(name: str) -> tzinfo:
    """The zone with this IANA name, abbreviation or offset. Raises InputError if none has."""
    name = name.strip()
    # These three are also the names of zones that have a summer time.
    if name.upper() not in ("CET", "EET", "WET") and (fixed := fixed_zone(name)):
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


def column_with_zones(table: Table, column: int, times: list[str]) -> list[str]:
    """A column's times, each followed by the zone that its header or a column of zones gives."""
    zones = [""] * len(times)
    if named := _ZONE_IN_HEADER.search(table.header[column].replace("_", " ")):
        zone = named[1] or named[2]
        # Outside brackets, capitals may be any word, as in "DUE DATE".
        if named[1] or abbreviation(zone) or fixed_zone(zone) or "/" in zone:
            zones = [zone] * len(times)
    for at, header in enumerate(table.header):
        if key(header) in ("timezone", "tz"):
            zones = [own or zone for own, zone in zip(table.column(at), zones, strict=True)]
    return [
        f"{time} {zone}" if zone and _lacks_zone(time) else time
        for time, zone in zip(times, zones, strict=True)
    ]


def _lacks_zone(text: str) -> bool:
    if len(text) > _LONGEST_TIME:
        return False
    day, clock, zone = _split(" ".join(text.split()))
    return clock is not None and not zone and bool(day.strip())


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


def parse_time(text: str, local_zone: str | None = None, *, due: datetime | None = None) -> Stamp:
    """Both readings of a time, which are None if it cannot be read.

    A time with no zone is placed in `local_zone`. That, or else the offset of `due`, also settles
    an abbreviation that several countries use.
    """
    if len(text) > _LONGEST_TIME:
        return Stamp()
    try:
        return _parse(" ".join(text.split()), local_zone, due)
    except (ValueError, OverflowError):
        return Stamp()


def _parse(text: str, local_zone: str | None, due: datetime | None) -> Stamp:
    if iso := _PLAIN_ISO.fullmatch(text):
        moment = localise(datetime.fromisoformat(text), local_zone)
        return Stamp(moment, moment, has_seconds=bool(iso[1]))
    if counted := _from_count(text):
        moment = localise(counted, local_zone)
        has_clock = not re.fullmatch(r"\d{5}", text)
        return Stamp(moment, moment, has_clock, has_seconds=bool(moment.second))
    day, clock, zone = _split(text)
    meaning = meaning_of(day, names_month=len(re.findall(r"\d+", day)) == 2)
    if meaning is None:
        return Stamp()
    readings: list[datetime | None] = []
    for year, month, number in _dates(day, meaning.month):
        try:
            moment = datetime(year, month, number)
        except ValueError:
            readings.append(None)
            continue
        if year not in _YEARS:
            return Stamp()
        placed = _in_zone(_at(moment, clock, meaning.half), zone, local_zone, due)
        if placed is None:
            return Stamp(unknown_zone=zone)
        readings.append(placed)
    return Stamp(
        readings[0],
        readings[-1],
        has_clock=clock is not None,
        dotted=bool(re.search(r"\d\. ?\d+\.", day)),
        has_seconds=bool(clock and clock["second"]),
    )


def _split(text: str) -> tuple[str, re.Match[str] | None, str]:
    """The text of the date, the time of day, and the zone as it is written."""
    text = re.sub(r"(\d\d?) ?[時时시] ?(\d\d) ?[分분](?: ?(\d\d) ?[秒초])?", _colons, text)
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)(?=$|[T ])", r"\1-\2-\3", text)
    text = re.sub(
        r"(?<=\dT)(\d\d)(\d\d)(\d\d)?|(?<= )(\d\d?)\.(\d\d)(?:\.(\d\d))?(?![\d.])", _colons, text
    )
    text = _LAST_WORDS.sub(_abbreviated, _ZONE_SPELLED_OUT.sub("", text))
    clock = _CLOCK.search(text)
    if clock is None:
        return text, None, ""
    before, after = text[: clock.start()], text[clock.end() :]
    zone = next(filter(None, (pattern.search(after) for pattern in _ZONES)), None)
    if zone is None:
        return f"{before} {after}", clock, ""
    return f"{before} {after[: zone.start()]} {after[zone.end() :]}", clock, zone[1]


def _abbreviated(found: re.Match[str]) -> str:
    zone = abbreviation(found[1])
    return f" {zone}" if zone else found[0]


def _colons(found: re.Match[str]) -> str:
    return ":".join(group for group in found.groups() if group)


def _from_count(text: str) -> datetime | None:
    """A spreadsheet's count of days, or Unix time."""
    if re.fullmatch(r"[3-6]\d{4}(?:[.,]\d+)?", text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        return _SPREADSHEET_EPOCH + timedelta(seconds=seconds)
    if re.fullmatch(r"1\d{9}(?:\d{3}|\.\d+)?", text):
        return datetime.fromtimestamp(int(text[:10]), timezone.utc)
    return None


def _dates(text: str, named_month: int) -> list[tuple[int, int, int]]:
    """Year, month and day: one way, or day first and then month first."""
    numbers = re.findall(r"\d+", text)
    if len(numbers) != (2 if named_month else 3):
        raise ValueError("not a date")
    if named_month:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return [(_year(year), named_month, int(day))]
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        return [(first, second, third)]
    return [(_year(numbers[2]), second, first), (_year(numbers[2]), first, second)]


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _at(day: datetime, clock: re.Match[str] | None, half: str) -> datetime:
    if clock is None:
        return day
    hour, minute, second = (int(clock[name] or 0) for name in ("hour", "minute", "second"))
    half = (clock["half"] or half).lower()
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    if (hour, minute, second) == (24, 0, 0):
        day, hour = day + timedelta(days=1), 0
    micro = int((clock["fraction"] or "").ljust(6, "0")[:6])
    return day.replace(hour=hour, minute=minute, second=second, microsecond=micro)


def _in_zone(
    moment: datetime, written: str, local_zone: str | None, due: datetime | None
) -> datetime | None:
    """`moment` in the zone written after it; None if that zone is unknown or in doubt."""
    local = localise(moment, local_zone)
    if not written:
        return local
    # The course's zone knows best what its own abbreviation means: IST is also Ireland's.
    for reading in (local, local.replace(fold=1)):
        if reading.tzname() == written:
            return reading
    if "/" in written or written in REGIONS:
        try:
            return localise(moment, REGIONS.get(written, written))
        except InputError:
            return None
    zone = fixed_zone(written, (local if local.tzinfo else due or local).utcoffset())
    return moment.replace(tzinfo=zone) if zone else None


def why_unread(text: str, stamp: Stamp, options: ReadOptions) -> tuple[Code, str]:
    """The code and the message of the error for a time that could not be read."""
    if stamp.is_ambiguous:
        return "ambiguous-date", (
            f"The date {quoted(text)} could have the day or the month first."
        ) + options.advice(
            "--date-order",
            "Say which with --date-order dmy or --date-order mdy.",
            otherwise="Write it as 2026-02-03.",
        )
    if stamp.unknown_zone:
        return "bad-time", (
            f"The zone {stamp.unknown_zone} in {quoted(text)} is unknown or has several meanings. "
            "Write an offset such as +05:30 in its place."
        ) + options.advice("--timezone", "If it is the course's own, name that with --timezone.")
    if stamp.dmy or stamp.mdy:
        order = "day first" if options.date_order == "dmy" else "month first"
        return "bad-time", f"The date {quoted(text)} cannot be read {order}, as was asked."
    return "bad-time", f"The time {quoted(text)} cannot be read. Write it as 2026-02-03 14:05."
