"""Tokens to every formula tree that they may mean."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from grader.expressions.products import (
    Factor,
    Join,
    NamedFunction,
    Readings,
    combined,
    read_product,
)
from grader.expressions.spelling import FRACTION, UnreadableError
from grader.expressions.tokens import Token
from grader.worksheet.expression import PI, Name, Number, operation

MAX_DEPTH = 20

_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_MINUS_ONE = operation("neg", Number(1))


def parse(tokens: Sequence[Token], *, across_times: bool = False) -> Readings:
    """With `across_times`, 1/2*k may also be 1/(2*k). Raises UnreadableError."""
    parser = _Parser(tokens, across_times)
    trees = parser.sum()
    if parser.next.kind != "end":
        raise UnreadableError(f'The "{parser.next.text}" has no bracket to close.')
    return trees


class _Parser:
    def __init__(self, tokens: Sequence[Token], across_times: bool) -> None:
        self._tokens, self._across_times = tokens, across_times
        self._at = self._depth = 0
        self._opened = [""]

    @property
    def next(self) -> Token:
        return self._tokens[self._at]

    def sum(self) -> Readings:
        negative = self._take("+", "-") == "-"
        trees = _negated(self._product()) if negative else self._product()
        while sign := self._take("+", "-"):
            trees = combined(sign, trees, self._product())
        return trees

    def _take(self, *signs: str) -> str | None:
        if self.next.kind != "sign" or self.next.text not in signs:
            return None
        return self._advance().text

    def _advance(self) -> Token:
        self._at += 1
        return self._tokens[self._at - 1]

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise UnreadableError(f"This is nested more than {MAX_DEPTH} deep.")
        yield
        self._depth -= 1

    def _product(self) -> Readings:
        factors = self._factors(Join.NOTHING)
        while (join := self._join()) is not None:
            factors += self._factors(join)
        return read_product(factors, across_times=self._across_times)

    def _join(self) -> Join | None:
        """What joins the next factor to the last; None at the end of the product."""
        if sign := self._take("*", "/"):
            return Join.TIMES if sign == "*" else Join.SLASH
        token, before = self.next, self._tokens[self._at - 1]
        closes = token.text == "|" and self._opened[-1] == "|"
        if token.kind == "end" or closes or (token.kind == "sign" and token.text in "+-)]}"):
            return None
        if token.kind == "number":
            after = self._tokens[self._at + 1]
            # Pasting turns (a + b)² into (a + b)2, which is not to be taken for a product.
            if before.kind == "number" or after.kind in ("sign", "end"):
                raise UnreadableError(f"Put * or ^ before the {token.text}.")
        return Join.SPACE if token.spaced else Join.NOTHING

    def _factors(self, join: Join) -> list[Factor]:
        """One factor; or a function with no brackets, and the first factor of its argument."""
        with self._deeper():
            if self._take("-"):
                first, *rest = self._factors(join)
                if first.readings:
                    return [first._replace(readings=_negated(first.readings)), *rest]
                return [Factor(join, [_MINUS_ONE]), first._replace(join=Join.NOTHING), *rest]
            if self.next.kind not in ("function", "e"):
                bracketed = self.next.kind == "sign"
                return [Factor(join, self._raised(self._atom()), bracketed=bracketed)]
            function = self._function()
            if self.next.text not in _CLOSING:
                return [Factor(join, [], function), *self._factors(Join.NOTHING)]
            calls = [function.of(tree) for tree in self._atom()]
            return [Factor(join, self._raised(calls), function)]

    def _function(self) -> NamedFunction:
        token = self._advance()
        raised = self._take("^")
        if token.kind == "e":
            return NamedFunction("exp")
        if not raised:
            return NamedFunction(token.text)
        power = self._exponent()[0]
        if power != _MINUS_ONE:
            return NamedFunction(token.text, power)
        if token.text != "cosh":
            raise UnreadableError(f"{token.text}⁻¹ is not a function that can be used here.")
        return NamedFunction("acosh")

    def _raised(self, base: Readings) -> Readings:
        return combined("^", base, self._exponent()) if self._take("^") else base

    def _exponent(self) -> Readings:
        with self._deeper():
            negative = self._take("+", "-") == "-"
            trees = self._raised(self._atom())
        return _negated(trees) if negative else trees

    def _atom(self) -> Readings:
        if self.next.kind == "end":
            raise UnreadableError("It ends where a symbol or a number should follow.")
        kind, text, _ = self._advance()
        if kind == "number":
            return [Number(float(text))]
        if kind == "symbol":
            return [Name(text)]
        if kind == "pi":
            return [PI]
        if text == FRACTION:
            with self._deeper():
                return combined("/", self._atom(), self._atom())
        if text not in _CLOSING:
            raise UnreadableError(f'A symbol, a number or a bracket is missing before "{text}".')
        self._opened.append(text)
        trees = self.sum()
        if not self._take(_CLOSING[self._opened.pop()]):
            raise UnreadableError(f'A "{text}" is not closed.')
        return [operation("abs", tree) for tree in trees] if text == "|" else trees


def _negated(trees: Readings) -> Readings:
    return [operation("neg", tree) for tree in trees]
