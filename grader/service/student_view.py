"""One student's work on one set, with their own keys."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from grader.course.issued import numbers_drawn, numbers_shown
from grader.marking.marker import marker_for
from grader.marking.marks import Counted, StudentResult, counted_attempts
from grader.problems.key import ProblemKey, solvers
from grader.service.errors import RefusalError
from grader.service.release import Access, access
from grader.service.served_set import ServedSet, attempts_used
from grader.service.storage.credentials import digest
from grader.service.storage.set_store import SetState
from grader.service.storage.tables import to_json_text
from grader.service.storage.work import Answers, Submission, Work, now


@dataclass
class StudentView:
    served: ServedSet
    state: SetState
    work: Work

    @cached_property
    def keys(self) -> list[ProblemKey]:
        """For the numbers that the student was last shown."""
        return self.served.solve(self.work)

    def key(self, problem: str) -> ProblemKey:
        """Raises RefusalError if the set has no such problem."""
        for key in self.keys:
            if key.problem.id == problem:
                return key
        raise RefusalError(404, "unknown-problem", "This set has no such problem.")

    def access(self, problem: str | None = None) -> Access:
        return access(self.served, self.state, self.work, now(), problem)

    def attempts_used(self, problem: str) -> int:
        return attempts_used(self.key(problem), self.work)

    def may_submit(self, problem: str) -> bool:
        return self.access(problem).may_submit(self.attempts_used(problem))

    def result(self) -> StudentResult:
        return self.served.mark(self.work, self.keys).result

    def counted(self, problem: str, *, only: Submission | None = None) -> Counted:
        """The attempt that counts at one problem, or `only` this one. Others are not marked."""

        def narrowed(submission: Submission) -> Submission:
            answers = submission.answers
            return submission._replace(answers={id: answers[id] for id in answers if id == problem})

        index = self.keys.index(self.key(problem))
        work = replace(self.work, submissions=[narrowed(one) for one in self.work.submissions])
        marked = self.served.mark(work, self.keys, only=only and narrowed(only))
        return counted_attempts(marked.result)[index]

    def corrections(self, problem: str) -> dict[str, str]:
        """The student's givens that the instructor has corrected, with their values, by path."""
        own, right = self._numbers(problem), self._corrected(problem)
        return {path: text for path, text in right.items() if own.get(path) == text}

    def numbers_digest(self, problem: str) -> str:
        """Changes if the student's numbers for this problem do."""
        return digest(to_json_text(sorted(self._numbers(problem).items())))

    def note_shown(self, problem: str) -> bool:
        """Note in `work` what this problem's page is about to show. True if that is news."""
        work = self.work
        before = (work.numbers, work.keys_seen)
        # Impossible numbers are not shown, so a correction may still replace them.
        self.served.keep_numbers(work, [key for key in self.keys if not key.faults])
        # One who can no longer answer keeps the numbers, and so the solution, of their attempts.
        if (corrected := self._with_corrections(problem)) and self.may_submit(problem):
            work.numbers, self.keys = corrected.work.numbers, corrected.keys
        sees_key = self.access(problem).sees_solution(self.attempts_used(problem))
        if sees_key and problem not in work.keys_seen:
            work.keys_seen = [*work.keys_seen, problem]
        return (work.numbers, work.keys_seen) != before

    def note_handed_in(self, answers: Answers) -> bool:
        """Note in `work` the numbers that it lacks as these answers come in. True if any.

        Other writers are waiting, so a key is solved only where it is needed.
        """
        work, issued, fresh = self.work, self.served.numbers(self.work), {}
        for solver in solvers(self.served.problem_set):
            problem = solver.problem.id
            if problem in work.numbers or solver.problem.failure:
                continue
            if problem in answers and problem not in issued:
                fresh[problem] = numbers_drawn(solver, work.student)
            elif problem in answers or not self.key(problem).faults:
                fresh[problem] = self._numbers(problem)
        work.numbers = {**work.numbers, **fresh}
        return bool(fresh)

    def note_numbers_used(self, answers: Answers) -> bool:
        """Note in `work` any corrected numbers that these answers fit better. True if there are.

        A student may have been told of a correction that no page of ours has shown them.
        """
        before = self.work.numbers
        for problem, typed in answers.items():
            corrected = self._with_corrections(problem)
            if corrected and corrected._earns(problem, typed) > self._earns(problem, typed):
                self.work.numbers, self.keys = corrected.work.numbers, corrected.keys
        return self.work.numbers != before

    def open_with_key_seen(self) -> list[str]:
        """The problems that the student may answer, though they have seen the solution."""
        allowed = self.access()
        if allowed.practice and allowed.limit is None:
            return []  # Such a set shows its solutions while it is open, by design.
        seen = self.work.keys_seen
        return [one for one in self.served.parts if one in seen and self.may_submit(one)]

    def is_reopened_by(self, edited: ServedSet) -> bool:
        """Whether that would let the student answer again, having seen a solution."""
        after = replace(self, served=edited).open_with_key_seen()
        return bool(set(after) - set(self.open_with_key_seen()))

    def is_shown_more_by(self, edited: ServedSet) -> bool:
        """Whether that would at once show the student a solution that they cannot see yet."""
        more = replace(self, served=edited)._solutions_shown() - self._solutions_shown()
        return any(problem in self.served.parts for problem in more)

    def _solutions_shown(self) -> set[str]:
        if not self.served.is_open(now()):
            return set()
        allowed = self.access()
        if not allowed.practice:
            return set(self.served.parts if allowed.closed else ())
        parts = self.served.parts
        return {one for one in parts if self.access(one).sees_solution(self.attempts_used(one))}

    def _earns(self, problem: str, typed: Mapping[str, str | None]) -> float:
        key = self.key(problem)
        return sum(mark.score for mark in marker_for(key.plan).mark(key, list(typed.values())))

    def _with_corrections(self, problem: str) -> StudentView | None:
        """This view with the problem's corrected numbers, if the student still has others."""
        numbers, right = self.work.numbers, self._corrected(problem)
        if problem not in numbers or right.items() <= numbers[problem].items():
            return None
        corrected = {**numbers, problem: {**numbers[problem], **right}}
        return replace(self, work=replace(self.work, numbers=corrected))

    def _numbers(self, problem: str) -> dict[str, str]:
        return numbers_shown([self.key(problem)]).get(problem, {})

    def _corrected(self, problem: str) -> dict[str, str]:
        paths = self.state.corrected.get(problem, ())
        fixed = self.served.fixed_numbers.get(problem, {}) if paths else {}
        return {path: fixed[path] for path in paths if path in fixed}
