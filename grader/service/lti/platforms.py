"""The registered platforms."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from grader.service.errors import RefusalError, invalid
from grader.service.lti import addresses
from grader.service.lti.claims import ID_LENGTH
from grader.service.lti.tables import platforms
from grader.service.storage.work import now
from grader.submissions.attempts import quoted


class Platform(NamedTuple):
    name: str
    issuer: str
    client_id: str
    auth_url: str
    token_url: str
    jwks_url: str
    deployments: Sequence[str] = ()
    sites: Sequence[str] = ()
    """Its further addresses. All Canvas sites share the others, and each has one of its own."""
    audience: str = ""
    """What its token service calls itself, if that is not `token_url`."""
    author: str = ""
    created: datetime | None = None
    id: int = 0

    @property
    def origins(self) -> list[str]:
        """The only sites that we call for it, and that may show our pages in a frame."""
        named = (self.issuer, self.auth_url, self.token_url, self.jwks_url, *self.sites)
        return list(dict.fromkeys(filter(None, map(addresses.origin, named))))


_PLATFORMS = sa.select(*(platforms.c[name] for name in Platform._fields)).order_by(platforms.c.id)


def all_platforms(connection: sa.Connection) -> dict[int, Platform]:
    return {row.id: Platform(*row) for row in connection.execute(_PLATFORMS)}


def find_platform(connection: sa.Connection, platform_id: int | None) -> Platform:
    if platform := all_platforms(connection).get(platform_id or 0):
        return platform
    raise RefusalError(404, "unknown-platform", "That LMS is not registered.")


def find_registration(connection: sa.Connection, issuer: str, client_id: str) -> Platform | None:
    known = all_platforms(connection).values()
    return next((one for one in known if (one.issuer, one.client_id) == (issuer, client_id)), None)


def save_platform(connection: sa.Connection, platform: Platform) -> None:
    """Add it, or change the one with its id. Raises RefusalError for a faulty detail."""
    _check(platform)
    twin = find_registration(connection, platform.issuer, platform.client_id)
    if twin and twin.id != platform.id:
        message = f"{quoted(twin.name)} already has this issuer and client id. Change that one."
        raise RefusalError(409, "already-registered", message)
    values = platform._asdict() | {"created": now()}
    del values["id"]
    if platform.id:
        connection.execute(platforms.update().where(platforms.c.id == platform.id), values)
    else:
        connection.execute(platforms.insert(), values)


def remove_platform(connection: sa.Connection, platform: Platform) -> None:
    connection.execute(platforms.delete().where(platforms.c.id == platform.id))


def check_address(what: str, address: str) -> None:
    if not addresses.origin(address):
        raise invalid("bad-address", f"{what} cannot be {quoted(address)}. {addresses.RULE}")


def _check(platform: Platform) -> None:
    ids = [("issuer", platform.issuer), ("client id", platform.client_id)]
    for what, id in [*ids, *(("deployment id", one) for one in platform.deployments)]:
        if not (0 < len(id) <= ID_LENGTH and id.isprintable()):
            message = f"Give the {what} as the LMS shows it, in 1 to {ID_LENGTH} characters."
            raise invalid("bad-platform", message)
    check_address("The authentication request URL", platform.auth_url)
    check_address("The access token URL", platform.token_url)
    check_address("The public keyset URL", platform.jwks_url)
    for site in platform.sites:
        check_address("A site address", site)
