"""`grader export`."""

from __future__ import annotations

import click

from grader.cli import options

DEFAULT_VARIANTS = 10


@click.command("export", short_help="Write a set for Moodle, Canvas or Gradescope.")
@options.problem_set
@click.option(
    "--to",
    "system",
    type=click.Choice(["moodle", "canvas", "gradescope"], case_sensitive=False),
    required=True,
    help="The system that will import the file.",
)
@click.option("--out", metavar="FILE", type=options.FILE, required=True, help="The file to write.")
@click.option(
    "--variants",
    metavar="N",
    type=click.IntRange(1, 1000),
    help=f"Moodle and Canvas: variants of each randomised problem (default {DEFAULT_VARIANTS}).",
)
@options.rosters
@options.timezone
@options.plugins
def command(
    set_file: str,
    system: str,
    out: str,
    variants: int | None,
    rosters: tuple[str, ...],
    timezone: str | None,
    plugins: tuple[str, ...],
) -> None:
    """Write the problem set SET as Moodle XML, a Canvas QTI zip or a Gradescope autograder zip.

    Moodle and Canvas get solved variants of each problem, and mark them themselves. Gradescope runs
    this grader, and takes ids and extensions from --roster. Every file holds the answers, so keep
    it from students.
    """
    if system == "gradescope" and variants:
        raise click.UsageError(
            "--variants is not for Gradescope, where each student has their own."
        )
    if system != "gradescope" and (rosters or timezone):
        raise click.UsageError("--roster and --timezone are only for --to gradescope.")
    from pathlib import Path

    import grader
    from grader.api.exporting import export_autograder, export_quiz
    from grader.cli.output import finish
    from grader.files import printable

    problem_set = grader.load(set_file, plugins)
    if system == "gradescope":
        findings = export_autograder(problem_set, Path(out), list(map(Path, rosters)), timezone)
        contents = f"an autograder worth {problem_set.max_score:g} points"
    else:
        count, findings = export_quiz(problem_set, system, Path(out), variants or DEFAULT_VARIANTS)
        contents = f"{count} solved variant{'s' * (count != 1)}"
    click.echo(printable(f"Wrote {contents} to {out}."))
    finish(findings)
