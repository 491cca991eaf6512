"""Output that keeps its meaning in a narrow encoding, such as a Windows pipe's cp1252."""

from __future__ import annotations

import codecs
import io
import unicodedata
from typing import TextIO

_HANDLER = "grader.spell-out"
_PLAIN = {
    **dict.fromkeys("−–—─━", "-"),
    **dict.fromkeys("·⋅×", "*"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("│┃", "|"),
    "°": "deg",
    "µ": "u",
    "μ": "u",
    "Ω": "ohm",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "±": "+/-",
    "→": "->",
    "∞": "inf",
    "√": "sqrt",
}


def spell_out_missing_characters(*streams: TextIO) -> None:
    """Have the streams write "-500" and "pi" where they would write "?500" and "?"."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, start = error.object, error.start
    if not _is_superscript(text[start]):
        return _spelling(text[start]), start + 1
    # A power is spelled whole, or "10⁻²" could come out as "10^-" and then a raised 2.
    end = start
    while end < len(text) and _is_superscript(text[end]):
        end += 1
    power = unicodedata.normalize("NFKC", text[start:end]).replace("−", "-")
    return "^" + power, end


def _is_superscript(character: str) -> bool:
    return character in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"


def _spelling(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.rpartition(" ")[2].replace("LAMDA", "LAMBDA")
        return letter.title() if "CAPITAL" in name else letter.lower()
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return unaccented or character.encode("ascii", "backslashreplace").decode()
