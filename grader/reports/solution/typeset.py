"""An expression tree as segments, each narrow enough for a phone.

Browsers do not break lines inside <math>, so a formula that is too wide is cut at its operators,
and a fraction or root that is too wide is written on the line, where it can be cut as well.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple, TypeGuard

from grader.reports.solution.notation import (
    ATOM,
    POWER,
    PRODUCT,
    RAISED,
    SUM,
    THIN_SPACE,
    Leaf,
    Piece,
    bracketed,
    function_name,
    join,
    numeral,
    words,
)
from grader.worksheet.expression import COMPARISONS, PI, Expression, Name, Number, Operation

WIDEST = 29
"""In digits: what fits a phone's column with room for an operator in front."""
_SMALLER = 0.8
"""A fraction may be set this much smaller, to keep it stacked."""


def _operator(sign: str) -> Piece:
    markup = f'<mo form="infix" lspace="0.25em" rspace="0.25em">{escape(sign)}</mo>'
    return Piece(f" {sign} ", markup, 2.3)


def _mark(sign: str) -> Piece:
    return Piece(sign, f'<mo stretchy="false" lspace="0" rspace="0">{sign}</mo>', 0.7)


EQUALS = _operator("=")
_TIMES, _OVER = _operator("×"), _operator("/")
_SIGNS = {"+": _operator("+"), "-": _operator("−")}
_RELATIONS = {name: _operator(sign) for name, sign in zip(COMPARISONS, "<≤>≥=≠", strict=True)}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_COMMA = Piece(", ", '<mo separator="true">,</mo>', 1)
_BESIDE = Piece(" ", THIN_SPACE, 0.3)


class _Run(NamedTuple):
    """Pieces between which a line may break."""

    pieces: list[Piece]
    binding: int
    symbolic: bool

    @property
    def width(self) -> float:
        return sum(piece.width for piece in self.pieces)

    @property
    def whole(self) -> Piece:
        return join(*self.pieces)


def typeset(expression: Expression, leaves: Mapping[str, Leaf]) -> list[Piece]:
    return _run(expression, leaves).pieces


def statement(node: Expression, leaves: Mapping[str, Leaf]) -> list[Piece]:
    """The segments of an equation or a comparison, or of several joined by "and" and "or"."""
    if isinstance(node, Operation) and node.operator in ("and", "or"):
        first, second = (statement(operand, leaves) for operand in node.operands)
        return [*first, *_after(words(f" {node.operator} "), second)]
    if isinstance(node, Operation) and node.operator in _RELATIONS:
        left, right = (typeset(operand, leaves) for operand in node.operands)
        return equation(left, right, _RELATIONS[node.operator])
    return typeset(node, leaves)


def equation(
    left: Sequence[Piece], right: Sequence[Piece], relation: Piece = EQUALS
) -> list[Piece]:
    """The segments of "left = right". With no `left`, it continues the line before."""
    segments: list[Piece] = []
    for piece in [*left, *_after(relation, right)]:
        if segments and segments[-1].width + piece.width <= WIDEST + EQUALS.width:
            segments[-1] = join(segments[-1], piece)
            continue
        # The operator stays behind, or a row that ended "= 110 °C" would pass for the result.
        for sign in (*_SIGNS.values(), _TIMES, _OVER):
            if segments and piece.mathml.startswith(sign.mathml):
                segments[-1] = join(segments[-1], sign)
                text, markup = piece.text[len(sign.text) :], piece.mathml[len(sign.mathml) :]
                piece = Piece(text, markup, piece.width - sign.width)
        segments.append(piece)
    return segments


def _after(first: Piece, pieces: Sequence[Piece]) -> list[Piece]:
    return [join(first, pieces[0]), *pieces[1:]]


def _run(node: Expression, leaves: Mapping[str, Leaf]) -> _Run:
    if isinstance(node, Name):
        leaf = leaves[node.name]
        return _Run([leaf.piece], leaf.binding, leaf.symbolic)
    if isinstance(node, Number):
        piece = Piece("π", "<mi>π</mi>", 1.2) if node == PI else numeral(node.value)
        binding = SUM if node.value < 0 else PRODUCT if "×" in piece.text else ATOM
        return _Run([piece], binding, True)
    first = node.operands[0]
    if node.operator == "abs" and isinstance(first, Name) and (bare := leaves[first.name].bare):
        return _Run(_enclosed([bare], "|", "|"), ATOM, False)
    operands = [_run(operand, leaves) for operand in node.operands]
    if node.operator in ("ln", "log10") and _is_ratio(first):
        operands = [_on_the_line(first, leaves)]
    if node.operator == "^" and _is_ratio(power := node.operands[1], Number):
        operands[1] = _on_the_line(power, leaves)
    pieces, binding = _operation(node, operands)
    run = _Run(pieces, binding, all(operand.symbolic for operand in operands))
    return run._replace(pieces=[run.whole]) if run.width <= WIDEST else run


def _is_ratio(node: Expression, of: type = Name) -> TypeGuard[Operation]:
    operands = node.operands if isinstance(node, Operation) and node.operator == "/" else ()
    return bool(operands) and all(isinstance(operand, of) for operand in operands)


