"""Which part of the set a header, a question's text or a pair of names means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from grader.findings import did_you_mean
from grader.submissions.attempts import Question, quoted
from grader.submissions.headers import key, words
from grader.submissions.quiz_labels import find_label, unlabelled_boxes
from grader.units import QuantityError, read_unit

# How surely a text names its part. A surer column wins the part from a less sure one.
MAPPED, IS_LABEL, HOLDS_LABEL, IS_PROMPT, HOLDS_PROMPT = range(5)

_LABEL = re.compile(r"(?<![\w-])(?=([\w-]+\.\w+)(?!-?\w))")
_NUMBERING = re.compile(r"^\s*(?:q(?:uestion)? ?)?\d+[a-z]?[:.)]\s+", re.IGNORECASE)
_BRACKETED = re.compile(r"\[([^\[\]]{1,40})\]|\(((?:[^()]|\([^()]{1,20}\)){1,40})\)")
_UNIT_NAME = (
    r"(?:[kMmµμ]?W|[kM]?J|[kcmµμ]?m|K|[°º] ?[CFR]|deg ?[CFRK]|[CF℃℉%]|B[Tt][Uu]|ft|in|hr?|s"
    r"|(?:kilo)?watts?|[Kk]elvin|[Cc]elsius|[Ff]ahrenheit|inch(?:es)?|feet|(?:milli|centi)?met(?:er|re)s?)"
)
_UNIT = re.compile(rf"(?:1/)?\(?{_UNIT_NAME}(?:[-−⁻^*/·⋅.() \d²³¹]|{_UNIT_NAME}){{0,20}}")
# A letter after a digit, unless it is the e of 1e3 or the x of 1 x 10^3.
_HAS_UNIT = re.compile(r"[\d.)⁰¹²³⁴-⁹]\s*[(\[]?(?![eExX]\s*[-+−]?\d)[A-Za-zµμ°º℃℉%]")
_BARE_NUMBER = re.compile(
    r"[-+−–]?[\d.,][\d.,'\s]*(?:[eE][-+−]?\d+|[x×*·]\s*10\s*(?:\^|\*\*)?[-+−⁻({]*[\d⁰¹²³⁴-⁹]+[)}]?)?"
)


class QuestionMatch(NamedTuple):
    """The questions that a text fits, in the order it names them, and how surely."""

    questions: tuple[int, ...] = ()
    rank: int = HOLDS_PROMPT


class Matcher:
    def __init__(self, questions: Sequence[Question]) -> None:
        self.questions = questions
        self._labels = {_fold(question.label): at for at, question in enumerate(questions)}
        self._prompts: dict[str, list[int]] = {}
        for at, question in enumerate(questions):
            if prompt := words(question.prompt):
                self._prompts.setdefault(prompt, []).append(at)
        self._unknown: dict[tuple[str, str], str] = {}

    def find(self, problem: str, part: str = "") -> int | None:
        """The question with these names, or with this whole label, in any case."""
        label = f"{problem}.{part}" if problem and part else problem or part
        found = self._labels.get(label)
        return found if found is not None else self._labels.get("".join(_fold(label).split()))

    def ids(self, question: int) -> tuple[str, str]:
        return self.questions[question].problem, self.questions[question].part

    def why_label_is_unknown(self, text: str) -> str:
        """A message if `text` is of an exported question for a part that the set lacks, or ""."""
        if label := find_label(text):
            for part in label.parts:
                if self.find(label.problem, part) is None:
                    return (
                        f"{self.why_unknown(label.problem, part)} Its answer is not marked. Grade "
                        "the report with the set that the quiz was exported from."
                    )
        return ""

    def problem_exported_as(self, text: str) -> tuple[int, ...]:
        """The parts of the one problem that fits the text of a cloze question with no label."""
        problems: dict[str, list[int]] = {}
        for at, question in enumerate(self.questions):
            problems.setdefault(question.problem, []).append(at)
        # Without spaces, since a report may join or part the letters of a formula.
        said, boxes = key(text), unlabelled_boxes(text)
        fits = sorted(
            (sum(key(self.questions[at].prompt) in said for at in parts), tuple(parts))
            for parts in problems.values()
            if len(parts) == boxes
        )
        tied = len(fits) > 1 and fits[-1][0] == fits[-2][0]
        return fits[-1][1] if fits and not tied and 2 * fits[-1][0] >= boxes else ()

    def why_unknown(self, problem: str, part: str = "") -> str:
        """A sentence on the name that `find` did not know."""
        if not problem or not part:
            problem, _, part = (problem or part).partition(".")
        if not part:
            return f"{quoted(problem)} does not name both a problem and a part."
        if (problem, part) not in self._unknown:
            parts = [q.part for q in self.questions if _fold(q.problem) == _fold(problem.strip())]
            if parts:
                hint = did_you_mean(part, parts) or f" Its parts are {', '.join(parts)}."
                text = f"Problem {quoted(problem)} has no part {quoted(part)}.{hint}"
            else:
                hint = did_you_mean(problem, {question.problem for question in self.questions})
                text = f"The set has no problem {quoted(problem)}.{hint}"
            self._unknown[problem, part] = text
        return self._unknown[problem, part]

    def labels_in(self, text: str) -> tuple[int, ...]:
        """The questions that a text names, as `wall.q` or in the label of an exported quiz."""
        if "[" in text and (exported := find_label(text)):
            parts = [self.find(exported.problem, part) for part in exported.parts]
            return () if None in parts else tuple(at for at in parts if at is not None)
        if "." not in text:
            return ()
        found = (self._labels.get(label) for label in _LABEL.findall(_fold(text[:5000])))
        return tuple(dict.fromkeys(at for at in found if at is not None))

    def match(self, text: str) -> QuestionMatch:
        if find_label(text):
            return QuestionMatch(self.labels_in(text), IS_LABEL)
        text = text[:5000]
        bare = _BRACKETED.sub("", _NUMBERING.sub("", text))
        for spelling in (text, bare):
            if (exact := self.find(spelling)) is not None:
                return QuestionMatch((exact,), IS_LABEL)
        if labelled := self.labels_in(text):
            return QuestionMatch(labelled, HOLDS_LABEL)
        said = words(text)
        for spelling in (said, words(_NUMBERING.sub("", text)), words(bare)):
            if spelling in self._prompts:
                return QuestionMatch(self._narrow(self._prompts[spelling], text), IS_PROMPT)
        held = [prompt for prompt in self._prompts if f" {prompt} " in f" {said} "]
        # "Heat rate" is not meant where it is only the start of "Heat rate per length".
        held = [one for one in held if not any(one != two and one in two for two in held)]
        held.sort(key=said.find)
        return QuestionMatch(self._narrow([at for one in held for at in self._prompts[one]], text))

    def _narrow(self, fitting: list[int], text: str) -> tuple[int, ...]:
        """Of the parts that share a prompt, those whose problem the text also names."""
        if len(fitting) < 2:
            return tuple(fitting)
        names = set(re.findall(r"[\w-]+", _fold(text)))
        names -= {word for at in fitting for word in words(self.questions[at].prompt).split()}
        return tuple(
            [at for at in fitting if _fold(self.questions[at].problem) in names] or fitting
        )

    def unit_in(self, text: str, question: int) -> str:
        """The unit that a header ends with in brackets, unless it is the part's own."""
        own = self.questions[question].unit
        if not self.questions[question].numeric or find_label(text):
            return ""
        text = text[-200:].rstrip(" .?:*")
        # A label may come last: "Heat rate (kW) [wall.q]".
        for bracket in reversed(list(_BRACKETED.finditer(text))):
            inside = (bracket[1] or bracket[2]).strip()
            if text[bracket.end() :].strip(" .?:*"):
                break
            unit = re.sub(r"^(?:answer )?in (?=\S)", "", inside)
            # Unless a time is asked for, "(s)" is a plural and "(h)" a coefficient.
            if (_UNIT.fullmatch(unit) and unit not in ("s", "h")) or _measures_alike(unit, own):
                return "" if _spelling(unit) == _spelling(own) else unit
            text = text[: bracket.start()]
        return ""


