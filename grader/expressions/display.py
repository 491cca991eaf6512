"""A reading shown back to the student, as a line of text and as MathML."""

from __future__ import annotations

from html import escape
from typing import NamedTuple

from grader.expressions.symbols import stem_and_index
from grader.worksheet.expression import PI, Expression, Name, Number, Operation

_SUM, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(5)
"""How tightly a piece of text holds together, and so whether it needs brackets."""

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_THIN_SPACE = '<mspace width="0.17em"></mspace>'


class Shown(NamedTuple):
    """`text` has one reading, and can be typed in again. `mathml` goes inside a <math>."""

    text: str
    mathml: str
    binding: int = _ATOM


def symbol_text(name: str) -> str:
    """Such as "r₂" for "r2", and "θ_b" for "theta_b"."""
    return _symbol(name).text


def symbol_mathml(name: str) -> str:
    """The symbol as a <math> element."""
    return f"<math>{_symbol(name).mathml}</math>"


def show(tree: Expression) -> Shown:
    if isinstance(tree, Name):
        return _symbol(tree.name)
    if isinstance(tree, Number):
        digits = f"{tree.value:.15g}"
        return Shown("π", "<mi>π</mi>") if tree == PI else Shown(digits, f"<mn>{digits}</mn>")
    return _operation(tree, [show(operand) for operand in tree.operands])


def _symbol(name: str) -> Shown:
    stem, index = stem_and_index(name)
    if stem[1:].startswith("dot"):
        stem = stem.replace("dot", "\N{COMBINING DOT ABOVE}", 1)
    markup = f"<mi>{escape(stem)}</mi>"
    if not index:
        return Shown(stem, markup)
    lowered = index.translate(_LOWERED) if index.isdigit() or index == "∞" else f"_{index}"
    return Shown(stem + lowered, f"<msub>{markup}<mtext>{escape(index)}</mtext></msub>")


def _operation(tree: Operation, operands: list[Shown]) -> Shown:
    a, b = operands[0], operands[-1]
    match tree.operator:
        case "+" | "-":
            sign, b = tree.operator.replace("-", "−"), _held(b, _QUOTIENT)
            return Shown(f"{a.text} {sign} {b.text}", f"{a.mathml}<mo>{sign}</mo>{b.mathml}", _SUM)
        case "neg":
            a = _held(a, _QUOTIENT)
            return Shown(f"−{a.text}", f'<mo form="prefix">−</mo>{a.mathml}', _SUM)
        case "*":
            left, right = _held(a, _PRODUCT).text, _held(b, _PRODUCT).text
            a, b = _held(a, _QUOTIENT), _held(b, _QUOTIENT)
            sign, between = (" × ", "<mo>×</mo>") if right[0].isdigit() else (" ", _THIN_SPACE)
            return Shown(left + sign + right, a.mathml + between + b.mathml, _PRODUCT)
        case "/":
            text = f"{_held(a, _PRODUCT).text}/{_held(b, _POWER).text}"
            markup = f"<mfrac><mrow>{a.mathml}</mrow><mrow>{b.mathml}</mrow></mfrac>"
            return Shown(text, markup, _QUOTIENT)
        case "^":
            a = _held(a, _ATOM)
            power = b.text.translate(_RAISED) if b.text.isdecimal() else f"^({b.text})"
            markup = f"<msup><mrow>{a.mathml}</mrow><mrow>{b.mathml}</mrow></msup>"
            return Shown(a.text + power, markup, _POWER)
        case "sqrt":
            return Shown(f"√({a.text})", f"<msqrt>{a.mathml}</msqrt>", _POWER)
    a = _bracketed(a)
    return Shown(tree.operator + a.text, f"<mi>{tree.operator}</mi>{a.mathml}", _POWER)


def _held(shown: Shown, binding: int) -> Shown:
    return shown if shown.binding >= binding else _bracketed(shown)


def _bracketed(shown: Shown) -> Shown:
    mark = "<mo>" if "<mfrac>" in shown.mathml else '<mo stretchy="false">'
    return Shown(f"({shown.text})", f"<mrow>{mark}(</mo>{shown.mathml}{mark})</mo></mrow>")
