"""Paths side by side: their areas, their depths and their resistance together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grader.plugin import Step, kinds
from grader_conduction.wall import slips
from grader_conduction.wall.body import Body, number
from grader_conduction.wall.givens import HeatPath
from grader_conduction.wall.layout import Branch, Slab


def path_bodies(body: Body, owner: str, paths: Sequence[HeatPath]) -> list[tuple[HeatPath, Body]]:
    """A wall of its own for each path that has any area. Together they must fill `body`."""
    sheet, kind = body.sheet, body.basis.area
    blame = paths[-1].share
    paths = [path for path in paths if not path.share.is_zero] or paths
    areas = [
        sheet.step(f"{path.name}.area", kind, "A = A_p / A_0", A_p=path.area, A_0=body.scale)
        if path.area
        else sheet.step(f"{path.name}.area", kind, "A = f * A_0", f=path.share, A_0=body.size)
        for path in paths
    ]
    total = body.total(f"{owner}.area_of_paths", kind, "A", areas)
    share = sheet.step(f"{owner}.share", kinds.NUMBER, "A / A_0", A=total, A_0=body.size)
    # A thousandth of slack, so that three paths of 0.333 will do.
    reason = f"The paths of {owner} add up to {{share}} times the area that they should fill."
    sheet.require("share >= 0.999 and share <= 1.001", reason, blame, share=share)
    return [(path, replace(body, size=area)) for path, area in zip(paths, areas, strict=True)]


def in_parallel(body: Body, name: str, resistances: Sequence[Step]) -> Step:
    terms = {f"R_{index}": step for index, step in enumerate(resistances, 1)}
    formula = f"R = 1 / ({' + '.join(f'1 / {symbol}' for symbol in terms)})"
    resistance = body.sheet.step(name, body.basis.resistance, formula, None, **terms)
    body.sheet.slip(slips.PATHS_IN_SERIES, resistance, " + ".join(terms), **terms)
    unit = body.sheet.constant("unit resistance", resistance.kind, 1)
    body.sheet.slip(slips.PARALLEL_RECIPROCAL, resistance, "one^2 / x", one=unit)
    return resistance


def depth_of(branch: Branch, stated: Step | None) -> Step:
    """How thick a path's layers are in all, which must be their layer's `stated` thickness."""
    path, thicknesses = branch.path, [slab.thickness or 0 for slab in branch.slabs]
    depth = branch.body.total(f"{path.name}.depth", kinds.THICKNESS, "L", thicknesses)
    if stated and path.layers:
        # A rated layer takes no room, so a path that holds one may fall short.
        may_fall_short = any(layer.r_value or layer.removed for layer in path.layers)
        formula = "depth <= L" if may_fall_short else "depth == L"
        reason = f"The layers of {path.name} are {{depth}} thick in all, but their layer is {{L}}."
        branch.body.sheet.require(formula, reason, stated, depth=depth, L=stated)
    return depth


def common_depth(slab: Slab, depths: Sequence[Step]) -> Step:
    """The thickness of a layer that states none: that of its paths, if they agree."""
    terms, sheet = number("L", depths), slab.body.sheet
    if not terms:
        return depths[0]
    reason = f"The paths of {slab.name} differ in thickness, so positions have no single meaning."
    alike = sheet.condition(" and ".join(f"{L} == L_1" for L in terms), reason, **terms)
    return sheet.step(f"{slab.name}.thickness", kinds.THICKNESS, "L", alike, L=terms["L_1"])
