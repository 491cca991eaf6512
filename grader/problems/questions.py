"""What each part asks for, as steps on the problem's worksheets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from string import ascii_lowercase

from grader.problems.cases import CONDITION, Cases, Changes, Sheet
from grader.problems.conditions import read_condition
from grader.problems.draft import Draft, unit_of
from grader.problems.position import asks_for_position, find_position
from grader.problems.problem_set import Case, Option, PartKind
from grader.problems.reading.given_tree import WrittenQuantity
from grader.problems.reading.mistakes import MistakeError
from grader.problems.reading.quantities import read_formula
from grader.problems.reading.tables import PartTable
from grader.problems.reading.toml_positions import Location
from grader.problems.scope import REPORTED
from grader.units import kinds
from grader.worksheet.expression import Expression, Name, names
from grader.worksheet.steps import Choice, Step, dependencies

SolveAgain = Callable[[Changes], tuple[Mapping[str, Step], Mapping[str, Step]]]
"""Gives the unknowns under a part's changes, and the values that such_that then has, by path."""

_ADD_AT = 'Add at = "..." to the part'
_ASKING_KEYS = ("find", "formula", "yes_if", "choices", "written")


@dataclass
class Question:
    sheet: Sheet
    case: Case
    step: Step
    choices: tuple[Option, ...] = ()
    symbols: dict[str, Step] = field(default_factory=dict)


def kind_of_part(table: PartTable) -> PartKind:
    if table.yes_if is not None:
        return "yes-no"
    if table.choices:
        return "choice"
    return "written" if table.written else "expression" if table.symbols else "number"


class Questions:
    """Reads each part once, when it is first needed."""

    def __init__(
        self, draft: Draft, unknowns: Mapping[str, Step], solve_again: SolveAgain | None = None
    ) -> None:
        self.draft, self.cases = draft, Cases(draft, unknowns, self.number)
        self._solve_again = solve_again
        self._read: dict[str, Question] = {}
        self._reading: list[str] = []

    def number(self, part_id: str) -> Step:
        """What parts.<id> means in a formula."""
        if kind_of_part(self.draft.parts[part_id][0]) not in ("number", "expression"):
            message = f"parts.{part_id} is not a number, so a formula cannot use it."
            raise MistakeError("bad-formula", message)
        return self.question(part_id).step

    def question(self, part_id: str) -> Question:
        if part_id in self._reading:
            circle = [*self._reading[self._reading.index(part_id) :], part_id]
            route = " -> ".join(f"parts.{name}" for name in circle)
            raise MistakeError("circular-formula", f"The formulas go round in a circle: {route}.")
        if part_id not in self._read:
            table, location = self.draft.parts[part_id]
            shared = self.draft.shared
            self._reading.append(part_id)
            try:
                question = self._ask(table, location)
            except MistakeError as error:
                keys = error.keys or ("find" if table.formula is None else "formula",)
                shared.report.error(error.code, location + keys, f"{keys[0]}: {error.message}")
                sheet = self.cases.sheet(Changes(table.changes, (*location, "with")))
                at = {"at": shared.broken("at")} if table.at is not None else {}
                case = replace(sheet.case, givens=sheet.case.givens | at)
                question = Question(sheet, case, shared.broken(f"parts.{part_id}"))
            self._read[self._reading.pop()] = question
        return self._read[part_id]

    def _ask(self, table: PartTable, location: Location) -> Question:
        _check_keys(table)
        formulas = _formulas(table)
        used = [name for formula in formulas.values() for name in names(formula)]
        is_position = asks_for_position(table)
        at = None
        if table.at is not None and not is_position:
            at = WrittenQuantity("at", table.at, (kinds.POSITION,), (*location, "at"))
        changes = Changes(table.changes, (*location, "with"))
        sheet = self.cases.sheet(changes, at=at, names=used)
        if self._solve_again and self._asks_again(sheet, at, [] if is_position else used):
            unknowns, targets = self._solve_again(changes)
            sheet = self.cases.sheet(changes, at=at, names=used, unknowns=unknowns)
            sheet.case.givens |= targets
        if is_position:
            return Question(sheet, *find_position(sheet, table, location))
        if table.written:
            return Question(sheet, sheet.case, self.draft.shared.number(f"parts.{table.id}", 0))
        if kind_of_part(table) in ("yes-no", "choice"):
            return self._choose(sheet, table, formulas)
        is_profile = "at" in (table.symbols or {}).values()
        (expression,) = formulas.values()
        step = self._formula(sheet, table, expression, None if is_profile else _ADD_AT)
        case = sheet.case_along(step) if sheet.positions(step) else sheet.case
        return Question(sheet, case, step, symbols=self._symbols(sheet, table, step))

    def _asks_again(self, sheet: Sheet, at: WrittenQuantity | None, used: list[str]) -> bool:
        """Whether a part's changes can reach its answer only by changing an unknown."""
        if any(path.startswith(CONDITION) for path in sheet.case.changed):
            return True
        if not sheet.case.changed or not used:
            return False
        before = self.cases.sheet(at=at, names=used)
        try:
            steps = {name: sheet.step(name) for name in used if not name.startswith("parts.")}
            untouched = all(step is before.step(name) for name, step in steps.items())
        except MistakeError:
            return False
        unknowns = set(self.cases.unknowns.values())
        kept = all(sheet.case.givens.get(path) in unknowns for path in self.cases.unknowns)
        return untouched and kept and not unknowns.isdisjoint(dependencies(steps.values()))

    def _formula(
        self, sheet: Sheet, table: PartTable, expression: Expression, fix: str | None
    ) -> Step:
        unit = None if table.yes_if or table.choices else unit_of(table)
        dimension = unit.dimension if unit and isinstance(expression, Name) else None

        def lookup(name: str) -> Step | WrittenQuantity:
            found = sheet.lookup(name, dimension)
            return sheet.determined(name, found, fix) if isinstance(found, Step) else found

        return sheet.scope.formula(f"parts.{table.id}", expression, lookup, unit=unit)

    def _choose(
        self, sheet: Sheet, table: PartTable, formulas: Mapping[Location, Expression]
    ) -> Question:
        shared, name = self.draft.shared, f"parts.{table.id}"
        steps = {}
        for keys, formula in formulas.items():
            with _blaming(*keys):
                steps[keys] = self._formula(sheet, table, formula, _ADD_AT)
        options = [Option("Yes", steps.get(("yes_if",))), Option("No", None)]
        if table.choices:
            always = shared.number("always", 1)
            options = [
                Option(text.strip(), always if when is True else steps.get(("choices", i, "when")))
                for i, (text, when) in enumerate((c.text, c.when) for c in table.choices)
            ]
        branches = tuple(
            (option.condition, shared.number("choice", index))
            for index, option in enumerate(options)
            if option.condition or not table.choices
        )
        step = shared.graph.add(name, kinds.NUMBER, Choice(branches), branches)
        return Question(sheet, sheet.case, step, choices=tuple(options))

    def _symbols(self, sheet: Sheet, table: PartTable, key: Step) -> dict[str, Step]:
        if REPORTED in key.lacks:
            return {}
        symbols, positions = {}, sheet.positions(key)
        for symbol, name in (table.symbols or {}).items():
            with _blaming("symbols", symbol):
                if "." in symbol:
                    message = f'The symbol comes first: {name} = "{symbol}".'
                    raise MistakeError("bad-value", message)
                if name != "at" or table.at is not None:
                    step = sheet.step(name)
                    fix = None if sheet.positions(step) <= positions else _ADD_AT
                    symbols[symbol] = sheet.determined(name, step, fix)
                elif len(positions) == 1:
                    (symbols[symbol],) = positions
                else:
                    message = f"{table.find or 'The formula'} does not vary with one position."
                    raise MistakeError("bad-value", f'{message} Remove {symbol} = "at".')
        return symbols


