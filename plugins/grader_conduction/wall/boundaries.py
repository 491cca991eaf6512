"""The heat rates and temperatures that meet the conditions at a wall's two faces.

A face that fixes the heat flow gives every rate at once. Otherwise the rate is the overall
temperature difference over the total resistance or, with radiation or k(T), is found by trial.
"""

from __future__ import annotations

from collections.abc import Sequence

from grader.plugin import LinearConductivity, Step, kinds, mean_conductivity
from grader_conduction.wall.body import Term, number
from grader_conduction.wall.faces import Side
from grader_conduction.wall.givens import Face, present
from grader_conduction.wall.layout import Slab, Wall
from grader_conduction.wall.march import march_rates, march_temperatures


def meet_boundaries(wall: Wall, difference: Step | None = None) -> None:
    """Set the wall's rates and temperatures. `difference` drives it if no temperature is given."""
    inside, outside = wall.inside, wall.outside
    entering, leaving = inside.known_rate(), outside.known_rate()
    anchored = inside.anchors and outside.anchors
    if entering:
        wall.rates = march_rates(wall, entering, outward=True)
        if leaving:
            _require_balance(wall, leaving)
    elif leaving:
        wall.rates = march_rates(wall, leaving, outward=False)
    elif anchored and _may_be_symmetric(wall):
        wall.rates = march_rates(wall, _rate_by_symmetry(wall), outward=True)
    elif anchored and (inside.face.emissivity or outside.face.emissivity):
        _balance_radiation(wall, outside if outside.face.emissivity else inside)
        return
    elif anchored:
        wall.rates = march_rates(wall, _rate_between_temperatures(wall), outward=True)
    elif difference and wall.linear:
        wall.rates = march_rates(wall, _network_rate(wall, difference), outward=True)
    else:
        rate = wall.body.sheet.missing(wall.rate_name, wall.body.basis.rate, _what_to_give(wall))
        wall.rates = march_rates(wall, rate, outward=True)
    wall.temperatures = _temperatures(wall)


def resistance_between(slab: Slab, first: Step, last: Step) -> Step:
    """A solid layer's resistance with its faces at these temperatures: k(T) at their mean."""
    body = slab.body
    if not (isinstance(slab.k, LinearConductivity) and slab.thickness):
        return slab.resistance
    k = mean_conductivity(body.sheet, f"{slab.name}.mean_conductivity", slab.k, first, last)
    if slab.is_core:
        return slab.resistance
    name = f"{slab.name}.{body.basis.resistance_name}"
    symbols = body.symbols(slab.inner, slab.outer, slab.thickness)
    return body.sheet.step(name, body.basis.resistance, body.shape.resistance, None, k=k, **symbols)


def _temperatures(wall: Wall) -> list[Step]:
    """Once the rates are known: from a face that fixes a temperature, through the layers."""
    inside, outside, rates = wall.inside, wall.outside, wall.rates
    if inside.anchors:
        first = inside.surface_temperature(rates[0])
        temperatures = march_temperatures(wall, rates, first, outward=True)
        if outside.anchors and (wall.slabs or not inside.face.surface_temperature):
            temperatures[-1] = outside.surface_temperature(rates[-1])
        if outside.anchors and any(slab.lacks_k for slab in wall.slabs):
            # What lies beyond a layer with no k can be reached only from the outside.
            inward = march_temperatures(wall, rates, temperatures[-1], outward=False)
            pairs = zip(temperatures, inward, strict=True)
            return [second if first.lacks else first for first, second in pairs]
        return temperatures
    if outside.anchors:
        last = outside.surface_temperature(rates[-1])
        return march_temperatures(wall, rates, last, outward=False)
    sheet, reason = wall.body.sheet, _what_to_give(wall)
    return [sheet.missing(name, kinds.TEMPERATURE, reason) for name in wall.temperature_names]


