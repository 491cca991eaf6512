"""An LMS course's learners, and their places on the roster."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from grader.course.roster import Enrolled
from grader.service.class_list import ClassList
from grader.service.errors import invalid
from grader.service.lti.changes import recheck_term
from grader.service.lti.claims import Person
from grader.service.lti.courses import LmsCourse, of_same_lms
from grader.service.lti.matching import RosterMatch, match
from grader.service.lti.tables import courses, learners, platforms
from grader.service.storage.credentials import digest
from grader.service.storage.tables import credentials, sets, students
from grader.service.storage.terms import RosterStore, Term
from grader.service.storage.work import now
from grader.submissions.headers import clean_id
from grader.submissions.limits import ID_LENGTH

_DIGEST_LENGTH = 10


class Learner(NamedTuple):
    course: int
    person: Person
    student: str | None
    """None while there is a doubt."""
    doubt: str = ""
    candidates: Sequence[str] = ()
    author: str = ""
    """The member of staff who settled the match, if any did."""
    active: bool = True
    seen: datetime | None = None


_LEARNERS = sa.select(*(learners.c[name] for name in Learner._fields)).select_from(
    learners.join(courses).join(platforms)
)


def read_learners(connection: sa.Connection, *where: sa.ColumnElement[bool]) -> list[Learner]:
    rows = connection.execute(
        _LEARNERS.where(*where).order_by(learners.c.course, learners.c.account)
    )
    return [Learner(course, Person(*person), *rest) for course, person, *rest in rows]


def find_learner(connection: sa.Connection, course: LmsCourse, account: str) -> Learner | None:
    found = read_learners(connection, learners.c.course == course.id, learners.c.account == account)
    return found[0] if found else None


def save_learner(connection: sa.Connection, learner: Learner) -> None:
    account = learner.person.account
    same = (learners.c.course == learner.course) & (learners.c.account == account)
    if not connection.execute(learners.update().where(same), learner._asdict()).rowcount:
        connection.execute(learners.insert(), learner._asdict() | {"account": account})


def students_with_records(connection: sa.Connection, term: int) -> set[str]:
    """Those who have work or a private link. With no roster file, they are on no list."""
    stored = sa.select(students.c.student).join(sets).where(sets.c.term == term)
    linked = sa.select(credentials.c.student).where(
        credentials.c.kind == "link", credentials.c.term == term
    )
    return {*connection.scalars(stored.distinct()), *connection.scalars(linked)}


def end_visits(connection: sa.Connection, term: int, named: Collection[str]) -> None:
    """Whoever came from an LMS as one of these students has to open the activity again."""
    if named:
        visits = (credentials.c.kind == "visit") & (credentials.c.term == term)
        connection.execute(credentials.delete().where(visits, credentials.c.student.in_(named)))


def known_students(connection: sa.Connection, term: Term, class_list: ClassList) -> list[Enrolled]:
    """Everyone whom an LMS user could turn out to be."""
    unlisted = [
        id for id in students_with_records(connection, term.number) if not class_list.find(id)
    ]
    return [
        *(one.entry for one in class_list.enrolments.values()),
        *map(Enrolled, sorted(unlisted)),
    ]


def listed_twice(of_term: Sequence[Learner], class_list: ClassList) -> list[Learner]:
    """Those whom the LMS added, and whom the roster has since been given under another id."""
    added = {id for id, one in class_list.enrolments.items() if one.source == "lms"}
    unsettled = [one for one in of_term if one.student in added and one.active and not one.author]
    linked = added | {one.student for one in of_term}
    others = [entry for entry in class_list.roster.students if entry.student not in linked]
    found = match([one.person for one in unsettled], others, ())
    return [
        learner._replace(candidates=[one.student] if one.student else one.candidates)
        for learner, one in zip(unsettled, found, strict=True)
        if one.student or one.candidates
    ]


class CourseRoster:
    """Keeps the term's roster in step with one LMS course. Use it within `Database.alone`."""

    def __init__(self, connection: sa.Connection, course: LmsCourse, term: Term) -> None:
        self._connection, self._course, self._term = connection, course, term
        self._roster = RosterStore(connection, term)
        known = known_students(connection, term, ClassList(self._roster.enrolments))
        self._known = {entry.student: entry for entry in known}

    def enrol(self, people: Sequence[Person]) -> list[Learner]:
        """Match or add each of these active learners, or else leave them for staff."""
        of_lms = self._of_term(of_same_lms(self._course))
        before = {one.person.account: one for one in of_lms if one.course == self._course.id}
        settled = {account: one for account, one in before.items() if one.student}
        # A match may have been corrected in another course while this one was disconnected.
        settled |= {
            one.person.account: one
            for one in of_lms
            if one.student and one.course != self._course.id
        }
        strangers = [person for person in people if person.account not in settled]
        taken = {one.student for one in of_lms if one.student}
        matches = self._with_new_ids(strangers, match(strangers, [*self._known.values()], taken))
        after = []
        for person in people:
            if known := settled.get(person.account):
                learner = known._replace(course=self._course.id, person=_merged(known, person))
            else:
                learner = Learner(self._course.id, person, *matches[person.account])
            after.append(learner._replace(active=True, seen=now()))
        self._store(after, before.values())
        return after

    def settle(self, learner: Learner, student: str | None, *, author: str) -> None:
        """Staff say which student this is, in all the term's courses; with None, a new one."""
        if student is None:
            student = self._new_id(learner.person, ())
        elif student not in self._known:
            raise invalid("not-on-roster", "Choose a student from the list.")
        account = learners.c.account == learner.person.account
        before = self._of_term(of_same_lms(self._course), account)
        after = [
            one._replace(student=student, doubt="", candidates=(), author=author) for one in before
        ]
        self._store(after, before)
        self.let_go([one.student for one in before if one.student])

    def leave(self, present: Collection[str], *, listed: datetime) -> None:
        """The accounts not `present` have left, unless they came after the list was asked for."""
        own = self._of_term(learners.c.course == self._course.id, learners.c.seen < listed)
        self.remove([one for one in own if one.active and one.person.account not in present])

    def remove(self, gone: Sequence[Learner]) -> None:
        for learner in gone:
            save_learner(self._connection, learner._replace(active=False))
        self.let_go([one.student for one in gone if one.student])

    def let_go(self, named: Collection[str], *, keeping: Collection[str] = ()) -> None:
        """End the visits of those of these who are in none of the term's LMS courses.

        Those whom an LMS enrolled are also dropped, unless they are among `keeping`.
        """
        absent = set(named) - {one.student for one in self._of_term() if one.active}
        end_visits(self._connection, self._term.number, absent)
        if dropped := absent.difference(keeping):
            self._roster.drop(dropped, "lms")
            recheck_term(self._connection, self._term.number, dropped)

    def _of_term(self, *where: sa.ColumnElement[bool]) -> list[Learner]:
        return read_learners(self._connection, courses.c.term == self._term.number, *where)

    def _with_new_ids(
        self, people: Sequence[Person], found: Sequence[RosterMatch]
    ) -> dict[str, RosterMatch]:
        shared = {
            id for id, count in Counter(i for p in people for i in _ids(p)).items() if count > 1
        }
        return {
            person.account: one
            if one.student or one.doubt
            else RosterMatch(self._new_id(person, shared))
            for person, one in zip(people, found, strict=True)
        }

    def _new_id(self, person: Person, shared: Collection[str]) -> str:
        free = (id for id in _ids(person) if id not in self._known and id not in shared)
        made_up = digest(str(self._course.platform), person.account)[:_DIGEST_LENGTH]
        return next(free, f"lms-{made_up}")

    def _store(self, after: Sequence[Learner], before: Iterable[Learner]) -> None:
        entries, changed = [], set()
        matched = {(one.course, one.person.account): one.student for one in before}
        for learner in after:
            save_learner(self._connection, learner)
            if (student := learner.student) is None:
                continue
            enrolment = self._roster.enrolments.get(student)
            # One whom staff or the roster's file dropped stays dropped.
            if learner.active and (
                not enrolment or (enrolment.source == "lms" and enrolment.dropped)
            ):
                _, name, email, sis_id, username = learner.person
                entries.append(Enrolled(student, name, email, sis_id=sis_id, username=username))
                changed.add(student)
            if (was := matched.get((learner.course, learner.person.account))) != student:
                changed.add(student)
                end_visits(self._connection, self._term.number, [was] if was else [])
        self._roster.add(entries, "lms")
        recheck_term(self._connection, self._term.number, changed)


def _ids(person: Person) -> list[str]:
    """What could serve as a new student's id, the best first."""
    ids = dict.fromkeys(map(clean_id, (person.sis_id, person.email, person.username)))
    return [id for id in ids if 0 < len(id) <= ID_LENGTH and id.isprintable()]


def _merged(known: Learner, person: Person) -> Person:
    """A launch and the list of members may each leave out what the other gave."""
    return Person(*(new or old for new, old in zip(person, known.person, strict=True)))
