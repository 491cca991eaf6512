"""A few of a problem's variants, which show where each slip's answer can lie for any student.

With that, a wrong answer is compared with the handful of slips that come near it, not with all.
"""

from __future__ import annotations

import math
import random
from dataclasses import dataclass
from functools import cached_property

from grader.problems.key import PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.worksheet.arithmetic import NAN, Values
from grader.worksheet.evaluate import Program, run
from grader.worksheet.steps import Step

CORNERS = 8
"""Variants with every draw at one end of its range. They come in opposite pairs."""
WIDENING = 0.75
"""The spread that they show is widened, on each side, by this share of itself."""


def position(part_key: PartKey, answer: float) -> float:
    """Where an answer lies: as a multiple of the key, or for a temperature in spans from it."""
    return _position(part_key.part, answer, part_key.si, part_key.scale)


def answer_at(part_key: PartKey, at: float) -> float:
    """The answer that has this `position`."""
    if part_key.part.step.kind.absolute:
        return part_key.si + at * (part_key.scale or 1)
    return at * (part_key.si or part_key.scale or 1)


def _position(part: Part, answer: float, key: float, span: float) -> float:
    if part.step.kind.absolute:
        return (answer - key) / (span or 1)
    return answer / (key or span or 1)


@dataclass
class Samples:
    plan: Plan

    @cached_property
    def probe(self) -> Values:
        """A variant with every given nudged, so that no two slips agree on it by chance."""
        typical = self.plan.typical_values
        givens = {
            step: typical[step.slot] * (1 - 1e-3 * abs(math.sin(1 + step.slot)))
            for step in self.plan.problem.sources
        }
        return self._worked(givens, self.plan.whole)

    def typical_key(self, part: Part) -> PartKey:
        values = self.plan.typical_values
        key = values[part.step.slot]
        scale = self.span(part, values) if part.step.kind.absolute else abs(key)
        return PartKey(part, key, scale, False, part.rules.tolerance.of(scale))

    def cover(self, key: ProblemKey) -> bool:
        """Whether these numbers are among those sampled. A corrected given may not be."""
        ranges = self._ranges
        for step, stated in key.own.items():
            low, high = ranges[step]
            if not low <= stated.si <= high:
                return False
        return True

    def spread(self, part: Part, program: Program, slack: float) -> tuple[float, float, float]:
        """The `position` of the answer that a program gives: typically, at least and at most.

        The bounds take in every answer within the share `slack` of it.
        """
        found = []
        for values in self._variants:
            slipped = values.copy()
            run(program, slipped)
            key, span = values[part.step.slot], self.span(part, values)
            found.append(_position(part, slipped[part.step.slot], key, span))
        typical, low, high = found[0], min(found), max(found)
        if len(found) == 1 and math.isnan(typical):
            return NAN, NAN, NAN
        if not math.isfinite(sum(found)) or not self._is_sound(part):
            return typical, -math.inf, math.inf
        if part.step.kind.absolute:
            extra = WIDENING * (high - low) + slack * max(1, abs(low), abs(high)) * 2
            return typical, low - extra, high + extra
        if low * high <= 0:
            # It can pass through zero, and so perhaps through a pole.
            return (typical, 0, 0) if low == high else (typical, -math.inf, math.inf)
        factor = max(high / low, low / high) ** WIDENING * (1 + 2 * slack)
        return typical, min(low / factor, low * factor), max(high * factor, high / factor)

    def _is_sound(self, part: Part) -> bool:
        """Whether the key keeps clear of zero, as it must for multiples of it to mean much."""
        keys = [values[part.step.slot] for values in self._variants]
        return min(keys) * max(keys) > 1e-24

    def span(self, part: Part, values: Values) -> float:
        """For a temperature, the hottest less the coldest in the part's worksheet."""
        if not part.step.kind.absolute:
            return 0.0
        known = [values[step.slot] for step in self.plan.temperatures[part.case]]
        known = [value for value in known if value >= 0]
        return max(known) - min(known) if known else 0.0

    @cached_property
    def _ranges(self) -> dict[Step, tuple[float, float]]:
        fixed = self.plan.shared_values
        ranges = {step: (fixed[step.slot], fixed[step.slot]) for step in self.plan.problem.sources}
        for step, draw in self.plan.problem.draws:
            count = len(draw.options)
            # A long list is a range, which is in order.
            values = [draw.options[at].si for at in (*range(min(count, 100)), count - 1)]
            ranges[step] = min(values), max(values)
        return ranges

    @cached_property
    def _variants(self) -> list[Values]:
        variants, dice = [self.plan.typical_values], random.Random(0)
        draws = [step for step, _ in self.plan.problem.draws]
        for _ in range(min(CORNERS, 2 ** len(draws)) // 2):
            ends = [dice.randrange(2) for _ in draws]
            for flip in (0, 1):
                givens = {
                    s: self._ranges[s][end ^ flip] for s, end in zip(draws, ends, strict=True)
                }
                variants.append(self._worked(givens, self.plan.per_student))
        return variants

    def _worked(self, givens: dict[Step, float], program: Program) -> Values:
        values = self.plan.typical_values.copy()
        for step, value in givens.items():
            values[step.slot] = value
        run(program, values)
        return values
