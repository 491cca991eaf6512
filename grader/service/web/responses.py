"""JSON, pages and downloads, and the headers that every reply carries."""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from hashlib import sha256
from importlib.resources import files
from urllib.parse import quote

from fastapi import Request, Response
from jinja2 import Environment, PackageLoader
from markupsafe import Markup
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from grader.reports.templating import new_environment, stylesheet
from grader.service.storage.credentials import digest
from grader.service.storage.tables import escaped
from grader.service.web.context import service_of
from grader.submissions.times import find_zone

_STYLE, _SCRIPT = (
    (files("grader.service.web") / "templates" / name).read_text("utf-8")
    for name in ("service.css", "service.js")
)
_encode = json.JSONEncoder(check_circular=False, allow_nan=False, separators=(",", ":")).encode


def _hashes(*sources: str) -> str:
    digests = (b64encode(sha256(source.encode()).digest()).decode() for source in sources)
    return " ".join(f"'sha256-{digest}'" for digest in digests)


_POLICY = (
    f"default-src 'none'; style-src {_hashes(stylesheet(), _STYLE)}; "
    f"script-src {_hashes(_SCRIPT)}; img-src data:; connect-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
_EVERY_REPLY = [
    (b"cache-control", b"no-store"),
    (b"referrer-policy", b"no-referrer"),
    (b"x-content-type-options", b"nosniff"),
]


class PrivateResponses:
    """No reply is cached, and no page tells another site its address, which may be a link."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_privately(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_EVERY_REPLY]
            await send(message)

        await self._app(scope, receive, send_privately)


def as_json(
    document: object, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    # Escaped to ASCII, in which even a lone surrogate comes back as it was sent.
    return Response(_encode(document), status, headers, "application/json")


def page(request: Request, template: str, status: int = 200, **context: object) -> Response:
    zone = service_of(request).course.zone

    def local(moment: datetime) -> datetime:
        try:
            return moment.astimezone(find_zone(zone) if zone else None)
        except (OverflowError, OSError, ValueError):
            return moment

    form_key = getattr(request.state, "form_key", None)
    html = _environment().get_template(template).render(context, local=local, form_key=form_key)
    headers = {"Content-Security-Policy": _POLICY, "X-Robots-Tag": "noindex"}
    return Response(html.encode("utf-8", "replace"), status, headers, "text/html")


def download(name: str, content: bytes, media_type: str = "text/csv") -> Response:
    """`name` is made of a set's id and our own words, so it needs no quoting."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, 200, headers, media_type)


def see_other(path: str) -> Response:
    return Response(status_code=303, headers={"Location": path})


def student_path(set_id: str, student: str) -> str:
    return f"/instructor/sets/{set_id}/student?id={quote(escaped(student), safe='')}"


@cache
def _environment() -> Environment:
    environment = new_environment(PackageLoader("grader.service.web"))
    environment.globals.update(
        service_style=Markup(_STYLE), script=Markup(_SCRIPT), student_path=student_path
    )
    environment.filters.update(escaped=escaped, digest=digest)
    return environment
