"""Columns of a wide sheet that hold several answers each, or are headed only "Response 3"."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from grader.submissions import lms_exports
from grader.submissions.answer_grid import AnswerGrid
from grader.submissions.attempts import ReadOptions, others, quoted
from grader.submissions.formats.table import Table
from grader.submissions.html_text import plain_text
from grader.submissions.layout import ColumnLayout
from grader.submissions.matching import HOLDS_LABEL, Matcher, with_header_unit
from grader.submissions.quiz_labels import UNKNOWN_VARIANT, find_label, variant_in


class _Asked(NamedTuple):
    """What one cell answers. None stands for a box whose part is not in the set."""

    questions: Sequence[int | None] = ()
    unit: str = ""
    variant: str | None = None
    names_parts: bool = False
    """Whether the question's text has `wall.q` in it, which no export of ours has."""


class ResponseReader:
    def __init__(
        self,
        table: Table,
        layout: ColumnLayout,
        matcher: Matcher,
        grid: AnswerGrid,
        options: ReadOptions,
    ) -> None:
        self.table, self.layout, self.matcher = table, layout, matcher
        self.grid, self.options = grid, options
        self._asked = cache(self._read_question)

    def read(self) -> None:
        layout = self.layout
        for at, questions in layout.bundles.items():
            self._spread_as(at, questions)
        # Row by row, because a quiz may shuffle its questions, and draws a variant of each.
        for at in layout.responses:
            asked = self._questions_of(at)
            if any(one.questions for one in asked):
                self._spread(at, asked)
            else:
                layout.unmatched[at] = ()
        if layout.responses and not self.grid.found:
            self._read_in_order()

    def _questions_of(self, at: int) -> list[_Asked]:
        """For each row, what the text beside a column, or else its header, asks."""
        beside = self.layout.question_texts.get(at)
        if beside is None:
            header = self.table.header[at]
            asked = _Asked() if at in self.layout.responses else self._asked(header)
            return [asked] * len(self.table.rows)
        return [self._asked(row[beside]) for row in self.table.rows]

    def _read_question(self, text: str) -> _Asked:
        text = plain_text(text)
        if label := find_label(text):
            found = [self.matcher.find(label.problem, part) for part in label.parts]
            return _Asked(found, variant=label.variant)
        variant = variant_in(text)
        questions, rank = self.matcher.match(text)
        names_parts = rank <= HOLDS_LABEL
        if variant is not None and not names_parts:
            return _Asked(self.matcher.problem_exported_as(text), variant=variant)
        if len(questions) == 1:
            return _Asked(questions, self.matcher.unit_in(text, questions[0]), variant, names_parts)
        prompts = {self.matcher.questions[question].prompt for question in questions}
        distinct = names_parts or len(prompts) == len(questions)
        return _Asked(questions if distinct else (), "", variant, names_parts)

    def _read_in_order(self) -> None:
        """Bare "Response N" columns follow the set, if they hold exactly as many answers."""
        sizes = {
            at: _commonest(
                [len(self._fields(row[at], ())) for row in self.table.rows if row[at].strip(" -")]
            )
            for at in self.layout.responses
            if at not in self.layout.question_texts
        }
        if sum(sizes.values()) != len(self.matcher.questions):
            return
        start = 0
        for at, size in sizes.items():
            self._spread_as(at, range(start, start + size))
            del self.layout.unmatched[at]
            start += size
        message = (
            "The responses are numbered, not named, so they are taken in the set's order. If the "
            "quiz has another order, export it with the question text."
        ) + self.options.advice("--columns", "Or map the columns with --columns.")
        self.table.warn("assumed-order", message)

    def _fields(self, cell: str, questions: Sequence[int | None]) -> list[str]:
        only = questions[0] if len(questions) == 1 else None
        is_text = only is not None and not self.matcher.questions[only].numeric
        if self.layout.canvas and len(questions) > 1:
            return lms_exports.canvas_fields(cell)
        if self.layout.canvas:
            return [cell if is_text else lms_exports.canvas_text(cell)]
        cell = plain_text(cell)
        fields = lms_exports.moodle_fields(cell)
        # An essay may well have a "part 2:" of its own.
        is_essay = len(fields) > 1 or (cell.strip() != "-" and not lms_exports.is_cloze(cell))
        return [cell] if is_text and is_essay else fields

    def _spread_as(self, at: int, questions: Sequence[int]) -> None:
        """Share out a column whose parts are known by other means than its text."""
        asked = self._questions_of(at)
        self._spread(at, [one._replace(questions=questions, unit="") for one in asked])

    def _spread(self, at: int, asked: list[_Asked]) -> None:
        """Share out one column's cells, each among the questions given for its row."""
        grid, unplaced = self.grid, []
        for number, (questions, unit, variant, names_parts) in enumerate(asked):
            cell = self.table.rows[number][at]
            fields = self._fields(cell, questions)
            known = [question for question in questions if question is not None]
            grid.found.update(known)
            is_cloze = lms_exports.is_cloze(cell) or (len(fields) > 1 and not self.layout.canvas)
            if variant is None and not names_parts and is_cloze:
                variant = UNKNOWN_VARIANT  # It may be our own quiz, reported without its text.
            if cell.strip() or not self.layout.canvas:
                for question in known:
                    grid.note_variant(number, question, variant)
            if len(fields) == len(questions):
                for box, text in zip(questions, fields, strict=True):
                    if box is not None:
                        grid.put(number, box, with_header_unit(text, unit))
                    elif text.strip():
                        unplaced.append(number)
            elif "".join(fields).strip():
                unplaced.append(number)
                for question in known:
                    grid.answers[number][question] = grid.answers[number][question] or None
        if unplaced:
            self._report_unplaced(at, list(dict.fromkeys(unplaced)))

    def _report_unplaced(self, at: int, rows: list[int]) -> None:
        row, line = self.table.rows[rows[0]], self.table.lines[rows[0]]
        beside = self.layout.question_texts.get(at)
        text = self.table.header[at] if beside is None else row[beside]
        if cause := self.matcher.why_label_is_unknown(text):
            self.table.error("unknown-part", cause + others(len(rows)), line)
            return
        message = (
            f"{quoted(row[at])} under {quoted(self.table.header[at])} cannot be matched to parts, "
            f"one answer each, and is not marked.{others(len(rows))}"
        ) + self.options.advice("--columns", "Name the column's parts with --columns.")
        self.table.error("unplaced-answer", message, line)


def _commonest(sizes: list[int]) -> int:
    return max(set(sizes), key=sizes.count, default=1)
