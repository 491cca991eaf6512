"""The grade JSON, written one student at a time so that a huge class needs little memory."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import replace
from json.encoder import encode_basestring_ascii as _quoted
from typing import TextIO

from grader.findings import Finding
from grader.marking.marks import Mark, StudentResult


class ResultsWriter:
    """Each student takes one line, so that two runs can be compared with diff."""

    def __init__(self, stream: TextIO, set_id: str) -> None:
        self._stream, self._separator = stream, "\n"
        self._frames: dict[tuple[object, ...], tuple[str, str]] = {}
        stream.write(f'{{"format": 1, "set": {json.dumps(set_id)}, "students": [')

    def add(self, result: StudentResult) -> None:
        head = json.dumps(replace(result, parts=[]).to_json()).removesuffix("]}")
        parts = ", ".join([self._mark(mark) for mark in result.parts])
        self._stream.write(f"{self._separator}{head}{parts}]}}")
        self._separator = ",\n"

    def _mark(self, mark: Mark) -> str:
        """`json.dumps(mark.to_json())`, but quicker: only two texts vary between students."""
        (
            problem,
            part,
            answer,
            status,
            score,
            _,
            diagnosis,
            feedback,
            review,
            _,
            _,
            sources,
            overridden,
        ) = mark
        if review or sources or overridden:
            return json.dumps(mark.to_json())
        sort = (problem, part, status, score, diagnosis)
        if sort not in self._frames:
            text = json.dumps(mark._replace(answer="", feedback="").to_json())
            before, between, _ = text.split('""')
            self._frames[sort] = before, between
        before, between = self._frames[sort]
        return f"{before}{_quoted(answer)}{between}{_quoted(feedback)}}}"

    def close(self, findings: Iterable[Finding], **extras: object) -> None:
        tail = {"findings": [finding.to_json() for finding in findings], **extras}
        self._stream.write(f"\n], {json.dumps(tail)[1:]}\n")
