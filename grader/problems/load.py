"""A problem set from its file, or every mistake in it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import tomli

from grader.files import read_text
from grader.finding_codes import Code
from grader.findings import Finding, InputError, did_you_mean, has_errors
from grader.plugin.geometry import Geometry
from grader.plugin.registry import Registry, load_registry
from grader.problems.build import build_problem, keyless_problem
from grader.problems.cases import PluginError
from grader.problems.key import faults_of_every_variant, solvers
from grader.problems.pictures import PictureReader
from grader.problems.problem_set import Problem, ProblemSet
from grader.problems.reading.escapes import eaten_backslashes
from grader.problems.reading.limits import refuse_too_large
from grader.problems.reading.mistakes import Mistakes, Source
from grader.problems.reading.rules import read_policy, with_defaults
from grader.problems.reading.schema import givens_schema
from grader.problems.reading.structure import (
    MAIN,
    body_tables,
    check_structure,
    problem_tables,
    sound_part,
)
from grader.problems.reading.tables import FORMAT, GradingTable, ProblemTable
from grader.problems.reading.toml_advice import advice
from grader.problems.reading.toml_positions import Location
from grader.worksheet.step_graph import MAX_STEPS

MAX_SET_SIZE = 2_000_000
MAX_DEPTH = 24


class SetText(NamedTuple):
    """A set holds closures, so it cannot be pickled. Another process reads it again from this."""

    text: str
    file: str
    pictures: dict[str, bytes]

    @classmethod
    def of(cls, problem_set: ProblemSet) -> SetText:
        return cls(problem_set.source.text, problem_set.source.file, problem_set.pictures)

    def read(self, registry: Registry) -> ProblemSet:
        return parse(self.text, self.file, registry, pictures=self.pictures)


def load(path: str | Path, plugins: Iterable[str | Path] = ()) -> ProblemSet:
    """Read a problem set. `plugins` are .py files of geometries beside the installed ones.

    Raises InputError, with all the mistakes in the file.
    """
    text = read_text(Path(path), MAX_SET_SIZE)
    registry = load_registry(plugins, complete=False)
    return parse(text, str(path), registry, folder=Path(path).parent)


def parse(
    text: str,
    file: str,
    registry: Registry,
    *,
    folder: Path | None = None,
    pictures: Mapping[str, bytes] | None = None,
) -> ProblemSet:
    """Read a problem set from its text. Raises InputError, with all the mistakes in it.

    Its pictures are taken from `pictures`, by address, or read from `folder`. With no folder, no
    file is read.
    """
    source = Source(file, text, _read_toml(text, file))
    report, document = Mistakes(source), source.document
    usable, failures = _geometries(document, registry)
    refuse_too_large(source, usable)
    check_structure(report, usable.values())
    grading = sound_part(report, GradingTable, document.get("grading", {}), ("grading",))
    grading = with_defaults(grading or GradingTable.model_validate({}), document.get("format"))
    policy = read_policy(report, grading)
    _check_ids(report)
    problems = [
        problem
        for index, raw in problem_tables(document)
        if (
            problem := _problem(
                report, raw, ("problems", index), usable, failures, grading, registry
            )
        )
    ]
    set_id = str(document.get("id"))
    seed = 0 if report.is_damaged(("seed",)) else int(document.get("seed", 0))
    findings = [*report.findings, *eaten_backslashes(source)]
    title = document.get("title", set_id)
    problem_set = ProblemSet(set_id, title, seed, policy, problems, source, registry, findings)
    findings += [f for solver in solvers(problem_set) for f in faults_of_every_variant(solver)]
    fatal = has_errors(findings)
    reader = PictureReader(source, folder, pictures or {})
    for problem in problems:
        findings += [problem.failure] if problem.failure else reader.add_to(problem)
    findings.sort(key=lambda finding: finding.line or 0)
    if fatal:
        raise InputError(*findings)
    return problem_set


def _read_toml(text: str, file: str) -> dict[str, Any]:
    def refusal(code: Code, message: str, line: int | None = None) -> InputError:
        return InputError(Finding("error", code, message, file, line))

    too_deep = refusal("too-large", f"Tables and lists may nest at most {MAX_DEPTH} deep.")
    if len(text) > MAX_SET_SIZE:
        raise refusal("too-large", f"A problem set may have at most {MAX_SET_SIZE:,} characters.")
    try:
        document = tomli.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        line, fix = advice(text, str(error))
        raise refusal("bad-toml", f"This is not valid TOML: {error}. {fix}", line) from None
    level: list[Any] = [document]
    for _ in range(MAX_DEPTH):
        tables = [node.values() if isinstance(node, dict) else node for node in level]
        level = [item for table in tables for item in table if isinstance(item, dict | list)]
    if level:
        raise too_deep
    version = document.get("format")
    if isinstance(version, int) and version > FORMAT:
        message = (
            f"This set has format {version}, and this grader reads up to {FORMAT}. "
            "Upgrade conduction-grader."
        )
        raise refusal("newer-format", message, Source(file, text, document).line(("format",)))
    return document


def _check_ids(report: Mistakes) -> None:
    seen = set()
    for index, raw in problem_tables(report.source.document):
        if isinstance(raw.get("id"), str):
            if raw["id"].casefold() in seen:
                message = f'The problem id "{raw["id"]}" is used twice.'
                report.error("duplicate-id", ("problems", index, "id"), message)
            seen.add(raw["id"].casefold())


def _geometries(
    document: dict[str, Any], registry: Registry
) -> tuple[dict[str, Geometry], dict[str, str]]:
    """The geometries that the set may use, and why any of them cannot be."""
    problems = [raw for _, raw in problem_tables(document)]
    tables = [table for raw in problems for table in body_tables(raw).values()]
    named = {str(table.get("geometry")) for table in tables if isinstance(table, dict)}
    # Only those in use are built, to start quickly; a misspelt key could hide any of them.
    misspelt = "None" in named or any(raw.keys() - ProblemTable.model_fields for raw in problems)
    if misspelt or not problems or named - registry.geometries.keys():
        registry.complete()
    wanted = sorted(named & registry.geometries.keys())
    usable, failures = {}, dict(registry.refused)
    for name in registry.geometries if misspelt or not problems else wanted:
        try:
            givens_schema(registry.geometries[name])
            usable[name] = registry.geometries[name]
        except Exception as error:
            failures[name] = registry.blame(name, error)
    return usable, failures


def _maybe_lost(name: str, registry: Registry) -> str | None:
    """A plugin that failed to load may be the one that has this geometry."""
    if not registry.failures or did_you_mean(name, registry.geometries):
        return None
    return f'No working plugin has the geometry "{name}". {" ".join(registry.failures.values())}'


def _problem(
    report: Mistakes,
    raw: dict[str, Any],
    location: Location,
    usable: Mapping[str, Geometry],
    failures: Mapping[str, str],
    grading: GradingTable,
    registry: Registry,
) -> Problem | None:
    """The problem; one with no key if a plugin failed; or None if a geometry is not known."""
    geometries = {}
    for body, table in body_tables(raw).items():
        place = (*location, "bodies", body) if body else location
        name = table.get("geometry") if isinstance(table, dict) else None
        if body == MAIN and name is None:
            message = '"geometry" is missing. Without one, write the givens as constants.'
            report.error("missing-key", place, message)
        if not isinstance(name, str):
            return None
        if name in usable:
            geometries[body] = usable[name]
        elif failure := failures.get(name) or _maybe_lost(name, registry):
            return _failed(report, raw, location, failure)
        else:
            message = " ".join([registry.unknown(name), *registry.failures.values()])
            report.error("unknown-geometry", (*place, "geometry"), message)
            return None
    try:
        return build_problem(report, raw, location, geometries, grading)
    except PluginError as error:
        return _failed(report, raw, location, registry.blame(str(error), error.__cause__))
    except RecursionError:
        report.error("too-large", location, "Its formulas depend on one another too deeply.")
    except OverflowError:
        message = (
            f"Its working has over {MAX_STEPS:,} lines, since each part that has with or at "
            "works every layer again. Split it in two."
        )
        report.error("too-large", location, message)
    return keyless_problem(report, raw, location)


def _failed(report: Mistakes, raw: dict[str, Any], location: Location, message: str) -> Problem:
    problem = keyless_problem(report, raw, location)
    problem.failure = report.source.finding("plugin-failed", (*location, "geometry"), message)
    return problem
