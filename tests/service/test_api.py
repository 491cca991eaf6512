import json
import random

import jsonschema
import pytest
from service.serving import BEARER, RESULTS, RIGHT, SET, SUBMISSIONS, post, results

import grader
from grader.course.issued import record_path, write_record

DEADLINE = 'due = 2020-01-10T12:00:00Z\nlate = { per_day = "10%" }'


def send(client, body, path=SUBMISSIONS):
    return client.post(path, content=body, headers=BEARER)


def test_the_reply_is_the_students_entry_in_the_results(serve, database):
    client = serve(database=database)
    post(client, "007", {"board": {"t": "71.4"}})
    reply = post(client, "007", {"wall": {"r": "0.25", "q": "389.2 W"}}).json()
    statuses = [part["status"] for part in reply["parts"]]
    assert statuses == ["incorrect", "carried-forward", "correct", "blank"]
    assert (reply["score"], reply["max_score"]) == (3, 5)
    assert results(client) == {"007": reply}


@pytest.mark.parametrize("policy", ["best", "latest", "first"])
def test_results_equal_those_of_grading_the_downloaded_sheet(serve, tmp_path, policy):
    client, dice = serve(f'attempts = "{policy}"\n{DEADLINE}'), random.Random(1)
    typed = ["778.4", "0.125", "-778 W", "0.7784 kW", "7784", "what?", "", "71,4", "=1+1"]
    for _ in range(40):
        answers = {"wall": {"r": dice.choice(typed), "q": dice.choice(typed)}}
        time = f"2020-01-{dice.randint(10, 14):02}T{dice.randint(10, 20)}:00:00Z"
        assert post(client, f"s{dice.randrange(9)}", answers, submitted=time).status_code == 200
    sheet = tmp_path / "answers.csv"
    sheet.write_bytes(client.get("/instructor/sets/week/answers.csv", headers=BEARER).content)
    offline = grader.grade(grader.load(tmp_path / "week.toml"), sheet)
    assert client.get(RESULTS, headers=BEARER).json() == offline.to_json()
    assert any(student.late_penalty for student in offline.students)


def test_any_text_is_kept_exactly(serve, database):
    client = serve(database=database)
    texts = [
        "a\0b",
        "\ud800",
        "x\\u0000",
        "'; DROP TABLE attempts; --",
        "李 🔥",
        'a"\r\nb',
        "é" * 200,
    ]
    for text in texts:
        body = {"student": text, "name": "N\0", "answers": {"wall": {"q": f" {text}\t"}}}
        assert send(client, json.dumps(body)).status_code == 200
    stored = results(serve(database=database))
    assert {student: entry["parts"][1]["answer"] for student, entry in stored.items()} == {
        text: f" {text}\t" for text in texts
    }
    for download in ("", "/gradebook.csv", "/gradebook.xlsx", "/answers.csv", "/regrade"):
        assert client.get(f"/instructor/sets/week{download}", headers=BEARER).status_code == 200


def test_a_number_is_kept_as_it_was_written(serve):
    body = '{"student": 12, "answers": {"wall": {"r": null, "q": 778.40}, "board": {"t": 1e999}}}'
    reply = send(serve(), body).json()
    assert reply["student"] == "12"
    assert [(part["answer"], part["status"]) for part in reply["parts"][:3]] == [
        ("", "blank"),
        ("778.40", "correct"),
        ("1e999", "unreadable"),
    ]


def test_a_bad_request_is_refused_with_its_cause_and_stores_nothing(serve):
    client = serve()
    good = '{"student": "a", "answers": %s}'
    for body, status, code in [
        (b"", 400, "bad-json"),
        (b"\xff\xfe", 400, "bad-json"),
        ("[" * 100_000, 400, "bad-json"),
        ("[]", 422, "bad-request"),
        ('{"answers": {}}', 422, "no-student"),
        ('{"student": " ", "answers": {}}', 422, "no-student"),
        ('{"student": true, "answers": {}}', 422, "no-student"),
        (json.dumps({"student": "x" * 201, "answers": {}}), 422, "no-student"),
        ('{"student": "a"}', 422, "bad-answers"),
        (good % '{"wall": "5"}', 422, "bad-answers"),
        (good % '{"wall": {"q": [1]}}', 422, "bad-answer"),
        (good % '{"wall": {"q": "1", "q": "2"}}', 422, "duplicate-key"),
        (good % '{"wal\\ud800": {}}', 422, "unknown-problem"),
        (good % '{"wall": {"Q": "1"}}', 422, "unknown-part"),
        (good % '{}, "submitted": "soon"', 422, "bad-time"),
        (good % '{}, "submitted": "0001-01-01T00:00+14:00"', 422, "bad-time"),
        (good % '{}, "name": []', 422, "bad-request"),
        (" " * 1_000_001, 413, "too-large"),
        (iter([b" " * 600_000] * 2), 413, "too-large"),
    ]:
        reply = send(client, body)
        assert (reply.status_code, reply.json()["code"]) == (status, code)
    assert 'Did you mean "wall"?' in post(client, "a", {"wal": {}}).json()["detail"]
    assert send(client, good % "{}", "/api/v1/sets/%00/submissions").status_code == 404
    assert results(client) == {}


