"""`grader plugins`."""

from __future__ import annotations

import click

from grader.cli import options


@click.command("plugins", short_help="List the geometries, or describe one.")
@click.argument("name", required=False)
@options.plugins
@options.as_json
def command(name: str | None, plugins: tuple[str, ...], as_json: bool) -> None:
    """List the geometries and their packages, and any plugin that failed (exit status 1).

    With NAME, print that geometry's givens and results with their units, and an example.
    """
    from grader.catalogue import installed, reference
    from grader.cli.output import finish, print_json
    from grader.plugin.registry import load_registry

    registry = load_registry(plugins)
    if name is not None:
        geometry = installed.look_up(registry, name)
        if as_json:
            about = installed.summary(registry, name) | reference.as_json(geometry)
            print_json({"format": 1, **about})
        else:
            click.echo(reference.as_text(geometry, registry.packages[name]))
        return
    working, findings = installed.survey(registry)
    if as_json:
        geometries = [installed.summary(registry, item) for item in working]
        faults = [finding.to_json() for finding in findings]
        print_json({"format": 1, "geometries": geometries, "findings": faults})
    else:
        click.echo(installed.listing(registry, working))
    finish(findings)
