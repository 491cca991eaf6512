"""One version of a served set, and how stored work becomes a student's record."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from grader.course.deadlines import Calendar
from grader.course.issued import Numbers, numbers_for, numbers_shown, solve_as_issued
from grader.course.overrides import Override
from grader.course.record import (
    MarkedRecord,
    RecordedAttempt,
    StudentRecord,
    is_answered,
    mark_record,
)
from grader.course.roster import Enrolled
from grader.findings import Finding, did_you_mean
from grader.marking.kinds import Preview, read_answer
from grader.marking.marker import marker_for
from grader.problems.key import EXAMPLE_STUDENT, ProblemKey, solve_problems
from grader.problems.problem_set import ProblemSet
from grader.service.class_list import ClassList
from grader.service.errors import invalid
from grader.service.storage.set_store import SetStore
from grader.service.storage.work import Answers, StoredOverride, Submission, Work
from grader.submissions.attempts import quoted
from grader.units import Reading


def in_order(submissions: Iterable[Submission]) -> list[Submission]:
    """Oldest first, as marking counts them."""
    return sorted(submissions, key=lambda one: one.submitted or one.received)


def answering(work: Work, problem: str) -> list[Submission]:
    return [one for one in in_order(work.submissions) if answers_problem(one.answers, problem)]


def answers_problem(answers: Answers, problem: str) -> bool:
    return is_answered(list(answers.get(problem, {}).values()))


def readings(key: ProblemKey, typed: Mapping[str, str | None]) -> dict[str, Reading | Preview]:
    """How each of one problem's answers is read; nothing if its plugin failed."""
    if key.problem.failure:
        return {}
    parts = key.problem.parts
    return {part.id: _read(key, at, typed.get(part.id) or "") for at, part in enumerate(parts)}


def _read(key: ProblemKey, index: int, text: str) -> Reading | Preview:
    if key.problem.parts[index].kind == "number":
        return marker_for(key.plan).readers[index].read(text)
    try:
        return read_answer(key, index, text)
    except Exception:  # As in marking, a fault of ours must cost no more than this answer.
        return Preview("unreadable", note="The grader could not read this answer.")


def attempts_used(key: ProblemKey, work: Work) -> int:
    """Submissions to this problem of which anything could be read."""
    return sum(
        any(reading.shown for reading in readings(key, one.answers[key.problem.id]).values())
        for one in answering(work, key.problem.id)
    )


