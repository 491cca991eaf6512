"""What the tool's routes share."""

from __future__ import annotations

from fastapi import Request

from grader.service.errors import RefusalError
from grader.service.lti import addresses
from grader.service.lti.tool import Tool
from grader.service.settings import BODY_BYTES
from grader.service.storage.staff import StaffMember
from grader.service.web.context import service_of
from grader.service.web.requests import read_form


def tool_of(request: Request) -> Tool:
    tool: Tool = request.app.state.lti
    return tool


def own_url(request: Request, name: str) -> str:
    return f"{request.base_url}lti/{name}"


async def parameters(request: Request) -> dict[str, str]:
    """From the address and the form, since a platform may use either."""
    fields = (await read_form(request, BODY_BYTES)).fields if request.method == "POST" else {}
    return {**request.query_params, **fields}


def framing_site(request: Request) -> str | None:
    """The site that is loading this page into a frame, if the browser says."""
    if request.headers.get("sec-fetch-dest") != "iframe":
        return None
    return addresses.origin(request.headers.get("referer", ""))


async def instructor_with(request: Request, token: str) -> StaffMember:
    member = await service_of(request).holder(token)
    if member is None or not member.is_instructor:
        raise RefusalError(403, "instructors-only", "That is not an instructor's token.")
    return member