def _what_to_give(wall: Wall) -> str:
    sides = [side for side in (wall.inside, wall.outside) if not side.anchors]
    sides = [side for side in sides if not (side.is_inside and wall.body.solid)]
    open_sides = [side for side in sides if not side.known_rate()]
    keys = [
        f"{side.word}.{'fluid' if side.face.h else 'surface'}_temperature"
        for side in open_sides or sides
    ]
    return (
        f"Give {(' and ' if open_sides else ' or ').join(keys)}, or another condition at that face."
    )


def _require_balance(wall: Wall, leaving: Step) -> None:
    reason = (
        "There is no steady state: both faces fix the heat flow, and it does not balance. "
        "Give one face a temperature or a fluid."
    )
    face = wall.outside.face
    blame = face.heat_flux or face.heat_rate or face.heat_rate_per_length
    wall.body.sheet.require("Q_in == Q_out", reason, blame, Q_in=wall.rates[-1], Q_out=leaving)
    if wall.generates:
        wall.rates[-1] = leaving


def _may_be_symmetric(wall: Wall) -> bool:
    """Whether it is one generating slab with no k, whose two faces have the same keys."""
    if not (wall.body.flat and wall.generates and len(wall.slabs) == 1 and wall.slabs[0].lacks_k):
        return False
    keys = Face.model_fields
    return present(wall.inside.face, *keys) == present(wall.outside.face, *keys)


def _rate_by_symmetry(wall: Wall) -> Step:
    """When a slab's faces are alike, half of its heat leaves by each, whatever its k."""
    sheet, slab, kind = wall.body.sheet, wall.slabs[0], wall.body.basis.rate
    keys = present(wall.inside.face, *Face.model_fields)
    inside = {f"{key}_i": getattr(wall.inside.face, key) for key in keys}
    outside = {f"{key}_o": getattr(wall.outside.face, key) for key in keys}
    alike = sheet.condition(" and ".join(f"{k}_i == {k}_o" for k in keys), **inside, **outside)
    half = sheet.step(wall.rate_name, kind, "Q = -Q_gen / 2", Q_gen=slab.generated)
    otherwise = sheet.missing(wall.rate_name, kind, f"The faces differ, so give {slab.name}.k.")
    return sheet.choose(wall.rate_name, [(alike, half), (None, otherwise)])


def _rate_between_temperatures(wall: Wall) -> Step:
    """The rate at the inside face when each face is held or has a fluid."""
    sheet, inside, outside = wall.body.sheet, wall.inside, wall.outside
    first, last = (side.far_temperature(side.face.h) for side in (inside, outside))
    assert first and last
    name, kind = f"{wall.prefix}overall_temperature_difference", kinds.TEMPERATURE_DIFFERENCE
    difference = sheet.step(name, kind, "dT = T_i - T_o", T_i=first, T_o=last)
    if wall.linear:
        return _network_rate(wall, difference)
    held = inside.face.surface_temperature and outside.face.surface_temperature
    if held and len(wall.slabs) == 1 and wall.slabs[0].k and not wall.generates:
        return _network_rate(wall, difference, [resistance_between(wall.slabs[0], first, last)])

    def imbalance(trial: Step) -> Step:
        rates, surface = march_rates(wall, trial, outward=True), inside.surface_temperature(trial)
        temperatures = march_temperatures(wall, rates, surface, outward=True, on_trial=True)
        return outside.imbalance(temperatures[-1], rates[-1])

    estimate = _network_rate(wall, difference, name=f"{wall.prefix}estimate_at_reference_k")
    reason = "There is no steady state: no heat rate meets both faces' conditions. Check k(T)."
    return sheet.root(wall.rate_name, wall.body.basis.rate, imbalance, estimate, reason=reason)


