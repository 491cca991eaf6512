"""Writes roster.csv and answers.csv: a generated class that has done homework.toml.

Each student works their own numbers by the textbook formulas below, sometimes with one slip that
the rest of their working then follows. Run it again after editing the homework:

    python problem_sets/sample-class/generate.py
"""

import csv
import random
from datetime import datetime, timedelta
from math import log, log10, pi
from pathlib import Path

import grader

HERE = Path(__file__).parent
STUDENTS = [f"s{number:03}" for number in range(1, 31)]
HOURS_LATE = {"s008": 3, "s023": 30}
DUE = datetime(2035, 10, 19, 17)
TO_SI = {"mm": 1e-3, "cm": 1e-2, "MW/m^3": 1e6, "kJ/kg": 1e3}

# The ways to write an answer that is in the first unit: (spelling, scale, offset).
SPELLINGS = {
    "W": [("W", 1, 0), ("W", 1, 0), ("kW", 1e-3, 0), ("watts", 1, 0), ("Btu/hr", 3.41214, 0)],
    "K/W": [("K/W", 1, 0), ("°C/W", 1, 0), ("C/W", 1, 0), ("", 1, 0)],
    "degC": [("°C", 1, 0), ("C", 1, 0), ("deg C", 1, 0), ("K", 1, 273.15), ("°F", 1.8, 32)],
    "W/(m^2*K)": [("W/m2K", 1, 0), ("W/(m²·K)", 1, 0), ("W/m^2-K", 1, 0), ("", 1, 0)],
    "W/m": [("W/m", 1, 0), ("W per metre", 1, 0), ("", 1, 0)],
    "kW/m": [("kW/m", 1, 0), ("W/m", 1e3, 0)],
    "kW/m^2": [("kW/m2", 1, 0), ("MW/m^2", 1e-3, 0), ("W/m²", 1e3, 0)],
    "kg/h": [("kg/h", 1, 0), ("kg/hr", 1, 0), ("kg/day", 24, 0), ("g/s", 1 / 3.6, 0)],
    "mm": [("mm", 1, 0), ("cm", 0.1, 0), ("m", 1e-3, 0)],
}


def oven(g, slip):
    area, hot, cold = g["area"], g["inside.fluid_temperature"], g["outside.fluid_temperature"]
    r_in, r_out = 1 / (g["inside.h"] * area), 1 / (g["outside.h"] * area)
    r_brick = g["brick.thickness"] / (g["brick.k"] * area)
    r_board = g["board.thickness"] / (g["board.k"] * area) * (10 if slip == "power of ten" else 1)
    r_total = r_brick + r_board + (0 if slip == "no films" else r_in + r_out)
    q = (hot - cold) / r_total
    return r_board, r_total, q, hot - q * (r_in + r_brick), cold + q * r_out


def stud_wall(g, slip):
    area = g["area"]
    r_studs, r_batts = (
        g["frame.thickness"] / (g[f"{path}.k"] * g[f"{path}.fraction"] * area)
        for path in ("studs", "batts")
    )
    r_frame = r_studs + r_batts if slip == "in series" else 1 / (1 / r_studs + 1 / r_batts)
    r_lining = 0 if slip == "no lining" else g["lining.thickness"] / g["lining.k"]
    u = 1 / (1 / g["inside.h"] + r_lining + r_frame * area + 1 / g["outside.h"])
    q = u * area * (g["inside.fluid_temperature"] - g["outside.fluid_temperature"])
    return r_studs, r_frame, u, q, q * r_frame / r_studs


def steam_line(g, slip):
    length, cold = 1 if slip == "no length" else g["length"], g["outside.fluid_temperature"]
    ln = log10 if slip == "log10" else log
    r_1 = g["inner_diameter"] / (1 if slip == "diameter" else 2)
    r_2 = r_1 + g["steel.thickness"]
    r_3 = r_2 + g["wool.thickness"]
    r_steel = ln(r_2 / r_1) / (2 * pi * g["steel.k"] * length)
    r_wool = ln(r_3 / r_2) / (2 * pi * g["wool.k"] * length)
    inner, outer = 2 * pi * r_1 * length, 2 * pi * r_3 * length
    r_out = 1 / (g["outside.h"] * outer)
    r_total = 1 / (g["inside.h"] * inner) + r_steel + r_wool + r_out
    q = (g["inside.fluid_temperature"] - cold) / r_total
    return r_wool, r_total, q, cold + q * r_out, 1 / (r_total * outer)


