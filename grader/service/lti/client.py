"""Every call to a platform. None goes to an address that is not that platform's."""

from __future__ import annotations

import json
import re
import threading
import time
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple
from urllib.parse import urljoin

import httpx

from grader import __version__
from grader.files import MEGABYTE
from grader.service.lti import addresses
from grader.service.lti.claims import text
from grader.service.lti.keys import ToolKey, new_nonce
from grader.service.lti.platforms import Platform
from grader.submissions.attempts import quoted

TIMEOUT_SECONDS = 10
REPLY_BYTES = 20 * MEGABYTE
MAX_PAGES = 1000
TOKEN_MARGIN_SECONDS = 60
_EXCERPT_LENGTH = 200
_BUSY = (429, 502, 503, 504)


class PlatformError(Exception):
    """A call failed. The message is for staff. In an `outage`, other calls would fail too."""

    def __init__(
        self, message: str, *, status: int = 0, outage: bool = False, retry_after: int = 0
    ) -> None:
        super().__init__(message)
        self.status, self.outage, self.retry_after = status, outage, retry_after


class Reply(NamedTuple):
    document: Any
    """None if the body is not JSON."""
    next_page: str

    @property
    def table(self) -> dict[str, Any]:
        return self.document if isinstance(self.document, dict) else {}


class Client:
    def __init__(self, key: ToolKey) -> None:
        self._key, self._lock = key, threading.Lock()
        self._session: httpx.Client | None = None
        self._tokens: dict[tuple[str, str, str], tuple[str, float]] = {}

    def close(self) -> None:
        if self._session:
            self._session.close()

    def call(self, origins: Collection[str], method: str, address: str, **options: Any) -> Reply:
        """Raises PlatformError unless it succeeds. A redirect is not followed."""
        site = _own_site(origins, address)
        try:
            with self._http().stream(method, address, **options) as response:
                body = _read(response, site)
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            message = f"{site} could not be reached: {str(error) or 'it did not answer'}."
            raise PlatformError(message, outage=True) from None
        if not response.is_success:
            raise _refusal(response, body, site)
        try:
            document = json.loads(body)
        except (ValueError, RecursionError):
            document = None
        return Reply(document, _next_page(response))

    def service(
        self,
        platform: Platform,
        scope: str,
        address: str,
        media_type: str,
        document: object = None,
    ) -> Reply:
        """Post the `document` to one of the platform's services, or with none, read from it."""
        _own_site(platform.origins, address)
        if document is None:
            method, content, headers = "GET", None, {"Accept": media_type}
        else:
            method, content, headers = "POST", json.dumps(document), {"Content-Type": media_type}

        def send(*, fresh: bool) -> Reply:
            headers["Authorization"] = f"Bearer {self._token(platform, scope, fresh=fresh)}"
            return self.call(platform.origins, method, address, headers=headers, content=content)

        try:
            return send(fresh=False)
        except PlatformError as error:
            if error.status != httpx.codes.UNAUTHORIZED:
                raise
        return send(fresh=True)

    def pages(
        self, platform: Platform, scope: str, address: str, media_type: str
    ) -> Iterator[Reply]:
        seen: set[str] = set()
        while address:
            if address in seen or len(seen) == MAX_PAGES:
                raise PlatformError("The LMS's list never reaches a last page.")
            seen.add(address)
            reply = self.service(platform, scope, address, media_type)
            yield reply
            following = reply.next_page or text(reply.table, "next")
            try:
                address = following and urljoin(address, following)
            except ValueError:
                raise PlatformError(
                    "The LMS's list names a next page that is no address."
                ) from None

    def _token(self, platform: Platform, scope: str, *, fresh: bool) -> str:
        whose = (platform.token_url, platform.client_id, scope)
        token, expires = self._tokens.get(whose, ("", 0.0))
        if token and not fresh and time.monotonic() < expires:
            return token
        assertion = {
            "iss": platform.client_id,
            "sub": platform.client_id,
            "aud": platform.audience or platform.token_url,
            "jti": new_nonce(),
        }
        form = {
            "grant_type": "client_credentials",
            "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
            "client_assertion": self._key.sign(assertion),
            "scope": scope,
        }
        try:
            granted = self.call(platform.origins, "POST", platform.token_url, data=form).table
        except PlatformError as error:
            message = f"The LMS gave no access token. {error}"
            if not error.outage:
                message += " Check that the tool is active there, and that it can fetch /lti/jwks."
            raise PlatformError(message, outage=True, retry_after=error.retry_after) from None
        token, life = text(granted, "access_token"), _seconds(text(granted, "expires_in"))
        if not re.fullmatch(r"[!-~]+", token):
            raise PlatformError("The LMS's token service sent no access token.", outage=True)
        self._tokens[whose] = (token, time.monotonic() + life - TOKEN_MARGIN_SECONDS)
        return token

    def _http(self) -> httpx.Client:
        with self._lock:
            self._session = self._session or httpx.Client(
                timeout=TIMEOUT_SECONDS,
                headers={"User-Agent": f"conduction-grader/{__version__}"},
                # Plain HTTP is only ever to this machine, so it must not go to a proxy.
                mounts={"http://": None},
            )
            return self._session


def _own_site(origins: Collection[str], address: str) -> str:
    site = addresses.origin(address)
    if site is None:
        raise PlatformError(f"The LMS gave the address {quoted(address)}. {addresses.RULE}")
    if site not in origins:
        raise PlatformError(
            f"{site} is not one of this LMS's registered addresses, so it was not called. If it "
            "is the LMS's own, add it to the registration's site addresses."
        )
    return site


def _read(response: httpx.Response, site: str) -> bytes:
    body, give_up = bytearray(), time.monotonic() + TIMEOUT_SECONDS
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > REPLY_BYTES or time.monotonic() > give_up:
            raise PlatformError(f"The reply from {site} was too long or too slow.")
    return bytes(body)


def _refusal(response: httpx.Response, body: bytes, site: str) -> PlatformError:
    status, message = response.status_code, f"{site} answered {response.status_code}"
    said = " ".join(body[:_EXCERPT_LENGTH].decode("utf-8", "replace").split())
    is_readable = said and not said.startswith("<")
    return PlatformError(
        f"{message}: {said}"
        if is_readable
        else f"{message} {response.reason_phrase}".strip() + ".",
        status=status,
        outage=status in _BUSY,
        retry_after=_seconds(response.headers.get("Retry-After", "")),
    )


def _next_page(response: httpx.Response) -> str:
    links = response.links.values()
    return next((one["url"] for one in links if "next" in one.get("rel", "").lower().split()), "")


def _seconds(written: str) -> int:
    return int(written) if re.fullmatch(r"[0-9]{1,9}", written) else 0
