"""A sheet as a header and rows of text, wherever it came from."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, MutableSequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Literal

from grader.finding_codes import Code
from grader.findings import Finding
from grader.submissions import limits
from grader.submissions.attempts import others, refusal

NO_VALUE = "[formula with no value]"
"""What stands in a cell whose formula was never worked out. It must not pass for a blank."""

# How much a row looks like the header that a reader wants; 0 for not at all.
HeaderScore = Callable[[list[str]], int]


@dataclass(slots=True)
class Table:
    """Every row is as wide as the header, and `lines[i]` is where `rows[i]` begins."""

    file: str
    header: list[str]
    header_line: int
    rows: list[list[str]] = field(default_factory=list)
    lines: MutableSequence[int] = field(default_factory=lambda: array("L"))
    findings: list[Finding] = field(default_factory=list)
    hidden: bool = False

    def error(self, code: Code, message: str, line: int | None = None) -> None:
        self._add("error", code, message, line)

    def warn(self, code: Code, message: str, line: int | None = None) -> None:
        self._add("warning", code, message, line)

    def _add(
        self, level: Literal["error", "warning"], code: Code, message: str, line: int | None
    ) -> None:
        self.findings.append(Finding(level, code, message, self.file, line or self.header_line))

    def rename(self, file: str) -> None:
        self.file = file
        self.findings = [replace(finding, file=file) for finding in self.findings]

    def column(self, index: int | None) -> list[str]:
        """A column's cells, trimmed; all blank for a column that is not there."""
        if index is None:
            return [""] * len(self.rows)
        return [row[index].strip() for row in self.rows]

    def keep(self, wanted: list[bool]) -> None:
        if not all(wanted):
            self.rows = list(compress(self.rows, wanted))
            self.lines = array("L", compress(self.lines, wanted))


def check_size(rows: int, columns: int, file: str, *, cells: int = 0) -> None:
    if rows > limits.ROWS + limits.TITLE_ROWS or columns > limits.COLUMNS or cells > limits.CELLS:
        message = (
            f"The sheet is over the limit of {limits.ROWS:,} rows, {limits.COLUMNS:,} columns or "
            f"{limits.CELLS:,} cells."
        )
        raise refusal("too-large", message, file)


def abridged(findings: Iterable[Finding]) -> list[Finding]:
    """The findings in line order, with the tail of a long run of one kind folded into a count."""
    ordered = sorted(findings, key=lambda finding: finding.line or 0)
    totals = Counter(finding.code for finding in ordered)
    seen: Counter[str] = Counter()
    kept = []
    for finding in ordered:
        seen[finding.code] += 1
        if seen[finding.code] < limits.LISTED_FINDINGS:
            kept.append(finding)
        elif seen[finding.code] == limits.LISTED_FINDINGS:
            rest = others(totals[finding.code] - limits.LISTED_FINDINGS + 1)
            kept.append(replace(finding, message=finding.message + rest))
    return kept
