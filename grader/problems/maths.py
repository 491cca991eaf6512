"""Where the LaTeX is in a statement or a prompt: the one rule that tells `$k$` from `$5 and $6`."""

from __future__ import annotations

import re
from collections.abc import Iterator

SLOT = "[\U000f0000-\U000ffffd]"
"""A private-use character, which holds a given's place while a text is typeset for a class."""

_DISPLAY = re.compile(r"\$\$(?:[^$\\]|\\.|\$(?!\$))+\$\$", re.S)
_INLINE = re.compile(r"\$(?!\s)((?:[^$\\]|\\.)+)(?<!\s)\$", re.S)
_DOLLAR_OR_ESCAPE = re.compile(r"\\.|\$", re.S)
_GIVEN = re.compile(rf"\{{\{{[^{{}}\n]*\}}\}}|{SLOT}")
_ONLY_IN_LATEX = re.compile(r"[\\^{=<>]|_\w")
# In "$5 a metre ($k$ = 2)" the second dollar opens maths; it does not close any.
_LEADS_INTO_MATHS = re.compile(r"""(?:[(\[/"“‘—]|\s[*_]+)\Z""")
_AMOUNT = re.compile(r"\.?\d")
_AMOUNT_OR_LATEX = re.compile(rf"\.?\d|[\\^_]|\{{\{{|{SLOT}")
_PROSE = re.compile(r"\s[a-z]{2,}\s+[\d.]+\Z")  # $6 or 5$
_ENDS_A_NUMBER = re.compile(rf"[\d}}]|{SLOT}")


def maths_at(text: str, start: int) -> re.Match[str] | None:
    """The `$...$` or `$$...$$` that opens at `start`, unless that dollar sign is a price's."""
    if found := _DISPLAY.match(text, start):
        return found
    found = _INLINE.match(text, start)
    return None if found is None or _is_between_prices(found) else found


def find_maths(text: str) -> Iterator[re.Match[str]]:
    """Each stretch of maths, with its dollar signs."""
    at = 0
    while sign := _DOLLAR_OR_ESCAPE.search(text, at):
        found = maths_at(text, sign.start())
        at = (found or sign).end()
        if found:
            yield found


def without_maths(text: str) -> str:
    """The text with each stretch of maths cut out."""
    kept, at = [], 0
    for found in find_maths(text):
        kept.append(text[at : found.start()])
        at = found.end()
    return "".join([*kept, text[at:]])


def _is_between_prices(found: re.Match[str]) -> bool:
    """Whether this is only the text between the dollar signs of two amounts of money."""
    text, inside = found.string, _GIVEN.sub("0", found[1])
    opens_with_amount = bool(_AMOUNT.match(inside))
    follows_number = bool(found.start() and _ENDS_A_NUMBER.match(text, found.start() - 1))
    opens_with_rate = inside.startswith("/") and len(inside) > 1  # $/kWh
    if not (opens_with_amount or follows_number or opens_with_rate):
        return False
    if len(inside) > 1 and _LEADS_INTO_MATHS.search(inside):
        return True
    if _ONLY_IN_LATEX.search(inside):
        return False
    if opens_with_amount:  # $5-$6, or $5/m$^2$
        return bool(_AMOUNT_OR_LATEX.match(text, found.end()) or _PROSE.search(inside))
    return opens_with_rate or inside[-1].isdigit()  # 5$-6$
