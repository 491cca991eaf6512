"""A student's expression: any text at all gives an `ExpressionReading`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from grader.expressions.display import show, symbol_text
from grader.expressions.parser import parse
from grader.expressions.products import Readings
from grader.expressions.spelling import MAX_EXPRESSION_LENGTH, UnreadableError, plain
from grader.expressions.symbols import WORD, Symbols
from grader.expressions.tokens import Token, UnknownSymbolError, tokenise
from grader.units import QuantityError, read_unit
from grader.units.kinds import Dimension
from grader.worksheet.dimensions import dimension_of
from grader.worksheet.expression import Expression, FormulaError

_NAME = rf"{WORD.pattern} ?(?:\( ?{WORD.pattern}(?: ?, ?{WORD.pattern})? ?\))?"
_DERIVATIVE = r"dT ?/ ?d\w|\\ ?\{dT\} ?\{d\w\}"
_SUBJECT = re.compile(rf"(?:{_DERIVATIVE}|{_NAME})? ?:?")
_MAX_SUBJECT_LENGTH = 24
_UNIT_AT_THE_END = re.compile(r" ?\[([^][]+)\]$| \((\S+)\)$| (\S+)$")
_MAX_UNIT_LENGTH = 30


class ExpressionReading(NamedTuple):
    """How an expression was read."""

    status: Literal["read", "blank", "unreadable"]
    trees: tuple[Expression, ...] = ()
    """Each thing that it may mean, the likeliest first."""
    strained: tuple[Expression, ...] = ()
    """What it means if a denominator runs on past a multiplication sign, as in 1/2*k."""
    note: str = ""
    """For the student: why it could not be read."""

    @property
    def shown(self) -> str:
        """The likeliest reading, in our own spelling."""
        return show(self.trees[0]).text if self.trees else ""

    @property
    def mathml(self) -> str:
        """The likeliest reading as a <math> element. It holds none of the student's own text."""
        if not self.trees:
            return ""
        return f'<math displaystyle="true">{show(self.trees[0]).mathml}</math>'


class ExpressionReader:
    """Reads the answers to one part.

    `symbols` has the dimension of each symbol, and `wanted` is that of the answer. They only put
    the readings in order.
    """

    def __init__(self, symbols: Mapping[str, Dimension], wanted: Dimension) -> None:
        self._dimensions, self._wanted = symbols, wanted
        self._symbols = Symbols(symbols)

    def read(self, text: str) -> ExpressionReading:
        if text.strip() in ("", "'"):
            return ExpressionReading("blank")
        try:
            tokens = self._tokens(text)
            trees = parse(tokens)
        except UnknownSymbolError as error:
            return ExpressionReading("unreadable", note=f"{error} {self._advice(error.typed)}")
        except UnreadableError as error:
            return ExpressionReading("unreadable", note=str(error))
        strained = tuple(_strained(tokens, len(trees)))
        if len(trees) > 1:
            trees.sort(key=self._unlikeliness)
        return ExpressionReading("read", tuple(trees), strained)

    def _tokens(self, text: str) -> list[Token]:
        try:
            return tokenise(_right_side(plain(text)), self._symbols)
        except UnreadableError:
            if (bare := self._without_unit(text)) is None:
                raise
        return tokenise(_right_side(plain(bare)), self._symbols)

    def _without_unit(self, text: str) -> str | None:
        """The text before the answer's own SI unit, as in "L/kA [K/W]"; None if it has none."""
        found = _UNIT_AT_THE_END.search(text.rstrip()[-_MAX_UNIT_LENGTH:])
        if not found or len(text) > MAX_EXPRESSION_LENGTH or not any(self._wanted):
            return None
        written = next(filter(None, found.groups()))
        try:
            unit = read_unit(written)
        except QuantityError:
            return None
        # A last K may as well be a k in the wrong case.
        if (unit.dimension, unit.scale) != (self._wanted, 1) or self._symbols.in_other_case(
            written
        ):
            return None
        return text.rstrip().removesuffix(found[0])

    def _unlikeliness(self, tree: Expression) -> int:
        try:
            return dimension_of(tree, self._dimensions) != self._wanted
        except FormulaError:
            return 2

    def _advice(self, typed: str) -> str:
        if meant := self._symbols.in_other_case(typed):
            return f"Capitals matter: did you mean {symbol_text(meant)}?"
        if typed == "In":
            return "The logarithm is ln, with a small L."
        return f"Use only {', '.join(map(symbol_text, self._dimensions)) or 'numbers'}."


def _right_side(text: str) -> str:
    """The expression, without a name such as "R =" or "T(x) =" in front."""
    # A spreadsheet puts an apostrophe before text that looks like a formula.
    *subjects, expression = text.removeprefix("'").rstrip(".;, ").split("=")
    for subject in map(str.strip, subjects):
        if len(subject) > _MAX_SUBJECT_LENGTH or not _SUBJECT.fullmatch(subject):
            raise UnreadableError(
                'Give one expression for what is asked, with at most its name before the "=".'
            )
    return expression.strip()


def _strained(tokens: list[Token], usual: int) -> Readings:
    """The readings across multiplication signs, if they are more than the `usual` number."""
    if not {"*", "/"} <= {token.text for token in tokens}:
        return []
    try:
        trees = parse(tokens, across_times=True)
    except UnreadableError:
        return []
    return trees if len(trees) > usual else []
