"""Comma-, semicolon- and tab-separated text, read so that a broken row costs only itself."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from importlib.util import find_spec, module_from_spec
from itertools import islice
from typing import Any

from grader.files import MAX_FILE_BYTES, plain_cell
from grader.submissions import limits
from grader.submissions.attempts import others, quoted, refusal
from grader.submissions.formats.table import HeaderScore, Table, check_size

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_SPLIT_NUMBER = re.compile(r"(?:^|,)\s*[-+−]?\d+,\d")
_MOST_UNCLOSED_QUOTES = 100
_MANY_LINES = 500_000


# A row's first and last line, its cells, and whether it has a quote that is never closed.
_Record = tuple[int, int, list[str], bool]


def _own_csv_module() -> Any:
    """The parser behind `csv`, loaded afresh so that its limit on a cell's length is ours alone.

    An over-long answer must not stop the reader, and `csv.field_size_limit` is the whole process's.
    """
    spec = find_spec("_csv")
    assert spec is not None and spec.loader is not None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    module.field_size_limit(MAX_FILE_BYTES)
    return module


csv = _own_csv_module()


def read_delimited(text: str, file: str, score: HeaderScore) -> Table:
    """The table under the row that `score` likes best, split by the delimiter that made it so."""
    check_size(text.count("\n"), 0, file)
    lines = text.split("\n")
    delimiters = _DELIMITERS
    if declared := _SEP_LINE.fullmatch(lines[0]):
        delimiters, lines[0] = declared[1].replace('"', ","), ""
    delimiter, (top, bottom, header, _) = _find_header(lines, delimiters, score, file)
    width = len(header)
    check_size(0, width, file, cells=text.count(delimiter))
    table = Table(file, [cell.strip() for cell in header], top)
    # Spaces after a delimiter are layout only if the header has them too.
    padded = any(cell.startswith(" ") for cell in header) or f'{delimiter} "' in lines[top - 1]
    rows = _records(lines, bottom, delimiter, padded, width)
    for line, _, cells, unclosed in _thriftily(rows, lines) if len(lines) > _MANY_LINES else rows:
        if unclosed:
            kept = len(cells) == width
            fate = "The row is read with the mark in it" if kept else "The row is left out"
            message = f'A quotation mark (") is opened and not closed. {fate}; remove the mark.'
            table.error("unclosed-quote", message, line)
            if not kept:
                continue
        if cells and (cells[0].strip() or "".join(cells).strip()):
            table.rows.append(cells)
            table.lines.append(line)
    _square(table, delimiter)
    if "'" in text:
        table.rows = [
            list(map(plain_cell, row)) if "'" in "".join(row) else row for row in table.rows
        ]
    return table


def _find_header(
    lines: list[str], delimiters: str, score: HeaderScore, file: str
) -> tuple[str, _Record]:
    first = next((at for at, line in enumerate(lines) if line.strip(_DELIMITERS + ' "')), None)
    if first is None:
        raise refusal("empty-file", "The file is empty.", file)
    top = lines[: first + 20 * limits.TITLE_ROWS]
    candidates = []
    used = [delimiter for delimiter in delimiters if any(delimiter in line for line in top)]
    for delimiter in dict.fromkeys([delimiters[0], *used]):
        rows = _records(top, first, delimiter, True, 0)
        for line, _, cells, _ in islice(rows, limits.TITLE_ROWS):
            candidates.append(
                ((score(cells[: limits.COLUMNS]), -line, len(cells)), delimiter, line)
            )
    _, delimiter, line = max(candidates, key=lambda candidate: candidate[0])
    padded = re.search(f'{re.escape(delimiter)} +"', lines[line - 1]) is not None
    return delimiter, next(_records(top, line - 1, delimiter, padded, 0))


def _records(
    lines: list[str], start: int, delimiter: str, padded: bool, width: int
) -> Iterator[_Record]:
    """Rows from `lines[start]` on. After a misplaced quote, reading resumes on the next line."""
    failures = 0
    while start < len(lines):
        # Looking ahead for every one of thousands of open quotes would take quadratic time.
        stop = len(lines) if failures < _MOST_UNCLOSED_QUOTES else start + 1
        source = (lines[at] + "\n" for at in range(start, stop))
        reader = csv.reader(source, delimiter=delimiter, skipinitialspace=padded, strict=True)
        first = start
        try:
            for cells in reader:
                end = first + reader.line_num
                if end - start > 1 and _are_rows(lines[start:end], delimiter, width):
                    raise csv.Error("two stray quotes enclose whole rows")
                yield start + 1, end, cells, False
                start = end
        except csv.Error:
            failures += first + reader.line_num - start > 1
            yield _line_alone(lines[start], start + 1, delimiter, padded)
            start += 1


def _thriftily(rows: Iterator[_Record], lines: list[str]) -> Iterator[_Record]:
    """A huge long sheet fits in memory if lines go once read and repeated cells share a string."""
    recent: dict[str, str] = {}
    for first, last, cells, unclosed in rows:
        lines[first - 1] = ""
        if len(recent) > 10_000:
            recent.clear()
        cells[:] = map(recent.setdefault, cells, cells)
        yield first, last, cells, unclosed


def _are_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether the lines of one record are likelier whole rows than a cell of written text."""
    quoted_text = "".join("\n".join(lines).split('"')[1::2])
    if f"{delimiter} " in quoted_text and f"{delimiter} " not in lines[0].partition('"')[0]:
        return False
    return width > 1 and all(
        line.count(delimiter) == width - 1 and not line.startswith(" ") for line in lines if line
    )


