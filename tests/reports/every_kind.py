"""A set with each kind of part, whose keys are worked by hand."""

import base64

# The wool's R = ln(2) / (2 pi 0.05 * 10) = 0.2206 K/W and the film's 1 / (20 pi) = 0.01592 K/W,
# so Q = 180 / 0.23655 = 760.9 W, and the surface is at 32.1 °C. The tank boils off 7.2 kg/h.
SET = r"""
format = 2
id = "week"
title = "Lagging"

[grading]
# policy

[[problems]]
id = "pipe"
title = "A steam pipe"
geometry = "cylinder"
statement = '''
A pipe of radius {{ inner_radius }} and length {{ length }} is at
{{ inside.surface_temperature }}, with mineral wool out to {{ wool.outer_radius }}. The air is at
{{ outside.fluid_temperature }}, with $h = {{ outside.h }}$.

![The lagged pipe](the%20pipe.png)
'''
look_up = ["wool.k"]
constants = { limit = "45 degC" }

[problems.given]
inner_radius = "25 mm"
length = "10 m"
inside = { surface_temperature = "200 degC" }
outside = { fluid_temperature = "20 degC", h = "20 W/(m^2*K)" }
layers = [{ name = "wool", outer_radius = "50 mm", k = "0.05 W/(m*K)" }]

[[problems.parts]]
id = "q_loss"
prompt = "Find the heat loss."
find = "heat_rate"

[[problems.parts]]
id = "is_safe"
prompt = "Is the surface below {{ limit }}?"
yes_if = "outside.surface_temperature < limit"

[[problems.parts]]
id = "most"
prompt = "Which resists most?"
choices = [
  { text = "The air film, $1/hA$", when = "outside.resistance > wool.resistance" },
  { text = "The wool", when = "wool.resistance > outside.resistance" },
  { text = "Neither" },
]

[[problems.parts]]
id = "r_wool"
prompt = "Give the wool's resistance."
find = "wool.resistance"
symbols = { r1 = "inner_radius", r2 = "wool.outer_radius", k = "wool.k", L = "length" }

[[problems.parts]]
id = "why"
prompt = "Why lag a pipe?"
written = true
points = 2

[[problems]]
id = "tank"
constants = { loss = "396 W", latent_heat = "198 kJ/kg" }
steps = { boil_off = "loss / latent_heat" }
parts = [{ id = "m", prompt = "Find the boil-off.", find = "boil_off", unit = "kg/h" }]
"""
PICTURE = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg=="
)


def write_every_kind(folder, policy=""):
    (folder / "the pipe.png").write_bytes(PICTURE)
    path = folder / "week.toml"
    path.write_text(SET.replace("# policy", policy), "utf-8")
    return path
