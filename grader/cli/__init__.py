"""The `grader` command. Its modules import only click until a command runs, so --help is quick."""

from __future__ import annotations

from importlib import import_module

import click

from grader import __version__

# In the order of use. Each is the function `command` in the module of its name.
COMMANDS = (
    "init",
    "check",
    "solve",
    "handout",
    "grade",
    "serve",
    "export",
    "plugins",
    "new-plugin",
    "schema",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        found: click.Command = import_module(f"grader.cli.{cmd_name.replace('-', '_')}").command
        return found

    def invoke(self, ctx: click.Context) -> object:
        from grader.cli.output import reporting_faults

        with reporting_faults(ctx):
            return super().invoke(ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="grader")
def main() -> None:
    """Grade heat-conduction homework from the givens alone.

    Start with `grader init`. Exit status: 0 done, whatever the marks; 1 a fault in an input
    file; 2 wrong usage.
    """
