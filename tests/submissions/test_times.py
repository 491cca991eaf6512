from datetime import datetime, timezone

import pytest

from grader.findings import InputError
from grader.submissions import localise

NAIVE = datetime(2026, 2, 10, 17)
AWARE = NAIVE.replace(tzinfo=timezone.utc)


def sheet(*times, same=False):
    rows = (f's{0 if same else at},"{time}",{at},,\n' for at, time in enumerate(times))
    return "student,submitted,wall.q,wall.T,pipe.q\n" + "".join(rows)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2026-02-03T14:05:00.5Z", "02-03T14:05:00.500000+00:00"),
        ("2026-02-03 14:05:00 -0700", "02-03T14:05:00-07:00"),
        ("2026-02-03T14:05+05:30", "02-03T14:05:00+05:30"),
        ("2026/02/03 12:05:00 AM MST", "02-03T00:05:00-07:00"),
        ("20260203T140500Z", "02-03T14:05:00+00:00"),
        ("Tuesday, 3 February 2026, 2:05\u202fPM", "02-03T14:05:00"),
        ("Feb 3rd, 2026 at 2pm", "02-03T14:00:00"),
        ("3. März 2026 14:05", "03-03T14:05:00"),
        ("03-Feb-26 14.05", "02-03T14:05:00"),
        ("03.02.2026 14:05", "02-03T14:05:00"),
        ("2/13/26 2:05 p.m.", "02-13T14:05:00"),
        ("46056.5", "02-03T12:00:00"),
        ("2026-02-03", "02-03T00:00:00"),
    ],
)
def test_spellings(read, text, expected):
    assert read(sheet(text)).times == [f"2026-{expected}"]


def test_one_telling_date_settles_its_column(read):
    got = read(sheet("2/3/2026 9:00", "13/3/2026 9:00"), due=NAIVE)
    assert (got.times[0], got.codes) == ("2026-03-02T09:00:00", [])


def test_an_ambiguous_date_matters_only_with_a_deadline(read):
    text = sheet("2/3/2026 9:00")
    assert read(text, needs_times=True).codes == []
    got = read(text, due=NAIVE)
    assert (got.errors, got.times, got.rows[0][1]) == ([("ambiguous-date", 2)], [None], "0")
    assert "--date-order" in got.said
    assert read(text, due=NAIVE, date_order="mdy").times == ["2026-02-03T09:00:00"]


def test_attempts_are_ordered_when_both_readings_agree(read):
    got = read(sheet("2/4/2026 9:00", "2/3/2026 9:00", same=True), needs_times=True)
    assert ([row[1] for row in got.rows], got.codes) == (["1", "0"], [])
    got = read(sheet("2/3/2026 9:00", "3/2/2026 9:00", same=True), needs_times=True)
    assert got.codes == ["ambiguous-date"]


@pytest.mark.parametrize("text", ["yesterday", "2026-02-30 10:00", "2026-02-03 25:00"])
def test_an_unreadable_time_matters_only_with_a_deadline(read, text):
    assert read(sheet(text)).codes == []
    assert read(sheet(text), due=NAIVE).errors == [("bad-time", 2)]


def test_a_missing_zone(read):
    text = sheet("2026-07-03 14:05")
    got = read(text, due=AWARE)
    assert (got.codes, got.times) == (["missing-timezone"], [None])
    assert "--timezone" in got.said
    assert read(text, due=AWARE, timezone="Europe/London").times == ["2026-07-03T14:05:00+01:00"]


def test_zoned_times_against_a_deadline_without_one(read):
    one, two = "2026-02-03 14:05 UTC", "2026-02-03 14:05 EST"
    assert read(sheet(one), due=NAIVE).codes == ["assumed-timezone"]
    assert read(sheet(one, two), due=NAIVE).codes == ["missing-timezone"]
    assert read(sheet(one, two), due=NAIVE, timezone="UTC").codes == []


def test_the_stated_zone_decides_a_shared_abbreviation(read):
    got = read(sheet("2026-02-03 14:05 CST"), timezone="Asia/Shanghai")
    assert got.times == ["2026-02-03T14:05:00+08:00"]


def test_localise():
    assert localise(NAIVE, None) == NAIVE
    assert localise(AWARE, "-05:00") == AWARE
    assert localise(NAIVE, "america/new york").isoformat() == "2026-02-10T17:00:00-05:00"
    for name in ("Europe/Londn", "../etc", "+99"):
        with pytest.raises(InputError, match="not a time zone"):
            localise(NAIVE, name)


@pytest.mark.parametrize(
    "text",
    [
        "mardi 17 février 2026, 16:05",
        "mar. 17 févr. 2026 à 16 h 05",
        "Dienstag, 17. Februar 2026 um 16:05 Uhr",
        "martes, 17 de febrero de 2026, 16:05",
        "17 de feb. de 2026 a las 4:05 p. m.",
        "terça-feira, 17 fev. 2026, 16:05",
        "17 de fevereiro de 2026 às 16:05",
        "2026/02/17 4:05:00 da tarde",
        "17 febbraio 2026 16:05",
        "dinsdag, 17 februari 2026, 16:05",
        "17 lutego 2026, 16:05",
        "17 февраля 2026 г., 16:05",
        "17 Şubat 2026, 16:05",
        "2026年2月17日 下午4:05",
        "2026. 2. 17 오후 4:05:00",
    ],
)
def test_dates_in_other_languages(read, text):
    assert read(sheet(text)).times == ["2026-02-17T16:05:00"]


def test_a_word_that_is_a_weekday_and_a_month(read):
    assert read(sheet("mar, 17 mar 2026, 16:05")).times == ["2026-03-17T16:05:00"]


@pytest.mark.parametrize(
    ("zone", "course", "offset"),
    [
        ("MSK", "Europe/London", "+03:00"),
        ("Uhr MESZ", "Europe/London", "+02:00"),
        ("(EDT)", None, "-04:00"),
        ("ET", None, "-04:00"),
        ("Asia/Kolkata", None, "+05:30"),
        ("IST", "Asia/Kolkata", "+05:30"),
        ("IST", "+05:30", "+05:30"),
        ("IST", "Europe/Dublin", "+01:00"),
        ("CST", "America/New_York", "-06:00"),
        ("GMT+0530 (India Standard Time)", None, "+05:30"),
    ],
)
def test_a_zone_is_understood(read, zone, course, offset):
    got = read(sheet(f"2026-07-03 14:05 {zone}"), timezone=course)
    assert got.times == [f"2026-07-03T14:05:00{offset}"]


@pytest.mark.parametrize("zone", ["IST", "CST", "AST", "XYZT", "(India Standard Time)", "ist"])
def test_a_doubtful_zone_is_refused_by_name(read, zone):
    got = read(sheet(f"2026-02-03 14:05 {zone}"), timezone="Europe/London", due=AWARE)
    assert (got.errors, got.times) == ([("bad-time", 2)], [None])
    assert zone in got.said


def test_a_date_alone_on_the_day_of_the_deadline_is_named(read):
    assert read(sheet("2026-02-10"), due=NAIVE, penalises_late=True).codes == ["no-time"]
    assert read(sheet("2026-02-09"), due=NAIVE, penalises_late=True).codes == []


@pytest.mark.parametrize("text", ["2/3/2026 9:00", "2026-02-03 14:05", "2026-02-03 14:05 IST"])
def test_messages_advise_only_the_options_that_the_command_has(read, text):
    got = read(sheet(text), due=AWARE, flags=())
    assert got.errors
    assert "--" not in got.said
