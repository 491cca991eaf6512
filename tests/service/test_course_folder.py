"""A folder is followed as it is edited, and no slip of the editor costs anyone a mark."""

import re

import pytest
from service.serving import (
    BEARER,
    CLASS,
    RESULTS,
    ROSTER,
    SET,
    act,
    answer,
    days_from_now,
    edit,
    link,
    post,
    read,
    results,
    rows,
    until,
    write_set,
)

import grader
from grader.findings import InputError


def served(client):
    return [one["id"] for one in client.get("/api/v1/sets", headers=BEARER).json()["sets"]]


def test_new_sets_and_students_are_picked_up_unasked(serve_folder, folder):
    client = serve_folder()
    assert post(client, "c").status_code == 422
    for id in ("week-10", "week-2"):
        write_set(folder, id=id)
    (folder / "roster.csv").write_text(ROSTER + "c,Student C\n")
    until(lambda: served(client) == ["week", "week-2", "week-10"] and post(client, "c").is_success)


def test_a_set_is_hidden_until_it_opens(serve_folder, folder):
    path = write_set(folder, f"opens = {days_from_now(1)}", id="secret")
    client = serve_folder()
    home = link(client, "a")
    assert "secret" not in client.get(home).text
    for method, page in [("GET", "wall"), ("POST", "wall"), ("POST", "wall/reading")]:
        reply = client.request(method, f"{home}/secret/{page}", data={"answer.q": "1"})
        assert (reply.status_code, "brick" in reply.text) == (404, False)
    assert "Did you mean" not in client.get(f"{home}/secrets/wall").text
    assert "Hidden" in read(client, "/instructor")
    path.write_text(re.sub("opens = .*", f"opens = {days_from_now(-1)}", path.read_text()))
    client.refresh()
    assert client.get(f"{home}/secret/wall").status_code == 200


def test_no_prefix_of_a_file_lowers_a_mark(serve_folder, folder):
    client = serve_folder()
    post(client, "a", {"wall": {"q": "778.4"}, "board": {"t": "71.4"}, "slab": {"q": "1"}})
    before = results(client)
    for end in range(0, len(SET), 37):
        (folder / "week.toml").write_text(SET[:end])
        client.refresh()
        assert results(client) == before, SET[:end]


@pytest.mark.parametrize("text", ["", SET[:300], SET.replace('"20 cm"', '"20"')])
def test_a_broken_file_leaves_its_last_good_version_even_at_a_restart(serve_folder, folder, text):
    post(serve_folder(), "a")
    (folder / "week.toml").write_text(text)
    (folder / "draft.toml").write_text("format = 2\n[[problems")
    (folder / "columns.toml").write_text('Email = "student"')
    write_set(folder, id="other")
    client = serve_folder()
    assert served(client) == ["other", "week"]
    assert results(client)["a"]["score"] == 3
    for told in (read(client, "/instructor"), " ".join(client.said)):
        assert "week.toml cannot be used, so its last good version" in told
        assert "draft.toml cannot be used" in told
        assert "columns.toml" not in told
    write_set(folder)
    client.refresh()
    assert "week.toml" not in read(client, "/instructor")


def test_a_named_file_that_is_broken_or_cut_short_is_not_served(serve, tmp_path):
    layers = 'layers = [{ name = "brick"'
    path = tmp_path / "week.toml"
    layer = '[[problems.given.layers]]\nname = "%s"\nthickness = "10 cm"\nk = "0.8 W/(m*K)"\n'
    cut = SET[: SET.index(layers)] + layer % "brick"
    path.write_text(cut + layer % "tile")
    assert post(serve(), "a").json()["score"] == 3
    for text in (cut, cut[:-5]):
        path.write_text(text)
        assert results(serve())["a"]["score"] == 3


def test_with_no_good_version_a_broken_file_or_roster_stops_the_start(serve, tmp_path):
    with pytest.raises(InputError, match="soonish"):
        serve(roster="student,extension\nc,soonish\n")
    (tmp_path / "week.toml").write_text("format = ")
    with pytest.raises(InputError, match="TOML"):
        serve(database=f"sqlite:///{tmp_path}/other.sqlite")


def test_an_edit_that_raises_marks_is_served_and_one_that_lowers_them_waits(serve_folder, folder):
    client, path = serve_folder(), folder / "week.toml"
    post(client, "a", {"wall": {"q": "800"}})
    edit(path, "points = 2", 'points = 2, tolerance = "5%"')
    client.refresh()
    assert results(client)["a"]["score"] == 2
    edit(path, '"5%"', '"2%"')
    client.refresh()
    for server in (client, serve_folder()):
        assert results(server)["a"]["score"] == 2
        assert "It lowers marks of a." in read(server, "/instructor")
    assert act(client, "regrade").status_code == 303
    assert results(server)["a"]["score"] == 0
    assert "lowers" not in read(server, "/instructor")
    assert "by <bdi>Instructor" in read(client, f"{CLASS}/regrade")


