"""What the class page says, gathered one student at a time so that no result need be kept."""

from __future__ import annotations

import math
import statistics
from array import array
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from grader.findings import Finding
from grader.marking.marks import Mark, StudentResult
from grader.problems.problem_set import Part, ProblemSet
from grader.reports.agreement import Miss, WrongAnswers, misses_of

MAX_LISTED = 2_000
MAX_SLIPS = 10
BANDS = 10
FEWEST_TO_CORRELATE = 5
ROUNDING = 1e-9
"""A difference below this share of a number is float error."""

Item = TypeVar("Item")


class Student(NamedTuple):
    student: str
    name: str
    score: float
    late_penalty: float
    days_late: int
    attempts: int
    pending: float
    """The points of their written answers that nobody has marked yet."""


class SlipCount(NamedTuple):
    id: str
    answers: int
    parts: list[tuple[str, int]]
    """Where it was made, commonest first."""


@dataclass
class Listing(Generic[Item]):
    """The first rows of a list that may be too long for a page, and how many there are."""

    rows: list[Item] = field(default_factory=list)
    total: int = 0

    def add(self, row: Item) -> None:
        self.total += 1
        if self.total <= MAX_LISTED:
            self.rows.append(row)


@dataclass
class PartSummary:
    """One part over the students who handed something in, before late penalties.

    Written answers that are not yet marked are counted in `pending`, and in nothing else.
    """

    part: Part
    wrong: WrongAnswers
    statuses: Counter[str] = field(default_factory=Counter)
    slips: Counter[str] = field(default_factory=Counter)
    pending: int = 0
    # Sums of x, the score on this part, and y, the score on all the others.
    x: float = 0
    y: float = 0
    xx: float = 0
    yy: float = 0
    xy: float = 0

    @property
    def label(self) -> str:
        return f"{self.part.problem}.{self.part.id}"

    def add(self, mark: Mark, total: float) -> None:
        """Count a mark. `total` is its student's score on the whole set."""
        if mark.pending:
            self.pending += 1
            return
        x, y = mark.score, total - mark.score
        self.x += x
        self.y += y
        self.xx += x * x
        self.yy += y * y
        self.xy += x * y
        self.statuses[mark.status] += 1
        if mark.diagnosis:
            self.slips[mark.diagnosis] += 1

    @property
    def difficulty(self) -> float | None:
        """The share of its points that the class earned, so a low one is a hard part."""
        available = self.statuses.total() * self.part.points
        return self.x / available if available else None

    @property
    def discrimination(self) -> float | None:
        """Pearson's correlation of this part's score with the score on the rest of the set."""
        n = self.statuses.total()
        spread_x, spread_y = n * self.xx - self.x**2, n * self.yy - self.y**2
        if n < FEWEST_TO_CORRELATE or spread_x <= ROUNDING * n * self.xx:
            return None
        if spread_y <= ROUNDING * n * max(self.yy, self.xx):
            return None
        return (n * self.xy - self.x * self.y) / math.sqrt(spread_x * spread_y)


class ClassSummary:
    """A class's statistics and lists. Students who handed in nothing are in no statistic."""

    def __init__(self, problem_set: ProblemSet, results: Iterable[StudentResult] = ()) -> None:
        self.set = problem_set
        self.parts = [
            PartSummary(part, WrongAnswers(part, bool(problem.draws)))
            for problem in problem_set.problems
            for part in problem.parts
        ]
        self.scores = array("d")
        self.students: Listing[Student] = Listing()
        self.absent: Listing[Student] = Listing()
        self.late: Listing[Student] = Listing()
        self.review: Listing[tuple[Student, Mark]] = Listing()
        self.pending: Listing[tuple[Student, Mark]] = Listing()
        self.overridden: Listing[tuple[Student, Mark]] = Listing()
        for result in results:
            self.add(result, misses_of(result))

    def add(self, result: StudentResult, misses: Mapping[int, Miss]) -> None:
        who = Student(
            result.student,
            result.name,
            result.score,
            result.late_penalty,
            result.days_late,
            result.attempts,
            result.pending,
        )
        self.students.add(who)
        for mark in result.parts:
            if mark.pending:
                self.pending.add((who, mark))
            elif mark.review:
                self.review.add((who, mark))
            if mark.overridden:
                self.overridden.add((who, mark))
        if not result.attempts:
            self.absent.add(who)
            return
        if result.days_late:
            self.late.add(who)
        self.scores.append(result.score)
        total = sum([mark.score for mark in result.parts])
        for index, (part, mark) in enumerate(zip(self.parts, result.parts, strict=True)):
            part.add(mark, total)
            if mark.value is not None and part.part.kind == "number":
                part.wrong.add(misses.get(index), mark.diagnosis)

    @property
    def mean(self) -> float:
        return statistics.fmean(self.scores)

    @property
    def median(self) -> float:
        return statistics.median(self.scores)

    @property
    def distribution(self) -> list[int]:
        """Students in each tenth of the full score. A band holds its lower edge."""
        full = self.set.max_score or 1
        bands = Counter(min(BANDS - 1, int(BANDS * one / full + ROUNDING)) for one in self.scores)
        return [bands[band] for band in range(BANDS)]

    @property
    def slips(self) -> list[SlipCount]:
        """The commonest, first."""
        places: dict[str, Counter[str]] = {}
        for part in self.parts:
            for slip, count in part.slips.items():
                places.setdefault(slip, Counter())[part.label] = count
        slips = [SlipCount(slip, at.total(), at.most_common()) for slip, at in places.items()]
        return sorted(slips, key=lambda slip: (-slip.answers, slip.id))[:MAX_SLIPS]

    @property
    def warnings(self) -> list[Finding]:
        """Where many students agree with one another and not with the key.

        A slip that runs through several parts of a problem is reported at the first.
        """
        found: dict[tuple[str, str], Finding] = {}
        for summary in self.parts:
            if agreement := summary.wrong.agreement():
                part = summary.part
                warning = self.set.source.finding(
                    "common-wrong-answer", part.location, agreement.message, "warning"
                )
                found.setdefault((part.problem, agreement.slip or summary.label), warning)
        return list(found.values())
