"""A right that the LMS gave ends when its cause does."""

import httpx
import pytest
from lti.launching import ROSTER, change, home, launch, lms_page, new_term, set_up, submit, until
from service.serving import BEARER, TOKEN, answer, link, read

INSTRUCTOR, ASSISTANT = ["#Instructor"], ["#Instructor", "/Instructor#TeachingAssistant"]


def session(client, lms, user, roles=None, **options):
    if roles:
        lms.add_user(user, f"Teacher {user}", roles=roles)
    return httpx.URL(launch(client, lms, user, **options).headers["Location"]).params["session"]


def role(client, session):
    """What the session may do in the present term."""
    reply = client.get("/instructor/staff", params={"session": session})
    return {200: "instructor", 403: "assistant", 401: None}[reply.status_code]


def connect(client, lms, course):
    assert submit(client, launch(client, lms, "2", course=course), token=TOKEN).status_code == 303

    def every_list_is_read():
        words = lms_page(client, "courses")
        return words.count("The roster was read") == words.count("Sync the roster now")

    until(every_list_is_read)


def sync(client, lms, *users, id=1):
    lms.members = [lms.users[user] for user in users]
    assert change(client, "courses/roster", id=id).status_code == 303


def test_last_terms_course_makes_nobody_staff(client, lms):
    new_term(client)
    lms.add_user("3", "Teacher 3", roles=INSTRUCTOR)
    offer = launch(client, lms, "3")
    assert ("Instructor token" in offer.text, "session=" in offer.text) == (True, False)
    assert "session=" not in submit(client, offer, token="a guess").text
    lms.add_user("4", "Teacher 4", roles=ASSISTANT)
    assert launch(client, lms, "4").status_code == 403
    assert read(client, "/instructor/staff").count("<bdi>Teacher") == 1


def test_last_terms_course_promotes_nobody(client, lms):
    visit = session(client, lms, "3", ASSISTANT)
    new_term(client)
    lms.add_user("3", roles=INSTRUCTOR)
    assert "Read that term" in launch(client, lms, "3").text
    assert role(client, visit) == "assistant"


def test_last_terms_course_takes_nothing_from_this_terms_teacher(client, lms):
    new_term(client)
    connect(client, lms, "spring")
    visit = session(client, lms, "2", course="spring")
    for roles in (ASSISTANT, ["#Mentor"]):
        lms.add_user("2", roles=roles)
        launch(client, lms, "2")
        assert role(client, visit) == "instructor"


def test_last_terms_assistant_who_is_now_a_student_is_no_longer_staff(client, lms):
    visit = session(client, lms, "11", ASSISTANT)
    new_term(client)
    connect(client, lms, "spring")
    assert role(client, visit) == "assistant"
    lms.add_user("11", sis_id="a")
    home(client, lms, "11", course="spring")
    assert role(client, visit) is None
    lms.add_user("11", roles=ASSISTANT)
    assert launch(client, lms, "11").status_code == 403


@pytest.mark.parametrize("seen_by", ["launch", "list"])
def test_a_demoted_teachers_open_visit_follows(serve, database, lms, seen_by):
    client = set_up(serve(database=database, roster=ROSTER), lms)
    for roles, left in ((ASSISTANT, "assistant"), (["#Learner"], None), (["#Mentor"], None)):
        visit = session(client, lms, "3", INSTRUCTOR)
        assert role(client, visit) == "instructor"
        lms.add_user("3", "Teacher 3", roles=roles)
        launch(client, lms, "3") if seen_by == "launch" else sync(client, lms, "2", "3")
        assert role(client, visit) == left


def test_a_teacher_who_leaves_the_lms_course_leaves_the_staff(client, lms):
    stays, leaves = session(client, lms, "2"), session(client, lms, "3", INSTRUCTOR)
    suspended = session(client, lms, "4", ASSISTANT)
    sync(client, lms)  # An empty list is no news.
    assert role(client, leaves) == "instructor"
    lms.users["4"]["status"] = "Inactive"
    sync(client, lms, "2", "4", "11")
    assert [role(client, one) for one in (stays, leaves, suspended)] == ["instructor", None, None]


def test_a_teacher_of_two_sections_is_staff_until_they_leave_both(client, lms):
    connect(client, lms, "second")
    session(client, lms, "3", INSTRUCTOR, course="second")
    visit = session(client, lms, "3")
    sync(client, lms, "2")
    assert role(client, visit) == "instructor"
    sync(client, lms, "2", id=2)
    assert role(client, visit) is None


def test_assisting_in_one_section_neither_lowers_nor_keeps_the_others_instructor(client, lms):
    connect(client, lms, "second")
    session(client, lms, "3", ASSISTANT, course="second")
    visit = session(client, lms, "3", INSTRUCTOR)
    lms.add_user("3", roles=ASSISTANT)
    sync(client, lms, "2", "3", id=2)
    assert role(client, visit) == "instructor"
    sync(client, lms, "2", "3")
    assert role(client, visit) == "assistant"


def test_a_form_left_open_gives_no_right_back(client, lms):
    lms.add_user("3", "Teacher 3", roles=INSTRUCTOR)
    picker, offer = launch(client, lms, "3", "pick"), launch(client, lms, "3", course="second")
    connect(client, lms, "second")
    visit = session(client, lms, "3", ASSISTANT)
    assert submit(client, picker, set="week").status_code == 403
    assert role(client, visit) == "assistant"
    sync(client, lms, "2")
    assert submit(client, picker, set="week").status_code == 403
    assert submit(client, offer, token="a guess").status_code == 403


def test_a_revoked_teacher_stays_out_when_the_course_is_connected_again(client, lms):
    session(client, lms, "3", INSTRUCTOR)
    client.post("/instructor/staff/revoke", data={"id": 2}, headers=BEARER)
    sync(client, lms, "2")
    change(client, "courses/disconnect", id=1)
    connect(client, lms, "heat")
    assert launch(client, lms, "3").status_code == 403


def test_a_corrected_match_ends_the_visit_in_every_section(serve, database, lms):
    client = set_up(serve(database=database, roster=ROSTER), lms)
    connect(client, lms, "second")
    private = link(client, "a")
    answer(client, private, "wall", q="31415 W")
    visits = [home(client, lms, "11", course=course) for course in ("heat", "second")]
    other = home(client, lms, "12")
    change(client, "students/match", id=1, account="11", student="a")
    assert client.get(visits[0]).status_code == 200
    change(client, "students/match", id=1, account="11", new="yes")
    for visit in visits:
        assert answer(client, visit, "wall", q="1 W").status_code == 404
    for course in ("heat", "second"):
        assert "31415" not in client.get(f"{home(client, lms, '11', course=course)}/week/wall").text
    assert [client.get(one).status_code for one in (private, other)] == [200, 200]


@pytest.mark.parametrize("cause", ["left", "observer", "disconnected"])
def test_a_students_visit_ends_with_their_place_in_the_lms_course(client, lms, cause):
    visit, private = home(client, lms, "11"), link(client, "a")
    if cause == "left":
        sync(client, lms, "2")
    elif cause == "observer":
        lms.add_user("11", roles=["#Mentor"])
        launch(client, lms, "11")
    else:
        change(client, "courses/disconnect", id=1)
    assert [client.get(one).status_code for one in (visit, private)] == [404, 200]
