"""The test kit for geometry plugins. It needs no test runner; docs/plugins.md is the guide."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import tomli
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from grader.catalogue.reference import example_set
from grader.findings import InputError, has_errors
from grader.plugin import Geometry, Step, Worksheet, kinds
from grader.plugin.registry import Registry
from grader.problems.draws import Stated
from grader.problems.key import EXAMPLE_STUDENT, ProblemKey, solve_problems
from grader.problems.load import parse
from grader.problems.problem_set import Case, ProblemSet
from grader.problems.reading.schema import set_schema
from grader.units import QuantityError, describe_dimension, read_quantity, read_unit
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import compile_steps, run
from grader.worksheet.explain import origin
from grader.worksheet.steps import Formula, dependencies

__all__ = ["check_geometry", "load_example"]

_QUANTITY = re.compile(r"""(?:\b(\w+)\s*=\s*)?(["'])([-+.\d][^"'\n]*)\2""")
# A range in other units would be rounded to other numbers; the rest are not givens.
_KEPT = {"from", "to", "step", "unit", "prompt", "formula", "published", "tolerance", "within"}
_OTHER_UNITS = ("lb", "ft", "min", "degR", "A", "mol")


def load_example(geometry: Geometry, example: str) -> ProblemSet:
    """A set of one problem, with the id "example", for `grader.solve` and `grader.grade_answers`.

    `example` is TOML from `[problems.given]` on. The geometry need not be installed. A mistake
    in the example raises InputError; what the geometry's `write` raises is raised as it is.
    """
    raised: list[Exception] = []

    def write(given: Any, sheet: Worksheet) -> None:
        try:
            geometry.write(given, sheet)
        except Exception as error:
            raised.append(error)
            raise

    registry = Registry()
    registry.add(replace(geometry, write=write), "under test")
    problem_set = parse(example_set(geometry, example), "example", registry)
    if raised:
        raise raised[0]
    if has_errors(problem_set.findings):
        raise InputError(*problem_set.findings)
    return problem_set


def check_geometry(geometry: Geometry) -> None:
    """Raise AssertionError, saying what to mend, unless the geometry is sound over its examples.

    It cannot know the physics: test some values from a book as well.
    """
    if isinstance(geometry.examples, str) or not geometry.examples:
        raise AssertionError(f"{geometry.name}: examples must be a list of at least one problem.")
    written: set[str] = set()
    for number, example in enumerate(geometry.examples, 1):
        where = f"{geometry.name}, example {number}"
        try:
            faults = list(_faults(geometry, example, written))
        except Exception as error:
            raise AssertionError(f"{where}: {type(error).__name__}: {error}") from error
        if faults:
            raise AssertionError("\n".join(f"{where}: {fault}" for fault in dict.fromkeys(faults)))
    if unwritten := [name for name in geometry.results if name not in written]:
        raise AssertionError(
            f"{geometry.name}: no example writes {', '.join(unwritten)}. Write a step of that "
            "name (sheet.missing, where the givens do not determine it), or add an example."
        )


def _faults(geometry: Geometry, example: str, written: set[str]) -> Iterator[str]:
    document = tomli.loads(example_set(geometry, example))
    if error := best_match(Draft202012Validator(set_schema([geometry])).iter_errors(document)):
        yield f"its schema refuses {error.json_path.removeprefix('$.')}: {error.message}."
        return
    key = _solved(geometry, example)
    found = list(_results(geometry, key))
    for name, declared, step, values in found:
        written.add(declared)
        if step.lacks:
            continue
        unit = geometry.results[declared].unit
        try:
            read_unit(unit, step.kind)
        except QuantityError:
            is_a = describe_dimension(step.kind.dimension)
            yield f'{declared} is declared in "{unit}", but its step is {is_a}.'
        cause = origin(step, values)
        # A condition that fails with a reason is the plugin's own way of saying "no value here".
        if not (math.isfinite(values[step.slot]) or cause.reason or cause.lacks):
            yield f"{name} is not finite, starting at the step {cause.name}."
    again = _results(geometry, _solved(geometry, _in_other_units(example, key)))
    others = [(name, values[step.slot]) for name, _, step, values in again]
    if [name for name, *_ in found] != [name for name, _ in others]:
        yield "other results are written when the givens are in other units."
        return
    for (name, _, step, values), (_, other) in zip(found, others, strict=True):
        value = values[step.slot]
        if math.isfinite(value) and not math.isclose(value, other, rel_tol=1e-5, abs_tol=1e-9):
            yield (
                f"{name} changes from {value:.6g} to {other:.6g} (SI) when the givens are in other "
                "units. Declare each quantity with a type such as Length, not as text."
            )


def _solved(geometry: Geometry, example: str) -> ProblemKey:
    (key,) = solve_problems(load_example(geometry, example), EXAMPLE_STUDENT)
    if key.faults:
        raise InputError(*key.faults)
    return key


def _results(geometry: Geometry, key: ProblemKey) -> Iterator[tuple[str, str, Step, Values]]:
    """Each result written: its name, the name it is declared by, its step, and worked values."""
    patterns = {name: re.sub(r"<\w+>", r"\\w+", re.escape(name)) for name in geometry.results}
    for case in key.plan.cases:
        named = case.solution.named
        values = key.worked(*named.values(), *case.solution.requirements)
        _place_in_solid(case, values)
        for name, step in named.items():
            matches = [item for item, pattern in patterns.items() if re.fullmatch(pattern, name)]
            for declared in [name] if name in matches else matches:
                yield name, declared, step, values


def _place_in_solid(case: Case, values: Values) -> None:
    """Work the steps that depend on position, at a point within the bounds of sheet.position."""
    bounds: dict[str, float] = {}
    for condition in case.solution.requirements:
        if condition.trials and isinstance(condition.rule, Formula):
            bounds |= {name: values[step.slot] for name, step in condition.rule.symbols.items()}
    start = bounds.get("start", 0)
    end = bounds.get("end", math.nan)
    steps = dependencies(case.solution.named.values(), lambda step: bool(step.trials))
    for step in steps:
        if step in step.trials:
            # Not the middle, where a joint is likely to be.
            values[step.slot] = start + 0.37 * (end - start) if math.isfinite(end) else start
    fixed = dependencies(
        [step for step in dependencies(steps) if step.has_value], lambda step: step.has_value
    )
    run(compile_steps(step for step in fixed if math.isnan(values[step.slot])), values)
    run(compile_steps(steps), values)


def _in_other_units(example: str, key: ProblemKey) -> str:
    """The example with its quantities in pounds, feet, minutes and degrees Rankine."""
    stated = [(s.kind, v) for s, v in key.problem.sources.items() if isinstance(v, Stated)]

    def convert(match: re.Match[str]) -> str:
        try:
            quantity = read_quantity(match[3])
        except QuantityError:
            return match[0]
        dimension = quantity.unit.dimension
        if match[1] in _KEPT or dimension == kinds.DIMENSIONLESS:
            return match[0]
        # Degrees may be a temperature or a difference, and only the given's kind tells which.
        uses = {kind for kind, value in stated if value.number == quantity.number}
        uses = {kind for kind in uses if kind.dimension == dimension}
        if dimension == kinds.TEMPERATURE.dimension and uses != {kinds.TEMPERATURE}:
            return match[0]
        powers = zip(_OTHER_UNITS, dimension, strict=True)
        text = "*".join(name if p == 1 else f"{name}^{p:g}" for name, p in powers if p)
        return match[0].replace(match[3], f"{read_unit(text).from_si(quantity.si):.15g} {text}")

    return _QUANTITY.sub(convert, example)
