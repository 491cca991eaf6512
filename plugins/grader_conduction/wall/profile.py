"""Temperature, gradient and heat flux at a position within the wall."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from grader.plugin import Kind, Step, conductivity_at, kinds
from grader_conduction.wall.body import Term
from grader_conduction.wall.layers import solid
from grader_conduction.wall.layout import Slab, Wall
from grader_conduction.wall.march import cross

Branches = list[tuple[Step | None, Step]]


@dataclass(frozen=True)
class Point:
    temperature: Step
    flux: Step
    gradient: Step


def write_profile(wall: Wall) -> tuple[Step, Step]:
    """Write the results that take `at`. Returns the position and the temperature there."""
    body, sheet = wall.body, wall.body.sheet
    at = sheet.position(body.start, wall.slabs[-1].outer if wall.slabs else body.start)
    solids = [index for index, slab in enumerate(wall.slabs) if slab.thickness]
    temperature, flux, gradient = _discontinuities(wall, at, solids)
    for index in solids:
        slab = wall.slabs[index]
        point = point_in(wall, index, at)
        if slab.branches or (slab.lacks_k and point.temperature.lacks):
            # Each face has one temperature, even where none is known between them.
            first, last = wall.temperatures[index : index + 2]
            temperature.append((sheet.condition("x == r", x=at, r=slab.inner), first))
            temperature.append((sheet.condition("x == r", x=at, r=slab.outer), last))
        within = sheet.condition("x <= r", x=at, r=slab.outer) if index != solids[-1] else None
        temperature.append((within, point.temperature))
        flux.append((within, point.flux))
        gradient.append((within, point.gradient))
    if not solids:
        temperature.append((None, wall.temperatures[0]))
        flux.append((None, _face_flux(wall, 0)))
        gradient.append((None, sheet.missing("gradient", kinds.GRADIENT, "Give a solid layer.")))
    sheet.choose("gradient", gradient)
    if wall.generates or not body.flat:
        sheet.magnitude("heat_flux", sheet.choose("outward_heat_flux", flux))
    return at, sheet.choose("temperature", temperature)


def point_in(wall: Wall, index: int, at: Step) -> Point:
    """The state at a position that lies in one layer: cross the part of the layer before it."""
    slab, rate, first = wall.slabs[index], wall.rates[index], wall.temperatures[index]
    sheet, name = slab.body.sheet, slab.name
    # Written aside: the position may lie in another layer, where these formulas mean nothing.
    with sheet.aside():
        depth = sheet.step(f"{name}.depth", kinds.POSITION, "L = x - x_1", x=at, x_1=slab.inner)
        if slab.branches:
            return _among_paths(wall, index, depth)
        part = solid(slab, f"{name}.up_to_the_point", at, depth)
        temperature = cross(part, f"{name}.temperature_at_the_point", first, rate)
        flux = _flux_beyond(wall, index, part)
        if not slab.k:
            return Point(first, flux, _no_gradient(slab))
        if slab.lacks_k and not slab.generation and rate.lacks:
            return _between_faces(wall, index, at, flux)
        k = conductivity_at(sheet, f"{name}.k_at_the_point", slab.k, temperature)
        gradient = sheet.step(f"{name}.gradient", kinds.GRADIENT, "dTdx = -q / k", q=flux, k=k)
    point = Point(temperature, flux, gradient)
    if slab.linear:
        _write_routes(wall, index, part, point)
    return point


def _between_faces(wall: Wall, index: int, at: Step, flux: Step) -> Point:
    """A layer's profile from the temperatures of its two faces, which needs no k."""
    body, sheet, slab = wall.body, wall.body.sheet, wall.slabs[index]
    assert slab.thickness
    first, last = wall.temperatures[index : index + 2]
    symbols = body.symbols(slab.inner, slab.outer, slab.thickness)
    symbols |= {"T_1": first, "T_2": last, "x" if body.flat else "r": at}
    name = f"{slab.name}.temperature_at_the_point"
    temperature = sheet.step(name, kinds.TEMPERATURE, body.shape.profile, **symbols)
    gradient = sheet.step(f"{slab.name}.gradient", kinds.GRADIENT, body.shape.gradient, **symbols)
    return Point(temperature, flux, gradient)


def _no_gradient(slab: Slab) -> Step:
    """A layer of negligible resistance is at one temperature throughout."""
    return slab.body.sheet.step(f"{slab.name}.gradient", kinds.GRADIENT, "dTdx = 0")


def _flux_beyond(wall: Wall, index: int, part: Slab) -> Step:
    """The outward flux where `part` of a layer ends."""
    body, sheet, slab = wall.body, wall.body.sheet, wall.slabs[index]
    name, kind = f"{slab.name}.outward_flux_at_the_point", kinds.HEAT_FLUX
    if slab.is_core:
        return sheet.step(
            name, kind, body.shape.core_flux, e_gen=slab.generation or 0, r=part.outer
        )
    if body.flat and not wall.generates:
        return _face_flux(wall, 0)
    area, formula = body.area(f"{slab.name}.area_at_the_point", part.outer), "q = (Q + Q_gen) / A"
    return sheet.step(name, kind, formula, Q=wall.rates[index], Q_gen=part.generated, A=area)


