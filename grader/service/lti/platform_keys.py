"""Checking a platform's signature, with keys that it may change at any time."""

from __future__ import annotations

import json
import math
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import jwt
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey
from jwt.algorithms import RSAAlgorithm

from grader.service.lti.client import Client, PlatformError
from grader.service.lti.failures import LaunchError
from grader.service.lti.platforms import Platform

ALGORITHMS = ("RS256", "RS384", "RS512")
FRESH_SECONDS = 60
"""A key that the platform has withdrawn is accepted for no longer, while its keys can be read."""
STALE_SECONDS = 3600
"""How long the keys last read will do, while they cannot."""


@dataclass
class _KeySet:
    keys: list[RSAPublicKey] = field(default_factory=list)
    read: float = -math.inf
    tried: float = -math.inf
    error: str = ""
    lock: threading.Lock = field(default_factory=threading.Lock)


class PlatformKeys:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._sets: dict[str, _KeySet] = {}

    def verify(self, platform: Platform, token: str) -> dict[str, Any]:
        """The token's claims, of which none is checked yet. Raises LaunchError if not signed."""
        known, asked = self._sets.setdefault(platform.jwks_url, _KeySet()), time.monotonic()
        if asked - known.read < FRESH_SECONDS and (claims := _signed(token, known.keys)):
            return claims
        with known.lock:
            if known.tried <= asked:  # Launches that arrive together share one call.
                self._read(platform, known)
        if asked - known.read < STALE_SECONDS and (claims := _signed(token, known.keys)):
            return claims
        if known.error:
            cause = f"The keys of {platform.name} could not be read. {known.error}"
            raise LaunchError(cause, status=502)
        raise LaunchError(
            f"The launch's signature fits none of the keys of {platform.name}. It is forged, or "
            "the registration has the wrong public keyset URL."
        )

    def _read(self, platform: Platform, known: _KeySet) -> None:
        try:
            listed = self._client.call(platform.origins, "GET", platform.jwks_url).table.get("keys")
            if not isinstance(listed, list):
                raise PlatformError("Its public keyset URL does not give a set of keys.")
            known.keys = [key for key in map(_public_key, listed) if key]
            known.read, known.error = time.monotonic(), ""
        except PlatformError as error:
            known.error = str(error)
        known.tried = time.monotonic()


def _public_key(entry: Any) -> RSAPublicKey | None:
    with suppress(jwt.PyJWTError, ValueError, TypeError, KeyError):
        key = RSAAlgorithm.from_jwk({name: entry[name] for name in ("kty", "n", "e")})
        if isinstance(key, RSAPublicKey) and entry.get("use", "sig") == "sig":
            return key
    return None


def _signed(token: str, keys: list[RSAPublicKey]) -> dict[str, Any] | None:
    # Every key is tried, since a platform may leave out a key's id or give it to a new key.
    for key in keys:
        with suppress(jwt.PyJWTError, ValueError, RecursionError):
            claims = json.loads(jwt.PyJWS().decode(token, key, list(ALGORITHMS)))
            return claims if isinstance(claims, dict) else None
    return None
