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


@dataclass(frozen=True)
class Settings:
    """Plain values only, since each worker process is handed them as JSON."""

    sets: list[str]
    database: str
    plugins: list[str]
    roster: str | None = None
    timezone: str | None = None
    token_digest: str = ""
