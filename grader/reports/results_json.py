"""The grade JSON, written one student at a time so that a huge class needs little memory."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from json.encoder import encode_basestring_ascii as _quoted
from typing import TextIO

from grader.findings import Finding
from grader.marking.marks import Mark, Status, StudentResult

RESULTS_FORMAT = 1


class ResultsWriter:
    """Each student takes one line, so that two runs can be compared with diff."""

    def __init__(self, stream: TextIO, set_id: str) -> None:
        self._stream, self._separator = stream, "\n"
        stream.write(f'{{"format": {RESULTS_FORMAT}, "set": {json.dumps(set_id)}, "students": [')

    def add(self, result: StudentResult) -> None:
        self.add_json(student_json(result))

    def add_json(self, student: str) -> None:
        """For a result that `student_json` has already written."""
        self._stream.write(self._separator + student)
        self._separator = ",\n"

    def close(self, findings: Iterable[Finding], **extras: object) -> None:
        """End the document with these findings, and any further keys."""
        tail = {"findings": [finding.to_json() for finding in findings], **extras}
        self._stream.write(f"\n], {json.dumps(tail)[1:]}\n")


def student_json(result: StudentResult) -> str:
    """The same text as `json.dumps(result.to_json())`, in half the time.

    Most marks differ only in their answer and feedback, so the rest is encoded once.
    """
    head = json.dumps(replace(result, parts=[]).to_json()).removesuffix("]}")
    tail = f', "pending": {json.dumps(pending)}' if (pending := result.pending) else ""
    return f"{head}{', '.join(map(_mark_json, result.parts))}]{tail}}}"


def _mark_json(mark: Mark) -> str:
    problem, part, answer, status, score, points, diagnosis, feedback = mark[:8]
    if mark.review or mark.carried_from or mark.overridden or mark.pending:
        return json.dumps(mark.to_json())
    before, between, after = _frame(problem, part, status, score, points, diagnosis)
    return f"{before}{_quoted(answer)}{between}{_quoted(feedback)}{after}"


@lru_cache(maxsize=8192)
def _frame(
    problem: str, part: str, status: Status, score: float, points: float, diagnosis: str | None
) -> list[str]:
    """A mark's JSON, cut where the answer and the feedback go."""
    mark = Mark(problem, part, "", status, score, points, diagnosis, "")
    return json.dumps(mark.to_json()).split('""')
