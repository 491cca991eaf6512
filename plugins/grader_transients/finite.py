"""A wall, a long cylinder or a sphere: the first term of its series, plus all the later ones.

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, sections 5.5 and 5.6.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from grader.plugin import Kind, Method, Slip, Step, Worksheet, kinds, pictures
from grader_transients import bodies
from grader_transients.givens import TransientGivens
from grader_transients.shapes import BESSEL, SHAPES, ShapeFormulas

ONE_TERM_FOURIER = 0.2
ONE_TERM = Method("one-term", "the one-term series")
TABLE = Method("interpolated-table", "interpolation in a table of ζ₁ and C₁")
LUMPED = Method("lumped-capacitance", "lumped capacitance")

TOO_EARLY = Slip("one-term-too-early", "You may have used one term, which needs Fo above 0.2.")
NOT_LUMPED = Slip(
    "lumped-body", "You may have treated the body as lumped, which needs Bi under 0.1."
)
LUMPED_LENGTH = Slip(
    "volume-over-area-for-radius",
    "You may have based Bi or Fo on V/A; the series needs the radius.",
)
OTHER_SHAPE = "other-shape"
COEFFICIENT_LEFT_OUT = Slip("coefficient-left-out", "You may have left out the coefficient C₁.")
CENTRE_FOR_PLACE = Slip("centre-for-position", "You may have found the temperature at the centre.")
CENTRE_FOR_MEAN = Slip(
    "centre-for-mean", "You may have taken the whole body to be at the temperature of its centre."
)
WALL_PROFILE = Slip(OTHER_SHAPE, "You may have used a wall's cosine for this shape's profile.")
DEGREES = Slip("degrees-for-radians", "Your calculator may be in degrees; ζ₁ is in radians.")

FIRST_TERM = "C_1 * exp(-zeta_1^2 * Fo)"
USUAL_BIOT = "Bi >= 1e-4 and Bi <= 1e6"
"""Outside this, the first term's formulas lose figures to rounding."""


@dataclass
class _Series:
    sheet: Worksheet
    shape: ShapeFormulas
    held: bool
    s: bodies.Symbols

    @property
    def late(self) -> Step:
        """One term is a sound method by the student's own Fo, or by the right one."""
        right = "alpha * t / L^2" if self.shape is SHAPES["plane"] else "alpha * t / r_o^2"
        return self.sheet.condition(f"max(Fo, {right}) >= {ONE_TERM_FOURIER}", **self.s)

    def call(self, function: str, place: str = "") -> str:
        arguments = ", ".join(filter(None, ["" if self.held else "Bi", "Fo", place]))
        return f"held_{function}({arguments})" if self.held else f"{function}({arguments})"

    def sum(
        self,
        name: str,
        symbol: str,
        first: str,
        later: str,
        whole: str,
        *,
        kind: Kind = kinds.NUMBER,
    ) -> Step:
        """The exact sum. At late times it is shown as the `first` term plus the `later` ones."""
        sheet, s = self.sheet, self.s
        usual = f"Fo >= {ONE_TERM_FOURIER}" + ("" if self.held else f" and {USUAL_BIOT}")
        title, wanted = f"later_terms_of_the_{name}", sheet.condition(usual, **s)
        rest = sheet.step(title, kinds.NUMBER, f"s = {later}", valid=wanted, **s)
        sign = "-" if first.startswith("1 -") else "+"
        forms = f"{symbol} = {first} {sign} s", f"{symbol} = {whole}"
        s[symbol] = step = sheet.either(name, kind, usual, *forms, s=rest, **s)
        sheet.approximation(ONE_TERM, step, first, valid=self.late, **s)
        sheet.slip(TOO_EARLY, step, first, **s)
        return step

    def excess(self, name: str, symbol: str, mode: str, place: str) -> Step:
        """theta at `place`, a share of the way from the centre, where the first term has `mode`."""
        later, whole = self.call("later_terms", place), self.call("series", place)
        theta = self.sum(name, symbol, f"{FIRST_TERM} * {mode}".removesuffix(" * 1"), later, whole)
        self.lumped(theta, "{}")
        if not self.held:
            self.sheet.slip(bodies.FILM_LEFT_OUT, theta, f"held_series(Fo, {place})", **self.s)
        return theta

    def lumped(self, step: Step, formula: str) -> None:
        if not self.held:
            # The test for a lumped body bases Bi on V/A, which is the size over n.
            n = self.shape.body.curvature + 1
            formula = formula.format(f"exp(-{n} * Bi * Fo)")
            small = self.sheet.condition(f"Bi / {n} <= {bodies.LUMPED_BIOT}", **self.s)
            self.sheet.approximation(LUMPED, step, formula, valid=small, **self.s)
            self.sheet.slip(NOT_LUMPED, step, formula, **self.s)


