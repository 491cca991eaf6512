"""One student's marks as Gradescope's results.json. It never holds a key or a solution."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from grader.files import printable
from grader.marking.kinds.written import MAX_WRITTEN_LENGTH
from grader.marking.marks import Counted, Mark, StudentResult, counted_attempts
from grader.problems import wording
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Part, ProblemSet
from grader.reports.questions import letters

MAX_NOTES = 30
_LONGEST_NOTE = 600
_LONGEST_WRITTEN = 2 * MAX_WRITTEN_LENGTH


def results_document(
    problem_set: ProblemSet, result: StudentResult, notes: Sequence[str]
) -> dict[str, Any]:
    """`notes` are shown at once, so they must not tell of the marks."""
    release = problem_set.policy.show_marks
    visibility = {"at-once": "visible", "after-due": "after_due_date"}.get(
        str(release), "after_published"
    )
    lines = [_short(note) for note in notes[:MAX_NOTES]]
    if len(notes) > MAX_NOTES:
        lines.append(f"... and {len(notes) - MAX_NOTES} more.")
    if result.pending:
        lines.append(
            f"Your written answers, worth {result.pending:g} of the {result.max_score:g} points, "
            "are pending: your instructor will mark them, and they are not in this score."
        )
    tests = []
    for number, counted in enumerate(counted_attempts(result), 1):
        problem = counted.key.problem
        lines += _own_numbers(counted.key) if problem.draws else []
        for at, (part, mark) in enumerate(zip(problem.parts, counted.marks, strict=True), 1):
            test = _test(counted, part, mark, is_latest=counted.attempt == result.attempts - 1)
            tests.append({"number": f"{number}.{at}", **test, "visibility": visibility})
    return {
        "score": result.score,
        "output": _inert(lines),
        "output_format": "text",
        "stdout_visibility": "hidden",
        "tests": tests,
    }


def _test(counted: Counted, part: Part, mark: Mark, is_latest: bool) -> dict[str, Any]:
    lines = [wording.prompt(counted.key, part)]
    if part.kind == "choice":
        choices = wording.choices(counted.key, part)
        lines += [f"{letters(at).upper()}. {text}" for at, text in enumerate(choices)]
    if mark.answer.strip():
        # The instructor marks a written answer from what is shown here.
        longest = _LONGEST_WRITTEN if part.kind == "written" else _LONGEST_NOTE
        lines += _short(f"Your answer: {mark.answer}", longest).splitlines()
    # "That is the answer to part b" would hand over a key for the next submission.
    notes = mark.notes._replace(slip="") if mark.notes.slip_tells_a_key else mark.notes
    lines.append(_short(notes.text(mark.read_as)))
    if not is_latest:
        lines.append("This is from an earlier submission, the one that counts for this problem.")
    # The penalty is shared out, so that the tests add up to the score.
    earned = sum(each.score for each in counted.marks)
    score = round(mark.score * counted.score / earned, 9) if earned else 0.0
    if counted.days_late and score < round(mark.score, 9):
        lines.append(f"It earned {mark.score:g} before the late penalty.")
    return {
        "name": f"{mark.problem}.{mark.part}",
        "score": score,
        "max_score": mark.max_score,
        "status": "passed" if mark.status in ("correct", "carried-forward") else "failed",
        "output": _inert(lines),
        "output_format": "text",
        "tags": [mark.status, *["review"] * bool(mark.review), *["pending"] * mark.pending],
    }


def _own_numbers(key: ProblemKey) -> list[str]:
    """As on a handout, and not every draw: one that the statement hides may be what is asked."""
    text = wording.statement(key)
    lines = text.splitlines() if text else [": ".join(row) for row in wording.listed_givens(key)]
    return ["", f"Your numbers for {key.problem.id}:", *lines]


def _short(text: str, longest: int = _LONGEST_NOTE) -> str:
    return text if len(text) <= longest else text[:longest] + "..."


def _inert(lines: Iterable[str]) -> str:
    """Text that opens no tag even if it is taken for HTML, as Gradescope does by default."""
    return re.sub(r"<(?=[A-Za-z/!?])", "< ", "\n".join(map(printable, lines)))
