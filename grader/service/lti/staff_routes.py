"""The staff's LMS pages. Assistants can read them, and instructors change what they show."""

from __future__ import annotations

import sqlalchemy as sa
from fastapi import Request, Response

from grader.reports.filters import counted
from grader.service.errors import RefusalError, invalid
from grader.service.lti import addresses, status
from grader.service.lti.changes import recheck_term
from grader.service.lti.connecting import connect, discarded_grades, disconnect
from grader.service.lti.courses import (
    Activity,
    LmsCourse,
    change_activity,
    find_course,
    read_activities,
    read_courses,
    update_course,
)
from grader.service.lti.delivery import retry_now, send_again, send_unreleased
from grader.service.lti.failures import recent_failures
from grader.service.lti.learners import CourseRoster, known_students, listed_twice, read_learners
from grader.service.lti.lms_lists import read_members
from grader.service.lti.platforms import (
    Platform,
    all_platforms,
    find_platform,
    remove_platform,
    save_platform,
)
from grader.service.lti.register_routes import INVITATION_LIFE, invitation_url
from grader.service.lti.tables import activities, courses
from grader.service.lti.teachers import readmit_teacher, revoked_teachers
from grader.service.lti.web import own_url, tool_of
from grader.service.settings import NAME_LENGTH
from grader.service.storage.tables import escaped
from grader.service.storage.terms import all_terms
from grader.service.storage.work import now
from grader.service.web.context import FromInstructor, require_confirmation, staff_of
from grader.service.web.instructor import staff_router
from grader.service.web.requests import Form, named_student, whole_number
from grader.service.web.responses import page, see_other, staff_url
from grader.submissions.attempts import quoted

router = staff_router("/lti")


@router.get("")
def overview(request: Request) -> Response:
    return _overview(request)


@router.get("/students")
def students(request: Request) -> Response:
    course = tool_of(request).course
    with course.database.reading() as connection:
        term = course.term(connection)
        return page(
            request,
            "lti_students.html",
            learners=read_learners(connection, courses.c.term == term.number),
            known=known_students(connection, term, course.class_list(connection, term)),
        )


@router.post("/platforms")
def register_by_hand(request: Request, form: FromInstructor) -> Response:
    """With an `id`, this changes a registration."""
    tool, issuer = tool_of(request), form.text("issuer").strip()
    platform = Platform(
        name=(" ".join(form.text("name").split()) or issuer.rpartition("//")[2])[:NAME_LENGTH],
        issuer=issuer,
        client_id=form.text("client_id").strip(),
        auth_url=form.text("auth_url").strip(),
        token_url=form.text("token_url").strip(),
        jwks_url=form.text("jwks_url").strip(),
        audience=form.text("audience").strip(),
        deployments=_listed(form, "deployments"),
        sites=_listed(form, "sites"),
        author=staff_of(request).name,
    )
    try:
        with tool.database.alone() as connection:
            if form.text("id"):
                platform = platform._replace(id=find_platform(connection, _id(form)).id)
            save_platform(connection, platform)
            retry_now(connection)
            connection.execute(courses.update(), {"members_due": now(), "columns_due": now()})
    except RefusalError as error:
        return _overview(request, error, platform)
    tool.platforms()
    return _back(request)


@router.post("/platforms/remove")
def remove(request: Request, form: FromInstructor) -> Response:
    tool = tool_of(request)
    with tool.database.alone() as connection:
        platform = find_platform(connection, _id(form))
        own = read_courses(connection, courses.c.platform == platform.id)
        warning = f"{_parting(platform.name)} Its matches and its revoked teachers are forgotten."
        unsent = sum(status.unsent_count(connection, course) for course in own)
        _confirm_discarding(request, form, unsent, warning)
        require_confirmation(request, form, warning)
        for course in own:
            disconnect(connection, course, tool.course.term(connection))
        remove_platform(connection, platform)
    tool.platforms()
    return _back(request)


