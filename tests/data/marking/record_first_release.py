"""Prints first-release.tsv: generated attempts, and the scores that commit 041ce03 gives them.

Run it with that commit's package: record_first_release.py ATTEMPTS_EACH SET...
An answer is right, a guess, a copy, or worked from the earlier ones by any way that it credits.
"""

import random
import sys
from pathlib import Path

import grader
from grader.marking.carry import Carrier, is_usable
from grader.problems.key import solve_problems
from grader.worksheet.evaluate import run


def attempt(key, carrier, dice):
    typed, earlier = [], {}
    for index, part_key in enumerate(key.parts):
        unit, step = part_key.part.unit, part_key.part.step
        ways = carrier._ways(index, tuple(earlier)) if earlier else []
        habit = dice.random()
        if ways and habit < 0.7:
            values = carrier._with_answers(key, earlier, earlier)
            run(dice.choice(ways)[0].program, values)
            number = unit.from_si(values[step.slot])
        elif habit < 0.1 or habit > 0.93:
            number = dice.choice([1, 1e9, 1e-6, *(float(text) for text in typed if text)])
        else:
            number = part_key.value * dice.choice([1, 1000, 0.1, *(3 ** dice.uniform(-1, 1),) * 4])
        is_typed = abs(number) < 1e30 and dice.random() > 0.1
        typed.append(f"{number:.{dice.choice((3, 4, 5))}g}" if is_typed else "")
        if is_typed and is_usable(part_key, value := unit.to_si(float(typed[-1]))):
            earlier[index] = value
    return typed


def main():
    dice = random.Random(12)
    print("set", "problem", "answers", "scores", sep="\t")
    for path in sys.argv[2:]:
        problem_set = grader.load(path)
        for key in solve_problems(problem_set, "s1"):
            problem, carrier = key.problem, Carrier(key.plan)
            for _ in range(int(sys.argv[1])):
                typed = attempt(key, carrier, dice)
                answers = {part.id: text for part, text in zip(problem.parts, typed, strict=True)}
                marks = grader.grade_answers(problem_set, "s1", {problem.id: answers}).parts
                scores = [f"{mark.score:g}" for mark in marks if mark.problem == problem.id]
                print(Path(path).name, problem.id, "|".join(typed), "|".join(scores), sep="\t")


if __name__ == "__main__":
    main()
