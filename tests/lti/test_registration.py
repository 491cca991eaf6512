import html
import re

import httpx
import pytest
from lti.independent_lms import REGISTRATION_TOKEN, Lms
from lti.launching import (
    ROSTER,
    WEEK,
    altered,
    change,
    home,
    launch,
    lms_page,
    register,
    signed_form,
    submit,
    until,
)
from service.serving import BEARER, TOKEN, add_staff, answer, read

from grader.service.lti.addresses import origin

GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"


def invitation(client, headers=BEARER):
    page = client.get("/instructor/lti", headers=headers).text
    return httpx.URL(html.unescape(re.search(r'id="invitation" readonly value="(.*?)"', page)[1]))


def asked_by(lms, address="/lti/register", token=REGISTRATION_TOKEN):
    query = {"openid_configuration": f"{lms.url}/configuration", "registration_token": token}
    return httpx.URL(address).copy_merge_params(query)


def ancestors(reply):
    return reply.headers["Content-Security-Policy"].partition("frame-ancestors ")[2]


def test_an_invitation_registers_once(serve, database, lms):
    client = serve(database=database)
    address = invitation(client)
    assert ancestors(client.get("/")) == "'none'"
    assert client.get(asked_by(lms, address, token="wrong")).status_code == 502
    reply = client.get(asked_by(lms, address))
    assert (reply.status_code, "org.imsglobal.lti.close" in reply.text) == (200, True)
    assert ancestors(client.get("/")) == lms.url
    assert lms.tool["jwks_uri"] == "http://testserver/lti/jwks"
    lms.add_user("2", roles=["#Instructor"])
    assert "Three walls" in submit(client, launch(client, lms, "2", "pick"), token=TOKEN).text
    assert client.get(asked_by(lms, address)).status_code == 403
    assert client.get(asked_by(lms, invitation(client))).status_code == 200
    assert lms_page(client, "platforms").count("Saved by") == 1


def test_only_an_instructor_registers_and_until_then_nothing_is_called(serve, lms):
    client = serve()
    assistant, second = add_staff(client, "One"), add_staff(client, "Two", "instructor")
    withdrawn = invitation(client, second)
    client.post("/instructor/staff/revoke", data={"id": 2}, headers=BEARER)
    form = client.get(asked_by(lms))
    refused = [
        form,
        submit(client, form, token="a guess"),
        submit(client, form, token=assistant["Authorization"].removeprefix("Bearer ")),
        client.get(asked_by(lms), headers=assistant),
        client.get(asked_by(lms, withdrawn)),
        client.get(asked_by(lms, "/lti/register?invitation=made-up")),
        client.post("/instructor/lti/platforms", data=lms.details(), headers=assistant),
    ]
    assert {reply.status_code for reply in refused} == {401, 403}
    assert lms.calls == []
    assert submit(client, form, token=TOKEN).status_code == 200
    assert lms.calls == ["/configuration", "/register"]


def test_an_lms_cannot_register_under_anothers_name(serve, lms):
    lms.issuer = "https://other.example"
    reply = serve().get(asked_by(lms), headers=BEARER)
    assert (reply.status_code, lms.tool) == (422, None)


def test_a_faulty_registration_is_shown_again_as_typed(client, lms):
    for fault in ({"token_url": "http://lms.example/token"}, {"client_id": " "}, {"sites": "*"}):
        reply = change(client, "platforms", **lms.details() | {"name": "As typed"} | fault)
        assert (reply.status_code, 'value="As typed"' in reply.text) == (422, True)
    assert change(client, "platforms", **lms.details()).status_code == 409


def test_a_registration_with_no_deployment_takes_the_first_that_is_connected(serve, lms):
    client = serve(roster=ROSTER)
    register(client, lms)
    change(client, "platforms", **lms.details() | {"id": 1, "deployments": ""})
    lms.add_user("2", roles=["#Instructor"])
    submit(client, launch(client, lms, "2", "pick"), token=TOKEN)
    lms.add_link("week", WEEK)
    assert launch(client, lms, "2").status_code == 303
    lms.registration.set_deployment_id("5")
    assert launch(client, lms, "2").status_code == 400


def test_removing_a_registration_ends_its_launches_and_frames(client, lms):
    form = signed_form(client, lms, "11")
    change(client, "platforms/remove", id=1)
    reply = client.post("/lti/launch", data=form)
    assert (reply.status_code, ancestors(reply)) == (400, "'none'")


def test_only_a_registered_platforms_addresses_are_called(client, lms):
    other = Lms()
    try:
        form = altered(signed_form(client, lms, "11"), {GRADES: {"lineitem": f"{other.url}/c"}})
        student = client.post("/lti/launch", data=form).headers["Location"].partition("/week")[0]
        answer(client, student, "wall", q="778.4 W")
        until(lambda: "not one of this LMS's registered addresses" in lms_page(client, "unsent"))
        lms.redirects["/heat/members"] = f"{other.url}/heat/members"
        change(client, "courses/roster", id=1)
        assert "answered 307" in lms_page(client, "courses")
        assert other.calls == []
    finally:
        other.close()
    home(client, lms, "11")
    until(lambda: lms.grade("11") == 2)


def test_only_the_public_half_of_the_key_is_shown(client):
    [key] = client.get("/lti/jwks").json()["keys"]
    assert set(key) == {"kty", "alg", "use", "kid", "n", "e"}
    assert "PRIVATE KEY" not in read(client, "/instructor/lti")


@pytest.mark.parametrize(
    ("address", "site"),
    [
        ("https://LMS.example:443/a?b", "https://lms.example"),
        ("http://127.0.0.1:81/", "http://127.0.0.1:81"),
        ("http://[::1]:81", "http://[::1]:81"),
        ("http://lms.example", None),
        ("http://127.0.0.1.example", None),
        ("https://lms.example@other.example", None),
        ("https://lms.example\\.other.example", None),
        ("https://*.example", None),
        ("https://a.example;script-src", None),
        ("https://lms.example:99999", None),
        ("javascript:alert(1)", None),
        ("file:///a", None),
    ],
)
def test_which_addresses_are_safe(address, site):
    assert origin(address) == site
