"""A plugin's own Python function or table, for its formulas to call."""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise

from grader.units.kinds import NUMBER, Kind

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Function:
    """Pass it to a formula as an input, and call it there: "I_0(m * r)".

    `compute` is passed one SI float for each kind in `takes`, and returns an SI float of the kind
    that it `gives`. It has no value where it returns NaN, or raises ValueError or ArithmeticError;
    `domain` is then shown to the problem's author. A worked solution shows `name`.
    """

    name: str
    compute: Callable[..., float]
    _: KW_ONLY
    takes: Sequence[Kind] = (NUMBER,)
    gives: Kind = NUMBER
    domain: str = ""
    is_table: bool = False

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z]\w*", self.name, re.ASCII):
            raise ValueError(f"A function's name is a letter, then letters, digits and _: {self}")
        if isinstance(self.takes, Kind) or not self.takes:
            raise ValueError(f"In {self.name}, takes must list the kind of each argument.")

    def __repr__(self) -> str:
        return f"<function {self.name}>"

    @classmethod
    def from_table(
        cls, name: str, rows: Iterable[Sequence[float]], *, takes: Kind, gives: Kind
    ) -> Function:
        """Straight lines between `rows` of (argument, value), in SI units; no value beyond them."""
        table = sorted((float(x), float(y)) for x, y in rows)
        xs = [x for x, _ in table]
        if len(xs) < 2 or not all(a < b for a, b in pairwise(xs)):
            raise ValueError(f"The table {name} needs two or more rows, with different arguments.")
        slack = _ROUNDING * (xs[-1] - xs[0])

        def interpolate(x: float) -> float:
            if not xs[0] - slack <= x <= xs[-1] + slack:
                return math.nan
            row = min(max(bisect_right(xs, x), 1), len(xs) - 1)
            (x_1, y_1), (x_2, y_2) = table[row - 1], table[row]
            return y_1 + (y_2 - y_1) * (x - x_1) / (x_2 - x_1)

        unit = "K" if takes.absolute else "in SI units"
        domain = f"Its table runs from {xs[0]:g} to {xs[-1]:g} {unit}."
        return cls(name, interpolate, takes=(takes,), gives=gives, domain=domain, is_table=True)

    def value(self, *arguments: float) -> float:
        if any(map(math.isnan, arguments)):
            return math.nan
        try:
            return float(self.compute(*arguments))
        except (ArithmeticError, ValueError):
            return math.nan
        except Exception as error:
            raise FunctionError(f"{self.name} failed ({type(error).__name__}: {error})") from error


class FunctionError(ValueError):
    """A plugin's function raised. As a ValueError, it costs only the step that called it."""


class FunctionName(str):
    """The operator of a call to a `Function`. It reads as the function's name, and is equal
    only to the operator of a call to that very function."""

    function: Function

    def __new__(cls, function: Function) -> FunctionName:
        name = super().__new__(cls, function.name)
        name.function = function
        return name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FunctionName) and other.function is self.function

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.function)
