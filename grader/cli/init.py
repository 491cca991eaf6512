"""`grader init`."""

from __future__ import annotations

import click

from grader.cli import options


@click.command("init", short_help="Write a starter course, with a class to grade or serve.")
@click.argument("folder", metavar="[DIR]", type=options.FILE, default=".")
def command(folder: str) -> None:
    """Write a commented problem set, a roster and an answer sheet into DIR (by default, here).

    DIR is then a course that `grader serve` can serve. The students and their answers are
    generated. No file is ever replaced.
    """
    from pathlib import Path

    from grader.starters.first_set import ANSWERS, ROSTER, SCHEMA, SET, starter_files
    from grader.starters.writing import quoted, write_new

    write_new(Path(folder), starter_files())
    go_there = "" if Path(folder) == Path() else f"  cd {quoted(folder)}\n"
    click.echo(
        f"Wrote {SET} (the problems), {ROSTER} and {ANSWERS} (a generated class),\n"
        f"and {SCHEMA} (for your editor). Next:\n\n"
        f"{go_there}"
        f"  grader check {SET} --strict\n"
        f"  grader solve {SET} --student s01 --steps\n"
        f"  grader grade {SET} {ANSWERS} --roster {ROSTER} --out reports\n\n"
        f"Once {SET} and {ROSTER} are your own, write the students' pages:\n\n"
        f"  grader handout {SET} --roster {ROSTER}\n\n"
        "Or take answers online: `grader serve .` serves every set in the folder."
    )
