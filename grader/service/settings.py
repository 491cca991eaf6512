"""What a server is started with, and the limits that docs/service.md states."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta

from grader.files import MEGABYTE

BODY_BYTES = MEGABYTE
UPLOAD_BYTES = 20 * MEGABYTE
STUDENT_BODY_BYTES = MEGABYTE // 10
STUDENT_REQUESTS_PER_MINUTE = 240
SESSION_LENGTH = timedelta(hours=12)
NAME_LENGTH = 100
WATCH_SECONDS = 0.4
"""How often the course's files are looked at. An edit is taken once two looks agree."""


@dataclass(frozen=True)
class Settings:
    """Plain values only, since each worker process is handed them as JSON."""

    sets: list[str]
    """One folder, or the files of the sets."""
    database: str
    plugins: list[str]
    roster: str | list[str] | None = None
    timezone: str | None = None
    token_digest: str = ""

    @property
    def rosters(self) -> list[str]:
        return [self.roster] if isinstance(self.roster, str) else self.roster or []
