"""The text of a cell that an LMS's editor has wrapped in HTML."""

from __future__ import annotations

import re
from html import unescape

_TAG_NAMES = (
    "p|div|span|br|b|i|u|s|em|strong|font|sub|sup|ul|ol|li|h[1-6]|a|img|pre|code|blockquote|"
    "table|thead|tbody|tr|td|th"
)
_TAG = re.compile(rf"</?(?:{_TAG_NAMES})\b[^<>]*>", re.IGNORECASE)
# "a<b and c>d" is not markup, so a cell needs a closing tag, or one that stands alone.
_MARKUP = re.compile(rf"</(?:{_TAG_NAMES})>|<br ?/?>|<img |^\s*<p>", re.IGNORECASE)
_LINE_END = re.compile(r"<br ?/?>|</(?:p|div|li|tr|h[1-6])>\n?", re.IGNORECASE)
_SCRIPT = re.compile(r"<su([pb])\b[^<>]*>((?:[^<>]|</?(?:span|em|i)\b[^<>]*>){0,200})</su\1>", re.I)
_IMAGE = re.compile(r"<img\b[^<>]*>", re.IGNORECASE)
_EQUATION = re.compile(r'data-equation-content="([^"]*)"')
_ENTITY = re.compile(r"&#?\w{1,10};")
_ONE_TERM = re.compile(r"[-+−]?\w*")


def plain_text(cell: str) -> str:
    """A cell as its writer saw it, line breaks included. One with no markup is left as it is."""
    if "<" not in cell and "&" not in cell:
        return cell
    if cell.strip() == "<Unanswered>":  # Blackboard
        return ""
    if _MARKUP.search(cell):
        cell = _SCRIPT.sub(_script, _IMAGE.sub(_image, cell))
        cell = _TAG.sub("", _LINE_END.sub("\n", re.sub("</t[dh]>", " ", cell))).strip()
    return _ENTITY.sub(lambda entity: unescape(entity[0]).replace("\xa0", " "), cell)


def _script(found: re.Match[str]) -> str:
    """Without its caret, 10<sup>3</sup> would read as 103."""
    text = _TAG.sub("", found[2]).strip()
    mark = "^" if found[1] in "pP" else "_"
    return text and mark + (text if _ONE_TERM.fullmatch(unescape(text)) else f"({text})")


def _image(found: re.Match[str]) -> str:
    """The LaTeX of an equation from Canvas's editor. Another picture must not leave a blank."""
    equation = _EQUATION.search(found[0])
    return equation[1] if equation else "[picture]"
