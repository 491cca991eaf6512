"""A wide sheet: one row for each attempt, one column for each part."""

from __future__ import annotations

import re
from operator import itemgetter

from grader.findings import did_you_mean
from grader.submissions import lms_exports
from grader.submissions.answer_grid import AnswerGrid
from grader.submissions.attempts import ReadOptions, others, quoted
from grader.submissions.column_shapes import filled_cells, is_date, mostly
from grader.submissions.formats.table import Table
from grader.submissions.headers import LIKE_A_LABEL
from grader.submissions.html_text import plain_text
from grader.submissions.layout import ColumnLayout
from grader.submissions.matching import Matcher, with_header_unit, with_unit_cell
from grader.submissions.quiz_labels import variant_in
from grader.submissions.responses import ResponseReader

_LIKE_AN_ANSWER = re.compile(r"(?:\w{1,8} ?= ?)?[-+−~≈]?[.,]?\d(?!\d*[-/:]\d+[-/:]\d)")
_DECIMAL_COMMA = re.compile(r" *[-+]?\d+,\d+(?![\d.,])")
_SCORE_OUT_OF = re.compile(r"[\d.,]+ / \d+")


def read_wide(
    table: Table, layout: ColumnLayout, matcher: Matcher, options: ReadOptions
) -> tuple[AnswerGrid, list[int]]:
    """The rows' answers, and the questions that have no column."""
    sheet = _Wide(table, layout, matcher, options)
    for question, columns in layout.columns.items():
        sheet.read_columns(question, columns)
        sheet.note_variants(question, columns)
    ResponseReader(table, layout, matcher, sheet.grid, options).read()
    return sheet.grid, sheet.finish()


class _Wide:
    def __init__(
        self, table: Table, layout: ColumnLayout, matcher: Matcher, options: ReadOptions
    ) -> None:
        self.table, self.layout, self.matcher, self.options = table, layout, matcher, options
        count = len(matcher.questions)
        # Most sheets need only this step, which does no work in Python for each cell.
        # A part with no column takes the blank cell that each row is given at its end.
        picks = [layout.columns.get(question, [-1])[0] for question in range(count)]
        pick = itemgetter(*picks, -1, -1)
        for row in table.rows:
            row.append("")
        self.grid = AnswerGrid([list(pick(row)[:count]) for row in table.rows], set(layout.columns))

    def read_columns(self, question: int, columns: list[int]) -> None:
        """Read a question's cells again, if they need more than copying."""
        table, layout, asked = self.table, self.layout, self.matcher.questions[question]
        units = [self.matcher.unit_in(table.header[at], question) for at in columns]
        beside = layout.units.get(question, -1)
        if len(columns) == 1 and not units[0] and beside < 0 and not layout.draws_questions:
            return
        for number, row in enumerate(table.rows):
            self.grid.answers[number][question] = ""
            for at, unit in zip(columns, units, strict=True):
                text = plain_text(row[at]) if layout.new_quizzes else row[at]
                if asked.numeric:
                    text = lms_exports.canvas_text(text) if layout.canvas else text
                    text = with_header_unit(with_unit_cell(text, row[beside]), unit)
                self.grid.put(number, question, text)
        if len(columns) > 1 and not layout.draws_questions and question not in self.grid.conflicts:
            places = " and ".join(str(at + 1) for at in columns)
            message = (
                f"Columns {places} are for the same part, {asked.label}. They do not disagree."
            )
            table.warn("repeated-column", message)

    def note_variants(self, question: int, columns: list[int]) -> None:
        """Each variant of an exported question has a column, and a student is shown one."""
        variants = {at: variant_in(self.table.header[at]) for at in columns}
        if all(variant is None for variant in variants.values()):
            return
        for number, row in enumerate(self.table.rows):
            answered = [at for at in columns if row[at].strip()]
            # One that was shown and left blank still has its points in the next column.
            scored = [at for at in columns if self.layout.draws_questions and row[at + 1].strip()]
            for at in answered or (scored if len(scored) == 1 else []):
                self.grid.note_variant(number, question, variants[at])

    def finish(self) -> list[int]:
        """Report what was not read, and give the questions that have no column."""
        questions, grid = self.matcher.questions, self.grid
        missing = [question for question in range(len(questions)) if question not in grid.found]
        for question in missing:
            for answers in grid.answers:
                answers[question] = None
        for question, rows in grid.conflicts.items():
            message = (
                f"Two columns give different answers to {questions[question].label}, so it needs "
                f"review.{others(len(rows))} Delete one column."
            ) + self.options.advice("--columns", "Or ignore it with --columns.")
            self.table.error("conflicting-answers", message, self.table.lines[rows[0]])
        missing_labels = [questions[one].label for one in missing]
        for at, fitting in sorted(self.layout.unmatched.items()):
            self._report_unmatched(at, fitting, missing_labels)
        self._report_spills()
        return missing

    def _report_spills(self) -> None:
        """An unquoted decimal comma can push a row's last answer into a spare column."""
        used = sorted(at for columns in self.layout.columns.values() for at in columns)
        spare = used[-1] + 1 if used else -1
        if spare not in self.layout.unmatched or mostly(self.table, spare, _is_like_an_answer):
            return
        for row, line in zip(self.table.rows, self.table.lines, strict=True):
            if not _is_like_an_answer(row[spare]):
                continue
            pairs = (f"{row[at]},{row[at + 1]}" for at in used)
            if split := next(filter(_DECIMAL_COMMA.match, pairs), None):
                message = (
                    f"{quoted(split)} is marked as two cells, and {quoted(row[spare])} is in no "
                    "part's column. If that comma is a decimal comma, put quotes round the number."
                )
                self.table.warn("extra-cells", message, line)

    def _report_unmatched(self, at: int, fitting: tuple[int, ...], missing: list[str]) -> None:
        header, cells = self.table.header[at], filled_cells(self.table, at)
        if cells and (cause := self.matcher.why_label_is_unknown(header)):
            self.table.error("unknown-part", cause)
            return
        counts_rows = cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
        if counts_rows and header in ("", "#"):
            return
        named = cells and (LIKE_A_LABEL.fullmatch(header) or at in self.layout.responses)
        if not (named or len(fitting) > 1 or mostly(self.table, at, _is_like_an_answer)):
            return
        labels = ", ".join(self.matcher.questions[question].label for question in fitting)
        if len(fitting) > 1:
            cause = f"could be for any of {labels}"
        elif fitting:
            cause = f"fits {labels} less well than another column"
        else:
            cause = "looks like answers but names no part"
        message = (
            f"Column {at + 1}, {quoted(header)}, {cause}, and is not marked."
            f"{did_you_mean(header, missing)} Put <problem>.<part> in its header."
        ) + self.options.advice("--columns", "Or map or ignore it with --columns.")
        self.table.warn("unmatched-column", message)


def _is_like_an_answer(cell: str) -> bool:
    return bool(_LIKE_AN_ANSWER.match(cell)) and not (
        is_date(cell) or _SCORE_OUT_OF.fullmatch(cell)
    )
