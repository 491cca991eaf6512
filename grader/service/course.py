"""The course as one server process sees it. Whatever can change is read from the database."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from grader.api.grading import Results
from grader.course.issued import read_record, record_path
from grader.findings import InputError, did_you_mean
from grader.plugin.registry import load_registry
from grader.service.class_list import ClassList
from grader.service.errors import RefusalError
from grader.service.files import CourseFiles, parse_stored
from grader.service.marks import ClassMarks
from grader.service.served_set import ServedSet
from grader.service.settings import Settings
from grader.service.storage.database import Database
from grader.service.storage.set_store import SetState, SetStore, stored_sets, students_with_work
from grader.service.storage.terms import RosterStore, Term, find_term, read_enrolments
from grader.service.student_view import StudentView
from grader.submissions.attempts import quoted
from grader.submissions.times import find_zone


class Course:
    """The present term, whichever that is at each call. `in_term` gives another."""

    def __init__(self, settings: Settings) -> None:
        """Raises InputError for a fault in the settings, before anything is written."""
        self.zone = settings.timezone
        if self.zone:
            find_zone(self.zone)
        self.registry = load_registry(settings.plugins)
        self.files = CourseFiles(settings, self.registry)
        self.database = Database(settings.database)
        self.marks = ClassMarks()
        self.listeners: list[Callable[[SetStore], None]] = []
        """Each is called just before the commit of a transaction that may have changed or released
        marks. `store.affected` says whose, and `store.connection` can add to the transaction."""
        self._term_number: int | None = None
        self._served: dict[tuple[int, str], ServedSet] = {}
        self._class_lists: dict[int, tuple[int, ClassList]] = {}

    def in_term(self, number: int | None) -> Course:
        """The same course, held to one term. A term that has ended can only be read."""
        held = copy.copy(self)
        held._term_number = number
        return held

    def term(self, connection: sa.Connection) -> Term:
        if term := find_term(connection, self._term_number):
            return term
        raise RefusalError(404, "unknown-term", "The course has no such term.")

    def class_list(self, connection: sa.Connection, term: Term) -> ClassList:
        known = self._class_lists.get(term.number)
        if known is None or known[0] != term.roster_revision:
            class_list = ClassList(read_enrolments(connection, term), term.roster_columns)
            known = self._class_lists[term.number] = (term.roster_revision, class_list)
        return known[1]

    def read_class(self) -> tuple[Term, ClassList]:
        with self.database.reading() as connection:
            term = self.term(connection)
            return term, self.class_list(connection, term)

    def left_from_last_term(self, connection: sa.Connection, term: Term) -> set[str]:
        """Who was in this term only because it began with the last one's roster."""
        enrolments = self.class_list(connection, term).enrolments
        dropped = {student for student, one in enrolments.items() if one.dropped}
        last = find_term(connection, term.number - 1) if dropped else None
        if last is None:
            return set()
        dropped &= self.class_list(connection, last).enrolments.keys()
        return dropped - students_with_work(connection, term.number)

    def set_ids(self, connection: sa.Connection, term: Term) -> list[str]:
        """Of the sets that are served, in the order of their files."""
        stored = stored_sets(connection, term.number)
        ids = [id for id, state in stored.items() if self._serves(term, id, state)]
        return sorted(ids, key=lambda id: self.files.position(id, stored[id].file))

    def served(self, store: SetStore, term: Term) -> ServedSet:
        """The version that the database says is current: another process may have regraded."""
        class_list = self.class_list(store.connection, term)
        served = self._served.get((term.number, store.set_id))
        if served is None or served.version != store.state.version:
            text, pictures = store.source()
            problem_set = self.files.parsed(store.set_id, text, pictures) or parse_stored(
                text, store.state.file or store.set_id, pictures, self.registry
            )
            handed_out = read_record(record_path(problem_set.source.file))
            served = ServedSet(
                problem_set, version=store.state.version, zone=self.zone, handed_out=handed_out
            )
        served = self._served[term.number, store.set_id] = served.for_class(class_list, term.ended)
        return served

    def forget(self, set_id: str, term: Term) -> None:
        """Have the set, and the record of its handouts, read again when next it is wanted."""
        self._served.pop((term.number, set_id), None)

    def open_set(
        self, connection: sa.Connection, term: Term, set_id: str, *, lock: bool = False
    ) -> tuple[SetStore, ServedSet]:
        """Raises RefusalError unless the set is served."""
        # A slash would reach another term's set, and PostgreSQL takes no NUL.
        if set_id.isprintable() and "/" not in set_id:
            store = SetStore(connection, term.number, set_id, lock=lock)
            if self._serves(term, set_id, store.state):
                return store, self.served(store, term)
        raise unknown_set(set_id, did_you_mean(set_id, self.set_ids(connection, term)))

    @contextmanager
    def reading(self, set_id: str) -> Iterator[tuple[SetStore, ServedSet]]:
        with self.database.reading() as connection:
            yield self.open_set(connection, self.term(connection), set_id)

    @contextmanager
    def writing(self, set_id: str) -> Iterator[tuple[SetStore, ServedSet]]:
        with self.database.writing() as connection:
            store, served = self.open_set(connection, self._present(connection), set_id, lock=True)
            yield store, served
            self.announce(store)

    @contextmanager
    def changing_roster(self) -> Iterator[RosterStore]:
        with self.database.alone() as connection:
            term = self._present(connection)
            roster = RosterStore(connection, term)
            yield roster
            if roster.changed:
                for set_id in sorted(self.set_ids(connection, term)):
                    store = SetStore(connection, term.number, set_id, lock=True)
                    store.affect(None)
                    self.announce(store)

    def announce(self, store: SetStore) -> None:
        """Tell the listeners, if anything done through this store bears on a mark."""
        if store.affected is None or store.affected:
            for listener in self.listeners:
                listener(store)

    def each_set(self, connection: sa.Connection) -> Iterator[tuple[SetStore, ServedSet]]:
        """Every served set. One that can no longer be loaded does not stop the others."""
        term = self.term(connection)
        for set_id in self.set_ids(connection, term):
            store = SetStore(connection, term.number, set_id)
            try:
                served = self.served(store, term)
            except InputError:
                continue
            yield store, served

    def served_sets(self) -> list[ServedSet]:
        with self.database.reading() as connection:
            return [served for _, served in self.each_set(connection)]

    def enrol(self, students: Iterable[str]) -> None:
        """Have these students in every set's class, even before they hand anything in."""
        named = list(students)
        for served in self.served_sets():
            with self.writing(served.problem_set.id) as (store, _):
                store.save(work for work in store.work(named).values() if not work.is_stored)

    def student_view(self, set_id: str, student: str) -> StudentView:
        with self.reading(set_id) as (store, served):
            return StudentView(served, store.state, store.work_of(student))

    def results(self, set_id: str) -> tuple[ServedSet, Results]:
        with self.reading(set_id) as (store, served):
            works = served.everyone(store)
        return served, self.marks.of(served, works)

    def _present(self, connection: sa.Connection) -> Term:
        term = self.term(connection)
        if term.ended:
            raise RefusalError(409, "term-ended", "This term is over, so it cannot be changed.")
        return term

    def _serves(self, term: Term, set_id: str, state: SetState) -> bool:
        is_ours = term.ended is not None or self.files.covers(set_id)
        return bool(state.version) and not state.withdrawn and is_ours


def unknown_set(set_id: str, hint: str = "") -> RefusalError:
    return RefusalError(404, "unknown-set", f"No set {quoted(set_id)} is served.{hint}")
