"""Each layer's place, resistance and sources: all that can be known before the heat flows.

For joints, see Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 3-2.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grader.plugin import LinearConductivity, Step, kinds
from grader_conduction.wall import slips
from grader_conduction.wall.body import Body, Term, radius_from
from grader_conduction.wall.givens import (
    HEATERS,
    CurvedLayer,
    HeatPath,
    Layer,
    SourceLayer,
    SplitLayer,
    present,
)
from grader_conduction.wall.layout import Branch, Slab
from grader_conduction.wall.paths import common_depth, depth_of, in_parallel, path_bodies


def stack(body: Body, layers: Sequence[Layer]) -> list[Slab]:
    """Put the layers one upon another, from the inside out."""
    slabs: list[Slab] = []
    for layer in layers:
        slabs.append(_slab(body, layer, slabs[-1].outer if slabs else body.start))
    return slabs


def solid(slab: Slab, name: str, outer: Step, thickness: Step) -> Slab:
    """The material of `slab`, from its inner face out to `outer`."""
    body, sheet, shape, basis = slab.body, slab.body.sheet, slab.body.shape, slab.body.basis
    title = f"{name}.{basis.resistance_name}{'' if slab.linear else '_at_reference_k'}"
    symbols = body.symbols(slab.inner, outer, thickness)
    if slab.k:
        symbols["k"] = slab.reference_k
    if slab.layer.negligible:
        resistance = sheet.step(title, basis.resistance, "R = 0")
    elif slab.is_core:
        reason = "A solid core has no resistance. Ask for its temperature_drop."
        resistance = sheet.missing(title, basis.resistance, reason)
    else:
        resistance = sheet.step(title, basis.resistance, shape.resistance, None, **symbols)
    slab = replace(slab, name=name, outer=outer, thickness=thickness, resistance=resistance)
    if not slab.generation:
        return slab
    symbols["e_gen"] = slab.generation
    title, formula = f"{name}.generated_{basis.rate_name}", f"Q_gen = e_gen * {shape.volume}"
    generated = sheet.step(title, basis.rate, formula, None, **symbols)
    if slab.layer.negligible:
        return replace(slab, generated=generated)
    title = f"{name}.drop_from_generation"
    formula = shape.core_drop if slab.is_core else shape.generation_drop
    drop = sheet.step(title, kinds.TEMPERATURE_DIFFERENCE, formula, None, **symbols)
    return replace(slab, generated=generated, source_drop=drop)


def _slab(body: Body, layer: Layer, inner: Step) -> Slab:
    sheet, basis, name = body.sheet, body.basis, layer.name
    nothing = sheet.step(f"{name}.{basis.resistance_name}", basis.resistance, "R = 0")
    slab = Slab(body, name, layer, inner, inner, None, nothing)
    if layer.removed:
        return slab
    if isinstance(layer, SourceLayer) and present(layer, *HEATERS):
        return replace(slab, generated=_released_by_heater(slab, layer))
    if isinstance(layer, SplitLayer) and layer.paths:
        slab = _side_by_side(slab, layer.paths)
    elif layer.is_solid:
        generation = _unless_zero(layer.generation) if isinstance(layer, SourceLayer) else None
        slab = replace(slab, k=_conductivity(slab), generation=generation)
        slab = solid(slab, name, *_place(slab))
        if layer.negligible:
            return slab
    else:
        slab = replace(slab, resistance=_joint_resistance(slab))
    is_joint = layer.contact_resistance or layer.contact_conductance
    left_out = slips.joint_left_out(name) if is_joint else slips.layer_left_out(name)
    sheet.slip(left_out, slab.resistance, "0")
    return slab


def _conductivity(slab: Slab) -> Step | LinearConductivity | None:
    """A solid layer's k: None if its resistance is negligible, and missing if it is not given."""
    if slab.layer.k or slab.layer.negligible:
        return slab.layer.k
    reason = f"Give {slab.name}.k, or negligible = true if the layer has no resistance."
    return slab.body.sheet.missing(f"{slab.name}.k", kinds.CONDUCTIVITY, reason)


def _unless_zero(source: Step | None) -> Step | None:
    """A source that is switched off leaves an ordinary wall, with a single heat rate."""
    return None if source is None or source.is_zero else source


