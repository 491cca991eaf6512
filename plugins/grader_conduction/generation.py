"""A slab, rod or ball that generates heat in any of its layers.

Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 2-6. Each shape's formulas
are in plane.py, cylinder.py and sphere.py.
"""

from __future__ import annotations

from typing import Literal

from pydantic import Field, model_validator

from grader.plugin import Geometry, GivenError, Result, Step, Worksheet, conductivity_at, kinds
from grader_conduction.cylinder import CYLINDRICAL
from grader_conduction.plane import FLAT
from grader_conduction.sphere import SPHERICAL
from grader_conduction.wall import slips, write_wall
from grader_conduction.wall.body import flat_body, number, round_body
from grader_conduction.wall.givens import (
    MAX_LAYERS,
    Face,
    FlatSize,
    PipeLength,
    RoundSize,
    SourceLayer,
    WallGivens,
    present,
)
from grader_conduction.wall.layout import Wall
from grader_conduction.wall.profile import point_in
from grader_conduction.wall.results import wall_results
from grader_conduction.wall.routes import route_parabola

EXAMPLE = """\
[problems.given]
shape = "cylinder"
outside = { fluid_temperature = "300 degC", h = "30000 W/(m^2*K)" }

[[problems.given.layers]]
name = "fuel"
outer_radius = "5 mm"
k = "3 W/(m*K)"
generation = "3e8 W/m^3"

[[problems.given.layers]]
name = "cladding"
thickness = "0.6 mm"
k = "17 W/(m*K)"

[[problems.parts]]
id = "t_max"
find = "max_temperature"
"""

SLAB_EXAMPLE = """\
[problems.given]
inside = { fluid_temperature = "60 degC", h = "300 W/(m^2*K)" }
outside = { fluid_temperature = "20 degC", h = "500 W/(m^2*K)" }
layers = [{ thickness = "6 cm", k = "20 W/(m*K)", generation = "1 MW/m^3" }]

[[problems.parts]]
id = "x_max"
find = "max_temperature_position"
unit = "mm"
"""

_FLAT_KEYS = ("area", "height", "width")
_ROUND_KEYS = ("inner_radius", "inner_diameter", "reference_diameter")
_FOREIGN_KEYS = {
    "plane": (*_ROUND_KEYS, "length"),
    "cylinder": _FLAT_KEYS,
    "sphere": (*_FLAT_KEYS, "length"),
}


class GenerationGivens(WallGivens, PipeLength, RoundSize, FlatSize):
    shape: Literal["plane", "cylinder", "sphere"] = "plane"
    """A cylinder or sphere with no inner size is solid, and has no `inside`."""
    layers: list[SourceLayer] = Field(min_length=1, max_length=MAX_LAYERS)
    """The layers, from the inside out."""

    @property
    def form(self) -> Literal["plane", "cylinder", "sphere"]:
        return self.shape

    @model_validator(mode="after")
    def _fits_shape(self) -> GenerationGivens:
        for key in present(self, *_FOREIGN_KEYS[self.shape]):
            raise GivenError(f"A {self.shape} has no {key}. Remove it, or change shape.", key)
        for index, layer in enumerate(self.layers):
            if layer.heat_rate_per_length and self.shape != "cylinder":
                message = "Only a cylinder has a heat rate per length. Use heat_flux or heat_rate."
                raise GivenError(message, "layers", index, "heat_rate_per_length")
        if self.shape == "plane":
            for index, layer in enumerate(self.layers):
                for key in present(layer, "outer_radius", "outer_diameter"):
                    message = "A plane layer takes thickness. Use that, or change shape."
                    raise GivenError(message, "layers", index, key)
        elif not self.hollow:
            if set(present(self.inside, *Face.model_fields)) - {"insulated"}:
                message = "A solid has no inside face. Remove it, or give inner_radius."
                raise GivenError(message, "inside")
            if not self.layers[0].is_solid or self.layers[0].removed:
                raise GivenError(
                    "The core of a solid must be a solid layer, with a size.", "layers", 0
                )
            if self.outside.conditions > 1 or self.temperature_difference:
                message = (
                    "A solid takes one condition, at its outside face; for more use such_that."
                )
                raise GivenError(message, "outside")
        return self


def write(given: GenerationGivens, sheet: Worksheet) -> None:
    if given.shape == "plane":
        body = flat_body(sheet, FLAT, given)
    else:
        shape = CYLINDRICAL if given.shape == "cylinder" else SPHERICAL
        body = round_body(sheet, shape, given, given.length, solid=not given.hollow)
    wall = write_wall(given, sheet, body)
    _write_generated(wall)
    _write_maximum(wall)
    for slab in wall.slabs:
        if body.flat and slab.generation and slab.thickness:
            sheet.slip(slips.WHOLE_THICKNESS, slab.thickness, "2 * x")
            if given.inside.insulated or given.outside.insulated:
                sheet.slip(slips.HALF_THICKNESS, slab.thickness, "x / 2")


