"""Collects an author's mistakes, each with its line, problem and part."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from grader.finding_codes import Code
from grader.findings import Finding
from grader.problems.reading.toml_positions import Location, Positions, scan


class MistakeError(Exception):
    """One mistake. `keys` lead from the value being read to the place at fault."""

    def __init__(self, code: Code, message: str, *keys: str | int) -> None:
        super().__init__(message)
        self.code, self.message, self.keys = code, message, keys


@dataclass
class Source:
    """The text of a problem set, and what it parsed to."""

    file: str
    text: str
    document: dict[str, Any]
    renamed: dict[Location, Location] = field(default_factory=dict)
    """Where a key that was read as its likely spelling really stands."""

    @cached_property
    def positions(self) -> Positions:
        return scan(self.text)

    def line(self, location: Location) -> int:
        written: Location = ()
        line = 1
        for depth, key in enumerate(location, 1):
            written += self.renamed.get(location[:depth], (key,))[-1:]
            line = self.positions.lines.get(written, line)
        return line

    def as_typed(self, location: Location) -> str:
        """A string with its quotes and escapes, or a number or a date without its spaces."""
        return self.positions.values.get(location, "")

    def finding(
        self,
        code: Code,
        location: Location,
        message: str,
        level: Literal["error", "warning"] = "error",
        *,
        lines_on: int = 0,
    ) -> Finding:
        """A finding at this place, or `lines_on` lines into the text that stands there."""
        line = self.line(location) + lines_on
        problem = self._id(location[:2]) if location[:1] == ("problems",) else None
        part = self._id(location[:4]) if location[2:3] == ("parts",) and len(location) > 3 else None
        return Finding(level, code, message, self.file, line, problem, part)

    def _id(self, location: Location) -> str | None:
        node: Any = self.document
        try:
            for key in (*location, "id"):
                node = node[key]
        except (LookupError, TypeError):
            return None
        return node if isinstance(node, str) else None


@dataclass
class Mistakes:
    source: Source
    findings: dict[Finding, None] = field(default_factory=dict)
    """In order, and each once: a given is read again for every part that has its own worksheet."""
    damaged: set[Location] = field(default_factory=set)
    """Places whose value was thrown out, and the tables around them. What merely follows from
    that is not reported."""

    def error(self, code: Code, location: Location, message: str) -> None:
        self.findings[self.source.finding(code, location, message)] = None

    def mistake(self, error: MistakeError, location: Location, path: str) -> None:
        self.error(error.code, location + error.keys, f"{path}: {error.message}")

    def warn(self, code: Code, location: Location, message: str) -> None:
        self.findings[self.source.finding(code, location, message, "warning")] = None

    def damage(self, location: Location) -> None:
        self.damaged.update(location[:depth] for depth in range(len(location) + 1))

    def is_damaged(self, location: Location) -> bool:
        return location in self.damaged
