"""A student's solution is the same whoever was set out before them."""

import pytest
from authoring import ROOT

import grader
from grader.problems.key import solve_problems
from grader.reports.solution import solution_by_part


def solutions(name, students):
    problem_set = grader.load(ROOT / "problem_sets" / f"{name}.toml")
    return {
        student: [
            (line.title, line.text)
            for key in solve_problems(problem_set, student)
            for part in solution_by_part(key)
            for line in part.lines
        ]
        for student in students
    }


@pytest.mark.parametrize("name", ["transients", "fins", "advanced", "every-kind"])
def test_the_order_of_the_class_makes_no_difference(name):
    students = [f"s{number}" for number in range(50)]
    assert solutions(name, students) == solutions(name, reversed(students))
