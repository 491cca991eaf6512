"""The queue of written answers, the other kinds of part over the API, and stopping steps."""

import html
import re
from base64 import b64decode, b64encode

import pytest
from service.serving import (
    BEARER,
    CLASS,
    SET,
    act,
    add_staff,
    answer,
    link,
    post,
    read,
    results,
    rows,
    sign_in,
)

from grader.expressions import ExpressionReader
from grader.service.storage.work import StepTry

KINDS = """\
  { id = "hot", prompt = "Over 500 W?", yes_if = "heat_rate > limit" },
  { id = "way", prompt = "Which way?", choices = [{ text = "Out", when = true }, { text = "In" }] },
  { id = "f", prompt = "R?", find = "total_resistance", symbols = { L = "brick.thickness", k = "brick.k", A = "area" } },
  { id = "why", prompt = "Why?", written = true, points = 2 },
]
constants = { limit = "500 W" }
"""  # noqa: E501
QUEUE = f"{CLASS}/written"
PICTURE = b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
)


@pytest.fixture
def client(serve, tmp_path):
    text = SET.replace("points = 2 },\n]\n", "points = 2 },\n" + KINDS)
    (tmp_path / "week.toml").write_text(text.replace("# policy", "max_attempts = 2"))
    return serve()


def write(client, student, text):
    return post(client, student, {"wall": {"why": text}}).raise_for_status()


def groups(client):
    """Each group's key by its answer, for those that wait and for those that are marked."""
    pattern = re.compile(r'<blockquote[^>]*>(.*?)</blockquote>.*?name="group" value="(\w+)"', re.S)
    return [
        {html.unescape(answer): key for answer, key in pattern.findall(half)}
        for half in read(client, QUEUE).partition('id="marked"')[::2]
    ]


def test_the_api_takes_every_kind_of_part(client):
    answers = {"hot": True, "way": "a", "f": "L/(kA)", "why": "Because " * 600}
    parts = post(client, "a", {"wall": answers}).json()["parts"][2:6]
    assert [part["status"] for part in parts] == ["correct"] * 3 + ["needs-review"]
    assert parts[3]["answer"] == answers["why"]
    replies = [post(client, "b", {"wall": {"hot": text}}) for text in ("eh", False, "n", "y")]
    assert [reply.status_code for reply in replies] == [200, 200, 200, 409]


def test_an_answer_that_breaks_its_reader_costs_only_itself(client, monkeypatch):
    read_well = ExpressionReader.read
    monkeypatch.setattr(
        ExpressionReader, "read", lambda self, text: 1 / 0 if text == "L" else read_well(self, text)
    )
    for _ in range(2):
        parts = post(client, "a", {"wall": {"r": "0.125", "f": "L"}}).json()["parts"]
        assert (parts[0]["status"], parts[4]["status"]) == ("correct", "needs-review")
    for page in (CLASS, f"{CLASS}/student?id=a", f"{link(client, 'a')}/week/wall"):
        assert client.get(page, headers=BEARER).status_code == 200


def test_identical_answers_are_marked_together_and_comments_are_reused(client):
    for student, text in zip(
        "abcde", ["It <b>flows", "it  <b>FLOWS ", "Hot", "Cold", " "], strict=True
    ):
        write(client, student, text)
    assert "4 waiting" in read(client, CLASS)
    waiting = groups(client)[0]
    assert list(waiting) == ["It <b>flows", "Hot", "Cold"]
    form = {
        "part": "wall.why",
        "group": waiting["It <b>flows"],
        "score": "1.5",
        "comment": "Say where",
    }
    assistant = add_staff(client, "One")
    assert [client.post(QUEUE, data=form, headers=assistant).status_code for _ in "12"] == [
        303,
        409,
    ]
    [reuse] = set(re.findall(r'name="reuse" value="([^"]*)"', read(client, QUEUE)))
    act(client, "written", part="wall.why", group=waiting["Hot"], reuse=reuse)
    assert act(client, "written", part="wall.why", group=waiting["Cold"]).status_code == 422
    assert [one["score"] for one in results(client).values()] == [1.5, 1.5, 1.5, 0, 0]
    assert "Say where" in client.get(f"{link(client, 'c')}/week/wall").text

    act(client, "written", part="wall.why", group=groups(client)[1]["Hot"])
    assert list(groups(client)[0]) == ["Hot", "Cold"]


