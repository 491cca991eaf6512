"""The results that walls offer, with the words of their default prompts."""

from __future__ import annotations

from grader.plugin import Result

COEFFICIENT = "W/(m^2*K)"


def rates(
    name: str, what: str, per_length: bool, per_area: bool, word: str = ""
) -> dict[str, Result]:
    """A heat rate's results: `name` + heat_rate and its kin, as magnitudes and signed."""
    forms = [("heat_rate", "heat rate", "W")]
    forms += [("heat_rate_per_length", "heat rate per unit length", "W/m")] * per_length
    forms += [("heat_flux", "heat flux", "W/m^2")] * per_area
    results = {}
    for key, words, unit in forms:
        text = what.format(words)
        text = text[0].upper() + text[1:]
        results[f"{name}{word}{key}"] = Result(text, unit)
        results[f"{name}outward_{word}{key}"] = Result(f"{text}, positive outward", unit)
    return results


def resistances(name: str, what: str, per_length: bool, per_area: bool) -> dict[str, Result]:
    forms = [("resistance", "thermal resistance", "K/W")]
    forms += [("resistance_per_length", "thermal resistance per unit length", "m*K/W")] * per_length
    forms += [("r_value", "R-value", "m^2*K/W")] * per_area
    texts = {key: (what.format(words), unit) for key, words, unit in forms}
    return {
        name + key: Result(text[0].upper() + text[1:], unit) for key, (text, unit) in texts.items()
    }


def wall_results(
    flat: bool = False, cylinder: bool = False, curved: bool = False
) -> dict[str, Result]:
    overall = "Overall heat transfer coefficient"
    results = rates("", "{}", cylinder, per_area=True)
    results |= resistances("total_", "total {}", cylinder, flat)
    results["UA"] = Result("Overall conductance UA", "W/K")
    if flat:
        results["U"] = Result(overall, COEFFICIENT)
    results["U_inner"] = Result(f"{overall} on the inner area", COEFFICIENT)
    results["U_outer"] = Result(f"{overall} on the outer area", COEFFICIENT)
    if curved:
        results["U_reference"] = Result(f"{overall} on the reference diameter", COEFFICIENT)
    results["temperature"] = Result("Temperature", "degC")
    results["gradient"] = Result("Temperature gradient", "K/m")
    for side in ("inside", "outside"):
        where = f"at the {side} surface"
        results[f"{side}.surface_temperature"] = Result(
            f"Temperature of the {side} surface", "degC"
        )
        results |= resistances(f"{side}.", f"{{}} of the {side} film", cylinder, per_area=True)
        results |= rates(f"{side}.", f"{{}} {where}", cylinder, per_area=True)
        results[f"{side}.h_radiation"] = Result(f"Radiation coefficient {where}", COEFFICIENT)
        results[f"{side}.h_combined"] = Result(
            f"Convection plus radiation coefficient {where}", COEFFICIENT
        )
    results |= resistances("<layer>.", "{} of <layer>", cylinder, per_area=True)
    return results | {
        "<layer>.inner_temperature": Result("Temperature at the inner face of <layer>", "degC"),
        "<layer>.outer_temperature": Result("Temperature at the outer face of <layer>", "degC"),
        "<layer>.temperature_drop": Result("Size of the temperature drop across <layer>", "K"),
    }
