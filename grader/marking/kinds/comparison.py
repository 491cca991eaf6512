"""Whether an expression takes the same values as a key, over several sets of givens."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from grader.marking.kinds.variation import Sample, Variation
from grader.marking.slips import ICE_POINT
from grader.worksheet.arithmetic import NAN, Values, compile_expression
from grader.worksheet.expression import PI, Expression, Number, Operation

_EXACT = 1e-6
_ROUNDED = 5e-3
"""The tolerance of an answer with a rounded number in it, such as 6.28 for 2π."""
_NOISE = 1e-11
"""As a share of the largest like quantity in the working: what arithmetic may lose."""
_JIGGLES = (1e-14, 1e-13, 1e-12)
_EXACT_DENOMINATOR = 16
"""0.5 and 0.125 are no roundings."""
_SEVEN = Number(7)


class TrialPoint(NamedTuple):
    """One set of givens, with temperatures counted from one zero."""

    symbols: Values
    zero: float
    """What to add to an answer for SI units: not 0 for a temperature in °C."""
    key: float
    scale: float
    """What a tolerance is a share of: the key, or for a temperature its span."""
    noise: float


def points(variation: Variation, samples: Sequence[Sample]) -> list[list[TrialPoint]]:
    """The samples in each scale that a student may have in mind: K, and °C.

    Where the physics does not care, an answer is right in both. Where it does, as in radiation,
    T⁴ is right in one and (T + 273)⁴ in another.
    """
    steps = [variation.part.step, *variation.part.symbols.values()]
    has_temperatures = any(step.kind.absolute for step in steps)
    zeros = (0, ICE_POINT, round(ICE_POINT)) if has_temperatures else (0,)
    return [[_point(variation, sample.values, zero) for sample in samples] for zero in zeros]


def _point(variation: Variation, values: Values, zero: float) -> TrialPoint:
    step, symbols = variation.part.step, variation.part.symbols.values()
    key = values[step.slot]
    alike = [abs(values[s.slot]) for s in variation.steps if s.kind == step.kind and s.has_value]
    scale = abs(key)
    if step.kind.absolute:
        spans = [abs(values[symbol.slot] - key) for symbol in symbols if symbol.kind.absolute]
        scale = max(spans, default=scale)
    return TrialPoint(
        symbols=[values[symbol.slot] - zero * symbol.kind.absolute for symbol in symbols],
        zero=zero * step.kind.absolute,
        key=key,
        scale=scale,
        noise=_NOISE * max(filter(math.isfinite, [key, *alike]), default=0),
    )


class TypedFormula:
    """One reading of an answer, as a function of the symbols in the order of `names`."""

    def __init__(self, tree: Expression, names: Iterable[str]) -> None:
        self.tree = tree
        self._compute = compile_expression(tree, {name: at for at, name in enumerate(names)})
        self.tolerance = _ROUNDED if has_decimals(tree) else _EXACT

    def at(self, point: TrialPoint) -> float:
        """Its value in SI units: infinite if it overflows, and NaN if it has none."""
        try:
            return self._compute(point.symbols) + point.zero
        except OverflowError:
            return math.inf
        except (ArithmeticError, ValueError):
            return NAN

    def is_near(self, point: TrialPoint, expected: float) -> bool:
        scale = point.scale if point.zero or point.scale != abs(point.key) else abs(expected)
        return abs(self.at(point) - expected) <= self.tolerance * scale + point.noise

    def matches(
        self, points: Sequence[TrialPoint], expected: Iterable[float] | None = None
    ) -> bool:
        """Whether it gives the key, or the `expected` values, wherever those are known."""
        expected = (point.key for point in points) if expected is None else expected
        agreed = unsure = 0
        for point, value in zip(points, expected, strict=True):
            if math.isnan(value):
                continue
            if self.is_near(point, value):
                agreed += 1
            elif self._is_lost(point, value):
                unsure += 1
            else:
                return False
        return agreed > unsure and agreed >= len(points) / 4

    def _is_lost(self, point: TrialPoint, expected: float) -> bool:
        """Whether arithmetic fails it here, as it does cosh(mx) − tanh(mL) sinh(mx) at large mL."""
        value = self.at(point)
        if math.isinf(value):
            return True
        for jiggle in _JIGGLES:
            symbols = [x * (1 + jiggle * math.sin(at + 1)) for at, x in enumerate(point.symbols)]
            if abs(self.at(point._replace(symbols=symbols)) - value) > abs(value - expected) / 10:
                return True
        return False


def has_decimals(tree: Expression) -> bool:
    """Whether it holds a number that is rounded or measured, such as 6.28 or 0.04."""
    return any(number * _EXACT_DENOMINATOR % 1 for number in _numbers(tree))


def _numbers(tree: Expression) -> Iterator[float]:
    """Those that were typed as digits, but for the 273.15 of a temperature."""
    if isinstance(tree, Number) and tree != PI and tree.value != ICE_POINT:
        yield tree.value
    elif isinstance(tree, Operation):
        if tree.operator == "/" and tree.operands[1] == _SEVEN:
            yield 22 / 7  # For π.
        for operand in tree.operands:
            yield from _numbers(operand)
