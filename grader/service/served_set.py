"""One version of a served set, and how stored work is handed to the marking code."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timezone
from functools import cached_property

from grader.course.issued import Numbers, numbers_for, numbers_shown, solve_as_issued
from grader.course.marking import mark_student, own_deadline
from grader.course.overrides import Override
from grader.course.roster import Enrolled, Roster
from grader.findings import Finding, did_you_mean
from grader.marking.marker import marker_for
from grader.marking.marks import StudentResult
from grader.problems.key import ProblemKey, impossible
from grader.problems.problem_set import ProblemSet
from grader.service.errors import invalid
from grader.service.storage.set_store import Answers, Submission, Work
from grader.submissions import Attempt, localise
from grader.submissions.attempts import quoted
from grader.units import Reading


def placed(moment: datetime, zone: str | None) -> datetime:
    """A time that names no zone is in the course's, or else in the server's."""
    moment = localise(moment, zone)
    try:
        return moment if moment.tzinfo else moment.astimezone()
    except (OverflowError, OSError, ValueError):
        return moment.replace(tzinfo=timezone.utc)  # The year 1 or 9999, where hours cannot matter.


def in_order(submissions: Iterable[Submission]) -> list[Submission]:
    """Oldest first, as marking counts them."""
    return sorted(submissions, key=lambda one: one.submitted or one.received)


def answering(work: Work, problem: str) -> list[Submission]:
    return [one for one in in_order(work.submissions) if answers_problem(one.answers, problem)]


def answers_problem(answers: Answers, problem: str) -> bool:
    return any([text and text.strip() for text in answers.get(problem, {}).values()])


def readings(key: ProblemKey, typed: Mapping[str, str | None]) -> dict[str, Reading]:
    """How each of one problem's answers is read; nothing if its plugin failed."""
    if key.problem.failure:
        return {}
    readers = zip(key.problem.parts, marker_for(key.plan).readers, strict=True)
    return {part.id: reader.read(typed.get(part.id) or "") for part, reader in readers}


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
    roster: Roster | None = None
    zone: str | None = None
    handed_out: Mapping[str, Numbers] = field(default_factory=dict)
    """The record that `grader handout` keeps beside the set."""

    @cached_property
    def parts(self) -> dict[str, list[str]]:
        return {one.id: [part.id for part in one.parts] for one in self.problem_set.problems}

    @cached_property
    def due(self) -> datetime | None:
        due = self.problem_set.policy.due
        return placed(due, self.zone) if due else None

    def enrolled(self, student: str) -> Enrolled | None:
        return self.roster.find(student) if self.roster else None

    def deadline(self, work: Work) -> datetime | None:
        """An extension given on the instructor's page replaces one in the roster."""
        entry = self.enrolled(work.student)
        if work.due or entry is None:
            return work.due or self.due
        return own_deadline(self.due, entry.due and placed(entry.due, self.zone), entry.extension)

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

    def solve(self, work: Work) -> tuple[list[ProblemKey], list[Finding]]:
        """Keys for the numbers that the student was first given, here or in a handout."""
        numbers = {**numbers_for(self.handed_out, work.student), **work.numbers}
        return solve_as_issued(self.problem_set, work.student, numbers)

    def keep_numbers(self, work: Work, keys: Iterable[ProblemKey]) -> bool:
        """Note the numbers of those problems that have none noted. True if there were any."""
        fresh = numbers_shown([key for key in keys if key.problem.id not in work.numbers])
        work.numbers = {**work.numbers, **fresh}
        return bool(fresh)

    def mark(self, work: Work, keys: Sequence[ProblemKey]) -> StudentResult:
        entry = self.enrolled(work.student)
        return mark_student(
            self.problem_set,
            work.student,
            keys,
            [self._attempt(one) for one in in_order(work.submissions)],
            name=entry.name if entry else "",
            due=self.deadline(work),
            overrides={part: one for part, one in work.overrides.items() if self._fits(one)},
        )

    def mark_alone(
        self, work: Work, keys: Sequence[ProblemKey], submission: Submission
    ) -> StudentResult:
        """What one submission earns, whether or not it is the one that counts."""
        own = {
            (problem, part): override
            for (problem, part), override in work.overrides.items()
            if (override.answer or "").strip()
            in ("", (submission.answers.get(problem, {}).get(part) or "").strip())
        }
        return self.mark(replace(work, submissions=[submission], overrides=own), keys)

    def doubts(self, work: Work, keys: Sequence[ProblemKey]) -> list[Finding]:
        """What the instructor should know before trusting this student's marks."""
        found = impossible(keys, work.student)
        for one in work.overrides.values():
            if not self._fits(one):
                message = (
                    f"The override for {work.student} no longer fits the set, and is not used."
                )
                found.append(
                    Finding("warning", "bad-override", message, None, None, one.problem, one.part)
                )
        message = "It is no longer in the set, so the answers stored for it are not marked."
        return found + [
            Finding("warning", "unknown-part", message, None, None, problem, part)
            for submission in work.submissions
            for problem, typed in submission.answers.items()
            for part, text in typed.items()
            if text and part not in self.parts.get(problem, ())
        ]

    def _attempt(self, submission: Submission) -> Attempt:
        # A part added to a problem since it was answered is None, and so is reviewed.
        typed: list[str | None] = []
        for problem, parts in self.parts.items():
            own = submission.answers.get(problem)
            typed += [""] * len(parts) if own is None else map(own.get, parts)
        return Attempt(submission.student, typed, submission.name, submission.submitted)

    def _fits(self, override: Override) -> bool:
        return any(
            (part.problem, part.id) == (override.problem, override.part)
            and (override.score or 0) <= part.points
            for part in self.problem_set.parts
        )
