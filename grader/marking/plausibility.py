"""Whether a wrong answer is one that the problem's physics allows."""

from __future__ import annotations

import math

from grader.problems.key import PartKey, ProblemKey
from grader.units import kinds

FAR = 100
"""An answer that is out by this factor is no estimate of the key."""
FAR_IN_SPANS = 3
ESTIMATE, ESTIMATE_IN_SPANS = 4, 0.5
"""A round number that is out by more than this is a guess, and not a rough working."""


def is_plausible(key: ProblemKey, index: int, answer: float) -> bool:
    """Whether this answer to the part at `index`, in SI units, is possible and not wildly out."""
    part_key = key.parts[index]
    return not impossibility(key, part_key, answer) and not is_far(part_key, answer)


def is_estimate(part_key: PartKey, answer: float) -> bool:
    return not is_far(part_key, answer, ESTIMATE, ESTIMATE_IN_SPANS)


def is_far(
    part_key: PartKey, answer: float, factor: float = FAR, spans: float = FAR_IN_SPANS
) -> bool:
    """Whether the answer is out by this factor, or for a temperature by this many spans."""
    if part_key.part.step.kind.absolute:
        return abs(answer - part_key.si) > spans * part_key.scale > 0
    size = abs(part_key.si)
    return bool(size) and not size / factor < abs(answer) < size * factor


def impossibility(key: ProblemKey, part_key: PartKey, answer: float) -> str:
    """Why the answer cannot be right, as a sentence for the student. Empty if it could be."""
    kind = part_key.part.step.kind
    if kind.absolute and answer < 0 <= part_key.si:
        return "It is physically impossible: it is below absolute zero."
    if not kind.allows(answer) and not (part_key.either_sign and kind.allows(-answer)):
        if math.isfinite(answer) and answer > kind.maximum:
            most = "100%" if part_key.part.unit.pretty == "%" else f"{kind.maximum:g}"
            return f"It is physically impossible: this cannot be more than {most}."
        if answer <= 0:
            return (
                f"It is physically impossible: this cannot be {'negative' if answer else 'zero'}."
            )
        return "It is physically impossible."
    if not kind.absolute:
        return ""
    values, sources = key.values, key.problem.sources
    steps = key.plan.temperatures[part_key.part.case]
    if kind != kinds.TEMPERATURE:
        # An author's own temperature may belong with any of the problem's.
        steps = [step for step in (*sources, *part_key.part.case.steps) if step.kind.absolute]
    given = [values[step.slot] for step in steps if step in sources]
    if len(given) < (1 if kind == kinds.TEMPERATURE else 2):
        return ""
    if min(given) - part_key.margin <= answer <= max(given) + part_key.margin:
        return ""
    # Heat sources and sinks can take a solid beyond the temperatures given; the key tells.
    solved = [part_key.si, *(values[step.slot] for step in steps)]
    if answer < min(given):
        beyond, words = any(value < min(given) for value in solved), "colder than the coldest"
    else:
        beyond, words = any(value > max(given) for value in solved), "hotter than the hottest"
    return (
        ""
        if beyond
        else f"It is physically impossible: nothing here can be {words} temperature given."
    )
