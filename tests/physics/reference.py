"""An independent solution of steady conduction, which uses no resistance and no closed form.

A wall is a dict with the keys of a problem's givens, in SI units. Fourier's law and the energy
balance are integrated numerically from the inside face outward:

    dT/dr = -Q / (k(T) A(r)),    dQ/dr = generation * A(r)
"""

from dataclasses import dataclass, field
from math import pi

from scipy.integrate import solve_ivp
from scipy.optimize import root

SIGMA = 5.670374419e-8


class UnphysicalError(Exception):
    """The temperature or the conductivity fell to zero on the way."""


@dataclass
class Crossing:
    """One layer: position, temperature and outward heat rate at each of its faces."""

    layer: dict
    r: tuple
    T: tuple
    Q: tuple
    profile: object = None
    paths: list = field(default_factory=list)
    """(path, its area, its crossings) for each of the paths side by side."""


def size(wall):
    """The area of a flat wall or the length of a cylinder; 1 where none is given."""
    return wall.get("area") or wall.get("length") or wall.get("height", 1) * wall.get("width", 1)


def area_of(wall):
    return {
        "plane": lambda r: size(wall),
        "cylinder": lambda r: 2 * pi * r * size(wall),
        "sphere": lambda r: 4 * pi * r**2,
    }[wall["shape"]]


def start_of(wall):
    return wall.get("inner_radius", wall.get("inner_diameter", 0) / 2)


def conductivity(k, T):
    return k["value"] * (1 + k["beta"] * (T - k["reference"])) if isinstance(k, dict) else k


def entering_flux(face, T):
    """What a fluid, the surroundings and the sun pass into a surface at T."""
    fluid = face.get("fluid_temperature", 0)
    surroundings = face.get("surroundings_temperature", fluid)
    radiation = face.get("emissivity", 0) * SIGMA * (surroundings**4 - T**4)
    return face.get("h", 0) * (fluid - T) + radiation + face.get("absorbed_flux", 0)


def integrate(layers, area, r, T, Q):
    """The crossing of each layer, for this state at the inner face of the first."""
    crossings = []
    for layer in layers:
        cross = _paths if "paths" in layer else _solid if "k" in layer else _thin
        crossings.append(cross(layer, area, r, T, Q))
        r, T, Q = crossings[-1].r[1], crossings[-1].T[1], crossings[-1].Q[1]
        if not 1 < T < 1e4:
            raise UnphysicalError
    return crossings


def shoot(wall, T, Q):
    """The crossings that meet the conditions at both faces, from a guess at the inside state."""
    area, start = area_of(wall), start_of(wall)

    def misses(x):
        state = (start, x[0] * T, x[1] * Q)
        crossings = integrate(wall["layers"], area, *state)
        end = (crossings[-1].r[1], crossings[-1].T[1], -crossings[-1].Q[1]) if crossings else None
        return [
            miss(wall["inside"], *state),
            miss(wall["outside"], *(end or (start, state[1], -state[2]))),
        ]

    def miss(face, r, surface, entering):
        if "surface_temperature" in face:
            return (surface - face["surface_temperature"]) / T
        return (entering - face.get("heat_rate", area(r) * entering_flux(face, surface))) / Q

    x = _solved(misses, [1, 1])
    return x[0] * T, x[1] * Q


def _solved(misses, guess):
    found = root(misses, guess, tol=1e-12, options={"factor": 0.3})
    if max(map(abs, found.fun)) > 1e-9:
        raise UnphysicalError
    return found.x


def _solid(layer, area, r, T, Q):
    outer = layer.get("outer_radius") or layer.get("outer_diameter", 0) / 2
    outer = outer or r + layer["thickness"]

    def slopes(x, state):
        k = conductivity(layer["k"], state[0])
        if k <= 0 or state[0] <= 0:
            raise UnphysicalError
        return [-state[1] / (k * area(x)) if area(x) else 0, layer.get("generation", 0) * area(x)]

    solution = solve_ivp(
        slopes, (r, outer), [T, Q], "DOP853", dense_output=True, rtol=1e-12, atol=1e-14
    )
    if not solution.success:
        raise UnphysicalError
    return Crossing(layer, (r, outer), (T, solution.y[0, -1]), (Q, solution.y[1, -1]), solution.sol)


def _thin(layer, area, r, T, Q):
    if "heat_flux" in layer:
        return Crossing(layer, (r, r), (T, T), (Q, Q + layer["heat_flux"] * area(r)))
    return Crossing(layer, (r, r), (T, T - Q * joint_resistance(layer, area(r))), (Q, Q))


def joint_resistance(layer, area):
    if "contact_conductance" in layer:
        return 1 / (layer["contact_conductance"] * area)
    value, unit = layer.get("contact_resistance") or (layer["r_value"], "m^2*K/W")
    return value / {"K/W": 1, "m^2*K/W": area, "m*K/W": layer.get("_length", 1)}[unit]


def path_layers(layer, path):
    return path.get("layers") or [{"k": path["k"], "thickness": layer["thickness"]}]


def _paths(layer, area, r, T, Q):
    """The heat divides so that every path ends at the same temperature."""
    paths = [path for path in layer["paths"] if path.get("fraction") != 0]
    areas = [path.get("area") or path["fraction"] * area(r) for path in paths]

    def through(path, narrow, rate):
        return integrate(path_layers(layer, path), lambda _: narrow, r, T, rate)

    def divided(shares):
        return [
            through(*item, share * Q) for *item, share in zip(paths, areas, shares, strict=True)
        ]

    def misses(shares):
        ends = [crossings[-1].T[1] for crossings in divided(shares)]
        return [sum(shares) - 1, *((end - ends[0]) / T for end in ends[1:])]

    # A trickle through each path gives a first guess that stays physical.
    ease = [1 / (T - through(*item, Q / 1000)[-1].T[1]) for item in zip(paths, areas, strict=True)]
    found = divided(_solved(misses, [item / sum(ease) for item in ease]))
    outer, end = r + layer["thickness"], found[0][-1].T[1]
    return Crossing(
        layer, (r, outer), (T, end), (Q, Q), None, [*zip(paths, areas, found, strict=True)]
    )
