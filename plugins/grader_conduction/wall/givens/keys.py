"""Groups of keys that say one thing in different ways."""

from grader.plugin import Givens

FLOWS = ("heat_flux", "heat_rate", "heat_rate_per_length", "insulated")
SIZES = ("thickness", "outer_radius", "outer_diameter")
JOINTS = ("contact_resistance", "contact_conductance", "r_value")
HEATERS = ("heat_flux", "heat_rate", "heat_rate_per_length")
NATURES = ("k", "negligible", *JOINTS, *HEATERS, "paths")


def present(model: Givens, *keys: str) -> list[str]:
    return [key for key in keys if getattr(model, key, None)]
