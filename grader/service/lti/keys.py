"""The tool's own key, and what is signed with it."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple

import jwt
import sqlalchemy as sa
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from jwt.algorithms import RSAAlgorithm

from grader.service.lti.tables import keys, used_nonces
from grader.service.storage.credentials import digest
from grader.service.storage.database import Database
from grader.service.storage.work import now

KEY_BITS, PUBLIC_EXPONENT = 2048, 65537
BACKDATING = timedelta(seconds=30)
"""Moodle refuses a message that, by its own clock, was issued in the future."""
MESSAGE_LIFE = timedelta(minutes=5)


class _Key(NamedTuple):
    id: str
    private: rsa.RSAPrivateKey
    ticket_secret: str


class ToolKey:
    """Made when it is first needed, and kept in the database for every worker and every term."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def public_keys(self) -> dict[str, Any]:
        numbers = RSAAlgorithm.to_jwk(self._key.private.public_key(), as_dict=True)
        key = {"kty": "RSA", "alg": "RS256", "use": "sig", "kid": self._key.id}
        return {"keys": [key | {"n": numbers["n"], "e": numbers["e"]}]}

    def sign(self, claims: Mapping[str, Any]) -> str:
        """A message for a platform."""
        issued = now() - BACKDATING
        timed = {**claims, "iat": issued, "exp": issued + MESSAGE_LIFE}
        return jwt.encode(timed, self._key.private, "RS256", {"kid": self._key.id})

    def ticket(self, purpose: str, life: timedelta, **contents: Any) -> str:
        """Facts for a browser to bring back unaltered, in place of a cookie. It can read them."""
        claims = {**contents, "aud": purpose, "exp": now() + life}
        return jwt.encode(claims, self._key.ticket_secret, "HS256")

    def read_ticket(self, purpose: str, ticket: str) -> dict[str, Any] | None:
        """None unless we made it, for this purpose, and it has not expired."""
        try:
            return jwt.decode(ticket, self._key.ticket_secret, ["HS256"], audience=purpose)
        except (jwt.PyJWTError, ValueError, RecursionError):
            return None

    @cached_property
    def _key(self) -> _Key:
        with self._database.alone() as connection:
            if connection.scalar(sa.select(keys.c.id)) is None:
                row = {"id": secrets.token_hex(8), "private_key": _new_key(), "created": now()}
                connection.execute(keys.insert(), row)
            id, text = connection.execute(sa.select(keys.c.id, keys.c.private_key)).one()
        private = serialization.load_pem_private_key(text.encode(), None)
        assert isinstance(private, rsa.RSAPrivateKey)
        return _Key(id, private, digest("tickets", text))


def new_nonce() -> str:
    return secrets.token_hex(16)


def use_nonce(database: Database, nonce: str, life: timedelta) -> bool:
    """True only the first time. `life` is that of the ticket which carries it."""
    with database.alone() as connection:
        connection.execute(used_nonces.delete().where(used_nonces.c.expires < now()))
        if connection.scalar(sa.select(used_nonces.c.nonce).where(used_nonces.c.nonce == nonce)):
            return False
        connection.execute(used_nonces.insert(), {"nonce": nonce, "expires": now() + life})
    return True


def give_back_nonce(database: Database, nonce: str) -> None:
    with database.writing() as connection:
        connection.execute(used_nonces.delete().where(used_nonces.c.nonce == nonce))


def _new_key() -> str:
    key = rsa.generate_private_key(PUBLIC_EXPONENT, KEY_BITS)
    return key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    ).decode()
