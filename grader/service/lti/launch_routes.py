"""The routes of a launch. None needs a cookie, since a frame may be denied them."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from starlette.concurrency import run_in_threadpool

from grader.service.errors import RefusalError
from grader.service.lti import addresses, deep_linking, login
from grader.service.lti.arrival import (
    Arrival,
    arrive,
    begin_visit,
    come_back,
    refusal,
    staff_member,
)
from grader.service.lti.claims import CHOOSE_CONTENT, Launch, Person
from grader.service.lti.connecting import connect, discarded_grades
from grader.service.lti.courses import note_course, update_course
from grader.service.lti.failures import TRY_AGAIN, LaunchError, record_failure
from grader.service.lti.keys import new_nonce
from grader.service.lti.platforms import Platform
from grader.service.lti.web import framing_site, instructor_with, own_url, parameters, tool_of
from grader.service.storage.staff import StaffMember
from grader.service.storage.work import now
from grader.service.web.context import refuse_other_sites, service_of
from grader.service.web.responses import as_json, page, see_other, staff_url

BROWSER_COOKIE = "grader_lti_browser"
FORM_LIFE = timedelta(hours=1)
TIME_TO_SAVE = timedelta(seconds=15)
"""How long after picking a set a teacher may have saved the activity in the LMS."""
_COOKIE_SECONDS = 180 * 24 * 3600

router = APIRouter(prefix="/lti", include_in_schema=False)
Sent = Annotated[dict[str, str], Depends(parameters)]


@router.get("/jwks")
def public_keys(request: Request) -> Response:
    return as_json(tool_of(request).key.public_keys())


@router.api_route("/login", methods=["GET", "POST"])
def begin_login(request: Request, sent: Sent) -> Response:
    tool = tool_of(request)
    platform = login.platform_of_login(tool, sent)
    if (site := framing_site(request)) and site not in platform.origins:
        cause = (
            f"{site} opened a launch in a frame, where the browser will not show it. If that is "
            f"your LMS's own address, add it to the site addresses of {platform.name}."
        )
        record_failure(tool.database, cause)
    browser = request.cookies.get(BROWSER_COOKIE) or new_nonce()
    address = login.authentication_url(
        tool, platform, sent, launch_url=own_url(request, "launch"), browser=browser
    )
    response = Response(status_code=302, headers={"Location": address})
    if BROWSER_COOKIE not in request.cookies:
        # A browser that keeps this cannot be slipped somebody else's launch.
        response.headers["Set-Cookie"] = (
            f"{BROWSER_COOKIE}={browser}; Max-Age={_COOKIE_SECONDS}; Path=/lti; Secure; HttpOnly; "
            "SameSite=None; Partitioned"
        )
    return response


@router.api_route("/launch", methods=["GET", "POST"])
def launch(request: Request, sent: Sent) -> Response:
    if request.method == "GET" and "error" not in sent:
        return page(request, "lti_failed.html", 400, advice=TRY_AGAIN, number=None)
    browser = request.cookies.get(BROWSER_COOKIE, "")
    return _arrive(request, *login.verify_launch(tool_of(request), sent, browser=browser))


@router.post("/connect")
async def connect_course(request: Request, sent: Sent) -> Response:
    """Teaching some course in the LMS is not enough: it takes an instructor's token."""
    platform, launched = await run_in_threadpool(_resume, request, "connect", sent)
    try:
        member = await instructor_with(request, sent.get("token", ""))
        await run_in_threadpool(_connect, request, platform, launched, member)
    except RefusalError as error:
        arrival = await run_in_threadpool(come_back, tool_of(request), platform, launched)
        return await run_in_threadpool(_enter, request, platform, launched, arrival, error)
    return await run_in_threadpool(_arrive, request, platform, launched)


@router.post("/deep-link")
def pick_set(request: Request, sent: Sent) -> Response:
    tool, (platform, launched) = tool_of(request), _resume(request, "deep-link", sent)
    arrival = come_back(tool, platform, launched)
    if not (
        arrival.term and not arrival.term.ended and arrival.staff and arrival.staff.is_instructor
    ):
        return _enter(request, platform, launched, arrival)
    problem_set = None
    if set_id := sent.get("set"):
        with tool.course.reading(set_id) as (_, served):
            problem_set = served.problem_set
        with tool.database.alone() as connection:
            update_course(connection, arrival.course.id, columns_due=now() + TIME_TO_SAVE)
    address = deep_linking.return_url(launched)
    claims = deep_linking.response_claims(
        platform, launched, problem_set, own_url(request, "launch")
    )
    request.state.form_action = " ".join(
        sorted({addresses.origin(address) or "", *platform.origins})
    )
    return page(request, "lti_return.html", address=address, message=tool.key.sign(claims))


