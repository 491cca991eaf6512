"""`grader check`: everything that can be known to be wrong before a set is handed out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from grader.course.issued import read_record, record_path, solve_as_issued
from grader.course.roster_file import read_roster
from grader.findings import Finding, InputError
from grader.marking.marker import is_right, marker_for
from grader.problems import wording
from grader.problems.draws import pick
from grader.problems.key import EXAMPLE_STUDENT, PartKey, ProblemKey, Solver, solvers
from grader.problems.load import load
from grader.problems.problem_set import Problem, ProblemSet
from grader.problems.reading.mistakes import Source
from grader.problems.statements import PLACEHOLDER, givens_shown
from grader.units import format_quantity
from grader.worksheet.steps import Step, dependencies

SAMPLES = 100
MAX_CORNERS = 256


def check(
    path: str | Path, *, roster: str | Path | None = None, plugins: Iterable[str | Path] = ()
) -> list[Finding]:
    """Every error and warning in a problem set. With a roster, every student's variant is tried."""
    return check_file(path, roster=roster, plugins=plugins)[1]


def check_file(
    path: str | Path, *, roster: str | Path | None = None, plugins: Iterable[str | Path] = ()
) -> tuple[ProblemSet | None, list[Finding]]:
    """The set, if it could be loaded, and its findings."""
    try:
        problem_set = load(path, plugins)
        students = [entry.student for entry in read_roster(Path(roster)).students] if roster else []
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
    for solver in solvers(problem_set):
        if solver.problem.failure:
            continue
        tried = _variants(solver, students)
        keys = [key for _, key in tried if not key.faults]
        findings += _impossible(tried)
        if keys:
            findings += _published(keys[0], source)
            findings += _too_easy(keys, source)
            findings += _unstated(keys[0], source)
    return findings


def _variants(solver: Solver, students: Sequence[str]) -> list[tuple[str, ProblemKey]]:
    draws = [draw for _, draw in solver.problem.draws]
    if students and draws:
        return [(student, solver.solve(student)) for student in students]
    ends = []
    for draw in draws:
        order = range(len(draw.options))
        ranked = sorted(order, key=lambda at: draw.options[at].si) if len(order) < 1000 else order
        ends.append(tuple(dict.fromkeys((ranked[0], ranked[-1]))))
    if 2 ** len(ends) <= MAX_CORNERS:
        corners = list(product(*ends))
    else:
        corners = [
            tuple(end[pick(count, "", "", "", str(at), len(end))] for at, end in enumerate(ends))
            for count in range(MAX_CORNERS)
        ]
    sample = [solver.picks(f"{EXAMPLE_STUDENT}{count or ''}") for count in range(SAMPLES)]
    return [("", solver.variant(picks)) for picks in dict.fromkeys([*sample, *corners])]


def _impossible(tried: Sequence[tuple[str, ProblemKey]]) -> Iterator[Finding]:
    """One finding for each place at fault, with the first variant that shows it."""
    by_place: dict[tuple[int | None, str | None], list[tuple[str, ProblemKey, Finding]]] = {}
    for student, key in tried:
        for fault in key.faults:
            by_place.setdefault((fault.line, fault.part), []).append((student, key, fault))
    for failures in by_place.values():
        _, key, fault = failures[0]
        numbers = ", ".join(f"{step.name} = {wording.shown(key, step)}" for step in key.own)
        who = ", ".join(student for student, _, _ in failures[:20] if student)
        count = f"{len(failures)} of {len(tried)} " + (
            f"students ({who})" if who else "variants tried"
        )
        yield replace(
            fault,
            code="impossible-variant",
            message=f"{fault.message} This happens for {count}, such as {numbers}.",
        )


def _published(key: ProblemKey, source: Source) -> Iterator[Finding]:
    for part_key, reader in zip(key.parts, marker_for(key.plan).readers, strict=True):
        part = part_key.part
        if part.published is None:
            continue
        place, reading = (*part.location, "published"), reader.read(part.published)
        right = format_quantity(part_key.si, part.unit, 6)
        if part.step in key.plan.drawn:
            message = "The key differs between students, so published cannot be compared with it."
            yield source.finding("published-on-variant", place, message, "warning")
        elif not any(is_right(part_key, value) for value in reading.values):
            message = (
                f"The published answer is {part.published}, but the key is {right}. {reading.note}"
            )
            yield source.finding("published-mismatch", place, message.strip(), "warning")


def _too_easy(keys: Sequence[ProblemKey], source: Source) -> Iterator[Finding]:
    for index, part in enumerate(keys[0].problem.parts):
        ways = [way for key in keys if (way := _way_round(key, key.parts[index]))]
        # A rare coincidence in one student's numbers is not something a student can count on.
        if len(ways) > 0.1 * len(keys):
            share = f" in {len(ways)} of {len(keys)} variants" if len(ways) < len(keys) else ""
            message = (
                f"It can be passed without the work{share}: its tolerance holds {ways[0]}. "
                "Tighten tolerance, or ask for something else."
            )
            yield source.finding("passable-without-work", part.location, message, "warning")


def _way_round(key: ProblemKey, part_key: PartKey) -> str | None:
    part = part_key.part

    def passes(step: Step, value: float) -> bool:
        alike = (step.kind.dimension, step.kind.absolute) == (
            part.step.kind.dimension,
            part.step.kind.absolute,
        )
        return alike and is_right(part_key, value)

    for path, step in part.case.givens.items():
        if key.stated(step) and passes(step, key.values[step.slot]):
            return f"the given {path}"
    for other in key.parts:
        if other is not part_key and passes(other.part.step, other.si):
            return f"the key of part {other.part.id}"
    return None


def _unstated(key: ProblemKey, source: Source) -> Iterator[Finding]:
    problem = key.problem
    for step in _unseen_givens(problem):
        value = key.stated(step)
        texts = " ".join([problem.statement or "", *(part.prompt for part in problem.parts)])
        if step not in key.own and value and _is_written(texts, value.number):
            continue
        message = (
            f"{step.name} is needed, but students are not told it. "
            f"Add {{{{ {step.name} }}}} to the statement or the prompt."
        )
        yield source.finding("missing-from-statement", problem.places[step], message, "warning")


def _unseen_givens(problem: Problem) -> list[Step]:
    """The stated givens that a part needs and that no placeholder shows."""
    seen = givens_shown(problem)
    asked = {problem.unknown, *(part.step for part in problem.parts)}
    needed = dependencies(
        [part.step for part in problem.parts], lambda step: step not in seen or step in asked
    )
    return [
        step for step in needed if step in problem.sources and step not in seen and not step.is_zero
    ]


def _is_written(text: str, number: float) -> bool:
    """Whether the author typed the number into the text by hand."""
    written = re.findall(r"\d+(?:\.\d+)?(?:[eE][-+]?\d+)?", PLACEHOLDER.sub("", text))
    return abs(number) in map(float, written)