@router.post("/courses/connect")
def connect_course(request: Request, form: FromInstructor) -> Response:
    tool = tool_of(request)
    with tool.database.alone() as connection:
        course, term = find_course(connection, _id(form)), tool.course.term(connection)
        warning = (
            f"{quoted(course.title)} holds grades of an earlier term. Send those first, under "
            "Unsent grades on the LMS page."
        )
        _confirm_discarding(request, form, discarded_grades(connection, course, term), warning)
        connect(connection, course, term, author=staff_of(request).name)
    return _back(request)


@router.post("/courses/disconnect")
def disconnect_course(request: Request, form: FromInstructor) -> Response:
    """One that is not connected is taken off the page, until someone next comes from it."""
    tool = tool_of(request)
    with tool.database.alone() as connection:
        course, term = find_course(connection, _id(form)), tool.course.term(connection)
        unsent = status.unsent_count(connection, course)
        held = f"Its unsent grades ({unsent})"
        if course.term is None:
            if unsent:
                require_confirmation(request, form, f"{held} will no longer be listed.")
            update_course(connection, course.id, opened_by="")
        else:
            warning = _parting(course.title)
            if unsent and course.term == term.number:
                warning += f" {held} wait until it is connected again in this term."
            elif unsent:
                warning += f" {held} stay listed, but can never be sent."
            require_confirmation(request, form, warning)
            disconnect(connection, course, term)
    return _back(request)


@router.post("/courses/send-held")
def send_held(request: Request, form: FromInstructor) -> Response:
    tool = tool_of(request)
    with tool.database.alone() as connection:
        course = find_course(connection, _id(form))
        if course.term in (None, tool.course.term(connection).number):
            message = "That LMS course is not an earlier term's. Release marks on the set's page."
            raise RefusalError(409, "term-not-ended", message)
        warning = (
            f"Every grade of {quoted(course.title)} that was never released will be sent to the "
            "LMS, where its student may see it."
        )
        require_confirmation(request, form, warning)
        send_unreleased(connection, course.id)
    return _back(request)


@router.post("/courses/roster")
def read_roster(request: Request, form: FromInstructor) -> Response:
    tool = tool_of(request)
    with tool.database.alone() as connection:
        course = _present_course(request, connection, _id(form))
        platform = find_platform(connection, course.platform)
        update_course(connection, course.id, columns_due=now())
    if course.members_url:
        read_members(tool, platform, course)
    return _back(request)


@router.post("/activities")
def choose_set(request: Request, form: FromInstructor) -> Response:
    course = tool_of(request).course
    with course.database.alone() as connection:
        activity = _activity(connection, form)
        lms_course = _present_course(request, connection, activity.course)
        set_id = course.open_set(connection, course.term(connection), form.text("set"))[0].set_id
        if activity.set_id not in ("", set_id) and status.sent_counts(connection)[activity.id]:
            warning = (
                f"The grades of {quoted(set_id)} will replace those in this activity's column."
            )
            require_confirmation(request, form, warning)
        change_activity(connection, lms_course, activity, activity._replace(set_id=set_id))
    return _back(request)


@router.post("/activities/resend")
def resend(request: Request, form: FromInstructor) -> Response:
    with tool_of(request).database.alone() as connection:
        send_again(connection, _activity(connection, form).id)
    return _back(request)


@router.post("/activities/forget")
def forget(request: Request, form: FromInstructor) -> Response:
    """For one that was deleted in the LMS. Any other comes back when it is next opened."""
    with tool_of(request).database.alone() as connection:
        activity = _activity(connection, form)
        course, same = find_course(connection, activity.course), activities.c.id == activity.id
        warning = f"This forgets {quoted(status.title_of(activity))}."
        _confirm_discarding(request, form, status.unsent_count(connection, course, same), warning)
        connection.execute(activities.delete().where(same))
    return _back(request)


@router.post("/grades/retry")
def retry(request: Request, _: FromInstructor) -> Response:
    tool = tool_of(request)
    with tool.database.alone() as connection:
        recheck_term(connection, tool.course.term(connection).number)
        retry_now(connection)
    return _back(request)


