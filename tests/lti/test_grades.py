"""The set is out of 5 points: wall.r is worth 1, wall.q 2, and the other two problems 1 each."""

import threading
import time
from datetime import datetime, timedelta, timezone
from itertools import pairwise

import pytest
import sqlalchemy as sa
from lti.launching import (
    ROSTER,
    WEEK,
    change,
    home,
    launch,
    lms_page,
    new_term,
    set_up,
    submit,
    until,
)
from service.serving import (
    BEARER,
    TOKEN,
    act,
    answer,
    days_from_now,
    edit,
    link,
    post,
    sign_in,
    write_set,
)

from grader.service.lti import delivery, grades, tables
from grader.service.served_set import ServedSet
from grader.service.storage.database import Database

R, Q = "0.125 K/W", "778.4 W"
PART = {"student": "a", "problem": "wall", "part": "q"}


def settled(client):
    """Wait until every change has been dealt with, and nothing is on its way."""

    def is_idle():
        with client.course.database.reading() as connection:
            ready = sa.select(tables.grades).where(grades.IS_UNSENT, tables.grades.c.hold == "")
            return not (grades.changed_sets(connection) or connection.execute(ready).first())

    until(is_idle)


def test_a_grade_follows_answers_and_overrides_with_rising_timestamps(serve, database, lms):
    client = set_up(serve(database=database, roster=ROSTER), lms)
    serve(database=database, roster=ROSTER)  # A second worker shares the queue.
    student = home(client, lms, "11")
    home(client, lms, "12")
    answer(client, student, "wall", r="9 K/W")
    until(lambda: lms.grade("11") == 0)
    answer(client, student, "wall", r=R, q=Q)
    until(lambda: lms.grade("11") == 3)
    act(client, "override", **PART, score="0.5")
    until(lambda: lms.grade("11") == 1.5)
    settled(client)
    assert [one["userId"] for one in lms.scores] == ["11"] * 3
    assert "stale" not in lms.calls
    assert "No grade is waiting" in lms_page(client, "unsent")
    assert len({one["submission"]["submittedAt"] for one in lms.scores}) == 2


def test_a_regrade_is_sent_even_if_it_happens_at_a_start(client, lms, serve, tmp_path):
    answer(client, home(client, lms, "11"), "wall", q=Q)
    until(lambda: lms.grade("11") == 2)
    edit(tmp_path / "week.toml", "points = 2", "points = 7")
    serve(roster=ROSTER)
    until(lambda: lms.grade("11") == pytest.approx(5 * 7 / 10))


def test_a_withdrawn_override_takes_back_the_only_grade(client, lms):
    home(client, lms, "11")
    act(client, "override", **PART, score="2")
    until(lambda: lms.grade("11") == 2)
    act(client, "override", **PART)
    until(lambda: lms.grade("11") is None)


def test_marks_are_held_back_until_staff_release_them(serve, lms):
    client = set_up(serve('show_marks = "never"', roster=ROSTER), lms)
    answer(client, home(client, lms, "11"), "wall", q=Q)
    settled(client)
    assert "1 grade. Held back until the marks are released. a" in lms_page(client, "unsent")
    assert lms.scores == []
    act(client, "release", marks="on")
    until(lambda: lms.grade("11") == 2)


def test_the_clock_releases_each_student_after_their_own_deadline(serve, lms, monkeypatch):
    policy = f'due = {days_from_now(1)}\nshow_marks = "after-due"'
    client = set_up(serve(policy, roster=ROSTER), lms)
    act(client, "extension", student="b", due=days_from_now(5))
    for user in ("11", "12"):
        answer(client, home(client, lms, user), "wall", q=Q)
    settled(client)
    assert lms.scores == []
    monkeypatch.setattr(grades, "now", lambda: datetime.now(timezone.utc) + timedelta(days=2))
    until(lambda: lms.grade("11") == 2)
    settled(client)
    assert lms.grade("12") is None


def test_an_unmarked_written_answer_does_not_erase_the_grade(serve, lms, tmp_path):
    path = write_set(tmp_path)
    edit(path, "format = 1", "format = 2")
    edit(
        path,
        "points = 2 },",
        'points = 2 },\n{ id = "why", written = true, prompt = "Why?", points = 5 },',
    )
    client = set_up(serve(roster=ROSTER), lms)
    answer(client, home(client, lms, "11"), "wall", q=Q, why="Because.")
    until(lambda: lms.grade("11") == 5 * 2 / 10)
    assert "5 points await marking" in lms.scores[-1]["comment"]


@pytest.mark.parametrize(
    ("broken", "status", "reason"),
    [("scores", 503, "answered 503"), ("scores", 422, "out of order"), ("token", 404, "/lti/jwks")],
)
def test_no_grade_is_lost_while_the_lms_fails(serve, lms, broken, status, reason):
    lms.broken[broken] = status
    client = set_up(serve(roster=ROSTER), lms)
    for user in ("11", "12"):
        answer(client, home(client, lms, user), "wall", q=Q)
    until(lambda: reason in lms_page(client, "unsent"))
    post(client, "a")
    lms.broken.clear()
    change(client, "grades/retry")
    until(lambda: (lms.grade("11"), lms.grade("12")) == (3, 2))


