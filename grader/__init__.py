"""Grades steady heat-conduction homework from the givens alone.

>>> problem_set = grader.load("week-3.toml")
>>> grader.solve(problem_set).problems["steam-pipe"].parts["q"].value
>>> grader.grade(problem_set, "answers.csv").students[0].score

These names, `grader.plugin` and `grader.testing` are the public API; see docs/python-api.md.
"""

from __future__ import annotations

from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from grader.api.checking import check
    from grader.api.grading import Results, grade, grade_answers
    from grader.api.solving import Key, SolvedProblem, Value, solve
    from grader.findings import Finding, InputError
    from grader.marking.marks import Mark, StudentResult
    from grader.problems.load import load
    from grader.problems.problem_set import ProblemSet

__version__ = "0.2.0"

__all__ = [
    "Finding",
    "InputError",
    "Key",
    "Mark",
    "ProblemSet",
    "Results",
    "SolvedProblem",
    "StudentResult",
    "Value",
    "check",
    "grade",
    "grade_answers",
    "load",
    "solve",
]

# Imported on first use, so that `grader --help` starts at once.
_HOMES = {
    "api.checking": ("check",),
    "api.grading": ("Results", "grade", "grade_answers"),
    "api.solving": ("Key", "SolvedProblem", "Value", "solve"),
    "findings": ("Finding", "InputError"),
    "marking.marks": ("Mark", "StudentResult"),
    "problems.load": ("load",),
    "problems.problem_set": ("ProblemSet",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"grader.{home}"), name)
        raise AttributeError(f"module 'grader' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
