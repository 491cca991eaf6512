"""The ways that a student may get one formula wrong, found from the formula's own shape."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from grader.marking.slips import COMMON, ICE_POINT, LIKELY, RARE
from grader.marking.wording import last_word
from grader.units import kinds
from grader.worksheet.algebra import ONE, ZERO
from grader.worksheet.expression import PI, Expression, Name, Number, Operation, operation
from grader.worksheet.steps import Step

MAX_TERMS = 12
"""Of a longer sum, only the terms at its two ends are tried."""

_MISTAKEN_FUNCTIONS = {
    "ln": ("log10",),
    "log10": ("ln",),
    "tanh": ("tan", "sinh", "cosh"),
    "sinh": ("cosh", "sin"),
    "cosh": ("sinh", "cos"),
    "acosh": ("ln", "cosh"),
    "sin": ("cos",),
    "cos": ("sin",),
    "erf": ("erfc",),
    "erfc": ("erf",),
}
# Formulas for slabs, cylinders and spheres differ by these.
_SHAPE_CONSTANTS = (2, 3, 4, 6)
_RADII_ACROSS = {"radius": 1, "r": 1, "diameter": 2, "d": 2}

Symbols = Mapping[str, Step]
Signed = tuple[int, Expression]
"""A term and its sign, or a factor and its power."""


class Edit(NamedTuple):
    """One mistake in a formula."""

    id: str
    rank: int
    words: str
    """What was done, as in "left out {}"; `subject` fills the gap."""
    expression: Expression
    """The formula with the mistake in it."""
    subject: Expression = ONE


def shape_of(expression: Expression, symbols: Symbols) -> Hashable:
    """The same for formulas that differ only in which steps they read. Their edits correspond."""
    if isinstance(expression, Name):
        kind = symbols[expression.name].kind
        return kind.dimension, kind.absolute
    if isinstance(expression, Number):
        return expression.value
    return expression.operator, *(shape_of(operand, symbols) for operand in expression.operands)


def edits(expression: Expression, symbols: Symbols, scale_zero: float) -> Iterator[Edit]:
    """`scale_zero` is the zero, in kelvin, of the scale that the student's temperatures are on."""
    if not isinstance(expression, Operation):
        return
    operator = expression.operator
    if operator in ("+", "-"):
        pieces, join = _flattened(expression, "+", "-"), _sum
        yield from _sum_edits(pieces, symbols, scale_zero)
    elif operator in ("*", "/"):
        pieces, join = _flattened(expression, "*", "/"), _product
        yield from _product_edits(pieces, symbols, scale_zero)
    else:
        pieces, join = [(1, operand) for operand in expression.operands], None
        yield from _power_edits(expression) if operator == "^" else _function_edits(expression)
    for at, (sign, piece) in enumerate(pieces):
        for edit in edits(piece, symbols, scale_zero):
            changed = _with(pieces, at, (sign, edit.expression))
            whole = join(changed) if join else operation(operator, *(p for _, p in changed))
            yield edit._replace(expression=whole)


