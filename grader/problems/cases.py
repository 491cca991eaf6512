"""Has a problem's geometry write its worksheets, and finds each part's step on one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from pydantic import ValidationError

from grader.findings import did_you_mean
from grader.plugin.geometry import Geometry
from grader.plugin.givens import GivenError, Givens
from grader.problems.problem_set import Case
from grader.problems.reading.given_tree import Tree, WrittenQuantity, flatten
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.quantities import read_formula
from grader.problems.reading.tables import PartTable
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import REPORTED, Scope, SharedSteps
from grader.units import QuantityError, kinds, read_unit
from grader.worksheet.expression import Name
from grader.worksheet.sheet import Worksheet
from grader.worksheet.steps import Missing, Step


class PluginError(Exception):
    """A plugin's own code raised; the cause is chained."""


@dataclass
class Draft:
    """A problem's tables, checked for structure."""

    shared: SharedSteps
    geometry: Geometry
    tree: Tree
    constants: dict[str, WrittenQuantity]
    parts: Mapping[str, tuple[PartTable, Location]]


@dataclass
class WrittenCase:
    case: Case
    scope: Scope
    written: bool


@dataclass
class Cases:
    """A problem's worksheets, with its unknown (if any) standing as the step `unknown`."""

    draft: Draft
    unknown: Step | None = None
    _sheets: dict[str, WrittenCase] = field(default_factory=dict)
    _steps: dict[str, Step] = field(default_factory=dict)
    _reading: list[str] = field(default_factory=list)

    def sheet(self, part_id: str | None = None) -> WrittenCase:
        table, location = self.draft.parts[part_id] if part_id else (None, ())
        key = repr((table.changes, table.at) if table else ({}, None))
        if key not in self._sheets:
            self._sheets[key] = self._write(table, location)
        return self._sheets[key]

    def part_step(self, part_id: str) -> Step:
        if part_id in self._reading:
            circle = [*self._reading[self._reading.index(part_id) :], part_id]
            route = " -> ".join(f"parts.{name}" for name in circle)
            raise MistakeError("circular-formula", f"The formulas go round in a circle: {route}.")
        if part_id not in self._steps:
            table, location = self.draft.parts[part_id]
            key = "find" if table.formula is None else "formula"
            self._reading.append(part_id)
            try:
                step = self._find(table, self.sheet(part_id))
            except MistakeError as error:
                self.draft.shared.report.mistake(error, (*location, key), key)
                step = self.draft.shared.broken(f"parts.{part_id}")
            self._steps[self._reading.pop()] = step
        return self._steps[part_id]

    def lookup(self, sheet: WrittenCase, name: str) -> Step | WrittenQuantity:
        """A result, or failing that a given, a constant or another part."""
        geometry, named, parts = self.draft.geometry, sheet.case.solution.named, self.draft.parts
        if name.startswith("parts.") and name[6:] in parts:
            return self.part_step(name[6:])
        entry, described = sheet.scope.entries.get(name), geometry.describe(name) is not None
        result = named.get(name)
        if result and not (described or isinstance(result.rule, Missing)):
            result = None  # A step of the working. A missing one stays, to say what to ask for.
        if result and result.has_value and entry and not entry.kinds:
            message = f'"{name}" is both a result and a constant. Rename the constant.'
            raise MistakeError("duplicate-id", message)
        if result and (result.has_value or not entry):
            return result
        if entry:
            return entry
        if not sheet.written and self._may_exist(name):
            return self.draft.shared.broken(name)
        offered = [item for item in named if geometry.describe(item) is not None]
        if name in geometry.results:
            message = f"These givens have no {name}."
        else:
            message = f'"{name}" is not a result of {geometry.name}, a given or a constant.'
        fallback = [] if sheet.written else [item for item in geometry.results if "<" not in item]
        known = [*offered, *fallback, *sheet.scope.entries, *(f"parts.{part}" for part in parts)]
        hint = (
            did_you_mean(name, set(known) - {name})
            or f" `grader plugins {geometry.name}` lists them."
        )
        raise MistakeError("unknown-result", message + hint)

    def _may_exist(self, name: str) -> bool:
        """Whether a name might be found once the mistakes in the givens are put right."""
        tree, geometry = self.draft.tree, self.draft.geometry
        if "." in name and name.partition(".")[0] not in (*tree.names, *tree.model.model_fields):
            return tree.report.is_damaged(tree.location)
        return geometry.describe(name) is not None

    def determined(self, sheet: WrittenCase, name: str, step: Step) -> Step:
        """The step, unless the givens leave it without a single value."""
        if REPORTED in step.lacks:
            return step
        if step.lacks:
            reasons = " ".join(step.lacks)
            raise MistakeError("undetermined", f"The givens do not determine {name}. {reasons}")
        if step.trials - {self.unknown}:
            faces = [
                item
                for item, other in sheet.case.solution.named.items()
                if item.endswith(f"side.{name}") and other.has_value
            ]
            instead = f", or ask for {' or '.join(faces)}" if faces else ""
            message = f'{name} depends on position. Add at = "..." to the part{instead}.'
            raise MistakeError("undetermined", message)
        return step

    def _find(self, table: PartTable, sheet: WrittenCase) -> Step:
        if table.find is not None and table.formula is not None:
            raise MistakeError("conflicting-givens", "Give find or formula, not both.")
        if table.find is None and table.formula is None:
            raise MistakeError("missing-key", "A part needs find or formula.")
        expression = (
            Name(table.find.strip()) if table.find is not None else read_formula(table.formula)
        )
        try:
            absolute = False if table.unit and read_unit(table.unit).is_difference else None
        except QuantityError:
            absolute = None

        def lookup(name: str) -> Step | WrittenQuantity:
            found = self.lookup(sheet, name)
            return self.determined(sheet, name, found) if isinstance(found, Step) else found

        return sheet.scope.formula(f"parts.{table.id}", expression, lookup, absolute=absolute)

    def _write(self, table: PartTable | None, location: Location) -> WrittenCase:
        draft, report = self.draft, self.draft.shared.report
        tree, constants, case = draft.tree, dict(draft.constants), Case()
        sound = not report.is_damaged(tree.location) and (table is None or self.sheet().written)
        for path, raw, place in flatten(table.changes if table else {}, (*location, "with")):
            try:
                if path in constants:
                    constants[path] = WrittenQuantity(path, raw, (), place, changed=True)
                else:
                    tree = tree.changed(path, raw, place)
                case.changed += (path,)
            except MistakeError as error:
                report.mistake(error, place, f"with.{path}")
                sound = False
        entries = {entry.path: entry for entry in tree.entries()} | constants
        if table and table.at is not None:
            entries["at"] = WrittenQuantity("at", table.at, (kinds.POSITION,), (*location, "at"))
        scope = Scope(draft.shared, entries, self.unknown)
        case.givens = {path: scope.step(entry) for path, entry in entries.items()}
        case.settings = tree.settings()
        given = (
            self._validate(tree, scope, (*location, "with") if table else None) if sound else None
        )
        if given is not None:
            sheet = Worksheet(draft.shared.graph, case.solution, case.givens.get("at"))
            try:
                draft.geometry.write(given, sheet)
            except (Exception, SystemExit) as error:
                raise PluginError from error
        return WrittenCase(case, scope, written=given is not None)

    def _validate(self, tree: Tree, scope: Scope, blame: Location | None) -> Givens | None:
        try:
            return tree.model.model_validate(tree.bound(scope.step))
        except ValidationError as errors:
            for error in errors.errors():
                cause = error.get("ctx", {}).get("error")
                keys = tuple(key for key in error["loc"] if not str(key).startswith("["))
                keys += cause.keys if isinstance(cause, GivenError) else ()
                message = str(cause) if cause else f"{error['msg']}."
                message = "It is missing." if error["type"] == "missing" else message
                path = tree.path_to(keys) or "given"
                tree.report.error("bad-givens", blame or tree.location + keys, f"{path}: {message}")
            return None
        except Exception as error:
            raise PluginError from error
