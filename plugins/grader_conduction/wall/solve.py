"""The heat rate and the temperature at every interface of a wall."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from grader.plugin import LinearConductivity, Step, kinds, mean_conductivity
from grader_conduction.wall import slips
from grader_conduction.wall.body import Body, Term, number
from grader_conduction.wall.faces import Side
from grader_conduction.wall.givens import Face, Layer, WallGivens
from grader_conduction.wall.layers import Branch, Slab, in_parallel, stack


@dataclass
class Wall:
    """A solved wall. `rates` and `temperatures` run from the inside face to the outside one."""

    body: Body
    prefix: str
    slabs: Sequence[Slab]
    inside: Side
    outside: Side
    rates: list[Step] = field(default_factory=list)
    temperatures: list[Step] = field(default_factory=list)
    resistances: list[Step] = field(default_factory=list)
    branches: dict[str, list[Wall]] = field(default_factory=dict)

    @property
    def generates(self) -> bool:
        return any(slab.generated for slab in self.slabs)

    @property
    def rate_name(self) -> str:
        where = "inside." if self.generates else ""
        return f"{self.prefix}{where}outward_{self.body.basis.rate_name}"

    @property
    def films(self) -> tuple[Step | None, Step | None]:
        first, last = self.temperatures[0], self.temperatures[-1]
        return self.inside.resistance(first), self.outside.resistance(last)

    @property
    def total_resistance(self) -> Step:
        inner, outer = self.films
        return self.in_series([inner or 0, *self.resistances, outer or 0])

    def in_series(self, terms: Sequence[Term]) -> Step:
        basis = self.body.basis
        name = f"{self.prefix}total_{basis.resistance_name}"
        return self.body.total(name, basis.resistance, "R", terms)


def solve_wall(body: Body, given: WallGivens, layers: Sequence[Layer], prefix: str = "") -> Wall:
    slabs = stack(body, layers)
    wall = _wall(body, prefix, slabs, given.inside, given.outside)
    _face_slips(wall)
    _solve(wall, given.temperature_difference)
    _settle(wall)
    return wall


def cross(slab: Slab, name: str, known: Step, rate: Step, outward: bool = True) -> Step:
    """The temperature at one face of a layer from that at the other. `rate` is at the inner."""
    sheet = slab.body.sheet
    to, source, sign = ("T_2", "T_1", "-") if outward else ("T_1", "T_2", "+")
    symbols: dict[str, Term] = {
        source: known,
        "Q": rate,
        "R": slab.resistance,
        "dT_gen": slab.source_drop,
    }
    if slab.linear:
        formula = f"{to} = {source} {sign} Q * R {sign} dT_gen"
        return sheet.step(name, kinds.TEMPERATURE, formula, None, **symbols)
    if not isinstance(slab.k, LinearConductivity):
        return sheet.root(
            name,
            kinds.TEMPERATURE,
            lambda trial: _unshared(slab, known, trial, rate, outward),
            known,
        )
    # Kirchhoff's transform: the integral of k dT across the layer is what constant k would give.
    kind, k = kinds.TEMPERATURE_DIFFERENCE, slab.k
    drop = sheet.step(
        f"{slab.name}.drop_at_reference_k", kind, "dT_0 = Q * R + dT_gen", None, **symbols
    )
    formula = "kappa = 1 + beta * (T - T_ref)"
    ratio = sheet.step(
        f"{slab.name}.k_ratio", kinds.NUMBER, formula, beta=k.beta, T=known, T_ref=k.reference
    )
    symbols |= {"dT_0": drop, "kappa": ratio, "beta": k.beta}
    square = f"kappa^2 {sign} 2 * beta * dT_0"
    reason = f"There is no steady state: k(T) would fall to zero in {slab.name}."
    conducts = sheet.condition(f"kappa > 0 and {square} > 0", reason, **symbols)
    formula = f"{to} = {source} {sign} 2 * dT_0 / (kappa + sqrt({square}))"
    return sheet.step(name, kinds.TEMPERATURE, formula, conducts, **symbols)


def _wall(body: Body, prefix: str, slabs: Sequence[Slab], inside: Face, outside: Face) -> Wall:
    inner = body.area(f"{prefix}inside.area", body.start)
    outer = body.area(f"{prefix}outside.area", slabs[-1].outer) if slabs else inner
    return Wall(
        body,
        prefix,
        slabs,
        Side(body, f"{prefix}inside", inside, inner, is_inside=True),
        Side(body, f"{prefix}outside", outside, outer, is_inside=False),
    )


def _solve(wall: Wall, difference: Step | None = None) -> None:
    inside, outside, sheet = wall.inside, wall.outside, wall.body.sheet
    entering, leaving = inside.known_rate(), outside.known_rate()
    anchors = [side for side in (outside, inside) if side.anchors]
    radiating = [side for side in anchors if side.face.emissivity]
    if entering:
        wall.rates = _rates(wall, entering, outward=True)
        if leaving:
            _require_balance(wall, leaving)
            wall.rates[-1] = leaving if wall.generates else wall.rates[-1]
    elif leaving:
        wall.rates = _rates(wall, leaving, outward=False)
    elif len(anchors) == 2 and radiating:
        _solve_radiation(wall, radiating[0])
        return
    else:
        wall.rates = _rates(wall, _driven_rate(wall, len(anchors) == 2, difference), outward=True)
    if anchors and (len(anchors) == 2 or not difference):
        side = anchors[-1]
        start = side.surface_temperature(wall.rates[0 if side.is_inside else -1])
        wall.temperatures = _march(wall, wall.rates, start, side.is_inside)
        if len(anchors) == 2:
            wall.temperatures[-1] = outside.surface_temperature(wall.rates[-1])
            if not wall.slabs and inside.face.surface_temperature:
                wall.temperatures[0] = start
    else:
        reason = _what_is_missing(wall)
        names = _temperature_names(wall)
        wall.temperatures = [sheet.missing(name, kinds.TEMPERATURE, reason) for name in names]


def _what_is_missing(wall: Wall) -> str:
    sides = [side for side in (wall.inside, wall.outside) if not side.anchors]
    open_sides = [side for side in sides if not side.known_rate()] or sides
    keys = [
        f"{side.word}.{'fluid' if side.face.h else 'surface'}_temperature" for side in open_sides
    ]
    return f"Give {' and '.join(keys)}, or another condition at that face."


def _driven_rate(wall: Wall, anchored: bool, difference: Step | None) -> Step:
    """The rate at the inside face when only temperatures drive it, and nothing radiates."""
    sheet, basis, inside, outside = wall.body.sheet, wall.body.basis, wall.inside, wall.outside
    linear = all(slab.linear for slab in wall.slabs)
    radiates = inside.face.emissivity or outside.face.emissivity
    if anchored:
        hot, cold = (side.far_temperature(side.face.h) or 0 for side in (inside, outside))
        name, kind = f"{wall.prefix}overall_temperature_difference", kinds.TEMPERATURE_DIFFERENCE
        difference = sheet.step(name, kind, "dT = T_i - T_o", T_i=hot, T_o=cold)
    elif not (difference and linear) or radiates:
        return sheet.missing(wall.rate_name, basis.rate, _what_is_missing(wall))
    films = [side.convection_resistance or 0 for side in (inside, outside)]
    resistances = [slab.resistance for slab in wall.slabs]
    first, last = inside.face.surface_temperature, outside.face.surface_temperature
    if first and last and len(wall.slabs) == 1 and wall.slabs[0].k and not wall.generates:
        resistances, linear = [_resistance(wall.slabs[0], first, last)], True
    total = wall.in_series([films[0], *resistances, films[1]])
    reason = "There is no steady state: nothing resists the heat. Add a layer or a fluid."
    sheet.require("R > 0", reason, R=total)
    offset = _generation_offset(wall, [*resistances, films[1]])
    name = wall.rate_name if linear else f"{wall.prefix}estimate_at_reference_k"
    formula = "Q = (dT - dT_gen) / R"
    rate = sheet.step(name, basis.rate, formula, dT=difference or 0, dT_gen=offset, R=total)
    if linear:
        return rate

    def imbalance(trial: Step) -> Step:
        rates = _rates(wall, trial, outward=True)
        temperatures = _march(wall, rates, inside.surface_temperature(trial), outward=True)
        return outside.imbalance(temperatures[-1], rates[-1])

    return sheet.root(wall.rate_name, basis.rate, imbalance, rate)


def _generation_offset(wall: Wall, resistances: Sequence[Term]) -> Term:
    """How much hotter the sources would make the inside if none of their heat left that way."""
    sheet, kind, rises = wall.body.sheet, kinds.TEMPERATURE_DIFFERENCE, []
    for index, slab in enumerate(wall.slabs):
        if slab.generated:
            beyond = number("R", resistances[index + 1 :])
            formula = f"dT = dT_gen + Q_gen * ({' + '.join(beyond) or 0})"
            symbols = {"dT_gen": slab.source_drop, "Q_gen": slab.generated, **beyond}
            rises.append(
                sheet.step(f"{slab.name}.rise_from_generation", kind, formula, None, **symbols)
            )
    return wall.body.total("rise_from_generation", kind, "dT", rises) if rises else 0


def _solve_radiation(wall: Wall, side: Side) -> None:
    """Find the radiating surface's temperature at which the far face's condition is met too."""
    sheet, outward = wall.body.sheet, side.is_inside
    other, far = (wall.outside, -1) if outward else (wall.inside, 0)

    def imbalance(trial: Step) -> Step:
        rates = _rates(wall, side.rate(trial), outward)
        surface = _march(wall, rates, trial, outward)[far]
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
        surface = sheet.root(name, kinds.TEMPERATURE, imbalance, side.surroundings)
    wall.rates = _rates(wall, side.rate(surface), outward)
    wall.temperatures = _march(wall, wall.rates, surface, outward)
    wall.temperatures[far] = held or wall.temperatures[far]


def _rates(wall: Wall, known: Step, outward: bool) -> list[Step]:
    """The rate at every interface, from that at one face and the heat generated between."""
    sheet, basis, rates = wall.body.sheet, wall.body.basis, [known]
    formula = "Q_2 = Q_1 + Q_gen" if outward else "Q_1 = Q_2 - Q_gen"
    for slab in wall.slabs if outward else reversed(wall.slabs):
        name = f"{slab.name}.outward_{basis.rate_name}_at_{'outer' if outward else 'inner'}_face"
        last = rates[-1]
        rates.append(
            sheet.step(name, basis.rate, formula, Q_1=last, Q_2=last, Q_gen=slab.generated)
        )
    return rates if outward else rates[::-1]


def _march(wall: Wall, rates: Sequence[Step], known: Step, outward: bool) -> list[Step]:
    names, temperatures = _temperature_names(wall), [known]
    order = range(len(wall.slabs))
    for index in order if outward else reversed(order):
        name = names[index + outward]
        temperatures.append(cross(wall.slabs[index], name, temperatures[-1], rates[index], outward))
    return temperatures if outward else temperatures[::-1]


def _temperature_names(wall: Wall) -> list[str]:
    names = [f"{wall.inside.name}.surface_temperature"]
    if wall.body.solid:
        names = [f"{wall.slabs[0].name}.inner_temperature"]
    return names + [f"{slab.name}.outer_temperature" for slab in wall.slabs]


def _require_balance(wall: Wall, leaving: Step) -> None:
    reason = (
        "There is no steady state: both faces fix the heat flow, and it does not balance. "
        "Give one face a temperature or a fluid."
    )
    face = wall.outside.face
    blame = face.heat_flux or face.heat_rate or face.heat_rate_per_length
    wall.body.sheet.require("Q_in == Q_out", reason, blame, Q_in=wall.rates[-1], Q_out=leaving)


def _settle(wall: Wall) -> None:
    """With the temperatures known: the true resistances, and the flow in side-by-side paths."""
    basis = wall.body.basis
    for index, slab in enumerate(wall.slabs):
        first, last = wall.temperatures[index : index + 2]
        if not slab.branches:
            wall.resistances.append(_resistance(slab, first, last))
            continue
        paths = [_branch_wall(branch, first, last) for branch in slab.branches]
        for path in paths:
            if slab.linear:
                _share(path, slab, wall.rates[index], first, last)
            else:
                _solve(path)
            _settle(path)
        wall.branches[slab.name] = paths
        name, totals = f"{slab.name}.{basis.resistance_name}", [p.total_resistance for p in paths]
        wall.resistances.append(
            slab.resistance if slab.linear else in_parallel(wall.body, name, totals)
        )


def _branch_wall(branch: Branch, first: Step, last: Step) -> Wall:
    inside, outside = (Face.model_construct(surface_temperature=step) for step in (first, last))
    return _wall(branch.body, f"{branch.path.name}.", branch.slabs, inside, outside)


def _share(path: Wall, slab: Slab, rate: Step, first: Step, last: Step) -> None:
    sheet, basis = path.body.sheet, path.body.basis
    name = path.prefix + basis.resistance_name
    own = path.body.total(name, basis.resistance, "R", [item.resistance for item in path.slabs])
    share = sheet.step(
        path.rate_name, basis.rate, "Q_p = Q * R / R_p", Q=rate, R=slab.resistance, R_p=own
    )
    path.rates = _rates(path, share, outward=True)
    path.temperatures = [*_march(path, path.rates, first, outward=True)[:-1], last]


def _unshared(slab: Slab, known: Step, trial: Step, rate: Step, outward: bool) -> Step:
    """The part of `rate` that the layer's paths do not carry between two face temperatures."""
    first, last = (known, trial) if outward else (trial, known)
    paths = [_branch_wall(branch, first, last) for branch in slab.branches]
    carried = number("Q", [_driven_rate(path, True, None) for path in paths])
    formula = f"Q - ({' + '.join(carried)})"
    return slab.body.sheet.step(
        f"{slab.name}.imbalance", rate.kind, formula, None, Q=rate, **carried
    )