def _sum_edits(terms: list[Signed], symbols: Symbols, scale_zero: float) -> Iterator[Edit]:
    steps = [symbols[term.name] if isinstance(term, Name) else None for _, term in terms]
    for at, (sign, term) in enumerate(terms):
        if MAX_TERMS // 2 <= at < len(terms) - MAX_TERMS // 2:
            continue
        step = steps[at]
        # A temperature is left out, or has its sign changed, on the student's own scale.
        zero = Number(scale_zero) if step and step.kind.absolute else ZERO
        without = _sum(_with(terms, at, (sign, zero)))
        yield Edit("term-left-out", LIKELY, "left out {}", without, term)
        flipped = _sum([*_with(terms, at, (-sign, term)), (sign, zero), (sign, zero)])
        words = (
            "added {} in place of subtracting it"
            if sign < 0
            else "subtracted {} in place of adding it"
        )
        likely = at == 1 and len(terms) == 2 and zero is ZERO
        yield Edit("sign-flipped", LIKELY if likely else RARE, words, flipped, term)
        if zero is ZERO and not isinstance(term, Number):
            twice = _sum([*terms, (sign, term)])
            yield Edit("term-counted-twice", RARE, "counted {} twice", twice, term)
    if all(step and _is_resistance(step) for step in steps):
        parallel = operation("/", ONE, _sum([(1, operation("/", ONE, term)) for _, term in terms]))
        words = "combined resistances in series as if they were side by side"
        yield Edit("series-added-in-parallel", COMMON, words, parallel)
    if len(terms) == 2 and terms[1][0] < 0:
        first, second = terms[0][1], terms[1][1]
        if _is(first, "^") and _is(second, "^") and _operands(first)[1] == _operands(second)[1]:
            (a, power), (b, _) = _operands(first), _operands(second)
            words = "taken the power of a difference in place of the difference of the powers"
            yield Edit(
                "power-of-a-difference", COMMON, words, operation("^", operation("-", a, b), power)
            )
    if len(terms) == 2 and terms[0] == (1, ONE) and terms[1][0] < 0:
        yield Edit("term-left-out", LIKELY, "not subtracted {} from 1", terms[1][1], terms[1][1])


def _product_edits(factors: list[Signed], symbols: Symbols, scale_zero: float) -> Iterator[Edit]:
    for at, (power, factor) in enumerate(factors):
        without = _product(_with(factors, at, (power, ONE)))
        if isinstance(factor, Number):
            yield from _constant_edits(factors, at, factor)
            continue
        yield Edit("factor-left-out", LIKELY, "left out {}", without, factor)
        words = (
            "divided by {} in place of multiplying"
            if power > 0
            else "multiplied by {} in place of dividing"
        )
        moved = _product(_with(factors, at, (-power, factor)))
        yield Edit("factor-on-wrong-side", COMMON, words, moved, factor)
        if _is_temperature_difference(factor, symbols):
            # Students take hot less cold, so the offset is added to the size of a difference.
            stretch = operation("/", Number(ICE_POINT), operation("abs", factor))
            shifted = [*factors, (power, operation("+", ONE, stretch))]
            words = "added 273 to a temperature difference, which is the same in °C and K"
            yield Edit("offset-added-to-difference", LIKELY, words, _product(shifted))
        if not isinstance(factor, Name):
            continue
        twice = _product([*factors, (power, factor)])
        yield Edit("factor-used-twice", RARE, "squared {}, or used it twice", twice, factor)
        if symbols[factor.name].kind.absolute and scale_zero:
            shifted = _with(factors, at, (power, operation("-", factor, Number(scale_zero))))
            yield Edit(
                "celsius-for-kelvin", COMMON, "not put {} in kelvin", _product(shifted), factor
            )
    tops = [at for at, (power, f) in enumerate(factors) if power > 0 and not isinstance(f, Number)]
    bottoms = [
        at for at, (power, f) in enumerate(factors) if power < 0 and not isinstance(f, Number)
    ]
    if bottoms:
        inverted = _product([(-power, factor) for power, factor in factors])
        yield Edit("reciprocal", LIKELY, "turned a fraction upside down", inverted)
    if len(tops) == 1 and len(bottoms) > 1:
        for at in bottoms:
            turned = [(-p if i in (at, tops[0]) else p, f) for i, (p, f) in enumerate(factors)]
            pair = operation("and", factors[tops[0]][1], factors[at][1])
            yield Edit("ratio-upside-down", COMMON, "exchanged {}", _product(turned), pair)
    yield from _circle_edits(factors, symbols)
    yield from _log_mean_edits(factors)
    constants = [factor for _, factor in factors if isinstance(factor, Number) and factor != ONE]
    if len(constants) == 2 and PI in constants:
        other = next((factor for factor in constants if factor != PI), PI)
        rest = _product([item for item in factors if item[1] not in constants])
        yield Edit("constant-left-out", LIKELY, f"left out the {_spelt(other)}π", rest)