def oxygen_tank(g, slip):
    air, r_1 = g["outside.fluid_temperature"], g["inner_diameter"] / 2
    r_2 = r_1 + g["foam.thickness"]
    r_foam = (r_2 - r_1) / (4 * pi * g["foam.k"] * r_1 * (r_1 if slip == "flat" else r_2))
    r_air = 1 / (g["outside.h"] * 4 * pi * (r_1 if slip == "inner area" else r_2) ** 2)
    q = (air - (g["inside.surface_temperature"] - 273.15)) / (r_foam + r_air)
    return r_foam, r_air, q, air - q * r_air, 3600 * q / g["latent_heat"]


def fuel_rod(g, slip):
    r_1 = g["fuel.outer_diameter"] / 2
    r_2 = r_1 + g["cladding.thickness"]
    q = g["fuel.generation"] * (1 if slip == "no pi" else pi) * r_1**2
    flux = q / (2 * pi * (r_1 if slip == "inner area" else r_2))
    t_out = g["outside.fluid_temperature"] + flux / g["outside.h"]
    t_fuel = t_out + q * log(r_2 / r_1) / (2 * pi * g["cladding.k"])
    rise = q / ((2 if slip == "slab" else 4) * pi * g["fuel.k"])
    return q / 1e3, flux / 1e3, t_out, t_fuel, t_fuel + rise


def wire(g, slip):
    k, h, air = g["sleeve.k"], g["outside.h"], g["outside.fluid_temperature"]
    r_1, critical = g["inner_diameter"] / 2, (2 if slip == "sphere" else 1) * k / h

    def loss(r):
        resistance = log(r / r_1) / (2 * pi * k) + 1 / (2 * pi * r * h)
        return (g["inside.surface_temperature"] - air) / resistance

    r_2 = r_1 + g["sleeve.thickness"] / (2 if slip == "thickness once" else 1)
    t_out = air + loss(r_2) / (2 * pi * r_2 * h)
    return 1e3 * critical, loss(r_1), loss(r_2), t_out, loss(critical)


WORKING = {
    "oven": (oven, ["power of ten", "no films"]),
    "stud-wall": (stud_wall, ["in series", "in series", "no lining"]),
    "steam-line": (steam_line, ["log10", "diameter", "no length"]),
    "oxygen-tank": (oxygen_tank, ["flat", "inner area"]),
    "fuel-rod": (fuel_rod, ["no pi", "inner area", "slab"]),
    "wire": (wire, ["sphere", "thickness once"]),
}


def written(value, unit, chance):
    spelling, scale, offset = chance.choice(SPELLINGS[unit])
    number = float(f"{value * scale + offset:.4g}")
    return f"{number:.10g} {spelling}".strip()


def answers_of(homework, student):
    chance = random.Random(student)
    carelessness = chance.choice([0, 0.15, 0.3, 0.3, 0.5])
    answers = {}
    for name, problem in grader.solve(homework, student).problems.items():
        work, slips = WORKING[name]
        slip = chance.choice(slips) if chance.random() < carelessness else None
        givens = {path: v.value * TO_SI.get(v.unit, 1) for path, v in problem.given.items()}
        for (part, key), value in zip(problem.parts.items(), work(givens, slip), strict=True):
            luck = chance.random()
            if luck < carelessness / 20 and key.unit != "degC":
                value *= chance.uniform(1.1, 1.6)  # A slip of the fingers, which has no name.
            blank = luck > 1 - carelessness / 8
            answers[f"{name}.{part}"] = "" if blank else written(value, key.unit, chance)
    if student == "s005":
        answers["wire.q_max"] = "ran out of time"
    if student == "s013":
        answers["oven.q"] = (
            f"{grader.solve(homework, student).problems['oven'].parts['q'].value:,.0f} W"
        )
    return answers


def main(folder=HERE):
    homework = grader.load(HERE.parent / "homework.toml")
    roster = [{"student": student, "name": f"Student {student[2:]}"} for student in STUDENTS]
    rows = []
    for entry in roster:
        student = entry["student"]
        hours = HOURS_LATE.get(student, -random.Random(student).uniform(0.1, 70))
        submitted = f"{DUE + timedelta(hours=hours):%Y-%m-%d %H:%M}"
        rows.append(entry | {"submitted": submitted} | answers_of(homework, student))
    for name, table in (("roster.csv", roster), ("answers.csv", rows)):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, table[0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(table)


if __name__ == "__main__":
    main()
