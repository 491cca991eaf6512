"""Times whole `grader` processes beside their baselines, in one run. Unix only.

A large class is marked on every core, so its clock time, which needs an idle machine, is less than
its processor time. The pint loop uses one core.
"""

import argparse
import compileall
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from generated_class import write_class, write_sets

GRADER = Path(sys.executable).with_name("grader")
BASELINES = Path(__file__).with_name("baselines.py")
PARTS = 30
ROUNDS = 5
LARGEST_CLASS = 100_000
"""It has the most answers that one run may hold."""


class Run(NamedTuple):
    processor: float
    """Seconds, with those of any worker processes."""
    clock: float
    megabytes: float
    """The peak of the largest process."""


def timed(*command, repeats=1):
    """The least of each figure."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{command} failed")
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        runs.append((usage.ru_utime + usage.ru_stime, time.perf_counter() - start, megabytes))
    return Run(*map(min, zip(*runs, strict=True)))


def grade(set_path, sheet):
    return GRADER, "grade", set_path, sheet, "--json"


def row(what, figure, target=""):
    print(f"{what:<42}{figure:<26}{target}", flush=True)


def throughput(folder, sets, students):
    sheets = {
        name: write_class(path, folder / f"{name}.csv", students) for name, path in sets.items()
    }
    loop = [sys.executable, BASELINES, "pint", sheets["fixed"]]
    jobs = {
        ("read and write only", ""): (sys.executable, BASELINES, "floor", sheets["fixed"]),
        ("fixed givens", "10x or more"): grade(sets["fixed"], sheets["fixed"]),
        ("a variant each", "5x or more"): grade(sets["variants"], sheets["variants"]),
    }
    pint_seconds, runs = [], {job: [] for job in jobs}
    for _ in range(ROUNDS):  # In turn, so that a busy spell slows the baseline too.
        pint_seconds.append(float(subprocess.check_output(loop)))
        for job, command in jobs.items():
            runs[job].append(timed(*command))
    pint_rate = 1 / statistics.median(pint_seconds)
    row("pint loop", f"{pint_rate:,.0f} answers/s")
    for (name, target), own in runs.items():
        for measure in ("clock", "processor"):
            seconds = statistics.median(getattr(run, measure) for run in own)
            rate = students * PARTS / seconds
            figure = f"{rate:,.0f}/s, {rate / pint_rate:.1f}x pint"
            row(f"{name} ({seconds:.1f} s, {measure})", figure, target)


def scaling(folder, fixed, students):
    """Against the mean of runs on either side, since one long run cannot pick a quiet moment."""
    students = min(students, LARGEST_CLASS // 10)
    sheet = write_class(fixed, folder / "large.csv", 10 * students)
    small = grade(fixed, write_class(fixed, folder / "small.csv", students))
    around = [timed(*small)[0] for _ in range(3)]
    large, _, megabytes = timed(*grade(fixed, sheet))
    seconds = statistics.mean(around + [timed(*small)[0] for _ in range(3)])
    row(
        f"{10 * students:,} students ({large:.1f} s)",
        f"{large / seconds:.1f}x the time",
        "11x or less",
    )
    row("peak memory of one process", f"{megabytes:.0f} MB", "under 1,000")


def start_up(folder, variants):
    sheet = write_class(variants, folder / "one.csv", 1)
    for name, command, baseline, target in (
        ("--help against import click", ("--help",), "import click", "under 3x"),
        (
            "one student against pint's start",
            ("grade", variants, sheet, "--json"),
            "import pint; pint.UnitRegistry()",
            "under 2x",
        ),
    ):
        ours = timed(GRADER, *command, repeats=9)[0]
        theirs = timed(sys.executable, "-c", baseline, repeats=9)[0]
        row(name, f"{ours:.2f} s, {ours / theirs:.1f}x", target)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=10_000)
    students = parser.parse_args().students
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {students:,} students")
    for source in ("grader", "plugins"):  # As pip does when it installs a wheel.
        compileall.compile_dir(Path(__file__).parent.parent / source, quiet=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sets = write_sets(folder)
        throughput(folder, sets, students)
        scaling(folder, sets["fixed"], students)
        start_up(folder, sets["variants"])


if __name__ == "__main__":
    main()
