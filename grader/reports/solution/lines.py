"""One entry of an outline as mathematics: formula, substitution, result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from markupsafe import Markup

from grader.problems.key import NEGLIGIBLE
from grader.problems.model import Problem
from grader.reports.solution.notation import Leaf, Piece, join, quantity, symbol, words
from grader.reports.solution.substitution import FIGURES, Amount, form_of, in_unit
from grader.reports.solution.symbols import symbols_of
from grader.reports.solution.typeset import equation, typeset
from grader.reports.solution.units import converts_at_sight, same_size, stated_units, working_system
from grader.units import Unit, kinds
from grader.worksheet.expression import Expression, Operation
from grader.worksheet.steps import Peak, Root, Step, Unknown

Segments = tuple[tuple[str, ...], tuple[Markup, ...]]
"""As text, and as MathML."""


@dataclass(frozen=True)
class Working:
    """All that a line's mathematics depends on, so that students with like numbers share it."""

    problem: Problem
    step: Step
    si: float
    expression: Expression
    inputs: tuple[tuple[str, Step], ...]
    amounts: tuple[Amount, ...]
    figures: int = FIGURES
    unit: Unit | None = None
    """The unit to end in, if not the working one."""


def given_line(problem: Problem, step: Step, si: float, written: Unit, unit: Unit) -> Segments:
    pieces = equation(_subject(problem, step), [quantity(in_unit(si, written, 12), written)])
    if written.pretty != unit.pretty:
        pieces += equation([], [quantity(in_unit(si, unit, FIGURES + 1), unit)])
    return _segments(pieces)


def trial_line(work: Working) -> Segments:
    unit = working_system(work.problem).unit(work.step.kind)
    return _segments(equation(_subject(work.problem, work.step), [_value(work, unit)]))


@lru_cache(maxsize=8192)
def formula_line(work: Working) -> Segments:
    system = working_system(work.problem)
    stated = stated_units(work.problem)
    in_kelvin = any(
        s.kind.absolute and s in stated and not stated[s].offset for _, s in work.inputs
    )
    inputs = tuple((name, step.kind) for name, step in work.inputs)
    form = form_of(work.expression, inputs, work.step.kind, system, in_kelvin)
    amounts = dict(zip(dict(work.inputs), work.amounts, strict=True))
    figures = work.figures + (form.result is system.absolute and system.degrees.offset > 0)
    result = in_unit(_settled(work), form.result, figures)
    pieces = list(_formula(work.problem, work.step, work.expression, work.inputs))
    if work.inputs:
        leaves = form.leaves(form.numbers_giving(amounts, result, figures))
        pieces += equation([], typeset(form.expression, leaves))
    return _segments(pieces + _results(work, form.result, [], figures))


@lru_cache(maxsize=2048)
def search_line(work: Working) -> Segments:
    rule, system = work.step.rule, working_system(work.problem)
    assert isinstance(rule, Root | Peak | Unknown)
    leaves = _symbols(work.problem, None, work.inputs)
    unit = system.unit(work.step.kind)
    if isinstance(rule, Peak):
        pieces = [join(*typeset(work.expression, leaves), words(" is greatest"))]
    else:
        sought = [name for name, step in work.inputs if step is rule.trial]
        # A temperature that stands as a symbol has to be on one scale throughout.
        in_kelvin = bool(sought) and work.step.kind.absolute
        unit = system.absolute if in_kelvin else unit
        inputs = tuple((name, step.kind) for name, step in work.inputs)
        form = form_of(work.expression, inputs, kinds.NUMBER, system, in_kelvin)
        amounts = dict(zip(dict(work.inputs), work.amounts, strict=True))
        numbers = form.leaves(form.numbers(amounts, work.figures + bool(sought)))
        numbers |= {name: leaves[name] for name in sought}
        pieces = [*_balance(work.expression, leaves), words("that is,")]
        pieces += _balance(form.expression, numbers)
    figures = work.figures + (unit is system.absolute and system.degrees.offset > 0)
    results = _results(work, unit, _subject(work.problem, work.step), figures)
    return _segments([*pieces, words("solved numerically:"), *results])


def needs_converting(problem: Problem, step: Step, written: Unit) -> bool:
    return not converts_at_sight(written, working_system(problem).unit(step.kind))


def _results(work: Working, unit: Unit, subject: list[Piece], figures: int) -> list[Piece]:
    """The value in the unit it comes out in, and then in the one wanted."""
    wanted = work.unit or working_system(work.problem).unit(work.step.kind)
    if same_size(unit, wanted):
        return equation(subject, [_value(work, wanted)])
    first = quantity(in_unit(_settled(work), unit, figures), unit)
    return equation(subject, [first]) + equation([], [_value(work, wanted)])


def _value(work: Working, unit: Unit) -> Piece:
    return quantity(in_unit(_settled(work), unit, work.figures), unit)


def _settled(work: Working) -> float:
    """The value, or zero if it is only what rounding left of a difference."""
    alike = [
        abs(amount.si)
        for (_, step), amount in zip(work.inputs, work.amounts, strict=True)
        if step.kind.dimension == work.step.kind.dimension
    ]
    is_sum = isinstance(work.expression, Operation) and work.expression.operator in ("+", "-")
    return 0.0 if is_sum and abs(work.si) < NEGLIGIBLE * max(alike, default=0) else work.si


def _subject(problem: Problem, step: Step) -> list[Piece]:
    return [symbol(symbols_of(problem).of(step)).piece]


@lru_cache(maxsize=4096)
def _formula(
    problem: Problem, step: Step, expression: Expression, inputs: tuple[tuple[str, Step], ...]
) -> tuple[Piece, ...]:
    right = typeset(expression, _symbols(problem, step, inputs))
    return tuple(equation(_subject(problem, step), right))


def _symbols(
    problem: Problem, subject: Step | None, inputs: tuple[tuple[str, Step], ...]
) -> dict[str, Leaf]:
    symbols = symbols_of(problem)
    if subject and symbols.is_authored(subject):
        return {name: symbol(name) for name, _ in inputs}
    steps = {step for _, step in inputs} | ({subject} if subject else set())
    uses = Counter(symbols.of(step) for step in steps)
    # Twins that meet in one formula keep the plugin's own symbols, which tell them apart.
    return {
        name: symbol(symbols.of(step) if uses[symbols.of(step)] == 1 else name)
        for name, step in inputs
    }


def _balance(difference: Expression, leaves: Mapping[str, Leaf]) -> list[Piece]:
    assert isinstance(difference, Operation)
    left, right = difference.operands
    return equation(typeset(left, leaves), typeset(right, leaves))


def _segments(pieces: list[Piece]) -> Segments:
    return (
        tuple(piece.text.strip() for piece in pieces),
        tuple(Markup(f'<math displaystyle="true">{piece.mathml}</math>') for piece in pieces),
    )
