from datetime import datetime, timedelta

import pytest

from grader.course.roster_file import read_roster, read_rosters
from grader.findings import InputError


@pytest.fixture
def roster(save):
    return lambda text: read_roster(save("roster.csv", text))


@pytest.mark.parametrize(
    ("header", "cell", "hours", "days"),
    [
        ("extension", "2", 48, 2),
        ("extension", "48 h", 48, 0),
        ("extension", "1d 6h", 30, 1),
        ("extension", "1.5 days", 36, 1),
        ("Extension (hrs)", "24", 24, 0),
        ("Extension [min]", "90", 1.5, 0),
        ("extension_hours", "36", 36, 0),
        ("ExtensionWeeks", "1", 168, 7),
        ("Extension in hours", "2 days", 48, 2),
        ("Hours of extension", "5", 5, 0),
        ("Verlängerung (Stunden)", "12", 12, 0),
        ("Extension (days),Extension (hours)", "1,30", 54, 1),
    ],
)
def test_days_follow_the_calendar_and_a_unit_in_the_header_counts(
    roster, header, cell, hours, days
):
    got = roster(f"student,{header}\ns1,{cell}\n")
    (one,) = got.students
    assert (one.extension, one.extension_days) == (timedelta(hours=hours), days)
    assert got.findings == []


def test_working_days_are_not_counted_as_days(roster):
    with pytest.raises(InputError, match="working days"):
        roster("student,Extension (working days)\ns1,2\n")


@pytest.mark.parametrize(
    ("header", "is_extension"),
    [("due", False), ("New deadline", False), ("Extended due date", True), ("Extended to", True)],
)
def test_a_date_is_a_deadline_or_an_extension(roster, header, is_extension):
    one, two = roster(f"student,{header}\na,2026-02-19 17:00\nb,2026-02-19 17:00:00\n").students
    assert (one.due, one.due_is_extension) == (datetime(2026, 2, 19, 17, 0, 59), is_extension)
    assert two.due == datetime(2026, 2, 19, 17)


def test_an_extension_does_not_bring_a_students_own_deadline_forward(roster):
    (one,) = roster("student,extension,due\ns1,2026-02-19,2026-02-21\n").students
    assert one.due.day == 21


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Agreed with tutor", "2026-02-19 17:00"),
        ("Nouvelle date", "19 février 2026"),
        ("Allowance", "2 days"),
        ("Grace days", "2"),
        ("HW3 extension", "2"),
        ("extension,Extension", ",2"),
    ],
)
def test_a_column_of_times_that_is_not_used_is_named(roster, header, cell):
    got = roster(f"student,{header}\ns1,{cell}\n")
    assert [finding.code for finding in got.findings] == ["unused-column"]
    assert header.split(",")[-1] in got.findings[0].message


def test_a_gradebooks_own_columns_draw_no_warning(roster):
    header = "Username,Last Access,Extra credit (501),Week 3,Late homework (502)"
    assert roster(f"{header}\nu1,2026-02-03 14:05:00,2,3,4\n").findings == []


@pytest.mark.parametrize(
    "text",
    [
        "LastName,FirstName,ID,SIS User ID,SIS Login ID,Section,HW (5)\n,,,,,,Manual Posting\n"
        "    Points Possible,,,,,,10.00\n01,Student,11,s001,u1,A,\nStudent,Test,99,,0f3a9c,A,\n",
        "Student;ID;SIS User ID;SIS Login ID;Section;HW (5)\n    Points possibles;;;;;10,00\n"
        f"Student 01;11;s001;u1;A;\nÉtudiant test;99;;{'0f' * 20};A;\n",
    ],
)
def test_canvas_rows_that_are_not_students(roster, text):
    got = roster(text)
    assert [(one.student, one.name) for one in got.students] == [("s001", "Student 01")]
    assert got.points == {"HW (5)": 10}


def test_emails_are_found_under_a_header_in_any_language(roster):
    got = roster("Imię,Nazwisko,Adres poczty\nStudent,01,a@example.edu\n")
    assert [one.student for one in got.students] == ["a@example.edu"]


def test_lists_that_hold_different_ids_are_joined(save):
    gradebook = save("a.csv", "ID-Nummer,E-Mail-Adresse\ns001,a@example.edu\ns002,b@example.edu\n")
    worksheet = save("b.csv", "ID,E-Mail-Adresse,extension\nTeilnehmer/in8,A@example.edu,2\n")
    got = read_rosters([gradebook, worksheet])
    assert [one.student for one in got.students] == ["s001", "s002"]
    assert (got.find("Participant 8").student, got.students[0].extension_days) == ("s001", 2)


@pytest.mark.parametrize(
    "second",
    ["student,email\ns002,a@example.edu\n", "email,extension\na@example.edu,3\n"],
)
def test_lists_that_contradict_each_other_are_refused(save, second):
    first = save("a.csv", "student,email,extension\ns001,a@example.edu,2\ns002,,\n")
    with pytest.raises(InputError):
        read_rosters([first, save("b.csv", second)])


def test_a_total_is_not_a_student(roster):
    got = roster("student,extension\ns1,2\nTotal,2\n")
    assert ([one.student for one in got.students], len(got.findings)) == (["s1"], 1)


@pytest.mark.parametrize("header", ["Extension (months)", "Extension (secs)", "Extension (%)"])
def test_a_bare_number_in_an_unknown_unit_is_not_taken_for_days(roster, header):
    with pytest.raises(InputError, match="neither a date nor a length"):
        roster(f"student,{header}\ns1,2\n")


@pytest.mark.parametrize("columns", ["extension,unit\ns1,48,hours", "extension\ns1,48:00:00"])
def test_hours_beside_the_number_or_as_a_duration(roster, columns):
    (student,) = roster(f"student,{columns}\n").students
    assert (student.extension, student.extension_days) == (timedelta(hours=48), 0)


def test_a_bare_48_is_days_with_a_warning(roster):
    got = roster("student,extension\ns1,48\ns2,2\n")
    assert [(f.code, f.line) for f in got.findings] == [("bad-extension", 2)]


def test_a_zone_in_the_header_of_a_deadline_counts(roster):
    (student,) = roster("student,Due (EST)\ns1,2026-02-18 17:00:00\n").students
    assert student.due.isoformat() == "2026-02-18T17:00:00-05:00"


@pytest.mark.parametrize("cell", ["2026-02-20", "Feb 20", "48:00", "2 days"])
def test_one_time_among_other_notes_is_named(roster, cell):
    got = roster(f"student,Notes\ns1,{cell}\ns2,fine\ns3,fine\n")
    assert [finding.code for finding in got.findings] == ["unused-column"]
