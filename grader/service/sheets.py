"""Answer sheets into the database, and out of it again."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grader.course.cohort import questions, with_policy
from grader.course.issued import numbers_for, numbers_shown
from grader.course.quiz_variants import QuizVariants
from grader.course.record_cell import RecordCell, download_header, download_rows, read_cell
from grader.course.whose import identify
from grader.files import safe_cell
from grader.findings import Finding, InputError, has_errors
from grader.service.course import Course
from grader.service.intake import Receipt, store
from grader.service.served_set import ServedSet
from grader.service.storage.credentials import digest
from grader.service.storage.tables import to_json_text
from grader.service.storage.work import Submission, now
from grader.submissions import ReadOptions, read_student_file
from grader.submissions.attempts import RECORD_COLUMN, Attempt, DateOrder, Question, quoted


class Uploaded(NamedTuple):
    added: int
    repeated: int
    findings: list[Finding]


def upload(
    course: Course, set_id: str, data: bytes, name: str, date_order: DateOrder | None
) -> Uploaded:
    """Store a sheet's rows. Any error raises InputError first: a stored row cannot be mended."""
    with course.reading(set_id) as (_, served):
        problem_set = served.problem_set
    options = ReadOptions(timezone=course.zone, date_order=date_order, flags=("--timezone",))
    asked = questions(problem_set)
    sheet = read_student_file(data, name, asked, options=with_policy(options, problem_set))
    rows = _Rows(served, asked)
    submissions = [one for attempt in sheet.attempts if (one := rows.submission(attempt))]
    findings = [*sheet.findings, *dict.fromkeys(rows.findings), *rows.variants.findings]
    if has_errors(findings):
        raise InputError(*findings)

    outcomes = store(course, set_id, submissions)
    receipts = [outcome for outcome in outcomes if isinstance(outcome, Receipt)]
    refused = {str(outcome) for outcome in outcomes if not isinstance(outcome, Receipt)}
    added = sum(receipt.is_new for receipt in receipts)
    findings += [Finding("error", "not-stored", message, name) for message in sorted(refused)]
    return Uploaded(added, len(receipts) - added, findings)


class _Rows:
    """Turns one sheet's rows into submissions, and gathers what is doubtful about them."""

    def __init__(self, served: ServedSet, asked: Sequence[Question]) -> None:
        self._served, self._asked, self._received = served, asked, now()
        self._repeats: Counter[str] = Counter()
        self._students: set[str] = set()
        self.variants = QuizVariants(served.problem_set)
        self.findings: list[Finding] = []

    def submission(self, attempt: Attempt) -> Submission | None:
        served, class_list = self._served, self._served.class_list
        is_listed = class_list.has_file or class_list.roster.find(attempt.student)
        entry, findings = identify(
            attempt, class_list.roster if is_listed else None, self._students
        )
        self.findings += findings
        cell = self._cell(attempt)
        if entry is None or not cell.is_attempt:
            return None
        student = class_list.entry(entry.student).student
        self._students.add(student)
        answers: dict[str, dict[str, str | None]] = {}
        for question, text in zip(self._asked, attempt.answers, strict=True):
            is_unasked = not text and question.label in cell.unasked
            answers.setdefault(question.problem, {})[question.part] = None if is_unasked else text
        # A sheet was filled in from a handout or a quiz, whatever our pages have shown since.
        issued = numbers_for(served.handed_out, student)
        numbers = {**issued, **self.variants.numbers(attempt, issued), **cell.numbers, **cell.seen}
        submitted = served.calendar.place(attempt.submitted) if attempt.submitted else None
        # By its content, so that a later export of the same quiz adds only its new rows.
        row = digest(student, to_json_text(answers), str(submitted and submitted.timestamp()))
        self._repeats[row] += 1
        return Submission(
            student,
            answers,
            "upload",
            received=self._received,
            submitted=submitted,
            name=attempt.name,
            request_key=f"row {row} {self._repeats[row]}",
            numbers=numbers,
        )

    def _cell(self, attempt: Attempt) -> RecordCell:
        if not attempt.record.strip():
            return RecordCell()
        try:
            cell = read_cell(attempt.record, self._served.problem_set.id, attempt.student)
        except ValueError as error:
            message = f'The "{RECORD_COLUMN}" cell cannot be used. {error}'
            self.findings.append(
                Finding("error", "bad-record", message, attempt.file, attempt.line)
            )
            return RecordCell()
        if cell.overrides or cell.granted:
            message = (
                f"The sheet holds overrides or an extension for {quoted(attempt.student)}. "
                "Only answers are stored from it, so give those again on the student's page."
            )
            self.findings.append(Finding("warning", "bad-record", message, attempt.file))
        return cell


def answer_sheet(course: Course, set_id: str) -> bytes:
    """Every submission as a row, with all that `grader grade` needs to give it the same marks."""
    with course.reading(set_id) as (set_store, served):
        works = set_store.work()
    problem_set = served.problem_set
    rows = [download_header(problem_set)]
    for work in works.values():
        record = served.record(work)
        record.numbers = {**numbers_shown(served.solve(work)), **record.numbers}
        rows += download_rows(problem_set, record, served.calendar, granted=bool(work.due))
    return as_csv(rows)


def as_csv(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    # Python 3.10's csv module cannot write a NUL.
    csv.writer(text).writerows([safe_cell(c.replace("\0", "\ufffd")) for c in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")
