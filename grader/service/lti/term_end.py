"""What an instructor should know of the LMS's grades before ending a term."""

from __future__ import annotations

from contextlib import suppress

from grader.findings import InputError
from grader.reports.filters import counted
from grader.service.course import Course
from grader.service.errors import RefusalError
from grader.service.lti.grades import changed_sets, update_grades
from grader.service.lti.status import unsent_grades


def unsent_warning(course: Course) -> str:
    """Blank if every grade of the present term has been sent. Call it outside a transaction."""
    with course.database.reading() as connection:
        changed = changed_sets(connection)
    for term, set_id in changed:  # The count includes work that came in a moment ago.
        with suppress(RefusalError, InputError):
            update_grades(course, term, set_id)
    with course.database.reading() as connection:
        present = course.term(connection).number
        groups = [one for one in unsent_grades(connection, present) if one.term in (present, None)]
    if not (unsent := sum(len(one.students) for one in groups)):
        return ""
    held = sum(len(one.students) for one in groups if one.term and one.hold == "unreleased")
    warning = f"The LMS has yet to be sent {counted(unsent, 'grade')}"
    if held:
        warning += f", {held} of them held back until marks are released"
    warning += ". The LMS page will go on listing them under Unsent grades"
    return warning + (", where you can still send the held ones." if held else ".")
