"""What runs inside a Gradescope autograder. Only the zip's own scripts call it."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from grader.course.cohort import questions
from grader.course.deadlines import days_late, is_after
from grader.course.issued import numbers_for, numbers_shown, solve_as_issued
from grader.course.record import RecordedAttempt, StudentRecord, mark_record
from grader.files import write_whole
from grader.findings import InputError, has_errors
from grader.lms.gradescope.autograder import Assignment, read_assignment
from grader.lms.gradescope.history import earlier_attempts, history
from grader.lms.gradescope.identity import Identity, identify
from grader.lms.gradescope.metadata import Metadata, read_metadata
from grader.lms.gradescope.results import results_document
from grader.lms.gradescope.submission import UNNAMED, one_sheet, read_uploads

RESULTS = Path("results", "results.json")


def mark_submission(assignment: Assignment, root: Path) -> dict[str, Any]:
    """The results for the submission in a folder laid out like /autograder."""
    problem_set, asked = assignment.problem_set, questions(assignment.problem_set)
    metadata = read_metadata(root)
    uploads, file_notes = read_uploads(root / "submission", asked)
    claims = list(dict.fromkeys(one.student for one in uploads if one.student != UNNAMED))
    who = identify(assignment, metadata.users, claims)
    own = [one for one in uploads if one.student.casefold() in {UNNAMED, *who.aliases}]
    answers, conflicts = one_sheet(own or uploads, asked)

    numbers = numbers_for(assignment.issued, who.student)
    keys, changes = solve_as_issued(problem_set, who.student, numbers)
    # The time is Gradescope's: one written in a file is the student's to choose.
    attempt = RecordedAttempt(answers, metadata.submitted, numbers_shown(keys))
    earlier = earlier_attempts(problem_set, who.student, metadata)
    record = StudentRecord(
        who.student,
        numbers=attempt.numbers,
        attempts=[*earlier, attempt],
        deadline=_deadline(assignment, who.student, metadata),
    )
    result, findings = mark_record(problem_set, record, keys=keys)
    for finding in (*changes, *findings):
        print(finding)  # For the instructor alone.

    notes = list(_about_identity(assignment, who, claims, used_theirs=not own))
    days = days_late(metadata.submitted, record.deadline)
    if days and problem_set.policy.late_per_day:
        share = min(1, days * problem_set.policy.late_per_day)
        notes.append(f"This is {days} day{'s' * (days > 1)} late, which costs {100 * share:g}%.")
    lost = metadata.earlier_count - len(earlier)
    if lost > 0 and problem_set.policy.attempts != "latest":
        notes.append(
            f"Gradescope did not pass on the answers of {lost} of your earlier submissions, so "
            "they are not counted here. If one should count, please tell your instructor."
        )
    if not any(answers) and not conflicts:
        notes.append(
            "No answers were found. Upload a text file called answers.toml, with a heading such "
            f"as [answers.{asked[0].problem}] for each problem, and under it a line such as "
            f'{asked[0].part} = "your answer" for each part.'
        )
    document = results_document(problem_set, result, [*notes, *conflicts, *file_notes])
    return {**document, "extra_data": history(problem_set, record)}


def _deadline(assignment: Assignment, student: str, metadata: Metadata) -> datetime | None:
    """The roster's, unless Gradescope gives the student longer."""
    calendar = assignment.calendar
    due = calendar.deadline(assignment.roster.find(student) if assignment.roster else None)
    if due and metadata.due and is_after(metadata.due, due):
        return calendar.place(metadata.due)
    return due


def _about_identity(
    assignment: Assignment, who: Identity, claims: Sequence[str], used_theirs: bool
) -> Iterator[str]:
    yield f'Marked as "{who.student}".'
    expected = assignment.roster or (assignment.issued and assignment.problem_set.randomised)
    if expected and not who.is_known:
        yield (
            "Your Gradescope account is not on the class list, so this may not be marked against "
            "the numbers or the deadline that you were given. Please tell your instructor."
        )
    if others := [claim for claim in claims if claim.casefold() not in who.aliases]:
        outcome = "are marked as yours" if used_theirs else "are not marked"
        yield f'The id "{others[0]}" does not match your account. Its answers {outcome}.'


def main(source: Path, root: Path | None = None) -> None:
    """With no `root`, only check that the set can be solved."""
    if root is not None:
        _keep_history_on_failure(root)
    assignment = read_assignment(source)
    if has_errors(assignment.problem_set.findings):
        raise InputError(*assignment.problem_set.findings)
    if root is None:
        print(f"Ready to mark {len(questions(assignment.problem_set))} parts.")
        return
    document = mark_submission(assignment, root)
    write_whole(root / RESULTS, json.dumps(document, indent=1, allow_nan=False))


def _keep_history_on_failure(root: Path) -> None:
    """Add the earlier attempts to the results that stand if this run fails, or they end here."""
    kept = read_metadata(root).earlier
    if kept and (root / RESULTS).exists():
        failure = json.loads((root / RESULTS).read_bytes())
        write_whole(root / RESULTS, json.dumps({**failure, "extra_data": kept[-1].extra_data}))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
