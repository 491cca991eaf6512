"""Reads what stands where a quantity may: a value, a draw, the unknown or a formula."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from grader.problems.draws import Choices, Range, Stated
from grader.problems.reading.formula_advice import not_a_quantity, unreadable
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.structure import unknown_key
from grader.units import QuantityError, kinds, read_quantity, read_unit, si_unit
from grader.units.kinds import Dimension, Kind
from grader.worksheet.expression import Expression, FormulaError, parse_authored

QUANTITY_KEYS = ("from", "to", "step", "choices", "between", "formula")
MAX_DRAW_VALUES = 1_000_000
_BY_DIMENSION = {
    kind.dimension: kind for kind in reversed(vars(kinds).values()) if isinstance(kind, Kind)
} | {
    kinds.TEMPERATURE.dimension: kinds.TEMPERATURE_DIFFERENCE,
    kinds.POSITION.dimension: kinds.POSITION,
}


@dataclass(frozen=True)
class Sought:
    """The unknown, and the bounds that pick among its roots."""

    between: tuple[Stated, Stated] | None = None

    @property
    def bounds(self) -> tuple[float, float] | None:
        """In SI units."""
        return (self.between[0].si, self.between[1].si) if self.between else None


Spec = Stated | Choices | Range | Sought


def kind_of(dimension: Dimension, absolute: bool = False) -> Kind:
    """The kind of a constant or of a formula's result. It may take either sign."""
    if absolute:
        return kinds.REFERENCE_TEMPERATURE
    if known := _BY_DIMENSION.get(dimension):
        return Kind(known.name, dimension, known.unit)
    return Kind("quantity", dimension, si_unit(dimension))


def is_quantity_table(raw: Any) -> bool:
    return isinstance(raw, dict) and any(key in raw for key in QUANTITY_KEYS)


def first_value(raw: Any) -> Any:
    """The first plain value in a quantity's table, whose unit tells its kind; None if none."""
    if isinstance(raw, dict):
        raw = next(
            (raw[key] for key in ("value", "from", "choices", "between") if key in raw), None
        )
    if isinstance(raw, list):
        raw = raw[0] if raw else None
    return None if isinstance(raw, str) and raw.strip() == "?" else raw


def dimension_written(raw: Any) -> Dimension | None:
    """The dimension of a value or a draw, if its unit can be read."""
    try:
        return read_quantity(str(first_value(raw))).unit.dimension
    except QuantityError:
        return None


def choose_kind(raw: Any, options: Sequence[Kind]) -> Kind:
    for kind in options:
        try:
            read_quantity(str(first_value(raw)), kind)
        except QuantityError:
            continue
        return kind
    return options[0]


def read_spec(raw: Any, kind: Kind, may_vanish: bool = False) -> Spec:
    """Anything but a formula. `may_vanish` lets a thickness be zero, as in a part's `with`."""
    if may_vanish and kind == kinds.THICKNESS:
        kind = replace(kind, positive=False, minimum=0)
    if isinstance(raw, str) and raw.strip() == "?":
        return Sought()
    if not isinstance(raw, dict):
        return read_value(raw, kind)
    if kind.dimension == kinds.CONDUCTIVITY.dimension and "beta" in raw:
        raise MistakeError("bad-value", "This geometry needs a constant k here, not k(T).")
    for key in raw:
        if key not in QUANTITY_KEYS:
            raise MistakeError("unknown-key", unknown_key(key, QUANTITY_KEYS)[0], key)
    if raw.keys() == {"choices"}:
        return Choices(_values(raw, "choices", kind))
    if raw.keys() == {"between"}:
        return _between(raw, kind)
    if raw.keys() == {"from", "to", "step"}:
        return _range(raw, kind)
    if raw.keys() == {"from", "to"} and kind.whole:
        return _range(raw | {"step": 1}, kind)
    message = "A table here has from, to and step; or choices; or between; or formula."
    raise MistakeError("bad-value", message)


def read_formula(raw: Any, *, conditions: bool = False) -> Expression:
    if not isinstance(raw, str):
        raise MistakeError("bad-formula", "A formula must be text in quotes.")
    try:
        return parse_authored(raw, conditions=conditions)
    except FormulaError as error:
        raise MistakeError("bad-formula", unreadable(raw, str(error))) from None


def read_value(raw: Any, kind: Kind, *keys: str | int) -> Stated:
    if isinstance(raw, bool) or not isinstance(raw, str | int | float):
        example = "0.5" if kind.dimension == kinds.DIMENSIONLESS else f'"5 {kind.unit}"'
        draw = " To draw one of several, write { choices = [...] }." * isinstance(raw, list)
        raise MistakeError("bad-value", f"It must be a quantity, such as {example}.{draw}", *keys)
    if not isinstance(raw, str) and kind.dimension != kinds.DIMENSIONLESS:
        message = f'{raw} has no unit. Write it in quotes with one, such as "{raw} {kind.unit}".'
        raise MistakeError("missing-unit", message, *keys)
    try:
        quantity = read_quantity(str(raw), kind)
    except QuantityError as error:
        raise MistakeError(error.code, not_a_quantity(str(raw), str(error)), *keys) from None
    stated = Stated(quantity.number, quantity.unit if quantity.unit.text else read_unit("1"))
    if not kind.allows(stated.si) or (kind.absolute and stated.si < 0):
        raise MistakeError("impossible", f'"{raw}" is impossible: {limits(kind)}', *keys)
    if kind.whole and stated.si != round(stated.si):
        raise MistakeError("impossible", f'"{raw}" must be a whole number.', *keys)
    return stated


def limits(kind: Kind) -> str:
    if kind.absolute:
        return "it is below absolute zero."
    if math.isfinite(kind.maximum):
        return f"it must be from {kind.minimum:g} to {kind.maximum:g}."
    if kind.whole:
        return "it must be a whole number, and not negative."
    if kind.positive:
        return "it must be positive."
    return "it cannot be negative." if kind.minimum == 0 else "it is out of range."


def _values(raw: dict[str, Any], key: str, kind: Kind) -> tuple[Stated, ...]:
    if not isinstance(raw[key], list) or not raw[key]:
        raise MistakeError("bad-value", f"{key} must be a list of values.", key)
    return tuple(read_value(item, kind, key, index) for index, item in enumerate(raw[key]))


def _between(raw: dict[str, Any], kind: Kind) -> Sought:
    # A bound is not itself a value, so "0 mm" will do.
    closed = replace(kind, positive=False, minimum=0) if kind.positive else kind
    closed = replace(closed, whole=False)
    bounds = sorted(_values(raw, "between", closed), key=lambda bound: bound.si)
    if len(bounds) != 2 or bounds[0].si == bounds[1].si:
        raise MistakeError("bad-value", "between takes two different bounds.", "between")
    return Sought((bounds[0], bounds[1]))


def _range(raw: dict[str, Any], kind: Kind) -> Range:
    start, end = read_value(raw["from"], kind, "from"), read_value(raw["to"], kind, "to")
    stride = kinds.TEMPERATURE_DIFFERENCE if kind.absolute else kind
    stride = Kind(stride.name, stride.dimension, stride.unit, positive=True, whole=kind.whole)
    step = read_value(raw["step"], stride, "step")
    if end.si < start.si:
        raise MistakeError("bad-value", "to is less than from. Swap them.", "to")
    if (end.si - start.si) / step.si >= MAX_DRAW_VALUES:
        raise MistakeError("bad-value", "That is over a million values. Use a larger step.", "step")
    unit = start.unit
    return Range.spanning(start.number, unit.from_si(end.si), step.si / unit.scale, unit)
