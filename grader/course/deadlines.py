"""When work is due, and how late it is. Days follow the course's calendar; hours are hours."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from pathlib import Path

from grader.course.roster import Enrolled
from grader.findings import Finding, InputError
from grader.submissions.times import find_zone

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Calendar:
    """A set's deadline, and the zone by whose clocks the course counts its days."""

    due: datetime | None = None
    zone: tzinfo | None = None
    served: bool = False
    """A server compares times with its own clock, so it cannot leave one without a zone."""

    @classmethod
    def of(cls, due: datetime | None, zone_name: str | None, *, served: bool = False) -> Calendar:
        """The zone is the one named, or else the deadline's own, or else a server's."""
        zone = find_zone(zone_name) if zone_name else due.tzinfo if due else None
        if zone is None and served:
            zone = _machine_zone()
        unset = cls(None, zone, served)
        return cls(unset.place(due) if due else None, zone, served)

    @property
    def zone_name(self) -> str | None:
        """As `--timezone` takes it: the zone's name, or else the deadline's offset."""
        offset = f"{self.due:%z}" if self.due else ""
        return getattr(self.zone, "key", None) or (
            f"{offset[:3]}:{offset[3:5]}" if offset else None
        )

    def place(self, moment: datetime) -> datetime:
        """The moment on the course's clocks. A time that names no zone is read on them."""
        try:
            if self.zone is None:
                return moment.astimezone() if self.served else moment
            if moment.tzinfo is None:
                return moment.replace(tzinfo=self.zone)
            return moment.astimezone(self.zone)
        except (OverflowError, OSError, ValueError):
            # The year 1 or 9999, where hours cannot matter.
            return moment if moment.tzinfo else moment.replace(tzinfo=timezone.utc)

    def deadline(self, entry: Enrolled | None, granted: datetime | None = None) -> datetime | None:
        """One student's deadline. An extension `granted` by staff replaces any in the roster."""
        if granted:
            return self._extended_to(granted)
        if entry is None:
            return self.due
        due = self.due
        if entry.due:
            due = self._extended_to(entry.due) if entry.due_is_extension else self.place(entry.due)
        if due is None or not entry.extension:
            return due
        days = timedelta(days=entry.extension_days)
        return _after(due, days, entry.extension - days)

    def early_deadlines(self, entries: list[Enrolled]) -> list[Finding]:
        """A warning if a roster's `due` column puts anyone's deadline before the class's."""
        early = [
            entry.student
            for entry in entries
            if self.due and (own := self.deadline(entry)) and is_after(self.due, own)
        ]
        if not early:
            return []
        more = f" and {len(early) - 1} more" if len(early) > 1 else ""
        message = (
            f"The roster makes work due before the class's deadline for {early[0]}{more}. If "
            'those dates are extensions, head their column "extension": that can make nobody late.'
        )
        return [Finding("warning", "early-deadline", message)]

    def _extended_to(self, moment: datetime) -> datetime:
        moment = self.place(moment)
        return self.due if self.due and is_after(self.due, moment) else moment


def is_after(moment: datetime, other: datetime) -> bool:
    """Where only one has a zone, the other is taken to be in it too."""
    return _seconds_between(other, moment) > 0


def days_late(submitted: datetime | None, due: datetime | None) -> int:
    """Days begun since the deadline. Each ends at the deadline's time of day."""
    if submitted is None or due is None or not is_after(submitted, due):
        return 0
    days = math.ceil(_seconds_between(due, submitted) / DAY.total_seconds())
    # A change of the clocks makes one day 23 or 25 hours long.
    if days > 1 and not is_after(submitted, _after(due, (days - 1) * DAY)):
        return days - 1
    return days + 1 if is_after(submitted, _after(due, days * DAY)) else days


def _seconds_between(start: datetime, end: datetime) -> float:
    on_the_clock = end.replace(tzinfo=None) - start.replace(tzinfo=None)
    start_offset, end_offset = start.utcoffset(), end.utcoffset()
    if start_offset is None or end_offset is None:
        return on_the_clock.total_seconds()
    return (on_the_clock - (end_offset - start_offset)).total_seconds()


def _after(moment: datetime, days: timedelta, hours: timedelta = timedelta()) -> datetime:
    """`days` later on the calendar, and then `hours` of elapsed time later."""
    try:
        moment += days  # Python adds to the time on the clock.
        if hours and moment.tzinfo:
            return (moment.astimezone(timezone.utc) + hours).astimezone(moment.tzinfo)
        return moment + hours
    except OverflowError:
        return datetime.max.replace(tzinfo=moment.tzinfo)


def _machine_zone() -> tzinfo | None:
    """By name, so that it knows when its clocks change. None where the system gives no name."""
    setting = os.environ.get("TZ", "").lstrip(":") or str(Path("/etc/localtime").resolve())
    name = setting.rpartition("zoneinfo/")[2]
    if "/" in name:  # A bare "UTC+5" in TZ means five hours west, and is left to the system.
        with suppress(InputError):
            return find_zone(name)
    return None
