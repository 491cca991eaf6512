"""A small class whose marks can be worked by hand."""

import csv
from pathlib import Path

import pytest

# R = 0.2 / (0.8 * 2) = 0.125 K/W and Q = 77.3 / 0.125 = 618.4 W.
WALL = """
format = 1
id = "week-1"
title = "Week 1"

[[problems]]
id = "wall"
geometry = "plane"
statement = "A wall {{ brick.thickness }} thick has $k = {{ brick.k }}$."
parts = [
  { id = "r", find = "total_resistance" },
  { id = "q", find = "heat_rate", points = 2 },
]
[problems.given]
area = "2 m^2"
inside = { surface_temperature = "97.3 degC" }
outside = { surface_temperature = "20 degC" }
layers = [{ name = "brick", thickness = "20 cm", k = "0.8 W/(m*K)" }]
"""
DRAW = '{ from = "10 cm", to = "90 cm", step = "1 cm" }'


class Course:
    """A folder with the set in it, and the means to grade answers against it."""

    def __init__(self, folder, run):
        self.folder, self.run = folder, run
        self.set, self.out = folder / "week.toml", folder / "out"
        self.set.write_text(WALL, "utf-8")

    def edit(self, old, new):
        text = self.set.read_text("utf-8")
        assert old in text
        self.set.write_text(text.replace(old, new), "utf-8")

    def randomise(self):
        self.edit('"20 cm"', DRAW)

    def write(self, name, rows):
        with (self.folder / name).open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows(rows)
        return self.folder / name

    def grade(self, rows, *options, header=("student", "wall.r", "wall.q")):
        sheet = self.write("answers.csv", [header, *rows])
        return self.run("grade", self.set, sheet, "--out", self.out, *options)

    def handout(self, students, *options):
        if students:
            options = (
                "--roster",
                self.write("roster.csv", [["student"], *zip(students)]),
                *options,
            )
        return self.run("handout", self.set, "--out", self.out, *options)

    def read(self, name):
        return (self.out / name).read_text("utf-8-sig")

    def rows(self, name):
        with (self.out / name).open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    def files(self):
        paths = sorted(path for path in self.out.rglob("*") if path.is_file())
        return {path.relative_to(self.out).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture
def course(tmp_path, run):
    return Course(tmp_path, run)


@pytest.fixture(scope="session")
def problem_sets():
    return Path(__file__).parents[2] / "problem_sets"
