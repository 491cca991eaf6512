"""Every result of a solved random wall, from its definition in docs/format.md."""

from physics import reference
from physics.reference import SIGMA
from scipy.integrate import quad
from scipy.optimize import brentq


class Expected:
    """`values` holds (part, value, the size that an error is judged against).

    `refused` holds the parts that the givens do not determine, or that have no single value.
    """

    def __init__(self, solved):
        self.solved, self.wall = solved, solved.wall
        self.values, self.refused = [], []
        self.shape, self.area = self.wall["shape"], reference.area_of(self.wall)
        self.flat = self.shape == "plane"
        self.sized = self.shape == "sphere" or bool({"area", "height", "length"} & set(self.wall))
        self.solid = "inside" not in self.wall
        self.generates = any(c.Q[0] != c.Q[1] for c in solved.crossings)
        self.largest = max(abs(Q) for c in solved.crossings for Q in c.Q) if self.generates else 0
        self.whole_wall()
        if self.wall["geometry"] == "generation":
            self.generation()
        for crossing in solved.crossings:
            self.positions(crossing)

    def add(self, part, value, determined=True, size=0):
        if determined and value is not None:
            self.values.append((part, value, max(size, abs(value))))
        else:
            self.refused.append(part)

    def rate(self, prefix, Q, area, determined=True):
        forms = [("heat_rate", 1, self.sized)]
        forms += [("heat_rate_per_length", reference.size(self.wall), True)] * (
            self.shape == "cylinder"
        )
        forms += [("heat_flux", area or 1, area is not None)]
        for name, per, known in forms:
            known = known or not Q
            self.add(f"{prefix}{name}", abs(Q) / per, known and determined, self.largest / per)
            self.add(f"{prefix}outward_{name}", Q / per, known and determined, self.largest / per)

    def resistance(self, prefix, R, area):
        self.add(f"{prefix}resistance", R, self.sized or R == 0)
        if self.shape == "cylinder":
            self.add(f"{prefix}resistance_per_length", R and R * reference.size(self.wall))
        if self.flat:
            self.add(f"{prefix}r_value", R and R * area)

    def whole_wall(self):
        solved = self.solved
        flat_area = self.area(0) if self.flat else None
        # A bare curved surface, or a solid with no source, is too plain for the rules below.
        if self.flat or (
            any(c.profile for c in solved.crossings) and (self.generates or not self.solid)
        ):
            self.rate("", solved.inside[2], flat_area, not self.generates)
        if "wall_area" in self.wall:
            self.add("wall_heat_rate", abs(solved.inside[2]) / flat_area * self.wall["wall_area"])
        chain = [self.face("outside", *solved.outside), *self.layers(solved.crossings, self.area)]
        if self.solid:
            self.refused += ["inside.surface_temperature", "inside.heat_flux", "inside.resistance"]
        else:
            chain.append(self.face("inside", *solved.inside))
        total = None if None in chain else sum(chain)
        if total == 0:
            self.refused += ["UA"]
            return
        self.resistance("total_", total, flat_area)
        self.add("UA", total and 1 / total, self.sized)
        self.add("U", total and 1 / (total * self.area(1)), self.flat)
        radii = {"inner": solved.inside[0], "outer": solved.outside[0]}
        radii |= {} if self.flat else {"reference": self.wall["reference_diameter"] / 2}
        for word, r in radii.items():
            self.add(f"U_{word}", total and 1 / (total * self.area(r)))

    def face(self, side, r, T, Q):
        """Returns the film's resistance: 0 without one, None if it has no single value."""
        face, area = self.wall[side], self.area(r)
        self.add(f"{side}.surface_temperature", T)
        self.rate(f"{side}.", Q, area)
        far = face.get("surroundings_temperature", face.get("fluid_temperature", 0))
        h_r = face.get("emissivity", 0) * SIGMA * (T**2 + far**2) * (T + far)
        h = face.get("h", 0) + h_r
        self.add(f"{side}.h_radiation", h_r, "emissivity" in face)
        self.add(f"{side}.h_combined", h, h > 0)
        single = not h_r or far == face.get("fluid_temperature", far)
        self.resistance(f"{side}.", 1 / (h * area) if h and single else None, area)
        return (1 / (h * area) if h else 0) if single else None

    def layers(self, crossings, area):
        """Returns each layer's resistance."""
        resistances = []
        for crossing in crossings:
            (first, last), name = crossing.T, crossing.layer.get("name")
            resistances.append(self.layer_resistance(crossing, area))
            if name:
                self.add(f"{name}.inner_temperature", first)
                self.add(f"{name}.outer_temperature", last)
                self.add(f"{name}.temperature_drop", abs(first - last), size=first / 100)
                self.resistance(f"{name}.", resistances[-1], area(0))
            for path, narrow, inner in crossing.paths:
                self.rate(f"{path['name']}.", inner[0].Q[0], narrow)
                total = sum(self.layers(inner, lambda _, narrow=narrow: narrow))
                self.resistance(f"{path['name']}.", total, narrow)
        return resistances

    def layer_resistance(self, crossing, area):
        layer = crossing.layer
        if "heat_flux" in layer:
            return 0
        if self.solid and crossing.r[0] == 0:
            return None
        if "k" in layer:
            k = reference.conductivity(layer["k"], sum(crossing.T) / 2)
            return quad(lambda r: 1 / (k * area(r)), *crossing.r, epsrel=1e-11)[0]
        if crossing.paths:
            return (crossing.T[0] - crossing.T[1]) / crossing.Q[0]
        return reference.joint_resistance(layer, area(crossing.r[0]))

    def generation(self):
        solved = self.solved
        made = solved.outside[2] - solved.inside[2]
        self.add("generated_heat_rate", made, self.sized or not made, self.largest)
        if self.shape == "cylinder":
            length = reference.size(self.wall)
            self.add("generated_heat_rate_per_length", made / length, size=self.largest / length)
        points = [solved.inside[:2], *((c.r[1], c.T[1]) for c in solved.crossings)]
        for c in solved.crossings:
            if c.profile and c.Q[0] < 0 < c.Q[1]:
                r = brentq(lambda r, c=c: c.profile(r)[1], *c.r, xtol=1e-15)
                points.append((r, c.profile(r)[0]))
        hottest = max(T for _, T in points)
        self.add("max_temperature", hottest)
        places = [r for r, T in points if hottest - T < 1e-12 * hottest]
        single = max(places) - min(places) < 1e-9
        self.add("max_temperature_position", places[0], single, solved.outside[0])

    def positions(self, crossing):
        """Within a solid layer, and on its inner face."""
        inner, outer = crossing.r
        here = [c for c in self.solved.crossings if c.r == (inner, inner)]
        if inner == outer:
            return
        jumps = any(abs(c.T[0] - c.T[1]) > 1e-9 * c.T[0] for c in here)
        self.add({"find": "temperature", "at": inner}, crossing.T[0], not jumps)
        if not crossing.profile:
            return
        points = [inner + 0.37 * (outer - inner)]
        points += [inner] * (crossing is self.solved.crossings[0])
        points += [outer] * (crossing is self.solved.crossings[-1])
        for r in points:
            T, Q = crossing.profile(r)
            area, k = self.area(r) or 1, reference.conductivity(crossing.layer["k"], T)
            size = self.largest / area
            self.add({"find": "temperature", "at": r}, T)
            self.add({"find": "heat_flux", "at": r}, abs(Q) / area, size=size)
            self.add({"find": "outward_heat_flux", "at": r}, Q / area, size=size)
            self.add({"find": "gradient", "at": r}, -Q / (k * area), size=size / k)
