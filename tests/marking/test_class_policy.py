import json

import pytest
from authoring import WALL, set_text

import grader
from grader.course.issued import numbers_shown, record_path, write_record
from grader.problems.key import solve_problems

PARTS = {"q": 'find = "heat_rate", points = 6', "u": 'find = "U", points = 4, carry_forward = 0'}
LATE = 'due = 2026-02-03T17:00:00Z\nlate = { per_day = "10%" }'
HEADER = "student,submitted,p.q,p.u\n"


@pytest.fixture
def grade(tmp_path):
    def run(rows, grading=LATE, text=None, **files):
        text = text or set_text(PARTS, top=f"[grading]\n{grading}")
        (tmp_path / "set.toml").write_text(text)
        (tmp_path / "answers.csv").write_text(rows if rows.startswith("student") else HEADER + rows)
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content)
        paths = {name: tmp_path / f"{name}.csv" for name in files}
        return grader.grade(grader.load(tmp_path / "set.toml"), tmp_path / "answers.csv", **paths)

    return run


def scores(results):
    return {student.student: student.score for student in results.students}


@pytest.mark.parametrize(
    ("submitted", "score"),
    [
        ("2026-02-03T17:00:00Z", 10),
        ("2026-02-03T17:00:01Z", 9),
        ("2026-02-03T12:30:00-05:00", 9),
        ("2026-02-04T17:00:00Z", 9),
        ("2026-02-04T17:00:01Z", 8),
        ("2026-03-04T17:00:00Z", 0),
    ],
)
def test_each_day_begun_costs_its_share(grade, submitted, score):
    (student,) = grade(f"s1,{submitted},1000,1\n").students
    assert (student.score, student.late_penalty) == (score, 10 - score)
    assert [mark.score for mark in student.parts] == [6, 4]


@pytest.mark.parametrize(("attempts", "score"), [("best", 9), ("latest", 3.2), ("first", 6)])
def test_which_attempt_counts(grade, attempts, score):
    rows = (
        "s1,2026-02-05T10:00:00Z,7,1\ns1,2026-02-01T10:00:00Z,1000,7\n"
        "s1,2026-02-04T10:00:00Z,1000,1\ns1,2026-02-06T10:00:00Z,,\n"
    )
    assert scores(grade(rows, f'{LATE}\nattempts = "{attempts}"')) == {"s1": score}


def test_a_late_resubmission_never_lowers_an_on_time_mark(grade):
    rows = "s1,2026-02-01T10:00:00Z,1000,1\ns1,2026-02-09T10:00:00Z,1000,1\n"
    (student,) = grade(rows).students
    assert (student.score, student.days_late, student.attempts) == (10, 0, 2)


def test_the_attempt_is_chosen_problem_by_problem(grade):
    first = set_text(PARTS, top=f"[grading]\n{LATE}")
    text = first + first[first.index("[[problems]]") :].replace('id = "p"', 'id = "p2"')
    rows = (
        "student,submitted,p.q,p.u,p2.q,p2.u\n"
        "s1,2026-02-01T10:00:00Z,1000,1,7,7\ns1,2026-02-04T10:00:00Z,7,7,1000,1\n"
    )
    assert scores(grade(rows, text=text)) == {"s1": 19}


def test_the_roster(grade):
    roster = "student,name,email,extension\ns001,Student 01,a@x.example,2 days\ns002,Student 02,,\n"
    rows = "A@x.example,2026-02-06T10:00:00Z,1000,1\ns0002,2026-02-01T10:00:00Z,1000,7\n"
    results = grade(rows, roster=roster)
    assert scores(results) == {"s001": 9, "s002": 0, "s0002": 6}
    assert [(s.name, s.attempts) for s in results.students[:2]] == [
        ("Student 01", 1),
        ("Student 02", 0),
    ]
    messages = {finding.code: finding.message for finding in results.findings}
    assert '"s002"' in messages["not-on-roster"]
    assert "s002" in messages["nothing-handed-in"]
    assert results.ok


def test_a_part_with_no_column_needs_review(grade):
    results = grade("student,p.q\n007,1000\ns2,7\n", "")
    assert scores(results) == {"007": 6, "s2": 0}
    assert [student.parts[1].status for student in results.students] == ["needs-review"] * 2
    assert [finding.level for finding in results.findings] == ["warning"]


def test_overrides(grade):
    overrides = "student,problem,part,score,comment\ns1,p,q,5,Good method\ns1,p,u,,Tidy\n"
    (student,) = grade("s1,2026-02-04T10:00:00Z,a thousand-ish,1\n", overrides=overrides).students
    q, u = student.parts
    assert (q.status, q.score, q.overridden, q.review) == ("partial", 5, True, None)
    assert "instructor" in q.feedback
    assert (u.score, u.overridden, "Tidy" in u.feedback) == (4, False, True)
    assert student.score == 8.1


