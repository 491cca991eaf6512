"""Where a key belongs, when it is written in the wrong table or under another name."""

from __future__ import annotations

from collections.abc import Iterator

from grader.problems.reading.schema import Schema
from grader.problems.reading.toml_positions import Location

_RULE = "A line belongs to the nearest [heading] above it."
_HOMES = {
    "GradingTable": "under [grading]",
    "ProblemTable": "directly under [[problems]]",
    "PartTable": "under [[problems.parts]]",
}
_TOP = "at the top of the file, before any heading"
HEADINGS = {
    "problems": "[[problems]]",
    "parts": "[[problems.parts]]",
    "grading": "[grading]",
    "given": "[problems.given]",
    "constants": "[problems.constants]",
    "steps": "[problems.steps]",
    "bodies": "[problems.bodies.NAME]",
}
_OTHER_WORDS = {
    ("answer", "solution", "key"): (
        "The grader works out the answer from find or formula. To compare a book's answer with "
        'it, write published = "...".'
    ),
    ("type", "kind", "essay"): (
        "A part's kind follows from its keys: find, formula, yes_if, choices, symbols or "
        "written = true."
    ),
    ("correct", "right"): "Give the right choice when = true, or a condition in when.",
    ("picture", "image", "figure"): "A picture goes in the statement: ![The pipe](pipe.png).",
}
_SYNONYMS = {
    "k": ("conductivity", "thermal_conductivity", "lambda"),
    "prompt": ("statement", "question", "text", "title"),
    "statement": ("prompt", "question", "text", "description"),
    "points": ("marks", "mark", "score", "weight"),
    "choices": ("options",),
    "due": ("deadline",),
    "from": ("min", "minimum"),
    "to": ("max", "maximum"),
}


def synonym(key: str, known: list[str]) -> str | None:
    return next((word for word in known if key in _SYNONYMS.get(word, ())), None)


def where_it_belongs(key: str, location: Location, table: Schema, schema: Schema) -> str | None:
    """What to do with a key that `table`, the part of the set's `schema` at `location`, lacks."""
    definitions = schema["$defs"]
    if inner := list(_inner_tables(key, table, definitions)) if "given" in location else []:
        return f"It belongs within {' or '.join(inner)}."
    if key in HEADINGS:
        return f"Write the heading as {HEADINGS[key]}."
    homes = [home for name, home in _HOMES.items() if key in definitions[name]["properties"]]
    homes += [_TOP] if key in schema["properties"] else []
    if homes:
        return f"It belongs {', or '.join(homes)}. {_RULE}"
    if "given" not in location and is_a_given(key, schema):
        change = f' To change it for one part, write with = {{ {key} = "..." }}.'
        return f"It belongs under [problems.given].{change if 'parts' in location else ''} {_RULE}"
    others = _OTHER_WORDS.items() if "given" not in location else ()
    return next((advice for words, advice in others if key in words), None)


def is_a_given(key: str, schema: Schema) -> bool:
    givens = (table for name, table in schema["$defs"].items() if name.endswith(".given"))
    return any(key in table.get("properties", {}) for table in givens)


def _inner_tables(key: str, table: Schema, definitions: Schema) -> Iterator[str]:
    for name, inner in table["properties"].items():
        reference = inner.get("items", inner).get("$ref", "").rpartition("/")[2]
        if key in definitions.get(reference, {}).get("properties", {}):
            yield f"one of the {name}" if "items" in inner else f"{name} = {{ ... }}"
