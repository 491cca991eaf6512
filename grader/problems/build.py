"""One problem's tables to a Problem."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from grader.plugin.geometry import Geometry
from grader.plugin.givens import NAME_PATTERN
from grader.problems.cases import Cases, Draft
from grader.problems.problem_set import Case, Part, Problem, Rules
from grader.problems.reading.given_tree import Tree, WrittenQuantity
from grader.problems.reading.mistakes import Mistakes
from grader.problems.reading.rules import read_rules
from grader.problems.reading.tables import GradingTable, MarkingTable, PartTable
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import SharedSteps
from grader.problems.statements import check_placeholders, default_prompt, in_words
from grader.problems.unknown import route_from_parts, solve_unknown
from grader.units import QuantityError, read_unit
from grader.worksheet.steps import Step, dependencies

Model = TypeVar("Model", bound=BaseModel)


def sound_part(report: Mistakes, model: type[Model], raw: Any, location: Location) -> Model | None:
    """The table as `model`, less its other keys and those whose mistakes are already reported."""
    if not isinstance(raw, dict):
        return None
    keys = {info.alias or name for name, info in model.model_fields.items()}
    kept = {key: raw[key] for key in raw if key in keys and not report.is_damaged((*location, key))}
    try:
        return model.model_validate(kept)
    except ValidationError as errors:
        for error in errors.errors():
            place = location + error["loc"]
            if not report.is_damaged(place):
                report.error("bad-value", place, f"{error['loc'][-1]}: {error['msg']}.")
        return None


def read_parts(
    report: Mistakes, raw: Mapping[str, Any], location: Location
) -> dict[str, tuple[PartTable, Location]]:
    parts: dict[str, tuple[PartTable, Location]] = {}
    seen = set()
    for index, item in enumerate(raw["parts"] if isinstance(raw.get("parts"), list) else ()):
        place = (*location, "parts", index)
        table = sound_part(report, PartTable, item, place)
        if table is None or any(
            report.is_damaged((*place, key)) for key in ("find", "formula", "with")
        ):
            continue
        if table.id.casefold() in seen:
            report.error("duplicate-id", (*place, "id"), f'The part id "{table.id}" is used twice.')
        else:
            seen.add(table.id.casefold())
            parts[table.id] = (table, place)
    return parts


def build_problem(
    report: Mistakes,
    raw: Mapping[str, Any],
    location: Location,
    geometry: Geometry,
    grading: GradingTable,
) -> Problem:
    def value(key: str, default: Any) -> Any:
        return raw[key] if isinstance(raw.get(key), type(default)) else default

    shared = SharedSteps(report)
    tree = Tree(geometry.givens, report, (*location, "given")).read(value("given", {}))
    constants = _constants(tree, value("constants", {}), (*location, "constants"))
    draft = Draft(shared, geometry, tree, constants, read_parts(report, raw, location))
    solved = solve_unknown(draft, value("such_that", {}), (*location, "such_that"))
    cases = Cases(draft, solved.step if solved else None)
    sheets = [cases.sheet(), *map(cases.sheet, draft.parts)]
    condition = None
    if solved and solved.target:
        for sheet in sheets:
            sheet.case.givens[f"such_that.{solved.name}"] = solved.target
        found = cases.lookup(sheets[0], solved.name)
        condition = found if isinstance(found, Step) else sheets[0].scope.step(found)
        route_from_parts(solved, cases)
    marking = sound_part(report, MarkingTable, raw, location) or MarkingTable()
    inherited = [(marking, location), (grading, ("grading",))]
    problem_id, statement = value("id", ""), value("statement", "").strip()
    if sheets[0].written:
        check_placeholders(report, statement, sheets[0].case, (*location, "statement"))
    results = {
        twin
        for sheet in sheets
        for name, step in sheet.case.solution.named.items()
        if geometry.describe(name) is not None
        for twin in (step, step.signed or step)
    }
    return Problem(
        id=problem_id,
        title=value("title", ""),
        statement=statement or None,
        geometry=geometry,
        parts=[_part(cases, problem_id, part_id, inherited) for part_id in draft.parts],
        case=sheets[0].case,
        graph=shared.graph,
        sources=shared.sources,
        places=shared.places,
        location=location,
        derived={step: text for step, text in shared.derived.items() if step.has_value},
        results=frozenset(results),
        unknown=solved.step if solved else None,
        unknown_unit=solved.unit if solved else None,
        condition=condition,
    )


def keyless_problem(report: Mistakes, raw: Mapping[str, Any], location: Location) -> Problem:
    """A problem whose plugin failed: its parts are known, and nothing else."""
    shared, case, problem_id = SharedSteps(report), Case(), str(raw.get("id"))
    parts = [
        Part(
            id=table.id,
            problem=problem_id,
            points=table.points,
            prompt=table.prompt or in_words(table.find or table.id),
            unit=read_unit("1"),
            step=shared.broken(table.id),
            case=case,
            rules=Rules(),
            location=place,
        )
        for table, place in read_parts(report, raw, location).values()
    ]
    return Problem(
        problem_id,
        str(raw.get("title", "")),
        None,
        None,
        parts,
        case,
        shared.graph,
        {},
        {},
        location,
    )


def _constants(
    tree: Tree, raw: Mapping[str, Any], location: Location
) -> dict[str, WrittenQuantity]:
    constants = {}
    for name, value in raw.items():
        place = (*location, name)
        if not re.fullmatch(NAME_PATTERN, name):
            message = f'The name "{name}" must be a letter, then letters, digits and _.'
            tree.report.error("bad-value", place, message)
        elif name in tree.root:
            tree.report.error(
                "duplicate-id", place, f'"{name}" is already a given. Rename the constant.'
            )
        else:
            tree.claim(name, place)
            constants[name] = WrittenQuantity(name, value, (), place)
    return constants


def _part(cases: Cases, problem: str, part_id: str, inherited: list[tuple[Any, Location]]) -> Part:
    report, geometry = cases.draft.shared.report, cases.draft.geometry
    table, location = cases.draft.parts[part_id]
    step, sheet = cases.part_step(part_id), cases.sheet(part_id)
    unit, rules = read_unit(step.kind.unit, step.kind), Rules()
    if step.has_value:
        rules = read_rules(
            report, [(table, location), *inherited], step.kind, f"{problem}.{part_id}"
        )
        try:
            unit = read_unit(table.unit, step.kind) if table.unit else unit
        except QuantityError as error:
            report.error(error.code, (*location, "unit"), f"unit: {error}")
        at = sheet.case.givens.get("at")
        positional = table.find in ("temperature", "gradient", "heat_flux", "outward_heat_flux")
        if at and at.has_value and not positional and at not in dependencies([step]):
            message = f"at: {table.find or 'The formula'} does not depend on position. Remove at."
            report.error("bad-value", (*location, "at"), message)
    if sheet.written:
        check_placeholders(report, table.prompt or "", sheet.case, (*location, "prompt"))
    words = in_words(table.find or part_id)
    description = geometry.describe(table.find or "") or words[:1].upper() + words[1:]
    return Part(
        id=part_id,
        problem=problem,
        points=table.points,
        prompt=table.prompt or default_prompt(description, sheet.case),
        unit=unit,
        step=step,
        case=sheet.case,
        rules=rules,
        location=location,
        published=None if table.published is None else str(table.published),
    )
