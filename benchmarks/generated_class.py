"""A generated class for the benchmarks: distinct typed values, a quarter of them wrong."""

import csv
import random
import re
from pathlib import Path

import grader

HOMEWORK = Path(__file__).parent.parent / "problem_sets" / "homework.toml"
_DRAW = re.compile(r'\{ (?:from = |choices = \[)("[^"]*"|[\d.]+)[^}]*\}')


def write_sets(folder):
    """The homework less its deadline: with its draws, and with each fixed at its first value."""
    text = re.sub(r"(?m)^(due|late) = .*\n", "", HOMEWORK.read_text(encoding="utf-8"))
    paths = {"fixed": folder / "fixed.toml", "variants": folder / "variants.toml"}
    fixed = _DRAW.sub(r"\1", text).replace('id = "homework"', 'id = "fixed"')
    paths["fixed"].write_text(fixed, encoding="utf-8")
    paths["variants"].write_text(text, encoding="utf-8")
    if grader.load(paths["fixed"]).randomised:
        raise SystemExit("A draw in the homework is not written in the usual way.")
    return paths


def write_class(set_path, sheet, students, wrong=0.25):
    problem_set, dice = grader.load(set_path), random.Random(7)
    fixed = None if problem_set.randomised else keys(problem_set, None)
    with sheet.open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        for number in range(students):
            student = f"s{number:06}"
            own = fixed or keys(problem_set, student)
            if number == 0:
                rows.writerow(["student", *own])
            rows.writerow([student, *(typed(key, dice, wrong) for key in own.values())])
    return sheet


def keys(problem_set, student):
    problems = grader.solve(problem_set, student).problems.values()
    return {f"{p.id}.{part}": key for p in problems for part, key in p.parts.items()}


def typed(key, dice, wrong=0.25):
    if dice.random() < wrong:
        factor = dice.uniform(1.1, 3) ** dice.choice((1, -1))
    else:
        factor = dice.uniform(0.9995, 1.0005)
    return f"{key.value * factor:.7g} {'' if key.unit == '1' else key.unit}".strip()
