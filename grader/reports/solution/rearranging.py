"""Making one name the subject of an equation, and tidying the result as one would by hand."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial, reduce
from itertools import starmap, zip_longest
from statistics import NormalDist

from grader.worksheet.algebra import ONE, ZERO
from grader.worksheet.expression import Expression, Name, Number, Operation, names, operation
from grader.worksheet.functions import Function, FunctionName

_Polynomial = list[Expression]
"""The a, b, c… of a + b x + c x² + …"""
_TWO = Number(2.0)


def _erfc_inverse(y: float) -> float:
    return -NormalDist().inv_cdf(y / 2) / math.sqrt(2)


_INVERSES: dict[str, str] = {
    "ln": "exp",
    "exp": "ln",
    "cosh": "acosh",
    "acosh": "cosh",
    "sinh": FunctionName(Function("asinh", math.asinh)),
    "tanh": FunctionName(Function("atanh", math.atanh)),
    "erfc": FunctionName(Function("erfcinv", _erfc_inverse)),
    "erf": FunctionName(Function("erfinv", lambda y: _erfc_inverse(1 - y))),
}


def solutions(left: Expression, right: Expression, subject: str) -> Iterator[Expression]:
    """Each formula for `subject` that may follow from left = right; the numbers tell which does.

    There are some if it stands once, or if the equation is a quadratic in it or in its reciprocal.
    """
    if subject in names(right):
        left, right = (minus(left, right), ZERO) if subject in names(left) else (right, left)
    if not isinstance(left, Operation):
        yield right
        return
    terms = _terms(left)
    own = [term for term in terms if subject in names(term)]
    if len(own) < len(terms):
        others = reduce(plus, [term for term in terms if term not in own])
        yield from solutions(reduce(plus, own), minus(right, others), subject)
        return
    holders = [index for index, item in enumerate(left.operands) if subject in names(item)]
    if len(holders) == 1:
        for value in _undone(left, holders[0], right):
            yield from solutions(left.operands[holders[0]], value, subject)
        return
    yield from _cleared(left, right, subject)
    # An area divides every resistance of a wall, so their sum is linear in 1 / A.
    inverted = replaced(left, {subject: operation("/", ONE, Name(subject))})
    yield from (over(ONE, root) for root in _cleared(inverted, right, subject))


def _cleared(left: Expression, right: Expression, subject: str) -> list[Expression]:
    """The roots, if `left` is a polynomial in `subject` or a ratio of two."""
    top: Expression = left
    bottom: Expression = ONE
    if isinstance(left, Operation) and left.operator == "/":
        top, bottom = left.operands
    if (above := _polynomial(top, subject)) and (below := _polynomial(bottom, subject)):
        return _roots(_termwise(minus, above, [times(right, term) for term in below]))
    return []


def replaced(node: Expression, formulas: Mapping[str, Expression]) -> Expression:
    """The expression with a formula in place of each of these names."""
    if isinstance(node, Operation):
        return Operation(node.operator, tuple(replaced(item, formulas) for item in node.operands))
    return formulas.get(node.name, node) if isinstance(node, Name) else node


def size(node: Expression) -> int:
    """How many names, numbers and operators it has."""
    return 1 + sum(map(size, node.operands)) if isinstance(node, Operation) else 1


def functions_in(node: Expression) -> Iterator[Function]:
    """The plugin's own functions and tables that it calls."""
    if isinstance(node, Operation):
        if isinstance(node.operator, FunctionName):
            yield node.operator.function
        for operand in node.operands:
            yield from functions_in(operand)


def called(node: Expression) -> Function | None:
    """The plugin's function or table, if the whole formula is one call of it."""
    is_call = isinstance(node, Operation) and isinstance(node.operator, FunctionName)
    return next(functions_in(node)) if is_call else None


def _terms(node: Expression) -> list[Expression]:
    if isinstance(node, Operation) and node.operator == "+":
        return [term for operand in node.operands for term in _terms(operand)]
    return [node]


def _undone(node: Operation, index: int, value: Expression) -> list[Expression]:
    """What one operand can be, for the operation to give `value`."""
    first, other = index == 0, node.operands[index - 1]
    match node.operator:
        case "-":
            return [plus(value, other) if first else minus(other, value)]
        case "*":
            return [over(value, other)]
        case "/":
            return [times(value, other) if first else over(other, value)]
        case "neg":
            return [negative(value)]
        case "abs":
            return [value, negative(value)]
        case "sqrt":
            return [operation("^", value, _TWO)]
        case "^" if first:
            root = operation("^", value, over(ONE, other))
            root = operation("sqrt", value) if other == _TWO else root
            return [root, negative(root)]
        case "^":
            return [over(operation("ln", value), operation("ln", other))]
    inverse = _INVERSES.get(node.operator)
    return [operation(inverse, value)] if inverse else []


