"""What steps and parts are called in feedback."""

from __future__ import annotations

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
    "biot": "Biot number",
    "fourier": "Fourier number",
    "imbalance": "energy balance",
}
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
    words = (required, owner, _SHORT_NAMES.get(last) or in_words(last), step.context)
    return " ".join(filter(None, words))


def last_word(step: Step) -> str:
    """Such as "radius", for wool.outer_radius."""
    return step.name.replace(".", "_").rpartition("_")[2]


def the(step: Step) -> str:
    return f"the {step_name(step)}"


def listed(items: Iterable[str]) -> str:
    """Such as "a, b and c", with nothing said twice."""
    *first, last = dict.fromkeys(items)
    return f"{', '.join(first)} and {last}" if first else last