def _write_generated(wall: Wall) -> None:
    body, sheet, basis = wall.body, wall.body.sheet, wall.body.basis
    sources = [slab.generated for slab in wall.slabs]
    total = body.total(f"generated_{basis.rate_name}", basis.rate, "Q_gen", sources)
    sheet.step("generated_heat_rate", kinds.HEAT_RATE, "Q * L", Q=total, L=body.scale)
    if body.shape.name == "cylinder":
        name = "generated_heat_rate_per_length"
        sheet.step(name, kinds.HEAT_RATE_PER_LENGTH, "q = Q / L", Q=total, L=body.size)
    if body.flat:
        sheet.step("generated_heat_flux", kinds.HEAT_FLUX, "q = Q / A", Q=total, A=body.size)
    entering, leaving = wall.rates[0], wall.rates[-1]
    sheet.route(leaving, "Q + Q_gen", Q=entering, Q_gen=total)
    sheet.route(entering, "Q - Q_gen", Q=leaving, Q_gen=total)
    sheet.route(total, "Q_2 - Q_1", Q_1=entering, Q_2=leaving)


def _write_maximum(wall: Wall) -> None:
    """The hottest point is at an interface, or where the heat flow turns round in a layer."""
    sheet = wall.body.sheet
    points = [(wall.body.start, wall.temperatures[0])]
    for index, slab in enumerate(wall.slabs):
        insulated = wall.rates[index].is_zero or wall.rates[index + 1].is_zero
        if slab.generation and slab.k and not insulated:
            points.append(_turning_point(wall, index))
        points.append((slab.outer, wall.temperatures[index + 1]))
    candidates = number("T", [temperature for _, temperature in points])
    name, formula = "hottest_of_the_candidates", f"T_max = max({', '.join(candidates)})"
    hottest = sheet.step(name, kinds.TEMPERATURE, formula, None, **candidates)
    temperatures, places = [], []
    for position, temperature in points:
        reached = sheet.condition("T - T_max >= -1e-14 * T_max", T=temperature, T_max=hottest)
        temperatures.append((reached, temperature))
        places.append((reached, position))
    # Chosen, not taken from max(), so that a worked solution shows only the hottest point's steps.
    maximum = sheet.choose("max_temperature", temperatures)
    maximum.symbol = "T_max"
    _route_from_maximum(wall, maximum)
    first = sheet.choose("first_hottest_position", places)
    route_parabola(wall, maximum, first)
    last = sheet.choose("last_hottest_position", places[::-1])
    reason = "It has no single value: {x_1} and {x_2} are equally hot. Ask for max_temperature."
    ends = {"start": wall.body.start, "end": wall.slabs[-1].outer}
    single = sheet.condition(
        "x_2 - x_1 <= (end - start) / 1000", reason, x_1=first, x_2=last, **ends
    )
    sheet.choose("max_temperature_position", [(single, first)])


def _turning_point(wall: Wall, index: int) -> tuple[Step, Step]:
    """Where the heat rate is zero in a layer, or else its inner face, and the temperature there."""
    body, sheet, slab = wall.body, wall.body.sheet, wall.slabs[index]
    assert slab.thickness and slab.generation and slab.k
    entering, leaving = wall.rates[index : index + 2]
    turns = sheet.condition("Q_1 * Q_2 < 0", Q_1=entering, Q_2=leaving)
    symbols = body.symbols(slab.inner, slab.outer, slab.thickness)
    symbols |= {"Q": entering, "e_gen": slab.generation}
    with sheet.aside():
        name = f"{slab.name}.position_of_zero_flow"
        zero = sheet.step(name, kinds.POSITION, body.shape.turning_point, None, **symbols)
    position = sheet.choose(f"{slab.name}.turning_point", [(turns, zero), (None, slab.inner)])
    temperature = point_in(wall, index, position).temperature
    conductivity_at(sheet, f"{slab.name}.k_at_turning_point", slab.k, temperature)
    surface = wall.temperatures[index]
    if body.flat and surface is not wall.inside.face.surface_temperature:
        sheet.slip(slips.WHOLE_THICKNESS_IN_RISE, temperature, "T_s + 4 * (x - T_s)", T_s=surface)
    return position, sheet.name(f"{slab.name}.turning_temperature", temperature)


def _route_from_maximum(wall: Wall, maximum: Step) -> None:
    """When every source heats, a centre or an insulated face is at the highest temperature."""
    sheet, sources = wall.body.sheet, number("Q", [slab.generated for slab in wall.slabs])
    for end in (0, -1):
        if sources and wall.rates[end].is_zero:
            heating = sheet.condition(" and ".join(f"{Q} > 0" for Q in sources), **sources)
            with sheet.aside():
                there = sheet.step("hottest_face", kinds.TEMPERATURE, "T", heating, T=maximum)
            sheet.route(wall.temperatures[end], "T", T=there)


GENERATION = Geometry(
    name="generation",
    summary="A slab, rod or ball that generates heat in any of its layers.",
    givens=GenerationGivens,
    results={
        "max_temperature": Result("Highest temperature", "degC"),
        "max_temperature_position": Result("Position of the highest temperature", "m"),
        "generated_heat_rate": Result("Heat generated", "W"),
        "generated_heat_rate_per_length": Result("Heat generated per unit length", "W/m"),
        "generated_heat_flux": Result("Heat generated per unit area of a flat wall", "W/m^2"),
    }
    | wall_results(flat=True, cylinder=True, curved=True),
    write=write,
    examples=[EXAMPLE, SLAB_EXAMPLE],
    api_version=1,
)
