"""Sending the queued grades (AGS scores), and trying again until each has arrived."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from grader.service.lti import addresses
from grader.service.lti.claims import SCORE_SCOPE
from grader.service.lti.client import PlatformError
from grader.service.lti.grades import IS_UNSENT
from grader.service.lti.platforms import find_platform
from grader.service.lti.tables import activities, courses, grades
from grader.service.lti.tool import Tool
from grader.service.storage.work import now

LEASE = timedelta(seconds=30)
"""How long a grade is left to the worker that took it, which may have been killed."""
TIMESTAMP_STEP = timedelta(seconds=1)
"""Moodle refuses a second score that is dated in the same second."""
FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 2, 600
_SCORE_TYPE = "application/vnd.ims.lis.v1.score+json"
_CANVAS_SUBMISSION = "https://canvas.instructure.com/lti/submission"
_READY = IS_UNSENT & (grades.c.hold == "")
# The one tried longest ago goes first, so that no refused grade can hold up the others.
_NEXT = (
    sa.select(grades, activities.c.column_url, courses.c.platform)
    .select_from(grades.join(activities).join(courses))
    .where(_READY, activities.c.column_url != "", grades.c.due <= sa.bindparam("now"))
    .where(courses.c.term.is_not(None))
    .order_by(grades.c.timestamp.nulls_first())
    .limit(1)
)


def send_next(tool: Tool) -> bool:
    """False if no grade is due."""
    with tool.database.reading() as connection:
        if connection.execute(_NEXT, {"now": now()}).first() is None:
            return False
    with tool.database.alone() as connection:
        if (grade := connection.execute(_NEXT, {"now": now()}).first()) is None:
            return False
        platform = find_platform(connection, grade.platform)
        timestamp = max(now(), grade.timestamp + TIMESTAMP_STEP) if grade.timestamp else now()
        same = (grades.c.activity == grade.activity) & (grades.c.account == grade.account)
        # Until the platform answers, we cannot know which grade it holds.
        begun = {"timestamp": timestamp, "due": now() + LEASE, "delivered": None}
        connection.execute(grades.update().where(same), begun)
    failure = None
    try:
        address = addresses.below(grade.column_url, "scores")
        tool.client.service(platform, SCORE_SCOPE, address, _SCORE_TYPE, _score(grade, timestamp))
    except PlatformError as error:
        failure = error
    with tool.database.alone() as connection:
        column_url = sa.select(activities.c.column_url).where(activities.c.id == grade.activity)
        if connection.scalar(column_url) == grade.column_url:
            ours = grades.update().where(same, grades.c.timestamp == timestamp)
            if failure:
                _postpone(connection, ours, grade, failure)
            else:
                done = {"delivered": grade.wanted, "failures": 0, "error": ""}
                connection.execute(ours, done | {"due": now() + TIMESTAMP_STEP})
    return True


def retry_now(connection: sa.Connection) -> None:
    connection.execute(grades.update().where(_READY, grades.c.error != ""), {"due": now()})


def send_again(connection: sa.Connection, activity: int) -> None:
    """Even the grades that have arrived, which someone may since have changed in the LMS."""
    unsent = {"delivered": None, "due": now()}
    connection.execute(grades.update().where(grades.c.activity == activity), unsent)


def send_unreleased(connection: sa.Connection, course: int) -> None:
    """For a term that is over, in which nothing can be released any more."""
    own = sa.select(activities.c.id).where(activities.c.course == course)
    held = grades.c.activity.in_(own) & (grades.c.hold == "unreleased")
    connection.execute(grades.update().where(held), {"hold": "", "due": now()})


def _score(grade: sa.Row[Any], timestamp: datetime) -> dict[str, Any]:
    score = {"userId": grade.account, "timestamp": _written(timestamp), **grade.wanted}
    if grade.submitted and "scoreGiven" in score:
        # Without these, a regrade after the deadline would look like late work.
        submitted = _written(grade.submitted)
        score["submission"] = {"submittedAt": submitted}
        score[_CANVAS_SUBMISSION] = {"new_submission": False, "submitted_at": submitted}
    return score


def _postpone(
    connection: sa.Connection, ours: sa.Update, grade: sa.Row[Any], error: PlatformError
) -> None:
    seconds = max(FIRST_WAIT_SECONDS * 2**grade.failures, error.retry_after)
    due = now() + timedelta(seconds=min(seconds, LONGEST_WAIT_SECONDS))
    later = {"due": due, "failures": grade.failures + 1, "error": str(error)}
    connection.execute(ours, later)
    if error.outage:
        of_platform = (
            sa.select(activities.c.id).join(courses).where(courses.c.platform == grade.platform)
        )
        others = _READY & grades.c.activity.in_(of_platform) & (grades.c.due <= now())
        connection.execute(grades.update().where(others), later)


def _written(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds")
