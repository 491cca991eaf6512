"""How every command prints findings and ends."""

from __future__ import annotations

import json
import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click

from grader.cli.encoding import spell_out_missing_characters
from grader.cli.options import AS_JSON
from grader.files import printable
from grader.findings import Finding, InputError, findings_json, has_errors

MAX_SHOWN = 200


def print_json(document: object) -> None:
    click.echo(json.dumps(document, indent=1, allow_nan=False))


def print_findings(findings: Iterable[Finding], err: bool = True) -> None:
    """Each starts with file:line, for editors. Only a terminal gets its lines wrapped."""
    findings = list(findings)
    on_terminal = (sys.stderr if err else sys.stdout).isatty()
    for finding in findings[:MAX_SHOWN] if on_terminal else findings:
        text = printable(str(finding))
        if on_terminal:
            width = shutil.get_terminal_size().columns - 1
            text = textwrap.fill(text, width, subsequent_indent="    ", break_on_hyphens=False)
            colour = "red" if finding.level == "error" else "yellow"
            text = text.replace(f"{finding.level}:", click.style(f"{finding.level}:", colour), 1)
        click.echo(text, err=err)
    if on_terminal and len(findings) > MAX_SHOWN:
        click.echo(f"... and {len(findings) - MAX_SHOWN} more; --json lists them all.", err=err)


def finish(findings: Iterable[Finding]) -> None:
    """Print the findings, and exit 1 if any is an error."""
    findings = list(findings)
    print_findings(findings)
    if has_errors(findings):
        raise click.exceptions.Exit(1)


@contextmanager
def reporting_faults(ctx: click.Context) -> Iterator[None]:
    """Turns a bad input, or a file that cannot be written, into a message and exit status 1."""
    spell_out_missing_characters(sys.stdout, sys.stderr)
    try:
        yield
        return
    except BrokenPipeError:
        raise
    except InputError as error:
        findings = error.findings
    except OSError as error:
        file = os.fsdecode(error.filename) if error.filename else None
        findings = (Finding("error", "file-error", f"{error.strerror or error}.", file),)
    if ctx.meta.get(AS_JSON):
        print_json(findings_json(findings))
    finish(findings)
