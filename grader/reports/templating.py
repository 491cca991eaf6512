"""The Jinja environment that reports, handouts and the service share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import cache
from importlib.resources import files

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from grader.files import printable
from grader.marking.kinds import MAX_WRITTEN_LENGTH
from grader.reports import feedback
from grader.reports.markup import markdown
from grader.reports.questions import part_labels
from grader.reports.solution import Line

MAX_TYPED = 500
MAX_WRITTEN = 2 * MAX_WRITTEN_LENGTH
"""An answer over the limit is still marked, so some of the excess is shown too."""


@cache
def stylesheet() -> str:
    """Exactly the text that base.html puts in its <style> element."""
    return (files("grader.reports") / "templates" / "style.css").read_text("utf-8")


def new_environment(*loaders: BaseLoader) -> Environment:
    """An environment that looks in these loaders, and then among the reports' templates."""
    environment = Environment(
        loader=ChoiceLoader([*loaders, PackageLoader("grader.reports")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(stylesheet=Markup(stylesheet()), badges=feedback.BADGES)
    environment.filters.update(
        markdown=markdown,
        points=points,
        percent=percent,
        counted=counted,
        moment=moment,
        typed=typed,
        written=written,
        listed=listed,
        named=named,
        working=working,
        slip_name=feedback.slip_name,
        standing=feedback.standing,
        explained=feedback.explained,
        read_as=feedback.read_as,
        part_labels=part_labels,
    )
    return environment


def render(template: str, **context: object) -> str:
    """One of the reports' templates, filled in."""
    return _environment().get_template(template).render(context)


def render_in_pieces(template: str, **context: object) -> Iterator[str]:
    """As `render`, for a page too large to hold whole."""
    return _environment().get_template(template).generate(context)


@cache
def _environment() -> Environment:
    return new_environment()


def points(score: float) -> str:
    """A score to three decimals at most."""
    return f"{score + 0.0:.3f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    return f"{share:.0%}"


def counted(count: float, noun: str) -> str:
    """Such as "1 point" and "2.5 points"."""
    number = f"{count:,}" if isinstance(count, int) else points(count)
    return f"{number} {noun}{'s' * (count != 1)}"


def moment(when: datetime) -> str:
    return f"{when.day} {when:%b %Y, %H:%M %Z}".strip()


def typed(text: str) -> str:
    """A student's text on one line, and not so long that it buries the page."""
    return printable(text[:MAX_TYPED]) + "…" * (len(text) > MAX_TYPED)


def written(text: str) -> str:
    """A written answer, with its line breaks."""
    lines = map(printable, text[:MAX_WRITTEN].splitlines())
    return "\n".join(lines) + "…" * (len(text) > MAX_WRITTEN)


def listed(names: Sequence[str]) -> Markup:
    """Such as "k, L and A"."""
    return Markup(" and ").join(filter(None, [Markup(", ").join(names[:-1]), *names[-1:]]))


def named(parts: Sequence[str], labels: Mapping[str, str]) -> str:
    """The parts with these ids, such as "parts (a) and (c)"."""
    *others, last = [labels[part] for part in parts]
    return f"parts {', '.join(others)} and {last}" if others else f"part {last}"


def working(lines: Sequence[Line]) -> Markup:
    """A worked solution's list items. They are most of a page, and a template's loop is slow."""
    items = [
        f'<li><span class="step">{escape(line.title)}</span>\n<span class="equation">'
        f"{line.html}</span>\n</li>"
        for line in lines
    ]
    return Markup("\n".join(items))
