"""`grader new-plugin`."""

from __future__ import annotations

import click

from grader.cli import options


@click.command("new-plugin", short_help="Write the package of a new geometry.")
@click.argument("name")
@click.option(
    "--out", metavar="DIR", type=options.FILE, help="The package's folder [default: grader-NAME]."
)
def command(name: str, out: str | None) -> None:
    """Write a package that adds the geometry NAME, with its tests.

    It works as it stands, as a tapered rod; change that into your own. No file is ever replaced.
    """
    from pathlib import Path

    from grader.starters.new_plugin import NAME, distribution, module_of, plugin_files
    from grader.starters.writing import quoted, write_new

    if not NAME.fullmatch(name):
        message = "use up to 50 letters and digits, with - between words, such as buried-pipe."
        raise click.BadParameter(message, param_hint="NAME")
    folder = Path(out or distribution(name))
    write_new(folder, plugin_files(name))
    click.echo(
        f"Wrote the package {distribution(name)}. Its geometry is in {module_of(name)}.py.\n"
        "Next, in the environment that has the grader:\n\n"
        f"  cd {quoted(folder)}\n"
        "  python -m pip install -e . pytest\n"
        "  python -m pytest\n"
        f"  grader plugins {name}\n"
        "  grader solve example.toml --steps"
    )
