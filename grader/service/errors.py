"""A request that cannot be met, with its cause in words for whoever sent it."""

from __future__ import annotations

from collections.abc import Mapping


class RefusalError(Exception):
    """`status` is the HTTP status, and `code` a stable name for programs."""

    def __init__(
        self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.message, self.headers = status, code, message, headers


def invalid(code: str, message: str) -> RefusalError:
    return RefusalError(422, code, message)
