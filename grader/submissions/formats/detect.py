"""From the bytes of a sheet to its tables. The contents decide the format, not the file's name."""

from __future__ import annotations

from pathlib import Path

from grader.files import decode, read_bytes
from grader.submissions.attempts import refusal
from grader.submissions.formats.delimited import read_delimited
from grader.submissions.formats.table import HeaderScore, Table

ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_tables(data: bytes, file: str, score: HeaderScore) -> list[Table]:
    """At least one table: the text's own, or one for each worksheet that is not empty."""
    if data.startswith((*ZIP_SIGNATURES, XLS_SIGNATURE)):
        from grader.submissions.formats.archive import Archive
        from grader.submissions.formats.spreadsheet import read_workbook

        archive = None if data.startswith(XLS_SIGNATURE) else Archive(data, file)
        return read_workbook(data, archive, file, score)
    return [read_delimited(decode(data, file), file, score)]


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
