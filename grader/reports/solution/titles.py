"""What each line of a solution is called."""

from __future__ import annotations

import re
from functools import lru_cache

from grader.problems.key import ProblemKey
from grader.problems.problem_set import Case, Part, Problem
from grader.problems.statements import in_words
from grader.problems.wording import shown
from grader.worksheet.steps import Step, dependencies


@lru_cache(maxsize=8192)
def title(problem: Problem, step: Step, with_context: bool) -> str:
    text = _described(problem, step.name) or _humanised(step)
    # Only the first word of a name is a word for certain: "h" and "k" keep their case.
    text = text[0].upper() + text[1:] if len(text.split()[0]) > 1 else text
    return f"{text}, {step.context}" if step.context and with_context else text


def changes(key: ProblemKey, part: Part, step: Step) -> str:
    """Such as ", with wool thickness = 6 cm", for a step that the problem's own givens lack."""
    if step in _written(key.problem.case):
        return ""
    cases = (case for case in (part.case, *key.plan.cases) if step in _written(case))
    case = next(cases, part.case if step is part.step else key.problem.case)
    paths = [path for path in case.changed if case.givens.get(path) is not step]
    values = [
        f"{in_words(path)} = {shown(key, case.givens[path])}"
        if path in case.givens
        else f"{in_words(path)} {case.settings.get(path, 'changed')}"
        for path in paths
    ]
    return f", with {' and '.join(values)}" if values else ""


def position(key: ProblemKey, part: Part) -> str:
    at = part.case.givens.get("at")
    return f" (at {shown(key, at)})" if at else ""


@lru_cache(maxsize=1024)
def _written(case: Case) -> frozenset[Step]:
    return frozenset(dependencies([*case.givens.values(), *case.solution.named.values()]))


def _described(problem: Problem, name: str) -> str | None:
    """The plugin's words for this result, or for the result that it is a case of."""
    if problem.geometry is None or name.startswith(("parts.", "such_that.")):
        return None
    describe = problem.geometry.describe
    if name.count(".") != 2:
        return describe(name)
    owner, middle, what = name.split(".")
    if middle in ("inside", "outside"):
        text, ending = describe(f"{middle}.{what}"), f"on {owner}"
    else:
        text, ending = describe(f"{owner}.{what}"), middle
    return describe(name) or (text and f"{text} {in_words(ending)}")


def _humanised(step: Step) -> str:
    name = step.name
    if name.startswith("parts."):
        return f"part {name.removeprefix('parts.')}, from its formula"
    if name.startswith("such_that."):
        return f"required {in_words(name)}"
    if name == "at":
        return "position"
    owner, _, what = name.rpartition(".")
    if owner and (len(what) <= 2 or what == "value"):
        owner, what = owner.removesuffix(".k"), step.kind.name
    owner, what = in_words(owner), in_words(what)
    if not owner:
        return what
    if owner.endswith(("inside", "outside")):
        return f"{owner} {what}"
    return f"{what} {'in' if re.search(' (at|from|of) ', what) else 'of'} {owner}"
