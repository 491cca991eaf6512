"""Which web addresses a platform may have."""

from __future__ import annotations

import ipaddress
import re
from urllib.parse import urlencode, urlsplit

ADDRESS_LENGTH = 2000
RULE = "It must start with https://, or with http:// if the LMS is on this machine."
_DEFAULT_PORTS = {"http": 80, "https": 443}
# An origin goes into a security policy, where a space, a star or a semicolon has a meaning.
_HOST = re.compile(r"[a-z0-9_.-]+|[0-9a-f:]+")
_VISIBLE_ASCII = re.compile(r"[!-\[\]-~]+")


def origin(address: str) -> str | None:
    """Its scheme, host and port. None if it is no address, or one that is not safe to use."""
    if len(address) > ADDRESS_LENGTH or not _VISIBLE_ASCII.fullmatch(address):
        return None
    try:
        parts = urlsplit(address)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        return None
    is_private = parts.scheme == "https" or (parts.scheme == "http" and _is_loopback(host))
    if not is_private or "@" in parts.netloc or not _HOST.fullmatch(host):
        return None
    site = f"{parts.scheme}://[{host}]" if ":" in host else f"{parts.scheme}://{host}"
    return site if port in (None, _DEFAULT_PORTS[parts.scheme]) else f"{site}:{port}"


def with_query(address: str, **query: str) -> str:
    parts = urlsplit(address)
    return parts._replace(query="&".join(filter(None, (parts.query, urlencode(query))))).geturl()


def below(address: str, name: str) -> str:
    """With one more step in its path. Moodle's addresses have a query, which must stay last."""
    path, mark, query = address.partition("?")
    return f"{path.rstrip('/')}/{name}{mark}{query}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