def test_dropping_a_part_waits_only_if_it_was_answered(serve_folder, folder):
    client, path = serve_folder(), folder / "week.toml"
    post(client, "a", {"board": {"t": "wrong"}})
    path.write_text(SET[: SET.rindex("[[problems]]")])
    client.refresh()
    assert results(client)["a"]["max_score"] == 4
    edit(path, 'id = "t"', 'id = "thickness"')
    client.refresh()
    assert "answered: board.t." in read(client, CLASS)


def test_a_removed_set_goes_at_once_only_if_nobody_answered_it(serve_folder, folder):
    unused = write_set(folder, id="unused")
    client = serve_folder()
    post(client, "a")
    assert act(client, "withdraw").status_code == 409
    unused.unlink()
    (folder / "week.toml").rename(folder / "week.old")
    client.refresh()
    assert served(client) == ["week"]
    assert "No file in the folder" in read(client, "/instructor")
    assert "Withdraw the set" in read(client, f"{CLASS}/regrade")
    act(client, "withdraw")
    assert served(client) == []
    (folder / "week.old").rename(folder / "renamed.toml")
    client.refresh()
    assert results(client)["a"]["score"] == 3


def test_a_copy_of_a_set_does_not_take_its_place(serve_folder, folder):
    client = serve_folder()
    (folder / "a-copy.toml").write_text(SET.replace("points = 2", "points = 9"))
    client.refresh()
    assert post(client, "a").json()["score"] == 3
    assert "Two of the sets have the id" in read(client, "/instructor")


def test_each_attempt_is_marked_against_the_numbers_seen_then(
    serve_folder, folder, database, tmp_path
):
    write_set(folder, 'attempts = "latest"\nmax_attempts = 2')
    client = serve_folder(database)
    homes = {student: link(client, student) for student in "ab"}
    answer(client, homes["a"], "wall", q="778.4")
    for text in ("1", "778.4"):
        answer(client, homes["b"], "wall", q=text)
    edit(folder / "week.toml", '"20 cm"', '"10 cm"')
    client.refresh()

    # b has no attempt left, so a page with the new number would not match their answers.
    assert "20 cm" in client.get(f"{homes['b']}/week/wall").text.replace("\xa0", " ")
    assert "10 cm" in client.get(f"{homes['a']}/week/wall").text.replace("\xa0", " ")
    assert [entry["score"] for entry in results(client).values()] == [2, 2]
    stale = client.post(f"{homes['a']}/week/wall", data={"answer.q": "5", "numbers": "the old"})
    assert (stale.status_code, "was corrected" in stale.text) == (409, True)
    answer(client, homes["a"], "wall", q="1556.8")
    assert [(one["score"], one["attempts"]) for one in results(client).values()] == [(2, 2)] * 2

    sheet = tmp_path / "answers.csv"
    sheet.write_text(read(client, f"{CLASS}/answers.csv"), encoding="utf-8")
    offline = grader.grade(grader.load(folder / "week.toml"), sheet)
    assert [student.score for student in offline.students] == [2, 2]


def test_a_dropped_student_keeps_their_work_and_their_extension(serve_folder, folder, database):
    write_set(folder, 'due = 2020-01-10T12:00:00Z\nlate = { per_day = "10%" }')
    roster = folder / "roster.csv"
    whole = "student,name,extension\na,Student A,2 days\nb,Student B,\n"
    roster.write_text(whole)
    client = serve_folder(database)
    home = link(client, "a")
    post(client, "a", submitted="2020-01-12T11:00:00Z")
    roster.write_text("student,name,extension\nb,Student B,\n")
    client.refresh()
    assert client.get(home).status_code == 404
    assert "dropped" in post(client, "a").json()["detail"]
    assert "dropped" in client.get(RESULTS, headers=BEARER).json()["findings"][0]["message"]
    listed = rows(read(client, "/instructor/gradebook.csv"))
    assert [(row["name"], row["week"], row["status"]) for row in listed] == [
        ("Student B", "0", "enrolled"),
        ("Student A", "3", "dropped"),
    ]
    roster.write_text(whole)
    client.refresh()
    assert client.get(home).status_code == 200


