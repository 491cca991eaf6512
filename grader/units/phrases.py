"""A whole answer: labels and working, then a value, perhaps given again in other units."""

from __future__ import annotations

import math
import re
from itertools import product

from grader.units import remarks
from grader.units.choosing import ONE, choose_unit, mismatch
from grader.units.idioms import spelled_out
from grader.units.kinds import Kind
from grader.units.numerals import Numeral
from grader.units.unit import QuantityError, Unit, unreadable
from grader.units.values import TypedValue, read_value

_A_NUMBER = r"(?=(?:about |approx\.? )?[~$€£]? ?[-+]? ?\.?\d)"
_BREAK = re.compile(
    r"(?P<open>\()|(?P<close>\))"
    r"|(?P<equals>(?:=>|->|~?[=≈:→⇒]+~?|(?<=[\w)'\"] )~|(?<=[a-z])~|\b(?:is|equals)\b)(?=.*\d))"
    rf"|(?P<again>,? (?:or|i\.?e\.?,?) |(?:; ?|, |(?<=[a-z]) / ){_A_NUMBER})",
    re.IGNORECASE,
)
_ASIDE = re.compile(
    rf"(\D*\d.*?)(?<![\^/*x ]) ?\((?:(?:[=≈]|or|i\.?e\.?,?) ?)?{_A_NUMBER}(?!1 ?/ ?\D|10\^|10\))"
    r"((?:[^()]|\([^()]*\))*)\)((?: [a-z]+)*)",
    re.IGNORECASE,
)
_DOUBT = re.compile(r"[<>≤≥≠!?;]|\b(?:or|not|either|than|never|isn't)\b", re.IGNORECASE)
_LABEL = re.compile(r"(?:[^\W\d]|\|[^\W\d]|\([a-z]\)).*")
_ARITHMETIC = re.compile(r"[-+*/x·] ?[(\d.]|[\d)] ?[-+*/·(]|^\w+/")
# In "6 W/(m2 K) for h = 10" the 10 is not the answer.
_NEW_CLAUSE = re.compile(r", |\b(?:for|at|when|where|with|if|and|using|since|as|because)\b")
_FRACTION = re.compile(r"[\d.]+ ?/ ?[\d.]+")
_RUNS_ON = re.compile(r"(\.\d+)\.\.\.(?! ?\d)")
# A numbered mark counts only before a value: in "(5) W" and "(2) 10^3" it is the number itself.
_LIST_MARK = re.compile(
    r"\(?(?-i:[a-h])\) |• |· "
    r"|(?:(?:part |q|#)?\(?(?:\d{1,2}\.?[a-h]?|[a-h]|i{1,3}|iv|v)\)|\d\d?\([a-h]\)|[a-h]\.)"
    r"(?: |(?<=[a-z]\)))(?=[-+~$]?(?!10\^)\.?\d|[^\W\d]\w* ?=)"
    r"|(?:(?:part |question |problem |#)(?:\d\d?[a-h]?|[a-h])\.?|(?:q\d\d?|\d\d?[a-d]|i{1,3})\.)"
    r" (?=[-+~$]?\.?\d)"
    # "2. 4 kW" may be 2.4 kW, so after "2." the value must not look like its decimals.
    r"|[1-9]\. (?=[-+~$]\.?\d|\d+[.,]\d|[1-9]\d{2,}0\b|[^\W\d]\w* ?=)",
    re.IGNORECASE,
)
_UNIT_IN_LABEL = re.compile(r".+?(?:\((?:in )?(.+)\)| in (.+))")
_MAX_PIECES = 12


def read_phrase(text: str, kind: Kind | None, default: Unit | None) -> TypedValue:
    """The one value that cleaned `text` states."""
    pieces = _pieces(spelled_out(_trim(text), kind))
    if len(pieces) > _MAX_PIECES:
        raise _several()
    values: list[TypedValue] = []
    label = ""
    for piece, ending in pieces:
        is_lead_in = ending == "equals" and not values
        if is_lead_in and _FRACTION.fullmatch(piece):
            continue
        try:
            stated = _values(piece, kind, default)
        except QuantityError:
            if not (is_lead_in and _is_label_or_working(piece)):
                raise
            label = piece
            continue
        if not values and not stated[0].has_unit and (unit := _label_unit(label, kind)):
            stated[0] = TypedValue(stated[0].numbers, unit, has_unit=True)
        values += stated
    return _settle(values, offers_choice=any(ending == "again" for _, ending in pieces))


def _settle(values: list[TypedValue], *, offers_choice: bool) -> TypedValue:
    """The one value that all of these state."""
    if percent := next((v for v in values if v.has_unit and v.unit.pretty == "%"), None):
        # In "0.85 = 85%" the bare number is a plain fraction, whatever the part's unit.
        values = [
            value
            if value.has_unit or value.numbers == percent.numbers
            else value._replace(unit=ONE)
            for value in values
        ]
    best = values[0]
    for value in values[1:]:
        best = _reconcile(best, value, offers_choice=offers_choice)
    # The others were checked against a value that may since have given way to a finer one.
    for value in values[1:-1]:
        _reconcile(value, values[-1], offers_choice=offers_choice)
    return best


