import re
from datetime import datetime, timedelta, timezone

import pytest
from service.serving import BEARER, CLASS, answer, area_shown, edit, link, results
from sqlalchemy.exc import OperationalError

from grader.service.errors import RefusalError
from grader.service.storage.set_store import SetStore
from grader.service.web.context import Throttle


def days_from_now(days):
    return (datetime.now(timezone.utc) + timedelta(days=days)).isoformat(timespec="seconds")


def words(reply):
    """The page without its styles, and without the link and the geometry of its drawings."""
    text = re.sub(r"<style>.*?</style>|/s/\w+", "", reply.text, flags=re.DOTALL)
    return re.sub(r' (?:[xy][12]?|c[xy]|d|points|width|height|transform|viewBox)="[^"]*"', "", text)


def sees_solution(client, home):
    return "778.4" in words(client.get(f"{home}/week/wall"))


def test_a_student_gets_their_own_numbers_a_diagram_and_a_diagnosis(serve):
    client = serve()
    homes = [link(client, student) for student in "abc"]
    pages = [client.get(f"{home}/week/slab").text for home in homes]
    assert len(set(map(area_shown, pages))) > 1
    assert "<svg" in pages[0]
    right = 200 * area_shown(pages[0])
    assert "power of ten" in answer(client, homes[0], "slab", q=f"{right} kW").text
    assert "Correct" in answer(client, homes[0], "slab", q=f"{right} W").text
    assert [entry["score"] for entry in results(client).values()] == [1, 0, 0]


def test_an_answer_is_read_without_being_marked_or_stored(serve):
    client = serve()
    path, form = (
        f"{link(client, 'a')}/week/wall/reading",
        {"answer.q": "0,7784kW", "answer.r": "2 m"},
    )
    notes = client.post(path, data=form, headers={"Accept": "application/json"}).json()
    assert notes["q"] == {"text": "Read as 0.7784 kW.", "is_problem": False}
    assert notes["r"]["is_problem"]
    page = words(client.post(path, data=form))
    assert "Read as 0.7784 kW." in page
    assert "Correct" not in page
    assert results(client)["a"]["attempts"] == 0


def test_unreadable_blank_and_repeated_answers_cost_no_attempt(serve):
    client = serve("max_attempts = 2")
    home = link(client, "a")
    refused = answer(client, home, "wall", r="0.125", q='<b>"lots"')
    assert refused.status_code == 422
    assert 'value="0.125"' in refused.text
    assert 'value="&lt;b&gt;&#34;lots&#34;"' in refused.text
    assert answer(client, home, "wall", r=" ").status_code == 422
    assert "2 attempts left" in refused.text
    for _ in range(2):
        assert "1 attempt left" in answer(client, home, "wall", q="5").text
    for _ in range(2):
        assert answer(client, home, "wall", q="6").status_code == 200
    spent = answer(client, home, "wall", q="778.4")
    assert (spent.status_code, 'value="778.4"' in spent.text) == (409, True)
    assert (results(client)["a"]["attempts"], results(client)["a"]["score"]) == (2, 0)


def test_typed_answers_survive_a_database_failure(serve, monkeypatch):
    client = serve()
    home = link(client, "a")

    def fail(*_):
        raise OperationalError("INSERT", None, OSError("database or disk is full"))

    with monkeypatch.context() as patch:
        patch.setattr(SetStore, "add_submissions", fail)
        reply = answer(client, home, "wall", q="778.4 W")
    assert (reply.status_code, 'value="778.4 W"' in reply.text) == (503, True)
    assert results(client)["a"]["attempts"] == 0
    assert "Correct" in answer(client, home, "wall", q="778.4 W").text


def test_no_reply_holds_a_key_or_an_unknown_until_the_solutions_are_released(serve):
    client = serve(f"due = {days_from_now(1)}")
    home = link(client, "a")
    keys = re.compile(r"778|0\.125|71\.4|0\.0714|7\.14|Accepted")

    def replies():
        yield client.get(home)
        for problem, part in [("wall", "q"), ("board", "t")]:
            yield client.get(f"{home}/week/{problem}")
            yield client.post(f"{home}/week/{problem}/reading", data={f"answer.{part}": "3"})
            yield from (answer(client, home, problem, **{part: text}) for text in ("3", "?", ""))

    assert [keys.findall(words(reply)) for reply in replies()] == [[]] * 11
    client.post(f"{CLASS}/release", data={"solutions": "on"}, headers=BEARER)
    shown = {key for reply in replies() for key in keys.findall(words(reply))}
    assert shown >= {"778", "0.125", "71.4", "Accepted"}


