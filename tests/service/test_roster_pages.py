"""Adding a student by hand, and who is listed in a new term."""

import pytest
from service.serving import BEARER, post, read, results, rows

ROSTER = "student,username,email,extension\ns01,ann,ann@example.edu,2 days\ns02,bo,,\n"


@pytest.fixture
def client(serve_folder, folder):
    (folder / "roster.csv").write_text(ROSTER)
    return serve_folder()


def add(client, student, **more):
    return client.post("/instructor/students", data={"student": student, **more}, headers=BEARER)


def statuses(client, **query):
    listed = rows(read(client, "/instructor/gradebook.csv", **query))
    return {row["student"]: row["status"] for row in listed}


@pytest.mark.parametrize(
    ("student", "email"),
    [("s01", ""), ("S01", ""), ("ANN", ""), ("Ann@example.edu", ""), ("s03", " ANN@example.edu")],
)
def test_another_students_id_or_email_is_refused(client, student, email):
    reply = add(client, student, email=email)
    assert (reply.status_code, "s01" in reply.text) == (422, True)
    assert list(results(client)) == ["s01", "s02"]


def test_a_dropped_student_with_work_comes_back_only_under_their_own_id(client, folder):
    post(client, "s01")
    (folder / "roster.csv").write_text("student\ns02\n")
    client.refresh()
    assert add(client, "S01").status_code == 422
    assert add(client, "s03", email="ann@example.edu").status_code == 422
    assert add(client, "s01").status_code == 303
    entry = client.course.read_class()[1].roster.find("s01")
    assert (entry.email, entry.extension.days) == ("ann@example.edu", 2)


def test_with_no_roster_an_id_that_has_work_is_taken(serve):
    client = serve()
    post(client, "ann")
    assert [add(client, student).status_code for student in ("Ann", "ann")] == [422, 303]


def test_a_mistyped_id_can_be_dropped_and_added_again(client):
    add(client, "S03", email="cy@example.edu")
    client.post("/instructor/students/drop", data={"student": "S03"}, headers=BEARER)
    assert add(client, "s03", email="cy@example.edu").status_code == 303


def test_last_terms_students_leave_the_new_terms_lists(client, folder):
    client.post("/instructor/terms", data={"name": "Spring"}, headers=BEARER)
    post(client, "s02")
    for roster in ("student\nn01\nn02\n", "student\nn01\n"):
        (folder / "roster.csv").write_text(roster)
        client.refresh()
    assert statuses(client) == {"n01": "enrolled", "n02": "dropped", "s02": "dropped"}
    for page in ("/instructor/gradebook", "/instructor/links"):
        assert [student in read(client, page) for student in ("s01", "s02")] == [False, True]
    assert statuses(client, term=1) == {"s01": "enrolled", "s02": "enrolled"}
