"""A few of a problem's variants, which show where each slip's answer can lie for any student.

With that, a wrong answer is compared with the handful of slips that come near it, not with all.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from typing import NamedTuple

from grader.problems.key import NEGLIGIBLE, PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import Program, run, worked
from grader.worksheet.steps import Step

_BITS = (1, 2, 4, 7, 3, 5, 6, 8, 11, 13, 14, 9, 10, 12, 15)
"""The variants have every draw at one end of its range. By these, any two draws meet at all four
pairs of ends within 8 variants, or 16 where there are more than seven draws."""
WIDENING = 0.1
"""The spread that the variants show is widened, on each side, by this share of itself."""


Scale = tuple[float, float]
"""A zero and a unit that place an answer, so that a slip's has much the same place for all."""


class Spread(NamedTuple):
    typical: float
    """The answer of a typical student who makes the slip, in SI units."""
    low: float
    high: float
    """Its position lies between these for every student."""


def scale_of(part: Part, origin: Step | None, values: Values) -> Scale:
    """The key is at 1, and the `origin`, or else zero, is at 0."""
    zero = values[origin.slot] if origin else 0.0
    return zero, values[part.step.slot] - zero or 1.0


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
        ranges, values = self._ranges, key.values
        for step in key.own:
            low, high = ranges[step]
            if not low <= values[step.slot] <= high:
                return False
        return True

    def origin(self, part: Part) -> Step | None:
        """For a temperature, the given one from which its distance is steadiest and least.

        Most slips multiply that distance, as they multiply the key of any other kind of part.
        """
        if not part.step.kind.absolute:
            return None
        slot, distances = part.step.slot, {}
        for given in self.plan.problem.sources:
            gaps = [values[slot] - values[given.slot] for values in self._variants]
            if given.kind.absolute and min(gaps) * max(gaps) > NEGLIGIBLE:
                distances[given] = abs(gaps[0])
        return min(distances, key=distances.__getitem__, default=None)

    def spread(self, slot: int, scales: Sequence[Scale], program: Program) -> Spread:
        """Where the value that a program leaves in `slot` can lie. `scales` are from `scales`."""
        found = []
        for values, (zero, unit) in zip(self._variants, scales, strict=True):
            found.append((worked(program, values)[slot] - zero) / unit)
        zero, unit = scales[0]
        typical = zero + found[0] * unit
        low, high = min(found), max(found)
        if len(found) == 1:
            return Spread(typical, low, high)
        if not math.isfinite(sum(found)) or (low * high <= 0 and low != high):
            # It can pass through zero, and so perhaps through a pole.
            return Spread(typical, -math.inf, math.inf)
        factor = max(high / low, low / high) ** WIDENING if low else 1
        return Spread(typical, min(low / factor, low * factor), max(high * factor, high / factor))

    def scales(self, part: Part, origin: Step | None) -> list[Scale]:
        """The scale of each sampled variant."""
        return [scale_of(part, origin, values) for values in self._variants]

    def span(self, part: Part, values: Values) -> float:
        """For a temperature, the hottest less the coldest in the part's worksheet."""
        if not part.step.kind.absolute:
            return 0.0
        # With no geometry, the temperatures are the author's own constants and steps.
        steps = self.plan.temperatures[part.case] or [s for s in self.plan.eager if s.kind.absolute]
        known = [values[step.slot] for step in steps]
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
        variants = [self.plan.typical_values]
        draws = [step for step, _ in self.plan.problem.draws]
        for corner in range(2 ** min(len(draws), 3 + (len(draws) > 7)) if draws else 0):
            # Each draw follows the parity of its own choice of the corner's bits.
            givens = {
                step: self._ranges[step][(corner & bits).bit_count() % 2]
                for step, bits in zip(draws, cycle(_BITS), strict=False)
            }
            variants.append(self._worked(givens, self.plan.per_student))
        return variants

    def _worked(self, givens: dict[Step, float], program: Program) -> Values:
        values = self.plan.typical_values.copy()
        for step, value in givens.items():
            values[step.slot] = value
        run(program, values)
        return values
