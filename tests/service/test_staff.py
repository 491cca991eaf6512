"""Named staff, and what they can do for one student."""

import re

import pytest
from service.serving import (
    BEARER,
    CLASS,
    RESULTS,
    SUBMISSIONS,
    act,
    add_staff,
    answer,
    days_from_now,
    edit,
    link,
    post,
    read,
    results,
    sign_in,
    write_set,
)

from grader.service.storage.staff import TOKEN_HOLDER
from grader.service.web.app import ROUTERS

PART = {"student": "a", "problem": "wall", "part": "q"}
FOR_ASSISTANTS = {"sign-in", "sign-out", "override", "written", "view-as"}


def score(client):
    return results(client)["a"]["score"]


def test_an_assistant_can_only_read_and_mark(serve):
    client = serve()
    post(client, "a")
    assistant = add_staff(client, "Assistant One")
    forms = [
        route.path.format(set_id="week")
        for router in ROUTERS
        for route in router.routes
        if "POST" in route.methods and route.path.startswith("/instructor")
    ]
    refused = {path for path in forms if client.post(path, headers=assistant).status_code == 403}
    assert {path.rpartition("/")[2] for path in set(forms) - refused} == FOR_ASSISTANTS
    assert client.get("/instructor/staff", headers=assistant).status_code == 403
    assert client.post(SUBMISSIONS, json={}, headers=assistant).status_code == 403
    assert client.get(RESULTS, headers=assistant).status_code == 200
    page = client.get(CLASS, headers=assistant).text
    assert ("Release marks" in page, "Gradebook" in page) == (False, True)


def test_what_staff_do_bears_their_name_even_once_they_are_revoked(serve, database):
    client = serve("max_attempts = 1", database)
    post(client, "a")
    assistant, second = add_staff(client, "<One>"), add_staff(client, "Two", "instructor")
    client.post(f"{CLASS}/override", data=PART | {"score": "1"}, headers=assistant)
    client.post(f"{CLASS}/extension", data=PART | {"due": "2031-03-04T10:00"}, headers=second)
    client.post(f"{CLASS}/extra-attempt", data=PART, headers=second)
    client.post(f"{CLASS}/release", data={"marks": "on"}, headers=second)
    preview = client.post("/instructor/view-as", data=PART, headers=assistant).headers["Location"]
    sign_in(client, assistant["Authorization"].split()[1])
    client.post("/instructor/staff/revoke", data={"id": "1"}, headers=second)
    assert client.get(CLASS).status_code == client.get(CLASS, headers=assistant).status_code == 401
    assert client.get(preview).status_code == 404

    signed = r'\s*<span class="quiet"><bdi>%s</bdi>, \d+ \w+ \d{4}, \d\d:\d\d'
    assert re.search(
        r"in place of 2\." + signed % "&lt;One&gt;", read(client, f"{CLASS}/student", id="a")
    )
    for deed in ("to 4 Mar 2031, 10:00 UTC", "attempt at wall", "Marks released; .*"):
        assert re.search(deed + r"\." + signed % "Two", read(client, CLASS))


def test_names_of_staff_must_differ(serve):
    client = serve()
    add_staff(client, "One")
    for name, role, status in [("one", "assistant", 409), (" ", "assistant", 422), ("x", "", 422)]:
        form = {"name": name, "role": role}
        assert client.post("/instructor/staff", data=form, headers=BEARER).status_code == status


def test_a_session_in_the_address_needs_no_cookie(serve):
    client = serve()
    post(client, "a")
    secret = client.app.state.service.sessions.begin(TOKEN_HOLDER)
    for path in ("/instructor", CLASS, "/instructor/links", "/instructor/gradebook"):
        page = client.get(path, params={"session": secret}).text
        addresses = re.findall(r'(?:href|action)="(/instructor[^"]*)', page)
        assert addresses and all(f"session={secret}" in address for address in addresses)


def test_an_override_that_lowers_a_mark_holds_until_it_is_withdrawn(serve):
    client = serve()
    post(client, "a", {"wall": {"q": "778.4"}})
    act(client, "override", **PART, score="0", comment="Copied")
    post(client, "a", {"wall": {"q": "778.40"}})
    assert score(client) == 0
    act(client, "override", **PART, score="0.5", comment="On appeal")
    post(client, "a", {"wall": {"q": "778.400"}})
    assert score(client) == 0.5
    act(client, "override", **PART)
    assert score(client) == 2
    assert re.search("Copied.*On appeal.*Withdrawn", read(client, f"{CLASS}/student", id="a"), re.S)


