"""The sets that one server process serves. Whatever can change is read from the database."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from grader.api.grading import Results
from grader.course.issued import read_record, record_path
from grader.course.roster_file import read_roster
from grader.files import read_text
from grader.findings import Finding, InputError, did_you_mean
from grader.plugin.registry import load_registry
from grader.problems.key import ProblemKey
from grader.problems.load import MAX_SET_SIZE, parse
from grader.problems.problem_set import ProblemSet
from grader.service.errors import RefusalError, invalid
from grader.service.marks import ClassMarks
from grader.service.served_set import ServedSet
from grader.service.settings import Settings
from grader.service.storage.database import Database
from grader.service.storage.set_store import SetState, SetStore, Work
from grader.submissions import ReadOptions
from grader.submissions.attempts import quoted
from grader.submissions.times import find_zone


@dataclass
class StudentView:
    """One student's work on one set, with their own keys."""

    served: ServedSet
    state: SetState
    work: Work
    keys: list[ProblemKey]


class Course:
    """Raises InputError for a fault in a set, the roster or the settings, before any writing."""

    def __init__(self, settings: Settings) -> None:
        self.zone = settings.timezone
        if self.zone:
            find_zone(self.zone)
        self.registry = load_registry(settings.plugins)
        options = ReadOptions(timezone=self.zone)
        self.roster = read_roster(Path(settings.roster), options) if settings.roster else None
        self.at_start: dict[str, ServedSet] = {}
        """Each set as its file had it, by id."""
        for file in settings.sets:
            served = self.read_file(file)
            set_id = served.problem_set.id
            if self.at_start.setdefault(set_id, served) is not served:
                message = f'Two of the sets have the id "{set_id}". Give each its own.'
                raise InputError(Finding("error", "duplicate-id", message, file))
        self._current: dict[str, ServedSet] = {}
        self.marks = ClassMarks()
        self.database = Database(settings.database)

    def read_file(self, file: str) -> ServedSet:
        return self._served(parse(read_text(Path(file), MAX_SET_SIZE), file, self.registry), 0)

    def file(self, set_id: str) -> str:
        """The file of a served set; 404 for any other id."""
        if set_id not in self.at_start:
            message = f"No set {quoted(set_id)} is served.{did_you_mean(set_id, self.at_start)}"
            raise RefusalError(404, "unknown-set", message)
        return self.at_start[set_id].problem_set.source.file

    def served(self, store: SetStore) -> ServedSet:
        """The version that the database says is current: another process may have regraded."""
        set_id, version = store.set_id, store.state.version
        served = self._current.get(set_id)
        if served is None or served.version != version:
            text, problem_set = store.text(), self.at_start[set_id].problem_set
            if text != problem_set.source.text:
                problem_set = parse(text, problem_set.source.file, self.registry)
            served = self._current[set_id] = self._served(problem_set, version)
        return served

    @contextmanager
    def reading(self, set_id: str) -> Iterator[tuple[SetStore, ServedSet]]:
        self.file(set_id)
        with self.database.reading() as connection:
            store = SetStore(connection, set_id)
            yield store, self.served(store)

    @contextmanager
    def writing(self, set_id: str) -> Iterator[tuple[SetStore, ServedSet]]:
        self.file(set_id)
        with self.database.writing() as connection:
            store = SetStore(connection, set_id, lock=True)
            yield store, self.served(store)

    def served_sets(self) -> list[ServedSet]:
        with self.database.reading() as connection:
            return [self.served(SetStore(connection, set_id)) for set_id in self.at_start]

    def admit(self, student: str) -> str:
        """The roster's id for a student; with no roster, any id."""
        if self.roster is None:
            return student
        if entry := self.roster.find(student):
            return entry.student
        near = self.roster.near_miss(student)
        hint = f" Did you mean {quoted(near)}?" if near else ""
        raise invalid("not-on-roster", f"{quoted(student)} is not on the roster.{hint}")

    def enrol(self, students: list[str]) -> None:
        """Have these students in every set's class, even before they hand anything in."""
        for set_id in self.at_start:
            with self.writing(set_id) as (store, _):
                store.save(work for work in store.work(students).values() if not work.is_stored)

    def student_view(self, set_id: str, student: str) -> StudentView:
        with self.reading(set_id) as (store, served):
            work = store.work_of(student)
        return StudentView(served, store.state, work, served.solve(work)[0])

    def show(self, set_id: str, student: str) -> StudentView:
        """The student's view, once the numbers that the student is about to see are stored."""
        student_view = self.student_view(set_id, student)
        if all(
            key.faults or key.problem.id in student_view.work.numbers for key in student_view.keys
        ):
            return student_view
        with self.writing(set_id) as (store, served):
            work = store.work_of(student)
            keys = served.solve(work)[0]
            # Impossible numbers are not shown, so a correction may still replace them.
            served.keep_numbers(work, [key for key in keys if not key.faults])
            store.save([work])
        return StudentView(served, store.state, work, keys)

    def everyone(self, store: SetStore) -> list[Work]:
        """The roster in its order and anyone else who handed in; with none, every known student."""
        stored = store.work()
        if self.roster is None:
            return list(stored.values())
        listed = [entry.student for entry in self.roster.students]
        listed += [student for student, work in stored.items() if work.submissions]
        return [stored.get(student) or Work(student) for student in dict.fromkeys(listed)]

    def results(self, set_id: str) -> tuple[ServedSet, Results]:
        with self.reading(set_id) as (store, served):
            works = self.everyone(store)
        return served, self.marks.of(served, works)

    def _served(self, problem_set: ProblemSet, version: int) -> ServedSet:
        handed_out = read_record(record_path(problem_set.source.file))
        return ServedSet(problem_set, version, self.roster, self.zone, handed_out)
