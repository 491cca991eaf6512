"""The heading under which an LMS will take a set's grades."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from grader.course.roster import Roster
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
_SAME_POINTS = 0.005
"""An LMS shows points to two places."""


def plain_number(points: float) -> str:
    return f"{points:.5f}".rstrip("0").rstrip(".")


class Advice(NamedTuple):
    """How the user of one route does these things, each as a sentence."""

    name_column: str
    scale: str
    """With {points} for the assignment's."""


COMMAND_LINE = Advice(
    name_column="Name the assignment with --gradebook-column.",
    scale="To scale them, add --gradebook-points {points}.",
)


def grade_heading(
    system: str,
    problem_set: ProblemSet,
    roster: Roster | None,
    *,
    wanted: str | None,
    out_of: float,
    advice: Advice,
) -> tuple[str, list[Finding]]:
    """The heading for scores `out_of` so many points: the roster's own, if it has one."""
    pattern, warnings = _HEADINGS[system], []
    existing = roster.columns if roster else ()
    titles = {cell: found["title"] for cell in existing if (found := pattern.fullmatch(cell))}
    wanted = (wanted or "").strip()
    names = [wanted] if wanted else [problem_set.title.strip() or problem_set.id, problem_set.id]
    matches = [wanted] if pattern.fullmatch(wanted) else _matching(names, titles)
    if len(matches) == 1:
        heading = matches[0]
        warnings += _other_maximum(system, heading, roster, out_of, advice)
    else:
        # With a title that two assignments share, the LMS would pick one of them unasked.
        title = f"{names[0]} - new" if matches else names[0]
        heading = _new_heading(system, title, out_of)
        if matches:
            both = " and ".join(f'"{match}"' for match in matches)
            warnings.append(
                f'Both {both} fit, so the grades are headed "{heading}". {advice.name_column}'
            )
        elif titles:
            warnings.append(
                f'The roster has no assignment called "{title}", so the import will offer a new '
                f"one.{did_you_mean(title, titles.values())} {advice.name_column}"
            )
        elif system == "blackboard":
            warnings.append(
                f'"{heading}" has no column id, so Blackboard will add a text column worth no '
                "points. Create the column first, and use a download of it as the roster."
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


def _other_maximum(
    system: str, heading: str, roster: Roster | None, out_of: float, advice: Advice
) -> list[str]:
    found = _HEADINGS[system].fullmatch(heading)
    written = found.groupdict().get("points") if found else None
    listed = roster.points.get(heading) if roster else None
    points = float(written.replace(",", ".")) if written else listed
    if points is None or abs(points - out_of) < _SAME_POINTS:
        return []
    theirs, ours = plain_number(points), plain_number(out_of)
    outcome = "The scores go in as they are."
    if system == "canvas":
        outcome = f"Importing the scores as they are makes it worth {ours}."
    return [
        f'"{heading}" is out of {theirs}, and the set is out of {ours}. {outcome} '
        + advice.scale.format(points=theirs)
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
