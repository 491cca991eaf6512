"""A variant as HTML that an LMS will keep: no style sheet, and every picture a file of its own.

Canvas removes inline SVG and data addresses, and so does a Moodle site that cleans all text.
"""

from __future__ import annotations

import re
from base64 import b64decode
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from urllib.parse import unquote

from grader.problems import wording
from grader.problems.key import PartKey, ProblemKey
from grader.problems.problem_set import Part
from grader.reports.drawing import figures
from grader.reports.markup import markdown
from grader.reports.solution import worked_solution

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HELD_PICTURE = re.compile(r'(?<=<img src=")data:image/(png|jpeg|gif|webp);base64,([^"]*)')


def xml_safe(text: str) -> str:
    """Without the characters that XML cannot hold, even escaped."""
    return _NOT_XML.sub("\ufffd", text)


class Content:
    """Writes HTML, and gathers in `images` the files that it refers to under `folder`."""

    def __init__(self, key: ProblemKey, folder: str) -> None:
        self._key, self._folder = key, folder
        self.images: dict[str, bytes] = {}

    def statement(self) -> str:
        title = self._key.problem.title
        html = f"<p><strong>{escape(title)}</strong></p>" if title else ""
        if text := wording.statement(self._key):
            html += self._markdown(text)
        else:
            givens = wording.listed_givens(self._key)
            items = [f"<li>{escape(name)}: {escape(value)}</li>" for name, value in givens]
            html += f"<ul>{''.join(items)}</ul>"
        return html + self._diagrams(answers=False)

    def prompt(self, part: Part) -> str:
        unit = part.unit.pretty
        how = (
            f"Answer in {escape(unit)}, as a number alone." if unit else "Answer as a pure number."
        )
        return f"{self._markdown(wording.prompt(self._key, part))}<p><em>{how}</em></p>"

    def solution(self, parts: Sequence[PartKey], typeset: bool) -> str:
        """A line that an earlier part has worked is not repeated."""
        html, seen = "", set()
        for part in (part_key.part for part_key in parts):
            lines = worked_solution(self._key, part)
            if len(parts) > 1:
                html += self._markdown(wording.prompt(self._key, part))
            html += "<ol>"
            for line in lines:
                if line is lines[-1] or (line.title, *line.text) not in seen:
                    seen.add((line.title, *line.text))
                    working = " ".join(line.mathml) if typeset else escape(" ".join(line.text))
                    html += f"<li>{escape(line.title, quote=False)}<br>{working}</li>"
            html += "</ol>"
        return html + self._diagrams(answers=True)

    def _markdown(self, text: str) -> str:
        def as_file(found: re.Match[str]) -> str:
            try:
                return self._file(b64decode(unquote(found[2])), found[1])
            except ValueError:
                return found[0]  # Broken here as it is on a handout.

        return _HELD_PICTURE.sub(as_file, str(markdown(text)))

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