def _trim(text: str) -> str:
    """`text` without quotes, a spreadsheet's leading signs, and closing punctuation."""
    text = _RUNS_ON.sub(r"\1", text).rstrip(".,;!? ")
    for mark in ('"', "'", "**", "*"):
        if text.startswith(mark) and text.endswith(mark):
            text = text.removeprefix(mark).removesuffix(mark).strip()
    text = text.removeprefix("'").removeprefix("=").strip()
    if text.startswith('"') and text.endswith('"'):  # A spreadsheet's ="2400"
        text = text[1:-1].strip()
    if mark_match := _LIST_MARK.match(text):
        text = text[mark_match.end() :]
    return remarks.without_footnote(text)


def _pieces(text: str) -> list[tuple[str, str]]:
    """`text` cut at each "=" or "or" outside brackets, with the kind of break after each piece."""
    pieces, depth, start = [], 0, 0
    for match in _BREAK.finditer(text):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if depth <= 0 and match.lastgroup in ("equals", "again"):
            pieces.append((text[start : match.start()].strip(), match.lastgroup or ""))
            start = match.end()
    return [*pieces, (text[start:].strip(), "")]


def _values(piece: str, kind: Kind | None, default: Unit | None) -> list[TypedValue]:
    """The value in `piece`, and then the one in brackets after it, if there is one."""
    aside = _ASIDE.fullmatch(piece)
    texts = [aside[1], aside[2].strip() + aside[3]] if aside else [piece]
    values = []
    for text in texts:
        value = read_value(text, kind, default)
        if value is None:
            raise unreadable(
                "There is no single number to read here. Give one number and then its unit."
            )
        values.append(value)
    return values


def _is_label_or_working(piece: str) -> bool:
    if _DOUBT.search(piece):
        return False
    if not piece or _LABEL.fullmatch(piece):
        return True
    return bool(_ARITHMETIC.search(piece.lstrip("-+"))) and not _NEW_CLAUSE.search(piece)


def _label_unit(label: str, kind: Kind | None) -> Unit | None:
    """The unit in a label such as "Q (kW)"."""
    match = _UNIT_IN_LABEL.fullmatch(label)
    # In T(r) or T(R) the bracket holds a position.
    if not match or kind is None or (written := match[1] or match[2]) in ("r", "R", "c", "f"):
        return None
    try:
        unit = choose_unit(written, kind)
    except QuantityError:
        return None
    return None if mismatch(unit, kind) or not unit.pretty else unit


def _reconcile(first: TypedValue, second: TypedValue, *, offers_choice: bool) -> TypedValue:
    """The one value that both state: the first, unless the second adds figures to it."""
    pairs = [
        (one, other)
        for one, other in product(first.numbers, second.numbers)
        if _agree(one, first.unit, other, second.unit, offers_choice=offers_choice)
    ]
    if not pairs:
        raise _several()
    has_unit = first.has_unit or second.has_unit
    one, other = pairs[0]
    step = other.step * second.unit.scale
    gap = abs(first.unit.to_si(one.value) - second.unit.to_si(other.value))
    if 5 * step < one.step * first.unit.scale and gap > step / 2:
        return TypedValue(list(dict.fromkeys(pair[1] for pair in pairs)), second.unit, has_unit)
    return TypedValue(list(dict.fromkeys(pair[0] for pair in pairs)), first.unit, has_unit)


def _agree(
    one: Numeral, unit: Unit, other: Numeral, other_unit: Unit, *, offers_choice: bool
) -> bool:
    if unit.dimension != other_unit.dimension:
        return False
    value = unit.to_si(one.value)
    gap = abs(value - other_unit.to_si(other.value))
    roundings = (one.coarse_step * unit.scale / 2, other.coarse_step * other_unit.scale / 2)
    decades = math.log10(unit.scale / other_unit.scale)
    if unit.offset != other_unit.offset:
        allowed = sum(roundings) + 0.15  # Many add 273 for 273.15.
    elif abs(decades - round(decades)) > 1e-9:
        allowed = sum(roundings) + 1e-3 * abs(value)  # Printed conversion factors are rounded too.
    elif round(decades):
        allowed = max(roundings)
    else:
        # In one unit, a rounding may follow the value; "2400 or 2420" is two answers.
        allowed = 0 if offers_choice else max(one.step * unit.scale / 2, roundings[1])
    return gap <= allowed + 1e-12 * abs(value)


def _several() -> QuantityError:
    return unreadable("This gives more than one value, and they do not agree. Give just one.")
