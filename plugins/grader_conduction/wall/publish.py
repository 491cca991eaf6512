"""A solved wall's steps under the names that parts can `find`."""

from __future__ import annotations

from grader.plugin import Step, kinds
from grader_conduction.wall.body import WHOLE, Body, Term, radius_from
from grader_conduction.wall.faces import Side
from grader_conduction.wall.layers import Slab
from grader_conduction.wall.routes import write_routes
from grader_conduction.wall.solve import Wall


def publish_wall(wall: Wall) -> None:
    body = wall.body
    if wall.generates:
        _no_single_rate(body)
    else:
        publish_rate(body, "", wall.rates[0], body.size if body.flat else None)
    publish_overall(body, wall.total_resistance, wall.inside.area, wall.outside.area)
    for side, index, film in zip((wall.inside, wall.outside), (0, -1), wall.films, strict=True):
        if side.is_inside and body.solid:
            _no_inside(wall)
            continue
        surface, rate = wall.temperatures[index], wall.rates[index]
        body.sheet.name(f"{side.name}.surface_temperature", surface)
        publish_face(side, rate, film, side.h_combined(surface))
        side.h_radiation(surface)
    publish_layers(wall)


def publish_layers(wall: Wall) -> None:
    sheet, drops = wall.body.sheet, []
    for index, slab in enumerate(wall.slabs):
        first, last = wall.temperatures[index : index + 2]
        sheet.name(f"{slab.name}.inner_temperature", first)
        sheet.name(f"{slab.name}.outer_temperature", last)
        drops.append(_drop(slab, wall.rates[index], first, last))
        sheet.magnitude(f"{slab.name}.temperature_drop", drops[-1], either_sign=False)
        _layer_resistance(slab, wall.resistances[index])
        for path in wall.branches.get(slab.name, ()):
            publish_path(path)
    write_routes(wall, drops)


def publish_path(path: Wall) -> None:
    publish_layers(path)
    publish_rate(path.body, path.prefix, path.rates[0], path.body.size)
    publish_resistance(path.body, path.prefix, path.total_resistance, path.body.size)


def publish_rate(body: Body, prefix: str, rate: Step, area: Term | None, word: str = "") -> None:
    """One outward rate in all its forms: whole, per length and per area; signed and not."""
    sheet, whole = body.sheet, body.basis is WHOLE
    forms = [("heat_rate", kinds.HEAT_RATE, "Q = q * L", 1 if whole else body.extent)]
    if body.shape.name == "cylinder":
        forms.append(("heat_rate_per_length", kinds.HEAT_RATE_PER_LENGTH, "q = Q / L", body.size))
    if area is not None:
        forms.append(("heat_flux", kinds.HEAT_FLUX, "q = Q / A", area))
    for name, kind, formula, size in forms:
        title = f"{prefix}outward_{word}{name}"
        signed = sheet.step(title, kind, formula, Q=rate, q=rate, L=size, A=size)
        sheet.magnitude(f"{prefix}{word}{name}", signed)


def publish_resistance(body: Body, prefix: str, resistance: Step, area: Term | None) -> None:
    sheet, size = body.sheet, 1 if body.basis is WHOLE else body.extent
    sheet.step(f"{prefix}resistance", kinds.RESISTANCE, "R / L", R=resistance, L=size)
    if body.shape.name == "cylinder":
        name = f"{prefix}resistance_per_length"
        sheet.step(name, kinds.RESISTANCE_PER_LENGTH, "R_L = R * L", R=resistance, L=body.size)
    if area is not None:
        sheet.step(f"{prefix}r_value", kinds.R_VALUE, "R_A = R * A", R=resistance, A=area)


def publish_overall(body: Body, total: Step, inner_area: Term, outer_area: Term) -> None:
    sheet = body.sheet
    publish_resistance(body, "total_", total, body.size if body.flat else None)
    size = 1 if body.basis is WHOLE else body.extent
    sheet.step("UA", kinds.CONDUCTANCE, "UA = L / R", L=size, R=total)
    if body.flat:
        overall = sheet.step("U", kinds.COEFFICIENT, "U = 1 / (R * A)", R=total, A=body.size)
        sheet.name("U_inner", overall)
        sheet.name("U_outer", overall)
        return
    reason = "A curved wall has no single area. Ask for U_inner, U_outer, U_reference or UA."
    sheet.missing("U", kinds.COEFFICIENT, reason)
    reason = "A curved wall has no single area. Ask for total_resistance."
    sheet.missing("total_r_value", kinds.R_VALUE, reason)
    if body.reference:
        reference = radius_from(sheet, "reference_radius", body.reference)
    else:
        reference = sheet.missing("reference_radius", kinds.POSITION, "Give reference_diameter.")
    if body.solid:
        inner_area = sheet.missing("inside.area", body.basis.area, "A solid has no inside face.")
    areas = {
        "inner": inner_area,
        "outer": outer_area,
        "reference": body.area("reference_area", reference),
    }
    for word, area in areas.items():
        sheet.step(f"U_{word}", kinds.COEFFICIENT, "U = 1 / (R * A)", R=total, A=area)


def publish_face(side: Side, rate: Step, film: Step | None, h: Step | None) -> None:
    body, prefix = side.body, f"{side.name}."
    reason = f"The {side.word} has no film. Give {side.word}.h or {side.word}.emissivity."
    none = body.sheet.missing(f"{prefix}h_combined", kinds.COEFFICIENT, reason)
    body.sheet.name(f"{prefix}h_combined", h or none)
    film = film or body.sheet.missing(f"{prefix}film", body.basis.resistance, reason)
    publish_resistance(body, prefix, film, side.area)
    publish_rate(body, prefix, rate, side.area)


def _drop(slab: Slab, rate: Step, first: Step, last: Step) -> Step:
    sheet, name, kind = slab.body.sheet, f"{slab.name}.signed_drop", kinds.TEMPERATURE_DIFFERENCE
    if slab.linear:
        formula = "dT = Q * R + dT_gen"
        return sheet.step(name, kind, formula, Q=rate, R=slab.resistance, dT_gen=slab.source_drop)
    return sheet.step(name, kind, "dT = T_1 - T_2", T_1=first, T_2=last)


def _layer_resistance(slab: Slab, resistance: Step) -> None:
    body = slab.body
    if body.flat or not slab.k:
        publish_resistance(
            body, f"{slab.name}.", resistance, body.area(f"{slab.name}.area", slab.inner)
        )
        return
    publish_resistance(body, f"{slab.name}.", resistance, None)
    reason = f"A curved layer has no single area. Ask for {slab.name}.resistance."
    body.sheet.missing(f"{slab.name}.r_value", kinds.R_VALUE, reason)


def _no_single_rate(body: Body) -> None:
    reason = (
        "With generation it has no single value. Ask for inside.{0}, outside.{0} or generated_{0}."
    )
    for name, kind in (
        ("heat_rate", kinds.HEAT_RATE),
        ("heat_rate_per_length", kinds.HEAT_RATE_PER_LENGTH),
    ):
        body.sheet.missing(name, kind, reason.format(name))
        body.sheet.missing(f"outward_{name}", kind, reason.format(name))


def _no_inside(wall: Wall) -> None:
    reason = f"A solid has no inside face. Its centre is at {wall.slabs[0].name}.inner_temperature."
    wall.body.sheet.missing("inside.surface_temperature", kinds.TEMPERATURE, reason)
    wall.body.sheet.missing("inside.heat_flux", kinds.HEAT_FLUX, reason)
    wall.body.sheet.missing("inside.heat_rate", kinds.HEAT_RATE, reason)
