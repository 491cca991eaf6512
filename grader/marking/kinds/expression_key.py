"""An expression part's key as a table of values, with what its approximations and slips give."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from grader.marking.alterations import Alterations
from grader.marking.kinds.comparison import TypedFormula, points
from grader.marking.kinds.expression_slips import slip_in_form
from grader.marking.kinds.symbol_checks import unnamed_givens
from grader.marking.kinds.variation import Sample, Variation
from grader.problems.plan import Plan
from grader.worksheet.evaluate import Changes, Program, run
from grader.worksheet.step_graph import Method, Slip

_MAX_SLIPS = 600


class _Replay(NamedTuple):
    """A slip, what to run for the key under it, and what that gives at the first sample."""

    slip: Slip
    program: Program
    first: float


class ExpressionKey:
    """Serves all the students whose numbers are in the regime of the samples `own`."""

    def __init__(self, plan: Plan, variation: Variation, own: Sequence[Sample]) -> None:
        self._plan, self._variation, self._part = plan, variation, variation.part
        self._own = own
        self._samples = [sample for one in own for sample in variation.around(one)]
        self._scales = points(variation, self._samples)

    def right(self, answers: Sequence[TypedFormula]) -> tuple[TypedFormula, Method | None] | None:
        """The first reading that is right, with the approximate method that it follows, if any."""
        for method, expected in self._right_values:
            for answer in answers:
                if self._gives(answer, expected):
                    return answer, method
        return None

    def slip(self, answer: TypedFormula) -> Slip | None:
        return (
            self._first_slip(answer, self._named)
            or slip_in_form(self._part, answer, self._scales[0])
            or self._first_slip(answer, self._derived)
        )

    @cached_property
    def is_fair(self) -> bool:
        """Whether the key is one formula in the part's symbols, so that an answer can be right."""
        return len(self._own) == 1 and not unnamed_givens(self._variation, self._samples)

    def _gives(self, answer: TypedFormula, expected: list[float]) -> bool:
        return any(answer.matches(scale, expected) for scale in self._scales)

    @cached_property
    def _right_values(self) -> list[tuple[Method | None, list[float]]]:
        step = self._part.step
        exact = [step, step.signed] if step.either_sign and step.signed else [step]
        found: list[tuple[Method | None, list[float]]] = [
            (None, [sample.values[one.slot] for sample in self._samples]) for one in exact
        ]
        for method, changes in self._plan.problem.graph.approximations.items():
            program = self._variation.changed(changes)
            # A method has no value where it does not hold.
            if all(map(math.isfinite, self._under(program, self._own))):
                found.append((method, self._under(program, self._samples)))
        return found

    def _first_slip(self, answer: TypedFormula, replays: list[_Replay]) -> Slip | None:
        for slip, program, first in replays:
            near = any(answer.is_near(scale[0], first) for scale in self._scales)
            if near and self._gives(answer, self._under(program, self._samples)):
                return slip
        return None

    @cached_property
    def _named(self) -> list[_Replay]:
        """The geometry's own slips."""
        return self._replays(self._plan.problem.graph.slips.items())

    @cached_property
    def _derived(self) -> list[_Replay]:
        """The mistakes in each formula of the working, from the last formula back."""
        alterations, steps = Alterations(self._plan), reversed(self._variation.working.steps)
        found = islice((one for step in steps for one in alterations.derived(step)), _MAX_SLIPS)
        ranked = sorted(dict.fromkeys(found), key=lambda alteration: alteration.rank)
        return self._replays((one.slip, one.changes) for one in ranked)

    def _replays(self, slips: Iterable[tuple[Slip, Changes]]) -> list[_Replay]:
        found = []
        for slip, changes in slips:
            if not self._variation.working.reach.isdisjoint(changes):
                program = self._variation.changed(changes)
                [first] = self._under(program, self._samples[:1])
                found.append(_Replay(slip, program, first))
        return found

    def _under(self, program: Program, samples: Sequence[Sample]) -> list[float]:
        found = []
        for sample in samples:
            values = sample.values.copy()
            run(program, values)
            found.append(values[self._part.step.slot])
        return found
