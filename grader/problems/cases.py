"""Has a problem's geometries write a worksheet for each set of givens, and finds names on it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from pydantic import ValidationError

from grader.plugin.givens import GivenError, Givens
from grader.problems import suggestions
from grader.problems.draft import Draft
from grader.problems.problem_set import Case
from grader.problems.reading.given_tree import Tree, WrittenQuantity, flatten
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.reserved import is_reserved_result
from grader.problems.reading.structure import MAIN
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import REPORTED, Scope
from grader.units.kinds import Dimension
from grader.worksheet.sheet import Solution, Worksheet
from grader.worksheet.step_graph import MAX_STEPS, StepGraph
from grader.worksheet.steps import Missing, Step, dependencies

CONDITION = "such_that."
"""What the paths of the values in a problem's such_that begin with."""


class PluginError(Exception):
    """A plugin's own code raised in the geometry with this name. The cause is chained."""


@dataclass(frozen=True)
class Changes:
    """A part's `with`, as written."""

    table: Mapping[str, object] = field(default_factory=dict)
    location: Location = ()

    def __iter__(self) -> Iterator[tuple[str, object, Location]]:
        return flatten(self.table, self.location)


NO_CHANGES = Changes()


class Cases:
    """A problem's worksheets, on which each unknown given stands as its step in `unknowns`."""

    def __init__(
        self, draft: Draft, unknowns: Mapping[str, Step], part_step: Callable[[str], Step]
    ) -> None:
        self.draft, self.unknowns, self.part_step = draft, unknowns, part_step
        self.sheets: dict[object, Sheet] = {}

    def sheet(
        self,
        changes: Changes = NO_CHANGES,
        *,
        at: WrittenQuantity | None = None,
        names: Collection[str] = (),
        unknowns: Mapping[str, Step] | None = None,
    ) -> Sheet:
        """The worksheet with these changes. `at` is a position in the bodies that `names` use."""
        unknowns = unknowns or self.unknowns
        placed = frozenset(self.draft.bodies if at else ())
        if len(placed) > 1:
            placed = self.sheet(changes, unknowns=unknowns).bodies_to_place(names)
        key = (repr(changes.table), at and (at.path, repr(at.raw)), placed, *unknowns.values())
        if key not in self.sheets:
            # Filed before it is written, since a derived given may lead back to it.
            self.sheets[key] = Sheet(self, changes, at, placed, unknowns)
            self.sheets[key].write()
        return self.sheets[key]


