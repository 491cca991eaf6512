"""What an offset or an abbreviation written after a time means."""

from __future__ import annotations

import re
from datetime import timedelta, timezone, tzinfo

# Hours east of UTC, with the German and French names for Europe's zones.
_NAMES_BY_OFFSET = {
    -12: "AOE",
    -10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "CST MDT", -5: "EST CDT COT PET",
    -4: "EDT CLT", -3: "BRT ART CLST", -2.5: "NDT", -3.5: "NST", 0: "Z UT UTC GMT WET WEZ",
    1: "CET WEST BST WAT MEZ WESZ HNEC", 2: "CEST EET SAST CAT MESZ OEZ HAEC",
    3: "EEST MSK EAT TRT IDT OESZ", 5: "PKT", 5.75: "NPT", 7: "WIB ICT", 8: "SGT HKT MYT PHT AWST",
    9: "JST KST", 9.5: "ACST", 10: "AEST", 10.5: "ACDT", 11: "AEDT", 12: "NZST", 13: "NZDT",
}  # fmt: skip
_OFFSETS = {name: hours for hours, names in _NAMES_BY_OFFSET.items() for name in names.split()}
# Names that several countries use. One counts only for a course near one of its meanings.
_SHARED = {"CST": (-6, 8), "IST": (5.5,), "AST": (-4, 3), "ADT": (-3,)}
_NEAR = timedelta(hours=2)
_FARTHEST_HOURS = 14
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+−])(\d\d?)(?::?([0-5]\d))?", re.IGNORECASE)

REGIONS = {
    "ET": "America/New_York",
    "CT": "America/Chicago",
    "MT": "America/Denver",
    "PT": "America/Los_Angeles",
}
"""Names that stand for both winter and summer time."""
_IN_WORDS = {"EASTERN": "ET", "CENTRAL": "CT", "MOUNTAIN": "MT", "PACIFIC": "PT", "МСК": "MSK"}


def abbreviation(word: str) -> str:
    """The abbreviation of the zone that `word` names, in any case; "" if it names none."""
    word = word.upper()
    return (
        word if word in _OFFSETS or word in _SHARED or word in REGIONS else _IN_WORDS.get(word, "")
    )


def fixed_zone(name: str, course_offset: timedelta | None = None) -> tzinfo | None:
    """The zone of an offset or an abbreviation; None if it is unknown or in doubt."""
    name = name.upper()
    if name in _SHARED and course_offset is not None:
        meanings = (timedelta(hours=hours) for hours in _SHARED[name])
        return next((timezone(one) for one in meanings if abs(one - course_offset) <= _NEAR), None)
    if name in _OFFSETS:
        return timezone(timedelta(hours=_OFFSETS[name]))
    if (offset := _OFFSET.fullmatch(name)) and int(offset[2]) <= _FARTHEST_HOURS:
        east = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(east if offset[1] == "+" else -east)
    return None
