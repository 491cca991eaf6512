"""Writes walls, given as dicts in SI units, as problem sets, and solves them by the public API."""

import json
import tempfile
from pathlib import Path

import grader

SI = {
    "area": "m^2",
    "wall_area": "m^2",
    "k": "W/(m*K)",
    "value": "W/(m*K)",
    "beta": "1/K",
    "h": "W/(m^2*K)",
    "contact_conductance": "W/(m^2*K)",
    "r_value": "m^2*K/W",
    "heat_flux": "W/m^2",
    "absorbed_flux": "W/m^2",
    "heat_rate": "W",
    "heat_rate_per_length": "W/m",
    "generation": "W/m^3",
    "temperature_difference": "K",
}
_BTU_H, _FOOT = 1055.05585262 / 3600, 0.3048
# For each SI unit: its English counterpart, and how many of the first make one of the second.
ENGLISH = {
    "m": ("in", 0.0254),
    "m^2": ("ft^2", _FOOT**2),
    "W": ("Btu/h", _BTU_H),
    "W/m": ("Btu/(h*ft)", _BTU_H / _FOOT),
    "W/m^2": ("Btu/(h*ft^2)", _BTU_H / _FOOT**2),
    "W/m^3": ("Btu/(h*ft^3)", _BTU_H / _FOOT**3),
    "W/(m*K)": ("Btu/(h*ft*degF)", _BTU_H * 1.8 / _FOOT),
    "W/(m^2*K)": ("Btu/(h*ft^2*degF)", _BTU_H * 1.8 / _FOOT**2),
    "m^2*K/W": ("h*ft^2*degF/Btu", _FOOT**2 / (_BTU_H * 1.8)),
    "m*K/W": ("h*ft*degF/Btu", _FOOT / (_BTU_H * 1.8)),
    "K/W": ("h*degF/Btu", 1 / (_BTU_H * 1.8)),
    "1/K": ("1/degF", 1.8),
    "K": ("degF", 1 / 1.8),
}


def _toml(value, key="", english=False):
    """A number takes the SI unit of its key; a (number, unit) pair keeps its own."""
    key = key.rpartition(".")[2]
    if isinstance(value, dict):
        pairs = [f'"{k}" = {_toml(v, k, english)}' for k, v in value.items() if k[0] != "_"]
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(_toml(item, key, english) for item in value) + "]"
    if isinstance(value, str | bool) or key in ("emissivity", "fraction"):
        return json.dumps(value)
    absolute = key.endswith("temperature") or key == "reference"
    number, unit = (
        value if isinstance(value, tuple) else (value, SI.get(key, "K" if absolute else "m"))
    )
    if english:
        unit, scale = ENGLISH[unit]
        number = number / scale - (459.67 if absolute else 0)
    return f'"{float(number)!r} {unit}"'


def problem_text(wall, parts, english=False, **extra):
    """`parts` are result names or tables. They get the ids p0, p1, ... and the problem's is `p`."""
    given = dict(wall)
    geometry = given.pop("geometry")
    if geometry not in ("generation", "critical-radius"):
        given.pop("shape", None)
    tables = [{"find": part} if isinstance(part, str) else part for part in parts]
    keys = {"id": "p", "geometry": geometry, "given": given, **extra}
    keys["parts"] = [{"id": f"p{index}", **table} for index, table in enumerate(tables)]
    lines = [f"{key} = {_toml(value, key, english)}" for key, value in keys.items()]
    return "\n".join(['format = 1\nid = "walls"\n[[problems]]', *lines, ""])


def load(wall, parts, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "walls.toml"
        path.write_text(problem_text(wall, parts, **options), encoding="utf-8")
        problem_set = grader.load(path)
    assert not problem_set.findings, problem_set.findings[0].message
    return problem_set


def solve(wall, parts, **options):
    """The key of each part, in SI units with temperatures in kelvin."""
    keys = grader.solve(load(wall, parts, **options)).problems["p"].parts.values()
    return [key.value + (273.15 if key.unit == "degC" else 0) for key in keys]


def refusal(wall, part, **options):
    """Why the part has no key."""
    try:
        value = solve(wall, [part], **options)
    except grader.InputError as error:
        return " ".join(finding.message for finding in error.findings)
    raise AssertionError(f"{part} was given the key {value}")


def marks(wall, answers, **options):
    """Marks (part, number) pairs, the numbers being in the parts' units."""
    problem_set = load(wall, [part for part, _ in answers], **options)
    typed = {f"p{index}": f"{number:.6g}" for index, (_, number) in enumerate(answers)}
    return grader.grade_answers(problem_set, "s001", {"p": typed}).to_json()["parts"]