def test_while_marks_are_held_back_right_and_wrong_look_the_same(serve):
    client = serve('show_marks = "never"')

    def pages(student, text):
        home = link(client, student)
        seen = words(answer(client, home, "wall", q=text)) + words(client.get(home))
        return re.sub(rf"{text}|{student}|\d\d:\d\d", "", seen)

    assert pages("first-id", "778.4") == pages("other-id", "123.4")
    client.post(f"{CLASS}/release", data={"marks": "on"}, headers=BEARER)
    assert pages("first-id", "778.4") != pages("other-id", "123.4")


@pytest.mark.parametrize(
    ("policy", "released"),
    [
        ("", False),
        (f"due = {days_from_now(-1)}", True),
        (f'due = {days_from_now(-1)}\nshow_solutions = "never"', False),
        (f'due = {days_from_now(-2.9)}\nlate = {{ per_day = "25%" }}', False),
        (f'due = {days_from_now(-3.1)}\nlate = {{ per_day = "25%" }}', True),
        (f"show_solutions = {days_from_now(1)}", False),
        (f"show_solutions = {days_from_now(-1)}", True),
    ],
    ids=["no-due", "after-due", "never", "late-earns", "late-earns-nothing", "before", "after"],
)
def test_a_set_closes_when_its_solutions_are_released(serve, policy, released):
    client = serve(policy)
    home = link(client, "a")
    assert sees_solution(client, home) == released
    assert answer(client, home, "wall", q="1").status_code == (409 if released else 200)


def test_a_solution_at_once_waits_for_the_last_attempt(serve):
    client = serve('show_solutions = "at-once"\nmax_attempts = 2')
    home = link(client, "a")
    assert ["778.4" in words(answer(client, home, "wall", q=q)) for q in "12"] == [False, True]


def test_an_extension_holds_back_only_that_students_solutions(serve):
    client = serve(f"due = {days_from_now(-1)}")
    homes = [link(client, student) for student in "ab"]
    form = {"student": "a", "due": days_from_now(1)}
    assert client.post(f"{CLASS}/extension", data=form, headers=BEARER).status_code == 303
    client.post(f"{CLASS}/release", data={"solutions": "on"}, headers=BEARER)
    assert [sees_solution(client, home) for home in homes] == [False, True]
    answer(client, homes[0], "wall", q="778.4")
    assert (results(client)["a"]["score"], results(client)["a"]["days_late"]) == (2, 0)


def test_a_student_keeps_the_numbers_they_were_shown(serve, database, tmp_path):
    client = serve(database=database)
    home = link(client, "a")
    area = area_shown(client.get(f"{home}/week/slab").text)
    edit(tmp_path / "week.toml", '"11 m^2", to = "99 m^2"', '"200 m^2", to = "300 m^2"')
    client = serve(database=database)
    assert area_shown(client.get(f"{home}/week/slab").text) == area
    assert "Correct" in answer(client, home, "slab", q=str(200 * area)).text
    assert area_shown(client.get(f"{link(client, 'b')}/week/slab").text) >= 200


def test_one_students_flood_is_refused_and_leaves_the_others_alone(serve):
    client = serve()
    client.app.state.service.throttle = Throttle(2)
    home, other = link(client, "a"), link(client, "b")
    assert [client.get(home).status_code for _ in range(2)] == [200, 200]
    refused = answer(client, home, "wall", q="778.4")
    assert (refused.status_code, 'value="778.4"' in refused.text) == (429, True)
    assert 0 < int(refused.headers["Retry-After"]) <= 30
    assert answer(client, other, "wall", q="1" * 100_001).status_code == 413
    assert client.get(other).status_code == 200


def test_the_allowance_refills():
    throttle = Throttle(2)
    for moment in (0, 0, 30):
        throttle.take("a", moment)
    with pytest.raises(RefusalError, match="Try again in 20 s"):
        throttle.take("a", 40.5)
