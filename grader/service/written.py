"""One written part across the class, with identical answers together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.course.overrides import DIFFERENT_ANSWER
from grader.marking.kinds.written import FOR_YOU_TO_MARK
from grader.marking.marks import StudentResult
from grader.problems.problem_set import Part, ProblemSet
from grader.reports.filters import counted
from grader.service.course import Course
from grader.service.storage.credentials import digest
from grader.service.storage.work import Work
from grader.service.wording import some_of

MAX_REUSABLE = 12


class StaffMark(NamedTuple):
    """What a member of staff gave an answer."""

    score: float
    comment: str


@dataclass
class Group:
    """Students who wrote the same, but for spacing and capitals, and have the same mark for it."""

    key: str
    answer: str
    given: StaffMark | None
    """None while it waits to be marked."""
    note: str
    """What else its marker should know, such as that the student has since rewritten it."""
    students: list[str] = field(default_factory=list)


def written_parts(problem_set: ProblemSet) -> dict[str, Part]:
    """By "problem.part"."""
    parts = problem_set.parts
    return {f"{part.problem}.{part.id}": part for part in parts if part.kind == "written"}


def grouped(
    problem_set: ProblemSet, part: Part, works: Sequence[Work], results: Sequence[StudentResult]
) -> list[Group]:
    """The answers that count: those that wait come first, and the commonest first among them."""
    index, groups = problem_set.parts.index(part), dict[str, Group]()
    for work, result in zip(works, results, strict=True):
        mark, override = result.parts[index], work.overrides.get((part.problem, part.id))
        if not mark.answer.strip() and (mark.status != "blank" or not mark.review):
            continue
        # An override written for an earlier answer leaves the new one still to be read.
        is_marked = mark.overridden and DIFFERENT_ANSWER not in (mark.review or "")
        note = "" if mark.review == FOR_YOU_TO_MARK else mark.review or ""
        given = StaffMark(mark.score, override.comment) if override and is_marked else None
        key = digest(" ".join(mark.answer.casefold().split()), repr(given), note)
        groups.setdefault(key, Group(key, mark.answer, given, note)).students.append(work.student)
    return sorted(groups.values(), key=lambda group: (bool(group.given), -len(group.students)))


def reusable(groups: Iterable[Group]) -> list[StaffMark]:
    """The marks given so far that have a comment, the most used first."""
    used = Counter(group.given for group in groups if group.given and group.given.comment)
    return [given for given, _ in used.most_common(MAX_REUSABLE)]


def waiting(groups: Iterable[Group]) -> int:
    return sum(len(group.students) for group in groups if not group.given)


def unmarked_warning(course: Course) -> str:
    """What to say before the term ends; nothing if every written answer has been marked."""
    counts = {}
    for served in course.served_sets():
        if written_parts(served.problem_set):
            results = course.results(served.problem_set.id)[1].students
            if count := sum(mark.pending for result in results for mark in result.parts):
                counts[served.problem_set.id] = count
    if not counts:
        return ""
    return (
        f"This term has {counted(sum(counts.values()), 'written answer')} still to be marked, in "
        f"{some_of(list(counts))}. Nothing can be marked once it has ended."
    )
