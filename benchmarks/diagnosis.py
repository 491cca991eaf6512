"""How often a slip is named, and how often a random wrong answer gets a name or credit."""

import random
from pathlib import Path

import grader
from grader.marking.marker import is_right, marker_for
from grader.marking.slips import replays
from grader.problems.key import solve_problems
from grader.worksheet.evaluate import run

SETS = sorted((Path(__file__).parent.parent / "problem_sets").glob("*.toml"))
TRIALS = 2000


def mark(key, answers, index):
    typed = [answers.get(at, "") for at in range(len(key.parts))]
    return marker_for(key.plan).mark(key, typed)[index]


def random_answer(part_key, dice, figures):
    return f"{part_key.value * 3 ** dice.uniform(-1, 1):.{figures}g}"


def false_diagnoses(key, index, dice, figures):
    tried = [
        mark(key, {index: random_answer(key.parts[index], dice, figures)}, index)
        for _ in range(TRIALS)
    ]
    wrong = [found for found in tried if found.status == "incorrect"]
    return sum(found.diagnosis is not None for found in wrong) / len(wrong)


def lucky_credit(key, index, dice):
    """Every answer up to this part is random."""
    sheets = [
        {at: random_answer(key.parts[at], dice, 4) for at in range(index + 1)}
        for _ in range(TRIALS // 4)
    ]
    wrong = [found for sheet in sheets if (found := mark(key, sheet, index)).status != "correct"]
    return sum(found.status == "carried-forward" for found in wrong) / len(wrong)


def slipped_answers(key, index, figures):
    """Each slip that makes this part wrong: whether its answer is named as that slip, or at all."""
    part_key = key.parts[index]
    for slip, program in replays(key.plan, part_key.part.step):
        values = key.values.copy()
        run(program, values)
        value = values[part_key.part.step.slot]
        if value and part_key.part.step.kind.allows(value) and not is_right(part_key, value):
            found = mark(key, {index: f"{part_key.part.unit.from_si(value):.{figures}g}"}, index)
            if found.status == "incorrect":
                yield slip.sentence[1:] in found.feedback, found.diagnosis


def spread(rates):
    return f"mean {sum(rates) / len(rates):.1%}, worst part {max(rates):.1%}"


def main():
    dice = random.Random(1)
    keys = [key for path in SETS for key in solve_problems(grader.load(path), "s001")]
    parts = [(key, at) for key in keys for at, part_key in enumerate(key.parts) if part_key.value]
    print(f"{len(parts)} parts of {len(SETS)} sets")
    for figures in (3, 4):
        slips = [hit for key, at in parts for hit in slipped_answers(key, at, figures)]
        own = sum(named for named, _ in slips) / len(slips)
        tens = sum(not named and found == "power-of-ten" for named, found in slips) / len(slips)
        none = sum(found is None for _, found in slips) / len(slips)
        print(f"{len(slips)} slips, to {figures} figures: {own:.1%} named, ", end="")
        print(f"{tens:.1%} as a power of ten, {none:.1%} missed")
        rates = [false_diagnoses(key, at, dice, figures) for key, at in parts]
        print(f"random answers given a name: {spread(rates)}")
    rates = [lucky_credit(key, at, dice) for key, at in parts if at]
    print(f"random answers carried forward: {spread(rates)}")


if __name__ == "__main__":
    main()
