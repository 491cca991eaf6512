"""The slips that can be made in any problem, and how to replay a slip through a worksheet."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from grader.problems.draws import Draw
from grader.problems.plan import Plan
from grader.problems.problem_set import Problem
from grader.problems.statements import in_words
from grader.units import Unit, kinds
from grader.worksheet.arithmetic import Compute
from grader.worksheet.evaluate import Program, compile_steps
from grader.worksheet.expression import Name, Number, operation, parse
from grader.worksheet.step_graph import Slip, identity_of
from grader.worksheet.steps import Formula, Peak, Root, Step, Unknown, body, dependencies

ICE_POINT = 273.15
# Students take hot less cold, so the offset is added to the size of a difference.
_WITH_OFFSET = parse(f"x + {ICE_POINT} * x / abs(x)")

POWER_OF_TEN = Slip(
    "power-of-ten",
    "It is probably out by a power of ten: check prefixes, and that lengths are in metres.",
)
SIGN = Slip("sign", "The size looks right, so the sign is probably the slip.")
RECIPROCAL = Slip("reciprocal", "You may have missed the last step of taking the reciprocal.")
CELSIUS_FOR_KELVIN = Slip("celsius-for-kelvin", "You may have mixed up °C and K.")
OFFSET_ON_DIFFERENCE = Slip(
    "offset-added-to-difference",
    "You may have converted a temperature difference like a temperature; it takes no 273 or 32.",
)
EARLY_ROUNDING = Slip(
    "early-rounding", "You may have rounded too early: keep at least four figures until the end."
)
FEW_FIGURES = Slip(
    "too-few-figures", "You may have rounded your answer too far: give at least three figures."
)


def other_part(part_id: str) -> Slip:
    return Slip("other-part", f"This looks like the answer to part {part_id}.")


def replays(plan: Plan, target: Step) -> list[tuple[Slip, Program]]:
    """Each slip that can reach `target`, with what to work again under it."""
    steps = dependencies([target])
    behind = {step: _behind(step) for step in steps}
    reach = set(steps).union(*behind.values())
    found, seen = [], set()
    for slip, changes in [*plan.problem.graph.slips.items(), *_general(plan.problem, steps)]:
        # Two forms of one slip may differ only in steps that this part does not use.
        effect = frozenset((step, identity_of(changes[step])) for step in reach & changes.keys())
        if not effect or (slip.id, effect) in seen:
            continue
        seen.add((slip.id, effect))
        altered: set[Step] = set()
        for step in steps:
            if (
                step in changes
                or not altered.isdisjoint(step.inputs)
                or not behind[step].isdisjoint(changes)
            ):
                altered.add(step)
        read = [s for step in reach & changes.keys() for s in changes[step].symbols.values()]
        unworked = [
            step for step in dependencies(read, lambda s: s not in plan.eager) if step.has_value
        ]
        ordered = [step for step in steps if step in altered]
        found.append((slip, compile_steps(unworked) + compile_steps(ordered, changes)))
    return found


def roundings(plan: Plan, target: Step) -> list[Program]:
    """The working with values rounded on the way: all of them, or one result at a time."""
    steps = [
        step for step in dependencies([target]) if isinstance(step.rule, Formula) and step.has_value
    ]
    between = [s for s in steps if s not in (target, target.signed) and not s.kind.absolute]
    results = [step for step in between if step in plan.problem.results]
    groups = [(between, ".2g"), (results, ".2g"), (results, ".3f"), (results, ".2f")]
    groups += [([step], ".2g") for step in results[-3:]]
    programs = []
    for rounded, precision in groups:
        program: Program = []
        for step in dependencies([target]) if rounded else ():
            program += compile_steps([step]) if program else []
            if step in rounded:
                program.append((step.slot, _rounder(step.slot, precision)))
        programs += [program] if program else []
    return programs


def _rounder(slot: int, precision: str) -> Compute:
    return lambda values: float(format(values[slot], precision))


def _behind(step: Step) -> set[Step]:
    """The steps that are worked within a search."""
    if not isinstance(step.rule, Root | Peak | Unknown):
        return set()
    inner = body(step.rule)
    return set(inner).union(*map(_behind, inner))


def _general(problem: Problem, steps: list[Step]) -> Iterator[tuple[Slip, Mapping[Step, Formula]]]:
    units: dict[Step, Unit] = {
        step: source.options[0].unit if isinstance(source, Draw) else source.unit
        for step, source in problem.sources.items()
        if step in steps
    }
    lengths = {
        step: _changed(step, "*", factor)
        for step, unit in units.items()
        if step.kind.dimension == kinds.LENGTH.dimension and (factor := _unconverted(unit))
    }
    for step, formula in lengths.items():
        sentence = (
            f"You may have left the {in_words(step.name)} in {units[step].pretty}, unconverted."
        )
        yield Slip("length-not-converted", sentence), {step: formula}
    if len(lengths) > 1:
        yield Slip("length-not-converted", "You may have left the lengths unconverted."), lengths
    temperatures = [step for step in units if step.kind.absolute]
    celsius = [step for step in temperatures if units[step].offset == ICE_POINT]
    if 0 < len(celsius) < len(temperatures):
        yield CELSIUS_FOR_KELVIN, {step: _changed(step, "-", ICE_POINT) for step in celsius}
    for step in steps[:-1]:
        if (
            step.kind == kinds.TEMPERATURE_DIFFERENCE
            and len(step.inputs) != 1
            and all(s.kind.absolute for s in step.inputs)
        ):
            yield OFFSET_ON_DIFFERENCE, {step: Formula(_WITH_OFFSET, {"x": step})}


def _unconverted(unit: Unit) -> float | None:
    """How many times too large a length is when its number is used as metres, or inches as feet."""
    if math.isclose(unit.scale, 0.0254):
        return 12
    return 1 / unit.scale if unit.scale < 0.2 else None


def _changed(step: Step, operator: str, number: float) -> Formula:
    return Formula(operation(operator, Name("x"), Number(number)), {"x": step})
