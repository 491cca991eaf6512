"""An author's Markdown and $...$ maths as HTML that runs nothing and fetches nothing."""

from __future__ import annotations

import html
import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from grader.problems.maths import SLOT, maths_at
from grader.problems.problem_set import Picture
from grader.problems.statements import PLACEHOLDER

MAX_LATEX = 5_000

Pictures = Mapping[str, Picture]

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
# A line may break before maths, so an opening bracket moves inside to stay with it.
_BRACKETED = re.compile(r'\((<span class="maths">)')
# And so does the sign of "$h$ = 12", or it could begin the next line.
_EQUATED = re.compile("</math></span> =")
# Spans, since a picture stands in a paragraph. A screen reader has the caption from the alt text.
_CAPTIONED = '<span class="picture">{}<br><span class="quiet" aria-hidden="true">{}</span></span>'
_FIRST_SLOT = 0xF0000
_SLOT = re.compile(f"({SLOT})")
# The stars of W/(m*K), 2*k*L and m**2 are arithmetic, and not emphasis.
_PRODUCT = re.compile(rf"(?:(?<=[\w)\]$°])|(?<={SLOT}))\*\*?(?:(?=[\w(°$]|-\d)|(?={SLOT}))")
# But the second star of *k*A does close the first.
_EMPHASISED_WORD = re.compile(r"(?<![\w)\]$*])\*{1,3}[^\s*()]{1,40}\Z")


class Template:
    """A text typeset once for a whole class, with a place left for each of the `givens`.

    A value goes in as plain text, so nothing in it is taken for Markdown or LaTeX.
    """

    def __init__(
        self, text: str, givens: Sequence[str], *, inline: bool, pictures: Pictures | None = None
    ) -> None:
        self.givens = givens
        slots = {name: chr(_FIRST_SLOT + index) for index, name in enumerate(givens)}
        text = PLACEHOLDER.sub(lambda found: slots.get(found[1], found[0]), _SLOT.sub("", text))
        names = {slot: name for name, slot in slots.items()}
        typeset = inline_markdown if inline else markdown
        start, *rest = _SLOT.split(typeset(text, pictures=pictures))
        self._start = Markup(start)
        places = zip(rest[::2], rest[1::2], strict=True)
        self._places = [(names.get(slot), after) for slot, after in places]

    def fill(self, values: Mapping[str, str]) -> Markup:
        """The HTML, with the text in `values` for each given."""
        if not self._places:
            return self._start
        filled = [(html.escape(values[name]) if name else "") + end for name, end in self._places]
        return Markup("".join([self._start, *filled]))


def markdown(text: str, *, pictures: Pictures | None = None) -> Markup:
    """Paragraphs, lists and tables. `pictures` are embedded where the text has their addresses."""
    typeset = _parser().render(text, {"pictures": pictures})
    return Markup(_EQUATED.sub("</math> =</span>", _BRACKETED.sub(r"\1(", typeset)))


def inline_markdown(text: str, *, pictures: Pictures | None = None) -> Markup:
    """One run of text with no paragraph round it, for a prompt or a label."""
    return Markup(_parser().renderInline(text, {"pictures": pictures}))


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
    if element.text and _SLOT.fullmatch(element.text):
        return f"<mtext>{inside}</mtext>"  # Or a given's unit would be italic and lose its space.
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
    parser.use(dollarmath_plugin, allow_labels=False)
    parser.inline.ruler.at("math_inline", _inline_maths)
    parser.inline.ruler.before("emphasis", "product", _product)
    for name in ("math_inline", "math_inline_double", "math_block"):
        parser.add_render_rule(name, _maths)
    parser.add_render_rule("image", _image)
    for name in ("th_open", "td_open"):
        parser.add_render_rule(name, _cell)
    return parser


def _inline_maths(state: StateInline, silent: bool) -> bool:
    found = maths_at(state.src, state.pos) if state.src[state.pos] == "$" else None
    if not found or found.end() > state.posMax:
        return False
    if not silent:
        signs = 2 if found[0].startswith("$$") else 1
        token = state.push("math_inline_double" if signs == 2 else "math_inline", "math", 0)
        token.content = found[0][signs:-signs]
    state.pos = found.end()
    return True


def _product(state: StateInline, silent: bool) -> bool:
    text, at = state.src, state.pos
    found = _PRODUCT.match(text, at)
    if not found or _EMPHASISED_WORD.search(text, max(0, at - 50), at):
        return False
    if not silent:
        state.pending += found[0]
    state.pos = found.end()
    return True


def _maths(_: Any, tokens: Sequence[Token], at: int, *__: Any) -> str:
    display = tokens[at].type != "math_inline"
    classes = "maths display" if display else "maths"
    return f'<span class="{classes}">{mathml(tokens[at].content.strip(), display)}</span>'


def _image(
    renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: dict[str, Any]
) -> str:
    """A picture that we hold is embedded. Any other becomes a link, so nothing is fetched."""
    address, alt = str(tokens[at].attrs["src"]), tokens[at].content
    if picture := (env["pictures"] or {}).get(unquote(address)):
        address = f"data:{picture.media_type};base64,{b64encode(picture.content).decode()}"
    if address.startswith("data:image/"):
        image = Markup('<img src="{}" alt="{}">').format(address, alt)
        caption = renderer.renderInline(tokens[at].children or [], options, env)
        return _CAPTIONED.format(image, caption) if alt and picture else str(image)
    return str(Markup('<a href="{}">Picture: {}</a>').format(address, alt or address))


def _cell(_: Any, tokens: Sequence[Token], at: int, *__: Any) -> str:
    # Alignment comes as a style attribute, which a content security policy would refuse.
    right = "right" in str(tokens[at].attrs.get("style", ""))
    return f'<{tokens[at].tag} class="number">' if right else f"<{tokens[at].tag}>"
