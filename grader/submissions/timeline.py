"""Gives attempts their times and their order, and objects only to doubts that could cost marks."""

from __future__ import annotations

from collections import Counter
from datetime import datetime
from typing import NamedTuple

from grader.findings import Finding
from grader.submissions.attempts import Attempt, Batch, ReadOptions, others, quoted
from grader.submissions.times import Stamp, date_order, parse_time, why_unread


class _Timed(NamedTuple):
    attempt: Attempt
    text: str
    stamp: Stamp


def settle_times(batches: list[Batch], options: ReadOptions) -> tuple[list[Attempt], list[Finding]]:
    """All the attempts, each student's oldest first, and what is wrong with their times."""
    attempts = [attempt for batch in batches for attempt in batch.attempts]
    timed = [entry for batch in batches for entry in _read_times(batch, options)]
    counts = Counter(attempt.student for attempt in attempts)
    repeats: dict[str, list[_Timed]] = {}
    for entry in timed:
        if counts[entry.attempt.student] > 1:
            repeats.setdefault(entry.attempt.student, []).append(entry)

    ordered, doubtful = {}, []
    for student, entries in repeats.items():
        order = _in_order(entries)
        if order is None:
            doubtful += entries
        elif len(order) == counts[student]:
            ordered[student] = iter(order)
    # Each student's attempts change places among themselves, so the class keeps its order.
    attempts = [next(ordered[one.student]) if one.student in ordered else one for one in attempts]

    at_stake = timed if options.due else doubtful if options.needs_times else []
    findings = _unread(at_stake, options)
    if options.due:
        findings += _against_deadline(timed, options.due, options)
        findings += _untimed(batches)
        findings += _dates_alone(timed, options.due) if options.penalises_late else []
    else:
        mixed = [entries for entries in repeats.values() if _mixes_zones(entries)]
        naive = [entry for entries in mixed for entry in entries if _is_naive(entry)]
        dropped = _drop(
            naive, "has no time zone, and the student's other attempts have one", options
        )
        findings += dropped if options.needs_times else []
    return attempts, findings


def _read_times(batch: Batch, options: ReadOptions) -> list[_Timed]:
    stamps = {
        text: parse_time(text, options.timezone, due=options.due)
        for text in set(batch.times) - {"", "-"}
    }
    order = date_order(stamps.values(), options.date_order)
    timed = []
    for attempt, text in zip(batch.attempts, batch.times, strict=True):
        if stamp := stamps.get(text):
            attempt.submitted = stamp.read(order)
            timed.append(_Timed(attempt, text, stamp))
    return timed


def _in_order(entries: list[_Timed]) -> list[Attempt] | None:
    """One student's attempts by time, if every way of reading the times agrees."""
    orders = []
    for day_first in (True, False):
        moments = []
        for attempt, _, stamp in entries:
            either = (stamp.dmy if day_first else stamp.mdy) if stamp.is_ambiguous else None
            if not (moment := attempt.submitted or either):
                return None
            moments.append(moment)
        if len({moment.tzinfo is None for moment in moments}) > 1:
            return None
        orders.append(sorted(range(len(entries)), key=moments.__getitem__))
    return [entries[at].attempt for at in orders[0]] if orders[0] == orders[1] else None


def _unread(entries: list[_Timed], options: ReadOptions) -> list[Finding]:
    """One error for each file and each cause."""
    groups: dict[tuple[str, bool, str], list[_Timed]] = {}
    for entry in entries:
        if entry.attempt.submitted is None:
            cause = (entry.attempt.file, entry.stamp.is_ambiguous, entry.stamp.unknown_zone)
            groups.setdefault(cause, []).append(entry)
    findings = []
    for group in groups.values():
        attempt, text, stamp = group[0]
        code, message = why_unread(text, stamp, options)
        message += others(len(group))
        findings.append(Finding("error", code, message, attempt.file, attempt.line))
    return findings


def _dates_alone(timed: list[_Timed], due: datetime) -> list[Finding]:
    """A warning for work dated the deadline's own day with no time, which could be late or not."""
    doubtful = [
        entry
        for entry in timed
        if not entry.stamp.has_clock
        and entry.attempt.submitted
        and entry.attempt.submitted.date() == due.date()
    ]
    if not doubtful or (due.hour, due.minute) == (23, 59):
        return []
    attempt, text, _ = doubtful[0]
    message = (
        f"{quoted(text)} is the day of the deadline and has no time of day, so it counts as on "
        f"time.{others(len(doubtful), 'attempt')}"
    )
    return [Finding("warning", "no-time", message, attempt.file, attempt.line)]


def _against_deadline(timed: list[_Timed], due: datetime, options: ReadOptions) -> list[Finding]:
    if options.timezone:
        return []
    naive = [entry for entry in timed if _is_naive(entry)]
    if due.tzinfo:
        return _drop(naive, "has no time zone, and the deadline has one", options)
    aware = [entry for entry in timed if entry.attempt.submitted and not _is_naive(entry)]
    zones = {moment.utcoffset() for entry in aware if (moment := entry.attempt.submitted)}
    if len(zones) + bool(naive) > 1:
        return _drop(aware, "is in one of several time zones, and the deadline has none", options)
    if not aware:
        return []
    attempt, text, _ = aware[0]
    message = f"The deadline has no time zone, so it is taken to be in that of {quoted(text)}."
    message += options.advice("--timezone", "If it is not, name its zone with --timezone.")
    return [Finding("warning", "assumed-timezone", message, attempt.file, attempt.line)]


def _is_naive(entry: _Timed) -> bool:
    return entry.attempt.submitted is not None and entry.attempt.submitted.tzinfo is None


def _mixes_zones(entries: list[_Timed]) -> bool:
    return len({_is_naive(entry) for entry in entries if entry.attempt.submitted}) > 1


def _drop(entries: list[_Timed], cause: str, options: ReadOptions) -> list[Finding]:
    """Take away times that cannot be compared, and say so once."""
    if not entries:
        return []
    for entry in entries:
        entry.attempt.submitted = None
    attempt, text, _ = entries[0]
    advice = options.advice(
        "--timezone",
        "Name the course's zone, as in --timezone Europe/London.",
        otherwise="Give every time and the deadline an offset, such as +01:00.",
    )
    message = f"The time {quoted(text)} {cause}.{advice}{others(len(entries), 'attempt')}"
    return [Finding("error", "missing-timezone", message, attempt.file, attempt.line)]


def _untimed(batches: list[Batch]) -> list[Finding]:
    untimed = [
        attempt
        for batch in batches
        for attempt, text in zip(batch.attempts, batch.times, strict=True)
        if text in ("", "-") and any(attempt.answers)
    ]
    if not untimed:
        return []
    first = untimed[0]
    message = (
        f'The attempt of {quoted(first.student)} has no "submitted" time to hold against the '
        f"deadline.{others(len(untimed), 'attempt')}"
    )
    return [Finding("warning", "no-time", message, first.file, first.line)]
