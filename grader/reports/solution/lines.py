"""One entry of an outline as mathematics: formula, substitution, result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from markupsafe import Markup

from grader.problems.key import NEGLIGIBLE
from grader.reports.solution.notation import Leaf, Piece, join, quantity, symbol, words
from grader.reports.solution.outline import Inputs
from grader.reports.solution.substitution import (
    FIGURES,
    MOST_FIGURES,
    Amount,
    UnitChoice,
    form_of,
    in_unit,
)
from grader.reports.solution.symbols import Symbols
from grader.reports.solution.typeset import equation, typeset
from grader.reports.solution.units import System, same_size, stated_units, working_system
from grader.units import Unit, kinds
from grader.units.kinds import Kind
from grader.worksheet.expression import Expression, Name, Operation
from grader.worksheet.steps import Peak, Root, Step, Unknown

Segments = tuple[tuple[str, ...], tuple[Markup, ...]]
"""As text, and as MathML."""


@dataclass(frozen=True)
class Working:
    """All that a line's mathematics depends on, so that students with like numbers share it."""

    symbols: Symbols
    step: Step
    si: float
    expression: Expression
    inputs: Inputs
    amounts: tuple[Amount, ...]
    written: Unit | None = None
    """For a given, the unit that it was stated in."""
    unit: Unit | None = None
    """The unit to end in, if not the working one."""
    figures: int = FIGURES

    @property
    def system(self) -> System:
        return working_system(self.symbols.problem)

    @property
    def subject(self) -> list[Piece]:
        return [symbol(self.symbols.of(self.step)).piece]

    @property
    def named_amounts(self) -> dict[str, Amount]:
        return {name: amount for (name, _), amount in zip(self.inputs, self.amounts, strict=True)}

    def form(self, kind: Kind, in_kelvin: bool) -> UnitChoice:
        """With a temperature that the author gave in kelvin, the line stays in kelvin."""
        stated = stated_units(self.symbols.problem)
        given = [stated[step] for _, step in self.inputs if step.kind.absolute and step in stated]
        in_kelvin = in_kelvin or not all(unit.offset for unit in given)
        inputs = tuple((name, step.kind) for name, step in self.inputs)
        return form_of(self.expression, inputs, kind, self.system, in_kelvin)

    def figures_in(self, unit: Unit) -> int:
        """412.07 K says as much as 138.9 °C."""
        return self.figures + (unit is self.system.absolute and self.system.degrees.offset > 0)

    def number(self, unit: Unit, figures: int | None = None) -> float:
        """The result, which is zero if it is only what rounding left of a difference."""
        node, si = self.expression, self.si
        if isinstance(node, Operation) and node.operator in ("+", "-"):
            pairs = zip(self.inputs, self.amounts, strict=True)
            alike = [a.si for (_, s), a in pairs if s.kind.dimension == self.step.kind.dimension]
            si *= abs(si) >= NEGLIGIBLE * max(map(abs, alike), default=0)
        return in_unit(si, unit, figures or self.figures_in(unit))


def value_line(work: Working) -> Segments:
    """A given and its conversion, or a result that an earlier line has worked."""
    if work.written is None:
        return _segments(_results(work, work.system.unit(work.step.kind), work.subject))
    stated = quantity(in_unit(work.si, work.written, MOST_FIGURES), work.written)
    wanted = work.unit or work.system.unit(work.step.kind)
    converted = [] if wanted.pretty == work.written.pretty else _results(work, wanted, [])
    return _segments(equation(work.subject, [stated]) + converted)


@lru_cache(maxsize=8192)
def formula_line(work: Working) -> Segments:
    form = work.form(work.step.kind, False)
    pieces = list(_formula(work.symbols, work.step, work.expression, work.inputs))
    if work.inputs:
        result, figures = work.number(form.result), work.figures_in(form.result)
        numbers = form.numbers_giving(work.named_amounts, result, figures, work.figures)
        pieces += equation([], typeset(form.expression, form.leaves(numbers)))
    return _segments(pieces + _results(work, form.result, []))