def test_an_override_that_raises_a_mark_yields_to_a_better_answer(serve):
    client = serve()
    link(client, "a")
    act(client, "override", **PART, score="0.5", comment="For the sketch")
    post(client, "a", {"wall": {"q": "3"}})
    assert score(client) == 0.5
    post(client, "a", {"wall": {"q": "778.4"}})
    assert score(client) == 2
    assert "For the sketch" in read(client, f"{CLASS}/student", id="a")


def test_an_extra_attempt_is_for_one_student_and_one_problem(serve):
    client = serve("max_attempts = 1")
    wrong = {"wall": {"q": "1"}, "board": {"t": "1"}}
    for student in "ab":
        post(client, student, wrong)
    assert act(client, "extra-attempt", student="a", problem="wall").status_code == 303
    assert post(client, "b").status_code == post(client, "a", wrong).status_code == 409
    assert "1 of 2" in client.get(link(client, "a")).text
    assert [post(client, "a").status_code for _ in range(2)] == [200, 409]
    assert act(client, "extra-attempt", student="a", problem="none").status_code == 404


def test_an_extension_typed_without_seconds_covers_its_minute(serve):
    client = serve('due = 2020-01-10T12:00:00Z\nlate = { per_day = "10%" }')
    link(client, "a")
    act(client, "extension", student="a", due="2020-01-12T17:00")
    assert post(client, "a", submitted="2020-01-12T17:00:40Z").json()["days_late"] == 0


@pytest.mark.parametrize("is_script", [False, True])
@pytest.mark.parametrize(
    ("policy", "action", "form"),
    [
        (f"due = {days_from_now(-1)}", "extension", {"due": days_from_now(1)}),
        ('show_solutions = "at-once"\nmax_attempts = 1', "extra-attempt", {"problem": "wall"}),
        ("", "release", {}),
    ],
    ids=["extension", "extra-attempt", "release"],
)
def test_reopening_for_one_who_saw_the_key_gives_a_warning(serve, policy, action, form, is_script):
    client = serve(policy)
    post(client, "a", {"wall": {"q": "1"}})
    if action == "release":
        act(client, "release", solutions="on")
    home = link(client, "a")
    assert "778.4" in client.get(f"{home}/week/wall").text
    if is_script:
        done = act(client, action, student="a", **form)
        assert (done.headers["Grader-Warnings"], "solution" in done.text) == ("solution-seen", True)
        assert "Grader-Warnings" not in act(client, action, student="a", **form).headers
    else:
        form = form | {"student": "a", "form_key": sign_in(client)[1]}
        warned = client.post(f"{CLASS}/{action}", data=form)
        assert (warned.status_code, "solution" in warned.text) == (409, True)
        assert answer(client, home, "wall", q="2").status_code == 409
        done = client.post(f"{CLASS}/{action}", data=form | {"confirmed": "yes"})
    assert done.status_code == 303
    assert "have seen a solution: a." in read(client, CLASS)
    assert answer(client, home, "wall", q="2").status_code == 200


def test_an_edit_that_reopens_a_set_whose_key_was_seen_waits(serve_folder, folder):
    path = write_set(folder, "due = 2020-01-10T12:00:00Z")
    client = serve_folder()
    client.get(f"{link(client, 'a')}/week/wall")
    edit(path, "2020", "2120")
    client.refresh()
    assert "reopens the set for a" in read(client, "/instructor")


def test_viewing_as_a_student_stores_nothing(serve_folder, folder):
    write_set(folder, f"due = {days_from_now(-1)}")
    write_set(folder, f"opens = {days_from_now(1)}", id="later")
    client = serve_folder()

    def view_as(**form):
        reply = client.post("/instructor/view-as", data={"student": "a", **form}, headers=BEARER)
        return reply.headers["Location"]

    home = view_as()
    assert ("You are viewing" in (page := client.get(home).text), "/later/" in page) == (
        True,
        False,
    )
    assert "778.4" in client.get(f"{home}/week/wall").text
    early = view_as(set="later", problem="slab")
    assert "area is" in client.get(early).text
    assert client.post(early, data={"answer.q": "1"}).status_code == 403
    for set_id in ("week", "later"):
        assert not client.course.student_view(set_id, "a").work.is_stored


def test_listeners_learn_whose_marks_may_have_changed(serve_folder, folder):
    client, heard = serve_folder(), []
    client.course.listeners.append(lambda store: heard.append(store.affected))
    client.get(f"{link(client, 'a')}/week/wall")
    post(client, "a")
    act(client, "override", **PART | {"student": "b"}, score="1")
    act(client, "release", marks="on")
    edit(folder / "week.toml", "points = 2", 'points = 2, tolerance = "5%"')
    client.refresh()
    assert heard == [{"a"}, {"b"}, None, None]