class Sheet:
    """One worksheet as it is being written. A body is written when a result of it is needed."""

    def __init__(
        self,
        cases: Cases,
        changes: Changes,
        at: WrittenQuantity | None,
        placed: Collection[str],
        unknowns: Mapping[str, Step],
    ) -> None:
        draft = cases.draft
        self.case, self.draft, self.unknowns = Case(), draft, unknowns
        self._cases, self._changes, self._placed = cases, changes, placed
        self._is_first = not changes.table and at is None
        self._trees = {name: body.tree for name, body in draft.bodies.items()}
        self._solutions: dict[str, Solution] = {}
        self._unsound = {
            name for name, tree in self._trees.items() if tree.report.is_damaged(tree.location)
        }
        constants = self._apply(changes)
        entries = {e.path: e for tree in self._trees.values() for e in tree.entries()} | constants
        self.scope = Scope(
            draft.shared, entries | ({"at": at} if at else {}), unknowns, self._given
        )

    @property
    def written(self) -> bool:
        """Whether the givens were sound enough for every body to be written."""
        return not self._unsound

    def write(self) -> None:
        if not self._is_first:
            self._unsound |= self._cases.sheet()._unsound
        case, scope = self.case, self.scope
        case.givens = {path: scope.step(entry) for path, entry in scope.entries.items()}
        for name, tree in self._trees.items():
            case.settings |= tree.settings()
            solution = self._solution(name)
            case.solution.named |= solution.named
            case.solution.requirements |= solution.requirements
            case.solution.warnings |= solution.warnings
            case.solution.pictures += solution.pictures

    def step(self, name: str, dimension: Dimension | None = None) -> Step:
        found = self.lookup(name, dimension)
        return found if isinstance(found, Step) else self.scope.step(found)

    def lookup(self, name: str, dimension: Dimension | None = None) -> Step | WrittenQuantity:
        """A part, a step or a result, or failing that a given or a constant.

        `dimension` is what it is expected to have, which helps to suggest another name.
        """
        draft, body = self.draft, self.draft.body_of(name)
        if name.startswith("parts.") and name[6:] in draft.parts:
            return self._cases.part_step(name[6:])
        if name in draft.steps or name in draft.constants:
            return self._own(name)
        entry, result = self.scope.entries.get(name), self._result(name)
        if result and (result.has_value or not entry):
            return result
        if entry:
            return entry
        if body in self._unsound and self._may_exist(name, self._trees[body]):
            return draft.shared.broken(name)
        raise MistakeError("unknown-result", self._not_found(name, dimension))

    def determined(self, name: str, step: Step, fix: str | None) -> Step:
        """The step, unless the givens leave it without a single value.

        `fix` says how to give it a position. With None it may depend on position.
        """
        if REPORTED in step.lacks:
            return step
        if step.lacks:
            reasons = " ".join(step.lacks)
            raise MistakeError("undetermined", f"The givens do not determine {name}. {reasons}")
        if fix and self.positions(step):
            faces = suggestions.at_the_faces(name, self.draft.body_of(name), self._results())
            instead = f", or ask for {' or '.join(faces)}" if faces else ""
            raise MistakeError("undetermined", f"{name} depends on position. {fix}{instead}.")
        return step

    def positions(self, step: Step) -> frozenset[Step]:
        """The position that the step varies with, if it does."""
        return step.trials.difference(self.unknowns.values())

    def bodies_to_place(self, names: Collection[str]) -> frozenset[str]:
        """The bodies through which these names vary with position."""
        try:
            return self._bodies_varied([self.step(name) for name in names])
        except MistakeError:
            return frozenset()  # It is reported when the name is looked up for the part.

    def case_along(self, profile: Step) -> Case:
        """The case, with a position bounded only by the bodies that `profile` runs through."""
        varied, solution = self._bodies_varied([profile]), self.case.solution
        if len(varied) == len(self._solutions):
            return self.case
        requirements = {
            step: blame
            for name, own in self._solutions.items()
            for step, blame in own.requirements.items()
            if name in varied or not self.positions(step)
        }
        return replace(self.case, solution=replace(solution, requirements=requirements))

    def _bodies_varied(self, steps: list[Step]) -> frozenset[str]:
        varying = set(dependencies(steps, lambda step: bool(self.positions(step))))
        return frozenset(
            name
            for name, solution in self._solutions.items()
            if any(step in varying and step.inputs for step in solution.named.values())
        )

    def _apply(self, changes: Changes) -> dict[str, WrittenQuantity]:
        """Change the bodies' givens. Returns the constants, changed too."""
        constants = dict(self.draft.constants)
        for path, raw, place in changes:
            body = self.draft.body_of(path)
            try:
                if path in constants:
                    constants[path] = WrittenQuantity(path, raw, (), place, changed=True)
                elif path in self.draft.steps:
                    message = "A step cannot be changed. Change a given that it follows from."
                    raise MistakeError("unknown-key", message)
                elif body in self._trees and not path.startswith(CONDITION):
                    self._trees[body] = self._trees[body].changed(path, raw, place)
                elif not path.startswith(CONDITION):
                    hint = suggestions.instead_of(path, dict.fromkeys(self.draft.givens))
                    raise MistakeError("unknown-key", f"There is no such given.{hint}")
                self.case.changed += (path,)
            except MistakeError as error:
                self.draft.shared.report.mistake(error, place, f"with.{path}")
                self._unsound |= self._trees.keys()
        return constants

    def _given(self, entry: WrittenQuantity, name: str) -> Step | WrittenQuantity:
        """What a name means in the formula of the derived given `entry`."""
        entries = self.scope.entries
        if entry.changed and (
            name == entry.path or (name not in entries and name in self.draft.givens)
        ):
            before = self._cases.sheet()
            given = before.scope.entries.get(name)
            return before.scope.step(given) if given else before.step(name)
        if name in entries:
            return entries[name]
        if name in self.draft.steps or self._is_offered(name):
            found = self.lookup(name)
            if isinstance(found, Step):
                return self.determined(name, found, "Use a result with one value")
        known = dict.fromkeys([*entries, *self.draft.steps, *self._declared_results()])
        hint = suggestions.instead_of(name, known)
        raise MistakeError("unknown-name", f'Nothing here is called "{name}".{hint}')

    def _own(self, name: str) -> Step | WrittenQuantity:
        """The author's step or constant."""
        main = self.draft.bodies.get(MAIN)
        if main and is_reserved_result(main.geometry.name, name):
            result = self._result(name)
            if result and result.has_value:
                own = "step" if name in self.draft.steps else "constant"
                message = f'"{name}" is both a result and a {own}. Rename the {own}.'
                raise MistakeError("duplicate-id", message)
        if name not in self.draft.steps:
            return self.scope.entries[name]
        step = self.scope.named_step(
            self.draft.steps[name], self.lookup, self.draft.asked_unit(name)
        )
        self.case.solution.named[name] = step
        return step

    def _result(self, name: str) -> Step | None:
        body = self.draft.body_of(name)
        if body not in self._trees:
            return None
        with self.scope.waiting_for(name):
            is_early = body not in self._solutions and self.draft.describe(name) is None
            if is_early and self._is_offered(name):
                return self._restated(body, name)
            step = self._solution(body).named.get(name)
        # Other steps are only working. A missing one stays, to say what to ask for instead.
        if step and (self._is_offered(name) or isinstance(step.rule, Missing)):
            return step
        return None

    def _restated(self, body: str, name: str) -> Step | None:
        """A given in another form, before its body is written, from only the givens that it needs.

        The soil round a pipe needs the lagging's radius, and the pipe needs the soil's resistance.
        """
        tree, graph = self._trees[body], self.draft.shared.graph
        unread = {e.path for e in tree.entries() if isinstance(e.raw, dict) and "formula" in e.raw}

        def step_for(entry: WrittenQuantity) -> Step:
            if entry.path in unread:
                return graph.add(entry.path, entry.kinds[0], Missing(entry.path), "unread")
            return self.scope.step(entry)

        while True:
            steps_only = replace(graph, routes={}, slips={}, approximations={})
            step = self._written(body, tree.bound(step_for), steps_only).named.get(name)
            if step is None or unread.isdisjoint(step.lacks):
                return step
            unread.difference_update(step.lacks)

    def _is_offered(self, name: str) -> bool:
        """A result, or a given that was stated in another form, as a radius is by a thickness."""
        if self.draft.describe(name) is not None:
            return True
        tree = self._trees.get(self.draft.body_of(name))
        return tree is not None and name not in self.scope.entries and tree.could_give(name)

    def _results(self) -> dict[str, Step]:
        named = (item for solution in self._solutions.values() for item in solution.named.items())
        return {name: step for name, step in named if self._is_offered(name)}

    def _declared_results(self, bodies: Collection[str] | None = None) -> list[str]:
        return [
            body.tree.prefix + result
            for name, body in self.draft.bodies.items()
            for result in body.geometry.results
            if "<" not in result and (bodies is None or name in bodies)
        ]

    def _may_exist(self, name: str, tree: Tree) -> bool:
        """Whether a name might be found once the mistakes in the givens are put right."""
        head, dot, _ = name.removeprefix(tree.prefix).partition(".")
        if dot and head not in (*tree.names, *tree.model.model_fields):
            return tree.report.is_damaged(tree.location)
        return self._is_offered(name)

    def _not_found(self, name: str, dimension: Dimension | None) -> str:
        draft = self.draft
        known: dict[str, Step | None] = dict.fromkeys(self._declared_results(self._unsound))
        known |= {result: step for result, step in self._results().items() if not step.lacks}
        known |= dict.fromkeys([*self.scope.entries, *draft.steps]) | self.case.givens
        others = (part for part, (table, _) in draft.parts.items() if table.find != name)
        known |= dict.fromkeys(f"parts.{part}" for part in others)
        known.pop(name, None)
        hint = suggestions.instead_of(name, known, dimension)
        if name == "e":
            hint = " For a power of e, write exp(...)."
        elif re.match(r"[-.\d]", name):
            hint = " Give the name of a quantity here, and not its value."
        elif re.search(r"[*/+^(]| - ", name):
            hint = ' For arithmetic, write formula = "..." in a part, or add a step.'
        body = draft.bodies.get(draft.body_of(name))
        if body is None:
            return f'"{name}" is not a step, a constant or a result of a body.{hint}'
        geometry = body.geometry
        if name.rpartition(".")[2] == "position":
            hint = ' To ask for one, add where = { temperature = "0 degC" } to the part.'
        hint = hint or f" `grader plugins {geometry.name}` lists them."
        if name.removeprefix(body.tree.prefix) in geometry.results:
            return f"These givens have no {name}.{hint}"
        return f'"{name}" is not a result of {geometry.name}, a given or a constant.{hint}'

    def _solution(self, name: str) -> Solution:
        if name not in self._solutions:
            steps = self._trees[name].bound(self.scope.step)
            self._solutions[name] = self._written(name, steps, self.draft.shared.graph)
        return self._solutions[name]

    def _written(self, name: str, steps: object, graph: StepGraph) -> Solution:
        tree, geometry, solution = self._trees[name], self.draft.bodies[name].geometry, Solution()
        at = self.scope.step(self.scope.entries["at"]) if name in self._placed else None
        try:
            given = None if name in self._unsound else self._validate(tree, steps)
            if given is None:
                self._unsound.add(name)
            else:
                geometry.write(given, Worksheet(graph, solution, at, prefix=tree.prefix))
        except (Exception, SystemExit) as error:
            if len(graph.steps) >= MAX_STEPS:
                raise OverflowError from error  # The problem's size is at fault, not the plugin.
            raise PluginError(geometry.name) from error
        return solution

    def _validate(self, tree: Tree, steps: object) -> Givens | None:
        try:
            return tree.model.model_validate(steps)
        except ValidationError as errors:
            for error in errors.errors():
                cause = error.get("ctx", {}).get("error")
                keys = tuple(key for key in error["loc"] if not str(key).startswith("["))
                keys += cause.keys if isinstance(cause, GivenError) else ()
                message = str(cause) if cause else f"{error['msg']}."
                message = "It is missing." if error["type"] == "missing" else message
                place = self._changes.location if self._changes.table else tree.location + keys
                path = tree.prefix + (tree.path_to(keys) or "given")
                tree.report.error("bad-givens", place, f"{path}: {message}")
            return None
