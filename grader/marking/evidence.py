"""Whether an answer that follows from wrong answers shows that the student did any work."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

from grader.marking.carry import Followed, with_answers
from grader.marking.compare import follows, is_like
from grader.marking.plausibility import impossibility, is_estimate, is_plausible
from grader.marking.typed import FULL_FIGURES, Typed
from grader.problems.key import ProblemKey
from grader.units import kinds
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import run
from grader.worksheet.steps import Step

# A copy is within the tolerance of its original, but a wide tolerance does not make more copies.
MAX_COPY_SHARE = 0.02
CLEARLY_APART = 3
"""Two numbers differ as typed if they are more than this many roundings apart."""
FAR_NEARER = 20
"""An answer this many times nearer to what follows than a copy would be was worked out."""
NEAR_MISS = 0.05
"""Within this share of the key, even a copy may be the student's own rough working."""


class WorkShown(IntEnum):
    """How surely a wrong answer came from working on the problem, least first."""

    JUNK = 0
    """A round number, or a copy, that is impossible or wildly out."""
    GUESS = 1
    """One figure, or a copy, that is possible, but that nothing in the problem leads to."""
    ESTIMATE = 2
    """One figure that is near the key, or a copy that a slip would give too."""
    ROUGH = 3
    """Two figures, or one where the key is as round."""
    CALCULATED = 4
    """Three figures or more, from no slip that we know."""
    EXPLAINED = 5
    """Just what a known slip gives."""


class Doubt(NamedTuple):
    """A reason not to trust carried credit, worded for the instructor."""

    why: str
    denies: bool
    """It shows no work, so it earns nothing where credit needs evidence."""
    is_clear: bool = False
    """Nobody need look at it once it is denied."""

    @property
    def verdict(self) -> str:
        return f"It agrees with your own answer to {{}}, but that earns no credit: {self.why}."

    def review(self, sources: Iterable[str]) -> str:
        return f"It follows from the answer to {' and '.join(sources)}, but {self.why}."


_IS_A_GUESS = "it rests on a round number or a copy that shows no working"
_MAY_BE_A_GUESS = "it rests on a round number or a copy, which may be a guess"


def work_shown(
    key: ProblemKey, index: int, typed: Typed, earlier: Mapping[int, float], *, explained: bool
) -> WorkShown:
    """For a wrong answer that follows from no other. `explained` says that a slip gives it."""
    original = copied(key, index, typed.value, earlier)
    if original and abs(original.value - typed.value) > CLEARLY_APART * typed.rounding:
        # A given temperature with a little added is as easily had as the given itself.
        is_nudged = original.is_given and original.step.kind.absolute and not explained
        original = original if is_nudged else None
    is_at_hand = bool(original) or _is_from_temperatures(key, index, typed)
    if not is_at_hand and (explained or typed.figures >= FULL_FIGURES):
        return WorkShown.EXPLAINED if explained else WorkShown.CALCULATED
    if not is_plausible(key, index, typed.value):
        return WorkShown.JUNK
    part_key = key.parts[index]
    if is_at_hand or is_one(typed):
        is_own = original and not original.is_given and typed.figures >= FULL_FIGURES
        is_near = abs(typed.value - part_key.si) <= NEAR_MISS * part_key.scale
        return WorkShown.ESTIMATE if explained or is_own or is_near else WorkShown.GUESS
    if typed.figures > 1 or _is_round(part_key.value):
        return WorkShown.ROUGH
    return WorkShown.ESTIMATE if is_estimate(part_key, typed.value) else WorkShown.GUESS


def is_one(typed: Typed) -> bool:
    """What people type when they have no idea."""
    return math.isclose(typed.unit.from_si(typed.value), 1)


def _is_round(number: float) -> bool:
    return math.isclose(number, float(f"{number:.{FULL_FIGURES - 1}g}"))