def trial_line(work: Working) -> Segments:
    """What a search aims at, ahead of the steps that are worked for each trial."""
    aim = _condition(work, _leaves(work.symbols, None, work.inputs))
    value = _results(work, work.system.unit(work.step.kind), work.subject)
    return _segments(
        [words("Try values until "), *_ended(aim, ". "), words("The last is "), *value]
    )


@lru_cache(maxsize=2048)
def search_line(work: Working) -> Segments:
    rule, unit = work.step.rule, work.system.unit(work.step.kind)
    assert isinstance(rule, Root | Peak | Unknown)
    leaves = _leaves(work.symbols, None, work.inputs)
    pieces = _condition(work, leaves)
    if not isinstance(rule, Peak):
        varying = [(name, step) for name, step in work.inputs if rule.trial in step.trials]
        written_out = all(step is rule.trial for _, step in varying)
        sought = {name: leaves[name] for name, _ in varying if written_out}
        # A temperature that stands as a symbol has to be on one scale throughout.
        in_kelvin = bool(sought) and work.step.kind.absolute
        unit = work.system.absolute if in_kelvin else unit
        form = work.form(kinds.NUMBER, in_kelvin)
        numbers = form.leaves(form.numbers(work.named_amounts, work.figures + bool(sought)))
        pieces = [*_ended(pieces, ", "), words("that is ")]
        pieces += _balance(form.expression, numbers | sought)
    results = _results(work, unit, work.subject)
    return _segments([*_ended(pieces, "; "), words("solved numerically: "), *results])


def _ended(pieces: list[Piece], stop: str) -> list[Piece]:
    return [*pieces[:-1], join(pieces[-1], words(stop))]


def _condition(work: Working, leaves: Mapping[str, Leaf]) -> list[Piece]:
    if isinstance(work.step.rule, Peak):
        return [join(*typeset(work.expression, leaves), words(" is greatest"))]
    return _balance(work.expression, leaves)


def _balance(difference: Expression, leaves: Mapping[str, Leaf]) -> list[Piece]:
    assert isinstance(difference, Operation)
    left, right = difference.operands
    return equation(typeset(left, leaves), typeset(right, leaves))


def _results(work: Working, unit: Unit, subject: list[Piece]) -> list[Piece]:
    """The value in the unit it comes out in, and then in the one wanted."""
    wanted = work.unit or work.system.unit(work.step.kind)
    last = [quantity(work.number(wanted, work.figures), wanted)]
    if same_size(unit, wanted):
        return equation(subject, last)
    return equation(subject, [quantity(work.number(unit), unit)]) + equation([], last)


@lru_cache(maxsize=4096)
def _formula(
    symbols: Symbols, step: Step, expression: Expression, inputs: Inputs
) -> tuple[Piece, ...]:
    right = typeset(expression, _leaves(symbols, step, inputs))
    is_size = bool(inputs) and expression == Operation("abs", (Name(inputs[0][0]),))
    if is_size and not symbols.has(step) and not symbols.is_authored(step):
        return tuple(right)  # |Q| is its symbol.
    return tuple(equation([symbol(symbols.of(step)).piece], right))


def _leaves(symbols: Symbols, subject: Step | None, inputs: Inputs) -> dict[str, Leaf]:
    if subject and symbols.is_authored(subject):
        return {name: symbol(name) for name, _ in inputs}
    steps = {step for _, step in inputs} | ({subject} if subject else set())
    uses = Counter(symbols.of(step) for step in steps)
    # Twins that meet in one formula keep the plugin's own symbols, which tell them apart.
    return {
        name: symbol(symbols.of(step) if uses[symbols.of(step)] == 1 else name)
        for name, step in inputs
    }


def _segments(pieces: list[Piece]) -> Segments:
    return (
        tuple(piece.text.strip() for piece in pieces),
        tuple(Markup(f'<math displaystyle="true">{piece.mathml}</math>') for piece in pieces),
    )
