"""What a browser and an instructor do between the LMS and the tool."""

import html
import re

import httpx
import jwt
from lti.independent_lms import key_pair
from service import serving
from service.serving import BEARER, TOKEN, read

WEEK = {
    "title": "Week one",
    "custom": {"set": "week"},
    "lineItem": {"label": "Week one", "scoreMaximum": 5},
}
ROSTER = "student,name,email\na,Student A,a@example.edu\nb,Student B,b@example.edu\n"


def until(condition):
    serving.until(condition, patience=60)


def register(client, lms):
    base = str(client.base_url).rstrip("/")
    lms.install(f"{base}/lti/login", f"{base}/lti/launch")
    lms.registration.set_tool_key_set(client.get("/lti/jwks").json())
    assert change(client, "platforms", **lms.details()).status_code == 303


def set_up(client, lms):
    """Registered and connected, with one activity, the teacher 2 and the students 11 and 12."""
    register(client, lms)
    lms.add_user("2", "Teacher One", roles=["#Instructor"])
    lms.add_user("11", "Student A", sis_id="a")
    lms.add_user("12", "Student B", email="B@example.edu")
    lms.add_link("week", WEEK)
    assert submit(client, launch(client, lms, "2"), token=TOKEN).status_code == 303
    return client


def signed_form(client, lms, user, link="week", course="heat"):
    reply = client.get(lms.login_url(user, link, course))
    assert reply.status_code == 302, reply.text
    return lms.authenticate(dict(httpx.URL(reply.headers["Location"]).params))


def altered(form, changes, key="first", algorithm="RS256"):
    """The form with its claims changed, and signed again. None takes a claim out."""
    claims = jwt.decode(form["id_token"], options={"verify_signature": False}) | changes
    claims = {name: value for name, value in claims.items() if value is not None}
    header = {"kid": jwt.get_unverified_header(form["id_token"])["kid"]}
    secret = {"none": None, "HS256": "a shared secret of thirty-two bytes"}.get(
        algorithm, key_pair(key)[0]
    )
    return form | {"id_token": jwt.encode(claims, secret, algorithm, header)}


def launch(client, lms, user, link="week", course="heat"):
    return client.post("/lti/launch", data=signed_form(client, lms, user, link, course))


def home(client, lms, user, **options):
    """The student's link that a launch leads to."""
    reply = launch(client, lms, user, **options)
    assert reply.status_code == 303, reply.text
    return re.match(r"/s/\w+", reply.headers["Location"])[0]


def hidden_fields(reply):
    pairs = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', reply.text)
    return {name: html.unescape(value) for name, value in pairs}


def submit(client, reply, **typed):
    """Send the only form on a page."""
    action = re.search(r'<form [^>]*action="([^"]+)"', reply.text)[1]
    return client.post(action, data=hidden_fields(reply) | typed)


def change(client, action, **form):
    return client.post(f"/instructor/lti/{action}", data=form, headers=BEARER)


def new_term(client):
    reply = client.post("/instructor/terms", data={"name": "Spring"}, headers=BEARER)
    assert reply.status_code == 303


def lms_page(client, section=None):
    """The words on the staff's LMS page, or in one of its sections."""
    page = read(client, "/instructor/lti")
    if section:
        page = page.partition(f'<section id="{section}">')[2].partition("</section>")[0]
    words = re.sub(r"<[^>]+>", "", re.sub(r"<(p|br|td)\b", r" <\1", page))
    return " ".join(html.unescape(words).split())
