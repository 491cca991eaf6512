"""What steps and parts are called in feedback."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

from grader.problems.statements import in_words
from grader.units.kinds import Kind
from grader.worksheet.steps import Step

_SHORT_NAMES = {
    "at": "position",
    "k": "conductivity",
    "h_radiation": "radiation coefficient",
    "h_combined": "combined coefficient",
    "r_value": "R-value",
    "total_r_value": "total R-value",
    "sigma": "Stefan-Boltzmann constant",
    "imbalance": "energy balance",
    "generated_heat_rate": "heat generated",
    "generated_heat_rate_per_length": "heat generated per unit length",
}
_NAMED_NUMBERS = ("biot", "fourier", "reynolds", "nusselt", "prandtl", "grashof", "rayleigh")
_SHORT_NAMES |= {
    f"{name}{ending}": f"{name.title()} number"
    for name in _NAMED_NUMBERS
    for ending in ("", "_number")
}
_SAYS_TEMPERATURE = re.compile(r"temp|drop|rise|excess|difference|surroundings")
_SYMBOL = re.compile(r"(?:[A-Za-z]|d[A-Z]|[A-Z][a-z]|cp|rho|mu|nu|eta|theta|alpha)\d*(?:_\w+)?")
_VAGUE_KINDS = ("quantity", "pure number")
_INTERFACE = re.compile(r"(?:^|_at_)interface(\d+)\.?")
_AT_THE_POINT = ".up_to_the_point"
_PLAINER = [
    (re.compile(pattern), words)
    for pattern, words in {
        r"\bper (length|area|width)": r"per unit \1",
        r"\br value": "R-value",
        r"\bk value$": "reference conductivity",
        r"\bk beta$": "coefficient β",
        r"\bk\b": "conductivity",
        r"^flux": "heat flux",
        r"\bdrop from": "temperature drop due to",
        r"\bat the point": "at that position",
        r"^(?:max|hottest of the candidates) temperature$": "highest temperature",
        r"\b(in|out) temperature$": r"\1let temperature",
    }.items()
]


def step_name(step: Step) -> str:
    """Such as "wool resistance", or "heat rate with no insulation"."""
    if step.name.startswith("parts."):
        return "answer"
    required, name = "", step.name
    if name.startswith(("such_that.", "where.")):
        required, name = "required", name.partition(".")[2]
    place = ""
    if found := _INTERFACE.search(name):
        name, count = name.replace(found[0], ""), int(found[1])
        place = f"at the outer face of layer {count}" if count else "at the inner surface"
    elif _AT_THE_POINT in name:
        name, place = name.replace(_AT_THE_POINT, ""), "as far as that position"
    return " ".join(filter(None, (required, _in_words(name, step.kind), place, step.context)))


@lru_cache(maxsize=1024)
def _in_words(name: str, kind: Kind) -> str:
    owner, _, last = name.rpartition(".")
    last = last.removeprefix("outward_")
    if not owner and last not in _SHORT_NAMES and _SYMBOL.fullmatch(last):
        is_vague = len(last) == 1 or kind.name in _VAGUE_KINDS
        return f"value of {last}" if is_vague else f"{kind.name} {last}"
    owner, what = in_words(owner), _SHORT_NAMES.get(last) or in_words(last)
    if kind.absolute and not _SAYS_TEMPERATURE.search(last.lower()):
        # An author may call a temperature just "inlet".
        what += " temperature"
    words = f"{what} in the {owner}" if owner and "generat" in what and " " in what else ""
    words = words or f"{owner} {what}".strip()
    for pattern, plainer in _PLAINER:
        words = pattern.sub(plainer, words)
    return words


def last_word(step: Step) -> str:
    """Such as "radius", for wool.outer_radius."""
    return step.name.replace(".", "_").rpartition("_")[2]


def the(step: Step) -> str:
    return f"the {step_name(step)}"


def listed(items: Iterable[str]) -> str:
    """Such as "a, b and c", with nothing said twice."""
    *first, last = dict.fromkeys(items)
    return f"{', '.join(first)} and {last}" if first else last
