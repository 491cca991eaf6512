"""One problem's tables, read as far as they can be before any worksheet is written."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from grader.plugin.geometry import Geometry
from grader.plugin.givens import NAME_PATTERN, Givens
from grader.problems.reading.given_tree import Tree, WrittenQuantity
from grader.problems.reading.mistakes import Mistakes
from grader.problems.reading.structure import MAIN, sound_part, table_in
from grader.problems.reading.tables import PartTable
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import SharedSteps
from grader.units import QuantityError, Unit, read_unit

_QUESTION_KEYS = ("find", "formula", "with", "yes_if", "choices", "symbols", "written", "where")


class DraftBody(NamedTuple):
    geometry: Geometry
    tree: Tree


@dataclass
class Draft:
    shared: SharedSteps
    bodies: dict[str, DraftBody]
    constants: dict[str, WrittenQuantity]
    steps: dict[str, WrittenQuantity]
    parts: Mapping[str, tuple[PartTable, Location]]

    @property
    def givens(self) -> dict[str, WrittenQuantity]:
        """Every body's quantities, and the constants, by path."""
        entries = (entry for body in self.bodies.values() for entry in body.tree.entries())
        return {entry.path: entry for entry in entries} | self.constants

    def body_of(self, name: str) -> str:
        """The body that a path or a result's name belongs to."""
        head, dot, _ = name.partition(".")
        return head if dot and head in self.bodies else MAIN

    def describe(self, name: str) -> str | None:
        body = self.bodies.get(self.body_of(name))
        return body.geometry.describe(name.removeprefix(body.tree.prefix)) if body else None

    def asked_unit(self, name: str) -> Unit | None:
        """The unit in which a part asks for this given or step."""
        units = (unit_of(table) for table, _ in self.parts.values() if table.find == name)
        return next((unit for unit in units if unit), None)


def unit_of(table: PartTable) -> Unit | None:
    """A part's unit, if it has one that can be read."""
    try:
        return read_unit(table.unit) if table.unit else None
    except QuantityError:
        return None


def read_draft(
    shared: SharedSteps,
    raw: Mapping[str, Any],
    location: Location,
    geometries: Mapping[str, Geometry],
) -> Draft:
    """`geometries` has the geometry of each body, by the body's name."""
    report = shared.report
    bodies = {}
    for name, geometry in geometries.items():
        table = raw["bodies"][name] if name else raw
        place = (*location, "bodies", name, "given") if name else (*location, "given")
        tree = Tree(geometry.givens, report, place, prefix=f"{name}." if name else "")
        bodies[name] = DraftBody(geometry, tree.read(table_in(table, "given")))
    names = bodies[MAIN].tree if MAIN in bodies else Tree(Givens, report, location)
    for _ in _named(names, raw, location, "bodies"):
        pass
    constants = {
        name: WrittenQuantity(name, value, (), place)
        for name, value, place in _named(names, raw, location, "constants")
    }
    steps = {
        name: WrittenQuantity(name, step if isinstance(step, dict) else {"formula": step}, (), at)
        for name, step, at in _named(names, raw, location, "steps")
    }
    return Draft(shared, bodies, constants, steps, read_parts(report, raw, location))


def read_parts(
    report: Mistakes, raw: Mapping[str, Any], location: Location
) -> dict[str, tuple[PartTable, Location]]:
    parts: dict[str, tuple[PartTable, Location]] = {}
    seen = set()
    for index, item in enumerate(raw["parts"] if isinstance(raw.get("parts"), list) else ()):
        place = (*location, "parts", index)
        table = sound_part(report, PartTable, item, place)
        if table is None or any(report.is_damaged((*place, key)) for key in _QUESTION_KEYS):
            continue
        if table.id.casefold() in seen:
            report.error("duplicate-id", (*place, "id"), f'The part id "{table.id}" is used twice.')
        else:
            seen.add(table.id.casefold())
            parts[table.id] = (table, place)
    return parts


def _named(
    names: Tree, raw: Mapping[str, Any], location: Location, key: str
) -> Iterator[tuple[str, Any, Location]]:
    """The entries of a table whose keys are the author's own names, if those may be used."""
    for name, value in table_in(raw, key).items():
        place = (*location, key, name)
        if not re.fullmatch(NAME_PATTERN, name):
            message = f'The name "{name}" must be a letter, then letters, digits and _.'
            names.report.error("bad-value", place, message)
        elif name in names.root:
            message = f'"{name}" is already a given. Use another name in {key}.'
            names.report.error("duplicate-id", place, message)
        else:
            names.claim(name, place)
            yield name, value, place
