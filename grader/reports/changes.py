"""Whose marks differ from those in earlier results."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from grader.files import read_text
from grader.findings import Finding, InputError
from grader.marking.marks import StudentResult
from grader.reports.results_json import RESULTS_FORMAT

MAX_RESULTS_BYTES = 2_000_000_000


PartMark = tuple[str, float]
"""A part's status and score."""
Scores = tuple[float, dict[str, PartMark]]
"""One student's total, and their marks by "problem.part"."""


@dataclass(frozen=True)
class Change:
    """`before` is None for a student who is new, and `after` for one who has gone."""

    student: str
    before: float | None
    after: float | None
    parts: list[str]


class MarkChanges:
    """`earlier` is results, or the path of a results.json. A bad file raises InputError."""

    def __init__(self, earlier: Path | Iterable[StudentResult]) -> None:
        self._changes: list[Change] = []
        self.marks: dict[str, dict[str, tuple[PartMark | None, PartMark | None]]] = {}
        """By student, each part that differs, before and after. None: the set lacked it."""
        self._earlier = (
            _read_scores(earlier)
            if isinstance(earlier, Path)
            else {result.student: (result.score, _marks(result)) for result in earlier}
        )

    def add(self, result: StudentResult) -> None:
        if result.student not in self._earlier:
            self._changes.append(Change(result.student, None, result.score, []))
            return
        (score, before), after = self._earlier.pop(result.student), _marks(result)
        pairs = {part: (before.get(part), after.get(part)) for part in after | before}
        marks = {part: (was, now) for part, (was, now) in pairs.items() if was != now}
        if marks or score != result.score:
            self._changes.append(Change(result.student, score, result.score, list(marks)))
            self.marks[result.student] = marks

    def changes(self) -> list[Change]:
        gone = [Change(student, score, None, []) for student, (score, _) in self._earlier.items()]
        return self._changes + gone


def _marks(result: StudentResult) -> dict[str, PartMark]:
    return {f"{mark.problem}.{mark.part}": (mark.status, mark.score) for mark in result.parts}


def _read_scores(path: Path) -> dict[str, Scores]:
    try:
        document = json.loads(read_text(path, MAX_RESULTS_BYTES))
        version = document.get("format", RESULTS_FORMAT)
        if version > RESULTS_FORMAT:
            message = (
                f"These results are in format {version}, from a newer release of the grader. "
                "Upgrade it, or compare with results that this release wrote."
            )
            raise InputError(Finding("error", "newer-format", message, str(path)))
        if version != RESULTS_FORMAT:
            raise ValueError(version)
        return {
            str(entry["student"]): (
                float(entry["score"]),
                {f"{m['problem']}.{m['part']}": (m["status"], m["score"]) for m in entry["parts"]},
            )
            for entry in document["students"]
        }
    except (ValueError, AttributeError, LookupError, TypeError, RecursionError):
        message = "This is not a results.json from `grader grade`."
        raise InputError(Finding("error", "bad-results", message, str(path))) from None
