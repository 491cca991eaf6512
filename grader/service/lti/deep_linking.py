"""Deep linking: telling the platform which set a teacher has picked for an activity."""

from __future__ import annotations

from typing import Any

from grader.problems.problem_set import ProblemSet
from grader.service.lti import addresses
from grader.service.lti.claims import DEEP_LINKING, LTI, VERSION, Launch, text, texts
from grader.service.lti.failures import LaunchError
from grader.service.lti.keys import new_nonce
from grader.service.lti.lms_lists import column_for
from grader.service.lti.platforms import Platform

_ACTIVITY = "ltiResourceLink"


def return_url(launch: Launch) -> str:
    """Raises LaunchError unless the platform can be given an activity."""
    address, cause = text(launch.deep_linking, "deep_link_return_url"), None
    if not addresses.origin(address):
        cause = f"The LMS gave no usable address to send the choice to. {addresses.RULE}"
    elif _ACTIVITY not in texts(launch.deep_linking, "accept_types"):
        cause = "The LMS takes no activity at this place. Add the set as an assignment instead."
    if cause:
        raise LaunchError(cause, cause, who=str(launch.person))
    return address


def response_claims(
    platform: Platform, launch: Launch, problem_set: ProblemSet | None, launch_url: str
) -> dict[str, Any]:
    """With no set, the teacher has cancelled."""
    items = []
    if problem_set:
        # Some platforms keep only the address, and some only the custom parameters.
        item: dict[str, Any] = {
            "type": _ACTIVITY,
            "title": problem_set.title or problem_set.id,
            "url": addresses.with_query(launch_url, set=problem_set.id),
            "custom": {"set": problem_set.id},
        }
        if problem_set.max_score and launch.deep_linking.get("accept_lineitem") is not False:
            item["lineItem"] = column_for(problem_set)
        items.append(item)
    claims = {
        "iss": platform.client_id,
        "aud": platform.issuer,
        "nonce": new_nonce(),
        LTI + "message_type": "LtiDeepLinkingResponse",
        LTI + "version": VERSION,
        LTI + "deployment_id": launch.deployment,
        DEEP_LINKING + "content_items": items,
    }
    if "data" in launch.deep_linking:
        claims[DEEP_LINKING + "data"] = launch.deep_linking["data"]
    return claims
