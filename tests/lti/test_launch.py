import json
import time
from datetime import timedelta
from pathlib import Path

import httpx
import jwt
import pytest
from lti.independent_lms import CLAIM, CLIENT_ID
from lti.launching import (
    ROSTER,
    altered,
    change,
    home,
    launch,
    lms_page,
    register,
    set_up,
    signed_form,
    submit,
)
from service.serving import BEARER, TOKEN, add_staff, answer, area_shown, days_from_now, link, read

from grader.service.lti import login, platform_keys

MOODLE_LAUNCH = json.loads(Path(__file__).with_name("moodle-4.5-launch.json").read_text())


def test_a_student_on_the_roster_has_the_same_numbers_and_work(serve, database, lms):
    client = set_up(serve(database=database, roster=ROSTER), lms)
    for student, user in (("a", "11"), ("b", "12")):
        private = link(client, student)
        answer(client, private, "wall", q=f"{user}.25 W")
        page = client.get(launch(client, lms, user).headers["Location"])
        assert f"{user}.25 W" in page.text
        assert page.headers["Content-Security-Policy"].endswith(f"frame-ancestors {lms.url}")
        ways_in = (private, home(client, lms, user))
        assert len({area_shown(client.get(f"{way}/week/slab").text) for way in ways_in}) == 1


def test_what_a_real_moodle_sends_is_understood(serve, lms):
    client = set_up(serve(roster="student\n4\ns001\n"), lms)
    lms.add_user("4")
    form = signed_form(client, lms, "4")
    own = ("nonce", "iat", "exp", "iss", "aud")
    text = json.dumps({name: value for name, value in MOODLE_LAUNCH.items() if name not in own})
    claims = json.loads(text.replace(MOODLE_LAUNCH["iss"], lms.url)) | {"azp": None}
    assert client.post("/lti/launch", data=altered(form, claims)).status_code == 403
    change(client, "courses/connect", id=2)
    reply = client.post("/lti/launch", data=altered(signed_form(client, lms, "4"), claims))
    assert "<bdi>s001</bdi>" in client.get(reply.headers["Location"]).text


def test_forged_and_expired_launches_are_refused_and_staff_see_why(client, lms):
    moment = int(time.time())
    for changes, options, cause in [
        ({}, {"key": "forged"}, "signature"),
        ({}, {"algorithm": "none"}, "signature"),
        ({}, {"algorithm": "HS256"}, "signature"),
        ({"iss": "https://other.example"}, {}, "issuer"),
        ({"aud": "another-tool"}, {}, "audience"),
        ({"aud": [CLIENT_ID, "another-tool"], "azp": None}, {}, "audience"),
        ({"aud": [CLIENT_ID, "another-tool"], "azp": "another-tool"}, {}, "audience"),
        ({"iat": moment - 200, "exp": moment - 90}, {}, "expired"),
        ({"exp": None}, {}, "when it expires"),
        ({"iat": moment + 3600, "exp": moment + 3660}, {}, "future"),
        ({"nonce": "another"}, {}, "nonce"),
        ({"nonce": None}, {}, "nonce"),
        ({CLAIM + "deployment_id": "5"}, {}, "deployment id 5"),
        ({CLAIM + "deployment_id": None}, {}, "no deployment"),
        ({CLAIM + "version": "1.1"}, {}, "version"),
        ({CLAIM + "message_type": "LtiSubmissionReviewRequest"}, {}, "not supported"),
        ({CLAIM + "resource_link": 7}, {}, "no activity"),
        ({CLAIM + "context": None}, {}, "no course"),
        ({"sub": None}, {}, "no user"),
    ]:
        form = altered(signed_form(client, lms, "11"), changes, **options)
        reply = client.post("/lti/launch", data=form)
        assert reply.status_code == 400, changes
        assert "your instructor" in reply.text
        assert cause in lms_page(client, "failures").split(" · ")[2], changes


def test_what_the_standard_allows_is_accepted(client, lms):
    moment = int(time.time())
    for changes in [
        {"aud": [CLIENT_ID], "azp": None},
        {"aud": ["another", CLIENT_ID]},
        {"iat": moment + 90, "nbf": moment + 90, "exp": moment + 150},
        {"iat": moment - 70, "exp": moment - 10},
        {CLAIM + "roles": ["Learner"], CLAIM + "custom": [], "name": {"odd": 1}},
    ]:
        form = altered(signed_form(client, lms, "11"), changes)
        assert client.post("/lti/launch", data=form).status_code == 303, changes
    sent = {"iss": lms.url, "login_hint": "11", "lti_message_hint": "heat/week"}
    asked = httpx.URL(client.post("/lti/login", data=sent).headers["Location"]).params
    assert client.post("/lti/launch", data=lms.authenticate(dict(asked))).status_code == 303


