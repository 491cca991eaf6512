"""One entry of an outline as mathematics: formula, substitution, result.

A writer is made once for a problem. For each student it works out only the numbers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from grader.problems.key import NEGLIGIBLE
from grader.problems.names import is_symbol
from grader.problems.problem_set import Part
from grader.reports.questions import letters
from grader.reports.solution.decisions import Decisions
from grader.reports.solution.layout import Layout, Layouts
from grader.reports.solution.money import is_price
from grader.reports.solution.notation import (
    Piece,
    PrintedNumber,
    bracketed,
    join,
    quantity,
    symbol,
    words,
)
from grader.reports.solution.outline import Entry
from grader.reports.solution.rearranging import called, size
from grader.reports.solution.searches import sought
from grader.reports.solution.substitution import MOST_FIGURES, Substitution, in_unit
from grader.reports.solution.symbols import StepSymbols
from grader.reports.solution.typeset import equation, statement, typeset
from grader.reports.solution.units import WorkingUnits, same_size
from grader.units import Unit
from grader.worksheet.arithmetic import Values
from grader.worksheet.expression import Expression, Name, Operation
from grader.worksheet.steps import Peak, Step

_MOST_KEPT = 256
"""Many lines depend on only a draw or two, and so come out the same for many students."""


@dataclass(frozen=True)
class Style:
    """What all the lines of a problem's solution share."""

    symbols: StepSymbols
    units: WorkingUnits
    decisions: Decisions

    def subject(self, step: Step) -> list[Piece]:
        return [symbol(self.symbols.of(step)).piece]


class _Result:
    """A value in the unit that it comes out in, and then in the one wanted if that differs."""

    def __init__(self, units: WorkingUnits, step: Step, unit: Unit, wanted: Unit | None) -> None:
        wanted = wanted or units.of(step)
        self.units = [wanted] if same_size(unit, wanted) else [unit, wanted]
        # 412.07 K says as much as 138.9 °C.
        self.extra_figures = int(unit is units.absolute and units.degrees.offset > 0)

    def numbers(self, si: float, figures: int) -> list[float]:
        last = in_unit(si, self.units[-1], figures)
        if len(self.units) == 1:
            return [last]
        return [in_unit(si, self.units[0], figures + self.extra_figures), last]

    def pieces(self, subject: list[Piece], numerals: Sequence[PrintedNumber]) -> list[Piece]:
        first, *rest = [[quantity(*pair)] for pair in zip(numerals, self.units, strict=True)]
        return equation(subject, first) + [piece for other in rest for piece in equation([], other)]


class Writer(ABC):
    """Writes one entry for any student."""

    def __init__(self, style: Style, entry: Entry) -> None:
        self.style, self.entry, self.within = style, entry, entry.worked_within
        self.slots = [*(step.slot for _, step in entry.inputs), entry.step.slot]
        self._layouts = Layouts(self.pieces)
        self._kept: dict[tuple[float, ...], tuple[Layout, tuple[str, ...]]] = {}

    def write(self, values: Values, figures: int) -> tuple[Layout, tuple[str, ...]]:
        amounts = list(map(values.__getitem__, self.slots))
        case = (figures, *amounts)
        written = self._kept.get(case)
        if written is None:
            written = self._layouts.of(self.numbers(amounts, figures))
            if len(self._kept) < _MOST_KEPT:
                self._kept[case] = written
        return written

    @abstractmethod
    def numbers(self, amounts: list[float], figures: int) -> list[float]:
        """The numbers that the line shows, from the SI values in its `slots`."""

    @abstractmethod
    def pieces(self, numerals: list[PrintedNumber]) -> list[Piece]:
        """The line's segments, with a numeral for each of those numbers."""


class ValueWriter(Writer):
    """A given and its conversion, or a result that an earlier line has worked."""

    def __init__(self, style: Style, entry: Entry, unit: Unit | None) -> None:
        super().__init__(style, entry)
        step = entry.inputs[0][1] if entry.inputs else entry.step
        self._stated = stated = style.decisions.stated_unit(step)
        working = style.units.of(entry.step)
        self._result = _Result(style.units, entry.step, working, unit)
        if stated:
            last = unit or (stated if is_price(stated) else working)
            self._result = _Result(style.units, entry.step, last, last)
        self._converts = not stated or stated.pretty != self._result.units[-1].pretty

    def numbers(self, amounts: list[float], figures: int) -> list[float]:
        stated = [in_unit(amounts[0], self._stated, MOST_FIGURES)] if self._stated else []
        return stated + (self._result.numbers(amounts[0], figures) if self._converts else [])

    def pieces(self, numerals: list[PrintedNumber]) -> list[Piece]:
        subject = self.style.subject(self.entry.step)
        if not self._stated:
            return self._result.pieces(subject, numerals)
        converted = self._result.pieces([], numerals[1:]) if self._converts else []
        return equation(subject, [quantity(numerals[0], self._stated)]) + converted


