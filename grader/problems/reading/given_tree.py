"""Walks a problem's givens beside the geometry's model: their paths, and changes to them."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, get_args

from grader.findings import did_you_mean
from grader.plugin.givens import Givens, Named, Quantity
from grader.problems.reading.mistakes import MistakeError, Mistakes
from grader.problems.reading.quantities import is_quantity_table
from grader.problems.reading.reserved import RESERVED
from grader.problems.reading.schema import kept_on_model
from grader.problems.reading.structure import unknown_key
from grader.problems.reading.toml_positions import Location
from grader.units.kinds import Kind


@dataclass(frozen=True, eq=False)
class WrittenQuantity:
    """One quantity as written. A constant has no `kinds`: its unit decides."""

    path: str
    raw: Any
    kinds: tuple[Kind, ...]
    location: Location
    unnamed: bool = False
    changed: bool = False
    """It comes from a part's `with`."""


@dataclass
class Tree:
    """The givens with a WrittenQuantity in the place of each quantity."""

    model: type[Givens]
    report: Mistakes
    location: Location
    root: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, tuple[dict[str, Any], type[Givens]]] = field(default_factory=dict)
    """By the prefix of their paths: "", "inside.", "wool."."""
    names: dict[str, Location] = field(default_factory=dict)
    prefix: str = ""
    """What all its paths begin with: "side." for the body called side."""

    def read(self, raw: Mapping[str, Any]) -> Tree:
        self.root = self._table(self.model, raw, self.prefix, self.location, unnamed=False)
        return self

    def changed(self, path: str, raw: Any, location: Location) -> Tree:
        """A copy in which the given at `path` is `raw`."""
        memo: dict[int, Any] = {id(entry): entry for entry in self.entries()}
        root, tables = copy.deepcopy((self.root, self.tables), memo)
        tree = replace(self, root=root, tables=tables, names=dict(self.names))
        head, _, key = path.rpartition(".")
        prefix = f"{head}." if head else ""
        face = head.removeprefix(self.prefix)
        if prefix not in tables and (nested := _shapes(self.model).get(face, ((), None))[1]):
            root[face] = tree._table(nested, {}, prefix, location, unnamed=False)
        table, model = tables.get(prefix, ({}, Givens))
        if key not in model.model_fields or key == "name":
            known = [p + name for p, (_, m) in tables.items() for name in m.model_fields]
            raise MistakeError("unknown-key", f"There is no such given.{did_you_mean(path, known)}")
        for group in model.alternatives:
            for sibling in group if key in group else ():
                table.pop(sibling, None)
        table[key] = tree._value(model, key, raw, prefix, location, unnamed=False)
        return tree

    def could_give(self, path: str) -> bool:
        """Whether a quantity may be given at this path, whether or not one is."""
        head, dot, key = path.rpartition(".")
        _, model = self.tables.get(head + dot, ({}, Givens))
        return key in model.model_fields and bool(_shapes(model)[key][0])

    def entries(self) -> list[WrittenQuantity]:
        return list(_entries(self.root))

    def settings(self) -> dict[str, str]:
        """The givens that are words, not quantities."""
        return {
            prefix + key: "yes" if value is True else str(value)
            for prefix, (table, _) in self.tables.items()
            for key, value in table.items()
            if key != "name" and value is not False and isinstance(value, str | int | float)
        }

    def bound(self, step_for: Callable[[WrittenQuantity], Any]) -> Any:
        def bind(node: Any) -> Any:
            if isinstance(node, dict):
                return {key: bind(value) for key, value in node.items()}
            if isinstance(node, list):
                return [bind(item) for item in node]
            return step_for(node) if isinstance(node, WrittenQuantity) else node

        return bind(self.root)

    def path_to(self, keys: Location) -> str:
        """The path of the place that `keys` lead to from the top of the givens."""
        node: Any = self.root
        path = ""
        for key in keys:
            if isinstance(node, dict) and key not in node:
                return f"{path}.{key}".strip(".")
            if not isinstance(node, dict | list):
                break
            node = node[key]  # type: ignore[index]
            name = node.get("name") if isinstance(node, dict) else None
            path = name or f"{path}.{key}".strip(".")
        return path

    def claim(self, name: str, location: Location) -> None:
        if name in RESERVED:
            self.report.error(
                "reserved-name", location, f'The name "{name}" is reserved. Use another.'
            )
        elif self.names.setdefault(name, location) != location:
            message = f'The name "{name}" is used twice in this problem. Rename one.'
            self.report.error("duplicate-id", location, message)
        else:
            return
        self.report.damage(location)

    def _table(
        self,
        model: type[Givens],
        raw: Mapping[str, Any],
        prefix: str,
        location: Location,
        unnamed: bool,
    ) -> dict[str, Any]:
        table: dict[str, Any] = {}
        self.tables[prefix] = (table, model)
        for key, value in raw.items():
            if key in model.model_fields:
                table[key] = self._value(model, key, value, prefix, (*location, key), unnamed)
            else:
                message = unknown_key(key, model.model_fields)[0]
                self.report.error("unknown-key", (*location, key), f"{prefix[:-1]}: {message}")
                self.report.damage((*location, key))
        for group in model.alternatives:
            both = [key for key in group if table.get(key, False) is not False]
            if len(both) > 1:
                message = f"{prefix}{both[1]}: Give {both[0]} or {both[1]}, not both."
                self.report.error("conflicting-givens", (*location, both[1]), message)
                self.report.damage((*location, both[1]))
        return table

    def _value(
        self,
        model: type[Givens],
        key: str,
        raw: Any,
        prefix: str,
        location: Location,
        unnamed: bool,
    ) -> Any:
        kinds, nested = _shapes(model)[key]
        if nested and isinstance(raw, dict) and not (kinds and is_quantity_table(raw)):
            return self._table(nested, raw, f"{prefix}{key}.", location, unnamed)
        if kinds:
            changed = location[: len(self.location)] != self.location
            return WrittenQuantity(prefix + key, raw, kinds, location, unnamed, changed)
        if not (nested and isinstance(raw, list) and all(isinstance(item, dict) for item in raw)):
            return raw
        tables = []
        for index, item in enumerate(raw):
            name = item.get("name")
            if not isinstance(name, str):
                within = prefix.removeprefix(self.prefix).replace(".", "_")
                name = f"{within}{key.removesuffix('s')}{index + 1}"
            self.claim(name, (*location, index, "name"))
            own = f"{self.prefix}{name}."
            table = self._table(nested, item, own, (*location, index), "name" not in item)
            if issubclass(nested, Named):
                table["name"] = name
            tables.append(table)
        return tables


