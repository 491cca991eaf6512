"""The columns of a roster that give a student more time, or a deadline of their own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from grader.submissions import headers
from grader.submissions.attempts import ReadOptions, quoted
from grader.submissions.column_shapes import filled_cells, is_clock, is_date, is_yearless_date
from grader.submissions.formats.table import Table
from grader.submissions.times import Stamp, column_with_zones, date_order, parse_time, why_unread

_DAY = timedelta(days=1)
_SPELLINGS = {
    7 * _DAY: "w wk wks week weeks woche wochen semaine semaines semana semanas settimane weken",
    _DAY: "d day days tag tage tagen j jour jours dia dias giorno giorni dag dagen",
    timedelta(
        hours=1
    ): "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur",
    timedelta(minutes=1): "min mins minute minutes minuten minuto minutos minuti",
}
_UNITS = {name: size for size, names in _SPELLINGS.items() for name in names.split()}
_LENGTH = re.compile(r"(\d{1,4}(?:[.,]\d+)?) ?([a-z]*)(?:,? (?:and )?|(?<=[a-z])|$)")
_NUMBER = re.compile(r"\d{1,4}(?:[.,]\d+)?")
# A spreadsheet's duration. Under 24 hours it could be a time of day.
_HOURS_AND_MINUTES = re.compile(r"(2[4-9]|[3-9]\d|[1-9]\d\d):([0-5]\d)(?::00)?")
_NOTHING = ("", "-", "–", "—", "none", "no", "n/a", "na")

# A header is understood only if it is made of these words, and of units, outside any brackets.
_EXTENDED = frozenset(
    ("extension", "extensions", "extended", "verlangerung", "fristverlangerung", "prolongation")
) | {"prorroga", "prorrogacao"}
_DUE = frozenset(("due", "duedate", "deadline", "frist", "echeance", "plazo", "prazo"))
_QUALIFIERS = frozenset(("new", "own", "individual", "personal", "revised", "granted", "approved"))
_LINKS = frozenset(("date", "time", "length", "until", "to", "by", "in", "en", "em", "of", "at"))
# Other headers that speak of more time. Such a column is named, and not guessed at.
_HINTS = (
    _EXTENDED
    | _DUE
    | {"extra", "grace", "late", "slip", "accommodation", "accommodations", "ext", "extn", "delay"}
    | {"allowance", "deferral", "delai", "proroga", "uitstel", "months", "seconds"}
)
# In a header's brackets, any word but these may be a unit that we do not know.
_HARMLESS = _EXTENDED | _DUE | _QUALIFIERS | _LINKS | {"optional", "if", "any", "or", "calendar"}
_MOST_LIKELY_DAYS = 21
# The dates that an LMS puts in every list.
_LMS_DATES = ("lastmodified", "lastaccess", "lastdownloaded", "lastactivity")


class OwnDeadline(NamedTuple):
    """The fields of `Enrolled` that have these names."""

    due: datetime | None = None
    extension: timedelta | None = None
    extension_days: int = 0
    due_is_extension: bool = False


class _Column(NamedTuple):
    at: int
    is_extension: bool
    unit: timedelta | None
    """Of a bare number; None for working days and the like, which we cannot count."""


def read_deadlines(table: Table, taken: Collection[int], options: ReadOptions) -> list[OwnDeadline]:
    """Each row's deadline. Mistakes, and columns of times that are not used, go to the table.

    `taken` are the columns that hold ids and sections.
    """
    columns = _deadline_columns(table.header, taken)
    _name_unused(table, {*taken, *(column.at for column in columns)})
    deadlines = [OwnDeadline()] * len(table.rows)
    for column in columns:
        for row, granted in _read_column(table, column, options):
            deadlines[row] = _combined(deadlines[row], granted)
    return deadlines


def _deadline_columns(header: list[str], taken: Collection[int]) -> list[_Column]:
    """The first column of each sort, deadlines before extensions."""
    found: dict[tuple[bool, bool, timedelta | None], _Column] = {}
    for at, cell in enumerate(header):
        said = _header_words(cell)
        outside = _header_words(re.sub(r"[(\[].*", "", cell))
        known = all(word in _UNITS for word in outside - _EXTENDED - _DUE - _QUALIFIERS - _LINKS)
        if at in taken or not known or outside.isdisjoint(_EXTENDED | _DUE):
            continue
        units = {_UNITS[word] for word in said if word in _UNITS} or {_DAY}
        is_plain = "%" not in cell and said - {"s"} <= _HARMLESS | _UNITS.keys()
        unit = units.pop() if len(units) == 1 and is_plain else None
        column = _Column(at, not outside.isdisjoint(_EXTENDED), unit)
        is_date = not outside.isdisjoint(_DUE | {"date", "until", "to"})
        found.setdefault((column.is_extension, is_date, unit), column)
    return sorted(found.values(), key=lambda column: column.is_extension)


def _header_words(header: str) -> set[str]:
    """Its words, also where they are run together as in ExtensionDays."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?i:(?<=^extension)(?=[dhwm]))", " ", header)
    return set(headers.words(spaced).split())


