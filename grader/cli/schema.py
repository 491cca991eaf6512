"""`grader schema`."""

from __future__ import annotations

import click

from grader.cli import options


@click.command("schema", short_help="Print a JSON Schema, for completion in an editor.")
@click.argument(
    "name", type=click.Choice(["problem-set", "submission", "results"]), default="problem-set"
)
@options.plugins
@click.option("--json", is_flag=True, hidden=True, expose_value=False)
def command(name: str, plugins: tuple[str, ...]) -> None:
    """Print the JSON Schema of problem sets (the default), of a student's answer file, or of
    results.json.

    The problem-set schema covers every installed geometry.
    """
    from grader.api.schemas import schema
    from grader.cli.output import print_findings, print_json
    from grader.plugin.registry import load_registry

    registry = load_registry(plugins)
    print_json(schema(name, registry))
    print_findings(registry.findings)
