"""The unknown given: one more step, solved so that the problem's such_that holds."""

from __future__ import annotations

from dataclasses import dataclass, replace

from grader.problems.cases import Cases, Draft
from grader.problems.reading.given_tree import WrittenQuantity, flatten
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.quantities import (
    Sought,
    choose_kind,
    first_value,
    kind_of,
    read_formula,
    read_spec,
)
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import REPORTED, Scope, constant_kind, is_unknown
from grader.units import QuantityError, Unit, kinds, read_unit
from grader.units.kinds import DIMENSIONLESS, Dimension, Kind, product
from grader.worksheet.dimensions import dimension_of
from grader.worksheet.expression import FormulaError, names
from grader.worksheet.sheet import Worksheet
from grader.worksheet.steps import Step, Trial, Unknown

_PROBE: Dimension = (0, 0, 0, 0, 0, 1)


@dataclass
class Solved:
    """The unknown, its condition, and the worksheets on which it is only a trial value."""

    step: Step
    name: str = ""
    target: Step | None = None
    trials: Cases | None = None
    unit: Unit | None = None


def solve_unknown(draft: Draft, such_that: dict[str, object], location: Location) -> Solved | None:
    report, entries = draft.shared.report, [*draft.tree.entries(), *draft.constants.values()]
    entry = next((entry for entry in entries if is_unknown(entry.raw)), None)
    conditions = list(flatten(such_that, location))
    if entry is None:
        if conditions:
            report.error(
                "bad-unknown", location, 'such_that needs an unknown: write one given as "?".'
            )
        return None
    place, path = entry.location, entry.path
    try:
        kind = _kind(draft, entry)
        raw = {"between": entry.raw["between"]} if first_value(entry.raw) is not None else "?"
        sought = read_spec(entry.raw if entry.kinds else raw, kind)
        assert isinstance(sought, Sought)
        if len(conditions) != 1:
            example = '{ "outside.surface_temperature" = "40 degC" }'
            raise MistakeError(
                "bad-unknown", f"An unknown needs one condition: such_that = {example}."
            )
        place, path = conditions[0][2], "such_that"
        solved = _solve(draft, entry.path, kind, sought, conditions[0])
        draft.shared.places[solved.step] = entry.location
        return solved
    except MistakeError as error:
        report.mistake(error, place, path)
        return Solved(draft.shared.broken(entry.path, *entry.kinds[:1]))


def route_from_parts(solved: Solved, cases: Cases) -> None:
    """A student may reach the unknown from any earlier answer that depends on it."""
    rule = solved.step.rule
    if not (isinstance(rule, Unknown) and solved.trials):
        return
    for part_id in cases.draft.parts:
        answered, twin = cases.part_step(part_id), solved.trials.part_step(part_id)
        if twin.trials == {rule.trial} and not twin.lacks and twin not in (rule.trial, rule.result):
            routes = cases.draft.shared.graph.routes.setdefault(solved.step, {})
            routes[twin] = replace(rule, result=twin, target=answered)


def _solve(
    draft: Draft, path: str, kind: Kind, sought: Sought, condition: tuple[str, object, Location]
) -> Solved:
    name, raw, place = condition
    graph = draft.shared.graph
    trial = graph.add(path, kind, Trial(), "unknown")
    trials = Cases(draft, trial)
    sheet = trials.sheet()
    found = trials.lookup(sheet, name)
    result = trials.determined(
        sheet, name, found if isinstance(found, Step) else sheet.scope.step(found)
    )
    if REPORTED in result.lacks:
        return Solved(draft.shared.broken(path, kind))
    if trial not in result.trials:
        raise MistakeError("bad-unknown", f"{name} does not depend on {path}, so it cannot fix it.")
    entry = WrittenQuantity(f"such_that.{name}", raw, (result.kind,), place)
    target = sheet.scope.step(entry, lookup=lambda symbol: trials.lookup(sheet, symbol))
    if trials.determined(sheet, "its value", target).trials:
        message = f"The value of {name} depends on {path}. Use only parts and givens that do not."
        raise MistakeError("circular-formula", message)
    writer = Worksheet(graph, sheet.case.solution)
    for step in [*sheet.case.solution.named.values(), *draft.shared.derived]:
        if step.kind.positive or step.kind.minimum == 0:
            bounded = step.kind.absolute or step in draft.shared.derived
            if bounded and step.trials == {trial}:
                writer.require("x >= 0", "", x=step)
    requirements = tuple(
        step
        for step in sheet.case.solution.requirements
        if step.trials == {trial} and not step.lacks
    )
    between = (sought.between[0].si, sought.between[1].si) if sought.between else None
    step = graph.add(path, kind, Unknown(trial, result, target, requirements, between), "solved")
    return Solved(step, name, target, trials, sought.between[0].unit if sought.between else None)


def _kind(draft: Draft, entry: WrittenQuantity) -> Kind:
    asked = _asked_dimension(draft, entry.path)
    if first_value(entry.raw) is not None:
        absolute = entry.raw.get("kind") != "difference"
        return (
            choose_kind(entry.raw, entry.kinds)
            if entry.kinds
            else constant_kind(entry.raw, absolute)
        )
    if entry.kinds:
        return next((kind for kind in entry.kinds if kind.dimension == asked), entry.kinds[0])
    dimension = asked or _dimension_from_use(draft, entry.path)
    declared = entry.raw.get("kind") if isinstance(entry.raw, dict) else None
    if dimension is None or (dimension == kinds.TEMPERATURE.dimension and not declared):
        message = 'Its kind is not clear. Give bounds with a unit: { between = ["1 A", "500 A"] }.'
        raise MistakeError("bad-unknown", message)
    # Otherwise a current, which enters squared, would always have two solutions.
    return replace(kind_of(dimension, declared == "temperature"), positive=True)


def _asked_dimension(draft: Draft, path: str) -> Dimension | None:
    for table, _ in draft.parts.values():
        if table.find == path and table.unit:
            try:
                return read_unit(table.unit).dimension
            except QuantityError:
                continue
    return None


def _dimension_from_use(draft: Draft, path: str) -> Dimension | None:
    """The dimension that makes a given's formula come out right."""
    entries = {entry.path: entry for entry in draft.tree.entries()} | draft.constants
    scope = Scope(draft.shared, entries, draft.shared.broken(path))
    for entry in draft.tree.entries():
        if not (isinstance(entry.raw, dict) and "formula" in entry.raw):
            continue
        expression, wanted = read_formula(entry.raw["formula"]), entry.kinds[0].dimension
        if path not in names(expression):
            continue
        known = {name: scope.step(scope.lookup(name)).kind.dimension for name in names(expression)}
        try:
            without = dimension_of(expression, known | {path: DIMENSIONLESS}) or DIMENSIONLESS
            probed = dimension_of(expression, known | {path: _PROBE}) or DIMENSIONLESS
        except FormulaError:
            return wanted
        if power := probed[-1] - without[-1]:
            return product(DIMENSIONLESS, product(wanted, without, -1), 1 / power)
    return None
