"""`grader serve`."""

from __future__ import annotations

import click

from grader.cli import options

_EXTRA = ("fastapi", "uvicorn", "sqlalchemy", "alembic", "python_multipart", "psycopg")


@click.command("serve", short_help="Serve a course to students and pipelines over HTTP.")
@click.argument("set_files", metavar="FOLDER | SET...", type=options.FILE, nargs=-1, required=True)
@click.option(
    "--database",
    metavar="URL",
    default="sqlite:///grader.sqlite",
    show_default=True,
    envvar="GRADER_DATABASE",
    show_envvar=True,
    help="sqlite:///FILE or postgresql://USER@HOST/NAME.",
)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port", type=click.IntRange(1, 65535), default=8000, show_default=True, help="Its port."
)
@click.option(
    "--workers", type=click.IntRange(1, 64), default=1, show_default=True, help="Server processes."
)
@options.rosters
@click.option(
    "--timezone",
    metavar="ZONE",
    help="The zone of times that name none, such as Europe/London. By default this machine's.",
)
@click.option("--link", "link_for", metavar="STUDENT", help="Show a new link for this student.")
@options.plugins
def command(
    set_files: tuple[str, ...],
    database: str,
    host: str,
    port: int,
    workers: int,
    rosters: tuple[str, ...],
    timezone: str | None,
    link_for: str | None,
    plugins: tuple[str, ...],
) -> None:
    """Serve a course: pages for students and staff, and a JSON API.

    Every problem set in FOLDER is served, with its roster.csv if it has one, and edits are picked
    up as they are saved. Or name each problem set SET.

    The instructor token is taken from GRADER_TOKEN, or else generated and shown at first start.
    """
    import os
    from importlib.util import find_spec

    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        raise click.ClickException(
            f"grader serve needs the service extra ({missing[0]} is missing). Install it with:\n"
            '  pip install "conduction-grader[service]"'
        )

    from grader.files import printable
    from grader.service.settings import Settings
    from grader.service.start import serve

    settings = Settings(list(set_files), database, list(plugins), list(rosters), timezone)
    serve(
        settings,
        token=os.environ.get("GRADER_TOKEN", "").strip(),
        host=host,
        port=port,
        workers=workers,
        link_for=link_for,
        say=lambda line: click.echo(printable(line)),
    )
