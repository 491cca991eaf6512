"""Reading an LMS course's members (NRPS) and its gradebook's columns (AGS line items)."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from grader.problems.problem_set import ProblemSet
from grader.service.lti.claims import (
    COLUMNS_SCOPE,
    ID_LENGTH,
    MEMBERS_SCOPE,
    READ_COLUMNS_SCOPE,
    Person,
    course_role,
    label,
    table,
    text,
    texts,
)
from grader.service.lti.client import PlatformError
from grader.service.lti.courses import (
    LmsCourse,
    change_activity,
    note_activity,
    read_activities,
    read_courses,
    update_course,
)
from grader.service.lti.learners import CourseRoster
from grader.service.lti.platforms import Platform
from grader.service.lti.tables import activities, courses
from grader.service.lti.teachers import follow_teachers
from grader.service.lti.tool import Tool
from grader.service.storage.work import now

READ_EVERY = {"members": timedelta(hours=1), "columns": timedelta(minutes=5)}
RETRY_AFTER = timedelta(seconds=30)
COLUMN_TAG = "conduction-grader"
_MEMBERS_TYPE = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
_COLUMNS_TYPE = "application/vnd.ims.lis.v2.lineitemcontainer+json"
_COLUMN_TYPE = "application/vnd.ims.lis.v2.lineitem+json"


def column_for(problem_set: ProblemSet) -> dict[str, Any]:
    return {
        "label": problem_set.title or problem_set.id,
        "scoreMaximum": problem_set.max_score,
        "resourceId": problem_set.id,
        "tag": COLUMN_TAG,
    }


def read_due_lists(tool: Tool) -> None:
    """Each list is taken by one worker, and is due again soon unless that worker succeeds."""
    for name, read in (("members", read_members), ("columns", read_columns)):
        with tool.database.reading() as connection:
            is_due = (
                (courses.c.term == tool.course.term(connection).number)
                & (courses.c[f"{name}_url"] != "")
                & (courses.c[f"{name}_due"] <= now())
            )
            due = read_courses(connection, is_due)
        for course in due:
            with tool.database.alone() as connection:
                take = courses.update().where(is_due, courses.c.id == course.id)
                taken = connection.execute(take, {f"{name}_due": now() + RETRY_AFTER}).rowcount
            if taken and (platform := tool.platforms().get(course.platform)):
                read(tool, platform, course)


def read_members(tool: Tool, platform: Platform, course: LmsCourse) -> None:
    """Follow the LMS's list if all of it can be read, and otherwise note why not."""
    asked = now()
    try:
        members = _members(tool, platform, course)
    except PlatformError as error:
        _note_failure(tool, course, "members", error)
        return
    active = [one for one in members if (text(one, "status") or "active").casefold() == "active"]
    roles = {text(one, "user_id"): course_role(texts(one, "roles")) for one in active}
    people = {
        person.account: person
        for person in map(Person.of_member, active)
        if roles[person.account] == "learner" and 0 < len(person.account) <= ID_LENGTH
    }
    with tool.database.alone() as connection:
        term = tool.course.term(connection)
        if read_courses(connection, courses.c.id == course.id, courses.c.term == term.number):
            roster = CourseRoster(connection, course, term)
            roster.enrol(list(people.values()))
            if members:  # A course has at least a teacher, so an empty list is no news.
                roster.leave(people, listed=asked)
                follow_teachers(connection, course, roles, listed=asked)
            done = {
                "members_read": now(),
                "members_due": now() + READ_EVERY["members"],
                "members_error": "",
            }
            update_course(connection, course.id, **done)


def read_columns(tool: Tool, platform: Platform, course: LmsCourse) -> None:
    """Find the columns of activities that nobody has opened, and make any that one lacks."""
    scope = next((one for one in (COLUMNS_SCOPE, READ_COLUMNS_SCOPE) if one in course.scopes), None)
    try:
        if scope:
            pages = tool.client.pages(platform, scope, course.columns_url, _COLUMNS_TYPE)
            _note_columns(tool, course, [one for page in pages for one in _entries(page.document)])
        if scope == COLUMNS_SCOPE:
            _add_columns(tool, platform, course)
    except PlatformError as error:
        _note_failure(tool, course, "columns", error)
        return
    with tool.database.alone() as connection:
        # An activity that was opened meanwhile has brought the time forward, and that stands.
        not_asked = (courses.c.id == course.id) & (courses.c.columns_due > now())
        connection.execute(
            courses.update().where(not_asked), {"columns_due": now() + READ_EVERY["columns"]}
        )
        update_course(connection, course.id, columns_error="")


def _members(tool: Tool, platform: Platform, course: LmsCourse) -> list[Mapping[str, Any]]:
    members = []
    for page in tool.client.pages(platform, MEMBERS_SCOPE, course.members_url, _MEMBERS_TYPE):
        if text(table(page.table, "context"), "id") not in ("", course.context):
            raise PlatformError("The LMS sent the members of another course.")
        members += _entries(page.table.get("members"))
    return members


def _entries(listed: object) -> list[Mapping[str, Any]]:
    if not isinstance(listed, list):
        raise PlatformError("The LMS's reply is not the list that was asked for.")
    return [one for one in listed if isinstance(one, dict)]


def _note_columns(tool: Tool, course: LmsCourse, columns: list[Mapping[str, Any]]) -> None:
    with tool.database.alone() as connection:
        if not read_courses(connection, courses.c.id == course.id):
            return
        for column in columns:
            address, link = text(column, "id"), text(column, "resourceLinkId")
            set_id = label(column, "resourceId") if text(column, "tag") == COLUMN_TAG else ""
            own = read_activities(connection, activities.c.course == course.id)
            if not address or any(one.column_url == address for one in own):
                continue
            linked = [one for one in own if link and one.link == link]
            of_set = [one for one in own if set_id and one.set_id == set_id and not one.column_url]
            if known := next(iter(linked if link else of_set), None):
                if not known.column_url:
                    change_activity(connection, course, known, known._replace(column_url=address))
            elif set_id:
                title = label(column, "label")
                note_activity(
                    connection, course, link=link, title=title, set_id=set_id, column_url=address
                )


def _add_columns(tool: Tool, platform: Platform, course: LmsCourse) -> None:
    """A set needs one column, however many links lead to it."""
    with tool.database.reading() as connection:
        own = read_activities(connection, activities.c.course == course.id)
    graded = {one.set_id for one in own if one.column_url}
    if not (lacking := {one.set_id: one for one in own if one.set_id not in graded}):
        return
    for served in tool.course.served_sets():
        activity = lacking.get(served.problem_set.id)
        if activity and served.problem_set.max_score:
            wanted = column_for(served.problem_set) | {"resourceLinkId": activity.link}
            made = tool.client.service(
                platform, COLUMNS_SCOPE, course.columns_url, _COLUMN_TYPE, wanted
            )
            if not text(made.table, "id"):
                raise PlatformError("The LMS gave no address for the new gradebook column.")
            _note_columns(tool, course, [wanted | {"id": made.table["id"]}])


def _note_failure(tool: Tool, course: LmsCourse, name: str, error: PlatformError) -> None:
    # After one quick retry, a refusal is unlikely to end until staff have seen to it.
    is_lasting = not error.outage and getattr(course, f"{name}_error")
    due = now() + (READ_EVERY[name] if is_lasting else RETRY_AFTER)
    with tool.database.alone() as connection:
        update_course(connection, course.id, **{f"{name}_error": str(error), f"{name}_due": due})
