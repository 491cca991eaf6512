"""The two halves of a launch: sending the browser to the platform, and checking its answer."""

from __future__ import annotations

import time
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from grader.service.lti import addresses
from grader.service.lti.claims import (
    CHOOSE_CONTENT,
    ID_LENGTH,
    LTI,
    OPEN_ACTIVITY,
    VERSION,
    Launch,
    text,
    texts,
)
from grader.service.lti.failures import TELL_INSTRUCTOR, LaunchError
from grader.service.lti.keys import new_nonce, use_nonce
from grader.service.lti.platforms import Platform
from grader.service.lti.tool import Tool
from grader.service.storage.credentials import digest
from grader.submissions.attempts import quoted

LOGIN_LIFE = timedelta(minutes=10)
EXPIRY_LEEWAY_SECONDS = 60
CLOCK_AHEAD_SECONDS = 300


def platform_of_login(tool: Tool, sent: Mapping[str, str]) -> Platform:
    issuer, client_id = sent.get("iss", ""), sent.get("client_id", "")
    if not (issuer and sent.get("login_hint")):
        raise LaunchError("The login lacks iss or login_hint. The LMS must use LTI 1.3, not 1.1.")
    found = [
        one
        for one in tool.platforms().values()
        if one.issuer == issuer and client_id in ("", one.client_id)
    ]
    if not found:
        cause = f"No LMS is registered with issuer {quoted(issuer)}"
        cause += f" and client id {quoted(client_id)}." if client_id else "."
        raise LaunchError(cause, TELL_INSTRUCTOR)
    if len(found) > 1:
        deployment = sent.get("lti_deployment_id") or sent.get("deployment_id")
        found = [one for one in found if deployment in one.deployments]
    if len(found) != 1:
        cause = f"{quoted(issuer)} is registered more than once, and its login names no client id."
        raise LaunchError(cause, TELL_INSTRUCTOR)
    return found[0]


def authentication_url(
    tool: Tool, platform: Platform, sent: Mapping[str, str], *, launch_url: str, browser: str
) -> str:
    """`browser` is the value of the cookie that this browser is offered."""
    nonce = new_nonce()
    state = tool.key.ticket(
        "login", LOGIN_LIFE, platform=platform.id, nonce=nonce, browser=digest(browser)
    )
    return addresses.with_query(
        platform.auth_url,
        scope="openid",
        response_type="id_token",
        response_mode="form_post",
        prompt="none",
        client_id=platform.client_id,
        redirect_uri=launch_url,
        state=state,
        nonce=nonce,
        **{name: sent[name] for name in ("login_hint", "lti_message_hint") if name in sent},
    )


def verify_launch(tool: Tool, sent: Mapping[str, str], *, browser: str) -> tuple[Platform, Launch]:
    """Raises LaunchError unless this answers, for the first time, a login that began here."""
    if error := sent.get("error"):
        raise LaunchError(
            f"The LMS refused the login: {quoted(error)}, "
            f"{quoted(sent.get('error_description', 'with no reason given'))}.",
            "Your course's site did not sign you in. Sign in to it again and reopen the activity, "
            "in a new window if it offers one. If that fails, tell your instructor.",
        )
    state = tool.key.read_ticket("login", sent.get("state", ""))
    if state is None:
        raise LaunchError(
            "The launch's state is missing, is not from this server, or is over "
            f"{LOGIN_LIFE.seconds // 60} minutes old."
        )
    if browser and digest(browser) != state["browser"]:
        raise LaunchError("The launch's state is from a login in another browser.")
    if (platform := tool.platforms().get(state["platform"])) is None:
        raise LaunchError("The LMS's registration was removed.", TELL_INSTRUCTOR)
    claims = tool.platform_keys.verify(platform, sent.get("id_token", ""))
    launch = Launch.of(claims)
    who = str(launch.person)
    if cause := _token_fault(claims, platform, state["nonce"]):
        raise LaunchError(cause, who=who)
    if not use_nonce(tool.database, state["nonce"], LOGIN_LIFE):
        cause = "The launch's nonce was already used: the page was reloaded, or it is a replay."
        raise LaunchError(cause, who=who)
    if cause := _message_fault(claims, launch, platform):
        raise LaunchError(cause, TELL_INSTRUCTOR, who=who)
    return platform, launch


def _token_fault(claims: Mapping[str, Any], platform: Platform, nonce: str) -> str | None:
    if claims.get("iss") != platform.issuer:
        return f"The launch's issuer is {quoted(text(claims, 'iss'))}, not the registered one."
    audience = texts(claims, "aud")
    party = claims.get("azp") or (audience[0] if len(audience) == 1 else None)
    if platform.client_id not in audience or party != platform.client_id:
        return "The launch's audience (aud and azp) is not this tool's client id."
    if claims.get("nonce") != nonce:
        return "The launch's nonce is not the one that its login was given."
    if any(type(claims.get(name)) not in (int, float) for name in ("iat", "exp")):
        return "The launch does not say when it was issued and when it expires."
    moment, clocks = time.time(), "If this recurs, check the clocks of the LMS and this server."
    if not claims["exp"] > moment - EXPIRY_LEEWAY_SECONDS:
        return f"The launch had expired. {clocks}"
    starts = [claims[name] for name in ("iat", "nbf") if type(claims.get(name)) in (int, float)]
    if not all(start < moment + CLOCK_AHEAD_SECONDS for start in starts):
        return f"The launch is dated in the future. {clocks}"
    return None


def _message_fault(claims: Mapping[str, Any], launch: Launch, platform: Platform) -> str | None:
    if claims.get(LTI + "version") != VERSION:
        return f"The launch is not of LTI version {VERSION}."
    if launch.message_type not in (OPEN_ACTIVITY, CHOOSE_CONTENT):
        return f"The launch is of type {quoted(launch.message_type)}, which is not supported."
    ids = {"deployment": launch.deployment, "user": launch.person.account, "course": launch.context}
    if launch.message_type == OPEN_ACTIVITY:
        ids["activity (resource link)"] = launch.link
    for what, id in ids.items():
        if not (0 < len(id) <= ID_LENGTH and id.isprintable()):
            return f"The launch names no {what}."
    # A registration with no deployment takes that of the first course that an instructor connects.
    if platform.deployments and launch.deployment not in platform.deployments:
        return (
            f"The deployment id {launch.deployment} is not registered for {platform.name}. If "
            f"{quoted(launch.course_title)} is your course, add that id to the registration."
        )
    return None