def test_a_misshapen_claim_is_never_a_server_error(client, lms):
    for user, link_id in (("11", "week"), ("2", "pick")):
        form = signed_form(client, lms, user, link_id)
        claims = jwt.decode(form["id_token"], options={"verify_signature": False})
        for name, claim in claims.items():
            odd = [[{}], "\0\ud800"]
            if isinstance(claim, dict):
                odd = [7, dict.fromkeys(claim, "http://[\0\ud800")]
            for value in odd if name != "iss" else odd[1:]:  # PyJWT signs no other issuer.
                form = altered(signed_form(client, lms, user, link_id), {name: value})
                assert client.post("/lti/launch", data=form).status_code < 500, name
    assert "Failed launches" in lms_page(client)


def test_a_launch_works_once_on_any_worker(serve, database, lms):
    first, second = set_up(serve(database=database), lms), serve(database=database)
    form = signed_form(first, lms, "11")
    assert second.post("/lti/launch", data=form).status_code == 303
    fresh_state = signed_form(first, lms, "11")["state"]
    for client, replay in ((first, form), (second, form), (first, form | {"state": fresh_state})):
        assert client.post("/lti/launch", data=replay).status_code == 400
    assert "already used" in lms_page(first, "failures")


def test_the_state_must_be_ours_recent_and_this_browsers(client, lms, monkeypatch):
    form = signed_form(client, lms, "11")
    for state in ("", "made-up", form["state"][:-4] + "AAAA"):
        assert client.post("/lti/launch", data=form | {"state": state}).status_code == 400
    other_browser = {"Cookie": "grader_lti_browser=another"}
    assert client.post("/lti/launch", data=form, headers=other_browser).status_code == 400
    assert client.post("/lti/launch", data=form).status_code == 303
    monkeypatch.setattr(login, "LOGIN_LIFE", timedelta(seconds=-1))
    assert launch(client, lms, "11").status_code == 400


def test_a_login_from_an_unregistered_lms_leads_nowhere(client, lms):
    for sent in ({"iss": "https://other.example"}, {"iss": lms.url, "client_id": "other"}):
        reply = client.get("/lti/login", params=sent | {"login_hint": "11"})
        assert (reply.status_code, "Location" in reply.headers) == (400, False)
    assert 'issuer "https://other.example"' in lms_page(client, "failures")


def test_a_rotated_key_is_accepted_and_the_old_one_is_not(client, lms, monkeypatch):
    old = signed_form(client, lms, "11")
    lms.use_key("second")
    assert launch(client, lms, "11").status_code == 303
    assert client.post("/lti/launch", data=old).status_code == 400
    assert lms.calls.count("/jwks") == 3
    assert launch(client, lms, "11").status_code == 303
    assert lms.calls.count("/jwks") == 3
    monkeypatch.setattr(platform_keys, "FRESH_SECONDS", 0)
    lms.broken["jwks"] = 503
    assert launch(client, lms, "11").status_code == 303
    lms.use_key("first")
    assert launch(client, lms, "11").status_code == 502
    assert "could not be read" in lms_page(client, "failures")


def test_a_student_is_kept_from_staff_pages(client, lms):
    elsewhere = "http://purl.imsglobal.org/vocab/lis/v2/institution/person#Instructor"
    lms.add_user("11", sis_id="a", roles=["#Learner", elsewhere])
    secret = home(client, lms, "11").removeprefix("/s/")
    for path in ("/instructor", "/instructor/lti"):
        assert client.get(path, params={"session": secret}).status_code == 401
    assert launch(client, lms, "11", "pick").status_code == 403
    lms.add_user("13", roles=["#Mentor", elsewhere])
    assert launch(client, lms, "13").status_code == 403


