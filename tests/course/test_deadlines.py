"""In 2026, New York's clocks change on 8 March and 1 November."""

from datetime import datetime, timedelta

import pytest

from grader.course.deadlines import Calendar, days_late
from grader.course.roster import Enrolled

NEW_YORK = "America/New_York"
at = datetime.fromisoformat


@pytest.mark.parametrize(
    ("due", "submitted", "days"),
    [
        ("2026-10-31 20:00", "2026-11-01T19:30-05:00", 1),  # 24.5 hours
        ("2026-10-31 20:00", "2026-11-01T20:00-05:00", 1),
        ("2026-10-31 20:00", "2026-11-01T20:01-05:00", 2),
        ("2026-03-07 20:00", "2026-03-08T20:00-04:00", 1),
        ("2026-03-07 20:00", "2026-03-08T20:30-04:00", 2),  # 23.5 hours
        ("2026-11-01T00:00+00:00", "2026-11-02T00:30+00:00", 1),  # the first row, written in UTC
        ("2026-11-01T01:30-05:00", "2026-11-01T01:45-04:00", 0),  # in the hour that comes twice
        ("2026-11-01T01:30-04:00", "2026-11-01T01:15-05:00", 1),
        ("2026-02-03 17:00", "9999-12-31T23:59+00:00", 2912410),
    ],
)
def test_late_days_follow_the_calendar(due, submitted, days):
    assert days_late(at(submitted), Calendar.of(at(due), NEW_YORK).due) == days


@pytest.mark.parametrize(
    ("days", "hours", "deadline"),
    [
        (2, 0, "2026-11-02T20:00:00-05:00"),
        (0, 48, "2026-11-02T19:00:00-05:00"),
        (1, 3, "2026-11-01T23:00:00-05:00"),
    ],
)
def test_an_extension_in_days_keeps_the_time_of_day_and_hours_are_hours(days, hours, deadline):
    entry = Enrolled("s1", extension=timedelta(days=days, hours=hours), extension_days=days)
    assert (
        Calendar.of(at("2026-10-31T20:00-04:00"), NEW_YORK).deadline(entry).isoformat() == deadline
    )


def test_an_extension_never_makes_anyone_late():
    calendar, early = Calendar.of(at("2026-02-24 17:00"), NEW_YORK), at("2026-02-19 17:00")
    extended = Enrolled("s1", due=early, due_is_extension=True)
    assert calendar.deadline(extended) == calendar.deadline(None, granted=early) == calendar.due
    assert calendar.early_deadlines([extended]) == []


def test_a_deadline_of_ones_own_may_be_earlier_but_not_silently():
    calendar, entry = (
        Calendar.of(at("2026-02-24 17:00"), None),
        Enrolled("s1", due=at("2026-02-19")),
    )
    assert calendar.deadline(entry) == at("2026-02-19")
    (warning,) = calendar.early_deadlines([entry])
    assert "s1" in warning.message


@pytest.mark.parametrize("served", [False, True])
def test_a_time_with_no_zone_takes_the_deadlines_whatever_the_machines(served, monkeypatch):
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    calendar = Calendar.of(at("2026-02-03T17:00-05:00"), None, served=served)
    assert calendar.deadline(Enrolled("s1", due=at("2026-02-10 17:00"))) == at(
        "2026-02-10T22:00+00:00"
    )
    assert calendar.zone_name == "-05:00"


def test_a_server_falls_back_on_its_own_zone(monkeypatch):
    monkeypatch.setenv("TZ", NEW_YORK)
    calendar = Calendar.of(at("2026-10-31 20:00"), None, served=True)
    assert (calendar.zone_name, calendar.due) == (NEW_YORK, at("2026-11-01T00:00+00:00"))
