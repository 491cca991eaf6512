"""Serving an edited set. Marks are worked out from stored answers, so all follow at once."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from grader.api.grading import Results
from grader.course.issued import numbers_shown, read_record, record_path
from grader.course.record import SCORE_PLACES
from grader.findings import Finding, InputError
from grader.marking.marks import StudentResult, counted_attempts
from grader.problems.key import EXAMPLE_STUDENT, solve_problems
from grader.reports.changes import Change, MarkChanges, PartMark
from grader.service.course import Course
from grader.service.files import SetFile
from grader.service.marks import mark_class
from grader.service.served_set import ServedSet
from grader.service.storage.set_store import SetState, SetStore
from grader.service.storage.terms import Term
from grader.service.storage.work import Work
from grader.service.student_view import StudentView
from grader.service.wording import some_of

StoredChange = dict[str, Any]
"""One student's: "student", "before", "after", "parts" that differ, and "share" (before and after)
if that falls. It is stored as JSON."""


def edited_file(course: Course, set_id: str) -> SetFile | None:
    """The set's file as it is now, with faults if it cannot be served. None if it has gone."""
    path = course.files.owners.get(set_id)
    file = course.files.read_set(path) if path else None
    if file and file.problem_set and file.set_id != set_id:
        message = f'The id must stay "{set_id}": students\' work is stored under it.'
        return SetFile(file.path, file.text, faults=[Finding("error", "changed-id", message, path)])
    return file


@dataclass
class SetEdit:
    """What serving a file in place of the stored version would do."""

    file: SetFile
    new: ServedSet
    state: SetState
    old: ServedSet | None = None
    works: Sequence[Work] = ()
    renumber: bool = False
    """Whether every attempt is to be marked against the file's numbers, whatever was shown."""
    changes: list[StoredChange] = field(default_factory=list)
    findings: Sequence[Finding] = ()

    @classmethod
    def of(
        cls, course: Course, store: SetStore, term: Term, file: SetFile, *, renumber: bool = False
    ) -> SetEdit:
        """Raises InputError if the file cannot be served."""
        if file.problem_set is None:
            raise InputError(*file.faults)
        new = ServedSet(
            file.problem_set,
            class_list=course.class_list(store.connection, term),
            zone=course.zone,
            handed_out=read_record(record_path(file.path)),
        )
        edit = cls(file, new, store.state, works=new.everyone(store), renumber=renumber)
        try:
            edit.old = course.served(store, term) if store.state.version else None
        except InputError:
            return edit  # The old text needs a plugin that has gone, so it gives no marks.
        if edit.old:
            before = mark_class(edit.old, edit.works)
            after = mark_class(new, [edit._renumbered(work) for work in edit.works])
            active = {work.student for work in edit.works if work.submissions or work.overrides}
            edit.changes = [one for one in _changes(before, after) if one["student"] in active]
            edit.findings = after.findings
        return edit

    def reasons_to_wait(self, *, in_folder: bool) -> list[str]:
        """Why the instructor should confirm this edit first, in sentences.

        A folder is followed as it is saved, so more is asked there. Naming an edited file at a
        start is itself a confirmation, unless the file looks cut short.
        """
        reasons = []
        if dropped := self._dropped_parts():
            reasons.append(f"It drops parts that have been answered: {some_of(dropped)}.")
        if self._looks_half_saved():
            reasons.append("The file's end is missing, as if it were only half saved.")
        lowered = [change["student"] for change in self.changes if _lowers(change)]
        if lowered and (in_folder or reasons):
            reasons.append(f"It lowers marks of {some_of(lowered)}.")
        if not in_folder:
            return reasons
        smaller = [one["student"] for one in self.changes if "share" in one and not _lowers(one)]
        if smaller:
            reasons.append(f"It gives a smaller share of the points to {some_of(smaller)}.")
        if reopened := self._reopened():
            reasons.append(f"It reopens the set for {some_of(reopened)}, who saw its solutions.")
        if shown := self._shown_solutions():
            reasons.append(f"It shows solutions at once to {shown}. Check its dates.")
        return reasons

    def apply(self, store: SetStore, *, author: str) -> None:
        store.add_version(
            self.file.text, pictures=self.file.pictures, changes=self.changes, author=author
        )
        corrected = {} if self.renumber else self._corrected()
        store.update(file=self.file.full_path, corrected=corrected)
        for work in self.works:
            if self.renumber and work.numbers:
                store.renumber(self._renumbered(work))

    def _looks_half_saved(self) -> bool:
        """Whether the file has only lost its end, and with it a rule or something of a mark."""
        before = self.old and self.old.problem_set
        if not (before and before.source.text.startswith(self.file.text)):
            return False
        lost = before.source.text.removeprefix(self.file.text).splitlines()
        if not any(line.partition("#")[0].strip() for line in lost):
            return False
        return before.policy != self.new.problem_set.policy or any(map(_moves, self.changes))

    def _renumbered(self, work: Work) -> Work:
        if not (self.renumber and work.numbers):
            return work
        numbers = numbers_shown(solve_problems(self.new.problem_set, work.student))
        submissions = [one._replace(numbers=numbers) for one in work.submissions]
        return replace(work, numbers=numbers, submissions=submissions)

    def _corrected(self) -> dict[str, list[str]]:
        """The givens that are the same for everyone and have been edited, now or before."""
        before = self.old.fixed_numbers if self.old else {}
        corrected = {
            problem: [
                path
                for path, text in numbers.items()
                if before.get(problem, {}).get(path, text) != text
                or path in self.state.corrected.get(problem, ())
            ]
            for problem, numbers in self.new.fixed_numbers.items()
        }
        return {problem: paths for problem, paths in corrected.items() if paths}

    def _dropped_parts(self) -> list[str]:
        answered = {part for work in self.works for part in work.answered_parts()}
        answered |= {part for work in self.works for part in work.overrides}
        return [
            f"{problem}.{part}"
            for problem, part in sorted(answered)
            if (self.old is None or part in self.old.parts.get(problem, ()))
            and part not in self.new.parts.get(problem, ())
        ]

    def _reopened(self) -> list[str]:
        return [
            work.student
            for work in self.works
            if self.old and StudentView(self.old, self.state, work).is_reopened_by(self.new)
        ]

    def _shown_solutions(self) -> str:
        """Who would be shown a solution that they cannot see yet, in words."""

        def is_shown(work: Work) -> bool:
            view = self.old and StudentView(self.old, self.state, work)
            return bool(view and view.is_shown_more_by(self.new))

        if is_shown(Work(EXAMPLE_STUDENT)):
            return "the class"
        return some_of([work.student for work in self.works if is_shown(work)])


