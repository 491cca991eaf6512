"""Turns givens, constants and an author's formulas into steps."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

from grader.problems.draws import Choices, Draw, Range, Stated
from grader.problems.reading.formula_advice import mismatched, not_a_quantity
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
from grader.problems.shifts import Shifts
from grader.problems.temperatures import Undecided, settle
from grader.units import QuantityError, Unit, kinds, read_quantity
from grader.units.kinds import DIMENSIONLESS, Kind
from grader.worksheet.dimensions import dimension_of, require_dimension
from grader.worksheet.expression import Expression, FormulaError, Name, Number, names
from grader.worksheet.step_graph import StepGraph, identity_of
from grader.worksheet.steps import Formula, Given, Missing, Step

REPORTED = "(already reported)"
"""What a step lacks when its own mistake has been reported, so that its users stay quiet."""

Lookup = Callable[[str], Step | WrittenQuantity]


@dataclass
class SharedSteps:
    """What all the worksheets of one problem share."""

    report: Mistakes
    degrees: Mapping[str, bool] = field(default_factory=dict)
    """Whether each constant in degrees is a temperature, where an earlier reading found out."""
    graph: StepGraph = field(default_factory=StepGraph)
    sources: dict[Step, Stated | Draw] = field(default_factory=dict)
    places: dict[Step, Location] = field(default_factory=dict)
    derived: dict[Step, str] = field(default_factory=dict)
    authored: set[Step] = field(default_factory=set)
    """The constants, and every step that has one of the author's formulas."""
    holding_temperatures: set[Step] = field(default_factory=set)
    """The author's steps, such as h * T, in which a temperature is a factor."""
    uses: dict[str, set[bool]] = field(default_factory=dict)
    """What formulas have shown each constant in degrees to be: True for a temperature."""

    def broken(self, name: str, kind: Kind = kinds.NUMBER) -> Step:
        return self.graph.add(name, kind, Missing(REPORTED), REPORTED)

    def number(self, name: str, value: float) -> Step:
        return self.graph.add(name, kinds.NUMBER, Formula(Number(float(value)), {}), value)


