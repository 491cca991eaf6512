"""Every slip that is tried in a problem: the plugin's own, and those derived from formulas."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from grader.marking import slips
from grader.marking.formula_slips import MAX_TERMS, Edit, edits, shape_of
from grader.marking.given_slips import changed, given_slips, units_of_givens
from grader.marking.slips import COMMON, ICE_POINT, LIKELY, NAMED, RARE, Alteration
from grader.marking.wording import last_word, listed, the
from grader.marking.working import Working
from grader.problems.plan import Plan
from grader.problems.problem_set import Problem
from grader.units import kinds
from grader.worksheet.expression import (
    COMPARISONS,
    Expression,
    Name,
    Number,
    Operation,
    names,
    operation,
)
from grader.worksheet.step_graph import Slip
from grader.worksheet.steps import Formula, Given, Step, dependencies

MAX_LOOK_ALIKES = 5
MAX_AROUND = 40
MAX_NAMES = 3
"""In one sentence."""


class Alterations:
    """Made step by step, when an answer that depends on the step is first found wrong."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._problem = plan, plan.problem
        self.working = Working(plan, [step for step in plan.eager if step.has_value])
        self._order = {slip: at for at, slip in enumerate(plan.problem.graph.slips)}
        self._of_step: dict[Step, list[Alteration]] = {}
        self._of_size: dict[Step, list[Alteration]] = {}
        self._of_family: dict[Hashable, list[Alteration]] = {}
        self._look_alikes: dict[Step, list[Step]] = {}
        self._edits: dict[Formula, list[Edit]] = {}

    def of(self, step: Step) -> list[Alteration]:
        """Every slip that changes this step."""
        return [*self.stated(step), *self._mistaken_sizes(step), *self.derived(step)]

    def stated(self, step: Step) -> Sequence[Alteration]:
        """The plugin's slips, and those in givens, that change this step."""
        return self._stated.get(step, ())

    def precedence(self, alteration: Alteration) -> int:
        """Of two slips that give one number, the plugin's first is named before its later ones."""
        return self._order.get(alteration.slip, len(self._order))

    def derived(self, step: Step) -> list[Alteration]:
        """The mistakes in this step's formula, made here alone and made in every like formula."""
        if step not in self._of_step:
            self._of_step[step] = list(self._derive(step)) if _is_arithmetic(step) else []
        return self._of_step[step]

    def by_route(self, step: Step, route: Formula) -> Iterator[Alteration]:
        """The mistakes in another formula for this step."""
        for edit in self._edits_of(route):
            yield self._edited([(step, route, edit)])
        yield from self._wrong_inputs([(step, route)], may_look_ahead=True)

    def extra_factors(self, step: Step) -> Iterator[Alteration]:
        """A result multiplied or divided by what its formula does not hold."""
        if step.kind.absolute:
            return
        for size in _nearest(step, _around(step, self._sizes))[:2]:
            for operator, verb in (("*", "multiplied"), ("/", "divided")):
                formula = Formula(operation(operator, Name("x"), Name("A")), {"x": step, "A": size})
                slip = _slip("extra-factor", the(step), f"{verb} by {the(size)} once too often")
                yield Alteration(slip, COMMON, {step: formula})
        for formula_text in ("2 * x", "x / 2"):
            slip = _slip("factor-of-two", the(step), "lost a 2, or put in one too many")
            yield Alteration(slip, RARE, {step: changed(step, formula_text)})

    @cached_property
    def _stated(self) -> dict[Step, list[Alteration]]:
        named = [Alteration(slip, NAMED, by) for slip, by in self._problem.graph.slips.items()]
        found = defaultdict(list)
        for alteration in (*named, *given_slips(self._problem), *self._mistaken_givens()):
            for step in alteration.changes:
                found[step].append(alteration)
        return found

    @cached_property
    def _known(self) -> list[Step]:
        """The values that a student has before them: givens, and the steps of the working."""
        steps = dict.fromkeys([*self._problem.sources, *self.working.steps])
        return [s for s in steps if s in self._plan.eager and s.has_value and not s.signed]

    @cached_property
    def _known_alike(self) -> dict[Hashable, list[Step]]:
        """By `_sort`, in working order."""
        found = defaultdict(list)
        for step in sorted(self._known, key=_slot):
            found[_sort(step)].append(step)
        return found

    @cached_property
    def _sizes(self) -> list[Step]:
        sizes = [s for s in self._known if s.kind == kinds.AREA or s.name.endswith("length")]
        return sorted((s for s in sizes if s.kind in (kinds.AREA, kinds.LENGTH)), key=_slot)

    @cached_property
    def _users(self) -> dict[Step, list[Step]]:
        users = defaultdict(list)
        for step in self.working.reach:
            for source in step.inputs if isinstance(step.rule, Formula) else ():
                users[source].append(step)
        return users

    @cached_property
    def _families(self) -> dict[Hashable, list[Step]]:
        found = defaultdict(list)
        for step in sorted(filter(_is_arithmetic, self.working.reach), key=lambda s: s.slot):
            found[self._shape(step)].append(step)
        return found

    @cached_property
    def _scale_zero(self) -> float:
        units = units_of_givens(self._problem)
        return max((unit.offset for step, unit in units.items() if step.kind.absolute), default=0)

    def _shape(self, step: Step) -> Hashable:
        return shape_of(_formula(step).expression, _formula(step).symbols)

    def _edits_of(self, formula: Formula) -> list[Edit]:
        if formula not in self._edits:
            self._edits[formula] = list(
                edits(formula.expression, formula.symbols, self._scale_zero)
            )
        return self._edits[formula]

    def _derive(self, step: Step) -> Iterator[Alteration]:
        shape = self._shape(step)
        family = self._families.get(shape) or [step]
        # A step is written again inside a search, or for a part with other givens.
        copies = [other for other in family if other.name == step.name] or [step]
        if step is not copies[0]:
            yield from self.derived(copies[0])
            return
        yield from self._in_each(copies)
        if len(family) > len(copies):
            if shape not in self._of_family:
                self._of_family[shape] = list(self._in_each(family))
            yield from self._of_family[shape]
        yield from self._diameters_for_radii(copies)
        yield from self._wrong_inputs([(copy, _formula(copy)) for copy in copies])
        inputs = step.inputs
        if step.kind == kinds.TEMPERATURE_DIFFERENCE and all(s.kind.absolute for s in inputs):
            # Students take hot less cold, so the offset is added to the size of a difference.
            changes = {copy: changed(copy, f"x + {ICE_POINT} * x / abs(x)") for copy in copies}
            yield Alteration(slips.OFFSET_ON_DIFFERENCE, NAMED, changes)

    def _in_each(self, steps: Sequence[Step]) -> Iterator[Alteration]:
        each = [[(s, _formula(s), edit) for edit in self._edits_of(_formula(s))] for s in steps]
        return map(self._edited, zip(*each, strict=False))

    def _edited(self, made: Sequence[tuple[Step, Formula, Edit]]) -> Alteration:
        first, _, edit = made[0]
        places = {step.name: the(step) for step, _, _ in reversed(made)}
        where = listed(reversed(places.values()))
        where = where if len(places) <= MAX_NAMES else f"each {first.kind.name}"
        subject = _subject(made[0][2], made[0][1], the)
        if any(_subject(e, f, _name) != _subject(edit, made[0][1], _name) for _, f, e in made):
            subject = _subject(edit, made[0][1], lambda step: f"the {step.kind.name}")
            subject = "the same term" if kinds.NUMBER.name in subject else subject
        changes = {step: Formula(e.expression, f.symbols, f.valid) for step, f, e in made}
        return Alteration(_slip(edit.id, where, edit.words.format(subject)), edit.rank, changes)

    def _diameters_for_radii(self, copies: Sequence[Step]) -> Iterator[Alteration]:
        step = copies[0]
        for symbol, radius in _formula(step).symbols.items():
            if last_word(radius) == "radius":
                doubled = {copy: _doubled(_formula(copy), symbol) for copy in copies}
                words = f"used a diameter in place of {the(radius)}"
                yield Alteration(_slip("diameter-for-radius", the(step), words), COMMON, doubled)

    def _wrong_inputs(
        self, copies: Sequence[tuple[Step, Formula]], *, may_look_ahead: bool = False
    ) -> Iterator[Alteration]:
        step, first = copies[0]
        if len(first.symbols) > MAX_TERMS:
            return
        for symbol, right in first.symbols.items():
            others = [
                other
                for other in self.look_alikes(right)
                if other.name != step.name
                and (may_look_ahead or other.slot < step.slot or step not in dependencies([other]))
            ]
            for at, other in enumerate(others):
                words = f"used {the(other)} in place of {the(right)}"
                changes = {
                    copy: _rebound(formula, {formula.symbols[symbol]: other})
                    for copy, formula in copies
                    if symbol in formula.symbols
                }
                is_common = at < 2 or right.kind.absolute
                rank = COMMON if is_common else RARE
                yield Alteration(_slip("wrong-input", the(step), words), rank, changes)

    def look_alikes(self, step: Step) -> list[Step]:
        """The few values of the problem that are most easily taken for this one."""
        if step not in self._look_alikes:
            near = _around(step, self._known_alike[_sort(step)])
            alike = [other for other in near if _is_mistakable(other, step, self._problem)]
            self._look_alikes[step] = _nearest(step, alike)
        return self._look_alikes[step]

    def _mistaken_givens(self) -> Iterator[Alteration]:
        """Two givens of one sort, such as the two faces' h, taken for each other throughout."""
        users, sorts = self._users, defaultdict(list)
        for step in filter(_is_data, self._problem.sources):
            sorts[step.kind, last_word(step)].append(step)
        for steps in sorts.values():
            for one, other in pairwise(steps):
                slip = Slip("inputs-swapped", f"You may have swapped {the(one)} and {the(other)}.")
                swap = {one: other, other: one}
                changes = {s: _rebound(_formula(s), swap) for s in users[one] + users[other]}
                is_likely = len(steps) == 2 and last_word(one) not in ("diameter", "radius")
                yield Alteration(slip, LIKELY if is_likely else RARE, changes)

    def _mistaken_sizes(self, step: Step) -> list[Alteration]:
        """A size that several formulas use, taken throughout for an earlier one."""
        if step.kind.dimension != kinds.LENGTH.dimension or len(self._users[step]) < 2:
            return []
        if step not in self._of_size:
            earlier = [other for other in self.look_alikes(step) if other.slot < step.slot]
            self._of_size[step] = [
                Alteration(
                    Slip("wrong-input", f"You may have used {the(other)} in place of {the(step)}."),
                    COMMON,
                    {step: Formula(Name("x"), {"x": other})},
                )
                for other in earlier[:2]
                if step.has_value
            ]
        return self._of_size[step]


