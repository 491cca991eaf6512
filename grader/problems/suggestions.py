"""What an author probably meant by a name that a problem does not have."""

from __future__ import annotations

import re
from collections.abc import Mapping

from grader.findings import closest
from grader.units.kinds import Dimension
from grader.worksheet.steps import Step

MAX_SUGGESTIONS = 3

_USUAL_NAMES = {
    "heat_loss": "heat_rate",
    "heat_gain": "heat_rate",
    "heat_flow": "heat_rate",
    "heat_transfer_rate": "heat_rate",
    "Q": "heat_rate",
    "R": "resistance",
    "R_total": "total_resistance",
    "thermal_resistance": "resistance",
    "conductivity": "k",
    "thermal_conductivity": "k",
    "interface_temperature": "outer_temperature",
}
_OPPOSITES = (("inner", "outer"), ("inside", "outside"), ("radius", "diameter"), ("min", "max"))


def instead_of(
    name: str, known: Mapping[str, Step | None], dimension: Dimension | None = None
) -> str:
    """A sentence to append to a message, with its leading space; empty when nothing is near.

    A name is not suggested if its step is known to lack the `dimension`.
    """
    head, dot, tail = name.rpartition(".")
    tail = _USUAL_NAMES.get(tail, tail)
    name = head + dot + tail
    fitting = [
        other
        for other, step in known.items()
        if step is None or dimension is None or step.kind.dimension == dimension
        if not _are_opposites(name, other)
    ]
    # A layer or a face that exists is the one that was meant, so only its quantity is in doubt.
    own = {other.removeprefix(f"{head}."): other for other in fitting if _head(other) == head}
    found = [name] if name in fitting else [o for o in fitting if o.endswith(f".{name}")]
    if not found and head and own:
        found = [own[other] for other in own if other.endswith(f"_{tail}")]
        match = closest(tail, own) or next((o for o in own if o == tail[:-1]), None)
        found = found or ([own[match]] if match else [])
    elif not found:
        found = [match for match in [closest(name, fitting)] if match]
    if not found and tail in fitting and "heat_" in tail:
        found = [tail]  # The same heat passes through every layer.
    if not found and dimension:
        found = [other for other in own.values() if known[other] and other != "at"]
    if not found and tail.endswith("diameter"):
        radius = name.removesuffix("diameter") + "radius"
        return f' A formula or a step can give it: "2 * {radius}".' if radius in known else ""
    listed = " or ".join(f'"{other}"' for other in found[:MAX_SUGGESTIONS])
    return f" Did you mean {listed}?" if found else ""


def at_the_faces(name: str, body: str, results: Mapping[str, Step]) -> list[str]:
    """The results that give, at a wall's two faces, a quantity that varies through it."""
    prefix = f"{body}." if body else ""
    quantity = name.removeprefix(prefix)
    faces = [
        f"{prefix}{face}.{word}{quantity}"
        for face in ("inside", "outside")
        for word in ("", "surface_")
    ]
    return [face for face in faces if face in results and not results[face].lacks]


def _are_opposites(name: str, other: str) -> bool:
    """Whether two names that look alike mean different things, as inner and outer do."""
    ours, theirs = (set(re.split("[._]", text)) for text in (name, other))
    return any({*pair} & (ours - theirs) and {*pair} & (theirs - ours) for pair in _OPPOSITES)


def _head(name: str) -> str:
    return name.rpartition(".")[0]
