"""The stored scores were given by the first release: see tests/data/marking/README.md."""

import csv

from authoring import DATA, load_text

import grader


def test_no_mark_of_a_format_1_set_is_lower_than_the_first_release_gave():
    marking = (DATA / "marking" / "set.toml").read_text(encoding="utf-8")
    sets = {
        "set.toml": load_text(marking.replace("format = 2", "format = 1")),
        "worked.toml": grader.load(DATA / "worked" / "worked.toml"),
    }
    with (DATA / "marking" / "first-release.tsv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    lower, carried = [], 0
    for row in rows:
        problem_set, problem = sets[row["set"]], row["problem"]
        parts = [part.id for part in problem_set.parts if part.problem == problem]
        answers = dict(zip(parts, row["answers"].split("|"), strict=True))
        marks = grader.grade_answers(problem_set, "s1", {problem: answers}).parts
        marks = [mark for mark in marks if mark.problem == problem]
        for mark, before in zip(marks, row["scores"].split("|"), strict=True):
            carried += mark.status == "carried-forward"
            if mark.score < float(before):
                lower.append((problem, mark.part, row["answers"]))
    assert lower == []
    assert carried > len(rows)
