"""From the heat rate and temperature at one face of a wall to those at every interface.

A search marches `on_trial`, with values that may be far from the truth. There k(T) is kept from
falling below zero, so that every trial has an outcome and only one of them is right.

For k(T), see Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 2-7.
"""

from __future__ import annotations

from collections.abc import Sequence

from grader.plugin import LinearConductivity, Step, kinds
from grader_conduction.wall.body import Term, number
from grader_conduction.wall.layout import Branch, Slab, Wall


def march_rates(wall: Wall, known: Step, outward: bool) -> list[Step]:
    """The rate at every interface, from that at one face and the heat generated between."""
    sheet, basis, rates = wall.body.sheet, wall.body.basis, [known]
    formula, face = ("Q_2 = Q + Q_gen", "outer") if outward else ("Q_1 = Q - Q_gen", "inner")
    for slab in wall.slabs if outward else reversed(wall.slabs):
        name = f"{slab.name}.outward_{basis.rate_name}_at_{face}_face"
        rates.append(sheet.step(name, basis.rate, formula, Q=rates[-1], Q_gen=slab.generated))
    return rates if outward else rates[::-1]


def march_temperatures(
    wall: Wall, rates: Sequence[Step], known: Step, outward: bool, on_trial: bool = False
) -> list[Step]:
    names = wall.temperature_names[1:] if outward else wall.temperature_names[:-1]
    crossings = list(zip(wall.slabs, names, rates[:-1], strict=True))
    temperatures = [known]
    for slab, name, rate in crossings if outward else reversed(crossings):
        temperatures.append(cross(slab, name, temperatures[-1], rate, outward, on_trial))
    return temperatures if outward else temperatures[::-1]


def cross(
    slab: Slab, name: str, known: Step, rate: Step, outward: bool = True, on_trial: bool = False
) -> Step:
    """The temperature at one face of a layer from that at the other. `rate` is at the inner."""
    sheet = slab.body.sheet
    if slab.linear:
        symbols = {"Q": rate, "R": slab.resistance, "dT_gen": slab.source_drop}
        if outward:
            formula, symbols["T_1"] = "T_2 = T_1 - Q * R - dT_gen", known
        else:
            formula, symbols["T_2"] = "T_1 = T_2 + Q * R + dT_gen", known
        return sheet.step(name, kinds.TEMPERATURE, formula, None, **symbols)
    if isinstance(slab.k, LinearConductivity):
        drop = _drop_with_varying_k(slab, slab.k, known, rate, outward, on_trial)
    else:
        drop = _drop_across_paths(slab, name, known, rate, outward)
    return _beyond(slab, name, known, drop, outward)


def _beyond(slab: Slab, name: str, known: Step, drop: Step, outward: bool) -> Step:
    if outward:
        return slab.body.sheet.step(name, kinds.TEMPERATURE, "T_2 = T_1 - dT", T_1=known, dT=drop)
    return slab.body.sheet.step(name, kinds.TEMPERATURE, "T_1 = T_2 + dT", T_2=known, dT=drop)


def _drop_at_reference_k(slab: Slab, rate: Step) -> Step:
    name, formula = f"{slab.name}.drop_at_reference_k", "dT_0 = Q * R + dT_gen"
    symbols = {"Q": rate, "R": slab.resistance, "dT_gen": slab.source_drop}
    return slab.body.sheet.step(name, kinds.TEMPERATURE_DIFFERENCE, formula, None, **symbols)


