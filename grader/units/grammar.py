"""The grammar of a unit: every way that its words, powers, slashes and brackets can be read."""

from __future__ import annotations

import re
from itertools import islice, product
from typing import NamedTuple

from grader.units.other_scripts import in_english
from grader.units.unit import QuantityError, unreadable
from grader.units.words import Atom, meanings, nearest_spelling

# Added to a reading in which a slash does not simply divide by all that follows it.
REGROUPED = 100

_MAX_LENGTH = 120
_MAX_FACTORS = 10
_MAX_READINGS = 64


class Parse(NamedTuple):
    """One reading: units and their exponents. A lower cost is nearer to what was typed."""

    cost: int
    powers: tuple[tuple[Atom, float], ...]


_DEGREES = r"(?:°|deg(?:ree)?s?)"
_SCALES = {"C": "cel[cs]ius|centigrade", "F": "fah?renh[ei]{2}t", "R": "rankine"}
_A_LENGTH = r"(?:[a-z]*met(?:er|re)s?|[cdmk]?m|foot|feet|ft|inch(?:es)?|in|yards?|yd)(?![a-z])"
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in [
        (r"\bper[ -]?cent\b|%%", "%"),
        (r"(?<=W)_?th\b", ""),  # thermal watts
        (
            r"\b(?:per|for|every|for (?:each|every)) (?:1 ?|one )?(?=m\b|met|f[eo]*t)|/1 ?(?=m\b)",
            "/",
        ),
        (r"(?<=[a-z]{4})(?:\(s\)|'s\b)", ""),  # Watt(s), watt's
        (r"\bo (?=[cf]\b)", "°"),
        (r"british[ _]thermal[ _]units?", "Btu"),
        (r"\btons? (?:of )?refrigeration", "TR"),
        (r"\bus ?\$", "$"),
        *((rf"(?:{_DEGREES}[ ._]*)?(?:{name})", f"°{key}") for key, name in _SCALES.items()),
        (rf"{_DEGREES}[ ._]*(?:kelvins?|k(?![a-z]))", "K"),
        (rf"{_DEGREES}[ ._]*([cfr])(?![a-z])|°([cf])", r"°\1\2"),
        (rf"(?<![a-z])°?([cfk]) ?{_DEGREES}(?![a-z])", r"°\1"),
        (r"deg(?:ree)?s?\b", "°"),
        (r"\b(nano|micro|milli|centi|kilo|mega|giga)[ -]+", r"\1"),
        (r"[ _-]?\bper\b[ -]?|_per_", "/"),
        (r"\b(?:linear|lineal|running) (?=foot|feet|ft|m)|(?<=[mte]) run$", ""),
        (r"\bs\.?f\b", "ft^2"),
        (r"\blf\b", "ft"),
        (r"\bcc\b", "cm^3"),
        (r"\b(?:kph|kmh|kmph)\b", "km/h"),
        (r"\brsi\b", "(m^2*K/W)"),
        (rf"\b(?:square|sq)[ ._-]*({_A_LENGTH})", r"\1^2"),
        (rf"\b(?:cubic|cu)[ ._-]*({_A_LENGTH})", r"\1^3"),
        (r"[ -]?(?:squared|square|\bsq)\b", "^2"),
        (r"[ -]?cubed?\b", "^3"),
        (r" times |(?<=[\w) ])x(?=[\w( °])", "*"),
        (r"\.(?= ?(?:[-/)^*·]|$))", ""),  # The dot of an abbreviation: Btu/hr.-ft.
        (r"''", '"'),
        (r"(?<=[a-z])_(?=[23])", ""),
        (r"(?<=\d)[_,](?=[°a-z])", "*"),
        (r"(?<=[a-z])\\(?=[a-z(])", "/"),
    ]
]
_TOKEN = re.compile(
    r"""(?P<word>(?:°|[^\W\d])+|[%$€£¢'"]|1(?=[ ]?/))
      | (?P<power>\^\([ ]?[-+]?[ ]?\d{1,2}(?:\.\d+|/[1-9])?[ ]?\)
                | \^[-+]?[ ]?\d{1,2}(?:\.\d+)?
                | (?<=[^\W\d]|\))(?:-?[1-9]|[ ][23](?![ ]?/?\d)))(?!\d)
      | (?P<sign>[/()])
      | (?P<times>[*·]|[.-](?![ ]?\d))
      | [ ]""",
    re.VERBOSE,
)


class _Token(NamedTuple):
    type: str
    text: str


class _Factor(NamedTuple):
    parses: list[Parse]
    joint: str
    """What comes before it: "/", "*" or nothing."""
    bracketed: bool


def malformed() -> QuantityError:
    return unreadable(
        "What follows the number is not a unit. Give one number and its unit, with no arithmetic."
    )


