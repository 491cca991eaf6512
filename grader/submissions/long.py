"""A long sheet: one row for each answer."""

from __future__ import annotations

from collections import Counter
from functools import cache
from operator import itemgetter

from grader.submissions.attempts import Attempt, Batch, others, quoted
from grader.submissions.formats.table import Table
from grader.submissions.lms_exports import blackboard_text
from grader.submissions.matching import Matcher, with_header_unit, with_unit_cell


def is_long(roles: dict[str, int]) -> bool:
    return "answer" in roles and bool(roles.keys() & {"problem", "part", "question"})


def read_long(
    table: Table,
    roles: dict[str, int],
    matcher: Matcher,
    students: list[str],
    names: list[str],
    times: list[str],
) -> Batch:
    """An attempt for each student and time, and another wherever a part is answered again."""
    # Blackboard has one column of question texts where our own form has problem and part.
    by_text = not roles.keys() & {"problem", "part"}
    # A column that is not there is the blank cell which each row is given at its end.
    pick = itemgetter(
        roles.get("problem", roles.get("question", -1)),
        *(roles.get(role, -1) for role in ("part", "answer", "unit", "attempt")),
    )

    @cache
    def find(problem: str, part: str) -> tuple[int | None, str]:
        if not by_text:
            return matcher.find(problem.strip(), part.strip()), ""
        text = blackboard_text(problem)
        found = matcher.match(text).questions
        return (found[0], matcher.unit_in(text, found[0])) if len(found) == 1 else (None, "")

    groups: dict[tuple[str, str, str], list[Attempt]] = {}
    again: Counter[tuple[str, str, str, int]] = Counter()
    unknown: dict[tuple[str, str], list[int]] = {}
    for at, (row, line) in enumerate(zip(table.rows, table.lines, strict=True)):
        problem, part, answer, unit, number = pick([*row, ""])
        group = (students[at], times[at], number)
        attempts = groups.setdefault(group, [])
        question, header_unit = find(problem, part)
        if by_text:
            answer = blackboard_text(answer)
        answer = with_unit_cell(answer, unit) if unit else answer
        row.clear()  # so that a huge sheet is not held twice
        answered = bool(answer.strip())
        turn = 0
        if answered and question is not None and attempts and attempts[0].answers[question]:
            slot = (*group, question)
            again[slot] += 1
            turn = again[slot]
        if turn == len(attempts):
            blank: list[str | None] = [""] * len(matcher.questions)
            attempts.append(Attempt(students[at], blank, file=table.file, line=line))
        attempts[turn].name = names[at] or attempts[turn].name or attempts[0].name
        if answered and question is None:
            unknown.setdefault((problem.strip(), part.strip()), []).append(line)
        elif answered and question is not None:
            attempts[turn].answers[question] = with_header_unit(answer, header_unit)

    for (problem, part), lines in unknown.items():
        if by_text:
            cause = f"The question {quoted(problem)} names no single part of the set."
        else:
            cause = matcher.why_unknown(problem, part)
        message = f"{cause} The answer is not marked.{others(len(lines))}"
        table.error("unknown-part", message, lines[0])
    return _batch(groups)


def _batch(groups: dict[tuple[str, str, str], list[Attempt]]) -> Batch:
    first: dict[str, int] = {}
    for student, _, _ in groups:
        first.setdefault(student, len(first))
    batch = Batch()
    for group in sorted(groups, key=lambda group: (first[group[0]], len(group[2]), group[2])):
        batch.attempts += groups[group]
        batch.times += [group[1]] * len(groups[group])
    return batch
