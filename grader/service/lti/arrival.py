"""Who a verified launch lets in, and to what."""

from __future__ import annotations

from typing import NamedTuple

import sqlalchemy as sa

from grader.service.lti.claims import OPEN_ACTIVITY, Launch
from grader.service.lti.courses import LmsCourse, note_activity, note_course
from grader.service.lti.failures import TELL_INSTRUCTOR, TRY_AGAIN, LaunchError
from grader.service.lti.learners import CourseRoster, Learner, find_learner, save_learner
from grader.service.lti.platforms import Platform
from grader.service.lti.teachers import admit_teacher, find_teacher, limit_teacher
from grader.service.lti.tool import Tool
from grader.service.storage.credentials import Links
from grader.service.storage.staff import StaffMember
from grader.service.storage.terms import Term, find_term
from grader.service.storage.work import now
from grader.submissions.attempts import quoted

NOT_CONNECTED = (
    "This course is not connected to the homework yet. Tell your instructor, and open the "
    "activity again when they have seen to it."
)


class Arrival(NamedTuple):
    course: LmsCourse
    term: Term | None
    """None if the course is not connected, and then nobody is let in."""
    set_id: str = ""
    staff: StaffMember | None = None
    learner: Learner | None = None


def arrive(tool: Tool, platform: Platform, launch: Launch) -> Arrival:
    """Store what the launch tells us. Raises LaunchError for a user with no part in the course."""
    with tool.database.alone() as connection:
        course = note_course(connection, platform, launch)
        term = _term_of(connection, course)
        arrival = _let_in(connection, platform, launch, course, term) if term else None
    if launch.role is None:
        advice = "Only this course's students and teachers can open its homework."
        cause = f"They are neither a student nor a teacher in {quoted(launch.course_title)}."
        raise refusal(launch, cause, advice)
    return arrival or Arrival(course, None)


def come_back(tool: Tool, platform: Platform, launch: Launch) -> Arrival:
    """For a teacher's form. Its launch may be out of date by now, so it gives nobody a role."""
    with tool.database.alone() as connection:
        course = note_course(connection, platform, launch)
        if (term := _term_of(connection, course)) is None:
            return Arrival(course, None)
        staff = find_teacher(connection, course, launch.person.account)
    return Arrival(course, term, launch.set_id, staff=staff)


def staff_member(launch: Launch, arrival: Arrival) -> StaffMember:
    """Raises LaunchError unless the teacher is one of the staff."""
    if arrival.staff:
        return arrival.staff
    if arrival.term is None or arrival.term.ended:
        cause = f"The LMS course {quoted(launch.course_title)} is not connected to this term."
        raise refusal(launch, cause, NOT_CONNECTED)
    advice = "You are not on this homework's staff. Ask an instructor to let you in."
    raise refusal(launch, "They were revoked as staff.", advice)


def begin_visit(tool: Tool, links: Links, launch: Launch, arrival: Arrival) -> str:
    """The path of a student's first page. Raises LaunchError if they cannot open it."""
    student, term = _student_of(tool, launch, arrival), arrival.term
    assert term is not None
    path = _first_page(tool, launch, term, arrival.set_id)
    visit = links.issue_visit(student, term=term.number)
    # A match that was corrected just now has ended every visit but this one.
    with tool.database.alone() as connection:
        learner = find_learner(connection, arrival.course, launch.person.account)
    if learner is None or learner.student != student:
        raise refusal(launch, "Staff changed their match during the launch.", TRY_AGAIN)
    return f"/s/{visit}{path}"


def _student_of(tool: Tool, launch: Launch, arrival: Arrival) -> str:
    """Raises LaunchError unless the learner is a student in the class."""
    title, learner = quoted(arrival.course.title), arrival.learner
    if arrival.term is None:
        raise refusal(launch, f"The LMS course {title} is not connected.", NOT_CONNECTED)
    if launch.message_type != OPEN_ACTIVITY:
        raise refusal(
            launch, "A student tried to add an activity.", "Only a teacher can add a set."
        )
    if arrival.term.ended and not (learner and learner.student):
        cause = f"The LMS course {title} is connected to a term that is over."
        raise refusal(launch, cause, NOT_CONNECTED)
    if learner is None or learner.student is None:
        advice = (
            "Your instructor has to confirm which student on the class list you are. Tell them, "
            "and open the activity again when they have."
        )
        raise refusal(launch, "Staff have yet to say which student they are.", advice)
    if not tool.course.in_term(arrival.term.number).read_class()[1].admits(learner.student):
        advice = "You are not on this course's roster. If you should be, tell your instructor."
        raise refusal(launch, f"{quoted(learner.student)} is not on the roster.", advice)
    return learner.student


def _first_page(tool: Tool, launch: Launch, term: Term, set_id: str) -> str:
    """The set's path below a student's link. Raises LaunchError if they cannot open it."""
    if not set_id:
        return ""
    course = tool.course.in_term(term.number)
    with course.database.reading() as connection:
        if set_id not in course.set_ids(connection, term):
            cause = f"The activity opens the set {quoted(set_id)}, which is not served."
            raise refusal(launch, cause, TELL_INSTRUCTOR)
        served = course.open_set(connection, term, set_id)[1]
    if not served.is_open(now()):
        advice = "This homework is not open yet. Come back when your instructor has opened it."
        raise refusal(launch, f"The set {quoted(set_id)} has not opened.", advice)
    return f"/{set_id}/{next(iter(served.parts))}"


def refusal(launch: Launch, cause: str, advice: str) -> LaunchError:
    return LaunchError(cause, advice, status=403, who=str(launch.person))


def _term_of(connection: sa.Connection, course: LmsCourse) -> Term | None:
    return None if course.term is None else find_term(connection, course.term)


def _let_in(
    connection: sa.Connection, platform: Platform, launch: Launch, course: LmsCourse, term: Term
) -> Arrival:
    account, role, set_id = launch.person.account, launch.role, launch.set_id
    if role and launch.message_type == OPEN_ACTIVITY:
        set_id = note_activity(
            connection,
            course,
            link=launch.link,
            title=launch.link_title,
            set_id=launch.set_id,
            column_url=launch.column_url,
        ).set_id
    if role != "learner" and not term.ended:
        former = find_learner(connection, course, account)
        if former and former.active:
            CourseRoster(connection, course, term).remove([former])
    # Staff belong to no term, so the course of one that is over must not add or promote any.
    if role in ("instructor", "assistant") and not term.ended:
        staff = admit_teacher(connection, platform, course, launch.person, role)
        return Arrival(course, term, set_id, staff=staff)
    limit_teacher(connection, course, account, role)
    if role == "learner":
        return Arrival(course, term, set_id, learner=_learner(connection, course, term, launch))
    return Arrival(course, term, set_id, staff=find_teacher(connection, course, account))


def _learner(
    connection: sa.Connection, course: LmsCourse, term: Term, launch: Launch
) -> Learner | None:
    known = find_learner(connection, course, launch.person.account)
    if term.ended:
        return known
    if known and known.student and known.active:
        save_learner(connection, known._replace(seen=now()))
        return known
    return CourseRoster(connection, course, term).enrol([launch.person])[0]
