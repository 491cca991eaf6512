"""A variant as HTML that an LMS will keep: no style sheet, and every picture a file of its own.

Canvas removes inline SVG and data addresses, and so does a Moodle site that cleans all text.
"""

from __future__ import annotations

import re
from base64 import b64decode
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from string import ascii_uppercase
from urllib.parse import unquote

from grader.lms.quizzes.variants import Variant
from grader.problems import wording
from grader.problems.key import PartKey
from grader.problems.problem_set import Part
from grader.reports.drawing import figures
from grader.reports.questions import prompt_html, statement_html, text_html
from grader.reports.solution import worked_solution
from grader.submissions.quiz_labels import QuizLabel

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HELD_PICTURE = re.compile(
    r'(?<=<img src=")data:image/(png|jpeg|gif|webp|svg)(?:\+xml)?;base64,([^"]*)'
)
_NOT_PLAIN = re.compile(r"""[{}#~\\<>&"$*_`\[\];\n]""")
"""Markup, and what a cloze field or a report's cell would take for its own punctuation."""


def xml_safe(text: str) -> str:
    """Without the characters that XML cannot hold, even escaped."""
    return _NOT_XML.sub("\ufffd", text)


class Content:
    """Writes HTML, and gathers in `images` the files that it refers to under `folder`."""

    def __init__(self, variant: Variant, folder: str) -> None:
        self._key, self._variant, self._folder = variant.key, variant.name, folder
        self.images: dict[str, bytes] = {}

    def statement(self, parts: Sequence[Part]) -> str:
        """The opening of a question that asks these parts."""
        problem = self._key.problem
        # First, since a report may cut a question's text short.
        label = QuizLabel(problem.id, [part.id for part in parts], self._variant)
        html = f"<p><small>{escape(str(label))}</small></p>"
        html += f"<p><strong>{escape(problem.title)}</strong></p>" if problem.title else ""
        if text := statement_html(self._key):
            html += self._with_files(text)
        else:
            givens = wording.listed_givens(self._key)
            items = [f"<li>{escape(name)}: {escape(value)}</li>" for name, value in givens]
            html += f"<ul>{''.join(items)}</ul>"
        return html + self._diagrams(answers=False)

    def prompt(self, part: Part) -> str:
        html = self._question(part)
        if part.kind == "number" and part.unit.pretty:
            html += f"<p><em>Answer in {escape(part.unit.pretty)}, as a number alone.</em></p>"
        elif part.kind == "number":
            html += "<p><em>Answer as a pure number.</em></p>"
        elif part.kind == "expression":
            html += f"<p><em>Type an expression in {escape(', '.join(part.symbols))}.</em></p>"
        elif self._lists_choices(part):
            for letter, option in zip(ascii_uppercase, part.choices, strict=False):
                text = text_html(self._key, option.text, part.case, inline=True)
                html += f"<p>{letter}. {self._with_files(text)}</p>"
        return html

    def options(self, part: Part) -> list[str]:
        """What a student picks from, in plain text that the grader can read back from a report.

        Choices with maths or markup are listed in the prompt, and picked by their letters.
        """
        texts = wording.choices(self._key, part)
        return list(ascii_uppercase[: len(texts)]) if self._lists_choices(part) else texts

    def solution(self, parts: Sequence[PartKey], typeset: bool) -> str:
        """A line that an earlier part has worked is not repeated."""
        html, seen = "", set()
        for part in (one.part for one in parts if one.part.kind != "written"):
            lines = worked_solution(self._key, part)
            if len(parts) > 1:
                html += self._question(part)
            html += "<ol>"
            for line in lines:
                if line is lines[-1] or (line.title, *line.text) not in seen:
                    seen.add((line.title, *line.text))
                    working = " ".join(line.mathml) if typeset else escape(" ".join(line.text))
                    html += f"<li>{escape(line.title, quote=False)}<br>{working}</li>"
            html += "</ol>"
        return html + self._diagrams(answers=True)

    def _question(self, part: Part) -> str:
        return f"<div>{self._with_files(prompt_html(self._key, part))}</div>"

    def _lists_choices(self, part: Part) -> bool:
        return any(map(_NOT_PLAIN.search, wording.choices(self._key, part)))

    def _with_files(self, html: str) -> str:
        def as_file(found: re.Match[str]) -> str:
            try:
                return self._file(b64decode(unquote(found[2])), found[1])
            except ValueError:
                return found[0]  # Broken here as it is on a handout.

        return _HELD_PICTURE.sub(as_file, str(html))

    def _diagrams(self, answers: bool) -> str:
        beside_question = {figure.svg for figure in figures(self._key, False)} if answers else ()
        return "".join(
            f'<p><img src="{self._file(xml_safe(str(figure.svg)).encode(), "svg")}" '
            f'alt="{escape(figure.alt)}" style="max-width: 100%; height: auto"></p>'
            for figure in figures(self._key, answers)
            if figure.svg not in beside_question
        )

    def _file(self, data: bytes, suffix: str) -> str:
        # Named by its contents, so a solution's picture cannot be guessed from the question's.
        name = f"figure-{sha256(data).hexdigest()[:16]}.{suffix}"
        self.images[name] = data
        return self._folder + name
