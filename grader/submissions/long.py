"""A long sheet: one row for each answer."""

from __future__ import annotations

from collections import Counter
from functools import cache, lru_cache
from operator import itemgetter

from grader.submissions import headers
from grader.submissions.attempts import Attempt, Batch, others, quoted
from grader.submissions.formats.table import Table
from grader.submissions.html_text import plain_text
from grader.submissions.limits import LISTED_FINDINGS, Workload
from grader.submissions.matching import Matcher, with_header_unit, with_unit_cell
from grader.submissions.quiz_labels import variant_in

_MOST_QUESTION_TEXTS = 50_000
# Brightspace's short answers and blanks.
_TYPED_IN_A_BOX = ("SA", "MSA", "FIB")


def is_long(roles: dict[str, int]) -> bool:
    return "answer" in roles and bool(roles.keys() & {"problem", "part", "question"})


def read_long(
    table: Table,
    roles: dict[str, int],
    matcher: Matcher,
    rows: list[Attempt],
    times: list[str],
    workload: Workload,
) -> Batch:
    """An attempt for each student and time, and another wherever a part is answered again.

    `rows` says whose each row is, and has no answers.
    """
    # An LMS has one column of question texts where our own form has problem and part.
    by_text = not roles.keys() & {"problem", "part"}
    if by_text:
        _tidy_brightspace(table, roles, matcher)
    # A column that is not there is the blank cell which each row is given at its end.
    pick = itemgetter(
        roles.get("problem", roles.get("question", -1)),
        *(roles.get(role, -1) for role in ("part", "answer", "unit", "attempt")),
    )

    @lru_cache(maxsize=_MOST_QUESTION_TEXTS)
    def find(problem: str, part: str) -> tuple[int | None, str, str | None]:
        """The question, the unit that its text asks for, and its variant."""
        if not by_text:
            return matcher.find(problem.strip(), part.strip()), "", None
        text = plain_text(problem)
        found = matcher.match(text).questions
        if len(found) != 1:
            return None, "", None
        return found[0], matcher.unit_in(text, found[0]), variant_in(text)

    groups: dict[tuple[str, str, str], list[Attempt]] = {}
    again: Counter[tuple[str, str, str, int]] = Counter()
    unknown: dict[tuple[str, str], list[int]] = {}
    count = 0
    for row, line, owner, time in zip(table.rows, table.lines, rows, times, strict=True):
        problem, part, answer, unit, number = pick([*row, ""])
        group = (owner.student, time, number)
        attempts = groups.setdefault(group, [])
        question, header_unit, variant = find(problem, part)
        if by_text:
            answer = plain_text(answer)
        if unit and question is not None and matcher.questions[question].numeric:
            answer = with_unit_cell(answer, unit)
        row.clear()  # so that a huge sheet is not held twice
        answered = bool(answer.strip())
        turn = 0
        if answered and question is not None and attempts and attempts[0].answers[question]:
            slot = (*group, question)
            again[slot] += 1
            turn = again[slot]
        if turn == len(attempts):
            count += 1
            workload.expect(count, table.file)
            owner.answers = [""] * len(matcher.questions)
            attempts.append(owner)
        attempt = attempts[turn]
        attempt.name = owner.name or attempt.name or attempts[0].name
        attempt.record = attempt.record or owner.record
        if owner.other_ids != attempt.other_ids:
            attempt.other_ids = tuple(dict.fromkeys(attempt.other_ids + owner.other_ids))
        if question is not None and variant is not None:
            attempt.variants[matcher.ids(question)] = variant
        if answered and question is None:
            # Past as many names as can be listed, the rows are counted under the last.
            if len(unknown) < LISTED_FINDINGS or (problem.strip(), part.strip()) in unknown:
                unknown.setdefault((problem.strip(), part.strip()), []).append(line)
            else:
                next(reversed(unknown.values())).append(line)
        elif answered and question is not None:
            attempt.answers[question] = with_header_unit(answer, header_unit)

    for (problem, part), lines in unknown.items():
        if by_text:
            cause = f"The question {quoted(problem)} names no single part of the set."
        else:
            cause = matcher.why_unknown(problem, part)
        message = f"{cause} The answer is not marked.{others(len(lines))}"
        table.error("unknown-part", message, lines[0])
    return _batch(groups)


def _tidy_brightspace(table: Table, roles: dict[str, int], matcher: Matcher) -> None:
    """Put each student's own answer under "Answer", in the details of a quiz's attempts.

    A choice has a row for each option, with "Checked" under "Answer Match". What was typed in a
    short box is under "Answer Match", and "Answer" then holds the key.
    """
    keys = list(map(headers.key, table.header))
    if not {"qtype", "qtitle", "answermatch"} <= set(keys):
        return
    kind, title, match = map(keys.index, ("qtype", "qtitle", "answermatch"))
    answer, text = roles["answer"], roles["question"]
    matches_given = any(row[match].strip() for row in table.rows if row[kind] in _TYPED_IN_A_BOX)
    names_a_part = cache(matcher.labels_in)
    for row in table.rows:
        if row[kind] in _TYPED_IN_A_BOX and matches_given:
            row[answer] = row[match]
        elif row[match].strip().lower() == "unchecked":
            row[answer] = ""
        if not row[text].strip() or (names_a_part(row[title]) and not names_a_part(row[text])):
            row[text] = f"{row[title]} {row[text]}"


def _batch(groups: dict[tuple[str, str, str], list[Attempt]]) -> Batch:
    first: dict[str, int] = {}
    for student, _, _ in groups:
        first.setdefault(student, len(first))
    batch = Batch()
    for group in sorted(groups, key=lambda group: (first[group[0]], len(group[2]), group[2])):
        batch.attempts += groups[group]
        batch.times += [group[1]] * len(groups[group])
    return batch