def _place(slab: Slab, thickness: Step | None = None) -> tuple[Step, Step]:
    """The layer's outer radius (or depth) and its thickness, whichever of them is given."""
    sheet, layer, inner, name = slab.body.sheet, slab.layer, slab.inner, slab.name
    if isinstance(layer, CurvedLayer) and (stated := layer.outer_radius or layer.outer_diameter):
        if layer.outer_diameter:
            outer = radius_from(sheet, f"{name}.outer_radius", stated)
        else:
            outer = stated
            sheet.slip(slips.RADIUS_HALVED, outer, "x / 2")
            sheet.slip(slips.EVERY_DIAMETER, outer, "2 * x")
        reason = "Its outer radius, {r_2}, must be larger than the radius it starts at, {r_1}."
        sheet.require("r_2 > r_1", reason, stated, r_1=inner, r_2=outer)
        title, formula = f"{name}.thickness", "t = r_2 - r_1"
        return outer, sheet.step(title, kinds.THICKNESS, formula, r_1=inner, r_2=outer)
    reason = f"Give {name}.thickness, in the givens or in the part's with."
    thickness = layer.thickness or thickness
    thickness = thickness or sheet.missing(f"{name}.thickness", kinds.THICKNESS, reason)
    if slab.body.flat:
        title, formula = f"{name}.outer_position", "x_2 = x_1 + L"
        return sheet.step(title, kinds.POSITION, formula, x_1=inner, L=thickness), thickness
    title, formula = f"{name}.outer_radius", "r_2 = r_1 + t"
    outer = sheet.step(title, kinds.POSITION, formula, r_1=inner, t=thickness)
    sheet.slip(slips.EVERY_DIAMETER, outer, "x + t", t=thickness)
    if not inner.is_zero:
        sheet.slip(slips.THICKNESS_ONCE, outer, "x - t / 2", t=thickness)
    return outer, thickness


def _released_by_heater(slab: Slab, heater: SourceLayer) -> Term:
    body, sheet = slab.body, slab.body.sheet
    name, kind = f"{slab.name}.generated_{body.basis.rate_name}", body.basis.rate
    if flux := _unless_zero(heater.heat_flux):
        area = body.area(f"{slab.name}.area", slab.inner)
        return sheet.step(name, kind, "Q_gen = q * A", q=flux, A=area)
    if per_length := _unless_zero(heater.heat_rate_per_length):
        return sheet.step(name, kind, "Q_gen = q * L", q=per_length, L=body.size)
    if rate := _unless_zero(heater.heat_rate):
        return sheet.step(name, kind, "Q_gen = Q / size", Q=rate, size=body.scale)
    return 0


def _joint_resistance(slab: Slab) -> Step:
    body, sheet, layer = slab.body, slab.body.sheet, slab.layer
    title, kind = f"{slab.name}.{body.basis.resistance_name}", body.basis.resistance
    area = body.area(f"{slab.name}.area", slab.inner)
    if layer.contact_conductance:
        return sheet.step(title, kind, "R = 1 / (h_c * A)", h_c=layer.contact_conductance, A=area)
    stated = layer.contact_resistance or layer.r_value
    assert stated
    if stated.kind == kinds.R_VALUE:
        resistance = sheet.step(title, kind, "R = R_c / A", R_c=stated, A=area)
        if isinstance(area, Step):
            slips.area_not_divided(sheet, slips.JOINT_AREA_LEFT_OUT, resistance, area)
        return resistance
    if stated.kind == kinds.RESISTANCE:
        return sheet.step(title, kind, "R = R_c * L", R_c=stated, L=body.scale)
    if body.shape.name == "cylinder":
        return sheet.step(title, kind, "R = R_c / L", R_c=stated, L=body.size)
    return sheet.missing(title, kind, f"Give {stated.name} in K/W or m^2*K/W.")


def _side_by_side(slab: Slab, paths: Sequence[HeatPath]) -> Slab:
    body, layer, branches = slab.body, slab.layer, []
    for path, narrow in path_bodies(body, slab.name, paths):
        only_layer = Layer.model_construct(name=path.name, k=path.k, thickness=layer.thickness)
        slabs = stack(narrow, [only_layer] if path.layers is None else path.layers)
        title, terms = f"{path.name}.{body.basis.resistance_name}", [s.resistance for s in slabs]
        branches.append(
            Branch(path, narrow, slabs, body.total(title, body.basis.resistance, "R", terms))
        )
    depths = [depth_of(branch, layer.thickness) for branch in branches]
    outer, thickness = _place(slab, common_depth(slab, depths))
    title = f"{slab.name}.{body.basis.resistance_name}"
    resistance = in_parallel(body, title, [branch.resistance for branch in branches])
    return replace(slab, outer=outer, thickness=thickness, resistance=resistance, branches=branches)
