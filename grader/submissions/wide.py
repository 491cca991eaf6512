"""A wide sheet: one row for each attempt, one column for each part."""

from __future__ import annotations

import re
from functools import cache
from operator import itemgetter

from grader.findings import did_you_mean
from grader.submissions import lms_exports
from grader.submissions.attempts import others, quoted
from grader.submissions.column_map import Target
from grader.submissions.formats.table import Table
from grader.submissions.headers import LIKE_A_LABEL
from grader.submissions.layout import Layout, lay_out
from grader.submissions.matching import HOLDS_LABEL, Matcher, with_header_unit, with_unit_cell

_LIKE_AN_ANSWER = re.compile(r"(?:\w{1,8} ?= ?)?[-+−~≈]?[.,]?\d(?!\d*[-/:]\d+[-/:]\d)")


def read_wide(
    table: Table, roles: dict[str, int], mapped: dict[int, Target], matcher: Matcher
) -> tuple[list[list[str | None]], list[int]]:
    """Each row's answers, and the questions that have no column."""
    sheet = _Wide(table, lay_out(table, roles, mapped, matcher), matcher)
    sheet.read_columns()
    sheet.read_responses()
    return sheet.answers, sheet.finish()


class _Wide:
    def __init__(self, table: Table, layout: Layout, matcher: Matcher) -> None:
        self.table, self.layout, self.matcher = table, layout, matcher
        self.answers: list[list[str | None]] = []
        self.found = set(layout.columns)
        self.conflicts: dict[int, list[int]] = {}

    def read_columns(self) -> None:
        table, layout = self.table, self.layout
        count = len(self.matcher.questions)
        # Most sheets need only this step, which does no work in Python for each cell.
        # A part with no column takes the blank cell that each row is given at its end.
        picks = [layout.columns.get(question, [-1])[0] for question in range(count)]
        pick = itemgetter(*picks, -1, -1)
        for row in table.rows:
            row.append("")
        self.answers = [list(pick(row)[:count]) for row in table.rows]

        for question, columns in layout.columns.items():
            units = [self.matcher.unit_in(table.header[at], question) for at in columns]
            beside = layout.units.get(question, -1)
            if len(columns) == 1 and not units[0] and beside < 0 and not layout.canvas:
                continue
            for number, row in enumerate(table.rows):
                self.answers[number][question] = ""
                for at, unit in zip(columns, units, strict=True):
                    text = lms_exports.canvas_text(row[at]) if layout.canvas else row[at]
                    text = with_header_unit(with_unit_cell(text, row[beside]), unit)
                    self._put(number, question, text)
            if len(columns) > 1 and not layout.canvas and question not in self.conflicts:
                label = self.matcher.questions[question].label
                places = " and ".join(str(at + 1) for at in columns)
                message = f"Columns {places} are for the same part, {label}. They do not disagree."
                table.warn("repeated-column", message)

    def read_responses(self) -> None:
        """Columns that hold several answers, or whose header is only a number."""
        for at, questions in self.layout.bundles.items():
            self._spread(at, [(questions, "")] * len(self.answers))

        @cache
        def asked(text: str) -> tuple[tuple[int, ...], str]:
            text = lms_exports.blackboard_text(text)
            questions, rank = self.matcher.match(text)
            if len(questions) == 1:
                return questions, self.matcher.unit_in(text, questions[0])
            prompts = {self.matcher.questions[question].prompt for question in questions}
            return (questions if rank == HOLDS_LABEL or len(prompts) == len(questions) else ()), ""

        # Row by row, because a quiz may shuffle its questions for each student.
        for at, beside in self.layout.responses.items():
            targets = [] if beside is None else [asked(row[beside]) for row in self.table.rows]
            if any(questions for questions, _ in targets):
                self._spread(at, targets)
            else:
                self.layout.unmatched[at] = ()
        if self.layout.responses and not self.found:
            self._read_in_order()

    def _read_in_order(self) -> None:
        """Bare "Response N" columns follow the set, if they hold exactly as many answers."""
        sizes = {
            at: _commonest(
                [len(self._fields(row[at], 1)) for row in self.table.rows if row[at].strip(" -")]
            )
            for at, beside in self.layout.responses.items()
            if beside is None
        }
        if sum(sizes.values()) != len(self.matcher.questions):
            return
        start = 0
        for at, size in sizes.items():
            self._spread(at, [(tuple(range(start, start + size)), "")] * len(self.answers))
            del self.layout.unmatched[at]
            start += size
        message = (
            "The responses are numbered, not named, so they are taken in the set's order. If the "
            "quiz has another order, export it with the question text, or map it with --columns."
        )
        self.table.warn("assumed-order", message)

    def _fields(self, cell: str, wanted: int) -> list[str]:
        if self.layout.canvas:
            return (
                lms_exports.canvas_fields(cell) if wanted > 1 else [lms_exports.canvas_text(cell)]
            )
        return lms_exports.moodle_fields(lms_exports.blackboard_text(cell))

    def _spread(self, at: int, targets: list[tuple[tuple[int, ...], str]]) -> None:
        """Share out one column's cells, each among the questions given for its row."""
        unplaced = []
        for number, (questions, unit) in enumerate(targets):
            self.found.update(questions)
            fields = self._fields(self.table.rows[number][at], len(questions))
            if len(fields) == len(questions):
                for question, text in zip(questions, fields, strict=True):
                    self._put(number, question, with_header_unit(text, unit))
            elif "".join(fields).strip():
                unplaced.append(number)
                for question in questions:
                    self.answers[number][question] = self.answers[number][question] or None
        if unplaced:
            cell = quoted(self.table.rows[unplaced[0]][at])
            message = (
                f"{cell} under {quoted(self.table.header[at])} cannot be matched to parts, one "
                f"answer each, and is not marked.{others(len(unplaced))} Name the column's parts "
                "with --columns."
            )
            self.table.error("unplaced-answer", message, self.table.lines[unplaced[0]])

    def _put(self, number: int, question: int, text: str) -> None:
        held = self.answers[number][question]
        if held is None or not text.strip():
            return
        if held.strip() in ("", text.strip()):
            self.answers[number][question] = text
        else:
            self.answers[number][question] = None
            self.conflicts.setdefault(question, []).append(self.table.lines[number])

    def finish(self) -> list[int]:
        """Report what was not read, and give the questions that have no column."""
        questions = self.matcher.questions
        missing = [question for question in range(len(questions)) if question not in self.found]
        for question in missing:
            for answers in self.answers:
                answers[question] = None
        for question, lines in self.conflicts.items():
            message = (
                f"Two columns give different answers to {questions[question].label}, so it needs "
                f"review.{others(len(lines))} Delete one column, or ignore it with --columns."
            )
            self.table.error("conflicting-answers", message, lines[0])
        for at, fitting in sorted(self.layout.unmatched.items()):
            self._report_unmatched(at, fitting, [questions[one].label for one in missing])
        return missing

    def _report_unmatched(self, at: int, fitting: tuple[int, ...], missing: list[str]) -> None:
        header = self.table.header[at]
        cells = [cell for row in self.table.rows[:1000] if (cell := row[at].strip()).strip("-")]
        numeric = sum(bool(_LIKE_AN_ANSWER.match(cell)) for cell in cells) * 2 > len(cells)
        counts_rows = cells[:50] in (
            [str(n + first) for n in range(len(cells[:50]))] for first in (0, 1)
        )
        if counts_rows and header in ("", "#"):
            return
        if not (numeric or len(fitting) > 1 or (cells and LIKE_A_LABEL.fullmatch(header))):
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
            f"{did_you_mean(header, missing)} Put <problem>.<part> in its header, or map or ignore "
            "it with --columns."
        )
        self.table.warn("unmatched-column", message)


def _commonest(sizes: list[int]) -> int:
    return max(set(sizes), key=sizes.count, default=1)