def test_an_answer_rewritten_after_it_was_marked_comes_back(client):
    write(client, "a", "First")
    act(client, "written", part="wall.why", group=groups(client)[0]["First"], score="1")
    write(client, "a", "Second")
    assert (list(groups(client)[0]), results(client)["a"]["score"]) == (["Second"], 1)
    act(client, "written", part="wall.why", group=groups(client)[0]["Second"], score="2")
    assert (groups(client)[0], results(client)["a"]["score"]) == ({}, 2)


@pytest.mark.parametrize("score", [0, 1, 2])
def test_a_rewritten_answer_is_pending_everywhere_and_keeps_its_mark(client, score):
    write(client, "a", "First")
    act(client, "written", part="wall.why", group=groups(client)[0]["First"], score=score)
    write(client, "a", "Second")
    result = results(client)["a"]
    assert (result["score"], result["pending"]) == (score, 2)
    assert rows(read(client, "/instructor/gradebook.csv"))[0]["pending"] == "2"
    [row] = rows(read(client, f"{CLASS}/gradebook.csv"))
    assert (row["pending"], row["wall.why"]) == ("2", str(score))
    assert "<dt>Written, to mark</dt><dd>1<" in read(client, CLASS)
    assert "still to be marked" in read(client, "/instructor/import", **{"for": "canvas"})
    assert f"{score} / 2" in client.get(f"{link(client, 'a')}/week/wall").text


def test_the_download_of_all_answers_adds_nothing_when_uploaded(client):
    write(client, "a", "=One\r\nTwo")
    answer(client, link(client, "b"), "wall", q="-778.4 W", hot="yes")
    before, sheet = results(client), ("all.csv", read(client, f"{CLASS}/answers.csv"))
    client.post(f"{CLASS}/upload", files={"sheet": sheet}, headers=BEARER).raise_for_status()
    assert results(client) == before


def test_gradebooks_tell_of_answers_that_wait(client):
    write(client, "a", "Because")
    assert rows(read(client, "/instructor/gradebook.csv"))[0]["pending"] == "2"
    assert "2 pending" in read(client, "/instructor/gradebook")
    for page in ("/instructor/import", f"{CLASS}/import"):
        assert "still to be marked" in read(client, page, **{"for": "canvas"})
    reply = client.get("/instructor/gradebook.csv?for=moodle", headers=BEARER)
    assert "provisional-grade" in reply.headers["Grader-Warnings"].split(", ")


def test_the_class_page_shows_which_steps_stop_students(client):
    tries = [("a", "R", False), ("a", "R", False), ("a", "R", True), ("b", "R", False)]
    tries += [("c", "R", True), ("c", "easy", True)]
    client.course.enrol("abc")
    with client.course.writing("week") as (store, _):
        store.add_step_tries(
            StepTry(who, "wall", step, f"Step {step}", "1", right, None if right else "lost-area")
            for who, step, right in tries
        )
    table = read(client, CLASS).partition('id="steps"')[2].partition("</table>")[0]
    assert re.findall(r"<td[^>]*>(.*?)</td>", table) == ["2 of 3", "1", "lost area&nbsp;(2)"]


def test_a_posted_set_reads_no_file(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "slab.png").write_bytes(PICTURE)
    for address in ("slab.png", tmp_path / "slab.png", "missing.png"):
        body = {"set": SET.replace("The slab's", f"![A slab]({address}) Its")}
        findings = client.post("/api/v1/check", json=body, headers=BEARER).json()["findings"]
        [message] = [one["message"] for one in findings if one["code"] == "bad-picture"]
        assert "is not shown" in message


def test_a_picture_is_stored_with_its_set_and_followed(serve_folder, folder):
    def page(client):
        return client.get(f"{link(client, 'a')}/week/slab").text

    (folder / "week.toml").write_text(SET.replace("The slab's", "![A slab](slab.png) Its"))
    client = serve_folder()
    assert "served without some of its pictures" in read(client, "/instructor")
    for picture in (PICTURE, PICTURE + b"more"):
        (folder / "slab.png").write_bytes(picture)
        client.refresh()
        assert b64encode(picture).decode() in page(client)
    (folder / "slab.png").unlink()
    client = serve_folder()
    assert b64encode(picture).decode() in page(client)
    assert "is missing" in read(client, "/instructor")


def test_a_new_term_says_how_many_answers_are_still_to_be_marked(client):
    def warning():
        return client.post("/instructor/terms", data=form).text

    form = {"name": "Spring", "form_key": sign_in(client)[1]}
    write(client, "a", "First")
    act(client, "written", part="wall.why", group=groups(client)[0]["First"], score="1")
    assert "to be marked" not in warning()
    write(client, "a", "Second")
    write(client, "b", "Second")
    assert "2 written answers still to be marked, in week." in warning()
