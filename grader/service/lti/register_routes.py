"""The page that a platform opens for dynamic registration."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from starlette.concurrency import run_in_threadpool

from grader.service.errors import RefusalError
from grader.service.lti import addresses
from grader.service.lti.client import PlatformError
from grader.service.lti.keys import give_back_nonce, new_nonce, use_nonce
from grader.service.lti.platforms import Platform, check_address
from grader.service.lti.registration import register
from grader.service.lti.web import framing_site, instructor_with, own_url, parameters, tool_of
from grader.service.storage.staff import StaffMember, active_staff
from grader.service.web.context import (
    refuse_other_sites,
    require_instructor,
    require_token,
    sent_token,
    staff_of,
)
from grader.service.web.responses import page

INVITATION_LIFE = timedelta(days=7)

router = APIRouter(prefix="/lti", include_in_schema=False)


def invitation_url(request: Request) -> str:
    """With this an LMS's administrator, who has no token, can register once for an instructor."""
    key, inviter = tool_of(request).key, staff_of(request).id
    ticket = key.ticket("register", INVITATION_LIFE, staff=inviter, nonce=new_nonce())
    return addresses.with_query(own_url(request, "register"), invitation=ticket)


@router.api_route("/register", methods=["GET", "POST"])
async def register_platform(
    request: Request, sent: Annotated[dict[str, str], Depends(parameters)]
) -> Response:
    """No address is called until an instructor's invitation or token has allowed it."""
    site = addresses.origin(sent.get("openid_configuration", ""))
    sites = [one for one in dict.fromkeys((site, framing_site(request))) if one]
    if site:  # A platform has to show this one page in a frame before it is registered.
        request.state.frame_ancestors = sites
    platform, error = None, None
    try:
        if "openid_configuration" not in sent:
            message = (
                "This address is for an LMS to open. Paste it into its form for adding a tool."
            )
            raise RefusalError(400, "no-configuration", message)
        check_address("The LMS's configuration address", sent["openid_configuration"])
        if sent_token(request):
            await require_token(request)
            require_instructor(request)
            platform = await run_in_threadpool(_register, request, sent, [], staff_of(request))
        elif "token" in sent and request.method == "POST":
            refuse_other_sites(request)
            member = await instructor_with(request, sent["token"])
            platform = await run_in_threadpool(_register, request, sent, [], member)
        elif "invitation" in sent:
            platform = await run_in_threadpool(_register_invited, request, sent, sites)
    except RefusalError as refusal:
        error = refusal
    status = error.status if error else 200 if platform else 401
    return page(
        request, "lti_register.html", status, site=site, platform=platform, error=error, sent=sent
    )


def _register_invited(request: Request, sent: Mapping[str, str], sites: list[str]) -> Platform:
    tool, inviter = tool_of(request), None
    if ticket := tool.key.read_ticket("register", sent["invitation"]):
        with tool.database.reading() as connection:
            inviter = active_staff(connection, ticket["staff"])
    if not (
        ticket
        and inviter
        and inviter.is_instructor
        and use_nonce(tool.database, ticket["nonce"], INVITATION_LIFE)
    ):
        message = (
            "This registration address has been used, has expired or is not whole. An instructor "
            "can copy a new one from the LMS page of the staff's pages."
        )
        raise RefusalError(403, "bad-invitation", message)
    try:
        return _register(request, sent, sites, inviter)
    except RefusalError:
        give_back_nonce(tool.database, ticket["nonce"])
        raise


def _register(
    request: Request, sent: Mapping[str, str], sites: list[str], member: StaffMember
) -> Platform:
    try:
        return register(
            tool_of(request),
            configuration_url=sent["openid_configuration"],
            token=sent.get("registration_token", ""),
            base_url=str(request.base_url),
            sites=sites,
            author=member.name,
        )
    except PlatformError as error:
        raise RefusalError(502, "lms-failed", f"The LMS was not registered. {error}") from None
