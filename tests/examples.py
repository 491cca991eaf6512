"""One problem of a geometry, from a dict of its givens."""

import grader
from grader.problems.key import solve_problems
from grader.testing import load_example
from grader.worksheet.explain import unmet


def problem(geometry, given, *finds, extra="", top=""):
    """Each of `finds` is a result, or "result at position". Their parts are p0, p1 and so on.

    `top` is TOML for the problem's own keys, and `extra` for further tables.
    """
    lines = [top, "[problems.given]"]
    for key, value in given.items():
        if value is not None:
            is_text = isinstance(value, str) and not value.startswith("{")
            lines.append(f'{key} = "{value}"' if is_text else f"{key} = {_toml(value)}")
    lines.append(extra)
    for index, find in enumerate(finds):
        result, _, at = find.partition(" at ")
        lines += ["[[problems.parts]]", f'id = "p{index}"', f'find = "{result}"']
        lines += [f'at = "{at}"'] if at else []
    return load_example(geometry, "\n".join(lines))


def keys(geometry, given, *finds, extra=""):
    """In each result's default unit: SI, with temperatures in °C."""
    solved = grader.solve(problem(geometry, given, *finds, extra=extra))
    return [part.value for part in solved.problems["example"].parts.values()]


def marks(geometry, given, answers, **toml):
    typed = {f"p{index}": f"{value:.5g}" for index, value in enumerate(answers.values())}
    problem_set = problem(geometry, given, *answers, **toml)
    return grader.grade_answers(problem_set, "s01", {"example": typed}).parts


def statuses(geometry, given, answers, **toml):
    return [mark.status for mark in marks(geometry, given, answers, **toml)]


def warnings(geometry, given, find):
    """What the geometry would have `grader check` say of these givens."""
    (key,) = solve_problems(problem(geometry, given, find), "s01")
    conditions = key.problem.case.solution.warnings
    return [message for *_, message in unmet(conditions, key.worked(*conditions))]


def _toml(value):
    return str(value).lower() if isinstance(value, bool) else value
