"""How Canvas, Moodle and Blackboard pack answers into cells and students into file names."""

from __future__ import annotations

import re
from typing import NamedTuple

_CLOZE_FIELD = re.compile(r"(?:^|; ?)(?:part|teil|partie|parte) (\d{1,2}) ?: ?", re.IGNORECASE)
_CANVAS_VARIABLES = re.compile(r"^(?:\w+ ?=> ?[^,]*, ?)+")
_TAG = re.compile(r"</?(?:p|div|span|br|b|i|u|em|strong|font|sub)\b[^<>]*>", re.IGNORECASE)
_CANVAS_FILE = re.compile(
    r"\w+?(?P<late>_LATE|_late)?_(?P<id>[1-9]\d*)_(?:(?P<file>[1-9]\d*)_.+|text\.html|link\.html)"
)
_MOODLE_FILE = re.compile(r"(?P<name>.*)_(?P<id>\d+)_assignsubmission_.*")


class Uploader(NamedTuple):
    """Who handed a file in, by the name that the LMS gave it."""

    student: str
    name: str = ""
    late: bool = False
    upload: int = 0


def uploader(path: str) -> Uploader | None:
    steps = [step[:300] for step in path.replace("\\", "/").split("/")]
    for step in steps:
        if moodle := _MOODLE_FILE.fullmatch(step):
            # The number belongs to this assignment; it is the grading worksheet's "Identifier".
            name = "" if moodle["name"] == "Participant" else moodle["name"]
            return Uploader(f"Participant {moodle['id']}", name)
    canvas = _CANVAS_FILE.fullmatch(steps[-1])
    # answers_2026_11_23_final.csv has the same shape.
    if canvas and not (re.fullmatch(r"20\d\d", canvas["id"]) and len(canvas["file"] or "...") < 3):
        return Uploader(canvas["id"], "", bool(canvas["late"]), int(canvas["file"] or 0))
    return None


def moodle_fields(cell: str) -> list[str]:
    """The answers in a Moodle response: one, or a cloze question's several."""
    pieces = _CLOZE_FIELD.split(cell.strip())
    if len(pieces) == 1 or pieces[0]:
        pieces = ["", "1", cell]
    fields = dict(zip(map(int, pieces[1::2]), pieces[2::2], strict=True))
    if len(fields) < len(pieces) // 2 or 0 in fields:
        return [cell]  # a student typed something like the separator
    answers = [fields.get(number, "") for number in range(1, max(fields) + 1)]
    return ["" if answer.strip() == "-" else answer for answer in answers]


def canvas_fields(cell: str) -> list[str]:
    """The answers to a question with several blanks."""
    return [piece.replace("\\,", ",") for piece in re.split(r"(?<!\\),", cell)]


def canvas_text(cell: str) -> str:
    """An answer without the variables that a formula question lists before it."""
    return _CANVAS_VARIABLES.sub("", cell).replace("\\,", ",")


def blackboard_text(cell: str) -> str:
    """A cell without the HTML that Blackboard's editor wraps it in."""
    if "<" not in cell and "&" not in cell:
        return cell
    if cell.strip() == "<Unanswered>":
        return ""
    from html import unescape

    # Without the caret, 10<sup>3</sup> would read as 103.
    cell = re.sub(r"<sup>([^<>]*)</sup>", r"^\1", cell, flags=re.IGNORECASE)
    cell = re.sub(r"<br ?/?>|</p>|</div>", " ", cell, flags=re.IGNORECASE)
    return unescape(_TAG.sub("", cell)).strip()
