"""Who sent a submission and when, by Gradescope's word."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from grader.files import read_bytes


class Earlier(NamedTuple):
    submitted: datetime | None
    extra_data: dict[str, Any]
    """What the autograder wrote in that submission's results."""


@dataclass
class Metadata:
    users: list[dict[str, Any]] = field(default_factory=list)
    submitted: datetime | None = None
    due: datetime | None = None
    """The sender's own due date, with any extension given in Gradescope."""
    earlier: list[Earlier] = field(default_factory=list)
    """The earlier submissions whose results came with them, oldest first. Often just the latest."""
    earlier_count: int = 0


def read_metadata(root: Path) -> Metadata:
    """Empty if there is no file. A damaged one raises, since a guess could be a wrong mark."""
    path = root / "submission_metadata.json"
    if not path.exists():
        return Metadata()
    document = json.loads(read_bytes(path))
    users, previous = document.get("users") or [], document.get("previous_submissions") or []
    earlier = [
        Earlier(moment(one.get("submission_time")), results["extra_data"])
        for one in previous
        if isinstance(results := one.get("results"), dict)
        and isinstance(results.get("extra_data"), dict)
    ]
    earlier.sort(key=lambda one: one.submitted.timestamp() if one.submitted else 0)
    own = [due for user in users if (due := _due(user))]
    due = max(own, default=_due(document))
    return Metadata(users, moment(document.get("created_at")), due, earlier, len(previous))


def moment(text: str | None) -> datetime | None:
    if not text:
        return None
    # Python 3.10 reads no "Z", and only three or six decimals of a second.
    text = re.sub(r"\.\d+", lambda found: found[0].ljust(7, "0")[:7], text)
    return datetime.fromisoformat(text.replace("Z", "+00:00"))


def _due(holder: dict[str, Any]) -> datetime | None:
    return moment((holder.get("assignment") or {}).get("due_date"))
