"""Distinct solved variants of each problem, for a question bank."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from grader.course.quiz_variants import variant_name
from grader.findings import Finding
from grader.problems.key import ProblemKey, Solver, solvers
from grader.problems.problem_set import ProblemSet
from grader.problems.wording import shown

_LEAST_TRIES = 200
_TRIES_EACH = 20


class Variant(NamedTuple):
    key: ProblemKey
    name: str
    """For the label on its questions."""


Bank = list[list[Variant]]
"""The variants of each problem that has any."""


def draw_variants(problem_set: ProblemSet, count: int) -> tuple[Bank, list[Finding]]:
    """Up to `count` of each problem. A larger count keeps the variants of a smaller one."""
    bank, findings = [], []
    for solver in solvers(problem_set):
        problem = solver.problem
        if problem.failure:
            continue  # The set's own findings name it.
        sound: list[Variant] = []
        impossible: list[ProblemKey] = []
        for picks in _distinct(solver, tries=_LEAST_TRIES + _TRIES_EACH * count):
            key = solver.variant(picks)
            if key.faults:
                impossible.append(key)
            else:
                sound.append(Variant(key, variant_name(problem_set, key, picks)))
            if len(sound) == count:
                break
        if impossible:
            findings.append(_left_out(impossible, bool(sound)))
        if problem.draws and 0 < len(sound) < count:
            message = f"Its draws give only {len(sound)} of the {count} distinct variants wanted."
            findings.append(
                problem_set.source.finding("few-variants", problem.location, message, "warning")
            )
        if sound:
            bank.append(sound)
    return bank, findings


def _distinct(solver: Solver, tries: int) -> Iterator[tuple[int, ...]]:
    draws = [draw for _, draw in solver.problem.draws]
    seen = set()
    for picks in _picks(solver, tries):
        # By value, since a list of choices may repeat one, in the same unit or another.
        values = tuple(f"{d.options[at].si:.12g}" for d, at in zip(draws, picks, strict=True))
        if values not in seen:
            seen.add(values)
            yield picks


def _picks(solver: Solver, tries: int) -> Iterator[tuple[int, ...]]:
    for number in range(1, tries + 1):
        yield solver.picks(f"variant-{number}")
    # Chance may miss the last few variants of a problem that has not many.
    ranges = [range(min(len(draw.options), tries)) for _, draw in solver.problem.draws]
    yield from islice(product(*ranges), tries)


def _left_out(impossible: list[ProblemKey], others_remain: bool) -> Finding:
    first = impossible[0]
    numbers = ", ".join(f"{d.path} = {shown(first, step)}" for step, d in first.problem.draws)
    which = "The problem is left out, as every variant tried is impossible"
    if others_remain:
        which = f"Impossible variants are left out ({len(impossible)})"
    return replace(
        first.faults[0],
        level="warning" if others_remain else "error",
        code="impossible-variant",
        message=f"{which}. With {numbers}: {first.faults[0].message}",
    )
