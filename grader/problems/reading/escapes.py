r"""Finds LaTeX that TOML has eaten: in double quotes, the \t of \theta is read as a tab."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from grader.findings import Finding
from grader.problems.reading.mistakes import Source
from grader.problems.reading.toml_positions import Location

_TEXT_KEYS = ("title", "statement", "prompt", "text")
_ESCAPE = re.compile(r"\\(?:([btnfre])([A-Za-z]+)|.)", re.DOTALL)
_CONTROL = re.compile(r"[\b\t\f\r\x1b]")
_BEGINS_WITH_N = re.compile(r"u|abla|eq?|eg|ot|otin|i|ewline|onumber|olimits|(?:leq|geq|ear|mid)")


def eaten_backslashes(source: Source) -> Iterator[Finding]:
    """A warning for each text that has lost a backslash, on the line of the first."""
    if "\\" not in source.text:
        return
    for location, text in _texts(source.document, ()):
        has_maths = "$" in text
        typed = source.as_typed(location) if has_maths or _CONTROL.search(text) else ""
        if not typed.startswith('"'):
            continue
        # A \n may well be meant as a new line, so it must begin a command, beside some maths.
        eaten = [
            found
            for found in _ESCAPE.finditer(typed)
            if found[1] and (found[1] != "n" or (has_maths and _BEGINS_WITH_N.fullmatch(found[2])))
        ]
        if eaten:
            commands = ", ".join(list(dict.fromkeys(found[0][:20] for found in eaten))[:6])
            quotes = "'''" if typed.startswith('"""') else "'"
            message = (
                f"{location[-1]}: In double quotes a backslash begins an escape, which garbles "
                f"{commands}. Put the text between {quotes} and {quotes}."
            )
            lines = typed.count("\n", 0, eaten[0].start())
            yield source.finding("eaten-backslash", location, message, "warning", lines_on=lines)


def _texts(node: Any, location: Location) -> Iterator[tuple[Location, str]]:
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _texts(value, (*location, key))
    elif isinstance(node, str) and location[-1] in _TEXT_KEYS:
        yield location, node
