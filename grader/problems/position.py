"""A position as the answer: the place in a solid where a result has a stated value."""

from __future__ import annotations

from dataclasses import replace

from grader.problems.cases import Sheet
from grader.problems.problem_set import Case
from grader.problems.reading.given_tree import WrittenQuantity, flatten
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.quantities import Sought, dimension_written, read_spec
from grader.problems.reading.tables import PartTable
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import REPORTED
from grader.units import kinds
from grader.worksheet.steps import Step, Unknown

POSITION = "position"
WHERE = "where."
EXAMPLE = 'where = { temperature = "0 degC" }'


def asks_for_position(table: PartTable) -> bool:
    """Without `where`, the word is free for an author or a plugin to use."""
    return table.where is not None and (table.find or "").strip().split(".")[-1] == POSITION


def find_position(sheet: Sheet, table: PartTable, location: Location) -> tuple[Case, Step]:
    """The worksheet, with the value in `where` as one more given, and the position's step."""
    shared = sheet.draft.shared
    conditions = list(flatten(table.where or {}, (*location, "where")))
    if len(conditions) != 1:
        raise MistakeError("bad-value", f"It takes one result and its value: {EXAMPLE}.", "where")
    written, raw, place = conditions[0]
    prefix = (table.find or "").strip().removesuffix(POSITION)
    name = written if written in sheet.draft.steps else prefix + written.removeprefix(prefix)
    try:
        result = sheet.determined(name, sheet.step(name, dimension_written(raw)), None)
    except MistakeError as error:
        raise MistakeError(error.code, error.message, "where") from None
    path = WHERE + written
    if REPORTED in result.lacks:
        return replace(sheet.case, givens=sheet.case.givens | {path: result}), result
    if len(sheet.positions(result)) != 1:
        message = f"{name} does not vary through the solid. Use a result that does: {EXAMPLE}."
        raise MistakeError("bad-value", message, "where")
    (trial,) = sheet.positions(result)
    target = sheet.scope.step(WrittenQuantity(path, raw, (result.kind,), place), None, sheet.lookup)
    sheet.determined("Its value", target, "Use one that does not")
    case = sheet.case_along(result)
    within = tuple(s for s in case.solution.requirements if trial in s.trials and not s.lacks)
    rule = Unknown(trial, result, target, within, _bounds(table))
    identity = (result, target, rule.between)
    step = shared.graph.add(prefix + POSITION, trial.kind, rule, identity)
    shared.places.setdefault(step, place)
    return replace(case, givens=case.givens | {path: target}), step


def _bounds(table: PartTable) -> tuple[float, float] | None:
    if table.at is None:
        return None
    try:
        sought = read_spec(table.at, kinds.POSITION)
    except MistakeError as error:
        raise MistakeError(error.code, error.message, "at") from None
    if not isinstance(sought, Sought):
        message = 'The position is the answer. Remove at, or write { between = ["0 m", "1 m"] }.'
        raise MistakeError("bad-value", message, "at")
    return sought.bounds
