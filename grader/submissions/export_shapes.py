"""Knows the exports of Moodle, Canvas, and Google and Microsoft Forms by shape, in any language."""

from __future__ import annotations

import re

from grader.submissions import headers
from grader.submissions.column_shapes import (
    email_column,
    filled_cells,
    is_email,
    is_moment,
    mostly,
)
from grader.submissions.formats.table import Table
from grader.submissions.lms_exports import canvas_points_columns, is_cloze
from grader.submissions.matching import Matcher

_MOODLE_GRADE = re.compile(r"[^\d/]{1,40}/ ?\d+(?:[.,]\d+)?")
_NUMBERED = re.compile(r"([^\d/]{0,40}?)(\d{1,4})([^\d/]{0,40})")
_SHORT_NUMBER = re.compile(r"[-+−]?[.,]?\d[^?]{0,30}")
# "Points - <question>" and "<question> [Score]", without the question.
_AFFIX = re.compile(r"[^\d:]{2,30}(?: ?[:：]| [-–]) ?| ?\[[^\d\[\]]{2,30}\]")
_WITH_SECONDS = re.compile(r"\d([:.])\d\d\1\d\d(?!\d)")
_NEIGHBOURS = (-2, -1, 1, 2)


def english_header(table: Table, matcher: Matcher) -> list[str]:
    """The header as an English site would write it. Columns that are not known keep their own."""
    header = list(table.header)
    beside = _scores_and_feedback(table.header, matcher)
    for at in beside:
        header[at] = "Feedback"
    recognised = (
        _canvas(table, header)
        or _moodle(table, header)
        or _microsoft_forms(table, header, matcher, is_quiz=bool(beside))
        or _google_forms(table, header)
    )
    if headers.find_roles(header).keys().isdisjoint(headers.ID_ROLES[:4]):
        emails = email_column(table)
        if emails is not None and (recognised or not headers.role_of(header[emails])):
            header[emails] = "Email"
    return header


def is_moodle_header(cells: list[str]) -> bool:
    if len(cells) < 6 or not _NUMBERED.fullmatch(cells[-1]):
        return False
    has_no_grade = (
        len(cells) > 7
        and cells[-1][:1].isalpha()
        and all(re.fullmatch(r"\D+", cell) for cell in cells[:7])
    )
    return has_no_grade or any(map(_MOODLE_GRADE.fullmatch, cells[5:]))


def _scores_and_feedback(header: list[str], matcher: Matcher) -> list[int]:
    """A form's quiz puts two columns beside each question, under its text and a word or two."""
    found = []
    for at, question in enumerate(header):
        copies = [
            other
            for other in (at + step for step in _NEIGHBOURS)
            if question and 0 <= other < len(header) and _is_copy(header[other], question)
        ]
        if len(copies) == 2 and all(
            matcher.match(header[copy]).questions == matcher.match(question).questions
            for copy in copies
        ):
            found += copies
    return found


def _is_copy(cell: str, question: str) -> bool:
    affixes = (cell.removeprefix(question), cell.removesuffix(question))
    return any(affix != cell and _AFFIX.fullmatch(affix) for affix in affixes)


def _canvas(table: Table, header: list[str]) -> bool:
    """A classic quiz: a name, ids and sections, a time, the attempt's number, then questions."""
    first_question = min(canvas_points_columns(header), default=0) - 1
    submitted = next((at for at in range(2, first_question) if _has_moments(table, at)), None)
    if submitted is None or not mostly(table, 1, str.isdecimal):
        return False
    header[:2] = ["name", "id"]
    header[submitted] = "submitted"
    if submitted + 2 == first_question and mostly(table, submitted + 1, str.isdecimal):
        header[submitted + 1] = "attempt"
    return True


