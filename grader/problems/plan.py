"""Which steps must be worked for a problem's key, and which of them differ between students."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from grader.problems.draws import Stated
from grader.problems.problem_set import Case, Part, Problem
from grader.units import kinds
from grader.worksheet.arithmetic import NAN, Values
from grader.worksheet.evaluate import Program, compile_steps, run
from grader.worksheet.steps import Peak, Root, Step, dependencies


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem

    @cached_property
    def cases(self) -> list[Case]:
        return list(dict.fromkeys([self.problem.case, *(part.case for part in self.problem.parts)]))

    @cached_property
    def requirements(self) -> dict[Step, tuple[Step | None, Case]]:
        found: dict[Step, tuple[Step | None, Case]] = {}
        for case in self.cases:
            for step, blame in case.solution.requirements.items():
                if step.has_value:
                    found.setdefault(step, (blame, case))
        return found

    @cached_property
    def temperatures(self) -> dict[Case, list[Step]]:
        return {
            case: [step for step in case.steps if step.kind == kinds.TEMPERATURE]
            for case in self.cases
        }

    @cached_property
    def peers(self) -> list[tuple[int, ...]]:
        """The slots that scale each part's tolerance: temperatures, or the values of its kind."""
        found: dict[object, tuple[int, ...]] = {}
        peers = []
        for part in self.problem.parts:
            own = part if part.step.kind.absolute and self.problem.authored else None
            sort = (part.case, part.kind, part.step.kind, own)
            if sort not in found:
                found[sort] = tuple(step.slot for step in self._peers(part))
            peers.append(found[sort])
        return peers

    @cached_property
    def eager(self) -> frozenset[Step]:
        """The steps that every key has a value for. The rest are worked when they are wanted."""
        steps = self.problem.graph.steps
        peers = [steps[slot] for slots in set(self.peers) for slot in slots]
        return frozenset(dependencies([*self._essential, *peers]))

    @cached_property
    def drawn(self) -> frozenset[Step]:
        """The steps that differ between students."""
        found = {step for step, _ in self.problem.draws}
        for step in self.problem.graph.steps:
            if not found.isdisjoint(step.inputs):
                found.add(step)
        return frozenset(found)

    @cached_property
    def shared_values(self) -> Values:
        values = [NAN] * len(self.problem.graph.steps)
        for step, source in self.problem.sources.items():
            if isinstance(source, Stated):
                values[step.slot] = source.si
        run(self._program(self.eager - self.drawn), values)
        return values

    @cached_property
    def typical_values(self) -> Values:
        """A middling variant, nudged so that no two draws are equal by chance."""
        values = self.shared_values.copy()
        for step, draw in self.problem.draws:
            middle = draw.options[len(draw.options) // 2].si
            values[step.slot] = middle * (1 - 1e-4 * abs(math.sin(1 + step.slot)))
        run(self.per_student, values)
        return values

    @cached_property
    def per_student(self) -> Program:
        return self._program(self.eager & self.drawn)

    @cached_property
    def whole(self) -> Program:
        return self._program(self.eager)

    def _program(self, steps: frozenset[Step]) -> Program:
        return compile_steps(s for s in self.problem.graph.steps if s in steps and s.has_value)

    @cached_property
    def _essential(self) -> frozenset[Step]:
        goals = [part.step for part in self.problem.parts if part.step.has_value]
        for part in self.problem.parts:
            # A profile has no one value, but all that it follows from has.
            steps = [*part.symbols.values(), *(dependencies([part.step]) if part.symbols else ())]
            goals += [step for step in steps if step.has_value]
        for case in self.cases:
            goals += [step for step in case.givens.values() if step.has_value]
            goals += self.temperatures[case]
        return frozenset(dependencies([*goals, *self.requirements]))

    @cached_property
    def _costly(self) -> set[Step]:
        """Steps behind a search that no part needs."""
        found: set[Step] = set()
        for step in self.problem.graph.steps:
            searched = isinstance(step.rule, Root | Peak) and step not in self._essential
            if searched or not found.isdisjoint(step.inputs):
                found.add(step)
        return found

    def _peers(self, part: Part) -> list[Step]:
        kind = part.step.kind
        if part.kind != "number":
            return []
        if kind.absolute:
            return [*self.temperatures[part.case], *self._own_temperatures(part)]
        alike = [
            step
            for step in part.case.steps
            if step.kind.dimension == kind.dimension
            and not step.kind.absolute
            and step not in self._costly
        ]
        # A rod's length is no measure of a position across it.
        across = [step for step in alike if (step.kind == kinds.LENGTH) == (kind == kinds.LENGTH)]
        return across or alike

    def _own_temperatures(self, part: Part) -> list[Step]:
        """The author's temperatures that count towards the span, beside any geometry's."""
        if not self.temperatures[part.case]:
            steps = [*part.case.steps, part.step]
        else:
            steps = dependencies([part.step]) if self.problem.step_names else []
        return [step for step in steps if step.kind.absolute and step in self.problem.authored]