def _name_unused(table: Table, used: set[int]) -> None:
    for at, header in enumerate(table.header):
        if at in used or headers.key(header).startswith(_LMS_DATES):
            continue
        said = _header_words(header)
        speaks_of_time = any(word in _HINTS or (len(word) > 2 and word in _UNITS) for word in said)
        # "Week 3" and "Extra credit (501)" are a gradebook's assignments.
        is_assignment = re.search(r"\(\d+\)$|\(Real\)$|\[Total Pts|Points Grade|eek \d", header)
        cells = filled_cells(table, at)
        if any(map(_is_a_time, cells)) or (speaks_of_time and not is_assignment and cells):
            message = (
                f"The column {quoted(header)} looks like dates or lengths of time, and is not "
                'used. If it gives students more time, make it the one column headed "extension".'
            )
            table.warn("unused-column", message)


def _is_a_time(cell: str) -> bool:
    # "1D" and "2H" may be a seat or a room.
    is_length = _length(cell, None) and not re.fullmatch(r"\d+[A-Z]", cell)
    return bool(is_date(cell) or is_yearless_date(cell) or is_clock(cell) or is_length)


def _read_column(
    table: Table, column: _Column, options: ReadOptions
) -> Iterator[tuple[int, OwnDeadline]]:
    cells = column_with_zones(table, column.at, table.column(column.at))
    for at, header in enumerate(table.header):
        if headers.key(header) in ("unit", "units", "extensionunit", "extensionunits"):
            cells = list(map(_with_unit, cells, table.column(at)))
    stamps = {text: parse_time(text, options.timezone, due=options.due) for text in set(cells)}
    order = date_order(stamps.values(), options.date_order)
    for row, (text, line) in enumerate(zip(cells, table.lines, strict=True)):
        stamp = stamps[text]
        if text.lower() in _NOTHING or text == table.header[column.at]:
            continue
        if length := _length(text, column.unit):
            _doubt_days(table, column, text, length, line)
            yield row, length
        elif moment := stamp.read(order):
            due = _beside_deadline(_last_second(moment, stamp), options, table, line)
            yield row, OwnDeadline(due, due_is_extension=column.is_extension)
        elif stamp.dmy or stamp.mdy or stamp.unknown_zone:
            table.error(*why_unread(text, stamp, options), line)
        else:
            message = (
                f"{quoted(text)} under {quoted(table.header[column.at])} is neither a date nor a "
                'length of time that can be counted. Write "2026-02-03 17:00", "2 days" or "48 h".'
            )
            table.error("bad-extension", message, line)


def _with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit.lower() in _UNITS and _NUMBER.fullmatch(text) else text


def _doubt_days(table: Table, column: _Column, text: str, length: OwnDeadline, line: int) -> None:
    """A warning for a bare 24 or 48 under a header that names no unit."""
    names_unit = not _header_words(table.header[column.at]).isdisjoint(_UNITS)
    if _NUMBER.fullmatch(text) and not names_unit and length.extension_days > _MOST_LIKELY_DAYS:
        message = f'The extension {text} is read as days. Write "{text} days" or "{text} h".'
        table.warn("bad-extension", message, line)


def _last_second(moment: datetime, stamp: Stamp) -> datetime:
    """A deadline covers the whole of the day, or of the minute, that it names."""
    if not stamp.has_clock:
        return moment.replace(hour=23, minute=59, second=59)
    return moment if stamp.has_seconds else moment.replace(second=59)


def _length(text: str, bare_unit: timedelta | None) -> OwnDeadline | None:
    """The extension that `text` gives as a length of time, if it does."""
    text = " ".join(text[:80].lower().replace("í", "i").removeprefix("+").split())
    if duration := _HOURS_AND_MINUTES.fullmatch(text):
        text = f"{duration[1]} h {duration[2]} min"
    terms = _LENGTH.findall(text)
    if not terms or _LENGTH.sub("", text):
        return None
    total, days = timedelta(), 0
    for number, name in terms:
        unit = _UNITS.get(name) if name or len(terms) > 1 else bare_unit
        if unit is None:
            return None
        length = float(number.replace(",", ".")) * unit
        total += length
        days += length.days if unit >= _DAY else 0
    return OwnDeadline(extension=total, extension_days=days)


def _combined(held: OwnDeadline, more: OwnDeadline) -> OwnDeadline:
    """Lengths in two columns add up. Of two dates the later counts."""
    if more.extension is not None:
        return held._replace(
            extension=(held.extension or timedelta()) + more.extension,
            extension_days=held.extension_days + more.extension_days,
        )
    if held.due and more.due:
        return held._replace(due=max(held.due, more.due, key=lambda due: due.replace(tzinfo=None)))
    return held._replace(due=more.due, due_is_extension=more.due_is_extension)


def _beside_deadline(moment: datetime, options: ReadOptions, table: Table, line: int) -> datetime:
    """A student's own deadline, in a form that can be compared wherever the set's can."""
    if options.due is None or options.timezone:
        return moment
    if moment.tzinfo is None:
        return moment.replace(tzinfo=options.due.tzinfo)
    if options.due.tzinfo is None:
        message = "This time has a zone and the set's deadline has none." + options.advice(
            "--timezone", "Name it with --timezone.", otherwise="Give the deadline an offset."
        )
        table.error("missing-timezone", message, line)
    return moment
