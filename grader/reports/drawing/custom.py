"""A plugin's own picture, rewritten so that it can stand in any page."""

from __future__ import annotations

import hashlib
import math
import re
from xml.etree import ElementTree

from markupsafe import Markup

from grader.problems.key import ProblemKey
from grader.problems.wording import is_secret
from grader.reports.drawing.svg import Figure, quoted
from grader.worksheet.pictures import Drawing
from grader.worksheet.steps import Step

_LONGEST = 200_000
_ELEMENTS = re.compile(
    "svg|g|defs|use|symbol|title|desc|path|rect|circle|ellipse|line|polyline|polygon|text|tspan"
    "|marker|pattern|clipPath|linearGradient|radialGradient|stop"
)
_PRESENTATION = re.compile(
    r"(fill|stroke|font|marker|stop|clip)(-[a-z]+)?|opacity|color|text-anchor|text-decoration"
    r"|(dominant|alignment)-baseline|baseline-shift|letter-spacing|paint-order|vector-effect"
    r"|visibility|display"
)
_GEOMETRY = re.compile(
    r"[cdrf]?[xy]|[xy][12]|r|d|id|href|points|width|height|offset|rotate|transform|viewBox|orient"
    r"|preserveAspectRatio|ref[XY]|textLength|(marker|pattern|gradient|clipPath)[A-Z]\w+"
)
_REFERENCE = re.compile(r"""url\(\s*['"]?#([\w.-]+)['"]?\s*\)""")
_NOT_A_NUMBER = re.compile(r"(?<![a-z])(nan|inf)(?![a-z])")


def draw_custom(key: ProblemKey, drawing: Drawing, answers: bool) -> Figure:
    """Raises ValueError if the plugin's function returns anything but a usable <svg>."""

    def value(step: Step) -> float:
        if stated := key.stated(step):
            return stated.si if answers or not is_secret(key, step) else math.nan
        known = drawing.shows_answers and step.has_value
        return key.worked(step)[step.slot] if known else math.nan

    return _figure(str(drawing.title), drawing.svg(value), key.problem.id)


def _figure(title: str, source: str, problem: str) -> Figure:
    if len(source) > _LONGEST or "<!ENTITY" in source:
        raise ValueError("it is too long, or declares entities")
    root = ElementTree.fromstring(source.strip())
    if _local(root.tag) != "svg":
        raise ValueError("it is not an <svg> element")
    box = root.get("viewBox") or f"0 0 {root.get('width')} {root.get('height')}".replace("px", "")
    _, _, width, height = map(float, box.replace(",", " ").split())
    if not (0 < width < math.inf and 0 < height < math.inf):
        raise ValueError("it has no size")
    prefix = "f" + hashlib.sha256(f"{problem} {title} {source}".encode()).hexdigest()[:10]
    content = "".join(_element(child, prefix) for child in root)
    if not content:
        raise ValueError("it is empty")
    alt = root.get("aria-label") or _in_words(title, root)
    attributes = {"width": f"{width:g}", "height": f"{height:g}"} | _attributes(root, prefix)
    attributes |= {"viewBox": box, "role": "img", "aria-label": alt}
    svg = f'<svg xmlns="http://www.w3.org/2000/svg"{_written(attributes)}>{content}</svg>'
    return Figure(title, alt, Markup(svg))


def _in_words(title: str, root: ElementTree.Element) -> str:
    """The picture's own description, or failing that its labels."""
    for tags in (("title", "desc"), ("text",)):
        texts = ["".join(e.itertext()).strip() for e in root.iter() if _local(e.tag) in tags]
        if texts := [text for text in texts if text and not _NOT_A_NUMBER.search(text)]:
            return f"{title}: {'; '.join(texts)}"
    return title


def _element(element: ElementTree.Element, prefix: str) -> str:
    """Nothing for one that is not plain drawing, or that was drawn from a missing value."""
    tag, attributes = _local(element.tag), _attributes(element, prefix)
    numbers = [text for name, text in attributes.items() if name not in ("id", "href")]
    if not _ELEMENTS.fullmatch(tag) or _NOT_A_NUMBER.search(" ".join(numbers)):
        return ""
    content = _words(element.text)
    if tag not in ("title", "desc"):
        content += "".join(_element(child, prefix) + _words(child.tail) for child in element)
    return f"<{tag}{_written(attributes)}>{content}</{tag}>"


def _attributes(element: ElementTree.Element, prefix: str) -> dict[str, str]:
    found = {_local(name): text for name, text in element.attrib.items()}
    # A strict content security policy forbids style, but not the attributes that it stands for.
    for declaration in found.get("style", "").split(";"):
        name, _, text = (part.strip() for part in declaration.partition(":"))
        if _PRESENTATION.fullmatch(name):
            found[name] = text
    kept = {}
    for name, text in found.items():
        if name == "id":
            kept[name] = f"{prefix}-{text}"
        elif name == "href":
            kept |= {name: f"#{prefix}-{text[1:]}"} if text.startswith("#") else {}
        elif (_PRESENTATION.fullmatch(name) or _GEOMETRY.fullmatch(name)) and _is_local(text):
            kept[name] = _REFERENCE.sub(rf"url(#{prefix}-\1)", text)
    return kept


def _is_local(value: str) -> bool:
    """It refers to nothing outside the picture."""
    return not re.search(r"url|\\", _REFERENCE.sub("", value), re.IGNORECASE)


def _written(attributes: dict[str, str]) -> str:
    return "".join(f' {name}="{quoted(text)}"' for name, text in attributes.items())


def _words(text: str | None) -> str:
    return quoted(re.sub(r"(?<![a-z])nan(?![a-z])", "?", text or ""))


def _local(name: str) -> str:
    return name.rpartition("}")[2]