@router.post("/students/match")
def settle_match(request: Request, form: FromInstructor) -> Response:
    """`student` is one of the class, or `new` is set."""
    tool = tool_of(request)
    student = None if form.text("new") else named_student(form.text("student"))
    with tool.database.alone() as connection:
        course = _present_course(request, connection, _id(form))
        own = read_learners(connection, courses.c.id == course.id)
        learner = {escaped(one.person.account): one for one in own}.get(form.text("account"))
        if learner is None:
            raise invalid("unknown-user", "That LMS user is not in this course.")
        roster = CourseRoster(connection, course, tool.course.term(connection))
        roster.settle(learner, student, author=staff_of(request).name)
    return see_other(staff_url(request, "/lti/students" if learner.student else "/lti"))


@router.post("/teachers/readmit")
def readmit(request: Request, form: FromInstructor) -> Response:
    with tool_of(request).database.alone() as connection:
        readmit_teacher(connection, _id(form))
    return _back(request)


def _overview(
    request: Request, error: RefusalError | None = None, typed: Platform | None = None
) -> Response:
    """`typed` is a registration that was refused, so that its form can be shown again."""
    course = tool_of(request).course
    invitation = invitation_url(request) if staff_of(request).is_instructor else None
    with course.database.reading() as connection:
        term = course.term(connection)
        tool_of(request).troubles = status.trouble_count(connection, term.number)
        class_list = course.class_list(connection, term)
        learners = read_learners(connection, courses.c.term == term.number)
        return page(
            request,
            "lti.html",
            error.status if error else 200,
            error=error,
            typed=typed,
            term=term,
            term_names={one.number: one.name for one in all_terms(connection)},
            platforms=all_platforms(connection),
            courses=read_courses(connection, status.IS_LISTED),
            activities=read_activities(connection),
            title_of=status.title_of,
            sets={store.set_id: one.problem_set for store, one in course.each_set(connection)},
            learners=learners,
            listed_twice=listed_twice(learners, class_list),
            known=known_students(connection, term, class_list),
            sent=status.sent_counts(connection),
            unsent=status.unsent_grades(connection, term.number),
            failures=recent_failures(connection),
            revoked=revoked_teachers(connection),
            invitation=invitation,
            invitation_days=INVITATION_LIFE.days,
            own={name: own_url(request, name) for name in ("launch", "login", "jwks")},
            is_reachable=addresses.origin(str(request.base_url)) is not None,
        )


def _back(request: Request) -> Response:
    return see_other(staff_url(request, "/lti"))


def _id(form: Form) -> int | None:
    return whole_number(form.text("id"))


def _listed(form: Form, name: str) -> list[str]:
    return list(dict.fromkeys(form.text(name).replace(",", " ").split()))


def _activity(connection: sa.Connection, form: Form) -> Activity:
    for found in read_activities(connection, activities.c.id == (_id(form) or 0)):
        return found
    raise RefusalError(404, "unknown-activity", "There is no such activity.")


def _present_course(
    request: Request, connection: sa.Connection, course_id: int | None
) -> LmsCourse:
    course = find_course(connection, course_id)
    if course.term != tool_of(request).course.term(connection).number:
        raise RefusalError(409, "not-connected", "That LMS course is not connected to this term.")
    return course


def _parting(name: str) -> str:
    return (
        f"Nobody will be able to come in from {quoted(name)}, and its teachers will be revoked. "
        "Students' work is kept."
    )


def _confirm_discarding(request: Request, form: Form, unsent: int, warning: str) -> None:
    """Even a script must confirm this, since nothing would show afterwards what was not sent."""
    if unsent:
        loss = (
            f"If you go ahead, {counted(unsent, 'unsent grade')} will never be sent. The marks "
            "stay in the gradebook here."
        )
        require_confirmation(request, form, f"{warning} {loss}", scripts_too=True)