def test_the_waits_between_tries_grow(client, lms, monkeypatch):
    monkeypatch.setattr(delivery, "FIRST_WAIT_SECONDS", 0.1)
    tries = []

    def refuse_four():
        tries.append(time.monotonic())
        if len(tries) < 5:
            raise ConnectionAbortedError  # The connection is dropped with no answer.

    lms.before_score = refuse_four
    answer(client, home(client, lms, "11"), "wall", q=Q)
    until(lambda: lms.grade("11") == 2)
    waits = [later - earlier for earlier, later in pairwise(tries)]
    assert all(wait >= least for wait, least in zip(waits, (0.1, 0.2, 0.4, 0.8), strict=True))


def test_an_access_token_that_stops_working_is_replaced(client, lms):
    student = home(client, lms, "11")
    answer(client, student, "wall", q=Q)
    until(lambda: lms.grade("11") == 2)
    lms.use_key("second")
    answer(client, student, "wall", r=R, q=Q)
    until(lambda: lms.grade("11") == 3)


def test_a_slow_worker_cannot_undo_a_newer_grade(serve, database, lms, monkeypatch):
    client = set_up(serve(database=database, roster=ROSTER), lms)
    home(client, lms, "11")
    settled(client)
    is_marking, may_go_on = threading.Event(), threading.Event()
    mark, update = ServedSet.mark, grades.update_grades

    def mark_slowly_once(*arguments, **options):
        if not is_marking.is_set():
            is_marking.set()
            may_go_on.wait(60)
        return mark(*arguments, **options)

    monkeypatch.setattr(ServedSet, "mark", mark_slowly_once)
    answer_sheet = {"sheet": ("a.csv", f"student,wall.q\na,{Q}\n")}
    client.post("/instructor/sets/week/upload", files=answer_sheet, headers=BEARER)
    until(is_marking.is_set)
    post(client, "a")
    update(client.course, 1, "week")  # As another worker.
    until(lambda: lms.grade("11") == 3)
    may_go_on.set()
    answer(client, home(client, lms, "12"), "wall", r=R)  # The same thread comes to this next.
    until(lambda: lms.grade("12") == 1)
    settled(client)
    assert lms.grade("11") == 3


def test_no_grade_is_lost_when_the_server_is_killed(start_server, database, lms, folder):
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    server = start_server(folder, "--database", database).wait()
    client = set_up(server.client, lms)
    first, second = home(client, lms, "11"), home(client, lms, "12")
    is_sending, is_killed = threading.Event(), threading.Event()

    def hang():
        is_sending.set()
        is_killed.wait(60)
        raise ConnectionAbortedError

    lms.before_score = hang
    answer(client, first, "wall", q=Q)
    until(is_sending.is_set)
    assert client.post(f"{second}/week/wall", data={"answer.r": R}).status_code == 303
    server.kill()
    lms.before_score = lambda: None
    is_killed.set()
    assert lms.scores == []

    stored = Database(database)
    with stored.writing() as connection:  # Spares waiting for the killed worker's turn to run out.
        for row in connection.execute(sa.select(tables.grades)).all():
            same = tables.grades.update().where(tables.grades.c.account == row.account)
            connection.execute(same, {"due": row.due - delivery.LEASE})
    stored.close()
    start_server(folder, "--database", database).wait()
    until(lambda: (lms.grade("11"), lms.grade("12")) == (2, 1))


def test_work_by_private_link_is_sent_once_the_lms_user_is_known(client, lms):
    answer(client, link(client, "a"), "wall", q=Q)
    assert "No LMS user is known to be this student" in lms_page(client, "unsent")
    home(client, lms, "11")
    until(lambda: lms.grade("11") == 2)
    change(client, "activities/resend", id=1)
    until(lambda: len(lms.scores) == 2)


def test_columns_are_found_on_any_page_or_made(serve_folder, folder, lms):
    for id in ("second", "third"):
        write_set(folder, id=id)
    for id in ("x", "y"):
        lms.add_link(id, {"lineItem": {"label": "Not ours", "scoreMaximum": 1}})
    ours = {"scoreMaximum": 100, "resourceId": "second", "tag": "conduction-grader"}
    lms.add_link("unopened", {"lineItem": ours})
    client = set_up(serve_folder(), lms)
    lms.add_link("ungraded", {"custom": {"set": "third"}})
    lms.add_link("twice", {"custom": WEEK["custom"]})
    launch(client, lms, "11", "twice")
    student = home(client, lms, "11", link="ungraded")
    for id in ("second", "third"):
        client.post(f"{student}/{id}/wall", data={"answer.q": Q})
    until(lambda: (lms.grade("11", "3"), lms.grade("11", "5")) == (40, 2))
    assert [one["resourceLinkId"] for one in lms.columns.values()][3:] == ["week", "ungraded"]