def _roots(coefficients: _Polynomial) -> list[Expression]:
    """Where a + b x, or a + b x + c x², is zero."""
    if len(coefficients) == 2:
        return [over(negative(coefficients[0]), coefficients[1])]
    if len(coefficients) != 3:
        return []
    a, b, c = coefficients
    # As x² + 2 p x = q, whose factors cancel where those of the usual formula do not.
    p, q = over(b, times(_TWO, c)), over(negative(a), c)
    square = ZERO if p == ZERO else operation("^", _negated(p) or p, _TWO)
    root = operation("sqrt", plus(square, q))
    return [minus(root, p), minus(negative(p), root)]


def _polynomial(node: Expression, subject: str) -> _Polynomial | None:
    if subject not in names(node):
        return [node]
    if not isinstance(node, Operation):
        return [ZERO, ONE]
    if node.operator in ("*", "/"):
        sign, top, bottom = factors(node)
        if any(subject in names(factor) for factor in bottom):
            return None
        terms = _multiplied([_polynomial(factor, subject) for factor in top])
        scale = ONE if sign > 0 else negative(ONE)
        return terms and [over(times(scale, term), _product(bottom)) for term in terms]
    left = _polynomial(node.operands[0], subject)
    if node.operator == "^" and node.operands[1] == _TWO:
        return _multiplied([left, left])
    if node.operator == "neg":
        return left and list(map(negative, left))
    if node.operator in ("+", "-") and left and (right := _polynomial(node.operands[1], subject)):
        return _termwise(plus if node.operator == "+" else minus, left, right)
    return None


def _termwise(
    combine: Callable[[Expression, Expression], Expression], a: _Polynomial, b: _Polynomial
) -> _Polynomial:
    return list(starmap(combine, zip_longest(a, b, fillvalue=ZERO)))


def _multiplied(polynomials: list[_Polynomial | None]) -> _Polynomial | None:
    product: _Polynomial = [ONE]
    for polynomial in polynomials:
        if polynomial is None:
            return None
        rows = [
            [*[ZERO] * power, *(times(earlier, term) for earlier in product)]
            for power, term in enumerate(polynomial)
        ]
        product = reduce(partial(_termwise, plus), rows)
    return product


def _negated(node: Expression) -> Expression | None:
    """The x of -x."""
    return node.operands[0] if isinstance(node, Operation) and node.operator == "neg" else None


def _is_difference(node: Expression) -> bool:
    return isinstance(node, Operation) and node.operator == "-"


def negative(node: Expression) -> Expression:
    if isinstance(node, Operation) and node.operator == "-":
        return operation("-", *node.operands[::-1])
    return _negated(node) or (ZERO if node == ZERO else operation("neg", node))


def plus(a: Expression, b: Expression) -> Expression:
    if ZERO in (a, b):
        return b if a == ZERO else a
    if positive := _negated(b):
        return minus(a, positive)
    return minus(b, positive) if (positive := _negated(a)) else operation("+", a, b)


def minus(a: Expression, b: Expression) -> Expression:
    if ZERO in (a, b):
        return negative(b) if a == ZERO else a
    if positive := _negated(b):
        return plus(a, positive)
    return negative(plus(positive, b)) if (positive := _negated(a)) else operation("-", a, b)


def times(a: Expression, b: Expression) -> Expression:
    return as_one_fraction(operation("*", a, b))


def over(a: Expression, b: Expression) -> Expression:
    return as_one_fraction(operation("/", a, b))


def factors(node: Expression) -> tuple[int, list[Expression], list[Expression]]:
    """A product's sign, and its factors above and below the line."""
    if positive := _negated(node):
        sign, top, bottom = factors(positive)
        return -sign, top, bottom
    if not (isinstance(node, Operation) and node.operator in ("*", "/")):
        return 1, [] if node == ONE else [node], []
    (sign, top, bottom), (other_sign, above, below) = map(factors, node.operands)
    if node.operator == "/":
        above, below = below, above
    return sign * other_sign, top + above, bottom + below


def as_one_fraction(node: Expression) -> Expression:
    """A product or quotient with like factors cancelled, numbers first and brackets last."""
    sign, top, bottom = factors(node)
    if ZERO in top:
        return ZERO
    for factor in list(top):
        if factor in bottom:
            top.remove(factor)
            bottom.remove(factor)
    if sign < 0 and (difference := next(filter(_is_difference, top), None)):
        sign, top[top.index(difference)] = 1, negative(difference)
    fraction = operation("/", _product(top), _product(bottom)) if bottom else _product(top)
    return fraction if sign > 0 else negative(fraction)


def _product(items: list[Expression]) -> Expression:
    items = sorted(items, key=lambda item: (Number, Name, Operation).index(type(item)))
    return reduce(lambda a, b: operation("*", a, b), items) if items else ONE
