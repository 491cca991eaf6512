"""A solved wall's steps under the names that parts can `find`."""

from __future__ import annotations

from collections.abc import Sequence

from grader.plugin import Kind, Step, kinds
from grader_conduction.wall import slips
from grader_conduction.wall.body import Body, Term, radius_from
from grader_conduction.wall.faces import Side
from grader_conduction.wall.givens import HeatPath, SplitLayer
from grader_conduction.wall.layout import Slab, Wall
from grader_conduction.wall.routes import write_routes
from grader_conduction.wall.whole_wall_slips import write_wall_slips


def publish_wall(wall: Wall) -> None:
    body = wall.body
    if wall.generates:
        _no_single_rate(body)
    else:
        publish_rate(body, "", wall.rates[0], body.size if body.flat else None)
    publish_overall(body, wall.total_resistance, wall.inside.area, wall.outside.area)
    for side, index, film in zip((wall.inside, wall.outside), (0, -1), wall.films, strict=True):
        if side.is_inside and body.solid:
            _no_inside(side)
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
        if isinstance(slab.layer, SplitLayer) and slab.branches:
            publish_empty_paths(wall.body, slab.layer.paths or ())
    write_routes(wall, drops)
    write_wall_slips(wall)


def publish_path(path: Wall) -> None:
    publish_layers(path)
    publish_rate(path.body, path.prefix, path.rates[0], path.body.size)
    publish_resistance(path.body, path.prefix, path.total_resistance, path.body.size)


def publish_empty_paths(body: Body, paths: Sequence[HeatPath]) -> None:
    """A path with a fraction of 0 is left out of the working, and carries no heat."""
    sheet, basis = body.sheet, body.basis
    for path in paths:
        if path.share.is_zero:
            prefix, reason = f"{path.name}.", f"{path.name} has no area, for its fraction is 0."
            publish_rate(body, prefix, sheet.step(prefix + "rate", basis.rate, "Q = 0"), None)
            for name, kind in (
                ("resistance", kinds.RESISTANCE),
                ("r_value", kinds.R_VALUE),
                ("heat_flux", kinds.HEAT_FLUX),
            ):
                sheet.missing(prefix + name, kind, reason)


def publish_rate(body: Body, prefix: str, rate: Step, area: Term | None, word: str = "") -> None:
    """One outward rate in all its forms: whole, per length and per area; signed and not.

    `rate` is in the body's basis. A size of 1 drops out, and leaves `rate` itself.
    """
    sheet = body.sheet

    def publish(name: str, kind: Kind, formula: str, **inputs: Term) -> None:
        signed = sheet.step(f"{prefix}outward_{word}{name}", kind, formula, None, **inputs)
        sheet.magnitude(f"{prefix}{word}{name}", signed)

    if body.flat:
        publish("heat_rate", kinds.HEAT_RATE, "Q = q * A", q=rate, A=body.scale)
    else:
        publish("heat_rate", kinds.HEAT_RATE, "Q = q * L", q=rate, L=body.scale)
    if body.shape.name == "cylinder":
        publish(
            "heat_rate_per_length", kinds.HEAT_RATE_PER_LENGTH, "q = Q / L", Q=rate, L=body.size
        )
    if area is not None:
        publish("heat_flux", kinds.HEAT_FLUX, "q = Q / A", Q=rate, A=area)


def publish_resistance(body: Body, prefix: str, resistance: Step, area: Term | None) -> None:
    sheet = body.sheet
    sheet.step(f"{prefix}resistance", kinds.RESISTANCE, "R / L", R=resistance, L=body.scale)
    if body.shape.name == "cylinder":
        name = f"{prefix}resistance_per_length"
        sheet.step(name, kinds.RESISTANCE_PER_LENGTH, "R = R * L", R=resistance, L=body.size)
    if area is not None:
        sheet.step(f"{prefix}r_value", kinds.R_VALUE, "R = R * A", R=resistance, A=area)