def bears_out(
    key: ProblemKey,
    index: int,
    typed: Typed,
    earlier: Mapping[int, float],
    *,
    first: Typed,
    work: WorkShown,
) -> bool:
    """Whether an answer that fits the slip in a `first` one, which shows this much `work`, is
    the same slip again and not just a habit of guessing."""
    part_key = key.parts[index]
    if work == WorkShown.JUNK:
        return False
    is_bare = typed.value == 1 and not any(part_key.part.step.kind.dimension)
    is_free = is_bare or needs_no_work(key, index, typed, earlier)
    if impossibility(key, part_key, typed.value) and (is_free or typed.figures == 1):
        return False
    if is_free:
        is_same = math.isclose(typed.unit.from_si(typed.value), first.unit.from_si(first.value))
        return work == WorkShown.EXPLAINED and first.figures >= (FULL_FIGURES if is_same else 2)
    return work >= WorkShown.ROUGH or typed.figures >= FULL_FIGURES


def needs_no_work(key: ProblemKey, index: int, typed: Typed, earlier: Mapping[int, float]) -> bool:
    """Whether a wrong answer is one that anybody might type, from what was before them."""
    return bool(
        copied(key, index, typed.value, earlier)
        or _repeats_a_number(key, index, typed, earlier, earlier)
        or _is_from_temperatures(key, index, typed)
    )


def _is_from_temperatures(key: ProblemKey, index: int, typed: Typed) -> bool:
    """Whether it is just the mean of two given temperatures, or has their difference's number."""
    given = {key.values[step.slot] for step in key.problem.sources if step.kind.absolute}
    kind = key.problem.parts[index].step.kind
    if kind.dimension == kinds.TEMPERATURE.dimension and not kind.absolute:
        return False
    return any(
        math.isclose(typed.value, (a + b) / 2 if kind.absolute else abs(a - b), rel_tol=1e-5)
        for a, b in combinations(given, 2)
    )


class Original(NamedTuple):
    step: Step
    value: float
    is_given: bool


def copied(
    key: ProblemKey, index: int, answer: float, earlier: Mapping[int, float]
) -> Original | None:
    """The given or earlier answer that would have been marked the same as this answer."""
    part_key, parts = key.parts[index], key.problem.parts
    step = part_key.part.step
    scale = part_key.scale if step.kind.absolute else abs(answer)
    margin = min(part_key.part.rules.tolerance.of(scale), MAX_COPY_SHARE * scale)
    near = [
        Original(given, value, True)
        for given in key.problem.sources
        if abs((value := key.values[given.slot]) - answer) <= margin
        if given not in key.problem.look_up and is_like(given, step)
    ]
    near += [
        Original(parts[at].step, value, False)
        for at, value in earlier.items()
        if abs(value - answer) <= margin and is_like(parts[at].step, step)
    ]
    return min(near, key=lambda one: abs(one.value - answer)) if near else None


def doubt_about(
    key: ProblemKey,
    index: int,
    typed: Typed,
    followed: Followed,
    earlier: Mapping[int, float],
    work: Mapping[int, WorkShown],
) -> Doubt | None:
    """`work` is what each of the wrong `earlier` answers shows."""
    sources = [at for at in followed.sources if at in work]
    weakest = min((work[at] for at in sources), default=WorkShown.EXPLAINED)
    part_key, is_clear = key.parts[index], weakest < WorkShown.ROUGH
    impossible = doubt_if_impossible(key, index, typed, denies=is_clear)
    original = copied(key, index, typed.value, earlier)
    if original and is_mere_copy(typed, original, followed.expected):
        return Doubt(_copying(original), True, is_clear)
    if weakest == WorkShown.EXPLAINED:
        return impossible
    if original:
        # The keys may be as near as the answers are, or the figures typed may show the difference.
        should_be = abs(key.values[original.step.slot] - part_key.si) <= part_key.margin
        differs = _tells_apart(typed, followed, original.value)
        if weakest < WorkShown.ROUGH or not (should_be or differs):
            return Doubt(_copying(original), True, is_clear)
    unlike = [at for at in sources if work[at] < WorkShown.ROUGH or _is_unrelated(key, index, at)]
    if _repeats_a_number(key, index, typed, unlike, earlier):
        return Doubt("it only repeats the number of an earlier answer", True, is_clear)
    absurd = [at for at in sources if not is_plausible(key, at, earlier[at])]
    if absurd:
        doubled = _if_doubled(key, followed, earlier, absurd)
        shown = weakest >= WorkShown.ROUGH and _tells_apart(
            typed, followed, doubled[part_key.part.step.slot]
        )
        if follows(part_key, followed.answer, doubled) and not shown:
            return Doubt("it follows only because that answer is so far out", True, is_clear)
    doubts = [doubt_of_source(key, at, earlier[at], work[at]) for at in sources]
    return max(filter(None, [*doubts, impossible]), key=lambda doubt: doubt.denies, default=None)


