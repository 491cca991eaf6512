"""Check my steps: finds the first of a student's intermediate values that departs from the key's.

Nothing that is returned holds a key, and no step is offered whose value is a part's answer.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from grader.marking.carry import held_by
from grader.marking.compare import follows, is_like, is_right
from grader.marking.diagnosis import Diagnoser
from grader.marking.marker import marker_for
from grader.marking.naming import likeliest
from grader.marking.plausibility import impossibility
from grader.marking.remarks import what_to_check
from grader.marking.slips import OTHER_PART
from grader.marking.toolkit import Toolkit
from grader.marking.typed import readings_of
from grader.marking.wording import step_name
from grader.problems.key import PartKey, ProblemKey
from grader.problems.problem_set import Part, Problem, Rules
from grader.units import AnswerReader, Reading, read_unit
from grader.worksheet.evaluate import run
from grader.worksheet.expression import COMPARISONS, Operation
from grader.worksheet.steps import Formula, Root, Search, Step, Unknown, body, dependencies

MAX_TRIES = 3
"""How often a student may have one step checked."""
MAX_OFFERED = 8
_NOT_ARITHMETIC = (*COMPARISONS, "and", "or", "min", "max", "abs")


class OfferedStep(NamedTuple):
    id: str
    """Stable from one student to the next, and the same for each part that uses the step."""
    label: str
    unit: str
    """A bare number is read in it."""


class CheckedStep(NamedTuple):
    id: str
    status: Literal["right", "departs", "unreadable"]
    feedback: str
    diagnosis: str | None = None


def offered_steps(key: ProblemKey, index: int) -> list[OfferedStep]:
    """The main steps behind the part at `index`, in working order. There may be none."""
    return [checker.offered for checker in _checkers(key, index)]


def check_steps(key: ProblemKey, index: int, typed: Mapping[str, str]) -> list[CheckedStep]:
    """Checks the values `typed`, by step id, in working order, up to the first that departs.

    Blanks, and ids that are not offered for this part, are passed over.
    """
    checked = []
    for checker in _checkers(key, index):
        reading = checker.reader.read(typed.get(checker.offered.id, ""))
        if reading.status != "blank":
            checked.append(checker.check(key, reading))
            if checked[-1].status == "departs":
                break
    return checked


@dataclass
class _Checker:
    """For one step, which it treats as a part with the usual tolerance."""

    toolkit: Toolkit
    offered: OfferedStep
    part: Part

    @cached_property
    def reader(self) -> AnswerReader:
        return AnswerReader(self.part.step.kind, self.part.unit)

    def check(self, key: ProblemKey, reading: Reading) -> CheckedStep:
        name, step = self.offered.id, self.part.step
        if not reading.values:
            return CheckedStep(name, "unreadable", reading.note)
        part_key, said = self._key(key), f"Read as {reading.shown}."
        if any(self._is_right(key, part_key, value) for value in reading.values):
            return CheckedStep(name, "right", f"{said} This step is right.")
        said += " This is the first step that departs."
        for typed in readings_of(reading, self.part.unit):
            matches = [
                match
                for match in self._diagnoser.matches(key, part_key, typed)
                if match.is_sure and match.candidate.alteration.slip.id != OTHER_PART
            ]
            if matches:
                slip = likeliest(self.toolkit, key, matches, right=())
                return CheckedStep(name, "departs", f"{said} {slip.sentence}", slip.id)
        remark = impossibility(key, part_key, reading.values[0]) or what_to_check(step, key.values)
        return CheckedStep(name, "departs", f"{said} {remark}")

    def _is_right(self, key: ProblemKey, part_key: PartKey, value: float) -> bool:
        if is_right(part_key, value):
            return True
        for _, program in self.toolkit.methods(self.part.step):
            values = key.values.copy()
            run(program, values)
            if follows(part_key, value, values):
                return True
        return False

    def _key(self, key: ProblemKey) -> PartKey:
        step = self.part.step
        si = key.values[step.slot]
        scale = self.toolkit.samples.span(self.part, key.values) if step.kind.absolute else abs(si)
        # Which way counts as positive is the worksheet's choice, and the student cannot know it.
        either_sign = si < 0 and not step.kind.absolute
        margin = self.part.rules.tolerance.of(scale)
        return PartKey(self.part, abs(si), scale, either_sign, margin)

    @cached_property
    def _diagnoser(self) -> Diagnoser:
        return self.toolkit.new_diagnoser(self.part, earlier=())


def _checkers(key: ProblemKey, index: int) -> list[_Checker]:
    part = key.problem.parts[index]
    if key.faults or part.kind != "number":
        return []
    made, toolkit = key.problem.prepared(_no_checkers), marker_for(key.plan).toolkit
    found: dict[str, _Checker] = {}
    for step in _main_steps(key, part):
        if step not in made:
            made[step] = _checker(toolkit, part, step)
        found.setdefault(made[step].offered.id, made[step])
    return list(found.values())


def _no_checkers(problem: Problem) -> dict[Step, _Checker]:
    return {}


def _checker(toolkit: Toolkit, part: Part, step: Step) -> _Checker:
    problem, kind = toolkit.plan.problem, step.kind
    name = " ".join(filter(None, (step.name, step.context)))
    if step not in dependencies(problem.case.steps):
        # It belongs to a part with other givens, and its namesake has another value.
        name += f" for {next(p.id for p in problem.parts if p.case is part.case)}"
    unit = read_unit(kind.unit)
    label = step_name(step)
    offered = OfferedStep(name, label[0].upper() + label[1:], unit.pretty)
    return _Checker(toolkit, offered, replace(part, step=step, unit=unit, rules=Rules()))


def _main_steps(key: ProblemKey, part: Part) -> list[Step]:
    steps = dependencies([part.step], lambda step: step.has_value)
    # An unknown is sought through steps that students work once, with its right value.
    sought = {s.name for step in steps if isinstance(step.rule, Search) for s in body(step.rule)}
    steps += [s for s in part.case.steps if s.name in sought and s in key.plan.eager]
    answers = [held for one in key.parts for held in held_by(one.part.step)]
    kept: list[Step] = []
    for step in dict.fromkeys(steps):
        value = key.values[step.slot]
        if _is_worked(step) and math.isfinite(value) and value:
            known = (*answers, *key.problem.sources, *kept)
            if not any(_has_same_size(step, other, key) for other in known):
                kept.append(step)
    # With too many, keep the results that students know by name, and then the latest.
    main = sorted(kept, key=lambda step: (step not in key.problem.results, -step.slot))
    return sorted(main[:MAX_OFFERED], key=lambda step: step.slot)


def _is_worked(step: Step) -> bool:
    """Whether a student would calculate it: not a given, a constant, a test or a mere choice."""
    rule = step.rule
    if isinstance(rule, Root | Unknown):
        return True
    if not (isinstance(rule, Formula) and isinstance(rule.expression, Operation)):
        return False
    return bool(rule.symbols) and rule.expression.operator not in _NOT_ARITHMETIC


def _has_same_size(step: Step, other: Step, key: ProblemKey) -> bool:
    sizes = (abs(key.values[one.slot]) for one in (step, other))
    return is_like(step, other) and math.isclose(*sizes, rel_tol=1e-6)
