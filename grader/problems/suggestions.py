"""What an author probably meant by a name that a problem does not have."""

from __future__ import annotations

from collections.abc import Mapping

from grader.findings import closest
from grader.units.kinds import Dimension
from grader.worksheet.steps import Step

MAX_SUGGESTIONS = 3


def instead_of(
    name: str, known: Mapping[str, Step | None], dimension: Dimension | None = None
) -> str:
    """A sentence to append to a message, with its leading space; empty when nothing is near.

    A name is not suggested if its step is known to lack the `dimension`.
    """
    fitting = [
        other
        for other, step in known.items()
        if step is None or dimension is None or step.kind.dimension == dimension
    ]
    head, _, tail = name.rpartition(".")
    # A layer or a face that exists is the one that was meant, so only its quantity is in doubt.
    own = {other.removeprefix(f"{head}."): other for other in fitting if _head(other) == head}
    found = [other for other in fitting if other.endswith(f".{name}")]
    if not found and head and own:
        found = [own[other] for other in own if other.endswith(f"_{tail}")]
        match = closest(tail, own) or next((o for o in own if o == tail[:-1]), None)
        found = found or ([own[match]] if match else [])
    elif not found:
        found = [match for match in [closest(name, fitting)] if match]
    if not found and dimension:
        found = [other for other in own.values() if known[other] and other != "at"]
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


def _head(name: str) -> str:
    return name.rpartition(".")[0]