@pytest.mark.parametrize("text", ["", "student,extension\nc,soonish\n", None])
def test_a_broken_or_missing_roster_leaves_the_one_before(serve_folder, folder, text):
    client, roster = serve_folder(), folder / "roster.csv"
    roster.unlink() if text is None else roster.write_text(text)
    client.refresh()
    for server in (client, serve_folder()):
        assert [post(server, student).status_code for student in "bc"] == [200, 422]
        assert "The roster before it is still used." in read(server, "/instructor")


def test_a_roster_that_loses_an_extension_lowers_no_mark_unasked(serve_folder, folder):
    write_set(folder, 'due = 2020-01-10T12:00:00Z\nlate = { per_day = "10%" }')
    (folder / "roster.csv").write_text("student,extension\na,2 days\nb,2 days\n")
    client, other = serve_folder(), serve_folder()
    post(client, "a", submitted="2020-01-11T11:00:00Z")
    (folder / "roster.csv").write_text(ROSTER + "c,Student C\n")
    for server in (client, other):
        server.refresh()
        assert "would lower marks of a." in read(server, "/instructor")
    assert [one["score"] for one in results(client).values()] == [3, 0, 0]
    client.post("/instructor/roster/confirm", data={"students": "a"}, headers=BEARER)
    assert results(other)["a"]["score"] == 2.7
    assert "would lower" not in read(other, "/instructor")


def test_a_rosters_extension_for_one_who_saw_the_solutions_waits(serve_folder, folder):
    write_set(folder, f"due = {days_from_now(-1)}")
    client = serve_folder()
    homes = [link(client, student) for student in "ab"]
    assert "778.4" in client.get(f"{homes[0]}/week/wall").text
    (folder / "roster.csv").write_text("student,extension\na,3 days\nb,3 days\n")
    client.refresh()
    assert "reopen a set for a, who saw" in read(client, "/instructor")
    assert [answer(client, home, "wall", q="1").status_code for home in homes] == [409, 200]
    client.post("/instructor/roster/confirm", data={"students": "a"}, headers=BEARER)
    assert answer(client, homes[0], "wall", q="1").status_code == 200


@pytest.mark.parametrize("rule", ['late = { per_day = "10%" }', "opens = 2120-01-01T09:00:00Z"])
def test_a_file_that_has_lost_its_last_rule_waits_though_no_mark_falls(serve_folder, folder, rule):
    start = SET.replace("[grading]", "") + "[grading]\ndue = 2121-01-01T09:00:00Z\n"
    (folder / "week.toml").write_text(start + rule)
    client = serve_folder()
    post(client, "a", submitted="2121-01-01T10:00:00Z")
    before = results(client), read(client, "/api/v1/sets")
    (folder / "week.toml").write_text(start)
    client = serve_folder()
    assert (results(client), read(client, "/api/v1/sets")) == before
    assert "only half saved" in read(client, "/instructor")


def test_a_correction_that_no_page_has_shown_counts_for_one_who_used_it(serve_folder, folder):
    write_set(folder, 'attempts = "latest"')
    client = serve_folder()
    for student in "ab":
        post(client, student, {"wall": {"q": "1 W"}})
    edit(folder / "week.toml", '"20 cm"', '"10 cm"')
    client.refresh()
    post(client, "a", {"wall": {"q": "778.4 W"}})
    post(client, "b", {"wall": {"q": "1556.8 W"}})
    assert [one["score"] for one in results(client).values()] == [2, 2]
    assert post(client, "b", {"wall": {"q": "778.4 W"}}).json()["score"] == 0


def test_a_student_added_by_hand_outlasts_an_edit_of_the_roster(serve_folder, folder):
    client = serve_folder()
    client.post("/instructor/students", data={"student": "c", "name": "Late"}, headers=BEARER)
    (folder / "roster.csv").write_text(ROSTER + "d,Student D\n")
    client.refresh()
    assert post(client, "c").json()["name"] == "Late"
    client.post("/instructor/students/drop", data={"student": "c"}, headers=BEARER)
    assert post(client, "c").status_code == 422


def test_two_servers_agree_after_an_edit(launch, folder, database):
    servers = [launch(folder, "--database", database) for _ in range(2)]
    clients = [server.wait().client for server in servers]
    post(clients[0], "a", {"wall": {"q": "800"}})
    edit(folder / "week.toml", "points = 2", 'points = 2, tolerance = "5%"')
    (folder / "roster.csv").write_text(ROSTER + "c,Student C\n")
    until(lambda: (found := results(clients[1]))["a"]["score"] == 2 and "c" in found)
    assert results(clients[0]) == results(clients[1])
    assert read(clients[0], f"{CLASS}/regrade").count("<h2>Regraded") == 1
