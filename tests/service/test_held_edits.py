"""Edits that look harmless part by part, but must wait; and ordinary ones, which must not."""

import pytest
from service.serving import (
    BEARER,
    CLASS,
    SET,
    act,
    answer,
    edit,
    link,
    post,
    read,
    results,
    write_set,
)

KEY = "778.4"
BOARD = '{ id = "t", find = "foam.thickness", unit = "mm" }'
DUE = "due = 2120-01-10T12:00:00Z"


def test_an_edit_that_lowers_a_share_of_the_marks_waits(serve_folder, folder):
    client = serve_folder()
    post(client, "a")
    post(client, "b", {"board": {"t": "71.4"}})
    edit(folder / "week.toml", 'unit = "mm"', 'unit = "mm", points = 6')
    client.refresh()
    assert results(client)["a"]["max_score"] == 5
    assert "smaller share of the points to a." in read(client, "/instructor")
    assert "60% → 30%" in read(client, f"{CLASS}/regrade")  # 3 of 5, and then 3 of 10
    act(client, "regrade")
    assert [(one["score"], one["max_score"]) for one in results(client).values()] == [
        (3, 10),
        (6, 10),
    ]


def test_a_late_penalty_cannot_hide_behind_more_points(serve_folder, folder):
    path = write_set(folder, "due = 2020-01-10T12:00:00Z")
    client = serve_folder()
    post(client, "a", submitted="2020-01-13T11:00:00Z")
    edit(path, "00Z", '00Z\nlate = { per_day = "10%" }')
    edit(path, "points = 2", "points = 4")  # 3 of 5 would become 3.5 of 7.
    client.refresh()
    assert results(client)["a"]["max_score"] == 5


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (BOARD, BOARD + ', { id = "r", find = "foam.thickness", unit = "m", points = 9 }'),
        ("points = 2", "points = 7"),
        ("2120-01-10", "2119-12-01"),
        ("2120-01-10", "2121-01-10"),
        ('"20 cm"', '"10 cm"'),
        (DUE, 'due = 2020-01-10T12:00:00Z\nshow_solutions = "never"'),
    ],
)
def test_an_ordinary_edit_does_not_wait(serve_folder, folder, old, new):
    path = write_set(folder, DUE)
    client = serve_folder()
    post(client, "a")
    edit(path, old, new)
    client.refresh()
    assert "is served as its file has it" in read(client, f"{CLASS}/regrade")


@pytest.mark.parametrize(
    ("policy", "old", "new"),
    [
        (DUE, "2120", "2020"),
        ("show_solutions = 2120-01-10T12:00:00Z", "2120", "2020"),
        ('due = 2020-01-10T12:00:00Z\nshow_solutions = "never"', 'show_solutions = "never"', ""),
        ('show_solutions = "at-once"\nmax_attempts = 3', "attempts = 3", "attempts = 1"),
    ],
)
def test_an_edit_that_shows_solutions_at_once_waits(serve_folder, folder, policy, old, new):
    path = write_set(folder, policy)
    client = serve_folder()
    home = link(client, "a")
    answer(client, home, "wall", q="1")
    edit(path, old, new)
    client.refresh()
    for server in (client, serve_folder()):
        assert KEY not in server.get(f"{home}/week/wall").text
        assert "shows solutions at once" in read(server, "/instructor")
    act(client, "regrade")
    assert KEY in client.get(f"{home}/week/wall").text


def test_solutions_are_held_back_from_a_class_that_has_not_come_yet(serve_folder, folder):
    (folder / "roster.csv").unlink()
    path = write_set(folder, DUE)
    client = serve_folder()
    edit(path, "2120", "2020")
    client.refresh()
    assert KEY not in client.get(f"{link(client, 'a')}/week/wall").text


def test_a_rosters_deadline_that_shows_solutions_at_once_waits(serve_folder, folder):
    write_set(folder, DUE)
    client = serve_folder()
    page = f"{link(client, 'a')}/week/wall"
    (folder / "roster.csv").write_text("student,due\na,2020-01-12T12:00:00Z\nb,\n")
    client.refresh()
    assert KEY not in client.get(page).text
    assert "show solutions at once to a." in read(client, "/instructor")
    client.post("/instructor/roster/confirm", data={"students": "a"}, headers=BEARER)
    assert KEY in client.get(page).text


@pytest.mark.parametrize("ending", ["", "\n# A note to myself.\n"])
def test_a_regrade_with_the_files_numbers_is_not_called_half_saved(serve_folder, folder, ending):
    client, path = serve_folder(), folder / "week.toml"
    post(client, "a", {"wall": {"q": "1556.8 W"}})
    corrected = SET.replace('"20 cm"', '"10 cm"')
    path.write_text(corrected + ending)
    client.refresh()
    path.write_text(corrected)
    page = read(client, f"{CLASS}/regrade", renumber="yes")
    assert ("0 → 2" in page, "half saved" in page) == (True, False)


def test_reordered_parts_are_not_called_half_saved(serve_folder, folder):
    client = serve_folder()
    post(client, "a")
    first, second = (line for line in SET.splitlines(True) if line.startswith("  { id"))
    edit(folder / "week.toml", first + second, second + first)
    assert "half saved" not in read(client, f"{CLASS}/regrade")
    client.refresh()
    assert [part["part"] for part in results(client)["a"]["parts"][:2]] == ["q", "r"]


@pytest.mark.parametrize(
    "whole",
    [
        "student,name,email\ns01,Zoë A,a@example.edu\ns02,Bo B,b@example.edu\ns03,Cy C,\n",
        'name;student\r\n"A; Al";s01\r\n"B; Bo";s02\r\n"C; Cy";s03\r\n',
        "student,last name,first name,quiz\ns01,A,Al,10\ns02,B,Bo,\ns03,C,Cy,\n",
        "s01\ns02\ns03\n",
    ],
)
def test_a_roster_cut_off_within_a_row_drops_nobody(serve_folder, folder, whole):
    roster, content = folder / "roster.csv", whole.encode()
    roster.write_bytes(content)
    client = serve_folder()
    for end in range(1, len(content)):
        cut = content[:end]
        # These cannot be told from a roster whose last rows were removed on purpose.
        if cut[-1] in b"\r\n" or content[end] in b"\r\n" or cut.endswith((b"Al,", b"Al,1")):
            continue
        roster.write_bytes(cut)
        client.refresh()
        assert list(results(client)) == ["s01", "s02", "s03"], cut


def test_the_instructor_is_told_of_a_cut_roster_even_after_a_restart(serve_folder, folder):
    serve_folder()
    (folder / "roster.csv").write_text("student,name\na,Stud")
    client = serve_folder()
    told = read(client, "/instructor")
    assert "The roster before it is still used." in told
    assert "roster.csv:2" in told and "would drop b." in told
    (folder / "roster.csv").write_text("student,name\na,Stud\n")
    client.refresh()
    assert list(results(client)) == ["a"]


@pytest.mark.parametrize("rows", ["a,Student A", "a,Student A\nc,Student C", "y,Y\nz,Z"])
def test_a_whole_roster_needs_no_final_line_break(serve_folder, folder, rows):
    client = serve_folder()
    (folder / "roster.csv").write_text(f"student,name\n{rows}")
    client.refresh()
    assert list(results(client)) == [row[0] for row in rows.splitlines()]
