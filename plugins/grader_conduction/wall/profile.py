"""Temperature, gradient and heat flux at a position within the wall."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from grader.plugin import Kind, Step, conductivity_at, kinds
from grader_conduction.wall.layers import Slab, solid
from grader_conduction.wall.solve import Wall, cross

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
        within = sheet.condition("x <= r", x=at, r=slab.outer) if index != solids[-1] else None
        if slab.branches:
            for face, known in zip(
                (slab.inner, slab.outer), wall.temperatures[index:], strict=False
            ):
                temperature.append((sheet.condition("x == r", x=at, r=face), known))
        point = point_in(wall, index, f"{slab.name}.", at)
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


def point_in(wall: Wall, index: int, prefix: str, at: Step) -> Point:
    """The state at a position that lies in one layer."""
    slab, rate, first = wall.slabs[index], wall.rates[index], wall.temperatures[index]
    body, sheet = slab.body, slab.body.sheet
    # Written aside: the position may lie in another layer, where these formulas mean nothing.
    with sheet.aside():
        depth = sheet.step(f"{prefix}depth", kinds.POSITION, "L = x - x_1", x=at, x_1=slab.inner)
        if slab.branches:
            return _among_paths(wall, index, depth)
        part = solid(slab, f"{prefix}up_to_the_point", at, depth)
        temperature = cross(part, f"{prefix}temperature_at_the_point", first, rate)
        name = f"{prefix}outward_flux_at_the_point"
        if slab.is_core:
            flux = sheet.step(
                name, kinds.HEAT_FLUX, body.shape.core_flux, e_gen=slab.generation or 0, r=at
            )
        elif body.flat and not wall.generates:
            flux = _face_flux(wall, 0)
        else:
            area = body.area(f"{prefix}area_at_the_point", at)
            formula = "q = (Q + Q_gen) / A"
            flux = sheet.step(name, kinds.HEAT_FLUX, formula, Q=rate, Q_gen=part.generated, A=area)
        assert slab.k
        k = conductivity_at(sheet, f"{prefix}k_at_the_point", slab.k, temperature)
        gradient = sheet.step(f"{prefix}gradient", kinds.GRADIENT, "dTdx = -q / k", q=flux, k=k)
        if body.flat and slab.linear and not slab.generation:
            last, thickness = wall.temperatures[index + 1], slab.thickness or 0
            sheet.route(gradient, "(T_2 - T_1) / L", T_1=first, T_2=last, L=thickness)
            sheet.route(temperature, "T_1 + dTdx * x", T_1=first, dTdx=gradient, x=depth)
            formula = "T_1 + (T_2 - T_1) * x / L"
            sheet.route(temperature, formula, T_1=first, T_2=last, x=depth, L=thickness)
        if slab.linear:
            symbols = {"Q": rate, "R": slab.resistance, "R_x": part.resistance}
            drops = {"dT": slab.source_drop, "dT_x": part.source_drop}
            formula = "T_2 + Q * (R - R_x) + dT - dT_x"
            sheet.route(temperature, formula, T_2=wall.temperatures[index + 1], **symbols, **drops)
    return Point(temperature, flux, gradient)


def _among_paths(wall: Wall, index: int, depth: Step) -> Point:
    slab, sheet, flux = wall.slabs[index], wall.body.sheet, _face_flux(wall, 0)
    name = f"{slab.name}.temperature_at_the_point"
    if not slab.linear or not all(branch.path.k for branch in slab.branches):
        reason = (
            f"It differs from path to path in {slab.name}. Ask for a layer's outer_temperature."
        )
        return Point(
            sheet.missing(name, kinds.TEMPERATURE, reason),
            flux,
            sheet.missing(f"{slab.name}.gradient", kinds.GRADIENT, reason),
        )
    gradient = sheet.step(
        f"{slab.name}.gradient",
        kinds.GRADIENT,
        "dTdx = -Q * R / L",
        Q=wall.rates[index],
        R=slab.resistance,
        L=slab.thickness or 0,
    )
    first, formula = wall.temperatures[index], "T = T_1 + dTdx * x"
    temperature = sheet.step(name, kinds.TEMPERATURE, formula, T_1=first, dTdx=gradient, x=depth)
    return Point(temperature, flux, gradient)


def _face_flux(wall: Wall, index: int) -> Step:
    """The outward flux at an interface, which for a plain flat wall is the flux everywhere."""
    body, sheet = wall.body, wall.body.sheet
    if body.flat and not wall.generates:
        return sheet.step(
            "outward_heat_flux", kinds.HEAT_FLUX, "q = Q / A", Q=wall.rates[0], A=body.size
        )
    radius = wall.slabs[index - 1].outer if index else body.start
    area = body.area(f"interface{index}.area", radius)
    name = f"interface{index}.outward_flux"
    return sheet.step(name, kinds.HEAT_FLUX, "q = Q / A", Q=wall.rates[index], A=area)


def _face_gradient(wall: Wall, slab: Slab, index: int) -> Step:
    sheet, name = wall.body.sheet, f"{slab.name}.gradient_at_interface{index}"
    if not slab.k:
        formula, rate = "-Q * R / L", wall.rates[index]
        return sheet.step(
            name, kinds.GRADIENT, formula, Q=rate, R=slab.resistance, L=slab.thickness or 0
        )
    k = conductivity_at(
        sheet, f"{slab.name}.k_at_interface{index}", slab.k, wall.temperatures[index]
    )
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
        there = sheet.condition("x == r and a != b", x=at, r=radius, a=before, b=after)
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
