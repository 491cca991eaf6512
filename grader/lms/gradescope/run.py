"""What runs inside a Gradescope autograder. Only the zip's own scripts call it."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from grader.course.cohort import Cohort, questions
from grader.course.marking import days_late
from grader.files import write_whole
from grader.findings import InputError, has_errors
from grader.lms.gradescope.autograder import Assignment, read_assignment
from grader.lms.gradescope.identity import Identity, identify
from grader.lms.gradescope.results import results_document
from grader.lms.gradescope.submission import (
    UNNAMED,
    Metadata,
    one_sheet,
    read_metadata,
    read_uploads,
)
from grader.submissions import Attempt, Question

_LONGEST_KEPT = 2000


def mark_submission(assignment: Assignment, root: Path) -> dict[str, Any]:
    """The results for the submission in a folder laid out like /autograder."""
    problem_set, asked = assignment.problem_set, questions(assignment.problem_set)
    metadata = read_metadata(root / "submission_metadata.json")
    uploads, file_notes = read_uploads(root / "submission", asked)
    claims = list(dict.fromkeys(one.student for one in uploads if one.student != UNNAMED))
    who = identify(assignment, metadata.users, claims)
    own = [one for one in uploads if one.student.casefold() in {UNNAMED, *who.aliases}]
    answers, conflicts = one_sheet(own or uploads, asked)
    # The time is Gradescope's: one written in a file is the student's to choose.
    attempt = Attempt(who.student, answers, submitted=metadata.submitted)
    attempts = [*_earlier(metadata, problem_set.id, who.student, asked), attempt]
    cohort = Cohort(
        problem_set,
        {who.student: attempts},
        assignment.due,
        assignment.roster,
        issued=assignment.issued,
    )
    result = cohort.mark(who.student)
    for finding in cohort.findings:
        print(finding)  # For the instructor alone.

    notes = list(_about_identity(assignment, who, claims, used_theirs=not own))
    entry = cohort.enrolled(who.student)
    days = days_late(metadata.submitted, entry.due if entry else assignment.due)
    if days and problem_set.policy.late_per_day:
        share = min(1, days * problem_set.policy.late_per_day)
        notes.append(f"This is {days} day{'s' * (days > 1)} late, which costs {100 * share:g}%.")
    if not any(answers) and not conflicts:
        notes.append(
            "No answers were found. Upload a text file called answers.toml, with a heading such "
            f"as [answers.{asked[0].problem}] for each problem, and under it a line such as "
            f'{asked[0].part} = "your number and unit" for each part.'
        )
    document = results_document(problem_set, result, [*notes, *conflicts, *file_notes])
    # Gradescope hands this back with the next submission, so the set's `attempts` rule can hold.
    kept = {q.label: text and text[:_LONGEST_KEPT] for q, text in zip(asked, answers, strict=True)}
    document["extra_data"] = {"set": problem_set.id, "student": who.student, "answers": kept}
    return document


def _earlier(
    metadata: Metadata, set_id: str, student: str, asked: Sequence[Question]
) -> Iterator[Attempt]:
    for submitted, kept in metadata.earlier:
        if (kept.get("set"), kept.get("student")) == (set_id, student):
            answers = [kept["answers"].get(question.label, "") for question in asked]
            yield Attempt(student, answers, submitted=submitted)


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
    assignment = read_assignment(source)
    if has_errors(assignment.problem_set.findings):
        raise InputError(*assignment.problem_set.findings)
    if root is None:
        print(f"Ready to mark {len(questions(assignment.problem_set))} parts.")
        return
    document = mark_submission(assignment, root)
    write_whole(root / "results" / "results.json", json.dumps(document, indent=1, allow_nan=False))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
