"""`grader check`: everything that can be known to be wrong before a set is handed out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from os import PathLike
from pathlib import Path

from grader.api import checking_warnings as warnings
from grader.course.cohort import read_class_list
from grader.course.issued import read_record, record_path, solve_as_issued
from grader.findings import Finding, InputError
from grader.marking.kinds import check_symbols
from grader.problems import wording
from grader.problems.draws import pick
from grader.problems.key import EXAMPLE_STUDENT, ProblemKey, Solver, solvers
from grader.problems.load import load
from grader.problems.problem_set import ProblemSet

SAMPLES = 100
MAX_CORNERS = 256
MAX_KEYS = 30_000
"""The most parts times variants that are worked, so that a very large set is checked quickly."""
MIN_VARIANTS = 6
MAX_SORTED = 1000
"""A draw with more values than this is a range, and so is in order already."""
MAX_NAMED = 20


def check(
    path: str | Path,
    *,
    roster: str | Path | Sequence[str | Path] | None = None,
    plugins: Iterable[str | Path] = (),
) -> list[Finding]:
    """Every error and warning in a problem set. With a roster, every student's variant is tried."""
    rosters = [roster] if isinstance(roster, str | PathLike) else roster or ()
    return check_file(path, rosters=[Path(r) for r in rosters if r], plugins=plugins)[1]


def check_file(
    path: str | Path, *, rosters: Sequence[Path] = (), plugins: Iterable[str | Path] = ()
) -> tuple[ProblemSet | None, list[Finding]]:
    """The set, if it could be loaded, and its findings."""
    try:
        problem_set = load(path, plugins)
        roster = read_class_list(problem_set, rosters, None)
        students = [entry.student for entry in roster.students] if roster else []
        changes = [
            finding
            for student, numbers in read_record(record_path(path)).items()
            for finding in solve_as_issued(problem_set, student, numbers)[1]
        ]
    except InputError as error:
        return None, list(error.findings)
    findings = [*check_set(problem_set, students), *dict.fromkeys(changes)]
    return problem_set, sorted(findings, key=lambda finding: finding.line or 0)


def check_set(problem_set: ProblemSet, students: Sequence[str] = ()) -> list[Finding]:
    findings, source = list(problem_set.findings), problem_set.source
    most = max(MIN_VARIANTS, MAX_KEYS // max(1, len(problem_set.parts)))
    for solver in solvers(problem_set):
        if solver.problem.failure:
            continue
        tried = _variants(solver, students, most)
        keys = [key for _, key in tried if not key.faults]
        findings += _impossible(tried)
        if keys:
            findings += [
                source.finding("bad-symbols", (*part.location, "symbols"), f"symbols: {message}")
                for part, message in check_symbols(solver.plan)
            ]
            findings += warnings.published(keys[0], source)
            findings += warnings.too_easy(keys, source)
            findings += warnings.near_an_edge(keys, source)
            findings += warnings.from_plugins(keys, source)
            findings += warnings.unstated(keys[0], source)
    return findings


def _variants(solver: Solver, students: Sequence[str], most: int) -> list[tuple[str, ProblemKey]]:
    draws = [draw for _, draw in solver.problem.draws]
    if students and draws:
        return [(student, solver.solve(student)) for student in students]
    ends = []
    for draw in draws:
        order = range(len(draw.options))
        ranked = (
            sorted(order, key=lambda at: draw.options[at].si) if len(order) < MAX_SORTED else order
        )
        ends.append(tuple(dict.fromkeys((ranked[0], ranked[-1]))))
    samples = min(SAMPLES, most // 2)
    most_corners = min(MAX_CORNERS, most - samples)
    if 2 ** len(ends) <= most_corners:
        corners = list(product(*ends))
    else:
        corners = [
            tuple(end[pick(count, "", "", "", str(at), len(end))] for at, end in enumerate(ends))
            for count in range(most_corners)
        ]
    sample = [solver.picks(f"{EXAMPLE_STUDENT}{count or ''}") for count in range(samples)]
    return [("", solver.variant(picks)) for picks in dict.fromkeys([*sample, *corners])]


def _impossible(tried: Sequence[tuple[str, ProblemKey]]) -> Iterator[Finding]:
    """One finding for each place at fault, with the first variant that shows it."""
    by_place: dict[tuple[int | None, str | None, str], list[tuple[str, ProblemKey, Finding]]] = {}
    for student, key in tried:
        for fault in key.faults:
            by_place.setdefault((fault.line, fault.part, fault.code), []).append(
                (student, key, fault)
            )
    for failures in by_place.values():
        _, key, fault = failures[0]
        who = ", ".join(student for student, _, _ in failures[:MAX_NAMED] if student)
        count = f"{len(failures)} of {len(tried)} " + (
            f"students ({who})" if who else "variants tried"
        )
        yield replace(
            fault,
            code="impossible-variant",
            message=f"{fault.message} This happens for {count}, such as {wording.drawn(key)}.",
        )
