"""What a spreadsheet's number format adds to a number: a unit, a percent sign or leading zeros.

The digits that a format hides are kept, since the student worked them out.
"""

from __future__ import annotations

import operator
import re
from functools import lru_cache
from typing import NamedTuple

_LONGEST_CODE = 255
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|(?P<padding>[_*].)|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    r"|\[(?P<sign>[<>]=?|=|<>)(?P<bound>-?\d+(?:\.\d+)?)\]|(?P<colour>\[[^\]]*\])"
    r"|(?P<digits>(?i:General)|@|[.,]?[\d#?](?:[\d#?.,]|[eE][-+])*)|(?P<other>.)"
)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_MEANINGFUL = re.compile(r'[^\W\d]|[°%"℃℉]')
_DISPLAYED = re.compile(r"(?P<before>\D*)(?P<number>\d[\d.,'\s/]*(?:E[-+]?\d+)?)(?P<after>.*)")
_THOUSAND = 1000


class _Section(NamedTuple):
    """One of the ways, parted by semicolons, in which a format shows numbers."""

    before: str = ""
    after: str = ""
    width: int = 0
    scale: float = 1.0
    condition: tuple[str, float] | None = None


def changes_meaning(code: str) -> bool:
    return any(section._replace(condition=None) != _Section() for section in _sections(code))


def as_shown(value: float, plain: str, code: str) -> str:
    """`plain`, the text of `value`, with what the format `code` adds to it."""
    before, after, width, scale, _ = _section_for(value, _sections(code))
    text = plain if scale == 1 else f"{value * scale:.15g}"
    text = text.zfill(width) if text.isdecimal() else text
    return f"{before}{text}{'' if after in ('', '%') else ' '}{after}"


def text_as_shown(text: str, code: str) -> str:
    """A number that is stored as text, with the unit that a format such as @" kW" gives it."""
    if "@" not in code or not re.fullmatch(r"[-+−]?[\d.,]+", text):
        return text
    return f"{text} {_sections(code)[-1].after}".rstrip()  # The section for text is the last.


def code_showing(value: float, displayed: str) -> str:
    """A format that would show `value` with the unit, or the zeros, that `displayed` has."""
    found = _DISPLAYED.fullmatch(displayed[:_LONGEST_CODE].strip())
    if found is None:
        return ""
    before, after = ("".join(f"\\{c}" for c in found[side]) for side in ("before", "after"))
    number = found["number"].strip()
    if re.fullmatch(r"0\d+", number):
        return before + "0" * len(number) + after
    return before + "0" + "," * _thousands_hidden(value, number) + after


def _thousands_hidden(value: float, number: str) -> int:
    """How many times a format divided `value` by a thousand, whichever the decimal mark is."""
    if "/" in number or "E" in number:
        return 0
    digits = re.sub(r"['\s]", "", number)
    spellings = (digits.replace(",", ""), digits.replace(".", "").replace(",", "."))
    shown = [float(text) for text in spellings if re.fullmatch(r"\d+\.?\d*", text)]
    fitting = (
        n for n in range(3) if any(abs(abs(value) / _THOUSAND**n - one) <= 0.5 for one in shown)
    )
    return next(fitting, 0)


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    if sections[0].condition is None:  # positive; negative; zero
        at = 1 if value < 0 else 2 if value == 0 else 0
        return sections[at if at < len(sections) else 0]
    for section in sections:
        if not section.condition or _COMPARISONS[section.condition[0]](value, section.condition[1]):
            return section
    return _Section()


@lru_cache(maxsize=256)
def _sections(code: str) -> tuple[_Section, ...]:
    groups: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code[:_LONGEST_CODE]):
        if token["other"] == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return tuple(map(_section, groups))


def _section(tokens: list[re.Match[str]]) -> _Section:
    condition = next(((t["sign"], float(t["bound"])) for t in tokens if t["sign"]), None)
    places = [at for at, token in enumerate(tokens) if token["digits"]]
    if not places:
        return _Section(condition=condition)
    digits = tokens[places[-1]]["digits"]
    # Each comma that ends the digits divides by a thousand.
    scale = 1 / _THOUSAND ** (len(digits) - len(digits.rstrip(",")))
    after = _literal(tokens[places[-1] + 1 :]).strip()
    if after.endswith(")") and after.count(")") > after.count("("):  # an accountant's negative
        after = after[:-1].strip()
    after = after.removeprefix(")").strip()
    if any(token["other"] == "%" for token in tokens):
        scale, after = 100 * scale, after or "%"
    before = _literal(tokens[: places[0]]).lstrip("-−+( ")
    return _Section(
        before if re.search(r"[^\W\d]", before) else "",
        after if _MEANINGFUL.search(after) else "",
        len(digits) if len(places) == 1 and re.fullmatch("00+", digits) else 0,
        scale if after else 1.0,
        condition,
    )


def _literal(tokens: list[re.Match[str]]) -> str:
    kinds = ("quoted", "escaped", "currency", "other")
    return "".join(token[kind] or "" for token in tokens for kind in kinds)