def is_mere_copy(typed: Typed, original: Original, expected: float) -> bool:
    """Whether a temperature just repeats another, where working would have changed its figures.

    Its tolerance is a share of the whole span, so a copy can be within that of what follows.
    """
    is_same = original.step.kind.absolute and abs(typed.value - original.value) <= typed.rounding
    return is_same and abs(typed.value - expected) > CLEARLY_APART * typed.rounding


def _copying(original: Original) -> str:
    what = "a given" if original.is_given else "an earlier answer"
    return f"it could have been had by copying {what}"


def _is_unrelated(key: ProblemKey, index: int, other: int) -> bool:
    """Whether two parts have no reason to share a number."""
    one, two = key.parts[index], key.parts[other]
    is_alike = is_like(one.part.step, two.part.step)
    return not is_alike and not math.isclose(one.value, two.value, rel_tol=MAX_COPY_SHARE)


def doubt_of_source(key: ProblemKey, index: int, answer: float, work: WorkShown) -> Doubt | None:
    """A reason not to trust anything that follows from this wrong answer."""
    if work == WorkShown.JUNK:
        return Doubt("that answer is far out, and shows no working", True)
    if work == WorkShown.GUESS:
        return Doubt(_IS_A_GUESS, True)
    if work == WorkShown.ESTIMATE or (
        work == WorkShown.ROUGH and not is_estimate(key.parts[index], answer)
    ):
        return Doubt(_MAY_BE_A_GUESS, False)
    if work != WorkShown.EXPLAINED and not is_plausible(key, index, answer):
        return Doubt("that answer is far out, by no slip that is known", False)
    return None


def doubt_of_choice(key: ProblemKey, index: int, answer: float, work: WorkShown) -> Doubt | None:
    """A choice shows no work of its own, so the wrong answer behind it must not be a given."""
    if work == WorkShown.ESTIMATE and copied(key, index, answer, {}):
        work = WorkShown.GUESS
    return doubt_of_source(key, index, answer, work)


def doubt_if_impossible(
    key: ProblemKey, index: int, typed: Typed, *, denies: bool = False
) -> Doubt | None:
    is_impossible = impossibility(key, key.parts[index], typed.value)
    return Doubt("it is physically impossible", denies) if is_impossible else None


def _repeats_a_number(
    key: ProblemKey, index: int, typed: Typed, sources: Iterable[int], earlier: Mapping[int, float]
) -> bool:
    """Such as 1 W/m² and then 1 W, which follows if the area happens to be 1 m²."""
    number, parts = typed.unit.from_si(typed.value), key.problem.parts
    return any(
        math.isclose(parts[at].unit.from_si(earlier[at]), number, rel_tol=1e-6) for at in sources
    )


def _tells_apart(typed: Typed, followed: Followed, other: float) -> bool:
    """Whether the figures typed show that it is the value worked out, and not this other."""
    miss, apart = abs(typed.value - followed.expected), abs(other - followed.expected)
    is_close = miss <= max(typed.rounding, apart / FAR_NEARER)
    return is_close and typed.rounding < apart / CLEARLY_APART


def _if_doubled(
    key: ProblemKey, followed: Followed, earlier: Mapping[int, float], absurd: list[int]
) -> Values:
    """The student's worksheet, had their absurd answers been twice as large."""
    answers = {at: value * (2 if at in absurd else 1) for at, value in earlier.items()}
    values = with_answers(key, answers)
    run(followed.way.program, values)
    return values
