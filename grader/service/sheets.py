"""Answer sheets into the database, and out of it again."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grader.course.cohort import questions
from grader.files import safe_cell
from grader.findings import Finding, InputError, has_errors
from grader.service.course import Course
from grader.service.intake import Receipt, store
from grader.service.served_set import in_order, placed
from grader.service.storage.credentials import digest
from grader.service.storage.set_store import Submission, now
from grader.service.storage.tables import to_json_text
from grader.submissions import ReadOptions, localise, read_student_file
from grader.submissions.attempts import DateOrder


class Uploaded(NamedTuple):
    added: int
    repeated: int
    findings: list[Finding]


def upload(
    course: Course, set_id: str, data: bytes, name: str, date_order: DateOrder | None
) -> Uploaded:
    """Store a sheet's rows. Any error raises InputError first: a stored row cannot be mended."""
    with course.reading(set_id) as (_, served):
        policy, asked = served.problem_set.policy, questions(served.problem_set)
    due = localise(policy.due, course.zone) if policy.due else None
    options = ReadOptions(None, None, course.zone, date_order, due, policy.needs_times)
    sheet = read_student_file(data, name, asked, options=options)
    if has_errors(sheet.findings):
        raise InputError(*sheet.findings)

    received, submissions = now(), []
    seen: Counter[str] = Counter()
    for attempt in sheet.attempts:
        entry = served.enrolled(attempt.student)
        student = entry.student if entry else attempt.student
        answers: dict[str, dict[str, str | None]] = {}
        for question, text in zip(asked, attempt.answers, strict=True):
            answers.setdefault(question.problem, {})[question.part] = text
        submitted = placed(attempt.submitted, course.zone) if attempt.submitted else None
        # By its content, so that a later export of the same quiz adds only its new rows.
        row = digest(student, to_json_text(answers), str(submitted and submitted.timestamp()))
        seen[row] += 1
        key = f"row {row} {seen[row]}"
        submissions.append(
            Submission(student, answers, "upload", received, submitted, attempt.name, key)
        )

    outcomes = store(course, set_id, submissions)
    receipts = [outcome for outcome in outcomes if isinstance(outcome, Receipt)]
    refused = {str(outcome) for outcome in outcomes if not isinstance(outcome, Receipt)}
    added = sum(receipt.is_new for receipt in receipts)
    findings = [Finding("error", "not-stored", message, name) for message in sorted(refused)]
    return Uploaded(added, len(receipts) - added, sheet.findings + findings)


def answer_sheet(course: Course, set_id: str) -> bytes:
    """Every submission as a row of a wide sheet, for `grader grade` and `grader export`."""
    with course.reading(set_id) as (set_store, served):
        works = set_store.work()
    parts = served.problem_set.parts
    rows = [["student", "name", "submitted", *(f"{part.problem}.{part.id}" for part in parts)]]
    for work in works.values():
        for one in in_order(work.submissions):
            typed = [one.answers.get(part.problem, {}).get(part.id) or "" for part in parts]
            time = one.submitted.isoformat() if one.submitted else ""
            rows.append([one.student, one.name, time, *typed])
    return as_csv(rows)


def as_csv(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    # Python 3.10's csv module cannot write a NUL.
    csv.writer(text).writerows([safe_cell(c.replace("\0", "\ufffd")) for c in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")
