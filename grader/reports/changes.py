"""Whose marks differ from those in an earlier results.json."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

from grader.files import read_text
from grader.findings import Finding, InputError
from grader.marking.marks import StudentResult
from grader.reports.results_json import RESULTS_FORMAT

MAX_RESULTS_BYTES = 2_000_000_000


@dataclass(frozen=True)
class Change:
    """`before` is None for a student who is new, and `after` for one who has gone."""

    student: str
    before: float | None
    after: float | None
    parts: list[str]


class Comparison:
    """Raises InputError unless `path` holds results in a format that this release knows."""

    def __init__(self, path: Path) -> None:
        self._changes: list[Change] = []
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
            self._earlier = {
                str(entry["student"]): (
                    float(entry["score"]),
                    {
                        f"{m['problem']}.{m['part']}": (m["status"], m["score"])
                        for m in entry["parts"]
                    },
                )
                for entry in document["students"]
            }
        except (ValueError, AttributeError, LookupError, TypeError, RecursionError):
            message = "This is not a results.json from `grader grade`."
            raise InputError(Finding("error", "bad-results", message, str(path))) from None

    def add(self, result: StudentResult) -> None:
        if result.student not in self._earlier:
            self._changes.append(Change(result.student, None, result.score, []))
            return
        score, before = self._earlier.pop(result.student)
        after = {f"{mark.problem}.{mark.part}": (mark.status, mark.score) for mark in result.parts}
        parts = [part for part in {**after, **before} if before.get(part) != after.get(part)]
        if parts or score != result.score:
            self._changes.append(Change(result.student, score, result.score, parts))

    def changes(self) -> list[Change]:
        gone = [Change(student, score, None, []) for student, (score, _) in self._earlier.items()]
        return self._changes + gone