def publish_overall(body: Body, total: Step, inner_area: Term, outer_area: Term) -> None:
    sheet = body.sheet
    publish_resistance(body, "total_", total, body.size if body.flat else None)
    sheet.step("UA", kinds.CONDUCTANCE, "UA = L / R", L=body.scale, R=total)
    if body.flat:
        flat = sheet.step("U", kinds.COEFFICIENT, "U = 1 / (R * A)", R=total, A=body.size)
        sheet.name("U_inner", flat)
        sheet.name("U_outer", flat)
        return
    reason = "A curved wall has no single area. Ask for U_inner, U_outer, U_reference or UA."
    sheet.missing("U", kinds.COEFFICIENT, reason)
    reason = "A curved wall has no single area. Ask for total_resistance."
    sheet.missing("total_r_value", kinds.R_VALUE, reason)
    if body.reference:
        reference = radius_from(sheet, "reference_radius", body.reference)
    else:
        reference = sheet.missing("reference_radius", kinds.POSITION, "Give reference_diameter.")
    areas = {
        "inner": inner_area,
        "outer": outer_area,
        "reference": body.area("reference_area", reference),
    }
    formula = "U = 1 / (R * A)"
    overall = {
        word: sheet.step(f"U_{word}", kinds.COEFFICIENT, formula, R=total, A=area)
        for word, area in areas.items()
    }
    sheet.slip(slips.U_ON_INNER_AREA, overall["outer"], "U", U=overall["inner"])
    sheet.slip(slips.U_ON_OUTER_AREA, overall["inner"], "U", U=overall["outer"])


def publish_face(side: Side, rate: Step, film: Step | None, h: Step | None) -> None:
    body, prefix = side.body, f"{side.name}."
    reason = f"The {side.word} has no film. Give {side.word}.h or {side.word}.emissivity."
    none = body.sheet.missing(f"{prefix}h_combined", kinds.COEFFICIENT, reason)
    body.sheet.name(f"{prefix}h_combined", h or none)
    film = film or body.sheet.missing(f"{prefix}film", body.basis.resistance, reason)
    publish_resistance(body, prefix, film, side.area)
    publish_rate(body, prefix, rate, side.area)


def _drop(slab: Slab, rate: Step, first: Step, last: Step) -> Step:
    sheet, name, kind = (
        slab.body.sheet,
        f"{slab.name}.outward_temperature_drop",
        kinds.TEMPERATURE_DIFFERENCE,
    )
    if slab.linear and not (slab.lacks_k and first.has_value and last.has_value):
        formula = "dT = Q * R + dT_gen"
        return sheet.step(name, kind, formula, Q=rate, R=slab.resistance, dT_gen=slab.source_drop)
    return sheet.step(name, kind, "dT = T_1 - T_2", T_1=first, T_2=last)


def _layer_resistance(slab: Slab, resistance: Step) -> None:
    body = slab.body
    if body.flat or not slab.thickness:
        area = body.area(f"{slab.name}.area", slab.inner)
        publish_resistance(body, f"{slab.name}.", resistance, area)
        return
    publish_resistance(body, f"{slab.name}.", resistance, None)
    reason = f"A curved layer has no single area. Ask for {slab.name}.resistance."
    body.sheet.missing(f"{slab.name}.r_value", kinds.R_VALUE, reason)


def _no_single_rate(body: Body) -> None:
    for name, kind in (
        ("heat_rate", kinds.HEAT_RATE),
        ("heat_rate_per_length", kinds.HEAT_RATE_PER_LENGTH),
    ):
        instead = f"outside.{name}" if body.solid else f"inside.{name}, outside.{name}"
        reason = f"With generation it has no single value. Ask for {instead} or generated_{name}."
        body.sheet.missing(name, kind, reason)
        body.sheet.missing(f"outward_{name}", kind, reason)


def _no_inside(side: Side) -> None:
    """A solid's inside results all lack what its inside area lacks."""
    sheet, basis = side.body.sheet, side.body.basis
    assert isinstance(side.area, Step)
    (reason,) = side.area.lacks
    sheet.missing("inside.surface_temperature", kinds.TEMPERATURE, reason)
    h = sheet.missing("inside.h_radiation", kinds.COEFFICIENT, reason)
    film = sheet.missing("inside.film", basis.resistance, reason)
    publish_face(side, sheet.missing(side.rate_name, basis.rate, reason), film, h)