def _on_the_line(ratio: Operation, leaves: Mapping[str, Leaf]) -> _Run:
    """As in ln(r₂/r₁), which usually stands in a fraction already."""
    top, bottom = (_run(operand, leaves) for operand in ratio.operands)
    slash = _mark("/") if len(top.whole.text + bottom.whole.text) <= 4 else _OVER
    pieces = [*_held(top, PRODUCT), *_after(slash, _held(bottom, POWER))]
    return _Run(pieces, PRODUCT, top.symbolic and bottom.symbolic)


def _operation(node: Operation, operands: list[_Run]) -> tuple[list[Piece], int]:
    a, b = operands[0], operands[-1]
    match node.operator:
        case "+" | "-":
            negated = b.pieces[0].text.startswith("−")
            right = _enclosed(b.pieces) if negated else _held(b, PRODUCT * (node.operator == "-"))
            return [*a.pieces, *_after(_SIGNS[node.operator], right)], SUM
        case "neg":
            inner = _enclosed(a.pieces) if a.pieces[0].text[0] == "−" else _held(a, PRODUCT)
            return _after(_mark("−"), inner), PRODUCT
        case "*":
            return _product(node, a, b), PRODUCT
        case "/":
            return _quotient(a, b), PRODUCT
        case "^":
            return _power(_held(a, ATOM), b), POWER
        case "sqrt" if a.width <= WIDEST - 2:
            text, markup, width = a.whole
            return [Piece(f"√({text})", f"<msqrt>{markup}</msqrt>", width + 2)], POWER
        case "abs" | "floor" | "ceil":
            return _enclosed(a.pieces, *_FENCES[node.operator]), ATOM
    arguments = list(a.pieces)
    for operand in operands[1:]:
        arguments[-1] = join(arguments[-1], _COMMA)
        arguments += operand.pieces
    name = words("√") if node.operator == "sqrt" else function_name(node.operator)
    return _after(name, _enclosed(arguments)), POWER


def _product(node: Operation, a: _Run, b: _Run) -> list[Piece]:
    left = _held(a, PRODUCT)
    right = _enclosed(b.pieces) if b.pieces[0].text[0] == "−" else _held(b, PRODUCT)
    first, second = node.operands
    if isinstance(first, Number) and second == PI and first != PI:
        return [join(*left, *right)]
    after_fraction = isinstance(first, Operation) and first.operator == "/"
    beside = a.symbolic and b.symbolic and not after_fraction and not right[0].text[0].isdigit()
    fits = a.width + b.width + 3 <= WIDEST
    return [*left, *_after(_BESIDE if beside and fits else _TIMES, right)]


def _quotient(top: _Run, bottom: _Run) -> list[Piece]:
    above = _held(top, PRODUCT)
    below = _enclosed(bottom.pieces) if bottom.pieces[0].text[0] == "−" else _held(bottom, POWER)
    width = max(top.width, bottom.width)
    if width * _SMALLER > WIDEST:
        return [*above, *_after(_OVER, below)]
    texts = join(*above).text, join(*below).text
    slash = "/" if max(map(len, texts)) <= 2 else " / "
    markup = f"<mfrac>{_storey(top.whole)}{_storey(bottom.whole)}</mfrac>"
    if width > WIDEST:
        markup, width = f'<mstyle mathsize="{_SMALLER:.0%}">{markup}</mstyle>', width * _SMALLER
    return [Piece(slash.join(texts), markup, width + 0.5)]


def _storey(piece: Piece) -> str:
    """One half of a fraction. A fraction within it would otherwise shrink past reading."""
    if "<mfrac>" in piece.mathml:
        return f'<mstyle displaystyle="true">{piece.mathml}</mstyle>'
    return f"<mrow>{piece.mathml}</mrow>"


def _power(base: list[Piece], exponent: _Run) -> list[Piece]:
    last, raised = base[-1], exponent.whole
    if raised.text.isdigit():
        text = raised.text.translate(RAISED)
    else:
        text = "^" + join(*_held(exponent, ATOM)).text
    markup = f"<msup><mrow>{last.mathml}</mrow><mrow>{raised.mathml}</mrow></msup>"
    if last.mathml.startswith("<msub>"):
        indexed = last.mathml.removeprefix("<msub>").removesuffix("</msub>")
        markup = f"<msubsup>{indexed}<mrow>{raised.mathml}</mrow></msubsup>"
    return [*base[:-1], Piece(last.text + text, markup, last.width + 0.7 * raised.width)]


def _held(run: _Run, binding: int) -> list[Piece]:
    """In brackets, unless it holds together at least this tightly."""
    return run.pieces if run.binding >= binding else _enclosed(run.pieces)


def _enclosed(pieces: list[Piece], left: str = "(", right: str = ")") -> list[Piece]:
    if sum(piece.width for piece in pieces) <= WIDEST or len(pieces) == 1:
        return [bracketed(join(*pieces), left, right)]
    return _after(_mark(left), [*pieces[:-1], join(pieces[-1], _mark(right))])
