"""The answer key and the worked solutions, for a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from rich.console import Console
from rich.padding import Padding

from grader.cli.terminal import _console, _table, _text
from grader.marking.kinds import choice_answer
from grader.problems import wording
from grader.problems.key import PartKey, ProblemKey
from grader.units import format_quantity

FIGURES = 5
WHOLE_FIGURES = 15


def print_keys(keys: Sequence[ProblemKey], steps: bool) -> None:
    console = _console()
    for key in keys:
        problem = key.problem
        console.print(_text(problem.id + (f": {problem.title}" if problem.title else ""), "bold"))
        if key.own:
            _indented(console, wording.drawn(key), 2)
        if steps:
            _print_working(console, key)
        elif key.parts:
            table = _table("Part", "Find", "Key", "Tolerance", right=("Key", "Tolerance"))
            table.columns[2].no_wrap = not any(part.choices for part in problem.parts)
            for part_key in key.parts:
                part = part_key.part
                cells = (part.id, wording.prompt(key, part), _key(key, part_key), _margin(part_key))
                table.add_row(*map(_text, cells))
            console.print(table)
        console.print()


def _key(key: ProblemKey, part_key: PartKey) -> str:
    part = part_key.part
    if part.choices:
        text = wording.choices(key, part)[part_key.choice]
        return text if part.kind == "yes-no" else choice_answer(part_key.choice, text)
    if part.kind != "number":
        return "marked by hand" if part.kind == "written" else "see --steps"
    figures = WHOLE_FIGURES if part.rules.exact else FIGURES
    return format_quantity(part.unit.to_si(part_key.value), part.unit, figures)


def _margin(part_key: PartKey) -> str:
    part = part_key.part
    if part.kind != "number":
        return ""
    return "exact" if part.rules.exact else f"±{part_key.margin / part.unit.scale:.3g}"


def _print_working(console: Console, key: ProblemKey) -> None:
    from grader.reports.solution import worked_solution

    shown = set()
    for part_key in key.parts:
        part = part_key.part
        console.print()
        _indented(console, f"{part.id}: {wording.prompt(key, part)}", 2, "bold")
        lines = worked_solution(key, part)
        for line in lines:
            if line.step not in shown or line is lines[-1]:
                shown.add(line.step)
                _indented(console, line.title, 4)
                for index, segment in enumerate(line.text):
                    _indented(console, segment, 8 if index else 6)
        if part.choices or part.kind == "written":
            _indented(console, f"Key: {_key(key, part_key)}", 4)


def _indented(console: Console, text: str, by: int, style: str = "") -> None:
    console.print(Padding(_text(text, style), (0, 0, 0, by), expand=False))
