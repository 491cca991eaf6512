"""The Jinja environment that reports, handouts and the service share."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from importlib.resources import files

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from grader.files import printable
from grader.marking.marks import Mark
from grader.reports.markup import inline_markdown, markdown
from grader.reports.questions import part_labels

MAX_TYPED = 500

# Each has a sign and a word, so that none depends on its colour.
STATUSES = {
    "correct": ("✓", "Correct"),
    "carried-forward": ("↳", "Carried forward"),
    "partial": ("◐", "Part credit"),
    "incorrect": ("✗", "Incorrect"),
    "unreadable": ("?", "Unreadable"),
    "blank": ("–", "No answer"),
    "needs-review": ("!", "Needs review"),
}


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
    environment.globals.update(stylesheet=Markup(stylesheet()), statuses=STATUSES)
    environment.filters.update(
        markdown=markdown,
        inline_markdown=inline_markdown,
        points=points,
        percent=percent,
        counted=counted,
        moment=moment,
        typed=typed,
        slip_name=slip_name,
        reason=reason,
        part_labels=part_labels,
    )
    return environment


def render(template: str, **context: object) -> str:
    return _environment().get_template(template).render(context)


def render_in_pieces(template: str, **context: object) -> Iterator[str]:
    return _environment().get_template(template).generate(context)


@cache
def _environment() -> Environment:
    return new_environment()


def points(score: float) -> str:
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


def slip_name(slip_id: str) -> str:
    return slip_id.replace("-", " ").replace("_", " ").replace("celsius", "Celsius")


def reason(mark: Mark, withheld: bool = False) -> str:
    """The feedback, less what the page shows beside it."""
    text = mark.feedback.removeprefix(f"Read as {mark.read_as}. ")
    if withheld and mark.diagnosis == "other-part":
        # To say whose answer this number is would give that part's key away.
        text = (
            "".join(text.partition(" Your instructor adds:")[1:]) if not mark.overridden else text
        )
    for verdict in ("Correct.", "Not correct.", "No answer.", "Marked by your instructor."):
        text = text.removeprefix(verdict)
    return text.strip()
