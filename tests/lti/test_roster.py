import pytest
from lti.launching import ROSTER, change, home, launch, lms_page, set_up, until
from service.serving import answer, edit, link, read, rows

from grader.course.roster import Enrolled
from grader.service.lti.claims import Person
from grader.service.lti.matching import match

CLASS = [
    Enrolled("s001", "Zoë Example", "zoe@example.edu"),
    Enrolled("4", "Max Sample", "max@example.edu", sis_id="900", username="msample"),
]


def statuses(client):
    return {
        row["student"]: row["status"] for row in rows(read(client, "/instructor/gradebook.csv"))
    }


@pytest.mark.parametrize(
    ("said", "student"),
    [
        ({"sis_id": "s001"}, "s001"),
        ({"email": "ZOE@example.edu"}, "s001"),
        ({"username": "msample"}, "4"),
        ({"sis_id": "900", "name": "M. Sample", "email": "private@example.org"}, "4"),
        ({"sis_id": "77123", "name": "Zoe Example", "email": "zoe@example.edu"}, "s001"),
        ({"sis_id": "s002", "name": "New Sample", "email": "new@example.edu"}, None),
    ],
)
def test_a_certain_match_or_a_new_student(said, student):
    [found] = match([Person("4", **said)], CLASS, ())
    assert (found.student, found.doubt) == (student, "")


@pytest.mark.parametrize(
    ("said", "candidates"),
    [
        ({"sis_id": "s001", "email": "max@example.edu"}, ["4", "s001"]),
        ({"sis_id": "901", "email": "max@example.edu"}, ["4"]),
        ({"sis_id": "s002", "email": "zoe@example.edu"}, ["s001"]),
        ({"sis_id": "s001", "name": "Other Person", "email": "other@example.edu"}, ["s001"]),
        ({"name": "EXAMPLE, Zoe A."}, ["s001"]),
        ({"sis_id": "S1"}, ["s001"]),
        ({"email": "zoe@mail.example.edu"}, ["s001"]),
        ({"account": "4"}, ["4"]),
        ({}, []),
    ],
)
def test_a_doubtful_match_is_never_guessed(said, candidates):
    [found] = match([Person(**{"account": "77"} | said)], CLASS, ())
    assert (found.student, bool(found.doubt), list(found.candidates)) == (None, True, candidates)


def test_two_users_are_never_taken_for_one_student():
    twins = [Person("1", email="zoe@example.edu"), Person("2", sis_id="s001")]
    assert all(one.doubt and not one.student for one in match(twins, CLASS, ()))
    assert match(twins[:1], CLASS, {"s001"})[0].student is None


def test_staff_settle_a_doubt_and_the_grade_follows(serve, database, lms):
    client = set_up(serve(database=database, roster=ROSTER), lms)
    answer(client, link(client, "a"), "wall", q="778.4 W")
    lms.add_user("13", "Student A", email="other@example.org")
    reply = launch(client, lms, "13")
    assert (reply.status_code, "has to confirm" in reply.text) == (403, True)
    until(lambda: "1 to see to" in read(client, "/instructor"))
    assert "This is Student A · a" in lms_page(client, "matches")
    assert change(client, "students/match", id=1, account="13", student="z").status_code == 422
    change(client, "students/match", id=1, account="13", student="a")
    assert "778.4 W" in client.get(f"{home(client, lms, '13')}/week/wall").text
    until(lambda: lms.grade("13") == 2)

    change(client, "students/match", id=1, account="13", new="yes")
    assert "778.4 W" not in client.get(f"{home(client, lms, '13')}/week/wall").text
    until(lambda: lms.grade("13") is None)
    assert list(statuses(client)) == ["a", "b", "other@example.org"]


def test_with_no_roster_a_student_with_a_link_is_recognised(serve, lms):
    client = set_up(serve(), lms)
    answer(client, link(client, "a"), "wall", q="31415 W")
    assert launch(client, lms, "12").status_code == 403  # Only an email, which could be a's.
    assert "31415 W" in client.get(f"{home(client, lms, '11')}/week/wall").text
    assert "31415 W" not in client.get(f"{home(client, lms, '12')}/week/wall").text


def test_the_roster_follows_every_page_of_the_lms_list(serve, database, lms):
    for number in range(1, 6):
        lms.add_user(f"2{number}", f"Student 0{number}", sis_id=f"s00{number}", listed=True)
    lms.add_user("3", "Teacher Two", roles=["#Instructor"], listed=True)
    lms.members[0] = lms.members[0] | {"roles": ["Learner"]}
    lms.members[1] = lms.members[1] | {"status": "Inactive"}
    client = set_up(serve(database=database), lms)
    until(lambda: statuses(client))
    assert statuses(client) == dict.fromkeys(["s001", "s003", "s004", "s005"], "enrolled")

    student, whole = home(client, lms, "25"), lms.members
    answer(client, student, "wall", q="31415 W")
    for lms.members, lms.broken in (([], {}), (whole[:2], {"members": 500})):
        change(client, "courses/roster", id=1)
        assert "dropped" not in statuses(client).values()
    assert "The roster could not be read" in lms_page(client, "courses")
    lms.members, lms.broken = whole[:4], {}
    change(client, "courses/roster", id=1)
    assert statuses(client)["s005"] == "dropped"
    assert client.get(student).status_code == 404
    assert "31415 W" in client.get(f"{home(client, lms, '25')}/week/wall").text


def test_the_roster_file_has_the_last_word_on_its_own_students(serve_folder, folder, lms):
    client = set_up(serve_folder(), lms)
    home(client, lms, "11")
    lms.members = [lms.users["2"]]
    change(client, "courses/roster", id=1)
    assert statuses(client)["a"] == "enrolled"
    edit(folder / "roster.csv", "a,Student A\n", "")
    client.refresh()
    assert "not on this course" in launch(client, lms, "11").text


def test_a_roster_that_comes_after_the_lms_is_put_to_staff(serve, lms):
    client = set_up(serve(), lms)
    home(client, lms, "12")
    assert lms_page(client, "matches") == ""
    client = serve(roster=ROSTER)
    assert "added as B@example.edu" in lms_page(client, "matches")
    change(client, "students/match", id=1, account="12", student="b")
    assert lms_page(client, "matches") == ""
    assert "<bdi>b</bdi>" in client.get(home(client, lms, "12")).text


def test_a_users_text_stays_text(serve, database, lms):
    client = set_up(serve(database=database), lms)
    lms.add_user('x"\\y', "<script>\0\ud800", email="=1+1@example.edu", listed=True)
    change(client, "courses/roster", id=1)
    assert change(client, "students/match", id=1, account='x\\"\\\\y', new="yes").status_code == 303
    for path in ("/instructor/lti", "/instructor/lti/students"):
        assert "<script>" not in read(client, path)
