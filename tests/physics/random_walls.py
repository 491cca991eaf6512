"""Seeded random walls whose solution is known beforehand.

The state at the inside face is drawn and integrated outward. Then each face is given a condition,
of any kind, that this solution meets.
"""

import random
from dataclasses import dataclass
from itertools import count
from math import exp, log

from physics import reference
from physics.reference import SIGMA, UnphysicalError
from scipy.optimize import brentq

GEOMETRIES = ["plane", "composite-parallel", "cylinder", "sphere", "generation"]
ANCHORS = ["held", "fluid", "radiation", "fluid and radiation", "fluid and other surroundings"]


@dataclass
class Solved:
    wall: dict
    crossings: list
    inside: tuple
    outside: tuple
    """Position, temperature and outward heat rate at that face."""


def random_wall(seed, geometry=None):
    chance = random.Random(seed)
    geometry = geometry or GEOMETRIES[seed % len(GEOMETRIES)]
    while True:
        try:
            return _Builder(chance, geometry).build()
        except UnphysicalError:
            continue


class _Builder:
    def __init__(self, chance, geometry):
        self.chance, self.geometry, self.names = chance, geometry, count(1)
        self.wall = {"geometry": geometry}
        self.T = chance.choice([30, 90, 300, 300, 450, 1400]) * chance.uniform(0.9, 1.1)
        self.k = self.spread(0.002, 100)
        self.flux = self.T * self.k / 0.05 * self.spread(0.003, 0.5)

    def spread(self, low, high):
        return exp(self.chance.uniform(log(low), log(high)))

    def maybe(self, share):
        return self.chance.random() < share

    def build(self):
        wall, pick = self.wall, self.chance.choice
        self.size()
        area, r = reference.area_of(wall), reference.start_of(wall)
        solid = wall["shape"] != "plane" and not r
        wall["layers"] = self.layers(r, pick([0, 1, 1, 2, 3, 4]), area)
        if solid or (self.geometry == "generation" and not wall["layers"]):
            wall["layers"] = [self.solid(r), *self.layers(None, pick([0, 1, 2]), area)]
        Q = self.flux * area(r) * pick([1, 1, -1])
        insulated = pick(["inside", "outside", None, None]) if self.generates() else None
        if solid or insulated == "inside":
            Q = 0
        elif insulated:
            Q = -reference.integrate(wall["layers"], area, r, self.T, 0)[-1].Q[1]
        crossings = reference.integrate(wall["layers"], area, r, self.T, Q)
        inside = outside = (r, self.T, Q)
        if crossings:
            outside = (crossings[-1].r[1], crossings[-1].T[1], crossings[-1].Q[1])
        self.faces(inside, outside, "inside" if solid else insulated)
        if solid:
            del wall["inside"]
        return Solved(wall, crossings, inside, outside)

    def generates(self):
        return any("generation" in layer or "heat_flux" in layer for layer in self.wall["layers"])

    def size(self):
        wall, pick = self.wall, self.chance.choice
        shapes = {"generation": ["plane", "cylinder", "sphere"], "composite-parallel": ["plane"]}
        wall["shape"] = pick(shapes.get(self.geometry, [self.geometry]))
        sizes = {"plane": [[], ["area"], ["height", "width"]], "cylinder": [[], ["length"]]}
        keys = pick(sizes.get(wall["shape"], [[]]))
        wall.update({key: self.spread(0.2, 20) for key in keys})
        if wall["shape"] != "plane":
            wall["reference_diameter"] = self.spread(0.01, 1)
            if self.geometry != "generation" or self.maybe(0.5):
                wall[pick(["inner_radius", "inner_diameter"])] = self.spread(0.005, 2)
        if self.geometry == "composite-parallel":
            wall["wall_area"] = self.spread(20, 50)

    @property
    def sized(self):
        return self.wall["shape"] == "sphere" or bool({"area", "height", "length"} & set(self.wall))

    def layers(self, r, number, area, depth=0):
        layers = []
        for _ in range(number):
            if (
                self.geometry == "composite-parallel"
                and self.maybe(0.6 / (1 + 2 * depth))
                and depth < 2
            ):
                layers.append(self.split(area(0), depth))
            elif self.geometry == "generation" and self.maybe(0.15):
                layers.append(
                    {"name": self.name(), "heat_flux": self.flux * self.chance.uniform(-1, 2)}
                )
            elif self.maybe(0.25):
                layers.append(self.joint(area(r or 0.05)))
            else:
                layers.append(self.solid(r))
                r = None  # Only the first layer's place is known here.
        return layers

    def name(self):
        return f"n{next(self.names)}"

    def conductivity(self):
        k = self.k * self.spread(0.3, 30)
        if not self.maybe(0.3):
            return k
        beta = self.chance.uniform(-0.9, 2) / self.T
        return {"value": k, "beta": beta, "reference": self.chance.choice([0, self.T])}

    def solid(self, r):
        layer, thickness = {"name": self.name(), "k": self.conductivity()}, self.spread(0.002, 0.2)
        key = self.chance.choice(["thickness", "outer_radius", "outer_diameter"])
        if r is None or self.wall["shape"] == "plane" or key == "thickness":
            layer["thickness"] = thickness
        else:
            layer[key] = (r + thickness) * (2 if key == "outer_diameter" else 1)
        if self.geometry == "generation" and self.maybe(0.65):
            layer["generation"] = self.flux / thickness * self.chance.uniform(-1.5, 4)
        return layer

    def joint(self, area):
        r_value, length = self.spread(0.002, 0.05) / self.k, self.wall.get("length", 1)
        forms = [
            {"r_value": r_value},
            {"contact_conductance": 1 / r_value},
            {"contact_resistance": (r_value, "m^2*K/W")},
        ]
        forms += [{"contact_resistance": (r_value / area, "K/W")}] * self.sized
        if self.wall["shape"] == "cylinder":
            forms.append(
                {"contact_resistance": (r_value / area * length, "m*K/W"), "_length": length}
            )
        return {"name": self.name(), **self.chance.choice(forms)}

    def split(self, area, depth):
        share = self.chance.uniform(0.05, 0.6)
        shares = self.chance.choice([[share, 1 - share]] * 4 + [[share, 0.3, 0.7 - share], [1, 0]])
        layer = {"name": self.name(), "thickness": self.spread(0.01, 0.2), "paths": []}
        for share in shares:
            by_area = self.sized and share and self.maybe(0.5)
            path = {
                "name": self.name(),
                **({"area": share * area} if by_area else {"fraction": share}),
            }
            if self.maybe(0.6):
                path["k"] = self.conductivity()
            else:
                narrow = (share or 1) * area
                inner = self.layers(0, self.chance.choice([0, 1]), lambda _, a=narrow: a, depth + 1)
                used = sum(item.get("thickness", 0) for item in inner)
                if used >= layer["thickness"]:
                    raise UnphysicalError
                rest = {"name": self.name(), "k": self.conductivity()}
                path["layers"] = [*inner, rest | {"thickness": layer["thickness"] - used}]
            layer["paths"].append(path)
        return layer

    def faces(self, inside, outside, insulated):
        """Two conditions in all, of which at least one fixes a temperature."""
        pick, states = self.chance.choice, {"inside": inside, "outside": outside}
        one, other = self.chance.sample(list(states), 2)
        if insulated:
            kinds = {side: ["insulated" if side == insulated else pick(ANCHORS)] for side in states}
        elif self.maybe(0.12):
            kinds = {one: ["held", pick(["flow", *ANCHORS[1:]])], other: []}
        else:
            kinds = {one: [pick(ANCHORS)], other: [pick([*ANCHORS, "flow", "flow"])]}
        bare = not any("heat_flux" not in layer for layer in self.wall["layers"])
        if bare and kinds[one] == kinds[other] == ["held"]:
            raise UnphysicalError
        for side, (r, T, Q) in states.items():
            entering = Q if side == "inside" else -Q
            self.wall[side] = {}
            for kind in kinds[side]:
                self.wall[side] |= self.condition(
                    kind, reference.area_of(self.wall)(r), T, entering
                )

    def condition(self, kind, area, T, entering):
        if kind == "held":
            return {"surface_temperature": T}
        if kind == "insulated":
            return {"insulated": True}
        if kind == "flow":
            forms = [{"heat_flux": entering / area}] + [{"heat_rate": entering}] * self.sized
            if self.wall["shape"] == "cylinder":
                forms.append({"heat_rate_per_length": entering / reference.size(self.wall)})
            return self.chance.choice(forms)
        face, flux = {}, entering / area
        if self.maybe(0.25):
            face["absorbed_flux"] = self.flux * self.spread(0.1, 10)
        if "fluid" in kind:
            face["h"] = self.flux / T * self.spread(1, 300)
        if kind != "fluid":
            face["emissivity"] = self.chance.choice(
                [self.chance.random(), 0.9, 1, 0 if face.get("h") else 0.05]
            )
        if kind == "fluid and other surroundings":
            face["surroundings_temperature"] = T * self.chance.choice([0, 0.5, 0.9, 1.1])
        key = "fluid_temperature" if "fluid" in kind else "surroundings_temperature"

        def miss(far):
            return reference.entering_flux(face | {key: far}, T) - flux

        if miss(0) * miss(4000) >= 0 or 1e5 * self.flux < SIGMA * T**4:
            raise UnphysicalError
        return face | {key: brentq(miss, 0, 4000, xtol=1e-13, rtol=1e-15)}