def _network_rate(
    wall: Wall, difference: Step, resistances: Sequence[Step] = (), name: str = ""
) -> Step:
    """The rate at the inside face of a chain of fixed resistances: by default the layers' own."""
    sheet, kind = wall.body.sheet, wall.body.basis.rate
    inner, outer = (side.convection_resistance or 0 for side in (wall.inside, wall.outside))
    resistances = resistances or [slab.resistance for slab in wall.slabs]
    total = wall.in_series([inner, *resistances, outer])
    reason = "There is no steady state: nothing resists the heat. Add a layer or a fluid."
    sheet.require("R > 0", reason, R=total)
    rise, formula = _rise_from_generation(wall, [*resistances, outer]), "Q = (dT - dT_gen) / R"
    return sheet.step(name or wall.rate_name, kind, formula, dT=difference, dT_gen=rise, R=total)


def _rise_from_generation(wall: Wall, resistances: Sequence[Term]) -> Term:
    """How much hotter the sources would make the inside if none of their heat left that way."""
    sheet, kind, rises = wall.body.sheet, kinds.TEMPERATURE_DIFFERENCE, []
    for index, slab in enumerate(wall.slabs):
        if slab.generated:
            beyond = number("R", resistances[index + 1 :])
            name = f"{slab.name}.rise_from_generation"
            formula = f"dT_rise = dT_gen + Q_gen * ({' + '.join(beyond) or 0})"
            symbols = {"dT_gen": slab.source_drop, "Q_gen": slab.generated, **beyond}
            rises.append(sheet.step(name, kind, formula, None, **symbols))
    return wall.body.total("rise_from_generation", kind, "dT", rises) if rises else 0


def _balance_radiation(wall: Wall, side: Side) -> None:
    """Find the radiating surface's temperature at which the far face's condition is met too."""
    sheet, outward = wall.body.sheet, side.is_inside
    other, far = (wall.outside, -1) if outward else (wall.inside, 0)

    conduction = _resistance_to_surface(wall, other)

    def imbalance(trial: Step) -> Step:
        if conduction and (beyond := other.far_temperature(other.face.h)):
            formula = "Q_cond = (T_s - T_o) / R" if outward else "Q_cond = (T_i - T_s) / R"
            symbols = {"T_s": trial, "T_o" if outward else "T_i": beyond, "R": conduction}
            name = f"{wall.prefix}conducted_{wall.body.basis.rate_name}"
            conducted = sheet.step(name, wall.body.basis.rate, formula, None, **symbols)
            return side.imbalance(trial, conducted)
        rates = march_rates(wall, side.rate(trial), outward)
        surface = march_temperatures(wall, rates, trial, outward, on_trial=True)[far]
        if other.face.emissivity:
            # Below 0 K the fourth power would turn round and offer a false root.
            surface = sheet.step(surface.name, kinds.TEMPERATURE, "max(T, 0)", T=surface)
        return other.imbalance(surface, rates[far])

    held = other.face.surface_temperature
    if held and not wall.slabs:
        surface = held
    else:
        assert side.surroundings
        name = f"{side.name}.surface_temperature"
        surface = sheet.root(
            name, kinds.TEMPERATURE, imbalance, side.surroundings, reason=side.no_balance
        )
        if held and conduction:
            # Insulation that is taken in to the bare radius leaves nothing to divide by.
            bare = sheet.condition("R <= 0", R=conduction)
            surface = sheet.choose(name, [(bare, held), (None, surface)])
    wall.rates = march_rates(wall, side.rate(surface), outward)
    wall.temperatures = march_temperatures(wall, wall.rates, surface, outward)
    wall.temperatures[far] = held or wall.temperatures[far]


def _resistance_to_surface(wall: Wall, other: Side) -> Step | None:
    """From beyond the `other` face to the radiating surface, where that is a fixed resistance."""
    if not wall.linear or wall.generates or other.face.emissivity:
        return None
    film, layers = other.convection_resistance or 0, [slab.resistance for slab in wall.slabs]
    terms = number("R", [film, *layers] if other.is_inside else [*layers, film])
    if not terms:
        return None
    basis, formula = wall.body.basis, f"R_cond = {' + '.join(terms)}"
    name = f"{wall.prefix}{basis.resistance_name}_up_to_the_radiating_surface"
    with wall.body.sheet.aside():
        return wall.body.sheet.step(name, basis.resistance, formula, None, **terms)
