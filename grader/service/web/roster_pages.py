"""The list of students: their links, a late addition, and seeing their pages as they do."""

from __future__ import annotations

from fastapi import Request, Response

from grader.course.roster import Enrolled
from grader.service.errors import invalid
from grader.service.late_students import enrol_by_hand
from grader.service.sheets import as_csv
from grader.service.storage.credentials import Visit
from grader.service.storage.work import now
from grader.service.web import requests
from grader.service.web.context import FromInstructor, FromStaff, course_of, service_of, staff_of
from grader.service.web.instructor import staff_router
from grader.service.web.responses import download, page, see_other, staff_url

router = staff_router()


@router.get("/links")
def students(request: Request) -> Response:
    course = course_of(request)
    term, class_list = course.read_class()
    with course.database.reading() as connection:
        unlisted = course.left_from_last_term(connection, term)
    counts = service_of(request).links.counts(term.number)
    known = dict.fromkeys([*class_list.enrolments, *counts])
    listed = [class_list.entry(one) for one in known if one not in unlisted]
    return page(request, "links.html", students=listed, counts=counts, class_list=class_list)


@router.post("/links")
def export_links(request: Request, form: FromInstructor) -> Response:
    """New links for the ids in `students`, one a line; with none, for the whole roster."""
    course = course_of(request)
    term, class_list = course.read_class()
    lines = [line for line in form.text("students").splitlines() if line.strip()]
    named = [class_list.admit(requests.student_id(line)) for line in lines]
    named = named or [entry.student for entry in class_list.roster.students]
    if not named:
        raise invalid("no-student", "There is no roster, so give the students' ids, one a line.")
    course.enrol(named)
    rows = [["student", "name", "email", "link"]]
    for student, token in service_of(request).links.issue(named, term=term.number).items():
        entry = class_list.entry(student)
        rows.append([student, entry.name, entry.email, f"{request.base_url}s/{token}"])
    return download("links.csv", as_csv(rows))


@router.post("/links/revoke")
def revoke_links(request: Request, form: FromInstructor) -> Response:
    links, student = service_of(request).links, requests.named_student(form.text("student"))
    term, class_list = course_of(request).read_class()
    if student not in links.counts(term.number):
        student = class_list.admit(student)
    links.revoke(student)
    return see_other(staff_url(request, "/links"))


@router.post("/students")
def add_student(request: Request, form: FromInstructor) -> Response:
    student = requests.student_id(form.text("student"))
    name, email = " ".join(form.text("name").split()), form.text("email").strip()
    enrol_by_hand(course_of(request), Enrolled(student, name, email))
    return see_other(staff_url(request, "/links"))


@router.post("/students/drop")
def drop_student(request: Request, form: FromInstructor) -> Response:
    """Only one whom staff added. The others follow the roster's file or the LMS."""
    student = requests.named_student(form.text("student"))
    with course_of(request).changing_roster() as roster:
        roster.drop([student], "staff")
    return see_other(staff_url(request, "/links"))


@router.post("/roster/confirm")
def confirm_roster(request: Request, form: FromInstructor) -> Response:
    """For the students that the notice named, one a line."""
    students = [requests.named_student(line) for line in form.text("students").splitlines()]
    service_of(request).watcher.confirm_roster(students)
    return see_other(staff_url(request))


@router.post("/view-as")
def view_as(request: Request, form: FromStaff) -> Response:
    """Go to a student's pages, read-only. A set that has not opened is shown as if it had."""
    course, student = course_of(request), requests.named_student(form.text("student"))
    term, class_list = course.read_class()
    kind: Visit = "preview"
    place = ""
    if set_id := form.text("set"):
        with course.reading(set_id) as (_, served):
            problem = form.text("problem")
            place = f"/{set_id}/{problem if problem in served.parts else next(iter(served.parts))}"
            kind = "preview" if served.is_open(now()) else "early-preview"
    link = service_of(request).links.issue_visit(
        class_list.entry(student).student, term=term.number, kind=kind, staff=staff_of(request)
    )
    return see_other(f"/s/{link}{place}")