@dataclass
class ServedSet:
    problem_set: ProblemSet
    version: int = 0
    class_list: ClassList = field(default_factory=ClassList)
    zone: str | None = None
    handed_out: Mapping[str, Numbers] = field(default_factory=dict)
    """The record that `grader handout` keeps beside the set."""
    ended: datetime | None = None
    """When its term did."""

    @cached_property
    def parts(self) -> dict[str, list[str]]:
        return {one.id: [part.id for part in one.parts] for one in self.problem_set.problems}

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar.of(self.problem_set.policy.due, self.zone, served=True)

    @property
    def due(self) -> datetime | None:
        return self.calendar.due

    @cached_property
    def opens(self) -> datetime | None:
        opens = self.problem_set.policy.opens
        return self.calendar.place(opens) if opens else None

    @cached_property
    def fixed_numbers(self) -> Numbers:
        """The givens that every student is shown alike."""
        keys = solve_problems(self.problem_set, EXAMPLE_STUDENT)
        return numbers_shown([replace(key, own={}) for key in keys])

    def is_open(self, moment: datetime) -> bool:
        """Whether students may see it. A set that its term never opened stays hidden."""
        return self.opens is None or min(moment, self.ended or moment) >= self.opens

    def for_class(self, class_list: ClassList, ended: datetime | None) -> ServedSet:
        if class_list is self.class_list and ended == self.ended:
            return self
        return replace(self, class_list=class_list, ended=ended)

    def enrolled(self, student: str) -> Enrolled | None:
        return self.class_list.find(student)

    def everyone(self, store: SetStore) -> list[Work]:
        """The roster in its order, and then whoever else has work here.

        With no roster file, that is every student whom the set knows.
        """
        stored, class_list = store.work(), self.class_list
        listed = [entry.student for entry in class_list.roster.students]
        listed += [
            student
            for student, work in stored.items()
            if work.submissions or work.overrides or class_list.admits(student)
        ]
        return [stored.get(student) or Work(student) for student in dict.fromkeys(listed)]

    def deadline(self, work: Work) -> datetime | None:
        return self.calendar.deadline(self.enrolled(work.student), work.due)

    def attempt_limit(self, work: Work, problem: str | None) -> int | None:
        limit = self.problem_set.policy.max_attempts
        return limit and limit + work.extra_attempts.get(problem or "", 0)

    def completed(self, answers: Answers) -> Answers:
        """With a blank for each part left out of an answered problem. Unknown names are refused."""
        for problem, typed in answers.items():
            if problem not in self.parts:
                message = f"{self.problem_set.id} has no problem {quoted(problem)}."
                raise invalid("unknown-problem", message + did_you_mean(problem, self.parts))
            for part in typed.keys() - self.parts[problem]:
                message = f"{problem} has no part {quoted(part)}."
                raise invalid("unknown-part", message + did_you_mean(part, self.parts[problem]))
        return {
            problem: {part: typed.get(part, "") for part in self.parts[problem]}
            for problem, typed in answers.items()
        }

    def numbers(self, work: Work) -> Numbers:
        """Those that the student was last shown, here or else in a handout."""
        return {**numbers_for(self.handed_out, work.student), **work.numbers}

    def solve(self, work: Work) -> list[ProblemKey]:
        return solve_as_issued(self.problem_set, work.student, self.numbers(work))[0]

    def keep_numbers(self, work: Work, keys: Iterable[ProblemKey]) -> None:
        """Note the numbers of those problems that have none noted."""
        fresh = numbers_shown([key for key in keys if key.problem.id not in work.numbers])
        work.numbers = {**work.numbers, **fresh}

    def record(self, work: Work) -> StudentRecord:
        entry, submissions = self.enrolled(work.student), in_order(work.submissions)
        typed_name = next((one.name for one in reversed(submissions) if one.name), "")
        numbers = self.numbers(work)
        return StudentRecord(
            work.student,
            name=(entry and entry.name) or typed_name,
            numbers=numbers,
            attempts=[self._attempt(one, numbers) for one in submissions],
            deadline=self.calendar.deadline(entry, work.due),
            overrides={part: _override(one, submissions) for part, one in work.overrides.items()},
        )

    def mark(
        self,
        work: Work,
        keys: Sequence[ProblemKey] | None = None,
        *,
        only: Submission | None = None,
    ) -> MarkedRecord:
        """With `only`, that submission is the one that counts. `keys` spares solving again."""
        index = in_order(work.submissions).index(only) if only else None
        return mark_record(self.problem_set, self.record(work), keys=keys, only=index)

    def doubts(self, work: Work) -> list[Finding]:
        """What the instructor should know of this student, beyond what marking finds."""
        message = "It is no longer in the set, so the answers stored for it are not marked."
        found = [
            Finding("warning", "unknown-part", message, problem=problem, part=part)
            for problem, part in work.answered_parts()
            if part not in self.parts.get(problem, ())
        ]
        if self.class_list.is_dropped(work.student):
            message = (
                f"{quoted(work.student)} has been dropped from the roster. Their work is kept."
            )
            found.append(Finding("warning", "not-on-roster", message))
        elif not self.class_list.admits(work.student):
            message = f"{quoted(work.student)} is not on the roster, and is graded under that id."
            found.append(Finding("warning", "not-on-roster", message))
        return found

    def _attempt(self, submission: Submission, present: Numbers) -> RecordedAttempt:
        # A part added to a problem since it was answered is None, and so is reviewed.
        typed: list[str | None] = []
        for problem, parts in self.parts.items():
            own = submission.answers.get(problem)
            typed += [""] * len(parts) if own is None else map(own.get, parts)
        others = {key: then for key, then in submission.numbers.items() if then != present.get(key)}
        return RecordedAttempt(typed, submission.submitted, others)


def _override(stored: StoredOverride, submissions: Sequence[Submission]) -> Override:
    before_upgrade = 0
    if stored.earned is None:
        places = (at for at, one in enumerate(submissions, 1) if one.number <= stored.attempts)
        before_upgrade = max(places, default=0)
    return Override(
        stored.student,
        stored.problem,
        stored.part,
        stored.score,
        comment=stored.comment,
        answer=stored.answer,
        replaced=stored.earned,
        legacy_attempts=before_upgrade,
    )
