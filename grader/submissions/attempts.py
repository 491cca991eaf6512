"""What the readers are given, and what they give back."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from grader.files import printable
from grader.finding_codes import Code
from grader.findings import Finding, InputError

DateOrder = Literal["dmy", "mdy"]

RECORD_COLUMN = "grader-record"
"""Heads the column in which our own downloads carry the rest of a student's record."""
READING_FLAGS = ("--columns", "--student-column", "--timezone", "--date-order")


class Question(NamedTuple):
    """One part of the set.

    A header that names a unit other than `unit` gives it to the bare numbers below. The answers
    to a part that is not `numeric` (a choice, an expression, written text) stay as they were typed.
    """

    problem: str
    part: str
    prompt: str
    unit: str = ""
    numeric: bool = True

    @property
    def label(self) -> str:
        return f"{self.problem}.{self.part}"


@dataclass(slots=True)
class Attempt:
    """One handing-in. `answers` follows the questions: "" is blank, None is not in the sheet."""

    student: str
    answers: list[str | None]
    name: str = ""
    submitted: datetime | None = None
    file: str = ""
    line: int | None = None
    other_ids: tuple[str, ...] = ()
    """What else says whose it is: the row's other identifying cells, or who uploaded the file."""
    record: str = ""
    """The text under `RECORD_COLUMN`, untouched."""
    variants: dict[tuple[str, str], str] = field(default_factory=dict)
    """By problem and part, the variant in the label of an exported quiz's question."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """What a file cannot say for itself.

    Times are complained of only with a `due`, or with `needs_times` and a repeated attempt.
    """

    columns: Path | None = None
    student_column: str | None = None
    timezone: str | None = None
    date_order: DateOrder | None = None
    due: datetime | None = None
    needs_times: bool = False
    penalises_late: bool = False
    """Whether lateness costs marks, so that a column of times must not be passed over."""
    flags: tuple[str, ...] = READING_FLAGS
    """Those of `READING_FLAGS` that the running command has. Messages advise no others."""
    randomised: bool = False
    """Whether students have numbers of their own, which lowers the limit on answers."""

    def advice(self, flag: str, sentence: str, otherwise: str = "") -> str:
        """The end of a message, with its leading space: `sentence` if the command has `flag`."""
        chosen = sentence if flag in self.flags else otherwise
        return f" {chosen}" if chosen else ""


NO_OPTIONS = ReadOptions()


@dataclass(slots=True)
class Submissions:
    """Everything that could be read, each student's attempts oldest first, and what could not."""

    attempts: list[Attempt] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)


@dataclass(slots=True)
class Batch:
    """The attempts of one sheet or file, each with its time still as it was written."""

    attempts: list[Attempt] = field(default_factory=list)
    times: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    missing: list[int] = field(default_factory=list)  # questions with no column


def refusal(code: Code, message: str, file: str | None, line: int | None = None) -> InputError:
    return InputError(Finding("error", code, message, file, line))


def quoted(text: str) -> str:
    """A user's text, short and harmless enough for a message."""
    return f'"{printable(text if len(text) <= 60 else text[:57] + "...")}"'


def others(count: int, noun: str = "row") -> str:
    """A sentence for a finding that stands for `count` like cases."""
    if count < 2:
        return ""
    return f" The same goes for {count - 1} more {noun}{'s' if count > 2 else ''}."
