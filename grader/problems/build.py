"""One problem's tables to a Problem."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from grader.plugin.geometry import Geometry
from grader.problems import suggestions
from grader.problems.cases import CONDITION
from grader.problems.draft import read_draft, read_parts
from grader.problems.draws import Draw
from grader.problems.growth import ask_all
from grader.problems.names import symbol_meanings
from grader.problems.problem_set import Case, Option, Part, Problem, Rules
from grader.problems.questions import Question, Questions, kind_of_part
from grader.problems.reading.mistakes import MistakeError, Mistakes
from grader.problems.reading.rules import read_rules
from grader.problems.reading.structure import MAIN, sound_part
from grader.problems.reading.tables import GradingTable, MarkingTable
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import SharedSteps
from grader.problems.statements import (
    check_placeholders,
    default_prompt,
    heading,
    in_words,
    paths_behind,
)
from grader.problems.unknown import Unknowns
from grader.units import QuantityError, read_unit
from grader.worksheet.expression import Expression, Name, Number
from grader.worksheet.steps import Formula, Step, dependencies

_POSITIONAL = ("temperature", "gradient", "heat_flux", "outward_heat_flux")
_KEEP_WHOLE = ("+", "-", "*", "neg", "abs", "min", "max")


def build_problem(
    report: Mistakes,
    raw: Mapping[str, Any],
    location: Location,
    geometries: Mapping[str, Geometry],
    grading: GradingTable,
) -> Problem:
    """`geometries` has each body's, by the body's name. Raises PluginError if one fails."""
    # One formula can show that a constant in degrees is a temperature, and so settle a doubt in
    # another. The problem is then read again, until nothing more is learned.
    degrees: dict[str, bool] = {}
    while True:
        shared = SharedSteps(Mistakes(report.source, damaged=report.damaged), degrees)
        problem = _build(shared, raw, location, geometries, grading)
        learned = {path: next(iter(uses)) for path, uses in shared.uses.items() if len(uses) == 1}
        if learned.keys() <= degrees.keys():
            report.findings |= shared.report.findings
            return problem
        degrees = learned | degrees


def _build(
    shared: SharedSteps,
    raw: Mapping[str, Any],
    location: Location,
    geometries: Mapping[str, Geometry],
    grading: GradingTable,
) -> Problem:
    def text(key: str) -> str:
        return raw[key] if isinstance(raw.get(key), str) else ""

    report, draft = shared.report, read_draft(shared, raw, location, geometries)
    unknowns = Unknowns(draft, raw.get("such_that"), (*location, "such_that"))
    questions = Questions(draft, unknowns.steps, unknowns.solve)
    first = questions.cases.sheet()
    for name, entry in draft.steps.items():
        try:
            first.lookup(name)
        except MistakeError as error:
            report.mistake(error, entry.location, name)
    asked = ask_all(questions)
    for case in [first.case, *(question.case for question in asked.values())]:
        case.givens |= {path: s for path, s in unknowns.givens.items() if path not in case.givens}
    conditions = unknowns.fixed_results(questions.cases)
    unknowns.add_routes(questions)
    if first.written:
        check_placeholders(report, text("statement"), first.case, (*location, "statement"))
    results = {
        twin
        for sheet in questions.cases.sheets.values()
        for name, step in sheet.case.solution.named.items()
        if name in draft.steps or draft.describe(name) is not None
        for twin in (step, step.signed or step)
    }
    problem = Problem(
        id=text("id"),
        title=text("title"),
        statement=text("statement").strip() or None,
        geometry=geometries.get(MAIN),
        parts=[],
        case=first.case,
        graph=shared.graph,
        sources=shared.sources,
        places=shared.places,
        location=location,
        derived={step: text for step, text in shared.derived.items() if step.has_value},
        results=frozenset(results),
        unknowns=list(unknowns.units),
        unknown_units=unknowns.units,
        conditions=conditions,
        bodies={name: geometry for name, geometry in geometries.items() if name != MAIN},
        step_names=tuple(draft.steps),
        authored=frozenset(shared.authored),
    )
    if first.written and not report.is_damaged((*location, "look_up")):
        problem.look_up = _look_up(report, raw.get("look_up", []), problem)
    marking = sound_part(report, MarkingTable, raw, location) or MarkingTable()
    inherited = [(marking, location), (grading, ("grading",))]
    problem.parts = [_part(problem, part_id, asked[part_id], inherited) for part_id in asked]
    return problem


def keyless_problem(report: Mistakes, raw: Mapping[str, Any], location: Location) -> Problem:
    """A problem whose plugin failed: its parts are known, and nothing else."""
    shared, case, problem_id = SharedSteps(report), Case(), str(raw.get("id"))
    parts = []
    for table, place in read_parts(report, raw, location).values():
        texts = ["Yes", "No"] if table.yes_if else [choice.text for choice in table.choices or ()]
        parts.append(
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
                kind=kind_of_part(table),
                choices=tuple(Option(text, None) for text in texts),
            )
        )
    return Problem(
        id=problem_id,
        title=str(raw.get("title", "")),
        statement=None,
        geometry=None,
        parts=parts,
        case=case,
        graph=shared.graph,
        sources={},
        places={},
        location=location,
    )


def _look_up(report: Mistakes, names: list[str], problem: Problem) -> frozenset[Step]:
    givens, found = problem.case.givens, set()
    for index, name in enumerate(names):
        steps = [givens[path] for path in paths_behind(name, problem.case) if path in givens]
        sources = [problem.sources.get(step) for step in steps if step.has_value]
        place = (*problem.location, "look_up", index)
        if not steps:
            hint = suggestions.instead_of(name, givens)
            report.error("unknown-name", place, f'look_up: "{name}" is not a given.{hint}')
        elif any(source is None or isinstance(source, Draw) for source in sources):
            message = f"look_up: No table has a drawn, derived or unknown value. State {name}."
            report.error("bad-value", place, message)
        found.update(steps)
    return frozenset(found)


def _part(
    problem: Problem, part_id: str, question: Question, inherited: list[tuple[Any, Location]]
) -> Part:
    draft, step, case = question.sheet.draft, question.step, question.case
    report, (table, location) = draft.shared.report, draft.parts[part_id]
    kind = kind_of_part(table)
    unit, rules = read_unit(step.kind.unit, step.kind), Rules()
    if not step.lacks:
        rules = read_rules(
            report,
            [(table, location), *inherited],
            step.kind if kind == "number" else None,
            f"{problem.id}.{part_id}",
            whole=kind == "number" and _is_rounded(step, {}) is True,
        )
        try:
            unit = read_unit(table.unit, step.kind) if table.unit else unit
        except QuantityError as error:
            wrong = str(error) if kind in ("number", "expression") else "This answer has none."
            report.error(error.code, (*location, "unit"), f"unit: {wrong}")
        at = case.givens.get("at")
        needs_it = table.find in _POSITIONAL or kind == "written"
        if at and at.has_value and not needs_it and at not in dependencies([step]):
            message = f"at: {table.find or 'The formula'} does not depend on position. Remove at."
            report.error("bad-value", (*location, "at"), message)
        for path in case.changed:
            if path.startswith(CONDITION) and path not in case.givens:
                report.error("unknown-key", (*location, "with"), f"with: There is no {path}.")
        if question.sheet.written:
            for index, choice in enumerate(question.choices):
                place = (*location, "choices", index, "text")
                check_placeholders(report, choice.text, case, place)
    if question.sheet.written and not (step.lacks and table.where):
        check_placeholders(report, table.prompt or "", case, (*location, "prompt"))
    own = table.find in draft.steps or table.find in draft.constants
    description = None if own else problem.describe(table.find or "")
    prompt = table.prompt or default_prompt(description or heading(table.find or part_id), case)
    if meanings := symbol_meanings(problem, case, table.symbols or {}, question.symbols):
        stop = "" if prompt.rstrip().endswith((".", "?", "!", ":", "$$")) else "."
        prompt = f"{prompt.rstrip()}{stop} {meanings}"
    return Part(
        id=part_id,
        problem=problem.id,
        points=table.points,
        prompt=prompt,
        unit=unit,
        step=step,
        case=case,
        rules=rules,
        location=location,
        published=None if table.published is None else str(table.published),
        kind=kind,
        choices=question.choices,
        symbols=question.symbols,
    )


def _is_rounded(step: Step, seen: dict[Step, bool | None]) -> bool | None:
    """True for a whole number that floor or ceil gave, False for another whole number, and None
    for anything else."""

    def of(node: Expression, rule: Formula) -> bool | None:
        if isinstance(node, Number):
            return False if node.value.is_integer() else None
        if isinstance(node, Name):
            return _is_rounded(rule.symbols[node.name], seen)
        if node.operator in ("floor", "ceil"):
            return True
        if node.operator not in _KEEP_WHOLE:
            return None
        operands = [of(operand, rule) for operand in node.operands]
        return None if None in operands else any(operands)

    if step not in seen:
        rule = step.rule
        seen[step] = of(rule.expression, rule) if isinstance(rule, Formula) else None
    return seen[step]
