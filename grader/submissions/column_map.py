"""The instructor's own word on what columns hold: a TOML file of `"header" = "what"` lines."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from grader.files import read_text
from grader.findings import Finding, InputError, did_you_mean
from grader.submissions import limits
from grader.submissions.attempts import quoted
from grader.submissions.formats.documents import line_of, parse_toml
from grader.submissions.headers import words
from grader.submissions.matching import Matcher

_ROLES = ("student", "name", "submitted", "problem", "part", "answer", "unit", "ignore")
# A role, or the questions that the column answers.
Target = str | tuple[int, ...]


@dataclass(slots=True)
class ColumnMap:
    file: str = ""
    targets: dict[str, Target] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)

    def apply(self, header: list[str]) -> dict[int, Target]:
        """What the map says of each column that it names."""
        found = {}
        for name, at in self.named(header):
            found[at] = self.targets[name]
            self.used.add(name)
        return found

    def named(self, header: list[str]) -> list[tuple[str, int]]:
        """Pairs of an entry and its column; an entry by position comes last, and so wins."""
        if not self.targets:
            return []
        cells = [words(cell) for cell in header]
        starts, whole, placed = [], [], []
        for name in self.targets:
            wanted = words(name)
            for at, cell in enumerate(cells):
                if cell == wanted:
                    whole.append((name, at))
                elif name.endswith("...") and cell.startswith(wanted + " "):
                    starts.append((name, at))
                elif wanted == f"column {at + 1}" and wanted not in cells:
                    placed.append((name, at))
        return starts + whole + placed

    def unused(self) -> list[Finding]:
        message = "No sheet has a column {}. Copy the header from the sheet."
        return [
            Finding("warning", "unused-mapping", message.format(quoted(name)), self.file)
            for name in self.targets
            if name not in self.used
        ]


def read_column_map(path: Path | None, matcher: Matcher) -> ColumnMap:
    if path is None:
        return ColumnMap()
    text = read_text(path, limits.STUDENT_FILE_BYTES)
    columns = ColumnMap(str(path))
    mistakes = []
    for header, value in parse_toml(text, columns.file).items():
        names = value if isinstance(value, list) else [value]
        if value in _ROLES:
            columns.targets[header] = value
            continue
        if not names or not all(isinstance(name, str) for name in names):
            message = 'Write each line as "header" = "problem.part", with both in quotes.'
        elif unknown := [name for name in names if matcher.find(name) is None]:
            known = [*_ROLES, *(question.label for question in matcher.questions)]
            hint = did_you_mean(unknown[0], known) or " The header goes on the left."
            message = f"{quoted(unknown[0])} is no part of the set, nor one of {', '.join(_ROLES)}."
            message += hint
        else:
            found = map(matcher.find, names)
            columns.targets[header] = tuple(at for at in found if at is not None)
            continue
        line = line_of(text, header)
        mistakes.append(Finding("error", "bad-column-map", message, columns.file, line))
    if mistakes:
        raise InputError(*mistakes)
    return columns