def flatten(table: Mapping[str, Any], location: Location) -> Iterator[tuple[str, Any, Location]]:
    """(path, value, location), whether a path was written in quotes or as dotted keys."""
    for key, value in table.items():
        if (
            isinstance(value, dict)
            and value
            and not is_quantity_table(value)
            and not any(law <= value.keys() for law in ({"value", "beta"}, {"a", "b"}))
        ):
            for path, inner, place in flatten(value, (*location, key)):
                yield f"{key}.{path}", inner, place
        else:
            yield key, value, (*location, key)


def _entries(node: Any) -> Iterator[WrittenQuantity]:
    if isinstance(node, WrittenQuantity):
        yield node
    elif isinstance(node, dict | list):
        for item in node.values() if isinstance(node, dict) else node:
            yield from _entries(item)


@kept_on_model
def _shapes(model: type[Givens]) -> dict[str, tuple[tuple[Kind, ...], type[Givens] | None]]:
    """For each field, the kinds of quantity and the nested model that it accepts."""
    model.model_rebuild()
    shapes = {}
    for key, info in model.model_fields.items():
        found = [info.annotation, *info.metadata]
        for item in found:
            found += get_args(item)
        kinds = next((item.kinds for item in found if isinstance(item, Quantity)), ())
        models = (item for item in found if not get_args(item) and isinstance(item, type))
        shapes[key] = kinds, next((item for item in models if issubclass(item, Givens)), None)
    return shapes