def test_an_override_stays_with_the_answer_it_was_written_for(grade):
    overrides = "student,problem,part,score,comment,answer\ns1,p,q,2,,what\n"
    assert scores(grade("s1,,what,\ns1,,1000,\n", "", overrides=overrides)) == {"s1": 6}
    (student,) = grade("s1,,7,\n", "", overrides=overrides).students
    assert student.score == 2
    assert "different answer" in student.parts[0].review


@pytest.mark.parametrize("row", ["s9,p,q,1,", "s1,p,q,60,"])
def test_an_override_that_cannot_be_used_is_an_error(grade, row):
    results = grade("s1,,1000,1\n", "", overrides=f"student,problem,part,score,comment\n{row}\n")
    assert scores(results) == {"s1": 10}
    assert [(f.code, f.line) for f in results.findings] == [("bad-override", 2)]


def test_one_students_impossible_numbers_do_not_stop_the_class(grade):
    given = WALL.replace('"3 cm"', '{ choices = ["1 cm", "3 cm"] }')
    text = set_text({"t": 'find = "temperature", at = "17 cm"'}, given)
    results = grade("student,p.t\n" + "".join(f"s{n},30\n" for n in range(12)), text=text)
    found = [student.parts[0].status for student in results.students]
    assert set(found) == {"correct", "needs-review"}
    assert len(results.findings) == found.count("needs-review")
    assert not results.ok


def test_students_are_marked_against_the_numbers_issued(grade, tmp_path):
    drawn = set_text(PARTS, WALL.replace('"3 cm"', '{ choices = ["3 cm"] }'))
    assert scores(grade("s1,,1000,1\n", text=drawn)) == {"s1": 10}
    numbers = numbers_shown(solve_problems(grader.load(tmp_path / "set.toml"), "s1"))
    write_record(record_path(tmp_path / "set.toml"), "set", {"s1": numbers})
    assert grade("s1,,1000,1\n", text=drawn).findings == []
    for edited in (drawn.replace('["3 cm"]', '["8 cm"]'), drawn.replace('"14 cm"', '"1 m"')):
        results = grade("s1,,1000,1\ns2,,1000,1\n", text=edited)
        assert scores(results) == {"s1": 10, "s2": 0}
        assert {finding.code for finding in results.findings} == {"set-changed", "not-issued"}


def test_a_row_that_names_two_students_is_marked_for_neither(grade):
    roster = "student,email\ns1,a@x.example\ns2,b@x.example\n"
    rows = "student,email,p.q,p.u\ns1,b@x.example,1000,1\ns22,b@x.example,1000,7\n"
    results = grade(rows, "", roster=roster)
    assert scores(results) == {"s1": 0, "s2": 6}
    assert [(f.code, f.line) for f in results.findings[:3]] == [
        ("shared-id", 3),
        ("conflicting-ids", 2),
        ("not-on-roster", 3),
    ]


def test_a_record_cell_counts_only_in_a_file_that_is_named(grade, tmp_path):
    override = {"problem": "p", "part": "q", "score": 6, "comment": "", "answer": None}
    cell = {
        "format": 1,
        "set": "set",
        "overrides": [override | {"replaced": 0, "legacy_attempts": 0}],
    }
    rows = 'student,p.q,p.u,grader-record\ns1,7,7,"{}"\n'.format(
        json.dumps(cell).replace('"', '""')
    )
    named = grade(rows, "")
    assert (scores(named), named.findings[0].code) == ({"s1": 6}, "record-applied")
    (tmp_path / "uploads").mkdir()
    (tmp_path / "uploads" / "s1.csv").write_text(rows)
    uploaded = grader.grade(grader.load(tmp_path / "set.toml"), tmp_path / "uploads")
    assert (scores(uploaded), uploaded.ok) == ({"s1": 0}, False)


@pytest.mark.parametrize(
    "cell",
    ["{", "[]", '{"format":9}', '{"format":1,"set":"x"}', '{"format":1,"set":"set","numbers":1}'],
)
def test_a_record_cell_that_cannot_be_used_is_an_error(grade, cell):
    results = grade(
        'student,p.q,p.u,grader-record\ns1,1000,1,"{}"\n'.format(cell.replace('"', '""')), ""
    )
    assert (scores(results), [f.code for f in results.findings]) == ({"s1": 10}, ["bad-record"])