def _changes(before: Results, after: Results) -> list[StoredChange]:
    def side(mark: PartMark | None) -> dict[str, object] | None:
        return {"status": mark[0], "score": mark[1]} if mark else None

    comparison = MarkChanges(before.students)
    for result in after.students:
        comparison.add(result)
    changes = {change.student: asdict(change) for change in comparison.changes()}
    for student, change in changes.items():
        change["parts"] = [
            {"part": part, "before": side(was), "after": side(now)}
            for part, (was, now) in comparison.marks[student].items()
        ]
    for old, new in zip(before.students, after.students, strict=True):
        # A part that is added lowers every share until it is answered, so it is left out.
        kept = _part_names(old) & _part_names(new)
        if (share := _share(new, kept)) < (earlier := _share(old, kept)):
            same = asdict(Change(old.student, old.score, new.score, []))
            changes.setdefault(old.student, same)["share"] = [earlier, share]
    return list(changes.values())


def _part_names(result: StudentResult) -> set[tuple[str, str]]:
    return {(mark.problem, mark.part) for mark in result.parts}


def _share(result: StudentResult, parts: Collection[tuple[str, str]]) -> float:
    """How much of these parts' points the student has, after any late penalty."""
    earned = available = 0.0
    for counted in counted_attempts(result):
        own = [mark for mark in counted.marks if (mark.problem, mark.part) in parts]
        available += sum(mark.max_score for mark in own)
        if before_penalty := sum(mark.score for mark in counted.marks):
            earned += sum(mark.score for mark in own) * counted.score / before_penalty
    return round(earned / available, SCORE_PLACES) if available else 0.0


def _scores(change: StoredChange) -> list[tuple[float, float]]:
    """Before and after: the total, and each part that both versions have."""
    kept = [part for part in change["parts"] if part["before"] and part["after"]]
    parts = [(part["before"]["score"], part["after"]["score"]) for part in kept]
    return [(change["before"], change["after"]), *parts]


def _lowers(change: StoredChange) -> bool:
    return any(after < before for before, after in _scores(change))


def _moves(change: StoredChange) -> bool:
    return any(after != before for before, after in _scores(change))
