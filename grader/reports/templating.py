"""The Jinja environment that reports, handouts and the service share."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from grader.reports import feedback, filters
from grader.reports.markup import markdown
from grader.reports.part_html import choices_list, part_html
from grader.reports.questions import part_labels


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
        optimized=False,  # There are no constants to fold, and looking slows every start.
    )
    environment.globals.update(
        stylesheet=Markup(stylesheet()),
        badges=feedback.BADGES,
        part_html=part_html,
    )
    environment.filters.update(
        markdown=markdown,
        points=filters.points,
        percent=filters.percent,
        counted=filters.counted,
        moment=filters.moment,
        typed=filters.typed,
        written=filters.written,
        listed=filters.listed,
        choices_list=choices_list,
        slip_name=feedback.slip_name,
        pending=feedback.pending,
        standing=feedback.standing,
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
