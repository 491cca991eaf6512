"""What the grader is timed against. Run as: baselines.py pint|floor SHEET."""

import csv
import json
import sys
import time


def pint_loop(rows):
    """Parse, convert and compare each answer with pint. Prints the seconds per answer."""
    import pint

    units = pint.UnitRegistry()

    def parse(text):
        number, _, unit = text.partition(" ")
        try:
            return units.Quantity(text)
        except pint.OffsetUnitCalculusError:
            return units.Quantity(float(number), unit)

    def is_known(text):
        try:
            return parse(text) is not None
        except (pint.PintError, ValueError, AssertionError, TypeError):
            return False

    next(rows)
    keys = {at: parse(text) for at, text in enumerate(next(rows)) if at and is_known(text)}
    sample = [row for _, row in zip(range(500), rows, strict=False)]
    right, start = 0, time.process_time()
    for row in sample:
        for at, key in keys.items():
            answer = parse(row[at]).to(key.units)
            right += abs(answer.magnitude - key.magnitude) <= 0.01 * abs(key.magnitude)
    print((time.process_time() - start) / (len(sample) * len(keys)))


def floor(rows):
    """Read the sheet and write JSON of the same shape, marking nothing."""
    columns = [column.split(".") for column in next(rows)[1:]]
    for student, *answers in rows:
        parts = [
            {
                "problem": problem,
                "part": part,
                "answer": answer,
                "status": "correct",
                "score": 1.0,
                "max_score": 1.0,
                "diagnosis": None,
                "feedback": "Correct.",
            }
            for (problem, part), answer in zip(columns, answers, strict=True)
        ]
        sys.stdout.write(json.dumps({"student": student, "parts": parts}))


if __name__ == "__main__":
    with open(sys.argv[2], newline="", encoding="utf-8") as file:  # noqa: PTH123
        {"pint": pint_loop, "floor": floor}[sys.argv[1]](csv.reader(file))
