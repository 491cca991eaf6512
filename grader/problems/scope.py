"""Turns givens, constants and an author's formulas into steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from grader.findings import did_you_mean
from grader.problems.draws import Choices, Draw, Range, Stated
from grader.problems.reading.given_tree import WrittenQuantity
from grader.problems.reading.mistakes import MistakeError, Mistakes
from grader.problems.reading.quantities import (
    Sought,
    choose_kind,
    first_value,
    kind_of,
    read_formula,
    read_spec,
)
from grader.problems.reading.toml_positions import Location
from grader.problems.temperatures import settle
from grader.units import QuantityError, Unit, kinds, read_quantity
from grader.units.kinds import DIMENSIONLESS, Kind
from grader.worksheet.dimensions import dimension_of, require_dimension
from grader.worksheet.expression import Expression, FormulaError, Name, names
from grader.worksheet.step_graph import StepGraph, identity_of
from grader.worksheet.steps import Formula, Given, Missing, Step

REPORTED = "(already reported)"
"""What a step lacks when its own mistake has been reported, so that its users stay quiet."""

Lookup = Callable[[str], Step | WrittenQuantity]


@dataclass
class SharedSteps:
    """What all the worksheets of one problem share."""

    report: Mistakes
    graph: StepGraph = field(default_factory=StepGraph)
    sources: dict[Step, Stated | Draw] = field(default_factory=dict)
    places: dict[Step, Location] = field(default_factory=dict)
    derived: dict[Step, str] = field(default_factory=dict)

    def broken(self, name: str, kind: Kind = kinds.NUMBER) -> Step:
        return self.graph.add(name, kind, Missing(REPORTED), REPORTED)


@dataclass
class Scope:
    """The givens and constants of one worksheet, each read when it is first needed."""

    shared: SharedSteps
    entries: Mapping[str, WrittenQuantity]
    unknown: Step | None = None
    _steps: dict[tuple[WrittenQuantity, bool | None], Step] = field(default_factory=dict)
    _reading: list[str] = field(default_factory=list)

    def step(
        self, entry: WrittenQuantity, absolute: bool | None = None, lookup: Lookup | None = None
    ) -> Step:
        """The entry's step. `absolute` says which a constant in degrees is."""
        if (entry, absolute) in self._steps:
            return self._steps[entry, absolute]
        if entry.path in self._reading:
            circle = " -> ".join([*self._reading[self._reading.index(entry.path) :], entry.path])
            raise MistakeError("circular-formula", f"The formulas go round in a circle: {circle}.")
        self._reading.append(entry.path)
        try:
            step = self._read(entry, absolute, lookup or self.lookup)
        except MistakeError as error:
            self.shared.report.mistake(error, entry.location, entry.path)
            step = self.shared.broken(entry.path, *entry.kinds[:1])
        self._reading.pop()
        self.shared.places.setdefault(step, entry.location)
        self._steps[entry, absolute] = step
        return step

    def lookup(self, name: str, others: Iterable[str] = ()) -> WrittenQuantity:
        if name not in self.entries:
            hint = did_you_mean(name, [*self.entries, *others])
            raise MistakeError("unknown-name", f'Nothing here is called "{name}".{hint}')
        return self.entries[name]

    def formula(
        self,
        name: str,
        expression: Expression,
        lookup: Lookup,
        wanted: tuple[Kind, ...] = (),
        absolute: bool | None = None,
    ) -> Step:
        """A step for an author's formula, of one of the `wanted` kinds if any are named."""
        found = {symbol: lookup(symbol) for symbol in names(expression)}
        undecided = {
            symbol: bool(unit.offset)
            for symbol, item in found.items()
            if isinstance(item, WrittenQuantity) and (unit := self._in_degrees(item))
        }
        steps = {
            s: item if isinstance(item, Step) else self.step(item) for s, item in found.items()
        }
        if any(REPORTED in step.lacks for step in steps.values()):
            return self.shared.broken(name, *wanted[:1])
        dimensions = {symbol: step.kind.dimension for symbol, step in steps.items()}
        try:
            dimension = dimension_of(expression, dimensions) or DIMENSIONLESS
            kind = next((k for k in wanted if k.dimension == dimension), None)
            if wanted:
                require_dimension(dimension, (kind or wanted[0]).dimension)
            known = {symbol: step.kind.absolute for symbol, step in steps.items()}
            needed = kind.absolute if kind else absolute
            is_absolute, chosen = settle(expression, dimensions, known, undecided, needed)
        except FormulaError as error:
            raise MistakeError("bad-formula", str(error)) from None
        for symbol, item in found.items():
            if isinstance(item, WrittenQuantity) and symbol in chosen:
                steps[symbol] = self.step(item, chosen[symbol])
        if isinstance(expression, Name) and not wanted:
            return steps[expression.name]
        rule = Formula(expression, steps)
        return self.shared.graph.add(
            name, kind or kind_of(dimension, is_absolute), rule, identity_of(rule)
        )

    def _read(self, entry: WrittenQuantity, absolute: bool | None, lookup: Lookup) -> Step:
        raw, graph = entry.raw, self.shared.graph
        if not entry.kinds and isinstance(raw, dict):
            absolute = _declared(raw) if "kind" in raw else absolute
            raw = raw["value"] if "value" in raw else {k: v for k, v in raw.items() if k != "kind"}
        if (
            self.unknown
            and self.unknown.name == entry.path
            and is_unknown(raw)
            and not entry.changed
        ):
            return self.unknown
        if isinstance(raw, dict) and raw.keys() == {"formula"}:
            step = self.formula(
                entry.path, read_formula(raw["formula"]), lookup, entry.kinds, absolute
            )
            self.shared.derived[step] = raw["formula"]
            return step
        kind = choose_kind(raw, entry.kinds) if entry.kinds else constant_kind(raw, absolute)
        spec = read_spec(raw, kind, may_vanish=entry.changed)
        if isinstance(spec, Sought):
            message = (
                "Only one given or constant can be unknown, and it needs the problem's such_that."
            )
            raise MistakeError("bad-unknown", message)
        if isinstance(spec, Choices | Range) and entry.unnamed:
            message = "A layer with a draw must have a name, so that its numbers never move."
            raise MistakeError("unnamed-draw", message)
        path = f"with.{entry.path}" if entry.changed else entry.path
        step = graph.add(
            entry.path, kind, Given(), spec if isinstance(spec, Stated) else (path, spec)
        )
        step.is_zero = isinstance(spec, Stated) and spec.si == 0
        self.shared.sources.setdefault(step, spec if isinstance(spec, Stated) else Draw(path, spec))
        return step

    def _in_degrees(self, entry: WrittenQuantity) -> Unit | None:
        """The unit of a constant that may be a temperature or a difference."""
        if (
            entry.kinds
            or is_unknown(entry.raw)
            or (isinstance(entry.raw, dict) and "kind" in entry.raw)
        ):
            return None
        try:
            unit = read_quantity(str(first_value(entry.raw))).unit
        except QuantityError:
            return None
        return (
            unit
            if unit.dimension == kinds.TEMPERATURE.dimension and not unit.is_difference
            else None
        )


def is_unknown(raw: object) -> bool:
    if isinstance(raw, dict):
        return "between" in raw or raw.get("value") == "?"
    return isinstance(raw, str) and raw.strip() == "?"


def constant_kind(raw: object, absolute: bool | None) -> Kind:
    """The kind that a constant's own unit gives it."""
    value = first_value(raw)
    if not isinstance(value, str):
        return kinds.NUMBER
    try:
        unit = read_quantity(value).unit
    except QuantityError as error:
        raise MistakeError(error.code, str(error)) from None
    return kind_of(unit.dimension, bool(absolute) and unit.dimension == kinds.TEMPERATURE.dimension)


def _declared(raw: Mapping[str, object]) -> bool:
    if raw["kind"] not in ("temperature", "difference"):
        raise MistakeError("bad-value", 'kind is "temperature" or "difference".', "kind")
    return raw["kind"] == "temperature"
