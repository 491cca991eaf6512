"""The names that an author cannot take for a layer, a constant, a step or a body."""

from __future__ import annotations

RESERVED = frozenset({"inside", "outside", "parts", "pi", "such_that", "at"})

# These lists never grow. An author's name wins over any other result, so that adding a result to
# a geometry cannot change the meaning of a set that is already written.
_WALLS = ("plane", "composite-parallel", "cylinder", "sphere", "generation", "critical-radius")
_WALL_RESULTS = frozenset(
    {"heat_rate", "heat_flux", "wall_heat_rate", "temperature", "gradient"}
    | {"total_resistance", "total_r_value", "UA", "U", "U_inner", "U_outer", "U_reference"}
    | {"max_temperature", "max_temperature_position", "generated_heat_rate", "generated_heat_flux"}
    | {"critical_radius", "critical_thickness", "break_even_radius"}
    | {"max_heat_rate", "bare_heat_rate"}
)
_FIN_RESULTS = frozenset(
    {"m", "heat_rate", "heat_rate_per_width", "efficiency", "effectiveness"}
    | {"tip_temperature", "temperature"}
)


def is_reserved_result(geometry: str, name: str) -> bool:
    """Whether it is a mistake to give a constant or a step the name of this result."""
    if geometry in _WALLS:
        return name.removeprefix("outward_").removesuffix("_per_length") in _WALL_RESULTS
    return geometry == "fin" and name in _FIN_RESULTS
