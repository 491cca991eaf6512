"""Every example on the students' page is read as the page says."""

import re
from pathlib import Path

import pytest

from grader.units import AnswerReader, kinds, read_unit

PAGE = (Path(__file__).parents[2] / "docs" / "typing-answers.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| (.+?) \| (`.+`) \| (.+) \|$", PAGE, re.MULTILINE)
EXAMPLES = [(unit, text, said) for unit, cell, said in ROWS for text in cell.split("`")[1::2]]
REFUSALS = {"unreadable": "unreadable", "wrong-dimension": "the wrong kind of quantity"}


def test_no_row_is_missed():
    assert len(ROWS) == len(re.findall(r"^\|.*`", PAGE, re.MULTILINE)) > 0


@pytest.mark.parametrize(("asked", "text", "said"), EXAMPLES)
def test_example(asked, text, said):
    unit = read_unit(asked)
    kind = kinds.Kind("answer", unit.dimension, asked, absolute=bool(unit.offset))
    reading = AnswerReader(kind, unit).read(text)
    assert REFUSALS.get(reading.status, reading.shown) == said