def write(given: TransientGivens, sheet: Worksheet, s: bodies.Symbols) -> None:
    shape, held = SHAPES[given.shape], bool(given.surface_temperature)
    s |= shape.functions | BESSEL
    L = "L" if given.half_thickness else "r_o"
    size = given.half_thickness or sheet.step("radius", kinds.THICKNESS, "r_o = D / 2", **s)
    s[L] = size
    s["x" if given.half_thickness else "r"] = at = sheet.position(end=size)
    _numbers(given, sheet, L, s)
    _first_term(sheet, shape, held, s)
    series = _Series(sheet, shape, held, s)
    T = _temperatures(series, "x / L" if given.half_thickness else "r / r_o")
    _heat(given, series, L)

    centre = sheet.constant("centre", kinds.POSITION, 0)
    labels = (f"Distance from the {'back' if given.insulated_back else 'centre'}", "Temperature")
    sheet.draw(pictures.Curve("Temperature at that time", at, T, centre, size, *labels))


def _numbers(given: TransientGivens, sheet: Worksheet, L: str, s: bodies.Symbols) -> None:
    if given.surface_temperature:
        Bi = sheet.missing("biot", bodies.BIOT, "A held surface has none. Give h instead.")
    else:
        Bi = sheet.step("biot", bodies.BIOT, f"Bi = h * {L} / k", **s)
    Fo = sheet.step("fourier", bodies.FOURIER, f"Fo = alpha * t / {L}^2", **s)
    s |= {"Bi": Bi, "Fo": Fo}
    doubled = bodies.DIAMETER_FOR_RADIUS if given.diameter else bodies.WHOLE_THICKNESS
    if given.insulated_back:
        sheet.slip(bodies.HALF_THICKNESS, Bi, "Bi / 2", **s)
        sheet.slip(bodies.HALF_THICKNESS, Fo, "4 * Fo", **s)
    else:
        sheet.slip(doubled, Bi, "2 * Bi", **s)
        sheet.slip(doubled, Fo, "Fo / 4", **s)
    if given.diameter:
        n = SHAPES[given.shape].body.curvature + 1
        sheet.slip(LUMPED_LENGTH, Bi, "Bi / n", n=n, **s)
        sheet.slip(LUMPED_LENGTH, Fo, "Fo * n^2", n=n, **s)


def _first_term(sheet: Worksheet, shape: ShapeFormulas, held: bool, s: bodies.Symbols) -> None:
    if held:
        title, root = "first root for a held surface", shape.held_root
    else:
        title, root = f"first root of {shape.equation}", "first_root(Bi)"
    s["zeta_1"] = zeta = sheet.step(title, kinds.NUMBER, f"zeta_1 = {root}", **s)
    s["C_1"] = C = sheet.step("first_coefficient", kinds.NUMBER, f"C_1 = {shape.coefficient}", **s)
    sheet.name("first_eigenvalue", zeta)
    sheet.slip(COEFFICIENT_LEFT_OUT, C, "1")
    if held:
        return
    sheet.approximation(TABLE, zeta, "root_by_table(Bi)", **s)
    sheet.approximation(TABLE, C, "coefficient_by_table(Bi)", **s)
    for name, other in SHAPES.items():
        if other is not shape:
            slip = Slip(OTHER_SHAPE, f"You may have read ζ₁ and C₁ from the {name} column.")
            sheet.slip(slip, zeta, "first_root(Bi)", **s | other.functions)
            sheet.slip(slip, C, other.coefficient, **s)