def _log_mean_edits(factors: list[Signed]) -> Iterator[Edit]:
    for at, (power, factor) in enumerate(factors):
        if not (_is(factor, "ln") and _is(_operands(factor)[0], "/")):
            continue
        ends = _operands(_operands(factor)[0])
        if (difference := (-power, operation("-", *ends))) in factors:
            mean = operation("/", operation("+", *ends), Number(2))
            rest = _with(
                _with(factors, at, (power, ONE)), factors.index(difference), (-power, mean)
            )
            words = "used the arithmetic mean in place of the logarithmic mean"
            yield Edit("arithmetic-mean", LIKELY, words, _product(rest))


def _circle_edits(factors: list[Signed], symbols: Symbols) -> Iterator[Edit]:
    """The area of a circle taken for the surface round it, or the other way about."""
    power = next((power for power, factor in factors if factor == PI), 0)
    for at, (own_power, factor) in enumerate(factors):
        is_squared = _is(factor, "^") and _operands(factor)[1] == Number(2)
        size = _operands(factor)[0] if is_squared else factor
        across = (
            _RADII_ACROSS.get(last_word(symbols[size.name]).lower())
            if isinstance(size, Name)
            else 0
        )
        if own_power != power or not across:
            continue
        rest = [
            item for item in _with(factors, at, (power, ONE)) if not isinstance(item[1], Number)
        ]
        if is_squared:
            round_it = _product([*rest, (power, Number(2 * math.pi / across)), (power, size)])
            words = "used the distance round, πD, in place of the cross-section, πD²/4"
            yield Edit("surface-for-cross-section", LIKELY, words, round_it)
        lengths = [item for item in rest if item[0] == power and _is_length(item[1], symbols)]
        circle = [(power, Number(math.pi / across**2)), (power, size), (power, size)]
        words = "used the cross-section, πD²/4, in place of the surface"
        if not is_squared or (power, Number(4)) in factors:
            rest = [item for item in rest if item not in lengths]
            yield Edit("cross-section-for-surface", LIKELY, words, _product([*rest, *circle]))


def _constant_edits(factors: list[Signed], at: int, constant: Number) -> Iterator[Edit]:
    def using(value: float) -> Expression:
        return _product(_with(factors, at, (factors[at][0], Number(value))))

    value, spelt = constant.value, _spelt(constant)
    if value == 1:
        return
    yield Edit("constant-left-out", LIKELY, f"left out the {spelt}", using(1))
    others = [n for n in _SHAPE_CONSTANTS if n != value] if value in _SHAPE_CONSTANTS[1:] else []
    for other in dict.fromkeys([*others, 2 * value]):
        written = "2π" if constant == PI else f"{other:g}"
        rank = RARE if other > max(*_SHAPE_CONSTANTS, 2 * math.pi) else COMMON
        words = f"used {written} in place of {spelt}"
        if other in (2 * value, value / 2):
            # Counting one of two ends or faces gives the same number.
            words += ", or lost or gained a factor of two some other way"
        yield Edit("wrong-constant", rank, words, using(other))


def _power_edits(power: Operation) -> Iterator[Edit]:
    base, exponent = power.operands
    if exponent == Number(2):
        yield Edit("square-left-out", LIKELY, "not squared {}", base, base)
    else:
        yield Edit("power-left-out", COMMON, "not raised {} to its power", base, base)
    if isinstance(exponent, Number):
        # 0.3 and 0.4 are the two exponents of a much used correlation.
        for other in {2: (3,), 3: (2,), 4: (2, 3), 0.3: (0.4,), 0.4: (0.3,)}.get(
            exponent.value, ()
        ):
            words = f"raised {{}} to the power {other}"
            rank = RARE if exponent.value in (2, 4) else COMMON
            yield Edit("wrong-power", rank, words, operation("^", base, Number(other)), base)


