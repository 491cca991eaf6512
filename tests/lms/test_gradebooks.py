import csv
import io

import pytest

import grader
from grader.course.roster_file import read_roster
from grader.lms.gradebook import SYSTEMS, LmsGradebook, term_import
from grader.lms.gradebook_columns import COMMAND_LINE

ANSWERS = "student,wall.q,wall.T\ns001,2500,70\ns002,2500,3\n"
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,Other (7),{column},Current Score\n"
    "    Points Possible,,,,,5,2,(read only)\n"
    '"01, Student",101,s001,u1,A,1,,\n"02, Student",102,s002,u2,A,1,,\n'
    '"03, Student",103,s003,u3,B,1,EX,\n'
)


@pytest.fixture
def book(tmp_path, wall):
    def book(system, roster=None, column=None, answers=ANSWERS, overrides=None, **changes):
        files = {}
        for name, text in {"answers": answers, "roster": roster, "overrides": overrides}.items():
            files[name] = text and tmp_path / f"{name}.csv"
            if text:
                files[name].write_text(text, encoding="utf-8")
        problem_set = grader.load(wall(**changes))
        book = LmsGradebook(system, problem_set, roster and read_roster(files["roster"]), column)
        for result in grader.grade(problem_set, files.pop("answers"), **files).students:
            book.add(result)
        name, data, findings = book.render()
        assert name == f"gradebook-{system}.csv"
        assert book.render()[1:] == (data, findings)
        return list(csv.reader(io.StringIO(data.decode()))), "\n".join(map(str, findings))

    return book


@pytest.mark.parametrize("column", ["Walls (345)", "WEEK 3 (345)"])
def test_canvas_reuses_its_own_export_and_leaves_an_absent_student_alone(book, column):
    rows, said = book("canvas", CANVAS.format(column=column))
    assert rows == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", column],
        ["Points Possible", "", "", "", "", "2"],
        ["01, Student", "101", "s001", "u1", "A", "2"],
        ["02, Student", "102", "s002", "u2", "A", "1"],
    ]
    assert said.count("warning") == 1
    assert "handed in nothing" in said
    assert "s003" in said


def test_an_override_gives_an_absent_student_a_row(book):
    overrides = "student,problem,part,score\ns003,wall,q,0.5\n"
    rows, said = book("canvas", CANVAS.format(column="Walls (345)"), overrides=overrides)
    assert (rows[-1][2], rows[-1][-1], said) == ("s003", "0.5", "")


def test_only_canvas_own_numbers_go_in_its_id_column(book):
    rows, _ = book("canvas", "id,name\n101,Student 01\n", answers="student,wall.q\n101,2500\n")
    assert rows[2][:4] == ["Student 01", "", "101", ""]


def test_a_typed_name_cannot_reach_canvas(book):
    rows, _ = book("canvas", answers="student,name,wall.q,wall.T\ns001,Points Possible,2500,70\n")
    assert rows[2] == ["s001", "", "s001", "", "", "2"]


@pytest.mark.parametrize(
    ("title", "heading"),
    [("Final Grade quiz", "Final-Grade quiz"), ("Quiz (2)", "Quiz [2]"), ("ID", "ID marks")],
)
def test_titles_that_canvas_would_misread(book, title, heading):
    assert book("canvas", title=title)[0][0][-1] == heading


def test_the_column_may_be_named_by_title_or_in_full(book):
    roster = CANVAS.format(column="Homework 3 (345)")
    assert book("canvas", roster, "homework 3")[0][0][-1] == "Homework 3 (345)"
    assert book("canvas", None, "Anything (9)")[0][0][-1] == "Anything (9)"
    rows, said = book("canvas", roster, "Homwork 3")
    assert rows[0][-1] == "Homwork 3"
    assert 'Did you mean "Homework 3"' in said


def test_two_assignments_of_one_title_are_both_left_alone(book):
    rows, said = book("canvas", CANVAS.format(column="Other (8)"), "Other")
    assert rows[0][-1] == "Other - new"
    assert '"Other (7)" and "Other (8)"' in said


