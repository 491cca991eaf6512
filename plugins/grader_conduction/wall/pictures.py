"""A wall's cross-section, resistance network and temperature profile."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from grader.plugin import Givens, Step, pictures
from grader_conduction.wall.body import Body
from grader_conduction.wall.givens import Face
from grader_conduction.wall.layout import Slab, Wall


def draw_wall(wall: Wall, profile: tuple[Step, Step]) -> None:
    body, sheet = wall.body, wall.body.sheet
    draw_section(body, [band(slab) for slab in wall.slabs], wall.inside.face, wall.outside.face)
    if not wall.generates:
        sheet.draw(pictures.Network(start_of(wall), chain(wall), wall.rates[0]))
    regions = [(slab.name, slab.inner, slab.outer) for slab in wall.slabs if slab.thickness]
    if regions:
        position, temperature = profile
        x_label = "Distance from the inside face" if body.flat else "Radius"
        end = wall.slabs[-1].outer
        title = "Temperature profile"
        sheet.draw(
            pictures.Curve(
                title, position, temperature, body.start, end, x_label, "Temperature", (), regions
            )
        )


def draw_section(body: Body, bands: Sequence[pictures.Band], inside: Face, outside: Face) -> None:
    body.sheet.draw(
        pictures.Section(
            body.shape.name,
            bands,
            None if body.solid else _boundary(inside),
            _boundary(outside),
            None if body.flat else body.start,
            body.stated,
        )
    )


def band(slab: Slab) -> pictures.Band:
    style: Literal["solid", "source", "joint", "heater", "paths", "negligible"]
    if slab.branches:
        style = "paths"
    elif slab.layer.negligible and not slab.generation:
        style = "negligible"
    elif slab.thickness:
        style = "source" if slab.generation else "solid"
    else:
        style = "heater" if slab.generated else "joint"
    lanes = [
        pictures.Lane(branch.path.name, branch.path.share, [band(inner) for inner in branch.slabs])
        for branch in slab.branches
    ]
    return pictures.Band(slab.name, style, slab.thickness, _stated(slab.layer), lanes)


def start_of(wall: Wall) -> Step:
    return wall.inside.face.far_temperature or wall.temperatures[0]


def end_of(wall: Wall) -> Step:
    return wall.outside.face.far_temperature or wall.temperatures[-1]


def chain(wall: Wall) -> list[pictures.Resistor]:
    inner, outer = wall.films
    resistors = [pictures.Resistor("inside film", inner, wall.temperatures[0])] if inner else []
    for slab, resistance, then in zip(
        wall.slabs, wall.resistances, wall.temperatures[1:], strict=True
    ):
        branches = [chain(path) for path in wall.branches.get(slab.name, ())]
        resistors.append(pictures.Resistor(slab.name, resistance, then, branches))
    return resistors + ([pictures.Resistor("outside film", outer, end_of(wall))] if outer else [])


def _boundary(face: Face) -> pictures.Boundary:
    style: Literal["fluid", "radiation", "held", "flux", "insulated", "open"]
    if face.h:
        style = "fluid"
    elif face.emissivity:
        style = "radiation"
    elif face.insulated:
        style = "insulated"
    elif face.surface_temperature:
        style = "held"
    else:
        style = "flux" if face.conditions else "open"
    return pictures.Boundary(style, _stated(face))


def _stated(model: Givens) -> list[Step]:
    steps = []
    for _, value in model:
        if isinstance(value, Step):
            steps.append(value)
        elif isinstance(value, Givens):
            steps += _stated(value)
    return steps
