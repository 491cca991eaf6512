"""An author's Markdown and $...$ maths as HTML that runs nothing and fetches nothing."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

MAX_LATEX = 5_000

_TAGS = re.compile(
    "math|m(?:row|i|n|o|text|space|frac|sqrt|root|style|padded|phantom|enclose|sub|sup|subsup"
    "|under|over|underover|multiscripts|prescripts|table|tr|td)|none"
)
_ATTRIBUTES = re.compile(
    "display|displaystyle|scriptlevel|mathvariant|mathcolor|mathsize|stretchy|fence|form|separator"
    "|accent|accentunder|largeop|movablelimits|[lr]space|minsize|maxsize|width|height|depth"
    "|voffset|linethickness|notation|columnalign|(?:column|row)(?:spacing|lines)"
)
# These can make a few characters expand without end.
_MACROS = re.compile(r"\\(?:(?:re)?new(?:command|environment)|def|let|DeclareMathOperator)\b")
# In "$5 a metre ($k$ = 2)" the second dollar opens maths; it does not close any.
_PRICE = re.compile(r"""\$\d[^$]*(?:[(\[/"“‘—]|\s[*_]+)\$""")
# A line may break before maths, so an opening bracket moves inside to stay with it.
_BRACKETED = re.compile(r'\((<span class="maths">)')


@lru_cache(maxsize=4096)
def markdown(text: str) -> Markup:
    """Paragraphs, lists and tables."""
    return Markup(_BRACKETED.sub(r"\1(", _parser().render(text)))


@lru_cache(maxsize=4096)
def inline_markdown(text: str) -> Markup:
    """One run of text with no paragraph round it, for a prompt or a label."""
    return Markup(_parser().renderInline(text))


@lru_cache(maxsize=4096)
def mathml(latex: str, display: bool = False) -> Markup:
    """LaTeX as a <math> element, or as its own source if it cannot be typeset."""
    source = Markup("<code>{}</code>").format(latex)
    if len(latex) > MAX_LATEX or _MACROS.search(latex):
        return source
    # On one line of a statement, a per cent sign is never meant to start a comment.
    latex = re.sub(r"(?<!\\)%", r"\\%", latex)
    try:
        return Markup(_written(convert_to_element(latex, display="block" if display else "inline")))
    except Exception:  # latex2mathml's errors share no base class.
        return source


def _written(element: Element) -> str:
    # latex2mathml's own writer unescapes its output, so \text{<b>} would become markup.
    inside = _escaped(element.text) + "".join(_written(c) + _escaped(c.tail) for c in element)
    if not _TAGS.fullmatch(element.tag):
        return inside
    attributes = "".join(
        f' {name}="{_escaped(value)}"'
        for name, value in element.attrib.items()
        if _ATTRIBUTES.fullmatch(name)
    )
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"


def _escaped(text: str | None) -> str:
    return html.escape(html.unescape(text or ""))


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    # With no space inside the dollars and no digit outside them, "$5 or $6" stays a price.
    parser.use(
        dollarmath_plugin,
        allow_labels=False,
        allow_space=False,
        allow_digits=False,
        double_inline=True,
    )
    parser.inline.ruler.before("math_inline", "price", _price)
    for name in ("math_inline", "math_inline_double", "math_block"):
        parser.add_render_rule(name, _maths)
    parser.add_render_rule("image", _image)
    for name in ("th_open", "td_open"):
        parser.add_render_rule(name, _cell)
    return parser


def _price(state: StateInline, silent: bool) -> bool:
    if not _PRICE.match(state.src, state.pos):
        return False
    if not silent:
        state.pending += "$"
    state.pos += 1
    return True


def _maths(_: Any, tokens: Sequence[Token], at: int, *__: Any) -> str:
    display = tokens[at].type != "math_inline"
    classes = "maths display" if display else "maths"
    return f'<span class="{classes}">{mathml(tokens[at].content.strip(), display)}</span>'


def _image(_: Any, tokens: Sequence[Token], at: int, *__: Any) -> str:
    """A picture held in the text is shown. Any other becomes a link, so nothing is fetched."""
    address, alt = str(tokens[at].attrs["src"]), tokens[at].content
    if address.startswith("data:image/"):
        return str(Markup('<img src="{}" alt="{}">').format(address, alt))
    return str(Markup('<a href="{}">Picture: {}</a>').format(address, alt or address))


def _cell(_: Any, tokens: Sequence[Token], at: int, *__: Any) -> str:
    # Alignment comes as a style attribute, which a content security policy would refuse.
    right = "right" in str(tokens[at].attrs.get("style", ""))
    return f'<{tokens[at].tag} class="number">' if right else f"<{tokens[at].tag}>"
