"""`grader handout`."""

from __future__ import annotations

import click

from grader.cli import options


@click.command("handout", short_help="Write printable question pages and an answer sheet.")
@options.problem_set
@options.rosters
@click.option(
    "--out",
    metavar="DIR",
    type=options.FILE,
    default="handouts",
    show_default=True,
    help="Write the pages to this folder.",
)
@click.option(
    "--student",
    "students",
    metavar="ID",
    multiple=True,
    help="Write only this student's page. May be repeated.",
)
@click.option("--reissue", is_flag=True, help="Replace the numbers that were issued before.")
@options.timezone
@options.plugins
def command(
    set_file: str,
    rosters: tuple[str, ...],
    out: str,
    students: tuple[str, ...],
    reissue: bool,
    timezone: str | None,
    plugins: tuple[str, ...],
) -> None:
    """Write each student's printable page of the problem set SET, and a blank answer sheet.

    No key is in them. The numbers on the pages are recorded beside the set, in a file ending in
    .issued.json, and students are marked against those even if the set is edited later.
    """
    if not all(student.strip() for student in students):
        raise click.BadParameter("a student id cannot be empty.", param_hint="--student")
    from pathlib import Path

    import grader
    from grader.api.handouts import addressees, write_handouts
    from grader.cli.output import finish
    from grader.cli.progress import progress
    from grader.course.cohort import read_class_list

    problem_set = grader.load(set_file, plugins)
    lists = list(map(Path, rosters))
    roster = read_class_list(problem_set, lists, timezone)
    people, findings = addressees(problem_set, roster, students, timezone)
    with progress("Writing pages", len(people)) as advance:
        done = write_handouts(
            problem_set,
            Path(out),
            people,
            whole_class=not students,
            reissue=reissue,
            inputs=lists,
            progress=advance,
        )
    if done.record is None:
        click.echo(f"This set is randomised, so {done.start} is only an example.")
        click.echo("Pass --roster FILE to give each student their own page.")
    else:
        pages = f"{len(people)} students' pages" if len(people) > 1 else "one page"
        click.echo(f"Wrote {pages} to {out}. Print {done.start}.")
        click.echo(f"The answer sheet is {Path(out) / 'answers.csv'}.")
        click.echo(f"The numbers issued are in {done.record}. Keep it with the set.")
    finish([*findings, *done.findings])
