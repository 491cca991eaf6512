"""The kind of quantity that an unknown is, when it is written only as "?"."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from grader.problems.draft import Draft
from grader.problems.questions import Questions
from grader.problems.reading.given_tree import WrittenQuantity
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.quantities import choose_kind, first_value, kind_of, read_formula
from grader.problems.scope import constant_kind, is_unknown
from grader.units import kinds
from grader.units.kinds import DIMENSIONLESS, Dimension, Kind, product
from grader.worksheet.dimensions import dimension_of
from grader.worksheet.expression import Expression, FormulaError, names

_PROBE: Dimension = (0, 0, 0, 0, 0, 1)
"""Moles, which nothing else in a formula has, so their power is the unknown's."""


def kind_of_unknown(draft: Draft, entry: WrittenQuantity) -> Kind:
    """From its bounds, the unit that a part asks for it in, or its use in a derived given."""
    unit = draft.asked_unit(entry.path)
    asked = unit.dimension if unit else None
    if first_value(entry.raw) is not None:
        if entry.kinds:
            return choose_kind(entry.raw, entry.kinds)
        return constant_kind(entry.raw, entry.raw.get("kind") != "difference")
    if entry.kinds:
        return next((kind for kind in entry.kinds if kind.dimension == asked), entry.kinds[0])
    dimension = asked or _dimension_from_use(draft, entry.path)
    declared = entry.raw.get("kind") if isinstance(entry.raw, dict) else None
    if not declared and unit and unit.dimension == kinds.TEMPERATURE.dimension:
        declared = "difference" if unit.is_difference else "temperature" if unit.offset else None
    if declared and not dimension:
        dimension = kinds.TEMPERATURE.dimension
    if dimension is None or (dimension == kinds.TEMPERATURE.dimension and not declared):
        bounds = '"0 degC", "500 degC"' if dimension else '"1 A", "500 A"'
        message = f"Its kind is not clear. Give bounds with a unit: {{ between = [{bounds}] }}."
        raise MistakeError("bad-unknown", message)
    # Otherwise a current, which enters squared, would always have two solutions.
    return replace(kind_of(dimension, declared == "temperature"), positive=True)


def _dimension_from_use(draft: Draft, path: str) -> Dimension | None:
    """The dimension that makes a given's formula come out right."""
    unknowns = {
        name: draft.shared.broken(name, *entry.kinds[:1])
        for name, entry in draft.givens.items()
        if is_unknown(entry.raw)
    }
    for entry, expression in _derived_from(draft, path):
        scope, wanted = Questions(draft, unknowns).cases.sheet().scope, entry.kinds[0].dimension
        found = {name: scope.lookup(entry, name) for name in names(expression)}
        known = {
            name: (scope.step(item) if isinstance(item, WrittenQuantity) else item).kind.dimension
            for name, item in found.items()
        }
        try:
            without = dimension_of(expression, known | {path: DIMENSIONLESS}) or DIMENSIONLESS
            probed = dimension_of(expression, known | {path: _PROBE}) or DIMENSIONLESS
        except FormulaError:
            return wanted
        if power := probed[-1] - without[-1]:
            return product(DIMENSIONLESS, product(wanted, without, -1), 1 / power)
    return None


def _derived_from(draft: Draft, path: str) -> Iterator[tuple[WrittenQuantity, Expression]]:
    for entry in draft.givens.values():
        if entry.kinds and isinstance(entry.raw, dict) and "formula" in entry.raw:
            expression = read_formula(entry.raw["formula"])
            if path in names(expression):
                yield entry, expression
