"""What is worked out once for a problem, and then used on every student's wrong answers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

from grader.marking.alterations import Alterations
from grader.marking.candidates import candidates_for
from grader.marking.carry import Carrier, held_by
from grader.marking.diagnosis import Diagnoser, RoundingSlips
from grader.marking.remarks import Remarks
from grader.marking.samples import Samples
from grader.marking.slips import Alteration
from grader.problems.key import ProblemKey
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.worksheet import approximations
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import Program, compile_steps, worked
from grader.worksheet.step_graph import Method
from grader.worksheet.steps import Step, dependencies

KEPT_WORKSHEETS = 256


class Toolkit:
    """Each piece is made when it is first needed, so a class with no wrong answer pays nothing."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self._parts = plan, plan.problem.parts
        self.carrier = Carrier(plan)
        self.remarks = [Remarks(plan.problem, index) for index in range(len(self._parts))]
        self.rounding_slips = [RoundingSlips(plan, part) for part in self._parts]
        self.samples = Samples(plan)
        self._diagnosers: dict[int, Diagnoser] = {}
        self._methods: dict[Step, list[tuple[Method, Program]]] = {}
        self._plain: dict[int, Program] = {}
        self._replays: dict[Alteration, Program] = {}
        self.slipped = lru_cache(maxsize=KEPT_WORKSHEETS)(self._slipped)
        """The whole worksheet of a student who makes one slip and no other. Do not change it."""

    @cached_property
    def alterations(self) -> Alterations:
        return Alterations(self.plan)

    def prepare(self) -> Iterator[None]:
        """Makes now what a large class's wrong answers will need, and yields after each piece."""
        for index, part in enumerate(self._parts):
            if part.kind == "number":
                for replay in self.diagnoser(index).replays:
                    replay.join()
                    yield

    def diagnoser(self, index: int) -> Diagnoser:
        if index not in self._diagnosers:
            earlier = [part.step for part in self._parts[:index] if part.kind == "number"]
            self._diagnosers[index] = self.new_diagnoser(self._parts[index], earlier)
        return self._diagnosers[index]

    def new_diagnoser(self, part: Part, earlier: Sequence[Step]) -> Diagnoser:
        """For a part, or a step that stands as one, after the `earlier` steps."""
        candidates = candidates_for(
            self.plan,
            part,
            earlier,
            alterations=self.alterations,
            derivations=self.carrier.derivations,
        )
        return Diagnoser(part, candidates, self.samples)

    def methods(self, step: Step) -> list[tuple[Method, Program]]:
        """The approximate methods that bear on a step, each with the program that applies it."""
        if step not in self._methods:
            graph = self.plan.problem.graph
            self._methods[step] = approximations.programs(graph, step, self.plan.eager)
        return self._methods[step]

    def plain_working(self, index: int) -> Program:
        """The key's own way to a part from the parts before it."""
        if index not in self._plain:
            target = self._parts[index].step
            asked = {
                held
                for part in self._parts[:index]
                if part.kind == "number"
                for held in held_by(part.step)
            }
            asked -= {*held_by(target)}
            steps = dependencies([target], lambda step: step not in asked)
            self._plain[index] = compile_steps(steps)
        return self._plain[index]

    def _slipped(self, key: ProblemKey, alteration: Alteration) -> Values:
        if alteration not in self._replays:
            self._replays[alteration] = self.alterations.working.program(alteration.changes)
        return worked(self._replays[alteration], key.values)
