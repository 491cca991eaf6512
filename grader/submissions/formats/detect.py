"""From the bytes of a sheet to its tables. The contents decide the format, not the file's name."""

from __future__ import annotations

import re
from pathlib import Path

from grader.files import MEGABYTE, decode_and_guess, read_bytes
from grader.findings import Finding
from grader.submissions import limits
from grader.submissions.attempts import quoted, refusal
from grader.submissions.formats.delimited import read_delimited
from grader.submissions.formats.table import HeaderScore, Table

READ_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".toml", ".json", ".zip")
ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_tables(data: bytes, file: str, score: HeaderScore) -> list[Table]:
    """At least one table: the text's own, or one for each worksheet that is not empty."""
    if data.startswith((*ZIP_SIGNATURES, XLS_SIGNATURE)):
        from grader.submissions.formats.archive import Archive
        from grader.submissions.formats.spreadsheet import read_workbook

        archive = None if data.startswith(XLS_SIGNATURE) else Archive(data, file)
        return read_workbook(data, archive, file, score)
    text, warnings = read_text_file(data, file)
    table = read_delimited(text, file, score)
    table.findings += warnings
    return [table]


def read_text_file(data: bytes, file: str) -> tuple[str, list[Finding]]:
    """A file's text, and a warning if its encoding had to be guessed."""
    if len(data) > limits.TEXT_BYTES:
        message = f"The file is over the limit of {limits.TEXT_BYTES // MEGABYTE} MB."
        raise refusal("too-large", message, file)
    text, guess = decode_and_guess(data, file)
    if guess is None:
        return text, []
    at = found.start() if (found := re.search(r"[^\x00-\x7f]", text)) else 0
    sample = text[max(text.rfind("\n", 0, at) + 1, at - 15) : at + 15].partition("\n")[0]
    message = (
        f"The file is not UTF-8, so its encoding is a guess: {guess}, giving {quoted(sample)}. "
        "If names or units look wrong, save it again as UTF-8."
    )
    return text, [
        Finding("warning", "guessed-encoding", message, file, text.count("\n", 0, at) + 1)
    ]


def read_one_table(path: Path, score: HeaderScore) -> Table:
    """The table of a roster or an overrides file: the visible worksheet with the best header."""
    tables = [
        table for table in read_tables(read_bytes(path), str(path), score) if not table.hidden
    ]
    if not tables:
        raise refusal("empty-file", "Every visible worksheet is empty.", str(path))
    best = max(tables, key=lambda table: score(table.header))
    for table in tables:
        if table is not best and score(table.header) == score(best.header) > 0:
            best.warn("skipped-sheet", f"Only this worksheet is read, and not {table.file}.")
    return best
