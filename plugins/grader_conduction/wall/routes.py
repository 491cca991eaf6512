"""The other ways that students get from one result of a wall to another."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from grader.plugin import LinearConductivity, Method, Step, Worksheet, kinds
from grader_conduction.wall.body import Term, number
from grader_conduction.wall.faces import Side
from grader_conduction.wall.layout import Wall
from grader_conduction.wall.march import cross
from grader_conduction.wall.profile import point_in

_NEIGHBOURS = 4
"""Students work from either end of the wall, or from an interface up to this many layers away."""
_MEAN_TEMPERATURE = Method(
    "mean-temperature-radiation", "the approximation h_r = 4εσT³ at the mean T"
)
_LINEAR_RANGE = 1 / 6
"""With ΔT under a third of the mean temperature, that approximation is within 3%."""


def write_routes(wall: Wall, drops: Sequence[Step]) -> None:
    sheet = wall.body.sheet
    for index, (slab, drop) in enumerate(zip(wall.slabs, drops, strict=True)):
        first, last = wall.temperatures[index : index + 2]
        sheet.route(drop, "T_1 - T_2", T_1=first, T_2=last)
        sheet.route(last, "T_1 - dT", T_1=first, dT=drop)
        sheet.route(first, "T_2 + dT", T_2=last, dT=drop)
        if slab.linear and not slab.resistance.is_zero:
            rate, own = wall.rates[index], slab.source_drop
            sheet.route(rate, "(dT - dT_gen) / R", dT=drop, dT_gen=own, R=slab.resistance)
        paths = wall.branches.get(slab.name, [])
        for path in paths:
            sheet.route(path.rates[0], "dT / R", dT=drop, R=path.total_resistance)
        route_shares(sheet, wall.rates[index], paths)
        _divide_current(sheet, wall.rates[index], paths)
        if slab.generated:
            _across_source(wall, index)
        if isinstance(slab.k, LinearConductivity):
            _across_varying_k(wall, index)
    for side, index in ((wall.inside, 0), (wall.outside, -1)):
        if side.face.emissivity:
            _at_radiating_face(side, wall.rates[index], wall.temperatures[index])
    _along_network(wall)


def route_shares(sheet: Worksheet, total: Step, paths: Sequence[Wall]) -> None:
    """The heat rates of paths side by side add up to the total."""
    shares = number("Q", [path.rates[0] for path in paths])
    if len(shares) < 2:
        return
    sheet.route(total, " + ".join(shares), **shares)
    for symbol, share in shares.items():
        others = [other for other in shares if other != symbol]
        sheet.route(share, " - ".join(["Q", *others]), Q=total, **shares)


def route_parabola(wall: Wall, maximum: Step, peak: Step) -> None:
    """In the one layer that generates heat, the profile is a parabola from the `maximum`, at the
    position `peak`, through either face. Students draw it through their own two temperatures."""
    body, sheet = wall.body, wall.body.sheet
    heated = [index for index, slab in enumerate(wall.slabs) if slab.generated]
    index, slab = (heated[0], wall.slabs[heated[0]]) if len(heated) == 1 else (0, None)
    if not (slab and slab.generation and slab.linear and (body.flat or slab.is_core)):
        return
    at = sheet.position(body.start, wall.slabs[-1].outer)
    point = point_in(wall, index, at).temperature
    entering, leaving = wall.rates[index : index + 2]
    has_peak = sheet.condition("Q_1 <= 0 and Q_2 >= 0", Q_1=entering, Q_2=leaving)
    faces = zip(wall.temperatures[index : index + 2], (slab.inner, slab.outer), strict=True)
    with sheet.aside():
        for (surface, place), rate in zip(faces, (entering, leaving), strict=True):
            if rate.is_zero:
                continue
            formula = "(x - x_m) / (x_s - x_m)"
            share = sheet.step(
                "share_of_the_way_out", kinds.NUMBER, formula, has_peak, x=at, x_m=peak, x_s=place
            )
            sheet.route(point, "T_m - (T_m - T_s) * s^2", T_m=maximum, T_s=surface, s=share)


def route_greatest_rate(peak: Wall, critical: Step) -> None:
    """At the `critical` radius h = k / r, or 2 k / r on a sphere, which closed forms for the
    greatest heat rate put in place of h. `peak` is the wall with its insulation out that far."""
    sheet, insulation, film = peak.body.sheet, peak.slabs[-1], peak.outside.convection_resistance
    if not (film and isinstance(insulation.k, Step)) or peak.outside.face.emissivity:
        return
    formula = "2 * k / r" if peak.body.shape.name == "sphere" else "k / r"
    with sheet.aside():
        beyond = sheet.condition("r > r_1", r=critical, r_1=insulation.inner)
        h = sheet.step("h", kinds.COEFFICIENT, formula, beyond, k=insulation.k, r=critical)
    sheet.route(film, "1 / (h * A)", h=h, A=peak.outside.area)


def _divide_current(sheet: Worksheet, total: Step, paths: Sequence[Wall]) -> None:
    """Each path takes its share of the total conductance, with no use of their joint resistance."""
    resistances = number("R", [path.total_resistance for path in paths])
    if not 1 < len(paths) == len(resistances):
        return
    conductance = " + ".join(f"1 / {symbol}" for symbol in resistances)
    for symbol, path in zip(resistances, paths, strict=True):
        sheet.route(path.rates[0], f"Q / ({symbol} * ({conductance}))", Q=total, **resistances)


def _across_source(wall: Wall, index: int) -> None:
    sheet, slab = wall.body.sheet, wall.slabs[index]
    first, last = wall.temperatures[index : index + 2]
    entering, leaving = wall.rates[index : index + 2]
    sheet.route(leaving, "Q + Q_gen", Q=entering, Q_gen=slab.generated)
    sheet.route(entering, "Q - Q_gen", Q=leaving, Q_gen=slab.generated)
    if slab.linear:
        symbols: dict[str, Term] = {"Q": entering, "R": slab.resistance, "dT_gen": slab.source_drop}
        sheet.route(last, "T - Q * R - dT_gen", T=first, **symbols)
        sheet.route(first, "T + Q * R + dT_gen", T=last, **symbols)
    drop = slab.source_drop
    if isinstance(drop, Step) and slab.generation and slab.thickness:
        # In proportion to the heat generated, as in Q / (4 pi k L) for a rod.
        symbols = {"Q_gen": slab.generated, "k": slab.reference_k}
        symbols |= slab.body.symbols(slab.inner, slab.outer, slab.thickness)
        shape = slab.body.shape
        formula = (shape.core_drop if slab.is_core else shape.generation_drop).partition("=")[2]
        sheet.route(drop, formula.replace("e_gen", f"(Q_gen / ({shape.volume}))"), **symbols)


def _across_varying_k(wall: Wall, index: int) -> None:
    """With k(T), either face's temperature from the other's."""
    sheet, slab, rate = wall.body.sheet, wall.slabs[index], wall.rates[index]
    first, last = wall.temperatures[index : index + 2]
    with sheet.aside():
        for step, known, outward in ((last, first, True), (first, last, False)):
            reached = cross(slab, f"{slab.name}.temperature_by_route", known, rate, outward)
            sheet.route(step, "T", T=reached)


def _at_radiating_face(side: Side, rate: Step, surface: Step) -> None:
    sheet = side.body.sheet
    side.route_by_h_radiation(rate, surface)
    with sheet.aside():
        sheet.route(rate, "Q", Q=side.rate(surface))
        sheet.route(surface, "T", T=side.surface_temperature(rate))
    if far := side.surroundings:
        temperatures: dict[str, Term] = {"T_s": surface, "T_sur": far}
        near = sheet.condition(
            f"abs(T_s - T_sur) < {_LINEAR_RANGE} * (T_s + T_sur)", **temperatures
        )
        # 4 ε σ ((T_s + T_sur) / 2)³, written as a multiple of the exact h_r.
        formula = "h_r * (T_s + T_sur)^2 / (2 * (T_s^2 + T_sur^2))"
        h_r = side.h_radiation(surface)
        sheet.approximation(_MEAN_TEMPERATURE, h_r, formula, near, h_r=h_r, **temperatures)


def _along_network(wall: Wall) -> None:
    """Between any two nodes with no source between them, Q = (T_1 - T_2) / (the resistances)."""
    sheet = wall.body.sheet
    nodes, rates = list(wall.temperatures), list(wall.rates)
    links: list[Step | None] = [
        None if slab.generated else resistance
        for slab, resistance in zip(wall.slabs, wall.resistances, strict=True)
    ]
    inner, outer = wall.films
    if inner and (far := wall.inside.far_temperature(wall.inside.h_combined(nodes[0]))):
        nodes, rates, links = [far, *nodes], [rates[0], *rates], [inner, *links]
    if outer and (far := wall.outside.far_temperature(wall.outside.h_combined(nodes[-1]))):
        nodes, rates, links = [*nodes, far], [*rates, rates[-1]], [*links, outer]
    for i, j in combinations(range(len(nodes)), 2):
        ends = (i == 0) + (j == len(nodes) - 1)
        if not all(links[i:j]) or not (ends or j - i <= _NEIGHBOURS):
            continue
        terms = number("R", [wall.total_resistance] if ends == 2 else [r or 0 for r in links[i:j]])
        between = f"({' + '.join(terms) or 0})"
        symbols = {"T_1": nodes[i], "T_2": nodes[j], "Q": rates[i], **terms}
        sheet.route(nodes[j], f"T_1 - Q * {between}", **symbols)
        sheet.route(nodes[i], f"T_2 + Q * {between}", **symbols)
        if terms:
            sheet.route(rates[i], f"(T_1 - T_2) / {between}", **symbols)
        if ends == 2:
            sheet.route(wall.total_resistance, "(T_1 - T_2) / Q", **symbols)
