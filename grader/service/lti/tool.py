"""What one server process holds for LTI."""

from __future__ import annotations

from grader.service.course import Course
from grader.service.lti.client import Client
from grader.service.lti.keys import ToolKey
from grader.service.lti.platform_keys import PlatformKeys
from grader.service.lti.platforms import Platform, all_platforms

NAME = "Conduction grader"


class Tool:
    def __init__(self, course: Course) -> None:
        self.course, self.database = course, course.database
        self.key = ToolKey(course.database)
        self.client = Client(self.key)
        self.platform_keys = PlatformKeys(self.client)
        self.troubles = 0
        """The last `status.trouble_count`, for every staff page to show without a query."""
        self._origins: list[str] = []

    def platforms(self) -> dict[int, Platform]:
        with self.database.reading() as connection:
            found = all_platforms(connection)
        self._origins = list(dict.fromkeys(site for one in found.values() for site in one.origins))
        return found

    def frame_ancestors(self) -> list[str]:
        """As `platforms` last found them, so that a page can be shown with the database away."""
        return self._origins

    @property
    def is_in_use(self) -> bool:
        """Whether any platform was registered when `platforms` last looked."""
        return bool(self._origins)
