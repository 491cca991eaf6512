"""The unknown givens: further steps, solved so that the problem's such_that holds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from grader.problems.cases import CONDITION, NO_CHANGES, Cases, Changes, Sheet
from grader.problems.draft import Draft
from grader.problems.questions import Questions, kind_of_part
from grader.problems.reading.given_tree import WrittenQuantity, flatten
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.quantities import Sought, dimension_written, first_value, read_spec
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import REPORTED, is_unknown
from grader.problems.unknown_kinds import kind_of_unknown
from grader.units import Unit, kinds
from grader.worksheet.sheet import Solution, Worksheet
from grader.worksheet.steps import Step, System, Trial, Unknown, dependencies
from grader.worksheet.systems import MAX_UNKNOWNS

_LIST_FORM = '[{ find = "temperature", at = "10 mm", equals = "60 degC" }]'
_BALANCE = 'For a balance, make a step such as net = "gain - loss", and set that to zero.'


class Condition(NamedTuple):
    """One entry of such_that, as written."""

    find: str
    at: WrittenQuantity | None
    equals: Any
    path: str
    location: Location

    def sheet(self, cases: Cases, changes: Changes = NO_CHANGES) -> Sheet:
        return cases.sheet(changes, at=self.at, names=[self.find])


class Unknowns:
    """Solves a problem's unknowns, as it stands and again under a part's changes."""

    def __init__(self, draft: Draft, such_that: object, location: Location) -> None:
        self._draft, self._location = draft, location
        self._entries = [entry for entry in draft.givens.values() if is_unknown(entry.raw)]
        self._sought: dict[str, Sought] = {}
        self._trials: Questions | None = None
        self._solved: dict[str, tuple[dict[str, Step], dict[str, Step]]] = {}
        self.conditions: list[Condition] = []
        self.units: dict[Step, Unit | None] = {}
        """Every solved step, with the unit of its bounds if it has any."""
        if not draft.shared.report.is_damaged(location):
            self.conditions = _read_conditions(such_that, location)
            if self._count_is_right():
                self._trials = self._try()
        self.steps, self.givens = self.solve(NO_CHANGES)

    def solve(self, changes: Changes) -> tuple[dict[str, Step], dict[str, Step]]:
        """Each unknown's step, and the values in such_that, by path."""
        shared, key = self._draft.shared, repr(changes.table)
        if key not in self._solved:
            try:
                found = self._solve(self._trials.cases, changes) if self._trials else None
            except MistakeError as error:
                place = changes.location or error.keys or self._location
                shared.report.error(error.code, place, f"such_that: {error.message}")
                found = None
            self._solved[key] = found or (
                {e.path: shared.broken(e.path, *e.kinds[:1]) for e in self._entries},
                {path: shared.broken(path) for c in self.conditions for path in _paths(c)},
            )
        return self._solved[key]

    def fixed_results(self, cases: Cases) -> list[Step]:
        """The results that such_that fixes. Their positions must lie within the solid."""
        if not self.units:
            return []
        requirements = cases.sheet().case.solution.requirements
        for condition in self.conditions:
            requirements |= condition.sheet(cases).case.solution.requirements
        return [condition.sheet(cases).step(condition.find) for condition in self.conditions]

    def add_routes(self, questions: Questions) -> None:
        """A student may reach an unknown from any earlier answer that depends on it alone."""
        if not (self._trials and self.units):
            return
        rules = {
            s.rule.trial: (s, s.rule) for s in self.steps.values() if isinstance(s.rule, Unknown)
        }
        again = self.units.keys() - self.steps.values()
        for part_id, (table, _) in self._draft.parts.items():
            answered = questions.question(part_id).step
            if kind_of_part(table) != "number" or table.where or not answered.has_value:
                continue
            if again and not again.isdisjoint(dependencies([answered])):
                continue
            twin = self._trials.question(part_id).step
            if len(twin.trials) != 1 or twin.lacks or twin in rules:
                continue
            step, rule = rules[next(iter(twin.trials))]
            if twin is not rule.result or rule.system:
                alone = tuple(r for r in rule.requirements if r.trials == twin.trials)
                route = replace(rule, result=twin, target=answered, requirements=alone, system=None)
                self._draft.shared.graph.routes.setdefault(step, {})[twin] = route

    def _count_is_right(self) -> bool:
        entries, wanted, given = self._entries, len(self._entries), len(self.conditions)
        paths = " and ".join(entry.path for entry in entries)
        if wanted == given <= MAX_UNKNOWNS:
            return bool(entries)
        place = self._location
        if not entries:
            message = 'such_that needs an unknown: write one given as "?".'
        elif wanted > MAX_UNKNOWNS:
            place = entries[MAX_UNKNOWNS].location
            message = f"A problem may have at most {MAX_UNKNOWNS} unknowns. State some of {paths}."
        elif any(condition.find == "at" for condition in self.conditions):
            message = f"For a condition at a position, write such_that = {_LIST_FORM}."
        elif not given:
            place, example = entries[0].location, '{ "outside.surface_temperature" = "40 degC" }'
            message = f"{paths}: An unknown needs one condition: such_that = {example}."
        else:
            count = "Only one condition is" if given == 1 else f"{given} conditions are"
            fix = "Add a condition" if given < wanted else "Remove a condition"
            message = f"such_that: {count} given for {paths}. Each unknown needs one. {fix}."
        self._draft.shared.report.error("bad-unknown", place, message)
        return False

    def _try(self) -> Questions | None:
        """The problem with a trial value in the place of each unknown."""
        shared, trials = self._draft.shared, {}
        for entry in self._entries:
            try:
                kind = kind_of_unknown(self._draft, entry)
                bounded = isinstance(entry.raw, dict) and first_value(entry.raw) is not None
                raw = {"between": entry.raw["between"]} if bounded else "?"
                sought = read_spec(entry.raw if entry.kinds else raw, kind)
            except MistakeError as error:
                shared.report.mistake(error, entry.location, entry.path)
                continue
            assert isinstance(sought, Sought)
            self._sought[entry.path] = sought
            trials[entry.path] = shared.graph.add(entry.path, kind, Trial(), "unknown")
        return Questions(self._draft, trials) if len(trials) == len(self._entries) else None

    def _solve(
        self, cases: Cases, changes: Changes
    ) -> tuple[dict[str, Step], dict[str, Step]] | None:
        shared, trials = self._draft.shared, cases.unknowns
        new = {path: (raw, place) for path, raw, place in changes if path.startswith(CONDITION)}
        for path in new.keys() - {condition.path for condition in self.conditions}:
            known = " and ".join(condition.path for condition in self.conditions)
            raise MistakeError("unknown-key", f"There is no {path} to change. There is {known}.")
        equations, givens = [], {}
        for condition in self.conditions:
            raw, place = new.get(condition.path, (condition.equals, condition.location))
            stated = condition._replace(equals=raw, location=place)
            sheet = condition.sheet(cases, changes)
            try:
                equation = _equation(sheet, stated, changed=condition.path in new)
            except MistakeError as error:
                raise MistakeError(error.code, error.message, *place) from None
            if any(REPORTED in side.lacks for side in equation):
                return None
            equations.append(equation)
            givens[condition.path] = equation[1]
            if condition.at:
                givens[condition.at.path] = sheet.case.givens["at"]
        for path, trial in trials.items():
            if not any(trial in result.trials for result, _ in equations):
                message = f"No condition depends on {path}, so none can fix it. Use another result."
                raise MistakeError("bad-unknown", message)
        sheets = dict.fromkeys(c.sheet(cases, changes) for c in self.conditions)
        requirements = tuple(dict.fromkeys(r for sheet in sheets for r in _requirements(sheet)))
        between = {trials[path]: s.bounds for path, s in self._sought.items() if s.bounds}
        if len(trials) == 1:
            (trial,) = trials.values()
            rule = Unknown(trial, *equations[0], requirements, between.get(trial))
            rule = replace(rule, preferences=tuple(dict.fromkeys(_warnings(sheets, trial))))
            steps = [shared.graph.add(trial.name, trial.kind, rule, equations[0])]
        else:
            system = System(tuple(trials.values()), tuple(equations), requirements, between)
            steps = shared.graph.add_system(system)
        for entry, step in zip(self._entries, steps, strict=True):
            bounds = self._sought[entry.path].between
            self.units[step] = bounds[0].unit if bounds else None
            shared.places.setdefault(step, changes.location or entry.location)
        return dict(zip(trials, steps, strict=True)), givens