def _line_alone(text: str, line: int, delimiter: str, padded: bool) -> _Record:
    cells = next(csv.reader([text + "\n"], delimiter=delimiter, skipinitialspace=padded))
    if not cells[-1].endswith("\n"):
        return line, line, cells, False
    rest = '"' + cells.pop().removesuffix("\n")
    return line, line, cells + rest.split(delimiter), True


def _square(table: Table, delimiter: str) -> None:
    """Pad short rows, and leave out those whose cells may have slid into the wrong columns."""
    width = len(table.header)
    widths = Counter(map(len, table.rows))
    if not widths.keys() - {width}:
        return
    if sum((width - size) * count for size, count in widths.items()) > limits.CELLS:
        message = "The header is far wider than the rows. Delete its empty columns."
        raise refusal("too-large", message, table.file, table.header_line)
    named = max((at + 1 for at, cell in enumerate(table.header) if cell), default=0)
    # Some programs end every row, but not the header, with a delimiter.
    usual = max(sorted(widths), key=widths.__getitem__)
    if usual < width or any("".join(row[width:]).strip() for row in table.rows):
        usual = width
    short, wanted = [], []
    for row, line in zip(table.rows, table.lines, strict=True):
        keep = True
        if len(row) > width:
            split = delimiter == "," and _SPLIT_NUMBER.search(",".join(row)) is not None
            if "".join(row[width:]).strip() or (split and len(row) > usual):
                keep = False
                cause = "a decimal comma" if split else f"a {quoted(delimiter)}"
                message = (
                    f"The row that begins {quoted(row[0])} has {len(row)} cells and the header has "
                    f"{width}, so it is left out. Put quotes round any cell that holds "
                    f"{'a tab' if delimiter == chr(9) else cause}."
                )
                table.error("extra-cells", message, line)
        elif len(row) < named:
            short.append((line, len(row)))
        row[width:] = []
        row += [""] * (width - len(row))
        wanted.append(keep)
    table.keep(wanted)
    if short:
        line, size = short[0]
        message = f"The row has {size} of the header's {named} cells; the rest are read as blank."
        table.warn("short-row", message + others(len(short)), line)