def _temperatures(series: _Series, place: str) -> Step:
    """Returns the temperature at the part's position."""
    sheet, shape, s = series.sheet, series.shape, series.s
    final = "T_s" if series.held else "T_inf"
    s["xi"] = sheet.step("dimensionless_position", kinds.NUMBER, f"xi = {place}", **s)
    mode = sheet.step(
        "shape_of_the_first_term", kinds.NUMBER, f"X = {shape.at('zeta_1 * xi')}", **s
    )
    if shape is SHAPES["sphere"]:
        centre = (sheet.condition("xi == 0", **s), sheet.constant("one", kinds.NUMBER, 1))
        mode = sheet.choose("shape_of_the_first_term", [centre, (None, mode)])
    s["X"] = mode

    places = [("centre_temperature", "_0", "1", "0"), ("temperature", "", "X", "xi")]
    if not series.held:
        places.insert(1, ("surface_temperature", "_s", shape.at("zeta_1"), "1"))
    for name, index, factor, where in places:
        title = name.replace("temperature", "excess_ratio")
        theta = series.excess(title, f"theta{index}", factor, where)
        formula = f"T{index} = {final} + (T_i - {final}) * theta{index}"
        s[f"T{index}"] = T = sheet.step(name, kinds.TEMPERATURE, formula, **s)
        bodies.temperature_slips(sheet, T, s)
        if index != "_0":
            sheet.route(T, f"T_inf + (T_0 - T_inf) * {factor}", valid=series.late, **s)
            sheet.slip(CENTRE_FOR_PLACE, theta, "theta_0", **s)
        if index != "_0" and shape is SHAPES["plane"]:
            angle = f"zeta_1 * {where} * {math.pi / 180}"
            sheet.slip(DEGREES, theta, f"{FIRST_TERM} * cos({angle})", **s)
        elif index != "_0":
            sheet.slip(WALL_PROFILE, theta, f"{FIRST_TERM} * cos(zeta_1 * {where})", **s)
    return T


def _heat(given: TransientGivens, series: _Series, L: str) -> None:
    sheet, shape, s = series.sheet, series.shape, series.s
    if series.held:
        later, whole = series.call("later_slopes"), series.call("slope_series")
        series.sum("slope_at_the_surface", "G", f"{FIRST_TERM} * {shape.slope}", later, whole)
        flux = f"q = k * (T_i - T_s) * G / {L}"
    else:
        flux = "q = h * (T_i - T_inf) * theta_s"
    q = sheet.step("heat_flux_out_of_the_surface", kinds.HEAT_FLUX, flux, **s)
    sheet.magnitude("surface_heat_flux", q)
    if not series.held:
        sheet.route(q, "h * (T_s - T_inf)", **s)
        sheet.slip(bodies.FIRST_FLUX, q, "h * (T_i - T_inf)", **s)

    later, whole = series.call("later_means"), series.call("heat_series")
    first = f"1 - {FIRST_TERM} * {shape.mean}"
    f = series.sum("heat_fraction", "f", first, later, whole, kind=kinds.FRACTION)
    series.lumped(f, "1 - {}")
    sheet.route(f, f"1 - (T_0 - T_inf) / (T_i - T_inf) * {shape.mean}", valid=series.late, **s)
    sheet.slip(bodies.FRACTION_LEFT, f, "1 - f", **s)
    sheet.slip(CENTRE_FOR_MEAN, f, "1 - theta_0", **s)
    if not series.held:
        sheet.slip(bodies.FILM_LEFT_OUT, f, "held_heat_series(Fo)", **s)
    capacity = "rho * c" if given.density and given.specific_heat else "k / alpha"
    bodies.heat_transferred(given, sheet, capacity, s, final="T_s" if series.held else "T_inf")
