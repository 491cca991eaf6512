"""The slips that students make with walls. Their ids are stable."""

from grader.plugin import Slip, Step, Worksheet

DIAMETER_FOR_RADIUS = Slip(
    "diameter-for-radius", "You may have used a diameter where the formula needs a radius."
)
EVERY_DIAMETER = Slip(
    DIAMETER_FOR_RADIUS.id, "You may have used diameters where the formulas need radii."
)
DIAMETER_IN_AREA = Slip(
    DIAMETER_FOR_RADIUS.id, "You may have put the diameter for r in a sphere's area, 4πr²."
)
RADIUS_HALVED = Slip(
    "radius-for-diameter", "You may have halved a radius, taking it for a diameter."
)
THICKNESS_ONCE = Slip(
    "thickness-added-once",
    "You may have added the thickness to the diameter once; it adds on both sides.",
)
BOTH_FILMS = Slip(
    "both-films-left-out", "You may have left out both convection resistances, 1/(hA)."
)
AREA_LEFT_OUT = Slip("area-left-out", "You may have left out the area.")
FILM_AREA_LEFT_OUT = Slip(
    AREA_LEFT_OUT.id, "You may have left the area out of the convection resistance, 1/(hA)."
)
JOINT_AREA_LEFT_OUT = Slip(
    AREA_LEFT_OUT.id, "You may have used a resistance in m²·K/W without dividing it by the area."
)
LENGTH_LEFT_OUT = Slip("length-left-out", "You may have left out the length of the cylinder.")
INNER_AREA = Slip(
    "inner-area-for-outer", "You may have used the inner surface's area for the outer surface."
)
OUTER_AREA = Slip(
    "outer-area-for-inner", "You may have used the outer surface's area for the inner surface."
)
U_ON_INNER_AREA = Slip(INNER_AREA.id, "You may have based U on the inner area, not the outer.")
U_ON_OUTER_AREA = Slip(OUTER_AREA.id, "You may have based U on the outer area, not the inner.")
PATHS_IN_SERIES = Slip(
    "parallel-added-in-series",
    "You may have added side-by-side resistances; it is their reciprocals that add.",
)
PARALLEL_RECIPROCAL = Slip(
    "reciprocal", "You may have added the paths' 1/R, and then not taken the reciprocal."
)
PATHS_AVERAGED = Slip(
    "resistances-averaged",
    "You may have averaged the paths' resistances by area; it is their reciprocals that add.",
)
R_VALUES_AVERAGED = Slip(
    "resistances-averaged",
    "You may have averaged the paths' L/k by area; it is their reciprocals that add.",
)
PATHS_COUNTED_TWICE = Slip(
    "paths-counted-twice",
    "You may have added each path's resistance as well as their joint resistance.",
)
SPLIT_BY_AREA = Slip(
    "heat-split-by-area",
    "You may have shared the heat between the paths by area; it goes by their 1/R.",
)
CONVECTION_LEFT_OUT = Slip(
    "convection-left-out", "You may have counted only the radiation, and left out the convection."
)
RADIATION_IN_SERIES = Slip(
    "radiation-in-series",
    "You may have put convection and radiation in series; they act side by side, so add their h.",
)
RADIATION_AT_FAR_SIDE = Slip(
    "radiation-at-wrong-temperature",
    "You may have found the radiation coefficient at the other side's temperature, "
    "not at that of the surface that radiates.",
)
CELSIUS_IN_RADIATION = Slip(
    "celsius-in-radiation", "You may have used °C in the radiation law, which needs kelvin."
)
RADIATION_LEFT_OUT = Slip("radiation-left-out", "You may have left out the radiation.")
CYLINDER_RADIUS_ON_SPHERE = Slip(
    "k-over-h-on-sphere", "You may have used k/h, the cylinder's formula; a sphere's is 2k/h."
)
SPHERE_RADIUS_ON_CYLINDER = Slip(
    "2k-over-h-on-cylinder", "You may have used 2k/h, the sphere's formula; a cylinder's is k/h."
)
WHOLE_THICKNESS = Slip(
    "whole-thickness-for-half",
    "You may have used the whole thickness where the formula needs the half-thickness.",
)
WHOLE_THICKNESS_IN_RISE = Slip(
    WHOLE_THICKNESS.id,
    "You may have used the whole thickness for L in the rise to the middle; L is half of it.",
)
HALF_THICKNESS = Slip(
    "half-thickness-for-whole",
    "You may have halved the thickness, though the heat crosses all of it.",
)


def film_left_out(side: str) -> Slip:
    return Slip("film-left-out", f"You may have left out the {side} convection resistance, 1/(hA).")


def layer_left_out(name: str) -> Slip:
    return Slip("layer-left-out", f"You may have left out the resistance of {_words(name)}.")


def joint_left_out(name: str) -> Slip:
    return Slip(
        "joint-left-out", f"You may have left out the contact resistance of {_words(name)}."
    )


def flat_formula(area: str) -> Slip:
    return Slip(
        "flat-wall-formula",
        f"You may have used a flat wall's L/(kA), with the {area} area, on a curved wall.",
    )


def other_shape(used: str, right: str) -> Slip:
    return Slip("other-shape", f"You may have used the formulas of a {used} for this {right}.")


def flat_throughout(area: str) -> Slip:
    return Slip(
        "flat-wall-formula", f"You may have treated the whole wall as flat, with its {area} area."
    )


def area_not_divided(sheet: Worksheet, slip: Slip, resistance: Step, area: Step) -> None:
    unit = sheet.constant("unit size", area.kind, 1)
    sheet.slip(slip, resistance, "x * A / one", A=area, one=unit)


def size_left_out(sheet: Worksheet, slip: Slip, size: Step) -> None:
    sheet.slip(slip, size, "one", one=sheet.constant("unit size", size.kind, 1))


def _words(name: str) -> str:
    return name.replace("_", " ")
