"""The sizes of the less common units, from pint. It is handed only names from our vocabulary."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

from grader.units.kinds import Dimension

_BASES = ("[mass]", "[length]", "[time]", "[temperature]", "[current]", "[substance]")


@cache
def size_of(name: str) -> tuple[float, Dimension]:
    """The SI size and the dimension of a unit, as pint defines it."""
    quantity = _registry().Quantity(name).to_root_units()
    powers = tuple(float(quantity.dimensionality.get(base, 0)) for base in _BASES)
    # Pint's root unit of mass is the gram.
    return float(quantity.magnitude) / 1000 ** powers[0], powers


@cache
def _registry() -> Any:
    import pint

    # Loading into an empty registry skips working out every unit that pint knows.
    registry: Any = pint.UnitRegistry(None)
    registry.load_definitions(Path(pint.__file__).with_name("default_en.txt"))
    return registry
