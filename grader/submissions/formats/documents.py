"""TOML and JSON, with numbers kept as they were typed and errors that give the line."""

from __future__ import annotations

import json
import re
from typing import Any

from grader.submissions.attempts import quoted, refusal

_TOO_DEEP = "The file is nested far more deeply than answers need."


def parse_toml(text: str, file: str) -> dict[str, Any]:
    import tomli

    try:
        return tomli.loads(text, parse_float=lambda number: number.replace("_", ""))
    except RecursionError:
        raise refusal("too-deep", _TOO_DEEP, file) from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        numbered = re.match(r"line (\d+)", place)
        line = int(numbered[1]) if numbered else text.rstrip().count("\n") + 1
        if "overwrite" in cause or "twice" in cause:
            fix = "Give each name only once."
        else:
            fix = 'Put each value in straight quotes, as in q = "89.5 W/m".'
        message = f"This is not valid TOML: {cause[:100]}. {fix}"
        raise refusal("bad-syntax", message, file, line) from None


def parse_json(text: str, file: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name, value in pairs:
            if found.setdefault(name, value) != value:
                message = f"{quoted(name)} is given twice. Keep one."
                raise refusal("bad-syntax", message, file, line_of(text, name))
        return found

    try:
        return json.loads(
            text,
            parse_float=str,
            parse_int=str,
            parse_constant=str,
            object_pairs_hook=without_repeats,
            strict=False,
        )
    except RecursionError:
        raise refusal("too-deep", _TOO_DEEP, file) from None
    except json.JSONDecodeError as error:
        message = f"This is not valid JSON: {error.msg}. Check the quotes, commas and brackets."
        raise refusal("bad-syntax", message, file, error.lineno) from None


def line_of(text: str, *names: str) -> int | None:
    """Where the last of these nested keys is written, as far as a search can tell."""
    place = 0
    for name in names:
        pattern = re.compile(rf"(?<![\w-]){re.escape(name[:200])}[\"']?\s*[=:.\]]")
        if not (found := pattern.search(text, place)):
            return None
        place = found.end()
    return text.count("\n", 0, place) + 1