@contextmanager
def _blaming(*keys: str | int) -> Iterator[None]:
    try:
        yield
    except MistakeError as error:
        raise MistakeError(error.code, error.message, *keys) from None


def _formulas(table: PartTable) -> dict[Location, Expression]:
    """The part's formula or conditions, by the keys that lead to each."""
    if table.find is not None:
        return {("find",): Name(table.find.strip())}
    if table.formula is not None:
        return {("formula",): read_formula(table.formula)}
    texts: dict[Location, object] = {("yes_if",): table.yes_if}
    texts |= {("choices", at, "when"): item.when for at, item in enumerate(table.choices or ())}
    formulas = {}
    for keys, text in texts.items():
        if isinstance(text, str):
            with _blaming(*keys):
                formulas[keys] = read_condition(text)
    return formulas


def _check_keys(table: PartTable) -> None:
    asking = [key for key in _ASKING_KEYS if getattr(table, key) not in (None, False)]
    if len(asking) > 1:
        message = f"Give {asking[0]} or {asking[1]}, not both."
        raise MistakeError("conflicting-givens", message, asking[1])
    if not asking:
        others = "" if table.symbols or table.where else ", or else yes_if, choices or written"
        raise MistakeError("missing-key", f"A part needs find or formula{others}.")
    if table.symbols and (asking[0] not in ("find", "formula") or table.where):
        message = f"A part with {'where' if table.where else asking[0]} cannot have symbols."
        raise MistakeError("conflicting-givens", message, "symbols")
    if table.where is not None and not asks_for_position(table):
        raise MistakeError("conflicting-givens", 'It goes with find = "position".', "where")
    if table.choices:
        _check_choices([choice.text.strip().casefold() for choice in table.choices])
        if not any(choice.when for choice in table.choices):
            message = "No choice can be right. Give the right one when = true, or a condition."
            raise MistakeError("no-right-choice", message, "choices")


def _check_choices(texts: list[str]) -> None:
    """A student may give a choice's text or its letter, so no two of those may be alike."""
    letters = list(ascii_lowercase[: len(texts)])
    for index, text in enumerate(texts):
        if text in texts[:index]:
            message = f'Two choices read "{text}". Reword one.'
            raise MistakeError("duplicate-id", message, "choices", index)
        if text in letters and text != letters[index]:
            message = f'"{text}" is also the letter of another choice. Reword it, or move it.'
            raise MistakeError("duplicate-id", message, "choices", index)
