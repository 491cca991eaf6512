from datetime import datetime, timedelta, timezone

import pytest

from grader.course.overrides_file import read_overrides
from grader.course.roster import Enrolled
from grader.course.roster_file import read_roster
from grader.files import safe_cell
from grader.findings import InputError
from grader.submissions import ReadOptions

OVERRIDES = "student,problem,part,score,comment\n"


@pytest.fixture
def roster(save):
    return lambda text, **options: read_roster(save("roster.csv", text), ReadOptions(**options))


@pytest.mark.parametrize("text", ["007\n\ns002\n", "Student\n007\ns002", "# Week 3\n007\ns002"])
def test_a_list_of_ids(roster, text):
    assert roster(text).students == [Enrolled("007"), Enrolled("s002")]


def test_canvas_gradebook(roster):
    got = roster(
        "Student,ID,SIS User ID,SIS Login ID,Section,HW1 (345)\n,,,,,Manual Posting\n"
        '    Points Possible,,,,,10\n"01, Student",101,s001,u1,A,8\n"Student, Test",9,,ab12,A,\n'
    )
    assert got.students == [Enrolled("s001", "01, Student", "", "101", "s001", "u1", "A")]
    assert got.columns[-1] == "HW1 (345)"


@pytest.mark.parametrize(
    "text",
    [
        "First name,Last name,ID number,Institution,Email address\nStudent,01,s001,,a@example.edu",
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\n01\tStudent\tu1\ts001\n'
        "x\ty\tt_previewuser\t",
        "OrgDefinedId,Username,Last Name,First Name,End-of-Line Indicator\n#s001,#u1,01,Student,#",
    ],
)
def test_other_gradebooks(roster, text):
    assert [(one.student, one.name) for one in roster(text).students] == [("s001", "Student 01")]


def test_find_is_exact_and_near_miss_only_suggests(roster):
    got = roster(
        "student,email,username,lms_id\ns001,A@example.edu,both,s002\ns002,,both,102\n007,,,\n"
    )
    found = [got.find(id) for id in ("s002", "a@EXAMPLE.edu", "102", "both", "S001", "")]
    assert [one and one.student for one in found] == ["s002", "s001", "s002", None, None, None]
    slips = ("S001", "sOO1", "7", "s020", "s002@example.edu", "zebra")
    assert list(map(got.near_miss, slips)) == ["s001", "s001", "007", "s002", "s002", None]


@pytest.mark.parametrize(
    ("text", "hours"),
    [("2", 48), ("2 days", 48), ("48 h", 48), ("1,5", 36), ("1 week", 168), ("1d 6h", 30)],
)
def test_extensions(roster, text, hours):
    (one,) = roster(f"student;extension\ns1;{text}\n").students
    assert (one.extension, one.due) == (timedelta(hours=hours), None)


def test_a_date_means_its_end_in_the_zone_of_the_deadline(roster):
    due = datetime(2026, 2, 3, tzinfo=timezone.utc)
    (one,) = roster("student,due\ns1,2026-02-10\n", due=due).students
    assert one.due == datetime(2026, 2, 10, 23, 59, 59, tzinfo=timezone.utc)


def test_every_mistake_in_a_roster_is_reported(roster):
    with pytest.raises(InputError) as caught:
        roster("student,name,extension\ns1,A,soon\n,B,\ns1,C,\ns4,D,2/3/2026\ns5,E,-1\n")
    assert [(f.line, f.code) for f in caught.value.findings] == [
        (2, "bad-extension"),
        (3, "no-student"),
        (4, "repeated-student"),
        (5, "ambiguous-date"),
        (6, "bad-extension"),
    ]


def test_a_filled_in_review_list(save, questions):
    text = (
        "student;problem;part;score;comment;answer;status;max_score;reason\n"
        f"007;Wall;t;0,5;;{safe_cell('-1,983')};correct;1;Two readings\n"
        "s2;wall;q;;;x;unreadable;1;\ns3;pipe;q;;See me;;blank;1;\n"
    )
    overrides, findings = read_overrides(save("review.csv", text), questions)
    assert findings == []
    assert [(o.student, o.part, o.score, o.comment, o.answer, o.line) for o in overrides] == [
        ("007", "T", 0.5, "", "-1,983", 2),
        ("s3", "q", None, "See me", "", 4),
    ]


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ("s1,wall,q,NaN,", "bad-score"),
        ("s1,wall,q,-1,", "bad-score"),
        ("s1,wall,q,0,5,Good", "extra-cells"),
        ("s1,wal,q,1,", "unknown-part"),
        (",wall,q,1,", "no-student"),
        ("s1,wall,q,1,\ns1,wall,q,0,", "conflicting-overrides"),
    ],
)
def test_a_bad_override_is_not_applied(save, questions, rows, code):
    path = save("o.csv", f"{OVERRIDES}{rows}\ns2,wall,q,0,\ns2,wall,q,0,\n")
    overrides, findings = read_overrides(path, questions)
    assert [(one.student, one.score, one.answer) for one in overrides] == [("s2", 0, None)]
    assert [finding.code for finding in findings] == [code]


def test_an_unusable_overrides_file_is_a_finding(save, tmp_path, questions):
    assert read_overrides(tmp_path / "no.csv", questions)[1][0].code == "missing-file"
    assert (
        read_overrides(save("o.csv", "student,score\n"), questions)[1][0].code == "missing-column"
    )
