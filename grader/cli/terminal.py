"""Tables for a terminal. Users' text is never read as markup or control codes."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from grader.files import printable
from grader.marking.marks import StudentResult
from grader.problems import wording
from grader.problems.key import PartKey, ProblemKey
from grader.reports.changes import Change
from grader.units import format_quantity

MAX_ROWS = 500
KEY_FIGURES = 5
RUN_OVER_INDENT = 4
WIDEST_KEY = 32
"""A longer choice or formula wraps."""
_CLASS_COLUMNS = ["Student", "Score", "Right", "Carried", "Wrong", "Blank", "Notes"]
WIDEST_ID = 24
"""A longer id pushes its own row to the right, and not the whole table."""


def print_keys(keys: Sequence[ProblemKey], steps: bool) -> None:
    console = _console()
    for key in keys:
        problem = key.problem
        console.print(_text(problem.id + (f": {problem.title}" if problem.title else ""), "bold"))
        if key.own:
            drawn = [f"{step.name} = {wording.shown(key, step)}" for step in key.own]
            for line in _packed(list(dict.fromkeys(drawn)), console.width - 2):
                console.print(Padding(_text(line), (0, 0, 0, 2), expand=False))
        if steps:
            _print_working(console, key)
        elif key.parts:
            console.print(_key_table(key))
        console.print()


def _packed(items: Sequence[str], width: int) -> list[str]:
    """The items with commas between, on as few lines as leave each one whole."""
    lines = list(items[:1])
    for item in items[1:]:
        lines[-1] += ","
        if cell_len(f"{lines[-1]} {item},") <= width:
            lines[-1] += f" {item}"
        else:
            lines.append(item)
    return lines


def _key_table(key: ProblemKey) -> Table:
    rows = [
        (one.part.id, wording.prompt(key, one.part), *_key_and_margin(key, one))
        for one in key.parts
    ]
    table = _table("Part", "Find", "Key", "Tolerance", right=("Key", "Tolerance"))
    table.columns[2].no_wrap = all(cell_len(answer) <= WIDEST_KEY for _, _, answer, _ in rows)
    for row in rows:
        table.add_row(*map(_text, row))
    return table


def _key_and_margin(key: ProblemKey, part_key: PartKey) -> tuple[str, str]:
    part = part_key.part
    if part.kind == "number":
        value = format_quantity(part.unit.to_si(part_key.value), part.unit, KEY_FIGURES)
        margin = part_key.margin / part.unit.scale
        return value, "exact" if part.rules.exact or not margin else f"±{margin:.3g}"
    if part.kind == "written":
        return "marked by you", ""
    if part.kind == "expression":
        from grader.reports.solution import worked_solution

        last = worked_solution(key, part)[-1:]
        return " ".join(segment for line in last for segment in line.text), ""
    choice = wording.choices(key, part)[part_key.choice]
    return f"{ascii_uppercase[part_key.choice]}. {choice}" if part.kind == "choice" else choice, ""


def _print_working(console: Console, key: ProblemKey) -> None:
    from grader.reports.solution import worked_solution

    def indented(text: str, by: int, style: str = "") -> None:
        """What runs over stands further in, so that it is not taken for a new line."""
        first, rest = " " * by, " " * (by + RUN_OVER_INDENT)
        for row in textwrap.wrap(
            text,
            console.width,
            initial_indent=first,
            subsequent_indent=rest,
            break_on_hyphens=False,
        ):
            console.print(_text(row, style), soft_wrap=True)

    shown = set()
    for part_key in key.parts:
        part = part_key.part
        console.print()
        indented(f"{part.id}: {wording.prompt(key, part)}", 2, "bold")
        lines = worked_solution(key, part)
        for line in lines:
            if line.step not in shown or line is lines[-1]:
                shown.add(line.step)
                indented(line.title, 4)
                for index, segment in enumerate(_equalities(line.text)):
                    indented(segment, 8 if index else 6)
        if part.kind not in ("number", "expression"):
            indented(f"Key: {_key_and_margin(key, part_key)[0]}", 4)


def _equalities(segments: Sequence[str]) -> list[str]:
    """A line of working, broken only before its equals signs."""
    rows: list[str] = []
    for segment in segments:
        if rows and not segment.startswith("="):
            rows[-1] += f" {segment}"
        else:
            rows.append(segment)
    return rows


@dataclass
class ClassTable:
    """Gathers a row for each student as they are marked."""

    rows: list[list[str]] = field(default_factory=list)
    students: int = 0
    handed_in: int = 0
    total: float = 0
    max_score: float = 0
    reviews: int = 0
    pending: int = 0

    def add(self, result: StudentResult) -> None:
        pending = sum([mark.pending for mark in result.parts])
        reviews = sum([mark.review is not None for mark in result.parts]) - pending
        self.pending += pending
        self.students += 1
        self.handed_in += bool(result.attempts)
        self.total += result.score if result.attempts else 0
        self.max_score = result.max_score
        self.reviews += reviews
        if self.students > MAX_ROWS:
            return
        count = Counter(mark.status for mark in result.parts)
        notes = [
            "nothing handed in" if not result.attempts else "",
            f"{result.days_late} d late" if result.days_late else "",
            f"{count['partial']} partial" if count["partial"] else "",
            f"{reviews} to review" if reviews else "",
            f"{pending} pending" if pending else "",
        ]
        wrong = count["incorrect"] + count["unreadable"]
        tallies = (count["correct"], count["carried-forward"], wrong, count["blank"])
        score = f"{round(result.score, 2):g}"
        self.rows.append(
            [printable(result.student), score, *map(str, tallies), ", ".join(filter(None, notes))]
        )

    def print(self) -> None:
        console = _console()
        if not self.students:
            console.print("No student's work was found.")
            return
        header, *lines = _aligned([_CLASS_COLUMNS, *self.rows])
        rule = "-" if console.options.ascii_only else "─"
        console.print(Text(header, "bold"), soft_wrap=True)
        console.out(rule * min(console.width, max(map(cell_len, [header, *lines]))))
        console.out("\n".join(lines), highlight=False)
        if self.students > MAX_ROWS:
            console.print(f"... and {self.students - MAX_ROWS:,} more; --out and --json have all.")
        who = (
            "" if self.handed_in == self.students else f" for the {self.handed_in:,} who handed in"
        )
        console.print(
            f"\n{self.students:,} student{'s' * (self.students != 1)}, "
            f"mean {self.total / (self.handed_in or 1):.1f} of {self.max_score:g}{who}. "
            f"{self.reviews:,} answer{'s' * (self.reviews != 1)} to review."
        )
        if self.pending:
            answers = f"{self.pending:,} written answer{'s' * (self.pending != 1)}"
            console.print(f"{answers} to mark: the scores leave out what is pending.")


def _aligned(rows: list[list[str]]) -> list[str]:
    """The class table's lines. Rich's own tables take a millisecond for each row."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for student, *numbers, notes in rows:
        padding = " " * (min(widths[0], WIDEST_ID) - cell_len(student))
        cells = [student + padding, *map(str.rjust, numbers, widths[1:]), notes]
        lines.append(f" {'   '.join(cells)}".rstrip())
    return lines


def print_changes(changes: Sequence[Change]) -> None:
    console = _console()
    console.print(f"\nMarks changed for {len(changes)} student{'s' * (len(changes) != 1)}.")
    if changes:
        table = _table("Student", "Before", "After", "Parts", right=("Before", "After"))
        for change in changes:
            scores = ["-" if s is None else f"{s:g}" for s in (change.before, change.after)]
            table.add_row(*map(_text, (change.student, *scores, ", ".join(change.parts))))
        console.print(table)


def _console() -> Console:
    return Console(highlight=False, markup=False, emoji=False)


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _table(*headers: str, right: Sequence[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for header in headers:
        numeric = header in right
        table.add_column(
            header, justify="right" if numeric else "left", no_wrap=numeric, overflow="fold"
        )
    return table
