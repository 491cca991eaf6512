"""Of the readings of a unit, the one that was meant."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from grader.units.display import NAMED_DIMENSIONS, describe_dimension, write_powers
from grader.units.grammar import REGROUPED, Parse, malformed, parse_unit
from grader.units.kinds import ANGLE, DIMENSIONLESS, TEMPERATURE, Kind, product
from grader.units.unit import QuantityError, Unit
from grader.units.words import JOINED

ONE = Unit("1", "", DIMENSIONLESS)
DEGREE = Unit("deg", "°", DIMENSIONLESS, math.pi / 180)

_NO_UNIT = re.compile(r"1?|\(-\)|\(?(?:dimensionless|unitless|no units?)\)?", re.IGNORECASE)
_DEGREE = re.compile(r"°|deg(?:ree)?s?\.?", re.IGNORECASE)
_DIFFERENCE = re.compile(r"(?:Δ|delta)[ _]?", re.IGNORECASE)
_LOOSE_KILO = re.compile(r"[kK] (?=[WwJ])")
_SAID_TWICE = re.compile(r"([^()]+) \(([^()]+)\)")
_MAX_DECADES = 60


@lru_cache(maxsize=4096)
def choose_unit(text: str, kind: Kind | None) -> Unit:
    """The reading of cleaned `text` that fits `kind`, or else the one an engineer would mean."""
    if _NO_UNIT.fullmatch(text):
        return ONE
    if _DEGREE.fullmatch(text) and _may_be_an_angle(kind):
        return replace(DEGREE, text=text)
    plain, differences = _DIFFERENCE.subn("", text)
    parses = parse_unit(plain)
    if _LOOSE_KILO.match(plain):  # 2.4k W
        parses = parses + parse_unit(plain.replace(" ", "", 1))
    if plain.islower() and "km" in plain:  # w/km, from someone who types no capitals
        parses = parses + parse_unit(plain.replace("km", "k m"))
    readings = [
        (parse.cost, _unit(text, parse, kind, is_difference=differences > 0))
        for parse in parses
        # Nobody means watts per millikelvin.
        if not any(atom.symbol == "mK" and power < 0 for atom, power in parse.powers)
    ]
    if not readings:
        raise malformed()
    for _, unit in readings:
        if kind and unit.dimension == kind.dimension:
            return unit
    if twice := _SAID_TWICE.fullmatch(text):  # J/s (W)
        with suppress(QuantityError):
            unit, again = (choose_unit(part, kind) for part in twice.groups())
            if replace(again, text=unit.text, pretty=unit.pretty) == unit:
                return unit
    for cost, unit in readings:
        if cost < REGROUPED and unit.dimension in NAMED_DIMENSIONS:
            return unit
    cost, unit = readings[0]
    if cost > JOINED and text.isalpha() and text[1:].islower():
        # An ordinary word, which merely happens to split into symbols.
        raise QuantityError(
            "unknown-unit", f'"{text}" is not a known unit. Use a symbol such as W, m, K or Btu.'
        )
    return unit


def is_angle(unit: Unit) -> bool:
    return unit.pretty in ("°", "rad", "mrad")


def _may_be_an_angle(kind: Kind | None) -> bool:
    """A constant has no kind, and a formula's result no bounds. A fraction is never an angle."""
    if kind is None or kind.unit == ANGLE.unit:
        return True
    return kind.dimension == DIMENSIONLESS and kind.maximum == math.inf


def mismatch(unit: Unit, kind: Kind, example: Unit | None = None) -> str:
    """Why `unit` cannot measure `kind`; empty when it can."""
    if unit.dimension == kind.dimension:
        if kind.absolute and unit.is_difference:
            return (
                f"{unit.pretty} measures a temperature difference, but a temperature is expected. "
                "Write °C, °F or K."
            )
        return ""
    given = f"{unit.pretty} does not measure it"
    if not unit.pretty:
        given = "this is a pure number"
    elif unit.dimension in NAMED_DIMENSIONS:
        given = f"{unit.pretty} measures {NAMED_DIMENSIONS[unit.dimension][0]}"
    expected = describe_dimension(kind.dimension)
    if kind.dimension == TEMPERATURE.dimension:
        expected = "a temperature (°C)" if kind.absolute else "a temperature difference (K)"
    if example and example.pretty and kind.dimension in NAMED_DIMENSIONS:
        expected = f"{expected.partition(' (')[0]} ({example.pretty})"
    return f"{expected[0].upper()}{expected[1:]} is expected, but {given}."


def _unit(text: str, parse: Parse, kind: Kind | None, *, is_difference: bool) -> Unit:
    sizes = [(*atom.size, power) for atom, power in parse.powers]
    if sum(abs(math.log10(size) * power) for size, _, power in sizes) > _MAX_DECADES:
        raise malformed()
    scale, dimension = 1.0, DIMENSIONLESS
    for size, base, power in sizes:
        scale = scale * size**power if power > 0 else scale / size**-power
        dimension = product(dimension, base, power)
    pretty = write_powers([(atom.symbol, power) for atom, power in parse.powers])
    offset = 0.0
    if dimension != TEMPERATURE.dimension:
        is_difference = False
    elif len(sizes) > 1:
        is_difference = True  # Degrees inside a compound unit have no zero.
    elif is_difference:
        pretty = f"Δ{pretty}"
    elif kind is None or kind.absolute:
        offset = parse.powers[0][0].definition.offset
    return Unit(text, pretty, dimension, scale, offset, is_difference)