def test_staff_choose_the_set_of_an_activity_that_names_none(client, lms):
    lms.add_link("bare", {"title": "Bare", "lineItem": {"scoreMaximum": 10}})
    answer(client, home(client, lms, "11", link="bare"), "wall", q=Q)
    assert launch(client, lms, "2", "bare").headers["Location"].startswith("/instructor/lti?")
    assert "Bare No set chosen" in lms_page(client, "courses")
    assert change(client, "activities", id=2, set="nothing").status_code == 404
    change(client, "activities", id=2, set="week")
    until(lambda: lms.grade("11", "2") == 4)
    assert "/week" in launch(client, lms, "11", "bare").headers["Location"]


def test_grades_are_still_sent_after_their_term_ends(client, lms):
    lms.broken["scores"] = 503
    answer(client, home(client, lms, "11"), "wall", q=Q)
    new_term(client)
    until(lambda: "503" in lms_page(client, "unsent"))
    lms.broken.clear()
    until(lambda: lms.grade("11") == 2)


@pytest.fixture
def holding(serve, database, lms):
    """The grade of student a, 2, is held back."""
    client = set_up(serve('show_marks = "never"', database=database, roster=ROSTER), lms)
    answer(client, home(client, lms, "11"), "wall", q=Q)
    settled(client)
    return client


def test_a_new_terms_confirmation_counts_the_unsent_grades(holding, lms):
    form = {"name": "Spring", "form_key": sign_in(holding)[1]}
    home(holding, lms, "12")
    assert "1 grade, 1 of them held back" in holding.post("/instructor/terms", data=form).text
    post(holding, "b")
    assert "2 grades, 2 of them held back" in holding.post("/instructor/terms", data=form).text
    act(holding, "release", marks="on")
    settled(holding)
    assert "yet to be sent" not in holding.post("/instructor/terms", data=form).text


def test_an_ended_terms_held_grades_stay_listed_and_can_be_sent(holding, lms):
    post(holding, "b")
    assert change(holding, "courses/send-held", id=1).status_code == 409
    new_term(holding)
    listed = lms_page(holding, "unsent")
    assert "1 grade. The term ended before these marks were released. a" in listed
    assert listed.endswith("from that term's gradebook. b")
    refused = change(holding, "courses/connect", id=1)
    assert (refused.status_code, "1 unsent grade will never" in refused.text) == (409, True)
    assert lms.scores == []
    change(holding, "courses/send-held", id=1)
    until(lambda: lms.grade("11") == 2)
    settled(holding)
    assert change(holding, "courses/connect", id=1).status_code == 303


def test_a_held_grade_and_its_match_outlive_a_disconnection(holding, lms):
    lms.add_user("13", "Student B")
    launch(holding, lms, "13")
    change(holding, "students/match", id=1, account="13", student="b")
    change(holding, "courses/disconnect", id=1)
    post(holding, "b")
    assert "1 grade. Their LMS course is disconnected" in lms_page(holding, "unsent")
    change(holding, "courses/connect", id=1)
    assert "Held back until the marks are released. a" in lms_page(holding, "unsent")
    act(holding, "release", marks="on")
    until(lambda: (lms.grade("11"), lms.grade("13")) == (2, 3))


def test_a_course_disconnected_last_term_brings_no_grade_into_this_one(holding, lms):
    change(holding, "courses/disconnect", id=1)
    new_term(holding)
    assert change(holding, "courses/connect", id=1).status_code == 409
    assert change(holding, "courses/connect", id=1, confirmed="yes").status_code == 303
    assert "No grade is waiting" in lms_page(holding, "unsent")


def test_nothing_is_sent_to_a_disconnected_course(client, lms):
    lms.add_user("13", "New Sample", sis_id="s013", email="new@example.edu")
    home(client, lms, "13")
    lms.broken["scores"] = 503
    answer(client, home(client, lms, "11"), "wall", q=Q)
    until(lambda: "503" in lms_page(client, "unsent"))
    change(client, "courses/disconnect", id=1)
    lms.broken.clear()
    change(client, "grades/retry")
    assert not delivery.send_next(client.app.state.lti)
    assert lms.scores == []
    change(client, "courses/disconnect", id=1)  # The button now says Ignore.
    assert lms_page(client, "courses") == ""
    submit(client, launch(client, lms, "2"), token=TOKEN)
    until(lambda: lms.grade("11") == 2)
    home(client, lms, "13")  # They had no work, so the disconnection had dropped them.


@pytest.mark.parametrize("action", ["activities/forget", "platforms/remove"])
def test_unsent_grades_are_discarded_only_when_that_is_confirmed(client, lms, action):
    lms.broken["scores"] = 503
    answer(client, home(client, lms, "11"), "wall", q=Q)
    until(lambda: "503" in lms_page(client, "unsent"))
    assert "1 unsent grade will never be sent" in change(client, action, id=1).text
    assert "503" in lms_page(client, "unsent")
    assert change(client, action, id=1, confirmed="yes").status_code == 303


def test_a_section_that_lacks_the_sets_activity_is_pointed_out(client, lms):
    submit(client, launch(client, lms, "2", "pick", "second"), token=TOKEN)
    lms.add_link("bare", {})
    answer(client, home(client, lms, "11", link="bare", course="second"), "wall", q=Q)
    assert "1 grade. Their LMS course has no activity for this set" in lms_page(client, "unsent")
