"""`grader serve`."""

from __future__ import annotations

import click

from grader.cli import options

_EXTRA = ("fastapi", "uvicorn", "sqlalchemy", "alembic", "python_multipart", "psycopg")


@click.command("serve", short_help="Serve problem sets to students and pipelines over HTTP.")
@click.argument("set_files", metavar="SET...", type=options.FILE, nargs=-1, required=True)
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
@options.roster
@click.option(
    "--timezone",
    metavar="ZONE",
    help="The zone of times that name none, such as Europe/London. By default this machine's.",
)
@options.plugins
def command(
    set_files: tuple[str, ...],
    database: str,
    host: str,
    port: int,
    workers: int,
    roster: str | None,
    timezone: str | None,
    plugins: tuple[str, ...],
) -> None:
    """Serve each problem set SET: pages for students and instructors, and a JSON API.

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

    settings = Settings(list(set_files), database, list(plugins), roster, timezone)
    token = os.environ.get("GRADER_TOKEN", "").strip()
    serve(settings, token, host, port, workers, lambda line: click.echo(printable(line)))
