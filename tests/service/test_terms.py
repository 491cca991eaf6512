"""The term's gradebook, and a new term."""

import pytest
from service.serving import (
    BEARER,
    CLASS,
    RIGHT,
    act,
    add_staff,
    answer,
    days_from_now,
    edit,
    link,
    post,
    read,
    results,
    rows,
    write_set,
)

GRADEBOOK = "/instructor/gradebook.csv"


@pytest.fixture
def term(serve_folder, folder):
    """a has 3 and 1; b has 2 in the first set only; c has nothing; d had 3, and was dropped."""
    write_set(folder, id="week-2")
    write_set(folder, f"opens = {days_from_now(9)}", id="week-3")
    roster = "student,name,username\na,=A,ua\nb,B,ub\nc,C,uc\n"
    (folder / "roster.csv").write_text(roster + "d,D,ud\n")
    client = serve_folder()
    for student, answers in [("a", RIGHT), ("b", {"wall": {"q": "778.4"}}), ("d", RIGHT)]:
        post(client, student, answers)
    body = {"student": "a", "answers": {"board": {"t": "71.4"}}}
    client.post("/api/v1/sets/week-2/submissions", json=body, headers=BEARER)
    (folder / "roster.csv").write_text(roster)
    client.refresh()
    return client


def test_the_gradebook_has_a_column_for_each_set(term):
    assert read(term, GRADEBOOK).lstrip("\ufeff").splitlines() == [
        "student,name,week,week-2,week-3,total,max_total,pending,status",
        "a,'=A,3,1,,4,10,0,enrolled",
        "b,B,2,0,,2,10,0,enrolled",
        "c,C,0,0,,0,10,0,enrolled",
        "d,D,3,0,,3,10,0,dropped",
    ]
    assert "Dropped" in read(term, "/instructor/gradebook")


@pytest.mark.parametrize("system", ["canvas", "moodle", "blackboard", "brightspace"])
def test_an_import_has_only_enrolled_students_who_handed_something_in(term, system):
    def grades(path, **query):
        table = rows(read(term, path, **{"for": system}, **query))
        return {
            user: [row[name] for name in row if "Three walls" in name or "week-" in name]
            for row in table
            if (user := row.get("Username") or row.get("SIS Login ID"))
        }

    whole = grades(GRADEBOOK)
    assert (list(whole), whole["ua"], whole["ub"][0]) == (["ua", "ub"], ["3", "1"], "2")
    assert whole["ub"][1] != "0"
    assert grades(f"{CLASS}/gradebook.csv", points="10") == {"ua": ["6"], "ub": ["4"]}
    assert "they handed in nothing" in read(term, "/instructor/import", **{"for": system})


def test_an_unknown_system_or_scale_is_refused(term):
    for query in ({"for": "other"}, {"for": "canvas", "points": "0"}):
        assert term.get(GRADEBOOK, params=query, headers=BEARER).status_code == 422


def test_a_new_term_starts_empty_and_leaves_the_old_one_as_it_was(serve_folder, folder, database):
    client, other = serve_folder(database), serve_folder(database)
    assistant, old_home = add_staff(client, "One"), link(client, "a")
    answer(client, old_home, "wall", q="778.4")
    act(client, "override", student="b", problem="wall", part="q", score="1")
    act(client, "release", marks="on", solutions="on")
    before = read(client, GRADEBOOK)

    form = {"name": "Spring", "after": "1"}
    starts = [client.post("/instructor/terms", data=form, headers=BEARER) for _ in range(2)]
    assert [reply.status_code for reply in starts] == [303, 409]
    assert [(one["score"], one["attempts"]) for one in results(other).values()] == [(0, 0)] * 2
    assert "Spring" in other.get("/instructor", headers=assistant).text
    edit(folder / "week.toml", "points = 2", "points = 1")
    (folder / "roster.csv").write_text("student\na\nz\n")
    client.refresh()
    assert answer(client, link(client, "a"), "wall", q="778.4").status_code == 200
    assert {id: one["score"] for id, one in results(other).items() if id != "b"} == {"a": 1, "z": 0}

    for server in (other, serve_folder(database)):
        assert read(server, GRADEBOOK, term=1) == before
    assert "778.4" in read(other, f"{CLASS}/student", id="a", term=1)
    assert "This term is over" in other.get(old_home).text
    assert answer(other, old_home, "wall", q="1").status_code == 409
    assert other.post(f"{CLASS}/release?term=1", headers=BEARER).status_code == 409
    assert other.get("/instructor?term=3", headers=BEARER).status_code == 404


@pytest.mark.parametrize("path", [GRADEBOOK, f"{CLASS}/gradebook.csv"])
def test_an_import_warns_of_marks_that_students_cannot_see_yet(serve_folder, folder, path):
    def warnings():
        reply = client.get(path, params={"for": "canvas"}, headers=BEARER)
        return reply.headers["Grader-Warnings"].split(", ")

    write_set(folder, f'due = {days_from_now(1)}\nshow_marks = "after-due"')
    write_set(folder, 'show_marks = "never"', id="unanswered")
    client = serve_folder()
    post(client, "a")
    assert "unreleased-marks" in warnings()
    page = read(client, path.replace("gradebook.csv", "import"), **{"for": "canvas"})
    assert "marks of week are not released yet to a." in page
    act(client, "release", marks="on")
    assert "unreleased-marks" not in warnings()
