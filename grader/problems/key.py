"""The answer key: each part's value for one student's numbers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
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
        self.variant = lru_cache(maxsize=KEPT_VARIANTS)(self._solve)

    def picks(self, student: str) -> tuple[int, ...]:
        seed, set_id, problem = self._seed, self._set_id, self.problem.id
        return tuple([pick(seed, set_id, problem, student, d.path, n) for _, d, n in self._draws])

    def solve(self, student: str) -> ProblemKey:
        return self.variant(self.picks(student))

    def solve_with(self, student: str, givens: Mapping[Step, Stated]) -> ProblemKey:
        """The student's key with some givens, drawn or not, set to other values."""
        values = [NAN] * len(self.problem.graph.steps)
        for step in self.problem.sources:
            values[step.slot] = self.plan.shared_values[step.slot]
        return self._key({**self.solve(student).own, **givens}, values, self.plan.whole)

    def _solve(self, picks: tuple[int, ...]) -> ProblemKey:
        own = {
            step: draw.options[at] for (step, draw, _), at in zip(self._draws, picks, strict=True)
        }
        return self._key(own, self.plan.shared_values.copy(), self.plan.per_student)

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
            key.parts = _part_keys(self.plan, values)
        return key


def _part_keys(plan: Plan, values: Values) -> list[PartKey]:
    keys = []
    measures: dict[int, float] = {}
    for part, peers in zip(plan.problem.parts, plan.peers, strict=True):
        step = part.step
        si = values[step.slot]
        if part.kind != "number":
            keys.append(PartKey(part, si, abs(si), either_sign=False, margin=0.0))
            continue
        if id(peers) not in measures:
            measures[id(peers)] = (_span if step.kind.absolute else _largest)(values, peers)
        scale = abs(si)
        if step.kind.absolute:
            scale = measures[id(peers)]
        elif scale <= NEGLIGIBLE * measures[id(peers)]:
            si, scale = 0.0, measures[id(peers)]
        inward = bool(si and step.either_sign and step.signed and values[step.signed.slot] < 0)
        keys.append(PartKey(part, si, scale, inward, part.rules.tolerance.of(scale)))
    return keys


def _span(values: Values, slots: Iterable[int]) -> float:
    known = [value for slot in slots if (value := values[slot]) >= 0]
    return max(known) - min(known) if known else 0


def _largest(values: Values, slots: Iterable[int]) -> float:
    return max([size for slot in slots if (size := abs(values[slot])) < math.inf], default=0)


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