def test_moodle_gets_no_stranger_and_no_blank_id(book):
    roster = (
        "First name,Last name,ID number,Email address,Assignment: Walls (Real)\n"
        "Student,01,s001,a@example.edu,-\nStudent,02,,b@example.edu,-\n"
    )
    answers = "student,wall.q,wall.T\ns001,2500,70\nb@example.edu,2500,\ns999,1,1\n"
    rows, said = book("moodle", roster, answers=answers)
    assert rows == [
        ["Email address", "Assignment: Walls (Real)"],
        ["a@example.edu", "2"],
        ["b@example.edu", "1"],
    ]
    assert "not on the roster: s999" in said


def test_students_who_share_an_id_are_left_out(book):
    rows, said = book("blackboard", "student,username\ns001,same\ns002,same\n")
    assert len(rows) == 1
    assert "s001, s002" in said


def test_blackboard_keeps_its_column_id_and_warns_of_another_maximum(book):
    column = "Walls [Total Pts: 10 Score] |12345"
    roster = f"Last Name,First Name,Username,Student ID,{column}\n01,S,u1,s001,\n02,S,u2,s002,\n"
    rows, said = book("blackboard", roster)
    assert rows == [["Username", column], ["u1", "2"], ["u2", "1"]]
    assert "out of 10, and the set is out of 2" in said


def test_brightspace(book):
    column = "Walls Points Grade <Numeric MaxPoints:2 Weight:10>"
    roster = f"OrgDefinedId,Username,{column},End-of-Line Indicator\n#s001,#u1,,#\n#s002,#u2,,#\n"
    assert book("brightspace", roster) == (
        [
            ["OrgDefinedId", "Username", column, "End-of-Line Indicator"],
            ["s001", "u1", "2", "#"],
            ["s002", "u2", "1", "#"],
        ],
        "",
    )


@pytest.mark.parametrize(
    ("system", "column"),
    list(zip(SYSTEMS, ["SIS User ID", "ID number", "Username", "OrgDefinedId"], strict=True)),
)
def test_with_no_roster_the_id_is_a_guess_and_no_cell_is_a_formula(book, system, column):
    rows, said = book(system, answers="student,wall.q\n=1+1,1\n007,2500\n", title="=SUM(A1)")
    assert rows[-1][rows[0].index(column)] == "007"
    assert not [cell for row in rows for cell in row if cell.startswith("=")]
    assert "is a guess" in said
    assert "of their own: =1+1" in said
    assert "need review" in said


def test_the_score_is_after_the_late_penalty(book):
    top = '[grading]\ndue = 2026-02-03T17:00:00Z\nlate = { per_day = "10%" }'
    answers = "student,submitted,wall.q,wall.T\ns001,2026-02-04T09:00:00Z,2500,70\n"
    assert book("moodle", answers=answers, top=top)[0][1] == ["s001", "1.8"]


def test_canvas_points_possible_is_compared_and_scores_can_be_scaled(tmp_path, wall, run):
    (tmp_path / "answers.csv").write_text(ANSWERS)
    roster = CANVAS.format(column="Walls (345)").replace(",5,2,", ",5,10.00,")
    (tmp_path / "roster.csv").write_text(roster)
    command = ["grade", wall(), tmp_path / "answers.csv", "--roster", tmp_path / "roster.csv"]
    command += ["--out", tmp_path / "out", "--no-pages", "--gradebook", "canvas"]
    assert "--gradebook-points 10" in run(*command).stderr
    assert "out of" not in run(*command, "--gradebook-points", 10).stderr
    lines = (tmp_path / "out" / "gradebook-canvas.csv").read_text().splitlines()
    assert [line.rpartition(",")[2] for line in lines[1:]] == ["10", "10", "5"]


def test_a_row_of_blanks_is_no_attempt(book):
    rows, said = book("moodle", answers="student,wall.q,wall.T\ns001,2500,70\ns002,,\n")
    assert rows[1:] == [["s001", "2"]]
    assert "handed in nothing, and a zero could replace an excusal: s002" in said


def test_a_term_has_a_column_for_each_set(wall):
    sets = []
    for title, students in (("Walls", ["s001", "s002"]), ("More walls", ["s002"])):
        problem_set = grader.load(wall(title=title))
        answers = {"wall": {"q": "2500"}}
        sets.append(
            (problem_set, [grader.grade_answers(problem_set, s, answers) for s in students])
        )
    _, data, findings = term_import("moodle", sets, None, COMMAND_LINE)
    assert data.decode().splitlines() == ["ID number,Walls,More walls", "s001,1,", "s002,1,1"]
    assert "left blank, for s001." in findings[-1].message