def _measures_alike(text: str, own: str) -> bool:
    """Whether `text` is a unit of the same dimension as `own`. "(c)" only letters a part."""
    if not own or text in ("c", "d", "f", "k", "l", "r", "t") or not re.search(r"[^\W\d]", text):
        return False
    try:
        return read_unit(text).dimension == read_unit(own).dimension
    except QuantityError:
        return False


def _fold(text: str) -> str:
    if not text.isascii():
        text = re.sub("[‐‑–−]", "-", unicodedata.normalize("NFKC", text)).replace("\u200b", "")
    return text.casefold()


def _spelling(unit: str) -> str:
    return re.sub(r"[\s^*·⋅()°]|deg", "", unicodedata.normalize("NFKC", unit))


def with_header_unit(answer: str, unit: str) -> str:
    """A bare number in the unit its header asks for; any other answer as it is."""
    if unit and len(answer) < 100 and _BARE_NUMBER.fullmatch(answer.strip()):
        return f"{answer.strip()} {unit}"
    return answer


def with_unit_cell(answer: str, unit: str) -> str:
    """An answer joined to the unit beside it, unless it is blank or has a unit of its own."""
    unit = unit.strip()
    if unit in ("", "-", "1") or not answer.strip() or _HAS_UNIT.search(answer[:200]):
        return answer
    return f"{answer.strip()} {unit}"
