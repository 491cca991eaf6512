"""Reads tolerances, bands and class policy."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any

from grader.problems.problem_set import Policy, Release, Rules, Tolerance
from grader.problems.reading.mistakes import MistakeError, Mistakes
from grader.problems.reading.quantities import read_value
from grader.problems.reading.tables import GradingTable, MarkingTable
from grader.problems.reading.toml_positions import Location
from grader.units import kinds
from grader.units.kinds import Kind

_PERCENT = re.compile(
    r"\s*(?:±|\+/?-)?\s*(\d+(?:[.,]\d*)?|\.\d+)([eE]-?\d{1,2})?\s*(?:%|percent)\s*"
)
_RELEASES = ("at-once", "after-due", "never")
_WITHOUT_SECONDS = re.compile(r"[-\d]{10}[Tt]?\d\d:\d\d(?!:)")
EXACT = Tolerance(1e-9, relative=False)
DEFAULT_MAX_ATTEMPTS = 10
END_OF_DAY = time(23, 59, 59)


def with_defaults(table: GradingTable, version: object) -> GradingTable:
    """The table with its format's defaults filled in. The formats differ in nothing else."""
    first, practice = version == 1, table.show_solutions == "at-once"
    defaults = {
        "repeated_slip": 0.0 if first else 1.0,
        "carry_needs_evidence": not first,
        "max_attempts": "unlimited" if first or practice else DEFAULT_MAX_ATTEMPTS,
    }
    return table.model_copy(
        update={key: value for key, value in defaults.items() if getattr(table, key) is None}
    )


def read_rules(
    report: Mistakes,
    tables: Sequence[tuple[MarkingTable, Location]],
    kind: Kind | None,
    part: str,
    *,
    whole: bool = False,
) -> Rules:
    """The rules for one part. `tables` are the part's, its problem's and the set's.

    `kind` is None if the answer is not a number. A `whole` number is matched exactly, unless the
    part has a tolerance of its own.
    """
    exact = whole and tables[0][0].tolerance is None

    def nearest(key: str) -> tuple[Any, Location]:
        found = ((getattr(table, key), (*place, key)) for table, place in tables)
        return next((item for item in found if item[0] is not None), (None, ()))

    def tolerance(raw: str | float, location: Location) -> Tolerance:
        if kind is None:
            share = _percentage(str(raw))
            return Rules.tolerance if share is None else Tolerance(share, relative=True)
        try:
            return _tolerance(raw, kind)
        except MistakeError as error:
            inherited = error.code == "wrong-dimension" and location[2:3] != ("parts",)
            advice = f" It also applies to {part}; give that part its own." if inherited else ""
            report.error(error.code, location, f"{location[-1]}: {error.message}{advice}")
            return Rules.tolerance

    written, place = nearest("tolerance")
    bands, bands_place = nearest("partial")
    if kind is None or (exact and tables[0][0].partial is None):
        bands = ()
    partial = [
        (tolerance(band.within, (*bands_place, index, "within")), band.credit)
        for index, band in enumerate(bands or ())
    ]
    share = nearest("carry_forward")[0]
    return Rules(
        tolerance=EXACT
        if exact
        else Rules.tolerance
        if written is None
        else tolerance(written, place),
        accepts_rounded=written is None,
        partial=tuple(sorted(partial, key=lambda band: -band[1])),
        require_unit=bool(nearest("require_unit")[0]),
        carry_forward=1 if share is None else share,
        repeated_slip=nearest("repeated_slip")[0] or 0,
        carry_needs_evidence=bool(nearest("carry_needs_evidence")[0]),
        exact=exact,
    )


def read_policy(report: Mistakes, table: GradingTable) -> Policy:
    def moment(key: str, wanted: str = "", on_a_date: time = END_OF_DAY) -> datetime | None:
        raw = getattr(table, key)
        if isinstance(raw, date):
            return raw if isinstance(raw, datetime) else datetime.combine(raw, on_a_date)
        if raw is not None:
            message = (
                f"{key} must be {wanted}a date-time without quotes: 2026-02-03T17:00:00-05:00."
            )
            report.error("bad-value", ("grading", key), message)
        return None

    def release(key: str, default: Release) -> Release:
        raw: Release = getattr(table, key)
        return raw if raw in _RELEASES else moment(key, f"{', '.join(_RELEASES)} or ") or default

    per_day = _percentage(table.late.per_day) if table.late else 0
    if per_day is None or per_day > 1:
        message = 'late.per_day must be a percentage up to 100, such as "10%".'
        report.error("bad-value", ("grading", "late", "per_day"), message)
    if table.late and table.due is None:
        report.error("missing-key", ("grading", "late"), "late needs a deadline. Add due.")
    limit = table.max_attempts
    if isinstance(limit, str) and limit != "unlimited":
        message = 'max_attempts must be a whole number without quotes, or "unlimited".'
        report.error("bad-value", ("grading", "max_attempts"), message)
    opens, due = moment("opens", on_a_date=time.min), moment("due")
    if (
        due
        and not due.second
        and _WITHOUT_SECONDS.match(report.source.as_typed(("grading", "due")))
    ):
        due = due.replace(second=END_OF_DAY.second)
    if opens and due and bool(opens.tzinfo) == bool(due.tzinfo) and opens >= due:
        report.error("bad-value", ("grading", "opens"), "opens must be before due.")
    return Policy(
        due=due,
        late_per_day=per_day or 0,
        attempts=table.attempts,
        max_attempts=None if isinstance(limit, str) else int(limit),
        show_marks=release("show_marks", Policy.show_marks),
        show_solutions=release("show_solutions", Policy.show_solutions),
        opens=opens,
        check_steps=table.check_steps,
    )


def _percentage(text: str) -> float | None:
    match = _PERCENT.fullmatch(text)
    return float(match[1].replace(",", ".") + (match[2] or "")) / 100 if match else None


def _tolerance(raw: str | float, kind: Kind) -> Tolerance:
    if isinstance(raw, str) and (share := _percentage(raw)) is not None:
        return Tolerance(share, relative=True)
    if isinstance(raw, str) and "%" in raw:
        raise MistakeError(
            "bad-value", f'"{raw}" must be a percentage of zero or more, such as "2%".'
        )
    if not isinstance(raw, str) and kind.dimension != kinds.DIMENSIONLESS:
        message = f'{raw:g} has no unit. Write a percentage, such as "2%", or a quantity.'
        raise MistakeError("missing-unit", message)
    width = kinds.TEMPERATURE_DIFFERENCE if kind.absolute else kind
    amount = read_value(raw, Kind(width.name, width.dimension, width.unit, minimum=0))
    return Tolerance(amount.si, relative=False)