def _read_conditions(such_that: Any, location: Location) -> list[Condition]:
    if isinstance(such_that, Mapping) and not {"find", "equals"} <= such_that.keys():
        return [
            Condition(name, None, raw, CONDITION + name, place)
            for name, raw, place in flatten(such_that, location)
        ]
    tables = [such_that] if isinstance(such_that, Mapping) else such_that or []
    finds = [str(table["find"]).strip() for table in tables]
    conditions, counts = [], Counter(finds)
    for index, (find, table) in enumerate(zip(finds, tables, strict=True)):
        number = finds[: index + 1].count(find)
        path, place = (
            CONDITION + find + (f"_{number}" if counts[find] > 1 else ""),
            (*location, index),
        )
        at = None
        if "at" in table:
            at = WrittenQuantity(f"{path}.at", table["at"], (kinds.POSITION,), (*place, "at"))
        conditions.append(Condition(find, at, table["equals"], path, place))
    return conditions


def _paths(condition: Condition) -> list[str]:
    return [condition.path, *([condition.at.path] if condition.at else [])]


def _equation(sheet: Sheet, condition: Condition, *, changed: bool) -> tuple[Step, Step]:
    """The result that a condition names, at trial values of the unknowns, and its value."""
    name, unknowns = condition.find, " or ".join(sheet.unknowns)
    fix = f'Write such_that = [{{ find = "{name}", at = "...", equals = "..." }}]'
    result = sheet.determined(name, sheet.step(name, dimension_written(condition.equals)), fix)
    if REPORTED in result.lacks:
        return result, result
    if not result.trials:
        message = f"{name} does not depend on {unknowns}, so it cannot fix it."
        if isinstance(condition.equals, dict) and "formula" in condition.equals:
            message += f" {_BALANCE}"
        raise MistakeError("bad-unknown", message)
    if condition.at and sheet.case.givens["at"] not in dependencies([result]):
        raise MistakeError("bad-value", f"{name} does not depend on position. Remove at.")
    entry = WrittenQuantity(
        condition.path, condition.equals, (result.kind,), condition.location, changed=changed
    )
    target = sheet.scope.step(entry, lookup=sheet.lookup)
    if sheet.determined("its value", target, "Use one that does not").trials:
        message = (
            f"The value of {name} depends on {unknowns}. Use only parts and givens that do not. "
            f"{_BALANCE}"
        )
        raise MistakeError("circular-formula", message)
    return result, target


def _requirements(sheet: Sheet) -> list[Step]:
    """What must hold for trial values of the unknowns to be possible."""
    shared, solution = sheet.draft.shared, sheet.case.solution
    own = Solution(requirements=dict(solution.requirements))
    writer = Worksheet(shared.graph, own)
    derived = [step for step in sheet.case.givens.values() if step in shared.derived]
    for step in [*solution.named.values(), *derived]:
        bounded = step.kind.positive or step.kind.minimum == 0
        if bounded and step.trials and (step.kind.absolute or step in shared.derived):
            writer.require("x >= 0", "", x=step)
    return [s for s in own.requirements if s.trials and not (s.lacks or sheet.positions(s))]


def _warnings(sheets: Iterable[Sheet], trial: Step) -> Iterator[Step]:
    """What the geometries want of the unknown for their methods to hold. It picks among roots."""
    for sheet in sheets:
        for step, blame in sheet.case.solution.warnings.items():
            if blame is trial and not (step.lacks or sheet.positions(step)):
                yield step
