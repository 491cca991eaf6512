"""Working a problem's steps again, with a slip made in them or with values rounded."""

from __future__ import annotations

from collections.abc import Iterable, KeysView, Mapping
from itertools import compress

from grader.problems.plan import Plan
from grader.worksheet.arithmetic import Compute
from grader.worksheet.evaluate import Program, compile_rule, compile_steps
from grader.worksheet.steps import Formula, Search, Step, body, dependencies, inputs_of


class Working:
    """The steps that lead to some goals, ready to be worked again under an alteration.

    The `settled` steps are those whose values the student already has, so the working stops there.
    """

    def __init__(
        self, plan: Plan, goals: Iterable[Step], settled: frozenset[Step] = frozenset()
    ) -> None:
        self._eager = plan.eager
        self.steps = dependencies(goals, lambda step: step not in settled and not step.lacks)
        self._lines: dict[Step, Program] = {}
        self._affected: dict[int, list[Step]] = {}
        # For each step, the steps that change with it: one bit for each place in `steps`.
        self._affects = {step: 1 << at for at, step in enumerate(self.steps)}
        for step in reversed(self.steps):
            for source in (*step.inputs, *_within_search(step)):
                if source not in settled:
                    self._affects[source] = self._affects.get(source, 0) | self._affects[step]

    @property
    def reach(self) -> KeysView[Step]:
        """Every step whose change would change a goal, with those inside searches."""
        return self._affects.keys()

    def program(self, changes: Mapping[Step, Formula]) -> Program:
        """What must be worked again under these changes: only what comes after them."""
        affected = 0
        read: list[Step] = []
        for step, change in changes.items():
            if step in self._affects:
                affected |= self._affects[step]
                if change.valid or not self._eager.issuperset(change.symbols.values()):
                    read += inputs_of(change)
        program = []
        if read:
            unworked = dependencies(read, lambda step: step not in self._eager and step.has_value)
            program = compile_steps(unworked)
        for step in self._steps_at(affected):
            line = None if step in changes else self._lines.get(step)
            program += line or self._line(step, changes)
        return program

    def _steps_at(self, places: int) -> list[Step]:
        """Kept, since every slip in one step affects the same steps."""
        if places not in self._affected:
            digits = reversed(f"{places:b}")
            self._affected[places] = list(compress(self.steps, map("1".__eq__, digits)))
        return self._affected[places]

    def _line(self, step: Step, changes: Mapping[Step, Formula]) -> Program:
        change = changes.get(step)
        if change and step not in change.symbols.values():
            return compile_rule(step, change)
        if change or isinstance(step.rule, Search):
            return compile_steps([step], changes)
        self._lines[step] = compile_steps([step])
        return self._lines[step]


def _within_search(step: Step) -> set[Step]:
    if not isinstance(step.rule, Search):
        return set()
    inner = body(step.rule)
    return set(inner).union(*map(_within_search, inner))


def roundings(plan: Plan, target: Step) -> list[Program]:
    """The working with values rounded on the way: all of them, or one result at a time."""
    working = dependencies([target])
    steps = [step for step in working if isinstance(step.rule, Formula) and step.has_value]
    between = [s for s in steps if s not in (target, target.signed) and not s.kind.absolute]
    results = [step for step in between if step in plan.problem.results]
    groups = [(between, ".2g"), (results, ".2g"), (results, ".3f"), (results, ".2f")]
    groups += [([step], ".2g") for step in results[-3:]]
    programs = []
    for rounded, precision in groups:
        program: Program = []
        for step in working if rounded else ():
            program += compile_steps([step]) if program else []
            if step in rounded:
                program.append((step.slot, _rounder(step.slot, precision), None))
        programs += [program] if program else []
    return programs


def _rounder(slot: int, precision: str) -> Compute:
    return lambda values: float(format(values[slot], precision))