def test_a_retry_with_the_same_key_is_stored_once(serve):
    client, key = serve(), {"Idempotency-Key": "k1"}
    assert post(client, "a", headers=key).json() == post(client, "a", headers=key).json()
    assert post(client, "a", {"wall": {"q": "1"}}, headers=key).status_code == 409
    assert post(client, "b", headers=key).status_code == 200
    assert post(client, "a").json()["attempts"] == 2


def test_attempts_are_limited_for_each_problem_and_unreadable_ones_are_free(serve):
    client = serve("max_attempts = 1")
    assert post(client, "a", {"wall": {"q": "dunno"}}).json()["parts"][1]["status"] == "unreadable"
    assert post(client, "a", {"wall": {"r": "dunno", "q": "5"}}).status_code == 200
    assert post(client, "a").json()["code"] == "no-attempts-left"
    assert post(client, "a", {"wall": {"q": ""}, "board": {"t": "71.4"}}).json()["score"] == 1


def test_a_roster_names_the_class_and_its_extensions(serve):
    roster = "student,name,email,extension\ns01,Student 01,one@example.edu,2 days\ns02,,,\n"
    client = serve(DEADLINE, roster=roster)
    reply = post(client, "one@example.edu", submitted="2020-01-13T11:00:00Z").json()
    assert (reply["student"], reply["name"], reply["score"]) == ("s01", "Student 01", 2.7)
    assert 'Did you mean "s02"?' in post(client, "S02").json()["detail"]
    assert [entry["attempts"] for entry in results(client).values()] == [1, 0]


def test_a_deadline_without_a_zone_is_in_the_courses(serve):
    client = serve(DEADLINE.replace("Z", ""), timezone="Asia/Tokyo")
    assert "The deadline of week has passed: 2020-01-10 12:00 JST." in client.said
    assert post(client, "a", submitted="2020-01-10T03:00:00Z").json()["days_late"] == 0
    assert post(client, "b", submitted="2020-01-10T03:00:01Z").json()["days_late"] == 1
    assert post(client, "c", submitted="2020-01-10 12:00").json()["days_late"] == 0


def test_numbers_in_a_handout_record_are_honoured_but_not_for_a_posted_set(serve, tmp_path):
    write_record(record_path(tmp_path / "week.toml"), "week", {"a": {"slab": {"area": "3 m^2"}}})
    client, body = serve(), {"set": SET, "student": "a", "answers": {"slab": {"q": "600 W"}}}
    assert post(client, "a", body["answers"]).json()["score"] == 1
    graded = client.post("/api/v1/grade", json=body, headers=BEARER).json()
    assert graded["students"][0]["score"] == 0


def test_the_stateless_routes_and_every_reply_follow_the_openapi_document(serve):
    client = serve()
    document = client.get("/openapi.json").json()

    def call(path, body=None):
        method = "post" if body else "get"
        reply = client.request(method, path, json=body, headers=BEARER)
        operation = document["paths"][path.replace("week", "{set}")][method]
        described = operation["responses"]["200" if reply.is_success else "4XX"]
        for value, about in [(reply.json(), described), (body, operation.get("requestBody"))]:
            if value:
                schema = about["content"]["application/json"]["schema"]
                jsonschema.validate(value, schema | {"components": document["components"]})
        return reply.json()

    key = call("/api/v1/solve", {"set": SET})
    assert key["problems"][0]["parts"][1]["value"] == pytest.approx(778.4)
    graded = call("/api/v1/grade", {"set": SET, "student": "a", "answers": RIGHT})
    assert graded["students"][0]["score"] == 3
    assert call(RESULTS)["students"] == []
    assert call(SUBMISSIONS, {"student": "a", "answers": RIGHT}) == graded["students"][0]
    faulty = {"set": SET.replace('"20 cm"', '"20 kg"')}
    assert [found["code"] for found in call("/api/v1/check", faulty)["findings"]] == [
        "wrong-dimension"
    ]
    assert call("/api/v1/solve", faulty)["code"] == "bad-set"
    assert call("/api/v1/check", {"set": "week.toml"})["findings"][0]["code"] == "bad-toml"
    assert call("/api/v1/sets")["sets"][0]["problems"]["wall"] == ["r", "q"]
    geometries = {one["name"]: one for one in call("/api/v1/geometries")["geometries"]}
    validator = jsonschema.Draft202012Validator(geometries["sphere"]["schema"])
    assert validator.is_valid({"inner_radius": "1 m"})
    assert not validator.is_valid({"inner_radius": []})
