"""Scores, times, lists and students' text, as pages write them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import lru_cache

from markupsafe import Markup

from grader.files import printable
from grader.marking.kinds import MAX_WRITTEN_LENGTH

MAX_TYPED = 500
MAX_WRITTEN = 2 * MAX_WRITTEN_LENGTH
"""An answer over the limit is still marked, so some of the excess is shown too."""


@lru_cache(maxsize=256)
def points(score: float) -> str:
    """A score to three decimals at most."""
    return f"{score + 0.0:.3f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    return f"{share:.0%}"


def counted(count: float, noun: str) -> str:
    """Such as "1 point" and "2.5 points"."""
    number = f"{count:,}" if isinstance(count, int) else points(count)
    return f"{number} {noun}{'s' * (count != 1)}"


def moment(when: datetime) -> str:
    return f"{when.day} {when:%b %Y, %H:%M %Z}".strip()


def typed(text: str) -> str:
    """A student's text on one line, and not so long that it buries the page."""
    return printable(text[:MAX_TYPED]) + "…" * (len(text) > MAX_TYPED)


def written(text: str) -> str:
    """A written answer, with its line breaks."""
    lines = map(printable, text[:MAX_WRITTEN].splitlines())
    return "\n".join(lines) + "…" * (len(text) > MAX_WRITTEN)


def listed(names: Sequence[str]) -> Markup:
    """Such as "k, L and A"."""
    return Markup(" and ").join(filter(None, [Markup(", ").join(names[:-1]), *names[-1:]]))


def named(parts: Sequence[str], labels: Mapping[str, str]) -> str:
    """The parts with these ids, such as "parts (a) and (c)"."""
    *others, last = [labels[part] for part in parts]
    return f"parts {', '.join(others)} and {last}" if others else f"part {last}"
