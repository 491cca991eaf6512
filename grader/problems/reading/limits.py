"""Refuses a set that is past a limit at once, before its every problem is checked."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from grader.findings import InputError
from grader.plugin.geometry import Geometry
from grader.problems.reading.mistakes import Source
from grader.problems.reading.quantities import is_quantity_table
from grader.problems.reading.schema import givens_schema
from grader.problems.reading.structure import body_tables, problem_tables
from grader.problems.reading.tables import MAX_BODIES, MAX_PARTS, MAX_PROBLEMS, MAX_STEPS
from grader.problems.reading.toml_positions import Location

MAX_SET_PARTS = 10_000
MAX_SET_VALUES = 30_000
"""Givens, constants and steps. A part with `with` or `at` has a worksheet of its own, on which its
problem's are all worked again, so they count again."""


def refuse_too_large(source: Source, geometries: Mapping[str, Geometry]) -> None:
    """Raises InputError for the first limit that the set is past."""
    for location, entries, most in _lists(source.document, geometries):
        if isinstance(entries, list | dict) and len(entries) > most:
            message = f"{location[-1]}: It may have at most {most} entries. Split it in two."
            raise InputError(source.finding("bad-value", location, message))
    parts = values = 0
    for index, raw in problem_tables(source.document):
        own = raw["parts"] if isinstance(raw.get("parts"), list) else []
        worksheets = 1 + sum(isinstance(p, dict) and ("with" in p or "at" in p) for p in own)
        written = [raw.get(key, []) for key in ("given", "bodies", "constants", "steps")]
        parts, values = parts + len(own), values + worksheets * _count_values(written)
        if parts > MAX_SET_PARTS:
            limit = f"{MAX_SET_PARTS:,} parts"
        elif values > MAX_SET_VALUES:
            limit = (
                f"{MAX_SET_VALUES:,} givens, constants and steps, "
                "counted again for each part that has with or at"
            )
        else:
            continue
        message = f"A set may have at most {limit}. Split it in two."
        raise InputError(source.finding("too-large", ("problems", index), message))


def _lists(
    document: dict[str, Any], geometries: Mapping[str, Geometry]
) -> Iterator[tuple[Location, object, int]]:
    """Each list whose length is limited, with its place and its limit."""
    yield ("problems",), document.get("problems"), MAX_PROBLEMS
    for index, raw in problem_tables(document):
        for key, most in (("parts", MAX_PARTS), ("steps", MAX_STEPS), ("bodies", MAX_BODIES)):
            yield ("problems", index, key), raw.get(key), most
        for body, table in body_tables(raw).items():
            if not (isinstance(table, dict) and isinstance(table.get("given"), dict)):
                continue
            geometry = geometries.get(str(table.get("geometry")))
            keys = givens_schema(geometry).get("properties", {}) if geometry else {}
            place: Location = ("problems", index, "bodies", body) if body else ("problems", index)
            for key, schema in keys.items():
                if "maxItems" in schema:
                    yield (*place, "given", key), table["given"].get(key), schema["maxItems"]


def _count_values(node: object) -> int:
    if isinstance(node, list):
        return sum(map(_count_values, node))
    if isinstance(node, dict) and not is_quantity_table(node):
        return sum(_count_values(value) for key, value in node.items() if key != "name")
    return 1