def _slot(step: Step) -> int:
    return step.slot


def _sort(step: Step) -> Hashable:
    return step.kind.dimension, step.kind.absolute


def _around(step: Step, others: Sequence[Step]) -> Sequence[Step]:
    """Of steps in working order, those that are written near this one."""
    at = bisect_left(others, step.slot, key=_slot)
    return others[max(0, at - MAX_AROUND) : at + MAX_AROUND]


def _is_arithmetic(step: Step) -> bool:
    """Whether it is a formula that a student would write: no condition, and no mere size."""
    rule = step.rule
    if not isinstance(rule, Formula) or not isinstance(rule.expression, Operation):
        return False
    return not step.signed and rule.expression.operator not in (*COMPARISONS, "and", "or")


def _is_data(step: Step) -> bool:
    """False for the value whose position one part asks for, which is nothing to the others."""
    return not step.name.startswith("where.")


def _is_mistakable(other: Step, step: Step, problem: Problem) -> bool:
    if other.name in (step.name, "at") or not _is_data(other):
        return False
    if problem.step_names:
        return True
    # In a geometry, the length of a pipe is not confused with the sizes across it.
    lengths = [one for one in (other, step) if last_word(one) in ("length", "height", "width")]
    return len(lengths) != 1 or step.name == "at" or not isinstance(lengths[0].rule, Given)


