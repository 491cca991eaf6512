"""Walls with round numbers, for tests that derive their answers by hand."""


def fluid(celsius, h):
    return {"fluid_temperature": celsius + 273.15, "h": h}


WALL = {
    "geometry": "plane",
    "area": 10,
    "inside": fluid(120, 10),
    "outside": fluid(20, 10),
    "layers": [
        {"name": "brick", "thickness": 0.14, "k": 0.7},
        {"name": "foam", "thickness": 0.03, "k": 0.05},
    ],
}
PIPE = {
    "geometry": "cylinder",
    "inner_diameter": 0.1,
    "length": 2,
    "inside": fluid(220, 50),
    "outside": fluid(20, 10),
    "layers": [{"name": "wool", "thickness": 0.05, "k": 0.05}],
}
BALL = {
    "geometry": "sphere",
    **{key: PIPE[key] for key in ("inner_diameter", "inside", "outside", "layers")},
}
_HOUSE = {
    "geometry": "composite-parallel",
    "area": 10,
    "wall_area": 40,
    "inside": fluid(20, 10),
    "outside": fluid(-10, 10),
}
_PATHS = [
    {"name": "studs", "fraction": 0.2, "k": 0.1},
    {"name": "batts", "fraction": 0.8, "k": 0.05},
]
FRAME = _HOUSE | {"layers": [{"name": "frame", "thickness": 0.1, "paths": _PATHS}]}
WHOLE_PATHS = _HOUSE | {
    "paths": [
        {
            "name": "studs",
            "fraction": 0.2,
            "layers": [{"name": "wood", "thickness": 0.09, "k": 0.1}],
        },
        {
            "name": "batts",
            "fraction": 0.8,
            "layers": [{"name": "wool", "thickness": 0.1, "k": 0.05}],
        },
    ]
}
SLAB = {
    "geometry": "generation",
    "inside": fluid(20, 500),
    "outside": fluid(20, 500),
    "layers": [{"name": "slab", "thickness": 0.1, "k": 20, "generation": 1e6}],
}
ROD = {
    "geometry": "generation",
    "shape": "cylinder",
    "outside": fluid(20, 1000),
    "layers": [
        {"name": "fuel", "outer_radius": 0.005, "k": 5, "generation": 1e8},
        {"name": "cladding", "thickness": 0.001, "k": 20},
    ],
}
RADIATING = {
    "geometry": "plane",
    "inside": {"surface_temperature": 600},
    "outside": {"fluid_temperature": 300, "h": 10, "emissivity": 0.8},
    "layers": [{"name": "brick", "thickness": 0.1, "k": 1}],
}
VARYING_K = {
    "geometry": "plane",
    "inside": {"surface_temperature": 800},
    "outside": {"fluid_temperature": 300, "h": 20},
    "layers": [
        {"name": "brick", "thickness": 0.1, "k": {"value": 1, "beta": 1e-3, "reference": 0}}
    ],
}
WIRE = {
    "geometry": "critical-radius",
    "inner_radius": 0.002,
    "inside": {"surface_temperature": 360},
    "outside": {"fluid_temperature": 300, "h": 10},
    "layers": [{"name": "sleeve", "k": 0.1}],
}