def explain_failure(request: Request, error: Exception) -> Response:
    assert isinstance(error, LaunchError)
    tool = tool_of(request)
    tool.platforms()  # Another worker may have just registered the one that frames this page.
    number = record_failure(tool.database, error.cause, error.who)
    return page(request, "lti_failed.html", error.status, advice=error.advice, number=number)


def _arrive(request: Request, platform: Platform, launched: Launch) -> Response:
    return _enter(request, platform, launched, arrive(tool_of(request), platform, launched))


def _enter(
    request: Request,
    platform: Platform,
    launched: Launch,
    arrival: Arrival,
    error: RefusalError | None = None,
) -> Response:
    tool = tool_of(request)
    if launched.role == "learner":
        return see_other(begin_visit(tool, service_of(request).links, launched, arrival))
    if launched.role == "instructor" and (arrival.term is None or arrival.term.ended):
        return _offer_to_connect(request, platform, launched, arrival, error)
    staff = staff_member(launched, arrival)
    if launched.message_type != CHOOSE_CONTENT:
        return see_other(_staff_page(request, launched, arrival, staff))
    if not staff.is_instructor:
        advice = "Only an instructor can add a set to the course."
        raise refusal(launched, "An assistant tried to add an activity.", advice)
    deep_linking.return_url(launched)
    return page(
        request,
        "lti_pick.html",
        course=arrival.course,
        served_sets=tool.course.served_sets(),
        ticket=_ticket(request, "deep-link", platform, launched),
        now=now(),
    )


def _staff_page(request: Request, launched: Launch, arrival: Arrival, staff: StaffMember) -> str:
    service, term = service_of(request), arrival.term
    assert term is not None
    with service.course.database.reading() as connection:
        is_served = arrival.set_id in service.course.set_ids(connection, term)
    path = f"/sets/{arrival.set_id}" if is_served else ""
    if not is_served and (arrival.set_id or launched.column_url) and not term.ended:
        path = "/lti"  # The activity needs a set, and that is where one is chosen.
    session = service.sessions.begin(staff)
    return staff_url(request, path, session=session, term=term.number if term.ended else None)


def _offer_to_connect(
    request: Request,
    platform: Platform,
    launched: Launch,
    arrival: Arrival,
    error: RefusalError | None,
) -> Response:
    return page(
        request,
        "lti_connect.html",
        error.status if error else 200,
        error=error,
        platform=platform,
        course=arrival.course,
        present=tool_of(request).course.read_class()[0],
        earlier=arrival.term,
        earlier_url=arrival.staff and _staff_page(request, launched, arrival, arrival.staff),
        ticket=_ticket(request, "connect", platform, launched),
    )


def _connect(request: Request, platform: Platform, launched: Launch, member: StaffMember) -> None:
    tool = tool_of(request)
    with tool.database.alone() as connection:
        course, term = note_course(connection, platform, launched), tool.course.term(connection)
        if discarded_grades(connection, course, term):
            message = (
                "Some of the earlier term's grades have not been sent. See them, and connect this "
                "course, on the LMS page of the staff's pages."
            )
            raise RefusalError(409, "unsent-grades", message)
        connect(connection, course, term, author=member.name)


def _ticket(request: Request, purpose: str, platform: Platform, launched: Launch) -> str:
    return tool_of(request).key.ticket(purpose, FORM_LIFE, platform=platform.id, launch=launched)


def _resume(request: Request, purpose: str, sent: Mapping[str, str]) -> tuple[Platform, Launch]:
    """The launch that led to the form which was sent."""
    refuse_other_sites(request)
    tool = tool_of(request)
    ticket = tool.key.read_ticket(purpose, sent.get("ticket", ""))
    if ticket is None or (platform := tool.platforms().get(ticket["platform"])) is None:
        raise RefusalError(400, "form-expired", f"This form is out of date. {TRY_AGAIN}")
    launched = Launch(*ticket["launch"])
    return platform, launched._replace(person=Person(*launched.person))
