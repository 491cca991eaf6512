"""Times `grader grade --out`, pages included, beside the first release and on long sets.

Unix only.
"""

import argparse
import csv
import json
import os
import platform
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from first_release import COMMIT, GRADER, unpack
from generated_class import write_class

ON_TIME = "2020-01-01T12:00:00Z"
FEW_PROBLEMS, MANY_PROBLEMS = 100, 500
SMALL_PROBLEM = """
geometry = "plane"
parts = [{ id = "r", find = "total_resistance" }, { id = "q", find = "heat_rate" }]
[problems.given]
area = "2 m^2"
inside = { surface_temperature = "97 degC" }
outside.fluid_temperature = { from = "5 degC", to = "25 degC", step = "1 K" }
outside.h = "10 W/(m^2*K)"
layers = [{ name = "brick", thickness = "20 cm", k = "0.8 W/(m*K)" }]
"""


def write_sheet(set_path, sheet, students):
    with write_class(set_path, sheet, students).open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    with sheet.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([[*header, "submitted"], *([*row, ON_TIME] for row in rows)])
    return sheet


def timed(set_path, sheet, out, environment):
    """Seconds on the clock and on all processors, for a whole process and its workers."""
    shutil.rmtree(out, ignore_errors=True)
    command = [*GRADER, "grade", set_path, sheet, "--out", out]
    start, before = time.perf_counter(), os.times()
    subprocess.run(command, cwd=sheet.parent, env=environment, check=True, capture_output=True)
    seconds, after = time.perf_counter() - start, os.times()
    user = after.children_user - before.children_user
    return seconds, user + after.children_system - before.children_system


def scores(out):
    students = json.loads((out / "results.json").read_text("utf-8"))["students"]
    return [mark["score"] for student in students for mark in student["parts"]]


def write_long_set(folder, problems):
    """A set of many small problems, and a sheet on which one student gets them all wrong."""
    set_path, sheet = folder / f"long-{problems}.toml", folder / f"long-{problems}.csv"
    ids = [f"wall-{number}" for number in range(problems)]
    tables = "".join(f'[[problems]]\nid = "{one}"{SMALL_PROBLEM}' for one in ids)
    set_path.write_text(f'format = 2\nid = "long"\ntitle = "Long"\n{tables}', "utf-8")
    header = ",".join(f"{one}.r,{one}.q" for one in ids)
    sheet.write_text(f"student,{header}\ns1{',0.3,17' * problems}\n", "utf-8")
    return set_path, sheet


def time_long_sets(folder):
    few, many = (
        timed(*write_long_set(folder, problems), folder / "long", os.environ)[1]
        for problems in (FEW_PROBLEMS, MANY_PROBLEMS)
    )
    print(
        f"One student: {few:.1f} s of processor time on {FEW_PROBLEMS} problems and {many:.1f} s "
        f"on {MANY_PROBLEMS}, {many / few:.1f} times as long "
        f"(linear: {MANY_PROBLEMS / FEW_PROBLEMS:g} at most)"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=400)
    parser.add_argument("--rounds", type=int, default=9)
    options = parser.parse_args()
    print(
        f"{options.students:,} students, 30 parts, best of {options.rounds}; "
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        environments = {COMMIT: unpack(folder / "release"), "now": os.environ}
        set_path = folder / "release" / "problem_sets" / "homework.toml"
        sheet = write_sheet(set_path, folder / "answers.csv", options.students)
        runs = {name: [] for name in environments}
        for _ in range(options.rounds):  # In turn, so that a busy spell slows both.
            for name, environment in environments.items():
                runs[name].append(timed(set_path, sheet, folder / name, environment))
        best = {name: list(map(min, zip(*times, strict=True))) for name, times in runs.items()}
        for name, (seconds, processor) in best.items():
            pages = len(list((folder / name / "students").iterdir()))
            print(f"{name:<10}{seconds:6.1f} s {processor:6.1f} s of processor time, {pages} pages")
        clock, processor = (old / new for old, new in zip(*best.values(), strict=True))
        print(f"{clock:.1f} times as fast (target: 3), and {processor:.1f} times in processor time")
        pairs = list(zip(scores(folder / COMMIT), scores(folder / "now"), strict=True))
        lower, higher = sum(new < old for old, new in pairs), sum(new > old for old, new in pairs)
        print(f"Of {len(pairs):,} marks, {lower} are lower than that release's and {higher} higher")
        time_long_sets(folder)


if __name__ == "__main__":
    main()
