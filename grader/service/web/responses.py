"""JSON, pages and downloads, and the headers that every reply carries."""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Mapping
from datetime import datetime
from functools import cache, partial
from hashlib import sha256
from importlib.resources import files
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from jinja2 import Environment, PackageLoader
from markupsafe import Markup
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from grader.reports.templating import new_environment, stylesheet
from grader.service.storage.credentials import digest
from grader.service.storage.tables import escaped
from grader.service.web.context import service_of
from grader.submissions.times import find_zone

_ASSETS = {
    file.name: Markup(file.read_text("utf-8"))
    for file in sorted((files("grader.service.web") / "templates").iterdir(), key=str)
    if file.name.endswith((".css", ".js"))
}
"""Styles and scripts, which pages hold inline. No others are allowed to run."""
WARNINGS_HEADER = "Grader-Warnings"
_encode = json.JSONEncoder(check_circular=False, allow_nan=False, separators=(",", ":")).encode


def _hashes(*sources: str) -> str:
    digests = (b64encode(sha256(source.encode()).digest()).decode() for source in sources)
    return " ".join(f"'sha256-{digest}'" for digest in digests)


def _assets(suffix: str) -> list[str]:
    return [text for name, text in _ASSETS.items() if name.endswith(suffix)]


_POLICY = (
    f"default-src 'none'; style-src {_hashes(stylesheet(), *_assets('.css'))}; "
    f"script-src {_hashes(*_assets('.js'))}; img-src data:; connect-src 'self'; base-uri 'none'"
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
    """`request.state` may name other places for its `form_action`, and its `frame_ancestors`."""
    service = service_of(request)
    zone = service.course.zone

    def local(moment: datetime) -> datetime:
        try:
            return moment.astimezone(find_zone(zone) if zone else None)
        except (OverflowError, OSError, ValueError):
            return moment

    shared = {
        "local": local,
        "url": partial(staff_url, request),
        "student_url": partial(student_url, request),
        **{name: getattr(request.state, name, None) for name in ("form_key", "staff", "visitor")},
        "lms_troubles": service.lms_troubles(),
        "past_term": getattr(request.state, "term", None),
    }
    html = _environment().get_template(template).render(shared | context)
    framers = getattr(request.state, "frame_ancestors", None) or service.frame_ancestors()
    ancestors = " ".join(framers) or "'none'"
    form_action = getattr(request.state, "form_action", "'self'")
    policy = f"{_POLICY}; form-action {form_action}; frame-ancestors {ancestors}"
    headers = {"Content-Security-Policy": policy, "X-Robots-Tag": "noindex"}
    return Response(html.encode("utf-8", "replace"), status, headers, "text/html")


def download(name: str, content: bytes, media_type: str = "text/csv") -> Response:
    """`name` is made of a set's id and our own words, so it needs no quoting."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, 200, headers, media_type)


def see_other(path: str) -> Response:
    return Response(status_code=303, headers={"Location": path})


def after_reopening(path: str, warning: str) -> Response:
    """As `see_other`. A script is not asked to confirm, so its reply holds any `warning`."""
    if not warning:
        return see_other(path)
    headers = {"Location": path, WARNINGS_HEADER: "solution-seen"}
    return Response(f"{warning}\n".encode("utf-8", "replace"), 303, headers, "text/plain")


def kept_query(request: Request) -> dict[str, object]:
    """What keeps the next request in the same term and session as this one."""
    term, session = getattr(request.state, "term", None), request.query_params.get("session")
    return {name: value for name, value in (("term", term), ("session", session)) if value}


def staff_url(request: Request, path: str = "", **query: object) -> str:
    """An address under /instructor. A `term` of None leads back to the present one."""
    pairs = {name: value for name, value in (kept_query(request) | query).items() if value}
    return f"/instructor{path}{'?' if pairs else ''}{urlencode(pairs, quote_via=quote)}"


def student_url(request: Request, set_id: str, student: str) -> str:
    return staff_url(request, f"/sets/{set_id}/student", id=escaped(student))


@cache
def _environment() -> Environment:
    environment = new_environment(PackageLoader("grader.service.web"))
    environment.globals.update(assets=_ASSETS, script=_ASSETS.get("service.js"))
    environment.filters.update(escaped=escaped, digest=digest, instant=datetime.fromisoformat)
    return environment