def test_nobody_comes_in_from_another_course(client, lms):
    reply = launch(client, lms, "11", course="optics")
    assert (reply.status_code, "not connected" in reply.text) == (403, True)
    lms.add_user("3", "Teacher Two", roles=["#Instructor"])
    assistant = add_staff(client, "Assistant")["Authorization"].removeprefix("Bearer ")
    for teacher in ("2", "3"):
        offer = launch(client, lms, teacher, course="optics")
        assert "session=" not in offer.text
        for token in ("", "a guess", assistant):
            assert submit(client, offer, token=token).status_code == 403
    ticket = {"ticket": offer.text.partition('name="ticket" value="')[2].partition('"')[0]}
    assert client.post("/lti/deep-link", data=ticket | {"set": "week"}).status_code == 400
    assert "Teacher Two" not in read(client, "/instructor/staff")
    assert launch(client, lms, "11", course="optics").status_code == 403
    assert "Course on optics Not connected" in lms_page(client, "courses")


def test_teachers_arrive_as_staff_until_they_are_revoked(client, lms):
    lms.add_user("3", "Teacher One", roles=["#Instructor", "/Instructor#TeachingAssistant"])
    address = httpx.URL(launch(client, lms, "3").headers["Location"])
    assert address.path == "/instructor/sets/week"
    assert "Teacher One (2)" in client.get(address).text
    assert client.get("/instructor/staff", params=address.params).status_code == 403
    assert "/lti/register" not in client.get("/instructor/lti", params=address.params).text
    assert launch(client, lms, "3", "pick").status_code == 403
    instructor = httpx.URL(launch(client, lms, "2").headers["Location"])
    assert client.get("/instructor/staff", params=instructor.params).status_code == 200

    client.post("/instructor/staff/revoke", data={"id": 2}, headers=BEARER)
    assert client.get(address).status_code == 401
    assert launch(client, lms, "3").status_code == 403
    change(client, "teachers/readmit", id=2)
    assert launch(client, lms, "3").status_code == 303
    change(client, "courses/disconnect", id=1)
    assert client.get(instructor).status_code == 401
    assert launch(client, lms, "11").status_code == 403


def test_a_set_that_is_not_open_or_not_there_is_explained(serve, lms):
    client = set_up(serve(f"opens = {days_from_now(2)}", roster=ROSTER), lms)
    reply = launch(client, lms, "11")
    assert (reply.status_code, "not open yet" in reply.text) == (403, True)
    assert "Three walls" not in reply.text
    lms.add_link("gone", {"custom": {"set": "gone\0"}})
    assert "Tell your instructor" in launch(client, lms, "11", "gone").text
    assert "which is not served" in lms_page(client, "failures")


def test_the_registration_and_key_outlive_a_term(serve, database, lms):
    client = set_up(serve(database=database, roster=ROSTER), lms)
    answer(client, home(client, lms, "11"), "wall", q="31415 W")
    keys = client.get("/lti/jwks").json()
    client.post("/instructor/terms", data={"name": "Spring"}, headers=BEARER)
    client = serve(database=database, roster=ROSTER)
    assert client.get("/lti/jwks").json() == keys
    earlier = home(client, lms, "11")
    assert "31415 W" in client.get(f"{earlier}/week/wall").text
    assert answer(client, earlier, "wall", q="778.4 W").status_code == 409
    assert launch(client, lms, "12").status_code == 403

    submit(client, launch(client, lms, "2", course="spring"), token=TOKEN)
    assert "31415 W" not in client.get(f"{home(client, lms, '11', course='spring')}/week/wall").text
    assert read(client, "/instructor/staff").count("<bdi>Teacher One") == 1
    assert "Read that term" in launch(client, lms, "2").text
    change(client, "courses/connect", id=1)
    assert answer(client, home(client, lms, "12"), "wall", q="778.4 W").status_code == 200


@pytest.mark.parametrize("picked", ["week", ""])
def test_a_teacher_picks_a_set_or_cancels(serve, lms, picked):
    client = serve(roster=ROSTER)
    register(client, lms)
    lms.add_user("2", roles=["#Instructor"])
    picker = submit(client, launch(client, lms, "2", "pick"), token=TOKEN)
    assert "Three walls" in picker.text
    reply = submit(client, picker, set=picked)
    assert f"form-action {lms.url};" in reply.headers["Content-Security-Policy"]
    items = lms.take_picked({"JWT": reply.text.partition('"JWT" value="')[2].partition('"')[0]})
    assert [(one["title"], one["lineItem"]["scoreMaximum"]) for one in items] == (
        [("Three walls", 5)] if picked else []
    )
    if picked:
        lms.links["link1"]["custom"] = {}  # As a platform that keeps only the address.
        lms.add_user("11", sis_id="a")
        assert "/week" in launch(client, lms, "11", "link1").headers["Location"]