def _drop_with_varying_k(
    slab: Slab, k: LinearConductivity, known: Step, rate: Step, outward: bool, on_trial: bool
) -> Step:
    """Kirchhoff's transform: the integral of k dT across a layer is what a constant k would give.

    With kappa = k / k_0, that is kappa_1^2 - kappa_2^2 = 2 beta dT_0, where dT_0 is the drop at
    the constant k_0. The true drop is dT_0 over the mean of kappa_1 and kappa_2.
    """
    sheet, kind = slab.body.sheet, kinds.TEMPERATURE_DIFFERENCE
    plain = _drop_at_reference_k(slab, rate)
    near = _k_ratio(slab, k, known, "inner" if outward else "outer", on_trial)
    name = f"{slab.name}.square_of_k_ratio_at_{'outer' if outward else 'inner'}_face"
    formula = f"s = kappa^2 {'-' if outward else '+'} 2 * beta * dT_0"
    square = sheet.step(name, kinds.NUMBER, formula, kappa=near, beta=_beta(slab, k), dT_0=plain)
    conducts = None
    if on_trial:
        square = sheet.step(name, kinds.NUMBER, "max(s, 0)", s=square)
    else:
        reason = f"There is no steady state: k(T) would fall to zero in {slab.name}."
        conducts = sheet.condition("kappa > 0 and s > 0", reason, kappa=near, s=square)
    name, formula = f"{slab.name}.outward_temperature_drop", "dT = 2 * dT_0 / (kappa + sqrt(s))"
    return sheet.step(name, kind, formula, conducts, dT_0=plain, kappa=near, s=square)


def _beta(slab: Slab, k: LinearConductivity) -> Step:
    return k.relative_slope(slab.body.sheet, f"{slab.layer.name}.temperature_coefficient")


def _k_ratio(slab: Slab, k: LinearConductivity, at: Step, face: str, on_trial: bool) -> Step:
    sheet, name = slab.body.sheet, f"{slab.name}.k_ratio_at_{face}_face"
    formula = "kappa = 1 + beta * (T - T_ref)"
    ratio = sheet.step(name, kinds.NUMBER, formula, beta=_beta(slab, k), T=at, T_ref=k.reference)
    return sheet.step(name, kinds.NUMBER, "max(kappa, 1e-6)", kappa=ratio) if on_trial else ratio


def _drop_across_paths(slab: Slab, name: str, known: Step, rate: Step, outward: bool) -> Step:
    """With k(T) in a path: the drop at which the paths together carry `rate`."""
    sheet = slab.body.sheet

    def unshared(drop: Step) -> Step:
        other = _beyond(slab, name, known, drop, outward)
        first, last = (known, other) if outward else (other, known)
        carried = number("Q", [_carried(branch, first, last) for branch in slab.branches])
        formula = f"Q - ({' + '.join(carried)})"
        return sheet.step(f"{slab.name}.imbalance", rate.kind, formula, None, Q=rate, **carried)

    title, estimate = f"{slab.name}.outward_temperature_drop", _drop_at_reference_k(slab, rate)
    return sheet.root(title, kinds.TEMPERATURE_DIFFERENCE, unshared, estimate)


def _carried(branch: Branch, first: Step, last: Step) -> Step:
    """The heat rate along one path between two trial temperatures."""
    sheet, basis = branch.body.sheet, branch.body.basis
    name = f"{branch.path.name}.outward_{basis.rate_name}"
    symbols: dict[str, Term] = {"T_1": first, "T_2": last, "R": branch.resistance}
    if len(branch.slabs) == 1 and isinstance(k := branch.slabs[0].k, LinearConductivity):
        symbols["kappa_1"] = _k_ratio(branch.slabs[0], k, first, "inner", on_trial=True)
        symbols["kappa_2"] = _k_ratio(branch.slabs[0], k, last, "outer", on_trial=True)
        formula = "Q = (kappa_1 + kappa_2) / 2 * (T_1 - T_2) / R"
        return sheet.step(name, basis.rate, formula, None, **symbols)
    at_reference_k = sheet.step(name, basis.rate, "Q = (T_1 - T_2) / R", None, **symbols)
    if branch.linear:
        return at_reference_k

    def overshoot(rate: Step) -> Step:
        reached = first
        for slab in branch.slabs:
            reached = cross(slab, f"{slab.name}.outer_temperature", reached, rate, on_trial=True)
        title, kind = f"{branch.path.name}.imbalance", kinds.TEMPERATURE_DIFFERENCE
        return sheet.step(title, kind, "T - T_2", T=reached, T_2=last)

    return sheet.root(name, basis.rate, overshoot, at_reference_k)
