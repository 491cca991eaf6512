"""One spelling for each sign that keyboards, word processors and calculators write many ways."""

from __future__ import annotations

import re
import unicodedata

from grader.units.latex import from_latex
from grader.units.unit import unreadable

MAX_LENGTH = 500

_SAME = {
    "-": "−–—‐‑‒―﹣－˗➖",
    "*": "×✕✖⨯∗⁎＊",
    "·": "⋅∙•‧・･",
    "/": "⁄∕÷",
    "°": "º˚∘◦ᵒ\u030a",
    "'": "’‘′ʹʼ´`",
    '"': "”“″„",
    "^": "ˆ",
    "E": "ᴇ⏨",
    "~": "∼˜",
    "≈": "≃≅≒",
    "Δ": "∆△",
    ".": "٫。",
    ",": "٬",
    "(": "[",
    ")": "]",
    # Cyrillic and Greek letters that look the same.
    "C": "С",
    "K": "КΚ",
    "x": "х",
    # Word's equation editor leaves these around a base when it is copied.
    "": "〖〗",
}
_SIGNS = str.maketrans({other: sign for sign, others in _SAME.items() for other in others})

# UTF-8 that was read as Windows text has an Â before each of these signs.
_MISDECODED = re.compile("Â(?=[°²³µ·º\xa0])")
_RAISED = re.compile("[⁺⁻¯]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = re.compile("[₀₁₂₃₄₅₆₇₈₉]+")
_LEVELLED = str.maketrans("⁺⁻¯⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "+--01234567890123456789")
_RAISED_ZERO = re.compile(r"(?<![*x·]10)(?<![*x·] 10)⁰(?= ?[CFK])")
# 10-³ and 10^³: only part of the exponent was raised.
_HALF_RAISED = re.compile(r"\^?(-?)\^")
_RING = re.compile(
    r"\^ ?(?:°|\(°\)|\(o\)|o(?= ?[CFKR]))"
    r"|(?<![*x·]10)(?<![*x·] 10)\^(?:0|\(0\))(?= ?[CF])"
    r"|(?<=[\d ])'(?=[CF]\b)|(?<=\d )0(?=[CF]\b)"
)
_POWER = re.compile(r" ?(?:\^|(?<=[\w)])\*\*(?= ?[-+(\d])) ?")


def clean(text: str) -> str:
    """`text` with plain signs, single spaces, round brackets, and `^` before every exponent."""
    text = _short(text.strip())
    if "\\" in text or "{" in text or text.count("$") > 1:
        text = from_latex(text)
    text = _MISDECODED.sub("", text).translate(_SIGNS)
    if not text.isascii():
        # Raised digits go first: Unicode's own folding would turn 10³ into 103.
        text = _RAISED_ZERO.sub("°", text)
        text = _RAISED.sub(lambda match: "^" + match[0].translate(_LEVELLED), text)
        text = _HALF_RAISED.sub(r"^\1", text)
        text = _LOWERED.sub(lambda match: "_" + match[0].translate(_LEVELLED), text)
        text = "".join(map(_fold, text))
    text = _POWER.sub("^", " ".join(text.split()))
    # Folding can turn one character into many.
    return _short(_RING.sub("°", text))


def _short(text: str) -> str:
    if len(text) > MAX_LENGTH:
        raise unreadable(
            f"This is longer than {MAX_LENGTH} characters. Give one number and then its unit."
        )
    return text


def _fold(character: str) -> str:
    if character.isascii():
        return character
    category = unicodedata.category(character)
    if category == "Cf" or character in "\ufe0e\ufe0f":
        return ""
    if category == "Nd":
        return str(unicodedata.decimal(character))
    folded = unicodedata.normalize("NFKC", character).translate(_SIGNS)
    if category == "No":
        # 1½ is not 11/2, and a circled digit is no digit.
        return f" {folded}" if "/" in folded else character
    return folded
