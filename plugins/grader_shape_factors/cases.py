"""Conduction shape factors S, for which Q = S k (T_1 - T_2).

Incropera and others, Fundamentals of Heat and Mass Transfer, 7th edition, section 4.3, table 4.1.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.plugin import Method, Slip

SYMBOLS = {
    "diameter": "D",
    "other_diameter": "d",
    "depth": "z",
    "spacing": "s",
    "offset": "e",
    "length": "L",
    "width": "w",
    "other_width": "W",
    "height": "H",
    "thickness": "t",
}


class Limit(NamedTuple):
    """A condition on the sizes, the given to point at when it fails, and what that means."""

    condition: str
    given: str
    reason: str


@dataclass(frozen=True)
class ShapeFactorCase:
    """`sizes` are its givens; a length with "?" may be absent, and L is then 1.

    Outside its `bounds` the bodies cannot exist. Outside its `range` they can, but the formula is
    poor. `slips` give S under each slip, and each of `approximations` is (where it holds, S).
    """

    sizes: Sequence[str]
    formula: str
    bounds: Sequence[Limit] = ()
    range: Sequence[Limit] = ()
    slips: Mapping[Slip, str] = field(default_factory=dict)
    approximations: Mapping[Method, tuple[str, str]] = field(default_factory=dict)


DEEP_PIPE = Method("deep-pipe", "ln(4z/D) for a deep pipe")

DEPTH_TO_TOP = Slip("depth-to-top", "You may have measured the depth to the top, not the centre.")
DEPTH_TO_BOTTOM = Slip(
    "depth-to-bottom", "You may have added the radius to a depth that is already to the centre."
)
OUTER_SIZES = Slip("outer-sizes", "You may have used the outside sizes; it needs the inside ones.")
RADIUS_FOR_DIAMETER = Slip(
    "radius-for-diameter", "You may have used a radius where the formula needs a diameter."
)
DIAMETER_DOUBLED = Slip("diameter-for-radius", "You may have taken a diameter for a radius.")
LENGTH_LEFT_OUT = Slip("length-left-out", "You may have left out the length.")
LOG10 = Slip("log10-for-ln", "You may have used log₁₀ where the formula needs ln.")
LN_FOR_ACOSH = Slip("ln-for-acosh", "You may have used ln where the formula needs cosh⁻¹.")
COSH_FOR_ACOSH = Slip("cosh-for-acosh", "You may have read cosh⁻¹ as 1/cosh; it is the inverse.")
TOO_SHALLOW = Slip("too-shallow", "You may have used ln(4z/D), which holds only for z > 3D/2.")
SURFACE_LEFT_OUT = Slip(
    "surface-left-out", "You may have treated the sphere as infinitely far from the surface."
)
ONE_PLANE = Slip("one-plane", "You may have counted only one of the two planes.")
OFFSET_LEFT_OUT = Slip("offset-left-out", "You may have treated the cylinders as concentric.")
GAP_FOR_SPACING = Slip(
    "gap-for-spacing", "You may have used the gap between the cylinders, not between their centres."
)
AS_A_PIPE = Slip("square-as-round", "You may have treated the square as a round pipe.")
BOTH_SIDES = Slip(
    "both-sides", "You may have used 4D, which is for a disk with solid on both sides."
)
WALLS_ONLY = Slip("edges-left-out", "You may have left out the edges and the corners.")
CORNERS_LEFT_OUT = Slip("corners-left-out", "You may have left out the corners.")

BURIED = Limit(
    "z > D / 2", "depth", "At a depth of {z} to its centre, a body {D} across is not covered."
)


def _long(size: str, times: int, words: str) -> Limit:
    """Where the table asks only for a length much greater than this size."""
    reason = (
        f"The shape factor is for a long body, and {{L}} is under {times} times its {words}. "
        "Lengthen it, or remove length and find results per unit length."
    )
    return Limit(f"L >= {times} * {size}", "length", reason)


CASES = {
    "buried-sphere": ShapeFactorCase(
        ["diameter", "depth"],
        "2 * pi * D / (1 - D / (4 * z))",
        bounds=[BURIED],
        range=[
            Limit(
                "z >= 0.75 * D",
                "depth",
                "At a depth of {z}, under 3/4 of the diameter, the formula is over 2% too low.",
            )
        ],
        slips={SURFACE_LEFT_OUT: "2 * pi * D"},
    ),
    "buried-cylinder": ShapeFactorCase(
        ["diameter", "depth", "length?"],
        "2 * pi * L / acosh(2 * z / D)",
        bounds=[BURIED],
        range=[_long("D", 5, "diameter")],
        slips={TOO_SHALLOW: "2 * pi * L / ln(4 * z / D)", LOG10: "2 * pi * L / log10(4 * z / D)"},
        approximations={DEEP_PIPE: ("z >= 1.5 * D", "2 * pi * L / ln(4 * z / D)")},
    ),
    "cylinder-between-planes": ShapeFactorCase(
        ["diameter", "depth", "length?"],
        "2 * pi * L / ln(8 * z / (pi * D))",
        bounds=[BURIED],
        range=[
            Limit(
                "z >= D",
                "depth",
                "The shape factor is for distant planes, and {z} is less than the diameter.",
            ),
            _long("D", 5, "diameter"),
        ],
        slips={ONE_PLANE: "2 * pi * L / acosh(2 * z / D)"},
    ),
    "vertical-cylinder": ShapeFactorCase(
        ["diameter", "length"],
        "2 * pi * L / ln(4 * L / D)",
        bounds=[Limit("L > D / 4", "length", "The formula has no value for so short a cylinder.")],
        range=[
            Limit(
                "L >= 5 * D",
                "length",
                "The shape factor is for a long cylinder, and {L} is under 5 times its diameter.",
            )
        ],
    ),
    "two-cylinders": ShapeFactorCase(
        ["diameter", "other_diameter", "spacing", "length?"],
        "2 * pi * L / acosh((4 * s^2 - D^2 - d^2) / (2 * D * d))",
        bounds=[Limit("s > (D + d) / 2", "spacing", "With centres {s} apart the cylinders touch.")],
        range=[_long("max(D, d)", 5, "diameter"), _long("s", 2, "spacing")],
        slips={
            GAP_FOR_SPACING: "2 * pi * L / acosh(((2 * s - D - d)^2 - D^2 - d^2) / (2 * D * d))"
        },
    ),
    "eccentric-cylinders": ShapeFactorCase(
        ["diameter", "other_diameter", "offset", "length?"],
        "2 * pi * L / acosh((D^2 + d^2 - 4 * e^2) / (2 * D * d))",
        bounds=[
            Limit(
                "e < abs(D - d) / 2",
                "offset",
                "With centres {e} apart, one cylinder does not lie within the other.",
            )
        ],
        range=[_long("max(D, d)", 2, "larger diameter")],
        slips={OFFSET_LEFT_OUT: "2 * pi * L / abs(ln(D / d))"},
    ),
    "cylinder-in-square": ShapeFactorCase(
        ["diameter", "width", "length?"],
        "2 * pi * L / ln(1.08 * w / D)",
        bounds=[Limit("w > D", "width", "A cylinder {D} across does not fit in a width of {w}.")],
        range=[
            Limit(
                "w >= 1.2 * D",
                "width",
                "With a width of {w}, under 1.2 diameters, the formula is over 2% too low.",
            ),
            _long("w", 2, "width"),
        ],
        slips={AS_A_PIPE: "2 * pi * L / ln(w / D)"},
    ),
    # u is the larger width over the smaller. THIN_CHANNEL takes over for a thin wall.
    "square-channel": ShapeFactorCase(
        ["width", "other_width", "length?"],
        "2 * pi * L / (0.93 * ln(u) - 0.05)",
        bounds=[Limit("w != W", "other_width", "The two widths are equal, so there is no wall.")],
        range=[_long("max(w, W)", 2, "outside width")],
        slips={AS_A_PIPE: "2 * pi * L / ln(u)"},
    ),
    "disk": ShapeFactorCase(["diameter"], "2 * D", slips={BOTH_SIDES: "4 * D"}),
    "box": ShapeFactorCase(
        ["length", "width", "height", "thickness"],
        "S_walls + S_edges + S_corners",
        range=[
            Limit(
                "min(L, w, H) >= t / 5",
                "thickness",
                "The edges' shape factor needs each inside size to be at least a fifth of the "
                "thickness, {t}.",
            )
        ],
        slips={WALLS_ONLY: "S_walls", CORNERS_LEFT_OUT: "S_walls + S_edges"},
    ),
}

THIN_CHANNEL = ("u < 1.4", "2 * pi * L / (0.785 * ln(u))")
BOX = {
    "shape_factor_of_the_six_walls": "S_walls = 2 * (L * w + L * H + w * H) / t",
    "shape_factor_of_the_twelve_edges": "S_edges = 0.54 * 4 * (L + w + H)",
    "shape_factor_of_the_eight_corners": "S_corners = 8 * 0.15 * t",
}
