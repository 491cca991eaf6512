"""Each layer's place, resistance and sources: all that can be known before the heat flows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from grader.plugin import LinearConductivity, Step, kinds
from grader_conduction.wall import slips
from grader_conduction.wall.body import PER_LENGTH, WHOLE, Body, Term, number, radius_from
from grader_conduction.wall.givens import CurvedLayer, HeatPath, Layer, SourceLayer, SplitLayer


@dataclass(frozen=True)
class Slab:
    """A layer in its place. With k(T), `resistance` and `source_drop` use the reference k."""

    body: Body
    name: str
    layer: Layer
    inner: Step
    outer: Step
    thickness: Step | None
    resistance: Step
    k: Step | LinearConductivity | None = None
    generation: Step | None = None
    generated: Term = 0
    source_drop: Term = 0
    branches: Sequence[Branch] = field(default=())

    @property
    def linear(self) -> bool:
        nested = all(slab.linear for branch in self.branches for slab in branch.slabs)
        return nested and not isinstance(self.k, LinearConductivity)

    @property
    def is_core(self) -> bool:
        return self.body.solid and self.inner is self.body.start and self.k is not None


@dataclass(frozen=True)
class Branch:
    """One of the paths of a layer."""

    path: HeatPath
    body: Body
    slabs: Sequence[Slab]


def stack(body: Body, layers: Sequence[Layer]) -> list[Slab]:
    slabs: list[Slab] = []
    for layer in layers:
        slabs.append(_slab(body, layer, slabs[-1].outer if slabs else body.start))
    return slabs


def solid(slab: Slab, name: str, outer: Step, thickness: Step) -> Slab:
    """The material of `slab`, from its inner face out to `outer`."""
    body, sheet, shape, basis = slab.body, slab.body.sheet, slab.body.shape, slab.body.basis
    varies = isinstance(slab.k, LinearConductivity)
    k = slab.k.value if isinstance(slab.k, LinearConductivity) else slab.k or 0
    symbols = {**body.symbols(slab.inner, outer, thickness), "k": k}
    title = f"{name}.{basis.resistance_name}{'_at_reference_k' if varies else ''}"
    if slab.is_core:
        reason = "A solid core has no resistance. Ask for its temperature_drop."
        resistance = sheet.missing(title, basis.resistance, reason)
    else:
        resistance = sheet.step(title, basis.resistance, shape.resistance, None, **symbols)
        if shape.name == "cylinder":
            sheet.slip(slips.LOG10, resistance, "x / ln(10)")
    slab = replace(slab, name=name, outer=outer, thickness=thickness, resistance=resistance)
    if not slab.generation:
        return slab
    symbols["e_gen"] = slab.generation
    formula = f"Q_gen = e_gen * {shape.volume}"
    generated = sheet.step(
        f"{name}.generated_{basis.rate_name}", basis.rate, formula, None, **symbols
    )
    formula = shape.core_drop if slab.is_core else shape.generation_drop
    title = f"{name}.drop_from_generation"
    drop = sheet.step(title, kinds.TEMPERATURE_DIFFERENCE, formula, None, **symbols)
    return replace(slab, generated=generated, source_drop=drop)


def branch_bodies(body: Body, name: str, paths: Sequence[HeatPath]) -> list[Body]:
    """A wall of its own for each path, after checking that together they fill `body`."""
    sheet, kind, areas = body.sheet, body.basis.area, []
    for path in paths:
        title = f"{path.name}.area"
        if path.area:
            scale = 1 if body.basis is WHOLE else body.extent
            areas.append(sheet.step(title, kind, "A = A_p / A_0", A_p=path.area, A_0=scale))
        else:
            areas.append(
                sheet.step(title, kind, "A = f * A_0", f=path.fraction or 0, A_0=body.size)
            )
    total = body.total(f"{name}.area_of_paths", kind, "A", areas)
    share = sheet.step(f"{name}.share", kinds.NUMBER, "A / A_0", A=total, A_0=body.size)
    # A thousandth of slack, so that three paths of 0.333 will do.
    reason = f"The paths of {name} add up to {{share}} times the area that they should fill."
    blame = paths[-1].area or paths[-1].fraction
    sheet.require("share >= 0.999 and share <= 1.001", reason, blame, share=share)
    return [replace(body, size=area) for area in areas]


def in_parallel(body: Body, name: str, resistances: Sequence[Step]) -> Step:
    terms = {f"R_{index}": step for index, step in enumerate(resistances, 1)}
    formula = f"R = 1 / ({' + '.join(f'1 / {symbol}' for symbol in terms)})"
    resistance = body.sheet.step(name, body.basis.resistance, formula, None, **terms)
    body.sheet.slip(slips.PATHS_IN_SERIES, resistance, " + ".join(terms), **terms)
    return resistance


def _slab(body: Body, layer: Layer, inner: Step) -> Slab:
    sheet, basis, name = body.sheet, body.basis, layer.name
    title = f"{name}.{basis.resistance_name}"
    slab = Slab(body, name, layer, inner, inner, None, sheet.step(title, basis.resistance, "R = 0"))
    if layer.removed:
        return slab
    if isinstance(layer, SourceLayer) and layer.heat_flux:
        area = body.area(f"{name}.area", inner)
        title = f"{name}.generated_{basis.rate_name}"
        released = sheet.step(title, basis.rate, "Q_gen = q * A", q=layer.heat_flux, A=area)
        return replace(slab, generated=released)
    if isinstance(layer, SplitLayer) and layer.paths:
        slab = _split(slab, layer.paths)
    elif layer.k:
        generation = layer.generation if isinstance(layer, SourceLayer) else None
        slab = solid(replace(slab, k=layer.k, generation=generation), name, *_place(slab))
        _flat_wall_slips(slab)
    else:
        slab = replace(slab, resistance=_joint(slab, title))
    is_joint = layer.contact_resistance or layer.contact_conductance
    left_out = slips.joint_left_out(name) if is_joint else slips.layer_left_out(name)
    sheet.slip(left_out, slab.resistance, "0")
    return slab


def _place(slab: Slab, thickness: Step | None = None) -> tuple[Step, Step]:
    """The layer's outer radius (or depth) and its thickness, whichever of them is given."""
    sheet, layer, inner, name = slab.body.sheet, slab.layer, slab.inner, slab.name
    if isinstance(layer, CurvedLayer) and (stated := layer.outer_radius or layer.outer_diameter):
        if layer.outer_diameter:
            outer = radius_from(sheet, f"{name}.outer_radius", stated)
        else:
            outer = stated
            sheet.slip(slips.RADIUS_HALVED, outer, "x / 2")
        reason = "Its outer radius, {r_2}, must be larger than the radius it starts at, {r_1}."
        sheet.require("r_2 > r_1", reason, stated, r_1=inner, r_2=outer)
        formula = "t = r_2 - r_1"
        return outer, sheet.step(
            f"{name}.thickness", kinds.THICKNESS, formula, r_1=inner, r_2=outer
        )
    reason = f"Give {name}.thickness, in the givens or in the part's with."
    thickness = layer.thickness or thickness
    thickness = thickness or sheet.missing(f"{name}.thickness", kinds.THICKNESS, reason)
    if slab.body.flat:
        title, formula = f"{name}.outer_position", "x_2 = x_1 + L"
        return sheet.step(title, kinds.POSITION, formula, x_1=inner, L=thickness), thickness
    outer = sheet.step(
        f"{name}.outer_radius", kinds.POSITION, "r_2 = r_1 + t", r_1=inner, t=thickness
    )
    if not inner.is_zero:
        sheet.slip(slips.THICKNESS_ONCE, outer, "x - t / 2", t=thickness)
    return outer, thickness


