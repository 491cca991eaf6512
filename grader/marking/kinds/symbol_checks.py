"""Whether an expression part can be answered in the symbols that its author gave."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from grader.expressions import name_faults
from grader.marking.kinds.variation import Sample, Variation
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.worksheet.steps import Step

_SAMPLES = 3
_NUDGE = 1e-4
_NOISE = 1e-6
"""As a share of a gradient: what differences of nearby values cannot tell from zero."""

Gradient = list[float]


def check_symbols(plan: Plan) -> list[tuple[Part, str]]:
    """Each expression part that students could not get right, with the cause and a fix."""
    parts = [part for part in plan.problem.parts if part.kind == "expression"]
    return [(part, fault) for part in parts for fault in _faults(plan, part)]


def _faults(plan: Plan, part: Part) -> Iterator[str]:
    yield from name_faults(part.symbols)
    variation = Variation(plan, part)
    own = variation.own(plan.typical_values)
    if len(own) > 1:
        yield (
            "The profile has a different formula in each layer. "
            'Add at = "..." to the part, with any position inside the layer that you mean.'
        )
    elif own and (missing := unnamed_givens(variation, variation.around(own[0]))):
        names = " and ".join(step.name for step in missing)
        cause = f"The key also depends on {names}, with no symbol, so no answer can be right."
        yield f"{cause} {_fix(part, missing[0], own[0])}"


def _fix(part: Part, given: Step, own: Sample) -> str:
    fix = f'Add a symbol such as a = "{given.name}", or one for a result that includes it.'
    for step in part.symbols.values():
        if step.kind == given.kind and own.values[step.slot] == own.values[given.slot]:
            return (
                f'{fix} If it always equals {step.name}, give it as {{ formula = "{step.name}" }}.'
            )
    return fix


def unnamed_givens(variation: Variation, samples: Sequence[Sample]) -> list[Step]:
    """The givens through which the key can change while every symbol keeps its value.

    A given needs no symbol of its own: r₁ and r₂ between them stand for a thickness. The key is a
    function of the symbols just when its gradient is a combination of theirs.
    """
    symbols = variation.part.symbols.values()
    # A given that cannot move alone, such as one of two fractions of a whole, is a constant here.
    givens = [g for g in variation.givens if len({one.values[g.slot] for one in samples}) > 1]
    votes: Counter[Step] = Counter()
    for sample in samples[:_SAMPLES]:
        key, *others = _gradients(variation, sample, givens, [variation.part.step, *symbols])
        basis: list[Gradient] = []
        for gradient in others:
            rest = _beyond(basis, gradient)
            if (size := math.hypot(*rest)) > _NOISE * math.hypot(*gradient):
                basis.append([item / size for item in rest])
        rest, noise = _beyond(basis, key), _NOISE * math.hypot(*key)
        votes.update(
            given
            for given, slope, unexplained in zip(givens, key, rest, strict=False)
            if min(abs(slope), abs(unexplained)) > noise and given not in symbols
        )
    return [given for given in givens if votes[given] > _SAMPLES / 2]


def _gradients(
    variation: Variation, sample: Sample, givens: list[Step], steps: list[Step]
) -> list[Gradient]:
    """How each step changes with a small share of each given, and last with the position."""
    nudges = (1 + _NUDGE, 1 - _NUDGE)
    pairs = [
        [variation.with_given(sample, given, sample.values[given.slot] * by) for by in nudges]
        for given in givens
    ]
    moved = [Sample(sample.values.copy(), sample.stretch, sample.fraction * by) for by in nudges]
    pairs.append([variation.worked(one) for one in moved])
    changes = [[up.values[s.slot] - down.values[s.slot] for up, down in pairs] for s in steps]
    return [[item if math.isfinite(item) else 0.0 for item in row] for row in changes]


def _beyond(basis: list[Gradient], gradient: Gradient) -> Gradient:
    """What is left of a gradient without its share of each of these orthogonal unit vectors."""
    for unit in basis:
        share = sum(a * b for a, b in zip(gradient, unit, strict=True))
        gradient = [a - share * b for a, b in zip(gradient, unit, strict=True)]
    return gradient