class FormulaWriter(Writer):
    def __init__(self, style: Style, entry: Entry, unit: Unit | None) -> None:
        super().__init__(style, entry)
        self._substitution = Substitution(entry, style.units, style.decisions)
        self._result = _Result(style.units, entry.step, self._substitution.result, unit)
        node, dimension = entry.expression, entry.step.kind.dimension
        is_one_input = isinstance(node, Name) or (
            isinstance(node, Operation) and node.operator == "neg" and size(node) == 2
        )
        self._shows_numbers = bool(entry.inputs) and not is_one_input
        is_sum = isinstance(node, Operation) and node.operator in ("+", "-")
        self._terms = [
            index
            for index, (_, step) in enumerate(entry.inputs)
            if is_sum and step.kind.dimension == dimension
        ]
        self._in_symbols = self._formula()

    def numbers(self, amounts: list[float], figures: int) -> list[float]:
        si, substitution = amounts[-1], self._substitution
        if self._terms and abs(si) < NEGLIGIBLE * max([abs(amounts[n]) for n in self._terms]):
            si = 0.0  # It is only what rounding left of a difference.
        results = self._result.numbers(si, figures)
        if not self._shows_numbers:
            return results
        count = figures + self._result.extra_figures
        result = in_unit(si, substitution.result, count)
        return substitution.numbers_giving(amounts, result, count, figures) + results

    def pieces(self, numerals: list[PrintedNumber]) -> list[Piece]:
        count, pieces = len(self._substitution) * self._shows_numbers, list(self._in_symbols)
        if count:
            leaves = self._substitution.leaves(numerals[:count])
            pieces += equation([], typeset(self._substitution.expression, leaves))
        return pieces + self._result.pieces([], numerals[count:])

    def _formula(self) -> list[Piece]:
        entry, symbols = self.entry, self.style.symbols
        right = typeset(entry.expression, symbols.leaves(entry))
        is_size = bool(entry.inputs) and entry.expression == Operation(
            "abs", (Name(entry.inputs[0][0]),)
        )
        if is_size and not symbols.has(entry.step) and not symbols.is_authored(entry):
            return right  # |Q| is its symbol.
        subject = self.style.subject(entry.step)
        if join(*right).text.replace(" ", "") == subject[0].text:
            return subject  # "mL = m L" would say nothing.
        return equation(subject, right)


class LookUpWriter(Writer):
    """A step that is only a call of a function which its title has named, such as a root."""

    def __init__(self, style: Style, entry: Entry, unit: Unit | None) -> None:
        super().__init__(style, entry)
        self._units = [style.units.of(step) for _, step in entry.inputs]
        self._result = _Result(style.units, entry.step, style.units.of(entry.step), unit)

    def numbers(self, amounts: list[float], figures: int) -> list[float]:
        pairs = zip(amounts[:-1], self._units, strict=True)
        return [in_unit(*pair, figures) for pair in pairs] + self._result.numbers(
            amounts[-1], figures
        )

    def pieces(self, numerals: list[PrintedNumber]) -> list[Piece]:
        count, pieces = len(self._units), [words("For ")]
        for (_, step), numeral, unit in zip(self.entry.inputs, numerals, self._units, strict=False):
            pieces += _ended(equation(self.style.subject(step), [quantity(numeral, unit)]), ", ")
        return pieces + self._result.pieces(self.style.subject(self.entry.step), numerals[count:])


class SearchWriter(Writer):
    """A search's equations and its answers; for a "trial" entry, what it aims at."""

    def __init__(self, style: Style, entry: Entry, unit: Unit | None) -> None:
        super().__init__(style, entry)
        answers, units = sought(entry.step), style.units
        self.slots += [step.slot for step in answers.values()]
        varying = {name: step for name, step in entry.inputs if step.trials & answers.keys()}
        written_out = all(step in answers for step in varying.values())
        # With numbers on both sides, T = T_required would read 70 °C = 70 °C.
        is_bare = _sets_names_equal(entry.expression)
        self._in_symbols = list(varying) if written_out or is_bare else []
        # A temperature that stands as a symbol has to be on one scale throughout.
        in_kelvin = not is_bare and any(varying[name].kind.absolute for name in self._in_symbols)
        self._substitution = None
        if entry.role == "search" and not isinstance(entry.step.rule, Peak):
            self._substitution = Substitution(entry, units, style.decisions, in_kelvin=in_kelvin)
        self._results = {
            step: _Result(
                units,
                step,
                units.absolute if in_kelvin and step.kind.absolute else units.of(step),
                unit,
            )
            for step in answers.values()
        }

    def numbers(self, amounts: list[float], figures: int) -> list[float]:
        numbers = []
        if self._substitution:
            numbers = self._substitution.numbers(amounts, figures + bool(self._in_symbols))
        for result, si in zip(self._results.values(), amounts[-len(self._results) :], strict=True):
            numbers += result.numbers(si, figures)
        return numbers

    def pieces(self, numerals: list[PrintedNumber]) -> list[Piece]:
        entry, symbols = self.entry, self.style.symbols.leaves(self.entry)
        aim = statement(entry.expression, symbols)
        if isinstance(entry.step.rule, Peak):
            aim = _ended(aim, " is greatest")
        if self._substitution:
            count = len(self._substitution)
            leaves = self._substitution.leaves(numerals[:count])
            leaves |= {name: symbols[name] for name in self._in_symbols}
            numerals, aim = numerals[count:], [*_ended(aim, ", "), words("that is ")]
            aim += statement(self._substitution.expression, leaves)
        answers: list[Piece] = []
        for step, result in self._results.items():
            answers = _ended(answers, ", ") if answers else []
            answers += result.pieces(self.style.subject(step), numerals[: len(result.units)])
            numerals = numerals[len(result.units) :]
        several = len(self._results) > 1
        if entry.role == "trial":
            last = words("The last are " if several else "The last is ")
            return [words("Try values until "), *_ended(aim, ". "), last, *answers]
        how = words("solved together: " if several else "solved numerically: ")
        return [*_ended(aim, "; "), how, *answers]