def _joint(slab: Slab, title: str) -> Step:
    body, layer = slab.body, slab.layer
    sheet, kind = body.sheet, body.basis.resistance
    stated = layer.contact_resistance or layer.r_value
    if stated and stated.kind == kinds.RESISTANCE:
        size = 1 if body.basis is WHOLE else body.extent
        return sheet.step(title, kind, "R = R_c * L", R_c=stated, L=size)
    if stated and stated.kind == kinds.RESISTANCE_PER_LENGTH:
        if body.shape.name != "cylinder":
            return sheet.missing(title, kind, f"Give {stated.name} in K/W or m^2*K/W.")
        size = 1 if body.basis is PER_LENGTH else body.size
        return sheet.step(title, kind, "R = R_c / L", R_c=stated, L=size)
    area = body.area(f"{slab.name}.area", slab.inner)
    if stated:
        return sheet.step(title, kind, "R = R_c / A", R_c=stated, A=area)
    return sheet.step(title, kind, "R = 1 / (h_c * A)", h_c=layer.contact_conductance or 0, A=area)


def _split(slab: Slab, paths: Sequence[HeatPath]) -> Slab:
    body, sheet, layer, basis = slab.body, slab.body.sheet, slab.layer, slab.body.basis
    branches, resistances, depths = [], [], []
    for path, narrow in zip(paths, branch_bodies(body, slab.name, paths), strict=True):
        whole = Layer.model_construct(name=path.name, k=path.k, thickness=layer.thickness)
        slabs = stack(narrow, [whole] if path.layers is None else path.layers)
        branches.append(Branch(path, narrow, slabs))
        title = f"{path.name}.{basis.resistance_name}"
        resistances.append(body.total(title, basis.resistance, "R", [s.resistance for s in slabs]))
        depth = body.total(
            f"{path.name}.depth", kinds.THICKNESS, "L", [s.thickness or 0 for s in slabs]
        )
        depths.append(depth)
        if layer.thickness and path.layers:
            # A rated layer takes no room, so a path that holds one may fall short.
            exact = not any(item.r_value or item.removed for item in path.layers)
            reason = (
                f"The layers of {path.name} are {{depth}} thick in all, but their layer is {{L}}."
            )
            formula = "depth == L" if exact else "depth <= L"
            sheet.require(formula, reason, layer.thickness, depth=depth, L=layer.thickness)
    outer, thickness = _place(slab, _common_depth(slab, depths))
    resistance = in_parallel(body, f"{slab.name}.{basis.resistance_name}", resistances)
    return replace(slab, outer=outer, thickness=thickness, resistance=resistance, branches=branches)


def _common_depth(slab: Slab, depths: Sequence[Step]) -> Step:
    terms, sheet = number("L", depths), slab.body.sheet
    if not terms:
        return depths[0]
    listed = ", ".join([*terms, "L_1"])
    reason = f"The paths of {slab.name} differ in thickness, so positions have no single meaning."
    alike = sheet.condition(f"min({listed}) == max({listed})", reason, **terms)
    return sheet.step(f"{slab.name}.thickness", kinds.THICKNESS, "L", alike, L=terms["L_1"])


def _flat_wall_slips(slab: Slab) -> None:
    body = slab.body
    if body.flat or not isinstance(slab.k, Step) or not slab.thickness:
        return
    for word, radius in (("inner", slab.inner), ("outer", slab.outer)):
        formula = f"t / (k * ({body.shape.area.partition('=')[2]}))"
        if not slab.is_core:
            body.sheet.slip(
                slips.flat_formula(word),
                slab.resistance,
                formula,
                t=slab.thickness,
                k=slab.k,
                r=radius,
                L=body.size,
            )
