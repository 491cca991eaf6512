"""An expression part's key as a table of values, with what its approximations and slips give."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from grader.marking.kinds.comparison import Candidate, points
from grader.marking.kinds.expression_slips import slip_in_form
from grader.marking.kinds.symbol_checks import unnamed_givens
from grader.marking.kinds.variation import Sample, Variation
from grader.problems.plan import Plan
from grader.worksheet.evaluate import Changes, run
from grader.worksheet.step_graph import Method, Slip


class ExpressionKey:
    """Serves all the students whose numbers are in the regime of the samples `own`."""

    def __init__(self, plan: Plan, variation: Variation, own: Sequence[Sample]) -> None:
        self._graph, self._variation, self._part = plan.problem.graph, variation, variation.part
        self._is_one_formula = len(own) == 1
        self._samples = [sample for one in own for sample in variation.around(one)]
        self._scales = points(variation, self._samples)

    def right(self, answers: Sequence[Candidate]) -> tuple[Candidate, Method | None] | None:
        """The first reading that is right, with the approximate method that it follows, if any."""
        for method, expected in self._right_values:
            for answer in answers:
                if self._gives(answer, expected):
                    return answer, method
        return None

    def slip(self, answer: Candidate) -> Slip | None:
        named = (slip for slip, expected in self._slipped_values if self._gives(answer, expected))
        return next(named, None) or slip_in_form(self._part, answer, self._scales[0])

    @cached_property
    def is_fair(self) -> bool:
        """Whether the key is one formula in the part's symbols, so that an answer can be right."""
        return self._is_one_formula and not unnamed_givens(self._variation, self._samples)

    def _gives(self, answer: Candidate, expected: list[float]) -> bool:
        return any(answer.matches(scale, expected) for scale in self._scales)

    @cached_property
    def _right_values(self) -> list[tuple[Method | None, list[float]]]:
        step = self._part.step
        exact = [step, step.signed] if step.either_sign and step.signed else [step]
        methods = self._graph.approximations.items()
        return [
            *((None, [sample.values[one.slot] for sample in self._samples]) for one in exact),
            *((method, self._under(changes)) for method, changes in methods),
        ]

    @cached_property
    def _slipped_values(self) -> list[tuple[Slip, list[float]]]:
        """What the key comes to under each of the geometry's own slips that changes it."""
        keys = self._right_values[0][1]
        found = [(slip, self._under(changes)) for slip, changes in self._graph.slips.items()]
        return [(slip, values) for slip, values in found if values != keys]

    def _under(self, changes: Changes) -> list[float]:
        program, found = self._variation.changed(changes), []
        for sample in self._samples:
            values = sample.values.copy()
            run(program, values)
            found.append(values[self._part.step.slot])
        return found