class ConditionWriter(Writer):
    """The condition behind a choice or a method, with its numbers and its outcome."""

    def __init__(self, style: Style, entry: Entry, part: Part | None) -> None:
        super().__init__(style, entry)
        self._substitution = Substitution(entry, style.units, style.decisions)
        self._holds = style.decisions.holds(entry.step)
        if part is None:
            self._outcome = f"the method {'holds' if self._holds else 'is only a rough guide'}"
        elif part.kind == "choice":
            conditions = [option.condition for option in part.choices]
            self._outcome = f"the answer is {letters(conditions.index(entry.step)).upper()}"
        else:
            self._outcome = f"the answer is {'yes' if self._holds else 'no'}"

    def numbers(self, amounts: list[float], figures: int) -> list[float]:
        return self._substitution.numbers_deciding(amounts, self._holds)

    def pieces(self, numerals: list[PrintedNumber]) -> list[Piece]:
        symbols = statement(self.entry.expression, self.style.symbols.leaves(self.entry))
        numbers = statement(self._substitution.expression, self._substitution.leaves(numerals))
        truth = words(f"This is {'true' if self._holds else 'false'}, ")
        answer = words(f"so {self._outcome}.")
        opening = [*_ended(symbols, ", "), words("that is ")]
        return [*opening, *_ended(numbers, ". "), truth, answer]


class SymbolsWriter(Writer):
    """A line of a derivation."""

    def __init__(self, style: Style, entry: Entry) -> None:
        super().__init__(style, entry)
        self.slots = []

    def numbers(self, amounts: list[float], figures: int) -> list[float]:
        return []

    def pieces(self, numerals: list[PrintedNumber]) -> list[Piece]:
        entry, leaves = self.entry, self.style.symbols.leaves(self.entry)
        subject = self.style.subject(entry.step)
        positions = [leaves[name].piece for name, step in entry.inputs if step.name == "at"]
        if entry.role == "key" and positions:
            stem = self.style.symbols.of(entry.step).partition("_")[0]
            if is_symbol(stem):
                subject = [join(symbol(stem).piece, bracketed(positions[0], "(", ")"))]
        return equation(subject, typeset(entry.expression, leaves))


def writer(style: Style, entry: Entry, part: Part | None = None) -> Writer:
    """With `part`, the entry is the last of that part's solution."""
    unit = part.unit if part else None
    if entry.role in ("trial", "search"):
        return SearchWriter(style, entry, unit)
    if entry.role in ("symbolic", "key"):
        return SymbolsWriter(style, entry)
    if entry.role in ("test", "check"):
        return ConditionWriter(style, entry, part)
    is_stated = isinstance(entry.expression, Name) and entry.inputs[0][1] in style.units.stated
    if entry.role in ("given", "value") or (entry.role == "rearranged" and is_stated):
        return ValueWriter(style, entry, unit)
    return (LookUpWriter if _is_named_call(entry) else FormulaWriter)(style, entry, unit)


def _sets_names_equal(node: Expression) -> bool:
    if not isinstance(node, Operation):
        return False
    if node.operator == "and":
        return all(map(_sets_names_equal, node.operands))
    return node.operator == "==" and all(isinstance(side, Name) for side in node.operands)


def _is_named_call(entry: Entry) -> bool:
    """Such as first_root(Bi), in a step whose own name begins with "first"."""
    node, function = entry.expression, called(entry.expression)
    if not (function and entry.inputs and isinstance(node, Operation)) or is_symbol(function.name):
        return False
    qualifiers = tuple(function.name.split("_")[:-1])
    is_bare = not any(isinstance(operand, Operation) for operand in node.operands)
    return is_bare and entry.step.name.rpartition(".")[2].startswith(qualifiers)


def _ended(pieces: list[Piece], stop: str) -> list[Piece]:
    return [*pieces[:-1], join(pieces[-1], words(stop))]
