"""Every student's score in every set of a term."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grader.course.record import SCORE_PLACES, has_work
from grader.course.roster import Enrolled
from grader.findings import Finding, InputError
from grader.lms.gradebook import LmsGradebook, term_import
from grader.lms.gradebook_columns import Advice
from grader.marking.marks import StudentResult
from grader.problems.problem_set import ProblemSet
from grader.service.class_list import ClassList
from grader.service.course import Course
from grader.service.errors import RefusalError
from grader.service.release import sees_marks
from grader.service.storage.terms import Term
from grader.service.storage.work import now
from grader.service.wording import some_of

_ADVICE = Advice(
    name_column="To name the assignment, download that set's own import from its class page.",
    scale="To scale them, download that set's own import from its class page, out of {points}.",
)


class SetMarks(NamedTuple):
    problem_set: ProblemSet
    is_open: bool
    results: dict[str, StudentResult]
    unreleased: list[str]
    """The students who cannot see their marks yet."""


class TermRow(NamedTuple):
    entry: Enrolled
    scores: list[float | None]
    """None for a set that has not opened, unless the student has work in it."""
    pending: float
    """The points of written answers that nobody has marked."""
    status: str

    @property
    def total(self) -> float:
        return round(sum(score or 0 for score in self.scores), SCORE_PLACES)


@dataclass
class TermMarks:
    term: Term
    class_list: ClassList
    sets: Sequence[SetMarks]
    unlisted: Collection[str]
    """Last term's students, who get no row."""

    @classmethod
    def of(cls, course: Course, *, only: str | None = None) -> TermMarks:
        """Of every set as it stood at one moment, or `only` of the set with this id."""
        with course.database.reading() as connection:
            term = course.term(connection)
            class_list = course.class_list(connection, term)
            ids = [only] if only else course.set_ids(connection, term)
            try:
                opened = [course.open_set(connection, term, set_id) for set_id in ids]
            except InputError as error:
                message = f"A set can no longer be marked, so the totals would be wrong. {error}"
                raise RefusalError(409, "bad-set", message) from None
            stored = [(served, store.state, served.everyone(store)) for store, served in opened]
            unlisted = course.left_from_last_term(connection, term)
        sets, moment = [], now()
        for served, state, works in stored:
            results = {one.student: one for one in course.marks.of(served, works).students}
            unreleased = [w.student for w in works if not sees_marks(served, state, w, moment)]
            sets.append(SetMarks(served.problem_set, served.is_open(moment), results, unreleased))
        return cls(term, class_list, sets, unlisted)

    @property
    def max_total(self) -> float:
        """Of the sets that have opened."""
        points = [one.problem_set.max_score for one in self.sets if one.is_open]
        return round(sum(points), SCORE_PLACES)

    def rows(self) -> list[TermRow]:
        names = dict.fromkeys(self.class_list.enrolments, "")
        for marks in self.sets:
            for student, result in marks.results.items():
                names[student] = names.get(student) or result.name
        return [self._row(id, name) for id, name in names.items() if id not in self.unlisted]

    def table(self) -> list[list[str]]:
        ids = [one.problem_set.id for one in self.sets]
        table = [["student", "name", *ids, "total", "max_total", "pending", "status"]]
        for row in self.rows():
            numbers = [*row.scores, row.total, self.max_total, row.pending]
            cells = ["" if number is None else f"{number:.10g}" for number in numbers]
            table.append([row.entry.student, row.entry.name, *cells, row.status])
        return table

    def lms_import(
        self, system: str, *, column: str | None = None, points: float | None = None
    ) -> tuple[str, bytes, list[Finding]]:
        """The file's name, its contents, and warnings. `column` and `points` are for one set."""
        class_list = self.class_list
        roster = class_list.roster if class_list.has_file else None
        sets = [
            (
                one.problem_set,
                [r for r in one.results.values() if not class_list.is_dropped(r.student)],
            )
            for one in self.sets
            if one.is_open or len(self.sets) == 1 or any(map(has_work, one.results.values()))
        ]
        if not sets:
            raise RefusalError(
                409, "no-sets", "No set has opened, so there are no marks to import."
            )
        if len(sets) > 1:
            name, content, findings = term_import(system, sets, roster, _ADVICE)
        else:
            [(problem_set, results)] = sets
            book = LmsGradebook(system, problem_set, roster, column, points=points, advice=_ADVICE)
            for result in results:
                book.add(result)
            name, content, findings = book.render()
        return name, content, [*self._unreleased(name), *findings]

    def _unreleased(self, file: str) -> Iterator[Finding]:
        for one in self.sets:
            students = [
                student
                for student in one.unreleased
                if has_work(one.results[student]) and self.class_list.admits(student)
            ]
            if students:
                message = (
                    f"The marks of {one.problem_set.id} are not released yet to "
                    f"{some_of(students)}. The LMS may show them as soon as you import this file. "
                    "Hide that column there first, or wait."
                )
                yield Finding("warning", "unreleased-marks", message, file)

    def _row(self, student: str, name: str) -> TermRow:
        scores: list[float | None] = []
        pending = 0.0
        for _, is_open, results, _ in self.sets:
            if (result := results.get(student)) is None or not has_work(result):
                scores.append(0 if is_open else None)
                continue
            scores.append(result.score)
            pending += result.pending
        status = "enrolled" if self.class_list.admits(student) else "not on the roster"
        if self.class_list.is_dropped(student):
            status = "dropped"
        return TermRow(
            self.class_list.find(student) or Enrolled(student, name), scores, pending, status
        )