def _function_edits(call: Operation) -> Iterator[Edit]:
    function, argument = call.operator, call.operands[0]
    if function == "neg":
        yield Edit("sign-flipped", LIKELY, "lost a minus sign", argument)
    elif function == "sqrt":
        yield Edit("root-left-out", LIKELY, "not taken the square root", argument)
    elif function in ("floor", "ceil"):
        way, other = ("down", "ceil") if function == "floor" else ("up", "floor")
        yield Edit("wrong-rounding", LIKELY, f"not rounded {way} to a whole number", argument)
        words = f"rounded the wrong way: this needs rounding {way}"
        yield Edit("wrong-rounding", LIKELY, words, operation(other, argument))
    elif function in ("exp", "tan", *_MISTAKEN_FUNCTIONS):
        yield Edit("function-left-out", COMMON, f"not taken the {function}", argument)
    for at, other in enumerate(_MISTAKEN_FUNCTIONS.get(function, ())):
        words = f"used {other} where the formula needs {function}".replace("log10", "log₁₀")
        if other == "log10":
            yield Edit("log10-for-ln", LIKELY, words, operation(other, argument))
        else:
            yield Edit(
                "wrong-function", COMMON if at else LIKELY, words, operation(other, argument)
            )
    if function == "exp":
        words = "used a power of 10 in place of exp"
        yield Edit("wrong-function", RARE, words, operation("^", Number(10), argument))
    if function in ("sin", "cos", "tan"):
        in_degrees = operation(function, operation("*", argument, Number(math.pi / 180)))
        words = f"taken the {function} with the calculator set to degrees"
        yield Edit("degrees-for-radians", LIKELY, words, in_degrees)


def _flattened(expression: Expression, plus: str, minus: str, sign: int = 1) -> list[Signed]:
    if not (_is(expression, plus) or _is(expression, minus)):
        return [(sign, expression)]
    left, right = _operands(expression)
    right_sign = sign if _is(expression, plus) else -sign
    return [*_flattened(left, plus, minus, sign), *_flattened(right, plus, minus, right_sign)]


def _joined(pieces: Sequence[Signed], plus: str, minus: str, idle: Expression) -> Expression:
    def join(left: Expression, piece: Signed) -> Expression:
        sign, right = piece
        if left is idle and sign > 0:
            return right
        return operation(plus if sign > 0 else minus, left, right)

    return reduce(join, [piece for piece in pieces if piece[1] is not idle], idle)


def _sum(pieces: Sequence[Signed]) -> Expression:
    return _joined(pieces, "+", "-", ZERO)


def _product(pieces: Sequence[Signed]) -> Expression:
    return _joined(pieces, "*", "/", ONE)


def _with(pieces: Sequence[Signed], at: int, piece: Signed) -> list[Signed]:
    return [*pieces[:at], piece, *pieces[at + 1 :]]


def _is(expression: Expression, operator: str) -> bool:
    return isinstance(expression, Operation) and expression.operator == operator


def _operands(expression: Expression) -> tuple[Expression, ...]:
    return expression.operands if isinstance(expression, Operation) else ()


def _is_length(factor: Expression, symbols: Symbols) -> bool:
    return (
        isinstance(factor, Name) and symbols[factor.name].kind.dimension == kinds.LENGTH.dimension
    )


def _is_temperature_difference(factor: Expression, symbols: Symbols) -> bool:
    if isinstance(factor, Name):
        kind = symbols[factor.name].kind
        return kind.dimension == kinds.TEMPERATURE.dimension and not kind.absolute
    return _is(factor, "-") and all(
        isinstance(term, Name) and symbols[term.name].kind.absolute for term in _operands(factor)
    )


def _is_resistance(step: Step) -> bool:
    return step.kind in (kinds.RESISTANCE, kinds.RESISTANCE_PER_LENGTH, kinds.R_VALUE)


def _spelt(constant: Number) -> str:
    return "π" if constant == PI else f"{constant.value:g}"
