"""The instructor's own scores and comments, in the same form as the review list."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from grader.course.overrides import Override
from grader.findings import Finding, InputError
from grader.submissions import headers
from grader.submissions.attempts import Question, quoted
from grader.submissions.formats.detect import read_one_table
from grader.submissions.formats.table import Table, abridged
from grader.submissions.matching import Matcher

_SCORE = re.compile(r"\+?(?:\d{1,9}(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d\d?)?")


def read_overrides(
    path: Path, questions: Sequence[Question]
) -> tuple[list[Override], list[Finding]]:
    """The rows that can be applied, and findings for the rest. It does not raise."""
    try:
        table = read_one_table(path, headers.header_score)
    except InputError as error:
        return [], list(error.findings)
    roles = headers.find_roles(table.header)
    ids = next((roles[role] for role in headers.ID_ROLES if role in roles), None)
    if ids is None or "part" not in roles or not roles.keys() & {"score", "comment"}:
        message = "Overrides need the columns student, problem, part, and score or comment."
        table.error("missing-column", f"{message} {headers.list_columns(table)}")
        return [], table.findings[-1:]

    matcher = Matcher(questions)
    cells = (table.column(roles.get(role)) for role in ("problem", "part", "score", "comment"))
    rows = zip(table.rows, table.lines, headers.read_ids(table, ids), *cells, strict=True)
    overrides = []
    for row, line, student, problem, part, score, comment in rows:
        if not (score or comment) or row == table.header:
            continue
        at = matcher.find(problem, part)
        if not student:
            table.error("no-student", "The row has no student id, so it is not applied.", line)
        elif at is None:
            table.error("unknown-part", matcher.why_unknown(problem, part), line)
        elif score and not _SCORE.fullmatch(score):
            message = (
                f"The score {quoted(score)} should be a number of points, 0 or more, as in 1.5."
            )
            table.error("bad-score", message, line)
        else:
            points = float(score.replace(",", ".")) if score else None
            answer = row[roles["answer"]] if "answer" in roles else None
            problem, part = questions[at].problem, questions[at].part
            overrides.append(
                Override(student, problem, part, points, comment, answer, table.file, line)
            )
    overrides = _without_conflicts(overrides, table)
    return overrides, abridged(found for found in table.findings if found.code != "short-row")


def _without_conflicts(overrides: list[Override], table: Table) -> list[Override]:
    kept: dict[tuple[str, str, str], Override] = {}
    disputed = set()
    for one in overrides:
        subject = (one.student, one.problem, one.part)
        first = kept.setdefault(subject, one)
        if (first.score, first.comment) != (one.score, one.comment):
            disputed.add(subject)
            message = (
                f"Line {first.line} overrides {one.problem}.{one.part} for {quoted(one.student)} "
                "differently, so neither is applied. Keep one row."
            )
            table.error("conflicting-overrides", message, one.line)
    return [one for subject, one in kept.items() if subject not in disputed]
