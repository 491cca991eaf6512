"""Times `grader grade --json` on inputs at the stated limits, and just past them.

    python benchmarks/limits.py [--wrong SHARE] [CASE ...]

It gives the seconds, and the peak memory of all the processes together. Linux only.
"""

import argparse
import csv
import io
import json
import random
import subprocess
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import xlsxwriter
from first_release import GRADER
from generated_class import keys, typed, write_sets
from pages import SMALL_PROBLEM

import grader

MB = 1_000_000
CASES = {}


class Inputs:
    """Writes one case's files. `past` is 1 to go past its limit, or else 0."""

    def __init__(self, folder, past, wrong):
        self.folder, self.past, self._wrong, self._dice = folder, past, wrong, random.Random(7)

    def use(self, set_path):
        self.set_path, self._set = set_path, grader.load(set_path)
        self._keys = keys(self._set, "example")
        self.labels = list(self._keys)

    def use_homework(self, name="variants"):
        self.use(write_sets(self.folder)[name])

    def write_walls(self, problems, parts):
        finds = ("heat_flux", "brick.resistance", "heat_rate")
        more = "".join(f', {{ id = "p{n}", find = "{finds[n % 3]}" }}' for n in range(parts - 2))
        problem = SMALL_PROBLEM.replace('"heat_rate" }', '"heat_rate" }' + more)
        tables = "".join(f'[[problems]]\nid = "w{n}"{problem}' for n in range(problems))
        self.set_path = self.folder / "walls.toml"
        self.set_path.write_text(f'format = 2\nid = "walls"\n{tables}', "utf-8")
        return self.set_path

    def row(self, number):
        """A student's id and answers."""
        student = f"s{number}"
        own = keys(self._set, student) if self._set.randomised else self._keys
        return [student, *(typed(key, self._dice, self._wrong) for key in own.values())]

    def document(self, number):
        student, *cells = self.row(number)
        answers = {}
        for label, cell in zip(self.labels, cells, strict=True):
            problem, part = label.split(".")
            answers.setdefault(problem, {})[part] = cell
        return {"student": student, "answers": answers}

    def csv(self, header, rows, name="a.csv"):
        with (self.folder / name).open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(header)
            writer.writerows(rows)
        return self.folder / name

    def sheet(self, rows, *more_columns):
        return self.csv(["student", *self.labels, *more_columns], rows)


def case(write):
    """`write(inputs)` gives the arguments of `grader grade` that follow the set."""
    CASES[write.__name__] = write
    return write


@case
def fixed(inputs):
    """3,000,000 answers to a set with fixed givens"""
    inputs.use_homework("fixed")
    return [inputs.sheet(map(inputs.row, range(100_000 + inputs.past)))]


@case
def randomised(inputs):
    """1,000,000 answers to a randomised set, in 100 MB of CSV"""
    inputs.use_homework()
    rows = ([*inputs.row(n), "x" * 2400] for n in range(33_333 + inputs.past))
    return [inputs.sheet(rows, "notes")]


