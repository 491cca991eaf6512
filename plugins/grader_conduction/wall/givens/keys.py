"""Groups of keys that say one thing in different ways."""

from grader.plugin import Givens

FLOWS = ("heat_flux", "heat_rate", "heat_rate_per_length", "insulated")
SIZES = ("thickness", "outer_radius", "outer_diameter")
NATURES = ("k", "contact_resistance", "contact_conductance", "r_value", "heat_flux", "paths")


def present(model: Givens, *keys: str) -> list[str]:
    return [key for key in keys if getattr(model, key, None)]