@dataclass
class Scope:
    """The givens and constants of one worksheet, each read when it is first needed."""

    shared: SharedSteps
    entries: Mapping[str, WrittenQuantity]
    unknowns: Mapping[str, Step]
    lookup: Callable[[WrittenQuantity, str], Step | WrittenQuantity]
    """What a name means in a derived given's formula."""
    _steps: dict[tuple[WrittenQuantity, bool | None], Step] = field(default_factory=dict)
    _reading: list[WrittenQuantity | str] = field(default_factory=list)

    def step(
        self, entry: WrittenQuantity, absolute: bool | None = None, lookup: Lookup | None = None
    ) -> Step:
        """The entry's step. `absolute` says which a constant in degrees is."""
        if absolute is None:
            absolute = self.shared.degrees.get(entry.path)
        names = lookup or partial(self.lookup, entry)
        return self._once(entry, absolute, lambda: self._read(entry, absolute, names))

    def named_step(self, entry: WrittenQuantity, lookup: Lookup, unit: Unit | None) -> Step:
        """One of the problem's `steps`. `unit` is the one that a part asks for it in."""

        def read() -> Step:
            if self.shared.report.is_damaged(entry.location):
                return self.shared.broken(entry.path)
            declared = _declared(entry.raw) if "kind" in entry.raw else None
            expression = read_formula(entry.raw["formula"])
            return self.formula(entry.path, expression, lookup, declared=declared, unit=unit)

        return self._once(entry, None, read)

    @contextmanager
    def waiting_for(self, what: WrittenQuantity | str) -> Iterator[None]:
        """Notes what is being read, so that a circle can be traced."""
        self._reading.append(what)
        try:
            yield
        finally:
            self._reading.pop()

    def formula(
        self,
        name: str,
        expression: Expression,
        lookup: Lookup,
        *,
        wanted: tuple[Kind, ...] = (),
        declared: bool | None = None,
        unit: Unit | None = None,
    ) -> Step:
        """A step for an author's formula, of one of the `wanted` kinds if any are named.

        `declared` is whether the author calls it a temperature, and `unit` is what it is asked in.
        """
        shared = self.shared
        found = {symbol: lookup(symbol) for symbol in names(expression)}
        entries = {s: item for s, item in found.items() if isinstance(item, WrittenQuantity)}
        undecided = {
            symbol: Undecided(bool(degrees.offset), shared.degrees.get(entry.path))
            for symbol, entry in entries.items()
            if (degrees := self._in_degrees(entry))
        }
        steps = {
            s: item if isinstance(item, Step) else self.step(item) for s, item in found.items()
        }
        if any(REPORTED in step.lacks for step in steps.values()):
            return shared.broken(name, *wanted[:1])
        dimensions = {symbol: step.kind.dimension for symbol, step in steps.items()}
        try:
            dimension = dimension_of(expression, dimensions) or DIMENSIONLESS
            kind = next((k for k in wanted if k.dimension == dimension), None)
            if wanted:
                require_dimension(dimension, (kind or wanted[0]).dimension)
            if declared is None and unit and unit.is_difference:
                declared = False
            reading = settle(
                expression,
                Shifts(steps, shared.sources, shared.authored, shared.holding_temperatures),
                undecided,
                wanted=kind.absolute if kind else declared,
                declared=declared is not None,
                asked_on_a_scale=bool(unit and unit.offset),
            )
        except FormulaError as error:
            raise MistakeError("bad-formula", mismatched(str(error))) from None
        for symbol, absolute in reading.constants.items():
            steps[symbol] = self.step(entries[symbol], absolute)
            if symbol in reading.certain:
                shared.uses.setdefault(entries[symbol].path, set()).add(absolute)
        if isinstance(expression, Name) and not wanted:
            return steps[expression.name]
        rule = Formula(expression, steps)
        kind = kind or kind_of(dimension, reading.absolute)
        step = shared.graph.add(name, kind, rule, identity_of(rule))
        shared.authored.add(step)
        if reading.holds_temperature:
            shared.holding_temperatures.add(step)
        return step

    def _once(
        self, entry: WrittenQuantity, absolute: bool | None, read: Callable[[], Step]
    ) -> Step:
        if (entry, absolute) in self._steps:
            return self._steps[entry, absolute]
        if entry in self._reading:
            circle = [*self._reading[self._reading.index(entry) :], entry]
            route = " -> ".join(item if isinstance(item, str) else item.path for item in circle)
            message = f"The formulas go round in a circle: {route}. State one of these values."
            raise MistakeError("circular-formula", message)
        try:
            with self.waiting_for(entry):
                step = read()
        except MistakeError as error:
            self.shared.report.mistake(error, entry.location, entry.path)
            step = self.shared.broken(entry.path, *entry.kinds[:1])
        self.shared.places.setdefault(step, entry.location)
        self._steps[entry, absolute] = step
        return step

    def _read(self, entry: WrittenQuantity, absolute: bool | None, lookup: Lookup) -> Step:
        raw, graph = entry.raw, self.shared.graph
        if not entry.kinds and isinstance(raw, dict):
            absolute = _declared(raw) if "kind" in raw else absolute
            raw = raw["value"] if "value" in raw else {k: v for k, v in raw.items() if k != "kind"}
        if entry.path in self.unknowns and is_unknown(raw) and not entry.changed:
            return self.unknowns[entry.path]
        if isinstance(raw, dict) and raw.keys() == {"formula"}:
            expression = read_formula(raw["formula"])
            step = self.formula(
                entry.path, expression, lookup, wanted=entry.kinds, declared=absolute
            )
            # A constant that only renames a result does not make that result a given.
            if entry.kinds or not isinstance(expression, Name) or step in self.shared.places:
                self.shared.derived[step] = raw["formula"]
            return step
        kind = choose_kind(raw, entry.kinds) if entry.kinds else constant_kind(raw, absolute)
        spec = read_spec(raw, kind, may_vanish=entry.changed)
        if isinstance(spec, Sought):
            message = "Only one of the problem's own givens or constants can be unknown."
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
        if not entry.kinds:
            self.shared.authored.add(step)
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
        raise MistakeError(error.code, not_a_quantity(value, str(error))) from None
    return kind_of(unit.dimension, bool(absolute) and unit.dimension == kinds.TEMPERATURE.dimension)


def _declared(raw: Mapping[str, object]) -> bool:
    if raw["kind"] not in ("temperature", "difference"):
        raise MistakeError("bad-value", 'kind is "temperature" or "difference".', "kind")
    return raw["kind"] == "temperature"
