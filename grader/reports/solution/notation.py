"""Symbols, numbers and units, each as plain text and as MathML."""

from __future__ import annotations

import re
from functools import lru_cache
from html import escape
from typing import NamedTuple

from grader.problems.names import GREEK, PRIMES, is_symbol
from grader.units import Unit, format_number
from grader.units.display import with_unit

SUM, PRODUCT, POWER, ATOM = range(4)
"""How tightly a piece of a formula holds together, and so whether it needs brackets."""

RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
THIN_SPACE = '<mspace width="0.17em"></mspace>'
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LONGEST_WORD = 26
_USUAL_DIGITS = 5
"""Shorter numbers are given this much room too, so that most students' lines break alike."""
_INVERSES = {
    "asinh": "sinh",
    "acosh": "cosh",
    "atanh": "tanh",
    "erfinv": "erf",
    "erfcinv": "erfc",
}

NumeralShape = tuple[bool, int, str]
"""Whether a number is negative, the room for its digits, and its power of ten if it has one."""


class PrintedNumber(NamedTuple):
    digits: str
    shape: NumeralShape


class Piece(NamedTuple):
    """A run of mathematics that is never broken. `width` is in digits, as it is typeset."""

    text: str
    mathml: str
    width: float


class Leaf(NamedTuple):
    """What stands in a formula for one name. A `symbolic` one multiplies without a sign."""

    piece: Piece
    binding: int = ATOM
    symbolic: bool = False
    bare: Piece | None = None
    """A negative number without its brackets, for where it has others round it."""


def join(*pieces: Piece) -> Piece:
    texts, markup, widths = zip(*pieces, strict=True)
    return Piece("".join(texts), "".join(markup), sum(widths))


def words(text: str) -> Piece:
    # Browsers trim ordinary spaces from the ends of an <mtext>.
    return Piece(text, f"<mtext>{escape(text).replace(' ', '&#160;')}</mtext>", len(text) * 0.9)


@lru_cache(maxsize=4096)
def symbol(name: str) -> Leaf:
    if name[0] == name[-1] == "|":
        return Leaf(bracketed(symbol(name[1:-1]).piece, "|", "|"), ATOM, True)
    if not is_symbol(name):
        text = re.sub(r"^parts\.", "part ", name).replace(".", " ").replace("_", " ")
        return Leaf(words(text if len(text) <= _LONGEST_WORD else text[: _LONGEST_WORD - 1] + "…"))
    stem, *indices = name.split("_")
    if (letters := stem.rstrip("0123456789")) != stem:
        stem, indices = letters, [stem[len(letters) :], *indices]
    base = _stem(stem)
    index = ",".join("∞" if part == "inf" else GREEK.get(part, part) for part in indices if part)
    if index:
        text = index.translate(_LOWERED) if index.isdigit() or index == "∞" else f"_{index}"
        markup = f"<msub>{base.mathml}<mtext>{escape(index)}</mtext></msub>"
        base = Piece(base.text + text, markup, base.width + 0.78 * len(index))
    is_ratio = "/" in base.text
    return Leaf(base, PRODUCT if is_ratio else ATOM, not is_ratio)


def _stem(stem: str) -> Piece:
    if stem[-1] in PRIMES:
        letter = _stem(stem[:-1])
        # A prime's glyph is raised already. As a superscript it is too small to count.
        markup = f"<mrow>{letter.mathml}<mtext>{stem[-1]}</mtext></mrow>"
        return Piece(letter.text + stem[-1], markup, letter.width + 0.6)
    if stem in GREEK:
        return Piece(GREEK[stem], f"<mi>{GREEK[stem]}</mi>", 1.2)
    if re.fullmatch(r"d[A-Z]d\w", stem):
        top, bottom = (f"<mrow><mi>d</mi><mi>{letter}</mi></mrow>" for letter in stem[1::2])
        return Piece(f"{stem[:2]}/{stem[2:]}", f"<mfrac>{top}{bottom}</mfrac>", 3)
    if re.fullmatch(r"d[A-Z]", stem):
        markup = f'<mrow><mi mathvariant="normal">Δ</mi><mi>{stem[1]}</mi></mrow>'
        return Piece(f"Δ{stem[1]}", markup, 2.5)
    letters = "".join(f"<mi>{escape(letter)}</mi>" for letter in stem)
    return Piece(stem, f"<mrow>{letters}</mrow>" if stem[1:] else letters, 1.3 * len(stem))


