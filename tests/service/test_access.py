"""Each check runs over every route, so that a new one cannot be forgotten."""

import re
from datetime import timedelta

from service.serving import BEARER, CLASS, TOKEN, answer, link, post, results, sign_in

from grader.service.storage import credentials
from grader.service.web.app import ROUTERS
from grader.service.web.context import COOKIE

# tests/lti shows what each of these asks for in place of a token.
LTI = {f"/lti/{name}" for name in ("login", "launch", "jwks", "register", "connect", "deep-link")}
PUBLIC = {"/", "/healthz", "/docs", "/instructor/sign-in", *LTI}
ROUTES = [(m, route.path) for router in ROUTERS for route in router.routes for m in route.methods]
WRONG = {"wall": {"q": "1 W"}}  # Only a wrong answer has steps to check.


def routes(prefix, token=""):
    names = {"set": "week", "set_id": "week", "problem": "wall", "part": "q", "link": token}
    found = [(m, p.format(**names)) for m, p in ROUTES if p.startswith(prefix) and p not in PUBLIC]
    assert found
    return found


def test_every_route_is_public_or_behind_one_of_the_doors():
    assert {path for _, path in ROUTES if not path.startswith(("/api/", "/s/", "/instructor"))} == (
        PUBLIC - {"/instructor/sign-in"}
    )


def test_no_student_or_stranger_reaches_an_instructors_route(serve):
    client = serve()
    token = link(client, "a").removeprefix("/s/")
    for headers in [
        {},
        {"Authorization": "Bearer"},
        {"Authorization": f"Bearer {token}"},
        {"Authorization": f"Basic {TOKEN}"},
        {"Authorization": f"Bearer {credentials.digest(TOKEN)}"},
        {"Authorization": b"Bearer \xff"},
        {"Cookie": f"{COOKIE}={token}"},
    ]:
        for method, path in routes("/api/") + routes("/instructor"):
            assert client.request(method, path, headers=headers).status_code == 401, path
    assert client.post("/instructor/sign-in", data={"token": token}).status_code == 401


def test_a_students_routes_need_their_link_and_show_only_their_work(serve):
    client = serve()
    post(client, "victim", {"wall": {"q": "31415 W"}})
    before, home = results(client)["victim"], link(client, "a")
    post(client, "a", WRONG)
    sign_in(client)
    for wrong in ("victim", TOKEN, home[3:-1], client.cookies[COOKIE], "%00"):
        for method, path in routes("/s/", wrong):
            assert client.request(method, path).status_code == 404
    claim = {"student": "victim", "id": "victim"}
    for method, path in routes("/s/", home[3:]):
        form = claim | {"answer.q": "2 W"}
        reply = client.request(method, path, params=claim, data=form, follow_redirects=True)
        assert reply.status_code == 200
        assert "victim" not in reply.text
        assert "31415 W" not in reply.text
    assert results(client)["victim"] == before


def test_no_form_can_be_sent_from_another_site(serve):
    client = serve()
    home, (reply, form_key) = link(client, "a"), sign_in(client)
    assert {"HttpOnly", "SameSite=lax"} <= set(reply.headers["Set-Cookie"].split("; "))
    forms = [path for method, path in routes("/instructor") if method == "POST"]
    for path in forms:
        assert client.post(path).status_code == 403
        assert client.post(path, data={"form_key": "é"}).status_code == 403
    for path in [*forms, "/instructor/sign-in", f"{home}/week/wall"]:
        sent = client.post(
            path, data={"form_key": form_key}, headers={"Sec-Fetch-Site": "cross-site"}
        )
        assert sent.status_code == 403
    assert client.post(f"{CLASS}/release", data={"form_key": form_key}).status_code == 303
    for method, path in routes("/api/"):
        assert client.request(method, path).status_code == 401


