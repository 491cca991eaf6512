"""Which column of a wide sheet answers which part."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from grader.submissions import headers
from grader.submissions.column_map import Target
from grader.submissions.lms_exports import canvas_points_columns
from grader.submissions.matching import HOLDS_LABEL, IS_LABEL, MAPPED, Matcher, QuestionMatch

# What forms and quizzes put beside each question, often under a copy of its text.
_BESIDE = re.compile(
    r"\[(?:score|feedback)\]$|^(?:points|feedback) [-–] |^grade ?/|^q\. ?\d+ ?/"
    r"|^(?:right answer|question|question id|possible points|auto score|manual score) \d+$",
    re.IGNORECASE,
)
_MARKING_WORDS = {"score", "points", "mark", "marks", "feedback", "comment", "comments", "status"}
_RESPONSE = re.compile(rf"(?:{headers.RESPONSE_WORD.pattern})(\d{{1,4}})")
_QUESTION = re.compile(rf"(?:{headers.QUESTION_WORD.pattern})(\d{{1,4}})")


@dataclass(slots=True)
class ColumnLayout:
    """Columns are counted from 0, and questions by their place in the set."""

    columns: dict[int, list[int]] = field(default_factory=dict)  # question: its columns
    units: dict[int, int] = field(default_factory=dict)  # question: the column of its units
    bundles: dict[int, tuple[int, ...]] = field(default_factory=dict)  # column: its questions
    responses: list[int] = field(default_factory=list)  # "Response N", where not in a bundle
    question_texts: dict[int, int] = field(default_factory=dict)  # "Response N": "Question N"
    unmatched: dict[int, tuple[int, ...]] = field(default_factory=dict)  # column: what might fit
    canvas: bool = False  # a classic quiz
    new_quizzes: bool = False

    @property
    def draws_questions(self) -> bool:
        """Whether each question that could be drawn has a column, of which a student fills one."""
        return self.canvas or self.new_quizzes


def lay_out(
    header: list[str], roles: dict[str, int], mapped: dict[int, Target], matcher: Matcher
) -> ColumnLayout:
    points = canvas_points_columns(header)
    keys = [headers.key(cell) for cell in header]
    layout = ColumnLayout(canvas=bool(points), new_quizzes={"itemid", "itemtype"} <= set(keys))
    has_responses = any(map(_RESPONSE.fullmatch, keys))
    asked = {found[1]: at for at, name in enumerate(keys) if (found := _QUESTION.fullmatch(name))}
    matches: dict[int, QuestionMatch] = {}
    for at, cell in enumerate(header):
        target, response = mapped.get(at), _RESPONSE.fullmatch(keys[at])
        if isinstance(target, str):
            continue
        if response and response[1] in asked:
            layout.question_texts[at] = asked[response[1]]
        if target and (response or len(target) > 1):
            layout.bundles[at] = target
        elif target:
            matches[at] = QuestionMatch(target, MAPPED)
        elif matcher.find(cell) is not None:
            matches[at] = matcher.match(cell)
        elif response:
            layout.responses.append(at)
        elif at in points or at in roles.values() or headers.role_of(cell):
            continue
        elif _QUESTION.fullmatch(keys[at]) and not has_responses:
            layout.unmatched[at] = ()
        elif not _BESIDE.search(cell) and not _QUESTION.fullmatch(keys[at]):
            match = matcher.match(cell)
            extra = _extra_word(cell, match, matcher)
            if len(match.questions) > 1 and match.rank == IS_LABEL:
                layout.bundles[at] = match.questions
            elif extra in ("unit", "units"):
                layout.units[match.questions[0]] = at
            elif extra not in _MARKING_WORDS:
                matches[at] = match
    _assign(layout, matches)
    return layout


def _extra_word(header: str, match: QuestionMatch, matcher: Matcher) -> str:
    """What a header says besides its part's label, as "unit" in "wall.q unit"."""
    if len(match.questions) != 1:
        return ""
    label = headers.words(matcher.questions[match.questions[0]].label)
    return headers.words(header).replace(label, "", 1).strip()


def _assign(layout: ColumnLayout, matches: dict[int, QuestionMatch]) -> None:
    single = {match.questions[0] for match in matches.values() if len(match.questions) == 1}
    best = {question: MAPPED for bundle in layout.bundles.values() for question in bundle}
    for at, (questions, rank) in sorted(matches.items(), key=lambda item: item[1].rank):
        # "wall.T, from your answer to wall.q" is for the part that has no column of its own.
        if rank == HOLDS_LABEL and len(questions) > 1:
            left = tuple(question for question in questions if question not in single)
            if len(left) == 1:
                questions = left
                single.update(left)
        if len(questions) == 1 and (
            best.setdefault(questions[0], rank) == rank or layout.draws_questions
        ):
            layout.columns.setdefault(questions[0], []).append(at)
        else:
            layout.unmatched[at] = questions
