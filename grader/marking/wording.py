"""What steps and parts are called in feedback."""

from __future__ import annotations

import re
from collections.abc import Iterable

from grader.problems.statements import in_words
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
_SAYS_TEMPERATURE = re.compile(
    r"temp|drop|rise|excess|difference|surroundings|(?:^|[._])d?t(?:_|$)"
)
_AT_THE_POINT = " up to the point"


def step_name(step: Step) -> str:
    """Such as "wool resistance", or "heat rate with no insulation"."""
    if step.name.startswith("parts."):
        return "answer"
    owner, _, last = step.name.rpartition(".")
    last = last.removeprefix("outward_")
    if len(last) == 1 and last not in _SHORT_NAMES and not owner:
        return f"value of {last}"
    required = "required" if step.name.startswith("such_that.") else ""
    owner = in_words(f"{owner}.").strip()
    if owner.endswith(_AT_THE_POINT):
        owner, last = owner.removesuffix(_AT_THE_POINT), f"{last}{_AT_THE_POINT}"
    what = _SHORT_NAMES.get(last) or in_words(last)
    if step.kind.absolute and not _SAYS_TEMPERATURE.search(last.lower()):
        # An author may call a temperature just "inlet".
        what += " temperature"
    if owner and what.startswith("heat generated"):
        owner, what = "", f"{what} in the {owner}"
    return " ".join(filter(None, (required, owner, what, step.context)))


def last_word(step: Step) -> str:
    """Such as "radius", for wool.outer_radius."""
    return step.name.replace(".", "_").rpartition("_")[2]


def the(step: Step) -> str:
    return f"the {step_name(step)}"


def listed(items: Iterable[str]) -> str:
    """Such as "a, b and c", with nothing said twice."""
    *first, last = dict.fromkeys(items)
    return f"{', '.join(first)} and {last}" if first else last
