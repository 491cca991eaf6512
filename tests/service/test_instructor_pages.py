import html
import json
import re

from service.serving import (
    BEARER,
    CLASS,
    RESULTS,
    SUBMISSIONS,
    act,
    answer,
    edit,
    link,
    post,
    results,
    rows,
)

import grader

SHEET = "student,wall.r,wall.q,board.t,slab.q\n007,0.125,778.4,71.4,\ns2,0.25,389.2,7.14,5\n"


def upload(client, text, **form):
    files = {"sheet": ("answers.csv", text.encode())}
    return client.post(f"{CLASS}/upload", files=files, data=form, headers=BEARER)


def test_an_override_is_applied_shown_and_withdrawn(serve, database):
    client, part = serve(database=database), {"student": "a", "problem": "wall", "part": "q"}
    post(client, "a", {"wall": {"q": "about 780ish or so"}})
    assert "It could not be read." in client.get(CLASS, headers=BEARER).text
    for score in ("2.5", "-1", "nan", "x"):
        assert act(client, "override", **part, score=score).status_code == 422
    assert act(client, "override", **part, score="1", seen="another answer").status_code == 409
    assert act(client, "override", **part | {"student": "b"}, score="1").status_code == 404
    assert act(client, "override", **part, score="1.5", comment="<i>Near").status_code == 303
    assert results(client)["a"]["score"] == 1.5
    assert "It could not be read." not in client.get(CLASS, headers=BEARER).text
    assert "&lt;i&gt;Near" in client.get(f"{link(client, 'a')}/week/wall").text
    act(client, "override", **part)
    assert results(client)["a"]["score"] == 0


def test_every_students_page_lists_their_attempts_whatever_their_id(serve):
    client = serve()
    for student in ("a/../b?c#d", "<script>", "a\\b\0", "\udc00"):
        for text in ("111 W", "222 W"):
            body = json.dumps({"student": student, "answers": {"wall": {"q": text}}})
            client.post(SUBMISSIONS, content=body, headers=BEARER)
    paths = set(
        re.findall(r'href="([^"]*student\?id=[^"]*)"', client.get(CLASS, headers=BEARER).text)
    )
    assert len(paths) == 4
    for path in paths:
        page = client.get(html.unescape(path), headers=BEARER).text
        assert ("111 W" in page, "222 W" in page, "<script>" in page) == (True, True, False)
        student = html.unescape(re.search(r'name="student" value="([^"]*)"', page)[1])
        act(client, "override", student=student, problem="wall", part="q", score="2")
    assert [entry["score"] for entry in results(client).values()] == [2] * 4


def test_an_uploaded_sheet_is_marked_as_grader_grade_marks_it_and_only_once(serve, tmp_path):
    client = serve()
    assert "2 attempts stored" in upload(client, SHEET).text
    longer = SHEET + "s3,1,2,3,4\n"
    assert "1 attempt stored; 2 already here" in upload(client, longer).text
    (tmp_path / "answers.csv").write_text(longer, encoding="utf-8")
    offline = grader.grade(grader.load(tmp_path / "week.toml"), tmp_path / "answers.csv")
    assert list(results(client).values()) == offline.to_json()["students"]
    gradebook = rows(client.get(f"{CLASS}/gradebook.csv", headers=BEARER).text)
    assert [(row["student"], row["score"]) for row in gradebook[:2]] == [("007", "4"), ("s2", "2")]


def test_a_sheet_with_an_error_stores_nothing(serve):
    client = serve('due = 2020-02-10T12:00:00Z\nlate = { per_day = "10%" }')
    sheet = "student,submitted,wall.q\na,11/02/2020 10:00,778.4\n"
    refused = upload(client, sheet)
    assert (refused.status_code, "day or the month first" in refused.text) == (422, True)
    assert upload(client, "").status_code == 422
    assert act(client, "upload").status_code == 422
    assert results(client) == {}
    upload(client, sheet, date_order="dmy")
    assert results(client)["a"]["score"] == 1.8


def test_a_regrade_is_previewed_applied_and_seen_by_another_server(serve, database, tmp_path):
    client, other = serve(database=database), serve(database=database)
    post(client, "near", {"wall": {"q": "800"}})
    post(other, "right")
    edit(tmp_path / "week.toml", "points = 2", 'points = 2, tolerance = "5%"')
    preview = client.get(f"{CLASS}/regrade", headers=BEARER).text
    assert ("<bdi>near" in preview, "0 → 2" in preview, "<bdi>right" in preview) == (
        True,
        True,
        False,
    )
    assert results(other)["near"]["score"] == 0
    assert act(client, "regrade", seen="an earlier file").status_code == 409
    assert act(client, "regrade").status_code == 303
    assert results(other)["near"]["score"] == 2
    assert "0 → 2" in other.get(f"{CLASS}/regrade", headers=BEARER).text


def test_a_broken_correction_leaves_the_set_as_it_was(serve, tmp_path):
    client = serve()
    for old, new, cause in [('"week"', '"other"', "must stay"), ('"20 cm"', '"20"', "unit")]:
        edit(tmp_path / "week.toml", old, new)
        assert cause in client.get(f"{CLASS}/regrade", headers=BEARER).text
        assert act(client, "regrade").status_code == 422
    assert post(client, "a").json()["score"] == 3


def test_a_corrected_given_counts_only_when_the_instructor_says_so(serve, tmp_path):
    post(serve(), "a", {"wall": {"q": "1556.8"}})
    edit(tmp_path / "week.toml", '"20 cm"', '"10 cm"')
    client = serve()
    assert any("is regraded" in line for line in client.said)
    document = client.get(RESULTS, headers=BEARER).json()
    assert (document["students"][0]["score"], document["findings"][0]["code"]) == (0, "set-changed")
    assert "0 → 2" in client.get(f"{CLASS}/regrade?renumber", headers=BEARER).text
    act(client, "regrade", renumber="yes")
    assert results(client)["a"]["score"] == 2


def test_renaming_a_part_loses_no_answer_and_is_not_silent(serve, tmp_path):
    post(serve(), "a")
    edit(tmp_path / "week.toml", 'id = "r"', 'id = "resistance"')
    client = serve()
    assert any("drops parts that have been answered: wall.r" in line for line in client.said)
    assert results(client)["a"]["score"] == 3
    act(client, "regrade")
    document = client.get(RESULTS, headers=BEARER).json()
    assert document["students"][0]["parts"][0]["status"] == "needs-review"
    assert [(one["code"], one["part"]) for one in document["findings"]] == [("unknown-part", "r")]
    assert answer(client, link(client, "a"), "wall", q="1").status_code == 200
    assert results(serve(""))["a"]["score"] == 3


def test_links_are_exported_for_the_roster_and_revoked(serve, database):
    roster = "student,name,email\ns01,=Student 01,one@example.edu\ns02,Student 02,\n"
    client = serve(database=database, roster=roster)
    first, second = (rows(client.post("/instructor/links", headers=BEARER).text) for _ in range(2))
    assert [row["name"] for row in first] == ["'=Student 01", "Student 02"]
    assert first[0]["email"] == "one@example.edu"
    links = [row["link"] for row in first + second]
    assert [client.get(one).status_code for one in links] == [200] * 4
    client.post("/instructor/links/revoke", data={"student": "s01"}, headers=BEARER)
    assert [client.get(one).status_code for one in links] == [404, 200] * 2
    assert serve(database=database, roster="student\ns01\n").get(links[1]).status_code == 404
