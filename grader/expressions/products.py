"""The readings of a run of factors that brackets do not settle, such as 1/2πk or ln a/b."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from grader.expressions.spelling import UnreadableError
from grader.worksheet.expression import Expression, Number, operation

MAX_READINGS = 64

Readings = list[Expression]
"""What a piece of text may mean, the likeliest first."""

_RECIPROCALS = {"cot": "tan", "coth": "tanh", "sech": "cosh", "csch": "sinh"}


class Join(IntEnum):
    """What comes before a factor, from the tightest to the loosest."""

    NOTHING = 0
    SPACE = 1
    TIMES = 2
    SLASH = 3


class NamedFunction(NamedTuple):
    name: str
    power: Expression | None = None
    """As in sin²x."""

    def of(self, argument: Expression) -> Expression:
        tree = operation(_RECIPROCALS.get(self.name, self.name), argument)
        if self.name in _RECIPROCALS:
            tree = operation("/", Number(1), tree)
        return operation("^", tree, self.power) if self.power else tree


class Factor(NamedTuple):
    join: Join
    readings: Readings
    """Empty for a `function` with no brackets, whose argument is among the factors after it."""
    function: NamedFunction | None = None
    bracketed: bool = False


def bounded(readings: Iterable[Expression]) -> Readings:
    found = list(islice(readings, MAX_READINGS + 1))
    if len(found) > MAX_READINGS:
        raise UnreadableError(
            "This can be read in too many ways. Put brackets round what follows each / or function."
        )
    return found


def combined(operator: str, left: Readings, right: Readings) -> Readings:
    return bounded(operation(operator, a, b) for a in left for b in right)


def read_product(factors: Sequence[Factor], *, across_times: bool) -> Readings:
    """With `across_times`, a denominator may run on past a multiplication sign: 1/2*k."""
    return bounded(
        tree for run in _with_arguments(factors, across_times) for tree in _run(run, across_times)
    )


def _with_arguments(factors: Sequence[Factor], across_times: bool) -> Iterator[list[Factor]]:
    """The factors, for each way of giving the functions with no brackets their arguments."""
    # From the right, so that in "ln sin x" the inner function is whole before the outer takes it.
    at = next((i for i in reversed(range(len(factors))) if not factors[i].readings), None)
    if at is None:
        yield list(factors)
        return
    bare, rest = factors[at], factors[at + 1 :]
    assert bare.function
    for end in _argument_ends(bare.function, rest):
        argument = _run(rest[:end], across_times)
        call = bare._replace(readings=[bare.function.of(tree) for tree in argument])
        yield from _with_arguments([*factors[:at], call, *rest[end:]], across_times)


def _argument_ends(function: NamedFunction, rest: Sequence[Factor]) -> list[int]:
    """An argument never splits a run like mL, and never takes in the next function."""
    last = next((i for i in range(1, len(rest)) if rest[i].function), len(rest))
    ends = [i for i in range(1, last) if rest[i].join or rest[i].bracketed] + [last]
    if function.name in ("ln", "log10") and ends[1:] and rest[ends[0]].join == Join.SLASH:
        ends[:2] = ends[1], ends[0]  # A logarithm is usually of a ratio.
    return ends


def _run(factors: Sequence[Factor], across_times: bool) -> Readings:
    slashes = [i for i in range(1, len(factors)) if factors[i].join == Join.SLASH]
    ends = [*slashes, len(factors)]
    trees = _multiplied(factors[0].readings, factors[1 : ends[0]])
    for start, end in zip(slashes, ends[1:], strict=True):
        after, top = factors[start:end], trees
        trees = bounded(
            tree
            for cut in _denominator_ends(after, across_times)
            for below in [_multiplied(after[0].readings, after[1:cut])]
            for tree in _multiplied(combined("/", top, below), after[cut:])
        )
    return trees


def _denominator_ends(after: Sequence[Factor], across_times: bool) -> list[int]:
    """After one factor, after them all, or at a break such as the one in g/2k (L² − x²)."""
    signs = [i for i in range(1, len(after)) if after[i].join == Join.TIMES]
    last = signs[0] if signs and not across_times else len(after)
    breaks = [
        i
        for i in range(2, last)
        if after[i].bracketed or after[i].function or after[i].join > after[i - 1].join
    ]
    likeliest = [1] if after[0].bracketed else []
    return list(dict.fromkeys([*likeliest, *breaks, last, 1]))


def _multiplied(trees: Readings, factors: Sequence[Factor]) -> Readings:
    for factor in factors:
        trees = combined("*", trees, factor.readings)
    return trees
