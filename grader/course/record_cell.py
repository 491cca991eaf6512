"""The rest of a student's record, as one cell of JSON in each row of the service's download.

With it, `grader grade` gives that download the marks that the service gave.
"""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from grader.course.deadlines import Calendar
from grader.course.issued import Numbers, checked_numbers
from grader.course.overrides import Override
from grader.course.record import RecordedAttempt, StudentRecord
from grader.problems.problem_set import ProblemSet
from grader.submissions.attempts import RECORD_COLUMN

CELL_FORMAT = 1
_OVERRIDE_FIELDS = ("problem", "part", "score", "comment", "answer", "replaced", "legacy_attempts")


@dataclass(frozen=True)
class RecordCell:
    numbers: Numbers = field(default_factory=dict)
    """The student's, as they are today."""
    seen: Numbers = field(default_factory=dict)
    """This attempt's, where they differ."""
    unasked: tuple[str, ...] = ()
    """The parts, as "problem.part", that the attempt could not answer."""
    is_attempt: bool = True
    """False in the one row of a student who has overrides and no attempt."""
    zone: str | None = None
    deadline: datetime | None = None
    """The student's own, where it is not the class's."""
    granted: bool = False
    """Whether staff granted that deadline, so that it replaces any in a roster."""
    overrides: tuple[Override, ...] = ()


def download_header(problem_set: ProblemSet) -> list[str]:
    parts = [f"{part.problem}.{part.id}" for part in problem_set.parts]
    return ["student", "name", "submitted", *parts, RECORD_COLUMN]


def download_rows(
    problem_set: ProblemSet, record: StudentRecord, calendar: Calendar, *, granted: bool = False
) -> list[list[str]]:
    """One row for each attempt. `granted` says that staff gave the record's deadline."""
    parts = problem_set.parts
    common: dict[str, Any] = {
        "format": CELL_FORMAT,
        "set": problem_set.id,
        "numbers": record.numbers,
        "zone": calendar.zone_name,
        "overrides": [
            {name: getattr(override, name) for name in _OVERRIDE_FIELDS}
            for override in record.overrides.values()
        ],
    }
    if record.deadline and (granted or record.deadline != calendar.due):
        common |= {"deadline": record.deadline.isoformat(), "granted": granted}

    def row(attempt: RecordedAttempt, **more: object) -> list[str]:
        answers = list(zip(parts, attempt.answers, strict=True))
        seen = {name: n for name, n in attempt.numbers.items() if n != record.numbers.get(name)}
        unasked = [f"{part.problem}.{part.id}" for part, text in answers if text is None]
        cell = {**common, "seen": seen, "unasked": unasked, **more}
        text = json.dumps({k: v for k, v in cell.items() if v}, separators=(",", ":"))
        time = attempt.submitted.isoformat() if attempt.submitted else ""
        return [record.student, record.name, time, *(typed or "" for _, typed in answers), text]

    if record.overrides and not record.attempts:
        return [row(RecordedAttempt([""] * len(parts)), no_attempt=True)]
    return [row(attempt) for attempt in record.attempts]


def read_cell(text: str, set_id: str, student: str) -> RecordCell:
    """Raises ValueError, with a sentence that says why, if the cell cannot be used."""
    try:
        cell = json.loads(text)
        if cell["format"] > CELL_FORMAT:
            cause = "A newer grader wrote it. Upgrade conduction-grader."
        elif cell["set"] != set_id:
            cause = f'It is for another set than "{set_id}".'
        else:
            deadline = cell.get("deadline")
            return RecordCell(
                numbers=checked_numbers(cell.get("numbers", {})),
                seen=checked_numbers(cell.get("seen", {})),
                unasked=tuple(map(str, cell.get("unasked", ()))),
                is_attempt=not cell.get("no_attempt"),
                zone=_text(cell.get("zone")),
                deadline=datetime.fromisoformat(deadline) if deadline else None,
                granted=bool(cell.get("granted")),
                overrides=tuple(_override(student, one) for one in cell.get("overrides", ())),
            )
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        cause = "It is damaged. Download the answers again."
    raise ValueError(cause)


def _override(student: str, fields: dict[str, Any]) -> Override:
    return Override(
        student,
        str(fields["problem"]),
        str(fields["part"]),
        _points(fields["score"]),
        comment=str(fields["comment"]),
        answer=_text(fields["answer"]),
        replaced=_points(fields["replaced"]),
        legacy_attempts=int(fields["legacy_attempts"]),
    )


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _points(value: float | None) -> float | None:
    if value is not None and not 0 <= value < math.inf:
        raise ValueError(value)
    return None if value is None else float(value)
