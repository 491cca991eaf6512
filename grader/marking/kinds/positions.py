"""Where the position of a profile such as T(x) may lie."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from grader.units.kinds import LENGTH
from grader.worksheet.arithmetic import Compute, Values, compile_expression
from grader.worksheet.expression import COMPARISONS, Expression, Name, Operation
from grader.worksheet.steps import Formula, Step

_DEPTH = 0.05
"""In metres: how far to go into a solid that has no far side."""


class Stretch(NamedTuple):
    """From one boundary to the next. Its ends move with the givens."""

    low: Compute
    high: Compute

    def at(self, fraction: float, values: Values) -> float:
        return self.low(values) + fraction * (self.high(values) - self.low(values))


def stretches(position: Step, steps: Iterable[Step], values: Values) -> list[Stretch]:
    """The stretches between all the lengths that these steps compare with the position."""
    ends: dict[float, Compute] = {0.0: lambda _: 0.0}
    for step in steps:
        if isinstance(step.rule, Formula) and position in step.inputs:
            for end in _compared(position, step.rule.expression, step.rule):
                if math.isfinite(value := end(values)) and value > 0:
                    ends.setdefault(float(f"{value:.9g}"), end)
    ordered = [ends[value] for value in sorted(ends)]
    ordered.append(lambda values, last=ordered[-1]: last(values) + _DEPTH)  # type: ignore[misc]
    return [Stretch(*pair) for pair in pairwise(ordered)]


def _compared(position: Step, tree: Expression, formula: Formula) -> Iterator[Compute]:
    if not isinstance(tree, Operation):
        return
    if tree.operator in ("and", "or"):
        for operand in tree.operands:
            yield from _compared(position, operand, formula)
    elif tree.operator in COMPARISONS:
        slots = {symbol: step.slot for symbol, step in formula.symbols.items()}
        others = [
            side
            for side in tree.operands
            if not isinstance(side, Name) or formula.symbols[side.name] is not position
        ]
        if len(others) == 1:
            yield compile_expression(others[0], slots)
        else:
            lengths = [s for s in formula.symbols.values() if s.kind.dimension == LENGTH.dimension]
            yield from (itemgetter(step.slot) for step in lengths if step is not position)
