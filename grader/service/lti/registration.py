"""Dynamic registration, in which the platform and the tool exchange their details themselves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlsplit

from grader.service.errors import invalid
from grader.service.lti import addresses
from grader.service.lti.claims import (
    CHOOSE_CONTENT,
    COLUMNS_SCOPE,
    MEMBERS_SCOPE,
    OPEN_ACTIVITY,
    READ_COLUMNS_SCOPE,
    SCORE_SCOPE,
    label,
    table,
    text,
    texts,
)
from grader.service.lti.platforms import Platform, check_address, find_registration, save_platform
from grader.service.lti.tool import NAME, Tool
from grader.submissions.attempts import quoted

_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_PLATFORM = "https://purl.imsglobal.org/spec/lti-platform-configuration"
_SCOPES = (SCORE_SCOPE, COLUMNS_SCOPE, READ_COLUMNS_SCOPE, MEMBERS_SCOPE)
_CANVAS_HOSTS = (".instructure.com", ".canvaslms.com")


def register(
    tool: Tool,
    *,
    configuration_url: str,
    token: str,
    base_url: str,
    sites: Sequence[str],
    author: str,
) -> Platform:
    """Raises RefusalError or PlatformError, having stored nothing. `base_url` is our own."""
    check_address("The LMS's configuration address", configuration_url)
    site = addresses.origin(configuration_url) or ""
    headers = {"Accept": "application/json"} | (
        {"Authorization": f"Bearer {token}"} if token else {}
    )
    offered = tool.client.call([site], "GET", configuration_url, headers=headers).table
    issuer, endpoint = text(offered, "issuer"), text(offered, "registration_endpoint")
    if not _speaks_for(site, issuer):
        message = f"{site} names the issuer {quoted(issuer)}, which is not its own address."
        raise invalid("bad-issuer", f"{message} If that is right, register the LMS by hand.")
    product = label(table(offered, _PLATFORM), "product_family_code")
    host = urlsplit(site).netloc
    platform = Platform(
        name=f"{product.capitalize()} at {host}" if product else host,
        issuer=issuer,
        client_id="",
        auth_url=text(offered, "authorization_endpoint"),
        token_url=text(offered, "token_endpoint"),
        jwks_url=text(offered, "jwks_uri"),
        audience=text(offered, "authorization_server"),
        author=author,
    )
    further = [one for one in dict.fromkeys([site, *sites]) if one not in platform.origins]
    platform = platform._replace(sites=further)
    request = _tool_configuration(base_url, offered, is_canvas=product == "canvas")
    granted = tool.client.call(platform.origins, "POST", endpoint, headers=headers, json=request)
    deployment = text(table(granted.table, _TOOL), "deployment_id") or text(
        granted.table, "deployment_id"
    )
    platform = platform._replace(
        client_id=text(granted.table, "client_id"), deployments=[deployment] if deployment else []
    )
    with tool.database.alone() as connection:
        if known := find_registration(connection, issuer, platform.client_id):
            platform = platform._replace(
                id=known.id,
                deployments=list(dict.fromkeys([*known.deployments, *platform.deployments])),
                sites=list(dict.fromkeys([*known.sites, *platform.sites])),
            )
        save_platform(connection, platform)
    tool.platforms()
    return platform


def _speaks_for(site: str, issuer: str) -> bool:
    """Otherwise any site could register as another, and so sign in as that one's users."""
    of_issuer = addresses.origin(issuer) or ""
    # Every Canvas site that Instructure hosts has the same issuer.
    return site == of_issuer or (site.endswith(_CANVAS_HOSTS) and of_issuer.endswith(_CANVAS_HOSTS))


def _tool_configuration(
    base_url: str, offered: dict[str, Any], *, is_canvas: bool
) -> dict[str, Any]:
    launch_url, supported = f"{base_url}lti/launch", texts(offered, "scopes_supported")
    choosing: dict[str, Any] = {
        "type": CHOOSE_CONTENT,
        "target_link_uri": launch_url,
        "label": NAME,
    }
    configuration: dict[str, Any] = {
        "domain": urlsplit(base_url).netloc,
        "target_link_uri": launch_url,
        "description": "Heat-conduction homework, marked as it is handed in.",
        "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
        "messages": [choosing],
    }
    if is_canvas:
        choosing["placements"] = ["assignment_selection", "link_selection"]
        configuration["custom_parameters"] = {"username": "$User.username"}
        configuration["https://canvas.instructure.com/lti/privacy_level"] = "public"
    else:
        configuration["messages"].append({"type": OPEN_ACTIVITY, "target_link_uri": launch_url})
    return {
        "application_type": "web",
        "client_name": NAME,
        "response_types": ["id_token"],
        "grant_types": ["implicit", "client_credentials"],
        "initiate_login_uri": f"{base_url}lti/login",
        "redirect_uris": [launch_url],
        "jwks_uri": f"{base_url}lti/jwks",
        "token_endpoint_auth_method": "private_key_jwt",
        "scope": " ".join([one for one in _SCOPES if one in supported] or _SCOPES),
        _TOOL: configuration,
    }
