"""The grade JSON, written one student at a time so that a huge class needs little memory."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TextIO

from grader.findings import Finding
from grader.marking.marks import StudentResult


class ResultsWriter:
    """Each student takes one line, so that two runs can be compared with diff."""

    def __init__(self, stream: TextIO, set_id: str) -> None:
        self._stream, self._separator = stream, "\n"
        self._encode = json.JSONEncoder(check_circular=False, allow_nan=False).encode
        stream.write(f'{{"format": 1, "set": {json.dumps(set_id)}, "students": [')

    def add(self, result: StudentResult) -> None:
        self._stream.write(self._separator + self._encode(result.to_json()))
        self._separator = ",\n"

    def close(self, findings: Iterable[Finding], **extras: object) -> None:
        tail = {"findings": [finding.to_json() for finding in findings], **extras}
        self._stream.write(f"\n], {json.dumps(tail)[1:]}\n")
