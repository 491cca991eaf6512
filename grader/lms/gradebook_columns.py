"""The heading under which an LMS will take a set's grades."""

from __future__ import annotations

import re
from collections.abc import Sequence

from grader.files import line_cell
from grader.findings import Finding, did_you_mean
from grader.problems.problem_set import ProblemSet

# How each system heads a grade column in its own export.
_HEADINGS = {
    "canvas": re.compile(r"(?P<title>.*)\s\(\d+\)"),
    "moodle": re.compile(r"(?:[^:]+: )?(?P<title>.*) \(Real\)"),
    "blackboard": re.compile(
        r"(?P<title>.*?)(?: \[[^\[\d]*(?P<points>\d+(?:[.,]\d+)?)[^\[]*\])? ?\|\d+"
    ),
    "brightspace": re.compile(
        r"(?P<title>.*) Points Grade(?: <(?:.*?MaxPoints:(?P<points>\d+(?:[.,]\d+)?))?.*>)?"
    ),
}
_CANVAS_TOTAL = re.compile(r"(Current|Final|Override) (?=Score|Points|Grade|Status)")
_CANVAS_OWN = re.compile(
    r"Student|(Last|First)Name|(SIS (User|Login) |Integration )?ID|Section|Root Account"
)


def plain_number(points: float) -> str:
    return f"{points:.5f}".rstrip("0").rstrip(".")


def grade_heading(
    system: str, problem_set: ProblemSet, existing: Sequence[str], wanted: str | None
) -> tuple[str, list[Finding]]:
    """The heading, taken from `existing` (the roster's) where one is this assignment's."""
    pattern, warnings = _HEADINGS[system], []
    titles = {cell: found["title"] for cell in existing if (found := pattern.fullmatch(cell))}
    wanted = (wanted or "").strip()
    names = [wanted] if wanted else [problem_set.title.strip() or problem_set.id, problem_set.id]
    matches = [wanted] if pattern.fullmatch(wanted) else _matching(names, titles)
    if len(matches) == 1:
        heading = matches[0]
        warnings += _other_maximum(pattern, heading, problem_set.max_score)
    else:
        # With a title that two assignments share, the LMS would pick one of them unasked.
        title = f"{names[0]} - new" if matches else names[0]
        heading = _new_heading(system, title, problem_set.max_score)
        advice = "Name the assignment with --gradebook-column."
        if matches:
            both = " and ".join(f'"{match}"' for match in matches)
            warnings.append(f'Both {both} fit, so the grades are headed "{heading}". {advice}')
        elif titles:
            warnings.append(
                f'The roster has no assignment called "{title}", so the import will offer a new '
                f"one.{did_you_mean(title, titles.values())} {advice}"
            )
        elif system == "blackboard":
            warnings.append(
                f'"{heading}" has no column id, so Blackboard will add a text column worth no '
                "points. Create the column first, and give a download of it as --roster."
            )
    if system == "canvas" and (kept := _kept_by_canvas(heading)) != heading:
        warnings.append(f'Canvas ignores a column headed "{heading}", so it is headed "{kept}".')
        heading = kept
    findings = [Finding("warning", "gradebook-column", message) for message in warnings]
    return line_cell(heading), findings


def _matching(names: Sequence[str], titles: dict[str, str]) -> list[str]:
    for spell in (str, _words):
        for name in names:
            if found := [cell for cell, title in titles.items() if spell(title) == spell(name)]:
                return found
    return []


def _words(title: str) -> str:
    """The same for "week-3", "Week 3" and "WEEK3", but not for "1.1" and "11"."""
    return " ".join(re.findall(r"\d+|[^\W\d_]+", title.casefold())) or title


def _other_maximum(pattern: re.Pattern[str], heading: str, maximum: float) -> list[str]:
    found = pattern.fullmatch(heading)
    points = found.groupdict().get("points") if found else None
    if points is None or abs(float(points.replace(",", ".")) - maximum) < 0.005:
        return []
    return [
        f'"{heading}" is out of {points}, and the set is out of {plain_number(maximum)}. The '
        "scores are not scaled: change the assignment's points before you import them."
    ]


def _new_heading(system: str, title: str, maximum: float) -> str:
    if system == "canvas":
        # Canvas would take the number in "Quiz (2)" for the id of some other assignment.
        return re.sub(r"\((\d+)\)$", r"[\1]", title)
    if system == "blackboard":
        return f"{title.replace('|', '/')} [Total Pts: {plain_number(maximum)} Score]"
    if system == "brightspace":
        return f"{title.translate(str.maketrans('<>', '()'))} Points Grade"
    return title


def _kept_by_canvas(heading: str) -> str:
    return (
        f"{heading} marks" if _CANVAS_OWN.fullmatch(heading) else _CANVAS_TOTAL.sub(r"\1-", heading)
    )
