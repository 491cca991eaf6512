"""Making one name the subject of an equation, and tidying the result as one would by hand."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import reduce
from statistics import NormalDist

from grader.worksheet.algebra import ONE, ZERO
from grader.worksheet.expression import Expression, Name, Number, Operation, names, operation
from grader.worksheet.functions import Function, FunctionName

_Linear = tuple[Expression, Expression]
"""The a and b of a + b x."""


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

    There are some if it stands once, or if the equation is linear in it or a ratio of such sides.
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
    top, bottom = left.operands if left.operator == "/" else (left, ONE)
    if (above := _linear(top, subject)) and (below := _linear(bottom, subject)):
        (a, b), (c, d) = above, below
        yield over(minus(times(right, c), a), minus(b, times(right, d)))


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
            return [operation("^", value, Number(2.0))]
        case "^" if first:
            root = operation("^", value, over(ONE, other))
            root = operation("sqrt", value) if other == Number(2.0) else root
            return [root, negative(root)]
        case "^":
            return [over(operation("ln", value), operation("ln", other))]
    inverse = _INVERSES.get(node.operator)
    return [operation(inverse, value)] if inverse else []


def _linear(node: Expression, subject: str) -> _Linear | None:
    if subject not in names(node):
        return node, ZERO
    if not isinstance(node, Operation):
        return ZERO, ONE
    left, right = _linear(node.operands[0], subject), _linear(node.operands[-1], subject)
    if left is None or right is None:
        return None
    (a, b), (c, d) = left, right
    match node.operator:
        case "+":
            return plus(a, c), plus(b, d)
        case "-":
            return minus(a, c), minus(b, d)
        case "neg":
            return negative(a), negative(b)
        case "*" if ZERO in (b, d):
            return times(a, c), plus(times(a, d), times(b, c))
        case "/" if d == ZERO:
            return over(a, c), over(b, c)
    return None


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