@case
def attempts(inputs):
    """100,000 attempts at 90 parts, each with 10 answers"""
    inputs.use(inputs.write_walls(9, 10))
    rows = []
    for number in range(11_111 + inputs.past):
        student, *cells = inputs.row(number)
        for problem in range(9):
            rows.append([student, *(c * (at // 10 == problem) for at, c in enumerate(cells))])
    return [inputs.sheet(rows)]


@case
def rows(inputs):
    """a long sheet of 1,000,000 rows"""
    inputs.use_homework()
    lines = (
        [student, *label.split("."), cell]
        for student, *cells in map(inputs.row, range(33_333 + 2 * inputs.past))
        for label, cell in zip(inputs.labels, cells, strict=True)
    )
    return [inputs.csv(["student", "problem", "part", "answer"], lines)]


@case
def columns(inputs):
    """5,000 columns and 10,000,000 cells"""
    inputs.use_homework()
    notes = [f"note {n}" for n in range(4969 + inputs.past)]
    return [inputs.sheet(([*inputs.row(n), *["seen"] * len(notes)] for n in range(1999)), *notes)]


@case
def workbook(inputs):
    """a workbook of 3,000,000 cells"""
    inputs.use_homework()
    with xlsxwriter.Workbook(inputs.folder / "a.xlsx", {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["student", *inputs.labels, *(f"note {n}" for n in range(169))])
        for number in range(1, 15_000 + inputs.past):
            sheet.write_row(number, 0, [*inputs.row(number), *[1] * 169])
    return [inputs.folder / "a.xlsx"]


@case
def archive(inputs):
    """200 MB in 3 nested zips, with 10,000 files of answers and 50,000 in all"""
    inputs.use_homework()
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as inner:
        for number in range(9_998 + inputs.past):
            inner.writestr(f"s{number}.json", json.dumps(inputs.document(number)))
    for name in ("inner.zip", "middle.zip"):
        content, data = data.getvalue(), io.BytesIO()
        with zipfile.ZipFile(data, "w") as outer:
            outer.writestr(name, content, zipfile.ZIP_DEFLATED)
    with zipfile.ZipFile(data, "a") as outer:
        for number in range(39_999):
            outer.writestr(f"scan-{number}.png", bytes(4700))
    (inputs.folder / "a.zip").write_bytes(data.getvalue())
    return [inputs.folder / "a.zip"]


@case
def documents(inputs):
    """30 MB of JSON, with 20 MB in one file, 20 folders deep"""
    inputs.use_homework()
    deepest, first = inputs.folder.joinpath(*["d"] * (20 + 2 * inputs.past)), 0
    deepest.mkdir(parents=True)
    for name, size in (("a.json", 20 * MB), ("b.json", 10 * MB)):
        count = size // (len(json.dumps(inputs.document(99_999))) + 30)
        students = [inputs.document(first + number) for number in range(count)]
        (deepest / name).write_text(json.dumps(students), "utf-8")
        first += count
    return [inputs.folder / "d"]


@case
def roster(inputs):
    """a roster of 100,000, who all hand in 10 answers"""
    inputs.use(inputs.write_walls(2, 5))
    listed = ([f"s{n}", f"Student {n}"] for n in range(100_000 + inputs.past))
    sheet = inputs.sheet(map(inputs.row, range(100_000)))
    return [sheet, "--roster", inputs.csv(["student", "name"], listed, "roster.csv")]


@case
def problems(inputs):
    """one student on 500 problems and 10,000 parts"""
    inputs.use(inputs.write_walls(500, 20))
    (inputs.folder / "a.json").write_text(json.dumps(inputs.document(1)), "utf-8")
    inputs.write_walls(500 + inputs.past, 20)
    return [inputs.folder / "a.json"]


def megabytes(pid):
    """Of a process and its workers, with shared memory counted once."""
    total = 0
    with suppress(OSError):
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        total = sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1000
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        total += sum(map(megabytes, children))
    return total


def run(folder, arguments):
    """Seconds, the peak of memory, and how it ended."""
    start, peak = time.perf_counter(), 0
    with (folder / "results").open("w") as results:
        command = [*GRADER, "grade", *arguments, "--json"]
        process = subprocess.Popen(command, stdout=results, stderr=subprocess.PIPE, text=True)
        while True:
            with suppress(subprocess.TimeoutExpired):
                _, messages = process.communicate(timeout=0.5)
                break
            peak = max(peak, megabytes(process.pid))
    outcome = "graded"
    if process.returncode:
        outcome = f"refused: {' '.join(messages.split()).rpartition('error: ')[2][:40]}"
    return time.perf_counter() - start, peak, outcome


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--wrong", type=float, default=0.25, help="The share of wrong answers.")
    options = parser.parse_args()
    for name in options.cases or CASES:
        print(f"{name}: {CASES[name].__doc__}")
        for past, label in enumerate(("at the limit", "past it")):
            with tempfile.TemporaryDirectory() as scratch:
                inputs = Inputs(Path(scratch), past, options.wrong)
                arguments = CASES[name](inputs)
                seconds, peak, outcome = run(inputs.folder, [inputs.set_path, *arguments])
            print(f"  {label:<13}{seconds:5.1f} s {peak:6,.0f} MB  {outcome}", flush=True)


if __name__ == "__main__":
    main()
