"""`grader check`."""

from __future__ import annotations

from pathlib import Path

import click

from grader.cli import options

FORMAT_1_NOTE = """\
This set has format = 1. With format = 2, a slip is charged only once, carried
credit needs signs of work, and a served problem allows 10 attempts. Change it
before students start, since it can change marks."""


@click.command("check", short_help="Find the mistakes in a problem set.")
@options.problem_set
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@options.rosters
@options.plugins
@options.as_json
def command(
    set_file: str, strict: bool, rosters: tuple[str, ...], plugins: tuple[str, ...], as_json: bool
) -> None:
    """Find every mistake in the problem set SET.

    Randomised problems are tried at the ends of their ranges and on a sample of students, or with
    --roster on every student. Published answers are compared with the key.
    """
    from grader.api.checking import check_file
    from grader.cli.output import print_findings, print_json
    from grader.findings import findings_json

    problem_set, findings = check_file(set_file, rosters=[*map(Path, rosters)], plugins=plugins)
    errors = sum(finding.level == "error" for finding in findings)
    warnings = len(findings) - errors
    if as_json:
        print_json(findings_json(findings))
    else:
        print_findings(findings, err=False)
        if problem_set and problem_set.format == 1:
            click.echo(FORMAT_1_NOTE, err=True)
        counts = ((errors, "error"), (warnings, "warning"))
        click.echo(", ".join(f"{n} {word}{'s' * (n != 1)}" for n, word in counts) + ".")
    if errors or (strict and warnings):
        raise click.exceptions.Exit(1)
