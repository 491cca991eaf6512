"""Which choice an answer picks: yes or no, a choice's text, or its letter."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from string import ascii_lowercase
from typing import NamedTuple

from grader.expressions.spelling import GREEK

_YES_OR_NO = {"yes": 0, "y": 0, "true": 0, "no": 1, "n": 1, "false": 1}
_WITH_A_REASON = re.compile(r"(yes|no|true|false)(?: ?[,.:;(–—-]| because| since| it\b)(.*)")
_LETTER = re.compile(r"(?:(?:option|choice|answer):? )?[(\[]?([a-z])[)\].]?", re.IGNORECASE)
_LETTER_AND_TEXT = re.compile(r"[(\[]?([a-z])(?:[)\].:]| [-–—]) ?(.+)", re.IGNORECASE)
_ARTICLE = re.compile(r"^(?:the|an?|it) (?=\w\w)", re.IGNORECASE)
_MARKUP = re.compile(r"\\(?:text|mathrm|left|right|,)|[\\$*_`{}^\s]")
_LATEX_LETTER = re.compile(rf"\\({'|'.join(GREEK)})")


class Picked(NamedTuple):
    choice: int | None = None
    note: str = ""
    """For the student: why no choice is picked. Empty if the answer is blank."""
    review: str | None = None
    """For the instructor: why the choice that is picked may not be the one meant."""


def choice_answer(index: int, text: str) -> str:
    """An answer that picks this choice beyond doubt, such as "B. The foam"."""
    return f"{ascii_lowercase[index].upper()}. {text}" if index < len(ascii_lowercase) else text


def read_yes_or_no(text: str) -> Picked:
    """Yes is choice 0, and no is choice 1."""
    typed = _tidy(text).casefold()
    if not typed:
        return Picked()
    if typed in _YES_OR_NO:
        return Picked(_YES_OR_NO[typed])
    if match := _WITH_A_REASON.fullmatch(typed):
        index, others = _YES_OR_NO[match[1]], re.findall(r"\w\w+", match[2])
        if all(_YES_OR_NO.get(word, index) == index for word in others):
            return Picked(index, review=f'Only its first word, "{match[1]}", was marked.')
    return Picked(note="Answer yes or no.")


def read_choice(text: str, choices: Sequence[str]) -> Picked:
    """`choices` are the texts as this student sees them, in Markdown."""
    typed = _tidy(text)
    if not typed:
        return Picked()
    for index, choice in enumerate(choices):
        if text == choice_answer(index, choice):
            return Picked(index)
    letters = ascii_lowercase[: len(choices)]
    found = _by_text(typed, choices)
    if (match := _LETTER.fullmatch(typed)) and match[1].lower() in letters:
        found.add(letters.index(match[1].lower()))
        # A bare "A" may as well mean the choice "Wall A", whichever letter that has.
        name = re.compile(rf"\s\W*{typed.upper()}\b" if len(typed) == 1 else "(?!)")
        named = {index for index, choice in enumerate(choices) if name.search(choice)}
        found |= named if len(named) == 1 else set()
    elif (match := _LETTER_AND_TEXT.fullmatch(typed)) and match[1].lower() in letters:
        index, named = letters.index(match[1].lower()), _by_text(match[2], choices)
        if named:
            found |= {index} if index in named else {index, *named}
    if len(found) == 1:
        return Picked(found.pop())
    if found:
        either = " or ".join(_quoted(index, choices[index]) for index in sorted(found))
        return Picked(note=f"This could mean {either}. Give both the letter and the text.")
    return Picked(note=f"Give one choice: its letter, A to {letters[-1].upper()}, or its text.")


def _quoted(index: int, text: str) -> str:
    return f'"{choice_answer(index, text)}"'


def _tidy(text: str) -> str:
    visible = (character for character in text if unicodedata.category(character) != "Cf")
    text = " ".join(unicodedata.normalize("NFKC", "".join(visible)).split())
    return text.strip("\"'“”‘’ ").rstrip(".!。 ") or text.removeprefix("'")


def _by_text(typed: str, choices: Sequence[str]) -> set[int]:
    """The choices with this text. Capitals and a leading "the" count only to tell choices apart."""
    for form in (_tidy, _unmarked, _loose):
        wanted = form(typed)
        found = {index for index, choice in enumerate(choices) if form(choice) == wanted}
        if found and wanted:
            return found
    return set()


def _unmarked(text: str) -> str:
    text = _LATEX_LETTER.sub(lambda match: GREEK[match[1]], _tidy(text))
    return _MARKUP.sub("", text).replace("−", "-").replace("’", "'")


def _loose(text: str) -> str:
    return _unmarked(_ARTICLE.sub("", _tidy(text))).casefold()
