"""One student's answers as TOML or JSON, or a JSON list of such."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any, Literal

from grader.files import MEGABYTE
from grader.finding_codes import Code
from grader.findings import Finding, InputError, did_you_mean
from grader.submissions import limits
from grader.submissions.attempts import Attempt, Batch, ReadOptions, quoted, refusal
from grader.submissions.column_shapes import is_date
from grader.submissions.formats.documents import line_of, parse_json, parse_toml
from grader.submissions.headers import clean_id, key
from grader.submissions.matching import Matcher, with_unit_cell

Syntax = Literal["toml", "json"]

_FIELDS = ("student", "name", "submitted", "answers")
_JSON_START = re.compile(r"\s*(?:\{|\[\s*(?:\{|\]\s*$))")
_TOML_LINE = re.compile(
    r"""^[ \t]*(?:\[[ \t]*answers\b|["']?(?:student|answers[\w.-]*)["']?[ \t]*=)""",
    re.IGNORECASE | re.MULTILINE,
)
# A written answer in a sheet may hold a line that looks like TOML.
_SHEET_START = re.compile(r"(?![#\s])(?:[^=\n,;\t]*[,;\t]){2}[^=\n]*\n")
_STRAIGHT_QUOTES = str.maketrans("“”„‘’\xa0", '"""\'\' ')


def syntax_of(text: str, suffix: str) -> Syntax | None:
    """Whether text is a per-student file, whatever it was saved as; None for a sheet."""
    if _JSON_START.match(text):
        return "json"
    is_sheet = suffix in (".csv", ".tsv") or _SHEET_START.match(text[:5000])
    if suffix == ".toml" or (not is_sheet and _TOML_LINE.search(text[:5000])):
        return "toml"
    return "json" if suffix == ".json" else None


@dataclass(frozen=True, slots=True)
class DocumentReader:
    matcher: Matcher
    options: ReadOptions
    workload: limits.Workload

    def read(self, text: str, syntax: Syntax, file: str, student: str | None) -> Batch:
        """The attempts in a TOML or JSON file. `student` is the id where it gives none."""
        limit = limits.STUDENT_FILE_BYTES if syntax == "toml" else limits.JSON_BYTES
        if len(text) > limit:
            message = f"The file is over the limit of {limit // MEGABYTE} MB."
            raise refusal("too-large", message, file)
        self.workload.add_document(text, file)
        document = _parse(text, syntax, file)
        batch = Batch()
        if not isinstance(document, list):
            _Entry(batch, file, text, self.options).read(document, self.matcher, student)
            return batch
        if not document:
            raise refusal("no-answers", "The list of students is empty.", file)
        self.workload.expect(len(document), file)
        for number, item in enumerate(document, 1):
            entry = _Entry(batch, file, "", self.options, f"Entry {number}: ")
            entry.read(item, self.matcher, student)
        return batch


def _parse(text: str, syntax: Syntax, file: str) -> Any:
    if not text.strip():
        raise refusal("empty-file", "The file is empty.", file)
    parse = parse_toml if syntax == "toml" else parse_json
    try:
        return parse(text, file)
    except InputError:
        # Word processors and phones curl the quotes as they are typed.
        straight = text.translate(_STRAIGHT_QUOTES)
        if straight == text:
            raise
        return parse(straight, file)


class _Entry:
    """Reads one student's table into a batch."""

    def __init__(
        self, batch: Batch, file: str, text: str, options: ReadOptions, where: str = ""
    ) -> None:
        self.options = options
        self.batch, self.file, self.text, self.where = batch, file, text, where

    def read(self, document: Any, matcher: Matcher, fallback: str | None) -> None:
        if not isinstance(document, dict):
            self._report("no-answers", 'This should be a table with "student" and "answers".')
            return
        fields = {key(name): value for name, value in document.items()}
        is_ours = "format" in fields or "$defs" in document
        if is_ours and "answers" not in fields and "student" not in fields:
            message = "This is a problem set or a report, not a student's answers; it is skipped."
            self._report("skipped-file", message, level="warning")
            return
        for name, value in islice(document.items(), limits.LISTED_FINDINGS):
            if key(name) not in _FIELDS:
                hint = did_you_mean(name, _FIELDS)
                if not hint and isinstance(value, dict):
                    hint = " Answers go under [answers.<problem>]."
                untimed = self.options.penalises_late and "submitted" not in fields
                if untimed and is_date(_scalar(value) or ""):
                    message = (
                        f"The set has a late penalty, and the time under {quoted(name)} is not "
                        'used. If it is when the work was handed in, name it "submitted".'
                    )
                    self._report("unused-times", message, name)
                elif hint:
                    self._report("unknown-key", f"{quoted(name)} is not read.{hint}", name)
        student = clean_id(_scalar(fields.get("student")) or "") or fallback
        if not student or len(student) > limits.ID_LENGTH:
            message = 'There is no usable student id. Begin the file with student = "<id>".'
            self._report("no-student", message)
            return
        given = fields.get("answers")
        if not isinstance(given, dict):
            message = "There are no answers. Put them under [answers.<problem>]."
            self._report("no-answers", message, level="error" if given else "warning")
            given = {}
        name = " ".join((_scalar(fields.get("name")) or "").split())
        answers = self._answers(given, matcher)
        self.batch.attempts.append(Attempt(student, answers, name, file=self.file))
        self.batch.times.append((_scalar(fields.get("submitted")) or "").strip())

    def _answers(self, given: dict[str, Any], matcher: Matcher) -> list[str | None]:
        answers: list[str | None] = [""] * len(matcher.questions)
        for problem, part, value in _flatten(given, matcher):
            names = [name for name in (problem, part) if name]
            at = matcher.find(problem, part)
            if at is None:
                if _answer(value) != "" and len(self.batch.findings) <= limits.LISTED_FINDINGS:
                    message = f"{matcher.why_unknown(problem, part)} The answer is not marked."
                    self._report("unknown-part", message, *names)
                continue
            answer, label = _answer(value), matcher.questions[at].label
            if isinstance(value, bool) and not matcher.questions[at].numeric:
                answer = str(value).lower()
            if answer is None:
                message = f'The answer to {label} should be text, such as "89.5 W/m".'
                self._report("bad-answer", message, *names)
            elif answers[at] not in ("", answer):
                answer = None
                self._report("conflicting-answers", f"{label} is answered twice.", *names)
            answers[at] = answer
        return answers

    def _report(
        self, code: Code, message: str, *keys: str, level: Literal["error", "warning"] = "error"
    ) -> None:
        # Searching for each of thousands of bad keys would take quadratic time.
        search = keys and len(self.batch.findings) < limits.LISTED_FINDINGS
        line = line_of(self.text, *keys) if search and self.text else None
        self.batch.findings.append(Finding(level, code, self.where + message, self.file, line))


def _flatten(given: dict[str, Any], matcher: Matcher) -> Iterator[tuple[str, str, Any]]:
    for problem, parts in given.items():
        if isinstance(parts, dict) and matcher.find(problem) is None:
            yield from ((problem, part, value) for part, value in parts.items())
        else:
            yield problem, "", parts  # "wall.q" = "..."


def _answer(value: Any) -> str | None:
    if isinstance(value, dict) and "value" in value and value.keys() <= {"value", "unit"}:
        number, unit = _scalar(value["value"]), _scalar(value.get("unit"))
        return None if number is None or unit is None else with_unit_cell(number, unit)
    return _scalar(value)


def _scalar(value: Any) -> str | None:
    if value is None:
        return ""
    if isinstance(value, bool) or (isinstance(value, int) and value.bit_length() > 1000):
        return None
    return str(value) if isinstance(value, str | int | date) else None


def submission_schema() -> dict[str, Any]:
    """The JSON Schema of a per-student file, for editors and for other programs that write one."""
    answer = {
        "description": (
            'A number with its unit, as in "89.5 W/m"; or yes or no, a choice, an expression or '
            "written text, where the part asks for one. Empty or null is blank."
        ),
        "type": ["string", "number", "boolean", "null"],
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "One student's answers",
        "description": "The answers of one student to one problem set, saved as TOML or JSON.",
        "type": "object",
        "required": ["student", "answers"],
        "properties": {
            "student": {
                "description": "The student's id. Put it in quotes to keep leading zeros.",
                "type": ["string", "integer"],
                "minLength": 1,
                "maxLength": limits.ID_LENGTH,
            },
            "name": {"description": "The student's name, for reports.", "type": "string"},
            "submitted": {
                "description": "When it was handed in, as in 2026-02-03T14:05:00+01:00.",
                "type": "string",
            },
            "answers": {
                "description": "A table for each problem, under the problem's id.",
                "type": "object",
                "additionalProperties": {
                    "description": "An answer for each part, under the part's id.",
                    "type": "object",
                    "additionalProperties": answer,
                },
            },
        },
    }