def _moodle(table: Table, header: list[str]) -> bool:
    """Names, ids, a state, two times, a duration, "Grade/10.00", and then numbered columns."""
    grade = _before_moodle_questions(table, header)
    started = next((at for at in range(1, grade - 1) if _has_moments(table, at)), None)
    if started is None or (
        filled_cells(table, started + 1) and not _has_moments(table, started + 1)
    ):
        return False
    header[started - 1 : started + 2] = ["Status", "Started", "Completed"]
    header[started + 2 : grade + 1] = ["Grade"] * (grade - started - 1)
    if started > 3 and not any(map(headers.role_of, header[:2])):
        header[:2] = ["Last name", "First name"]
    # A site shows at least one id between the names and the state.
    if started == 4 and not headers.role_of(header[2]) and not mostly(table, 2, is_email):
        header[2] = "ID number"
    numbered: dict[str, list[tuple[int, str]]] = {}
    for at in range(grade + 1, len(header)):
        found = _NUMBERED.fullmatch(header[at])
        if found and not headers.LIKE_A_LABEL.search(header[at]):
            numbered.setdefault(found[2], []).append((at, headers.key(found[1] + found[3])))
    for number, columns in numbered.items():
        names = ["Response", "Right answer"]
        if len(columns) > 2 or (len(columns) == 2 and _begins_with_question(table, columns)):
            names.insert(0, "Question")
        for (at, _), name in zip(columns, names, strict=False):
            header[at] = f"{name} {number}"
    return True


def _before_moodle_questions(table: Table, header: list[str]) -> int:
    """The column of grades, or of durations in a quiz that has no grade; 0 if there is neither."""
    for at, cell in enumerate(header):
        if _MOODLE_GRADE.fullmatch(cell) and not headers.LIKE_A_LABEL.search(cell):
            return at
    first = next((at for at, cell in enumerate(header) if _NUMBERED.fullmatch(cell)), 0)
    rest_numbered = all(map(_NUMBERED.fullmatch, header[first:]))
    if first < 7 or not rest_numbered or any(map(headers.LIKE_A_LABEL.search, header[first:])):
        return 0
    is_duration = not _has_moments(table, first - 1) and not mostly(table, first - 1, is_email)
    return first - 1 if is_duration and _has_moments(table, first - 3) else 0


def _has_moments(table: Table, column: int) -> bool:
    return any(map(is_moment, filled_cells(table, column)))


def _begins_with_question(table: Table, pair: list[tuple[int, str]]) -> bool:
    """Whether two columns are a question and a response, not a response and the right answer."""
    (first, word), (_, other_word) = pair
    if headers.QUESTION_WORD.fullmatch(word):
        return True
    if headers.RESPONSE_WORD.fullmatch(word) or word in other_word:
        return False
    return mostly(table, first, lambda cell: not (is_cloze(cell) or _SHORT_NUMBER.fullmatch(cell)))


def _microsoft_forms(table: Table, header: list[str], matcher: Matcher, *, is_quiz: bool) -> bool:
    """A count of the responses, two times, an email address and a name."""
    if len(header) < 6 or not mostly(table, 0, str.isdecimal):
        return False
    if not (_has_moments(table, 1) and _has_moments(table, 2)):
        return False
    # With no sign-in, each address is the site's word for "anonymous".
    others = {cell for cell in filled_cells(table, 3) if not is_email(cell)}
    if len(others) > 1 or any(re.search(r"[\d@]", cell) for cell in others):
        return False
    counts_rows = table.column(0) == [str(row + 1) for row in range(len(table.rows))]
    is_count = headers.key(header[0]) == "id" or (counts_rows and not headers.role_of(header[0]))
    if not is_count or any(matcher.match(cell).questions for cell in header[3:5]):
        return False
    for row in table.rows:
        row[3] = "" if row[3].strip() in others else row[3]
    header[:5] = ["ID", "Start time", "Completion time", "Email", "Name"]
    if is_quiz and not matcher.match(header[5]).questions and not headers.role_of(header[5]):
        header[5] = "Total points"
    return True


def _google_forms(table: Table, header: list[str]) -> bool:
    """A time to the second comes first, and then an email address."""
    if len(header) < 3 or headers.role_of(header[0]) or "submitted" in headers.find_roles(header):
        return False
    stamped = mostly(table, 0, lambda cell: is_moment(cell) and _WITH_SECONDS.search(cell))
    if not stamped or not mostly(table, 1, is_email):
        return False
    header[0] = "Timestamp"
    return True