def _resistance(slab: Slab, first: Step, last: Step) -> Step:
    body = slab.body
    if not isinstance(slab.k, LinearConductivity) or not slab.thickness:
        return slab.resistance
    k = mean_conductivity(body.sheet, f"{slab.name}.mean_conductivity", slab.k, first, last)
    name = f"{slab.name}.{body.basis.resistance_name}"
    if slab.is_core:
        return slab.resistance
    symbols = body.symbols(slab.inner, slab.outer, slab.thickness)
    return body.sheet.step(name, body.basis.resistance, body.shape.resistance, None, k=k, **symbols)


def _face_slips(wall: Wall) -> None:
    sheet, inside, outside = wall.body.sheet, wall.inside, wall.outside
    films = [side.convection_resistance for side in (inside, outside) if not side.face.emissivity]
    for film in films:
        if film and len(films) == 2 and all(films):
            sheet.slip(slips.BOTH_FILMS, film, "0")
    inner, outer = inside.area, outside.area
    if (
        isinstance(inner, Step)
        and isinstance(outer, Step)
        and inner is not outer
        and not inner.is_zero
    ):
        sheet.slip(slips.INNER_AREA, outer, "A", A=inner)
        sheet.slip(slips.OUTER_AREA, inner, "A", A=outer)
        slips.size_left_out(sheet, slips.AREA_LEFT_OUT, inner)
        slips.size_left_out(sheet, slips.AREA_LEFT_OUT, outer)
