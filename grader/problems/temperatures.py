"""Whether a formula gives a temperature or a difference, and which its constants are.

A sum's weight counts its temperatures: T - T has weight 0 and is a difference, and T + difference
or (T + T) / 2 has weight 1 and is a temperature. No other weight means anything.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from grader.units.kinds import DIMENSIONLESS, TEMPERATURE, Dimension
from grader.worksheet.arithmetic import constant
from grader.worksheet.dimensions import dimension_of
from grader.worksheet.expression import Expression, FormulaError, Name, Number, Operation

MAX_UNDECIDED = 8


def settle(
    expression: Expression,
    dimensions: Mapping[str, Dimension],
    absolute: Mapping[str, bool],
    undecided: Mapping[str, bool],
    wanted: bool | None,
) -> tuple[bool, dict[str, bool]]:
    """Whether the result is a temperature, and whether each undecided constant is one.

    `undecided` says of each whether its unit has an offset, so that the choice changes its value.
    """
    if len(undecided) > MAX_UNDECIDED:
        raise FormulaError("Too many constants in degrees. Give each its kind.")
    readings = []
    for choice in product((True, False), repeat=len(undecided)):
        chosen = dict(zip(undecided, choice, strict=True))
        scales = _Scales(dimensions, {**absolute, **chosen}, chosen)
        weight = round(scales.weigh(expression), 9)
        if weight in (0, 1) and wanted in (None, bool(weight)):
            readings.append((scales.oddness, bool(weight), chosen))
    if not readings:
        needed = {True: "a temperature", False: "a difference", None: "either"}[wanted]
        raise FormulaError(
            "T - T is a difference, and T + difference is a temperature; "
            f"this formula does not give {needed}."
        )
    least, result, best = min(readings, key=lambda reading: reading[0])
    for oddness, other_result, other in readings:
        differing = [name for name in undecided if other[name] != best[name]]
        doubtful = [name for name in differing if undecided[name] or other_result != result]
        if oddness == least and doubtful:
            raise FormulaError(
                f"{doubtful[0]} could be a temperature or a difference. Say which: "
                f'{doubtful[0]} = {{ value = "...", kind = "temperature" }}, or "difference".'
            )
    return result, best


@dataclass
class _Scales:
    dimensions: Mapping[str, Dimension]
    absolute: Mapping[str, bool]
    chosen: Mapping[str, bool]
    oddness: int = 0
    """Counts uses that are possible but that nobody means, such as h * (T - difference)."""

    def weigh(self, node: Expression) -> float:
        if isinstance(node, Number):
            return 0
        if isinstance(node, Name):
            return self.absolute.get(node.name, False)
        left, right = node.operands[0], node.operands[-1]
        weights = [self.weigh(operand) for operand in node.operands]
        a, b = weights[0], weights[-1]
        if node.operator in ("+", "-"):
            both = all(
                isinstance(side, Name) and side.name in self.chosen for side in (left, right)
            )
            self.oddness += node.operator == "-" and both and not (a and b)
            return a + b if node.operator == "+" else a - b
        if node.operator in ("neg", "abs"):
            return -a if node.operator == "neg" else a
        if node.operator in ("*", "/") and (factor := constant(right)):
            return a * factor if node.operator == "*" else a / factor
        if node.operator == "*" and (factor := constant(left)):
            return b * factor
        return self._multiplied(node, weights)

    def _multiplied(self, node: Operation, weights: list[float]) -> float:
        left, right = node.operands[0], node.operands[-1]
        in_degrees = dimension_of(node, self.dimensions) == TEMPERATURE.dimension
        if node.operator in ("^", "sqrt"):
            power = constant(right) if node.operator == "^" else 0.5
            is_base_in_degrees = dimension_of(left, self.dimensions) == TEMPERATURE.dimension
            if power == 4 and is_base_in_degrees:
                self.oddness += not weights[0]
            elif isinstance(left, Operation):
                self.oddness += bool(weights[0])
            # A root of T^4 or of T * T is a temperature.
            return weights[0] if power == 1 else in_degrees
        for operand, weight in zip(node.operands, weights, strict=True):
            self.oddness += isinstance(operand, Operation) and not math.isclose(weight, 0)
        plain = [
            dimension_of(operand, self.dimensions) == DIMENSIONLESS for operand in node.operands
        ]
        return sum(weights) if in_degrees and any(plain) else 0
