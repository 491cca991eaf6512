"""`grader solve`."""

from __future__ import annotations

import click

from grader.cli import options


@click.command("solve", short_help="Print the answer key.")
@options.problem_set
@click.option("--student", metavar="ID", help="Use this student's numbers.")
@click.option("--steps", is_flag=True, help="Print the worked solutions.")
@options.plugins
@options.as_json
def command(
    set_file: str, student: str | None, steps: bool, plugins: tuple[str, ...], as_json: bool
) -> None:
    """Print the key to the problem set SET, with each part's tolerance."""
    import grader
    from grader.api.solving import plain_key, student_keys
    from grader.cli.output import finish, print_json

    problem_set = grader.load(set_file, plugins)
    keys, findings = student_keys(problem_set, student)
    if as_json:
        print_json(plain_key(problem_set, keys, findings).to_json())
    else:
        from grader.cli.terminal import print_keys

        print_keys(keys, steps)
    if student is None and problem_set.randomised:
        click.echo("These are example numbers. For a student's own, add --student ID.", err=True)
    finish(findings)