def _formula(step: Step) -> Formula:
    assert isinstance(step.rule, Formula)
    return step.rule


def _doubled(formula: Formula, symbol: str) -> Formula:
    def double(expression: Expression) -> Expression:
        if isinstance(expression, Operation):
            return Operation(expression.operator, tuple(map(double, expression.operands)))
        return operation("*", Number(2), expression) if expression == Name(symbol) else expression

    return Formula(double(formula.expression), formula.symbols, formula.valid)


def _rebound(formula: Formula, mistaken: dict[Step, Step]) -> Formula:
    symbols = {symbol: mistaken.get(step, step) for symbol, step in formula.symbols.items()}
    return Formula(formula.expression, symbols, formula.valid)


def _nearest(step: Step, others: Sequence[Step]) -> list[Step]:
    """Those most easily taken for `step`: named alike, of its kind, and written near it."""

    def unlikeness(other: Step) -> tuple[bool, bool, bool, int]:
        given = isinstance(other.rule, Given) != isinstance(step.rule, Given)
        named = last_word(other) != last_word(step)
        return named, other.kind != step.kind, given, abs(other.slot - step.slot)

    return sorted((other for other in others if other is not step), key=unlikeness)[
        :MAX_LOOK_ALIKES
    ]


def _name(step: Step) -> str:
    return step.name


def _subject(edit: Edit, formula: Formula, called: Callable[[Step], str]) -> str:
    """The piece of the formula that the edit is about, in words."""
    subject = edit.subject
    steps = [called(formula.symbols[symbol]) for symbol in names(subject)]
    if not isinstance(subject, Operation):
        return steps[0] if isinstance(subject, Name) else f"the {subject.value:g}"
    if subject.operator == "and":
        return listed(steps)
    if subject.operator.isalpha() and subject.operator not in ("neg", "abs"):
        return f"the {subject.operator} term".replace("sqrt term", "square root")
    return (
        f"the term with {listed(list(dict.fromkeys(steps))[:MAX_NAMES])}" if steps else "a constant"
    )


def _slip(slip_id: str, where: str, what: str) -> Slip:
    done = f"not have {what.removeprefix('not ')}" if what.startswith("not ") else f"have {what}"
    return Slip(slip_id, f"In working out {where}, you may {done}.")