def _write_routes(wall: Wall, index: int, part: Slab, point: Point) -> None:
    """Students may work back from the layer's outer face, or along a straight-line profile."""
    sheet, slab = wall.body.sheet, wall.slabs[index]
    symbols: dict[str, Term] = {
        "T_1": wall.temperatures[index],
        "T_2": wall.temperatures[index + 1],
        "Q": wall.rates[index],
        "dTdx": point.gradient,
    }
    symbols |= {"R": slab.resistance, "dT": slab.source_drop, "L": slab.thickness or 0}
    symbols |= {"R_x": part.resistance, "dT_x": part.source_drop, "x": part.thickness or 0}
    sheet.route(point.temperature, "T_2 + Q * (R - R_x) + dT - dT_x", **symbols)
    if slab.generation or slab.is_core:
        return
    sheet.route(point.temperature, "T_1 + (T_2 - T_1) * R_x / R", **symbols)
    if wall.body.flat:
        sheet.route(point.gradient, "(T_2 - T_1) / L", **symbols)
        sheet.route(point.temperature, "T_1 + dTdx * x", **symbols)


def _among_paths(wall: Wall, index: int, depth: Step) -> Point:
    """Paths that each have one constant k share one straight-line profile."""
    slab, sheet, flux = wall.slabs[index], wall.body.sheet, _face_flux(wall, 0)
    name, gradient = f"{slab.name}.temperature_at_the_point", _gradient_among_paths(wall, index)
    first, formula = wall.temperatures[index], "T = T_1 + dTdx * x"
    temperature = sheet.step(name, kinds.TEMPERATURE, formula, T_1=first, dTdx=gradient, x=depth)
    return Point(temperature, flux, gradient)


def _gradient_among_paths(wall: Wall, index: int) -> Step:
    slab, sheet = wall.slabs[index], wall.body.sheet
    name = f"{slab.name}.gradient"
    if not slab.linear or not all(branch.path.k for branch in slab.branches):
        reason = (
            f"It differs from path to path in {slab.name}. Ask for a layer's outer_temperature."
        )
        return sheet.missing(name, kinds.GRADIENT, reason)
    symbols = {"Q": wall.rates[index], "R": slab.resistance, "L": slab.thickness or 0}
    return sheet.step(name, kinds.GRADIENT, "dTdx = -Q * R / L", None, **symbols)


def _face_flux(wall: Wall, index: int) -> Step:
    """The outward flux at an interface, which for a plain flat wall is the flux everywhere."""
    body, sheet, formula = wall.body, wall.body.sheet, "q = Q / A"
    if body.flat and not wall.generates:
        return sheet.step(
            "outward_heat_flux", kinds.HEAT_FLUX, formula, Q=wall.rates[0], A=body.size
        )
    radius = wall.slabs[index - 1].outer if index else body.start
    area = body.area(f"interface{index}.area", radius)
    name = f"interface{index}.outward_flux"
    return sheet.step(name, kinds.HEAT_FLUX, formula, Q=wall.rates[index], A=area)


def _face_gradient(wall: Wall, slab: Slab, index: int) -> Step:
    """The gradient in a layer at one of its two interfaces; among paths, their mean gradient."""
    sheet, name = wall.body.sheet, f"{slab.name}.gradient_at_interface{index}"
    if slab.branches:
        symbols = {"Q": wall.rates[index], "R": slab.resistance, "L": slab.thickness or 0}
        return sheet.step(name, kinds.GRADIENT, "-Q * R / L", None, **symbols)
    if not slab.k:
        return _no_gradient(slab)
    title, temperature = f"{slab.name}.k_at_interface{index}", wall.temperatures[index]
    k = conductivity_at(sheet, title, slab.k, temperature)
    return sheet.step(name, kinds.GRADIENT, "-q / k", q=_face_flux(wall, index), k=k)


def _discontinuities(
    wall: Wall, at: Step, solids: Sequence[int]
) -> tuple[Branches, Branches, Branches]:
    """Branches that refuse a position where the result jumps."""
    sheet = wall.body.sheet
    temperature: Branches = []
    flux: Branches = []
    gradient: Branches = []

    def jump(radius: Step, before: Step, after: Step, kind: Kind, reason: str) -> tuple[Step, Step]:
        formula = "x == r" if before.lacks or after.lacks else "x == r and a != b"
        there = sheet.condition(formula, x=at, r=radius, a=before, b=after)
        return there, sheet.missing("jump", kind, f"It has no single value exactly at {reason}")

    for index, slab in enumerate(wall.slabs):
        name = slab.name
        if slab.thickness:
            continue
        if slab.generated:
            fluxes = _face_flux(wall, index), _face_flux(wall, index + 1)
            reason = (
                f"{name}. Move at to one side, or ask for inside.heat_flux or outside.heat_flux."
            )
            flux.append(jump(slab.inner, *fluxes, kinds.HEAT_FLUX, reason))
        else:
            reason = f"{name}. Ask for {name}.inner_temperature or {name}.outer_temperature."
            first, last = wall.temperatures[index : index + 2]
            temperature.append(jump(slab.inner, first, last, kinds.TEMPERATURE, reason))
    before = None
    for index in solids:
        slab = wall.slabs[index]
        after = _face_gradient(wall, slab, index)
        if before:
            reason = f"the inner face of {slab.name}. Move at into one layer."
            gradient.append(jump(slab.inner, before, after, kinds.GRADIENT, reason))
        before = _face_gradient(wall, slab, index + 1)
    return temperature, flux, gradient
