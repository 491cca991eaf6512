"""How Canvas, Moodle and Blackboard pack answers into cells and students into file names."""

from __future__ import annotations

import re
from typing import NamedTuple

# "part 1: ", in the words of the site's language.
_CLOZE_START = re.compile(r"([^\W\d]{2,12} |[^\x00-\x7f]{1,4})1((?:[^\x00-\x7f]{1,4})? ?[:：]) ?")
_CANVAS_QUESTION = re.compile(r"\d+: ")
_CANVAS_POINTS = re.compile(r"\d+(?:[.,]\d+)?")
_CANVAS_VARIABLES = re.compile(r"^(?:\w+ ?=> ?[^,]*, ?)+")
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


def is_cloze(cell: str) -> bool:
    """Whether a response is "part 1: ...". An essay's "Step 1: ..." is not."""
    start = _CLOZE_START.match(cell.strip())
    return bool(start) and (not cell.strip()[0].isupper() or cell.strip().startswith("Teil "))


def moodle_fields(cell: str) -> list[str]:
    """The answers in a Moodle response: one, or a cloze question's several."""
    pieces = ["", "1", cell]
    if start := _CLOZE_START.match(cell.strip()):
        before, after = map(re.escape, start.groups())
        pieces = re.split(rf"(?:^|; ?){before}(\d{{1,3}}){after} ?", cell.strip())
    fields = dict(zip(map(int, pieces[1::2]), pieces[2::2], strict=True))
    if len(fields) < len(pieces) // 2 or 0 in fields:
        return [cell]  # a student typed something like the separator
    answers = [fields.get(number, "") for number in range(1, max(fields) + 1)]
    return ["" if answer.strip() == "-" else answer for answer in answers]


def canvas_points_columns(header: list[str]) -> set[int]:
    """In a classic quiz each "501: <question>" is followed by a column headed by its points."""
    return {
        at + 1
        for at, cell in enumerate(header[:-1])
        if _CANVAS_QUESTION.match(cell) and _CANVAS_POINTS.fullmatch(header[at + 1])
    }


def canvas_fields(cell: str) -> list[str]:
    """The answers to a question with several blanks."""
    return [piece.replace("\\,", ",") for piece in re.split(r"(?<!\\),", cell)]


def canvas_text(cell: str) -> str:
    """An answer without the variables that a formula question lists before it."""
    return _CANVAS_VARIABLES.sub("", cell).replace("\\,", ",")
