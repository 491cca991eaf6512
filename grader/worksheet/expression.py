"""Formula text to a tree. Nothing here, or anywhere, hands that text to Python."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache

from grader.findings import did_you_mean

MAX_FORMULA_LENGTH = 500
MAX_NESTING = 30

MAX_OPERATORS = 100

FUNCTIONS = frozenset(
    {"sqrt", "ln", "log10", "exp", "abs", "min", "max", "floor", "ceil"}
    | {"sin", "cos", "tan", "sinh", "cosh", "tanh", "acosh", "erf", "erfc"}
)
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


class FormulaError(ValueError):
    """A formula cannot be read, or its dimensions disagree."""


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Operation:
    """`operator` is one of + - * / ^, "neg", "and", "or", "not", a comparison or a function."""

    operator: str
    operands: tuple[Expression, ...]


Expression = Number | Name | Operation
PI = Number(math.pi)

_TOKEN = re.compile(
    r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z]\w*(?:\.[A-Za-z]\w*)*|[<>=!]=|\S", re.ASCII
)
_SPELLINGS = str.maketrans(
    {"−": "-", "×": "*", "·": "*", "÷": "/", "π": "pi", "²": "^2", "³": "^3", "\xa0": " "}
    | {"≤": "<=", "≥": ">=", "≠": "!="}
)


def operation(operator: str, *operands: Expression) -> Operation:
    return Operation(operator, operands)


def names(expression: Expression) -> Iterator[str]:
    """Every use of a name, left to right."""
    if isinstance(expression, Name):
        yield expression.name
    elif isinstance(expression, Operation):
        for operand in expression.operands:
            yield from names(operand)


def _compares(expression: Expression) -> bool:
    return isinstance(expression, Operation) and (
        expression.operator in COMPARISONS or any(map(_compares, expression.operands))
    )


@lru_cache(maxsize=4096)
def parse(text: str, own_functions: frozenset[str] = frozenset()) -> Expression:
    """Read a plugin's formula, which may compare, and may call the plugin's `own_functions`."""
    return _Parser(text, own_functions, conditions=True).read()


def parse_authored(text: str, *, conditions: bool = False) -> Expression:
    """Read a formula from a problem set. With `conditions` it may compare, and use and, or."""
    if len(text) > MAX_FORMULA_LENGTH:
        raise FormulaError(f"A formula may have at most {MAX_FORMULA_LENGTH} characters.")
    if len(re.findall(r"[-+*/^]", text.translate(_SPELLINGS))) > MAX_OPERATORS:
        raise FormulaError(
            f"A formula may have at most {MAX_OPERATORS} operators. Use derived constants."
        )
    return _Parser(text, conditions=conditions).read()


class _Parser:
    def __init__(self, text: str, own_functions: Collection[str] = (), *, conditions: bool) -> None:
        self.conditions = conditions
        text = text.translate(_SPELLINGS).replace("**", "^")
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        self.own_functions = own_functions
        self.functions = FUNCTIONS.union(own_functions)
        self.depth = 0

    def read(self) -> Expression:
        tree = self.formula()
        if token := self.tokens[-1]:
            hint = " Write * to multiply, and put units in [problems.constants]."
            raise FormulaError(f'Unexpected "{token}".{hint if token[0].isalnum() else ""}')
        return tree

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def formula(self) -> Expression:
        return self.either() if self.conditions else self.sum()

    def either(self) -> Expression:
        tree = self.both()
        while self.take("or"):
            tree = operation("or", tree, self.both())
        return tree

    def both(self) -> Expression:
        tree = self.comparison()
        while self.take("and"):
            tree = operation("and", tree, self.comparison())
        return tree

    def comparison(self) -> Expression:
        """a < b < c is read as a < b and b < c."""
        tree = left = self.sum()
        while operator := self.take(*COMPARISONS):
            if tree is not left and _compares(left):
                raise FormulaError("A comparison cannot itself be compared. Join them with and.")
            right = self.sum()
            link = operation(operator, left, right)
            tree, left = link if tree is left else operation("and", tree, link), right
        return tree

    def sum(self) -> Expression:
        tree = self.product()
        while operator := self.take("+", "-"):
            tree = operation(operator, tree, self.product())
        return tree

    def product(self) -> Expression:
        tree = self.signed()
        while operator := self.take("*", "/"):
            tree = operation(operator, tree, self.signed())
        return tree

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise FormulaError(f"A formula may nest at most {MAX_NESTING} deep.")
        if sign := self.take("-", "+"):
            tree = operation("neg", self.signed()) if sign == "-" else self.signed()
        else:
            tree = self.atom()
            if self.take("^"):
                tree = operation("^", tree, self.signed())
        self.depth -= 1
        return tree

    def atom(self) -> Expression:
        if self.take("("):
            return self.closed(self.formula())
        if not self.tokens[-1]:
            raise FormulaError("The formula ends where a name or a number should follow.")
        token = self.tokens.pop()
        if re.match(r"\.?\d", token, re.ASCII):
            if math.isinf(float(token)):
                raise FormulaError(f"{token} is too large a number.")
            return Number(float(token))
        if not re.match(r"[A-Za-z]", token):
            raise FormulaError(f'Unexpected "{token}".')
        if self.take("("):
            return self.closed(self.call(token))
        return PI if token == "pi" else Name(token)

    def call(self, function: str) -> Expression:
        if function not in self.functions:
            hint = did_you_mean("ln" if function == "log" else function, self.functions)
            known = ", ".join(sorted(self.functions))
            raise FormulaError(f'There is no function "{function}"; there are {known}.{hint}')
        arguments = [self.sum()]
        takes_several = function in ("min", "max") or function in self.own_functions
        while takes_several and self.take(","):
            arguments.append(self.sum())
        return operation(function, *arguments)

    def closed(self, tree: Expression) -> Expression:
        if not self.take(")"):
            found = f'"{self.tokens[-1]}"' if self.tokens[-1] else "the end"
            raise FormulaError(f'Expected ")" but found {found}.')
        return tree
