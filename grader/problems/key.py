"""The answer key: each part's value for one student's numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from grader.findings import Finding
from grader.problems.draws import Stated, pick
from grader.problems.faults import Faults
from grader.problems.plan import Plan
from grader.problems.problem_set import Part, Problem, ProblemSet
from grader.problems.reading.mistakes import Source
from grader.worksheet.arithmetic import NAN, Values
from grader.worksheet.evaluate import Program, compile_steps, run
from grader.worksheet.steps import Step, dependencies

EXAMPLE_STUDENT = "example"
"""Whose numbers are shown when a randomised set is solved for nobody in particular."""
NEGLIGIBLE = 1e-12
KEPT_VARIANTS = 512


class PartKey(NamedTuple):
    part: Part
    si: float
    scale: float
    """What a percentage is of: the key, a temperature's span, or for zero its kind's largest."""
    either_sign: bool
    margin: float
    """The tolerance, in SI units."""

    @property
    def value(self) -> float:
        """In the part's unit."""
        unit = self.part.unit
        at_zero = abs(self.si - unit.offset) <= NEGLIGIBLE * abs(unit.offset)
        return 0.0 if at_zero else unit.from_si(self.si)

    @property
    def choice(self) -> int:
        """The index of the right choice, for a part that has `choices`."""
        return int(self.si)


@dataclass(eq=False, slots=True)
class ProblemKey:
    """One variant of a problem, solved. With `faults` it is impossible, and has no `parts`."""

    problem: Problem
    plan: Plan
    own: Mapping[Step, Stated]
    """The givens that are this student's own."""
    values: Values
    parts: list[PartKey] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)

    def stated(self, step: Step) -> Stated | None:
        """The value of a given as the student was told it; None for any other step."""
        source = self.own.get(step) or self.problem.sources.get(step)
        return source if isinstance(source, Stated) else None

    def worked(self, *steps: Step) -> Values:
        """A copy of `values` in which these steps, and all that feeds them, are worked too."""
        values = list(self.values)
        missing = dependencies(steps, lambda step: step not in self.plan.eager)
        run(compile_steps(step for step in missing if step.has_value), values)
        return values


class Solver:
    """Solves one problem for any student."""

    def __init__(self, problem: Problem, source: Source, seed: int = 0, set_id: str = "") -> None:
        self.problem, self.plan = problem, Plan(problem)
        self._seed, self._set_id = seed, set_id
        self._draws = [(step, draw, len(draw.options)) for step, draw in problem.draws]
        self.faults = Faults(self.plan, source)
        self._part_keys = list(map(_key_reader, problem.parts, self.plan.peers))
        self.variant = lru_cache(maxsize=KEPT_VARIANTS)(self._solve)

    def picks(self, student: str) -> tuple[int, ...]:
        seed, set_id, problem = self._seed, self._set_id, self.problem.id
        return tuple([pick(seed, set_id, problem, student, d.path, n) for _, d, n in self._draws])

    def drawn(self, picks: tuple[int, ...]) -> dict[Step, Stated]:
        return {
            step: draw.options[at] for (step, draw, _), at in zip(self._draws, picks, strict=True)
        }

    def solve(self, student: str) -> ProblemKey:
        return self.variant(self.picks(student))

    def solve_with(self, student: str, givens: Mapping[Step, Stated]) -> ProblemKey:
        """The student's key with some givens, drawn or not, set to other values."""
        values = [NAN] * len(self.problem.graph.steps)
        for step in self.problem.sources:
            values[step.slot] = self.plan.shared_values[step.slot]
        return self._key({**self.solve(student).own, **givens}, values, self.plan.whole)

    def _solve(self, picks: tuple[int, ...]) -> ProblemKey:
        return self._key(self.drawn(picks), self.plan.shared_values.copy(), self.plan.per_student)

    def _key(self, own: Mapping[Step, Stated], values: Values, program: Program) -> ProblemKey:
        problem = self.problem
        for step, stated in own.items():
            values[step.slot] = stated.si
        run(program, values)
        key = ProblemKey(problem, self.plan, own, values)
        if problem.failure:
            key.faults = [problem.failure]
        elif self.faults.any(values):
            key.faults = [finding for _, finding in self.faults.find(values)]
        if not key.faults:
            key.parts = [part_key(values) for part_key in self._part_keys]
        return key


def _key_reader(part: Part, peers: Sequence[int]) -> Callable[[Values], PartKey]:
    """What takes a part's key from a student's values. It runs for every answer in a class."""
    step, tolerance = part.step, part.rules.tolerance.of
    slot, signed = step.slot, step.signed if step.either_sign else None
    # With one slot, itemgetter would not give a tuple.
    peer_values = itemgetter(*peers, peers[0]) if peers else lambda values: ()

    def other(values: Values) -> PartKey:
        return PartKey(part, values[slot], abs(values[slot]), either_sign=False, margin=0.0)

    def temperature(values: Values) -> PartKey:
        known = [value for value in peer_values(values) if value >= 0]
        span = max(known) - min(known) if known else 0
        return tuple.__new__(PartKey, (part, values[slot], span, False, tolerance(span)))

    def number(values: Values) -> PartKey:
        si, alike = values[slot], peer_values(values)
        scale = abs(si)
        # hypot is only a quick bound on the largest.
        if not scale > NEGLIGIBLE * math.hypot(*alike):
            largest = max(map(abs, filter(math.isfinite, alike)), default=0)
            if scale <= NEGLIGIBLE * largest:
                si, scale = 0.0, largest
        inward = bool(si and signed and values[signed.slot] < 0)
        # Twice as quick as PartKey(...).
        return tuple.__new__(PartKey, (part, si, scale, inward, tolerance(scale)))

    if part.kind != "number":
        return other
    return temperature if step.kind.absolute else number


def faults_of_every_variant(solver: Solver) -> list[Finding]:
    """What is impossible whatever is drawn."""
    key = solver.solve(EXAMPLE_STUDENT)
    faults = solver.faults.find(key.values) if key.faults else []
    return [finding for cause, finding in faults if cause not in solver.plan.drawn]


def solvers(problem_set: ProblemSet) -> list[Solver]:
    """A solver for each problem. The set keeps them."""
    return problem_set.prepared(_new_solvers)


def _new_solvers(problem_set: ProblemSet) -> list[Solver]:
    source, seed = problem_set.source, problem_set.seed
    return [Solver(problem, source, seed, problem_set.id) for problem in problem_set.problems]


def solve_problems(problem_set: ProblemSet, student: str) -> list[ProblemKey]:
    return [solver.solve(student) for solver in solvers(problem_set)]


def impossible(keys: Iterable[ProblemKey], student: str = "") -> list[Finding]:
    """The faults in these numbers, said to be this student's. A plugin's failure is the set's."""
    faults = [fault for key in keys if not key.problem.failure for fault in key.faults]
    whose = f"With the numbers of {student}: " if student else ""
    return [replace(fault, message=whose + fault.message) for fault in faults]