@lru_cache(maxsize=4096)
def split_numeral(value: float, figures: int = 12) -> tuple[str, NumeralShape]:
    """A number's digits, and all else about it: 1.5e-7 is "1.5" and a power of ten, "-7"."""
    text = format_number(abs(value), figures)
    if abs(value) >= 1e6 and text.endswith("000"):
        text = re.sub(r"\.?0*e\+0*", "e", f"{float(text):.{figures - 1}e}")
    digits, _, exponent = text.partition("e")
    return digits, (value < 0, max(len(digits), _USUAL_DIGITS), exponent)


def number_text(value: float, figures: int = 12) -> str:
    digits, (negative, _, exponent) = split_numeral(value, figures)
    return "−" * negative + digits + power_of_ten(exponent)


def power_of_ten(exponent: str) -> str:
    return f"×10{exponent.translate(RAISED)}" if exponent else ""


def numeral(value: float) -> Piece:
    """A pure number that is written in a formula."""
    digits, (negative, _, exponent) = split_numeral(value)
    return _magnitude("−" * negative + digits, negative + len(digits), exponent)


def _magnitude(digits: str, width: int, exponent: str) -> Piece:
    if not exponent:
        return Piece(digits, f"<mn>{digits}</mn>", width)
    power = f"<msup><mn>10</mn><mn>{exponent.replace('-', '−')}</mn></msup>"
    markup = f'<mn>{digits}</mn><mo lspace="0.1em" rspace="0.1em">×</mo>{power}'
    return Piece(digits + power_of_ten(exponent), markup, width + 6)


def around_number(unit: Unit) -> tuple[str, str]:
    """What a unit puts before a number and after it, such as "$" and "/kWh"."""
    before, _, after = with_unit("0", unit).partition("0")
    if after.startswith(" 1/") and after[3:].replace("°", "").isalpha():
        after = f" {after[3:]}⁻¹"
    return before, after


def quantity(value: PrintedNumber, unit: Unit) -> Piece:
    """A number that is already in `unit`."""
    negative, width, exponent = value.shape
    number = _magnitude(value.digits, width, exponent)
    before, after = around_number(unit)
    before = "−" * negative + before
    markup = f"<mtext>{escape(before)}</mtext>" * bool(before) + number.mathml
    if after:
        markup += THIN_SPACE * (after[0] == " ") + f"<mtext>{escape(after.strip())}</mtext>"
    room = len(before) + number.width + 0.9 * len(after)
    return Piece(before + number.text + after, f"<mrow>{markup}</mrow>", room)


def substituted(value: PrintedNumber, unit: Unit) -> Leaf:
    """A quantity as it stands inside a formula."""
    piece, (negative, _, _) = quantity(value, unit), value.shape
    if negative:
        return Leaf(bracketed(piece), bare=piece)
    if any(sign in piece.text for sign in "/·×⁻"):
        return Leaf(piece, PRODUCT)
    return Leaf(piece, POWER if unit.pretty else ATOM)


def function_name(name: str) -> Piece:
    """Upright, as in ln or tanh⁻¹, unless it is a symbol, as in I₀ or k_air."""
    name = str(name)  # A plugin's FunctionName equals no plain string.
    if name in _INVERSES:
        markup = f"<msup><mtext>{_INVERSES[name]}</mtext><mn>−1</mn></msup>"
        return Piece(f"{_INVERSES[name]}⁻¹", markup, len(name) + 1)
    if name == "log10":
        return Piece("log₁₀", "<msub><mtext>log</mtext><mn>10</mn></msub>", 5)
    return symbol(name).piece if "_" in name or is_symbol(name) else words(name)


def bracketed(piece: Piece, left: str = "(", right: str = ")") -> Piece:
    tall = "" if "<mfrac>" in piece.mathml else ' stretchy="false"'
    mark = f'<mo lspace="0" rspace="0"{tall}>'
    markup = f"<mrow>{mark}{left}</mo>{piece.mathml}{mark}{right}</mo></mrow>"
    return Piece(left + piece.text + right, markup, piece.width + 1.4)
