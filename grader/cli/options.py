"""Arguments and options that several commands share."""

from __future__ import annotations

import click

# A missing file is a fault in an input (exit 1), so click is not asked to look for it.
FILE = click.Path(readable=False)
AS_JSON = "grader.as_json"


def _note_json(ctx: click.Context, _: click.Parameter, wanted: bool) -> bool:
    ctx.meta[AS_JSON] = wanted
    return wanted


problem_set = click.argument("set_file", metavar="SET", type=FILE)
as_json = click.option(
    "--json", "as_json", is_flag=True, callback=_note_json, help="Print one JSON document."
)
plugins = click.option(
    "--plugin",
    "plugins",
    metavar="FILE.py",
    type=FILE,
    multiple=True,
    help="Also load the geometries in this Python file.",
)
rosters = click.option(
    "--roster",
    "rosters",
    metavar="FILE",
    type=FILE,
    multiple=True,
    help="The class list, or an LMS's gradebook export. Repeat it to join several.",
)
timezone = click.option(
    "--timezone", metavar="ZONE", help="The course's time zone, such as Europe/London."
)