def test_a_session_ends_with_signing_out_time_or_a_new_token(serve, monkeypatch):
    client = serve()
    form_key = sign_in(client)[1]
    cookie = {"Cookie": f"{COOKIE}={client.cookies[COOKIE]}"}
    assert serve().get("/instructor", headers=cookie).status_code == 200
    assert serve(token="another-token").get("/instructor", headers=cookie).status_code == 401
    with monkeypatch.context() as patch:
        patch.setattr(credentials, "SESSION_LENGTH", timedelta(0))
        assert client.get("/instructor").status_code == 401
    client.post("/instructor/sign-out", data={"form_key": form_key})
    assert client.get("/instructor", headers=cookie).status_code == 401
    secure = client.post("https://testserver/instructor/sign-in", data={"token": TOKEN})
    assert "Secure" in secure.headers["Set-Cookie"]


def test_every_page_has_a_policy_and_loads_nothing(serve):
    client = serve()
    post(client, "a", WRONG)
    paths = routes("/s/", link(client, "a")[3:]) + routes("/instructor")
    for path in [*(path for method, path in paths if method == "GET"), "/", "/docs", "/nothing"]:
        reply = client.get(path, params={"id": "a"}, headers=BEARER)
        assert reply.status_code == (404 if path == "/nothing" else 200)
        assert reply.headers["Referrer-Policy"] == "no-referrer"
        assert reply.headers["Cache-Control"] == "no-store"
        if reply.headers["Content-Type"].startswith("text/html"):
            assert "default-src 'none'" in reply.headers["Content-Security-Policy"]
            assert not re.search(r'(?:src|href)="(?:https?:)?//', reply.text)


def test_nonsense_sent_to_any_route_is_never_a_server_error(serve):
    client = serve()
    names = [
        "student",
        "students",
        "problem",
        "part",
        "score",
        "due",
        "token",
        "seen",
        "answer.q",
        "answer.\x00",
    ]
    multipart = "multipart/form-data; boundary=b"
    bodies = [
        *({"data": dict.fromkeys(names, text)} for text in ("\0\\", "9" * 5000, "a", "0001-01-01")),
        {"files": {name: (name, b"\xff") for name in names[:1]}},
        {"files": {"sheet": ("a.xlsx", b"PK\x03\x04")}},
        {"json": {"set": "\0", "student": {}, "answers": 1}},
        {"content": b"%ff=\xff&&=", "type": "application/x-www-form-urlencoded"},
        {"content": b"--b\r\nnonsense", "type": multipart},
        {"content": b"--b\r\n\r\nx\r\n--b--", "type": f"{multipart}; charset=none"},
        {"content": b"x", "type": "multipart/form-data"},
    ]
    public = [(method, path) for method, path in ROUTES if path in PUBLIC]
    for method, path in [*routes("/", link(client, "a")[3:]), *public]:
        for body in bodies if method == "POST" else [{"params": {"id": '\\"\0'}}]:
            headers = BEARER | ({"Content-Type": body["type"]} if "type" in body else {})
            options = {name: value for name, value in body.items() if name != "type"}
            assert client.request(method, path, headers=headers, **options).status_code < 500


def test_a_generated_token_is_shown_once_and_no_secret_is_stored(serve, tmp_path):
    first = serve(token="")
    token = first.said[-1].split()[-1]
    again = serve(token="")
    assert token not in " ".join(again.said)
    assert again.get(CLASS, headers={"Authorization": "Bearer "}).status_code == 401
    assert again.post("/instructor/sign-in", data={"token": token}).status_code == 303
    replaced = serve()
    assert replaced.get(CLASS, headers={"Authorization": f"Bearer {token}"}).status_code == 401
    home = link(replaced, "a")
    answer(replaced, home, "wall", q="31415 W")
    stored = b"".join(path.read_bytes() for path in tmp_path.glob("grader.sqlite*"))
    assert b"31415 W" in stored
    for secret in (token, TOKEN, home[3:], again.cookies[COOKIE]):
        assert secret.encode() not in stored
