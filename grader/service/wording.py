"""Pieces of the service's messages."""

from __future__ import annotations

from collections.abc import Sequence

from grader.files import printable

MAX_NAMED = 5


def some_of(names: Sequence[str]) -> str:
    """Such as "a, b, c, d, e and 3 more"."""
    more = f" and {len(names) - MAX_NAMED} more" if len(names) > MAX_NAMED else ""
    return printable(", ".join(names[:MAX_NAMED])) + more
