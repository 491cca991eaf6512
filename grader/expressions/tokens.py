"""Plainly spelt text to tokens."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from grader.expressions.spelling import FRACTION, UnreadableError
from grader.expressions.symbols import WORD, Symbols

MAX_TOKENS = 200

# A comma is a decimal point only where it cannot group thousands.
_DECIMAL = r"(?:0,[0-9]+|[0-9]+,(?![0-9]{3}(?![0-9]))[0-9]+|[0-9]*\.[0-9]+|[0-9]+)"
_NUMBER = re.compile(_DECIMAL)
_SCIENTIFIC = re.compile(rf"{_DECIMAL}(?:[eE][-+]?[0-9]+)?")
_SIGNS = "+-*/^()[]{}|" + FRACTION


class Token(NamedTuple):
    kind: str
    """A `Piece`'s kind, "sign" or "end"."""
    text: str
    spaced: bool = False
    """A space comes before it."""


class UnknownSymbolError(UnreadableError):
    def __init__(self, typed: str) -> None:
        super().__init__(f'"{typed}" is not one of the symbols for this part.')
        self.typed = typed


def tokenise(text: str, symbols: Symbols) -> list[Token]:
    """The tokens, and then one of the kind "end". Raises UnreadableError."""
    tokens = []
    for token in _tokens(text, symbols):
        tokens.append(token)
        if len(tokens) > MAX_TOKENS:
            raise UnreadableError(f"This has more than {MAX_TOKENS} symbols, numbers and signs.")
    return [*tokens, Token("end", "")]


def _tokens(text: str, symbols: Symbols) -> Iterator[Token]:
    numbers = _NUMBER if "e" in symbols or "E" in symbols else _SCIENTIFIC
    at = 0
    while at < len(text):
        spaced = text[at] == " "
        at += spaced
        if match := numbers.match(text, at):
            digits = match[0].replace(",", ".")
            if math.isinf(float(digits)):
                raise UnreadableError("A number in it is too large.")
            yield Token("number", digits, spaced)
        elif match := WORD.match(text, at):
            raised = text[match.end() :].lstrip().startswith("^")
            for index, (kind, name) in enumerate(_split(match[0], symbols, raised=raised)):
                yield Token(kind, name, spaced and not index)
        elif text[at] in _SIGNS:
            yield Token("sign", text[at], spaced)
        elif text[at] == ".":
            yield Token("sign", "*", spaced)
        else:
            shown = f'"{text[at]}"' if text[at].isprintable() else "A character in it"
            raise UnreadableError(f"{shown} has no meaning here.")
        at = match.end() if match else at + 1


def _split(word: str, symbols: Symbols, *, raised: bool) -> list[tuple[str, str]]:
    pieces = symbols.split(word)
    unknown = [text for kind, text in pieces if kind == "unknown" or (kind == "e" and not raised)]
    if unknown:
        # In πhL the stranger is h, but Tw and "radius" are each meant as one name.
        is_factor = len(unknown) == 1 and not re.fullmatch("[A-Z]?[a-z]+", word)
        raise UnknownSymbolError(unknown[0] if is_factor else word)
    return list(pieces)