def parse_unit(text: str) -> list[Parse]:
    """Every reading of a cleaned unit text, nearest first."""
    if len(text) > _MAX_LENGTH:
        raise malformed()
    if 'm"' in text:  # Shift and 2 on many keyboards: a slip for m², and not a metre times an inch.
        raise malformed()
    text = in_english(_balanced(text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    tokens = _tokens(text)[::-1]
    if sum(token.type == "word" or token.text == "(" for token in tokens) > _MAX_FACTORS:
        raise malformed()
    parses = _expression(tokens)
    if tokens:
        raise malformed()
    return parses


def _balanced(text: str) -> str:
    """W/(m^2 K and W/m^2 K) each lack one bracket, and it can go in only one place."""
    if re.fullmatch(r"[^()]+/ ?\([^()/]+|\([^()/]+/[^()/]+", text):
        return text + ")"
    if re.fullmatch(r"[^()/]+\) ?/[^()/]+", text):
        return "(" + text
    text = re.sub(r"^([^()/]+/ ?)\((\([^()/]+\))$", r"\1\2", text)
    stray_last = re.fullmatch(r"[^()/]+/(?:[^()/]+| ?\([^()/]+\))\)", text)
    return text[:-1] if stray_last else text


def _tokens(text: str) -> list[_Token]:
    tokens, position = [], 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise malformed()
        if match.lastgroup:
            tokens.append(_Token(match.lastgroup, match[0]))
        position = match.end()
    return tokens


def _expression(tokens: list[_Token]) -> list[Parse]:
    """Reads up to a closing bracket or the end, taking tokens off the end of the list."""
    factors: list[_Factor] = []
    while tokens and tokens[-1].text != ")":
        joint = ""
        if tokens[-1].type == "times" or tokens[-1].text == "/":
            sign = tokens.pop().text
            # A dash or dot before the first unit may be a stray minus or decimal point.
            if sign in "-." and not factors:
                raise malformed()
            joint = "/" if sign == "/" else "*"
        factors.append(_factor(tokens, joint))
    if not factors:
        raise malformed()
    parses = []
    for index, signs in enumerate(_groupings(factors)):
        for choice in islice(product(*(factor.parses for factor in factors)), _MAX_READINGS):
            powers = tuple(
                (atom, power * sign)
                for parse, sign in zip(choice, signs, strict=True)
                for atom, power in parse.powers
            )
            # Regrouping must not cancel a unit away: W/m·m is not W.
            if not index or len({atom for atom, _ in powers}) == len(powers):
                cost = sum(parse.cost for parse in choice) + REGROUPED * index
                parses.append(Parse(cost, powers))
    return sorted(parses, key=lambda parse: parse.cost)[:_MAX_READINGS]


def _groupings(factors: list[_Factor]) -> list[list[int]]:
    """Which factors divide (-1), in each way that the slashes can be meant."""
    usual, sign = [], 1
    for index, factor in enumerate(factors):
        before = factors[index - 1]
        if factor.joint == "/":
            sign = -1
        elif factor.joint and before.joint == "/" and before.bracketed and not factor.bracketed:
            sign = 1  # In W/(m)*K the bracket has said where the denominator ends.
        usual.append(sign)
    # As a calculator would: K/W·m is K·m/W.
    groupings = [usual, [-1 if factor.joint == "/" else 1 for factor in factors]]
    slashes = [index for index, factor in enumerate(factors) if factor.joint == "/"]
    if len(slashes) > 1 and not factors[slashes[-2]].bracketed:
        # Btu/h·ft²·°F/in is per (°F/in).
        groupings.append(usual[: slashes[-1]] + [1] * (len(factors) - slashes[-1]))
    return [signs for index, signs in enumerate(groupings) if signs not in groupings[:index]]


def _factor(tokens: list[_Token], joint: str) -> _Factor:
    if not tokens:
        raise malformed()
    token = tokens.pop()
    if token.text == "(":
        inner = _expression(tokens)
        if not tokens:
            raise malformed()
        tokens.pop()
        power = _power(tokens)
        parses = [
            Parse(cost, tuple((atom, exponent * power) for atom, exponent in powers))
            for cost, powers in inner
        ]
        return _Factor(parses, joint, bracketed=True)
    if token.type != "word":
        raise malformed()
    if token.text == "1":
        return _Factor([Parse(0, ())], joint, bracketed=False)
    if token.text.lower().startswith("mbtu"):
        raise QuantityError(
            "unknown-unit", "MBtu means a thousand Btu to some and a million to others. Use Btu."
        )
    if not meanings(token.text):
        raise _unknown(token.text)
    # In Wm^-2 the power belongs to the metre alone.
    power = _power(tokens)
    parses = [
        Parse(cost, (*((atom, 1.0) for atom in atoms[:-1]), (atoms[-1], power)))
        for cost, atoms in meanings(token.text)
    ]
    return _Factor(parses, joint, bracketed=False)


def _power(tokens: list[_Token]) -> float:
    if not tokens or tokens[-1].type != "power":
        return 1.0
    above, _, below = re.sub(r"[\^() ]", "", tokens.pop().text).partition("/")
    if not float(above):
        raise malformed()
    return float(above) / float(below or 1)


def _unknown(word: str) -> QuantityError:
    if word.endswith("°"):
        return QuantityError("unknown-unit", "A degree needs its scale. Write °C, °F or K.")
    near = nearest_spelling(word)
    fix = f'Did you mean "{near}"?' if near else "Use a symbol such as W, m, K or Btu."
    return QuantityError("unknown-unit", f'"{word[:30]}" is not a known unit. {fix}')
