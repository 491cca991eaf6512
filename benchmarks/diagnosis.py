"""How fair the marks are, on attempts and guesses made without the grader. See docs/marking.md.

With --show, it also prints each mark that departs from its label, and each slip not rightly named.
"""

import csv
import random
import sys
from collections import Counter, defaultdict
from pathlib import Path

import other_attempts

import grader
from grader.marking.marker import marker_for
from grader.problems.key import solve_problems

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data" / "marking"
DESERVES_POINTS = ("right", "follows", "same-mistake-again")
TRIALS = 1000


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def marked(problem_set, sheet):
    """Each row of one student's sheet, with the mark that it gets."""
    answers = defaultdict(dict)
    for row in sheet:
        problem, part = row["column"].split(".")
        answers[problem][part] = row["typed"]
    marks = grader.grade_answers(problem_set, "student", answers).parts
    by_column = {f"{mark.problem}.{mark.part}": mark for mark in marks}
    return [(row, by_column[row["column"]]) for row in sheet]


def is_fair_name(mark, fair_names):
    """A fair name is a slip's id, and after a colon any words that its sentence must hold."""
    said = mark.notes.slip.partition(". Or")[0]
    names = (name.strip().partition(": ") for name in fair_names.split(";"))
    return any(mark.diagnosis == slip and words in said for slip, _, words in names)


def wall_figures(show=lambda *_: None):
    return attempt_figures(DATA / "set.toml", rows(DATA / "attempts.tsv"), show)


def other_figures(show=lambda *_: None):
    return attempt_figures(DATA / "other-topics.toml", other_attempts.attempts(), show)


def attempt_figures(set_path, answers, show):
    problem_set = grader.load(set_path)
    fair = {row["mistake"]: row["fair names"] for row in rows(DATA / "names.tsv")}
    attempts, count = defaultdict(list), Counter()
    for row in answers:
        attempts[row["student"], row["column"].partition(".")[0]].append(row)
    for sheet in attempts.values():
        lost = 0
        for row, mark in marked(problem_set, sheet):
            if row["label"] == "doubtful":
                continue
            paid = mark.score == mark.max_score
            agrees = paid if row["label"] in DESERVES_POINTS else mark.score == 0
            lost += not paid
            count.update(marks=1, agreeing=agrees)
            if not agrees:
                show("mark", row, mark)
            if row["label"] == "first-mistake":
                right = is_fair_name(mark, fair[row["mistake"]])
                count.update(first=1, named=right, misnamed=bool(mark.diagnosis) and not right)
                if not right:
                    show("misnamed" if mark.diagnosis else "unnamed", row, mark)
        if sum(row["label"].endswith("-mistake") for row in sheet) == 1:
            count.update(one_mistake=1, overcharged=lost > 1)
    return {
        "agree": count["agreeing"] / count["marks"],
        "overcharged": count["overcharged"] / count["one_mistake"],
        "named": count["named"] / count["first"],
        "misnamed": count["misnamed"] / count["first"],
    }


def guess_figures(show=lambda *_: None):
    """The best share of the points that guessing earns, by what the guesser knows."""
    problem_set = grader.load(DATA / "set.toml")
    strategies, best = defaultdict(list), defaultdict(float)
    for row in rows(DATA / "guesses.tsv"):
        strategies[row["knows"], row["strategy"]].append(row)
    for (knows, _), sheet in strategies.items():
        marks = marked(problem_set, sheet)
        best[knows] = max(best[knows], sum(mark.score for _, mark in marks) / problem_set.max_score)
        for row, mark in marks:
            if mark.score:
                show("paid", row, mark)
    return dict(best)


def random_marks(key, indexes, dice, figures, trials):
    """Marks for the last of these parts, when each is answered within a factor of 3 at random."""
    for _ in range(trials):
        typed = [""] * len(key.parts)
        for at in indexes:
            typed[at] = f"{key.parts[at].value * 3 ** dice.uniform(-1, 1):.{figures}g}"
        mark = marker_for(key.plan).mark(key, typed)[indexes[-1]]
        if mark.status != "correct":
            yield mark


def chance_figures(paths, figures, trials=TRIALS):
    """For each numeric part: how often a random wrong answer is named, and how often paid."""
    dice, named, paid = random.Random(1), {}, {}
    for path in paths:
        for key in solve_problems(grader.load(path), "s001"):
            numeric = [at for at, one in enumerate(key.parts) if is_numeric(one)]
            for count, at in enumerate(numeric, 1):
                name = f"{path.stem} {key.problem.id}.{key.parts[at].part.id}"
                alone = list(random_marks(key, [at], dice, figures, trials))
                named[name] = sum(mark.diagnosis is not None for mark in alone) / max(len(alone), 1)
                last = list(random_marks(key, numeric[:count], dice, figures, trials // 4))
                paid[name] = sum(mark.score > 0 for mark in last) / max(len(last), 1)
    return named, paid


def is_numeric(part_key):
    return part_key.part.kind == "number" and part_key.value


def spread(rates):
    worst = max(rates, key=rates.get)
    return f"mean {sum(rates.values()) / len(rates):.1%}, worst {rates[worst]:.1%} ({worst})"


def show_row(what, row, mark):
    print(what, *row.values(), mark.status, mark.diagnosis, mark.feedback, sep=" | ")


def main():
    show = show_row if "--show" in sys.argv else lambda *_: None
    walls, others, guesses = wall_figures(show), other_figures(show), guess_figures(show)
    print(f"{'':<50}{'walls':>7}{'others':>8}")
    for what, name, target in (
        ("marks that agree with the labels", "agree", "97% or more"),
        ("attempts with one mistake that lose several parts", "overcharged", "under 10%"),
        ("first mistakes rightly named", "named", "70% or more"),
        ("first mistakes misnamed", "misnamed", "5% or less"),
    ):
        print(f"{what:<50}{walls[name]:>7.1%}{others[name]:>8.1%}   {target}")
    for what, knows, target in (
        ("best score knowing nothing", "nothing", "6% or less"),
        ("best score knowing only Q = dT / R", "one-formula", "20% or less"),
    ):
        print(f"{what:<50}{guesses[knows]:>7.1%}{'':>8}   {target}", flush=True)
    sets = [*sorted(DATA.glob("*.toml")), *sorted((ROOT / "problem_sets").glob("*.toml"))]
    for figures in () if "--show" in sys.argv else (3, 4):
        named, paid = chance_figures(sets, figures)
        print(f"Random wrong answers to {len(named)} parts, typed to {figures} figures")
        print(f"  named: {spread(named)}\n  paid:  {spread(paid)}")


if __name__ == "__main__":
    main()
