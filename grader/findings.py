"""What is wrong with an input, said so that its author can fix it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal

from grader.finding_codes import Code


@dataclass(frozen=True, slots=True)
class Finding:
    """One error or warning. The message gives the cause and, where one fits, the likely fix."""

    level: Literal["error", "warning"]
    code: Code
    message: str
    file: str | None = None
    line: int | None = None
    problem: str | None = None
    part: str | None = None

    @property
    def place(self) -> str:
        return ":".join(str(item) for item in (self.file, self.line) if item is not None)

    def __str__(self) -> str:
        subject = ".".join(item for item in (self.problem, self.part) if item)
        return ": ".join(item for item in (self.place, self.level, subject, self.message) if item)

    def to_json(self) -> dict[str, Any]:
        names = ("level", "code", "problem", "part", "line", "message", "file")
        return {name: getattr(self, name) for name in names}


class InputError(Exception):
    """An input cannot be used. `findings` holds every mistake that was found in it."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


def findings_json(findings: Iterable[Finding]) -> dict[str, Any]:
    """What `check --json` prints, and what any other job gives when it fails."""
    return {"format": 1, "findings": [finding.to_json() for finding in findings]}


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.level == "error" for finding in findings)


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known name that `word` most likely misspells."""
    by_case = {name.casefold(): name for name in known}
    matches = get_close_matches(word[:100].casefold(), by_case, n=1, cutoff=0.7)
    return by_case[matches[0]] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, with its leading space; empty when nothing is near."""
    match = closest(word, known)
    return f' Did you mean "{match}"?' if match else ""
