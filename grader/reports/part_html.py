"""One part on a page: its prompt, the student's answer and mark, the key and the working.

This is Python, and not a template, because a class has thousands of parts and Jinja took a sixth
of `grade --out` over them. Text must go through `escape`; what is already Markup goes in as it is.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from html import escape

from markupsafe import Markup

from grader.marking.marks import Mark
from grader.reports import feedback
from grader.reports.filters import counted, named, points, typed, written
from grader.reports.views import PartView

_EARNED = ("correct", "carried-forward")
_escaped_name = lru_cache(maxsize=1024)(escape)
"""For text that is the same on every page."""


def part_html(
    part: PartView,
    mark: Mark | None = None,
    *,
    field: Markup | None = None,
    after: Markup | None = None,
    asking: bool = False,
    staff: bool = False,
) -> Markup:
    """With no mark it is the bare question.

    A form's `field` follows the prompt, and `after` the feedback. `asking` says that the field
    lists the choices itself. `staff` also see the part's id.
    """
    return Markup(_part(part, mark, field, after, asking, staff))


def marked_parts_html(parts: Sequence[PartView], marks: Sequence[Mark]) -> Markup:
    return Markup("\n".join(map(_part, parts, marks)))


def _part(
    part: PartView,
    mark: Mark | None,
    field: Markup | None = None,
    after: Markup | None = None,
    asking: bool = False,
    staff: bool = False,
) -> str:
    standing = feedback.standing(mark) if mark else ""
    pieces = [
        f'<div class="part {standing}">',
        _header(part, mark, standing, staff),
        choices_list(part) if part.kind == "choice" and not asking else "",
        field,
        _facts(part, mark, "Answer" if staff else "Your answer"),
        _why(part, mark) if mark else "",
        after,
        _solution(part, is_open=standing not in _EARNED),
        "</div>",
    ]
    return "\n".join(filter(None, pieces))


def choices_list(part: PartView) -> Markup:
    items = "\n".join(f"<li>{choice.label}</li>" for choice in part.choices)
    return Markup(f'<ul class="choices">\n{items}\n</ul>')


def _header(part: PartView, mark: Mark | None, standing: str, staff: bool) -> str:
    if mark:
        score = "–" if feedback.has_no_score(mark) else points(mark.score)
        worth = f"{feedback.BADGES[standing]} <span>{score} / {points(part.points)}</span>"
    else:
        worth = counted(part.points, "point")
    anchor = _escaped_name(f"prompt-{part.problem}.{part.id}")
    name = f' <span class="id">{escape(part.id)}</span>' if staff else ""
    return (
        f'<header>\n<h3 id="{anchor}"><span class="letter">{part.label}</span> '
        f'<span>{part.prompt}{name}</span></h3>\n<p class="points">{worth}</p>\n</header>'
    )


def _facts(part: PartView, mark: Mark | None, whose: str) -> str:
    facts = _answer(part, mark, whose) if mark and mark.answer.strip() else []
    if part.answer:
        facts.append(f'<div class="key"><dt>Key</dt><dd>{_html(part.answer)}</dd></div>')
    if part.accepted:
        facts.append(f'<div class="range"><dt>Accepted</dt><dd>{escape(part.accepted)}</dd></div>')
    return "\n".join([f'<dl class="facts {part.kind}-facts">', *facts, "</dl>"]) if facts else ""


def _answer(part: PartView, mark: Mark, whose: str) -> list[str]:
    if part.kind == "written":
        text = escape(written(mark.answer.strip()))
        return [f'<div><dt>{whose}</dt><dd class="written">{text}</dd></div>']
    as_typed = f'<div><dt>{whose}</dt><dd class="typed">{escape(typed(mark.answer))}</dd></div>'
    if not mark.read_as:
        return [as_typed]
    read_as = _html(feedback.read_as(mark, part))
    if part.choices:
        return [f"<div><dt>{whose}</dt><dd>{read_as}</dd></div>"]
    return [as_typed, f"<div><dt>Read as</dt><dd>{read_as}</dd></div>"]


def _why(part: PartView, mark: Mark) -> str:
    heading, why = feedback.explained(mark, part)
    lead = f"<strong>{escape(heading)}</strong> " if heading else ""
    return f'<p class="why">{lead}{escape(why)}</p>' if heading or why else ""


def _solution(part: PartView, *, is_open: bool) -> str:
    earlier = named(part.builds_on, part.labels) if part.builds_on else ""
    if not part.lines:
        return f'<p class="quiet">It is worked out above, under {earlier}.</p>' if earlier else ""
    uses = f'<p class="quiet">It uses the working under {earlier}.</p>\n' if earlier else ""
    items = "\n".join(
        [
            f'<li><span class="step">{_escaped_name(line.title)}</span>\n'
            f'<span class="equation">{line.html}</span>\n</li>'
            for line in part.lines
        ]
    )
    return (
        f'<details class="solution"{" open" if is_open else ""}>\n'
        f'<summary>Worked solution<span class="unseen"> to {part.label}</span></summary>\n'
        f"{uses}<ol>{items}</ol>\n</details>"
    )


def _html(text: str) -> str:
    return text if isinstance(text, Markup) else escape(text)
