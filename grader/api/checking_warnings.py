"""What `grader check` warns of in a problem that does have a key."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from grader.findings import Finding
from grader.marking.compare import THIRD_FIGURE, is_like, is_right
from grader.marking.marker import marker_for
from grader.marking.slips import ICE_POINT
from grader.problems import wording
from grader.problems.conditions import Comparison, comparisons, is_deciding
from grader.problems.key import ProblemKey
from grader.problems.problem_set import Part
from grader.problems.reading.mistakes import Source
from grader.problems.statements import PLACEHOLDER, givens_shown, texts
from grader.units import format_quantity
from grader.worksheet.explain import show, unmet
from grader.worksheet.steps import Step, dependencies

RARE = 0.1
"""A coincidence in a smaller share of the variants is not something a student can count on."""


def published(key: ProblemKey, source: Source) -> Iterator[Finding]:
    """Each published answer that would not be marked correct."""
    for index, part_key in enumerate(key.parts):
        part = part_key.part
        if part.published is None or part.kind == "written":
            continue
        place = (*part.location, "published")
        if part.step in key.plan.drawn and part.kind != "expression":
            message = "The key differs between students, so published cannot be compared with it."
            yield source.finding("published-on-variant", place, message, "warning")
        elif (difference := _difference(key, index, part.published)) is not None:
            message = f"The published answer is {part.published}, but {difference}"
            yield source.finding("published-mismatch", place, message.strip(), "warning")


def _difference(key: ProblemKey, index: int, answer: str) -> str | None:
    part_key, marker = key.parts[index], marker_for(key.plan)
    part = part_key.part
    if part.kind == "number":
        reading = marker.readers[index].read(answer)
        if any(is_right(part_key, value) for value in reading.values):
            return None
        return f"the key is {format_quantity(part_key.si, part.unit, 6)}. {reading.note}"
    mark = marker.mark(key, [answer if at == index else "" for at in range(len(key.parts))])[index]
    if mark.status == "correct":
        return None
    if part.choices:
        return f'the key is "{wording.choices(key, part)[part_key.choice]}".'
    return f"a student who gave it would be told: {mark.feedback}"


def near_an_edge(keys: Sequence[ProblemKey], source: Source) -> Iterator[Finding]:
    """Each condition whose two sides come within the part's tolerance of each other."""
    for part in keys[0].problem.parts:
        compared = comparisons(part)
        near = [(key, sides) for key in keys if (sides := _near_sides(key, part, compared))]
        if near:
            key, sides = near[0]
            message = (
                f"The condition is so near its edge that a right method could fall on either "
                f"side: it compares {sides}.{_how_often(key, len(near), len(keys))} "
                "Move the limit, or change the givens."
            )
            place = (*part.location, "choices" if part.kind == "choice" else "yes_if")
            yield source.finding("condition-near-edge", place, message, "warning")


def _near_sides(key: ProblemKey, part: Part, compared: list[Comparison]) -> str | None:
    sides = [comparison.sides(key.values) for comparison in compared]
    # Where a choice says that two things are equal, and they are, that is the point of it.
    meant = [
        pair
        for comparison, pair in zip(compared, sides, strict=True)
        if comparison.operator in ("==", "!=") and math.isclose(*pair)
    ]
    for comparison, (left, right) in zip(compared, sides, strict=True):
        named = comparison.named
        is_read_off = len(named) == len(comparison.inputs) and all(map(key.stated, named))
        if is_read_off or (left, right) in meant or (right, left) in meant:
            continue
        scale = max(abs(left), abs(right))
        if any(step.kind.absolute for step in named):
            feeding = [step for step in dependencies(comparison.inputs) if step.kind.absolute]
            span = [key.values[step.slot] for step in key.plan.temperatures[part.case] or feeding]
            known = [value for value in span if math.isfinite(value)]
            scale = max(known, default=0) - min(known, default=0)
        is_near = abs(left - right) <= part.rules.tolerance.of(scale) < math.inf
        if is_near and is_deciding(part, comparison, key.values):
            if named:
                return f"{show(named[0], left)} with {show(named[0], right)}"
            return f"{left:.4g} with {right:.4g}, in SI units"
    return None


def from_plugins(keys: Sequence[ProblemKey], source: Source) -> Iterator[Finding]:
    """What the problem's geometries warn of, such as a method that does not hold."""
    problem = keys[0].problem
    warnings = {
        condition: blame
        for case in keys[0].plan.cases
        for condition, blame in case.solution.warnings.items()
        if condition.has_value
    }
    found: dict[Step, list[tuple[ProblemKey, str]]] = {}
    for key in keys if warnings else ():
        for condition, _, message in unmet(warnings, key.worked(*warnings)):
            found.setdefault(condition, []).append((key, message))
    said = set()
    for condition, cases in found.items():
        (key, message), blame = cases[0], warnings[condition]
        place = problem.places.get(blame) if blame else None
        if (place, message) not in said:
            said.add((place, message))
            message += _how_often(key, len(cases), len(keys))
            place = place or (*problem.location, "given")
            yield source.finding("plugin-warning", place, message, "warning")


def _how_often(key: ProblemKey, count: int, tried: int) -> str:
    if not key.own:
        return ""
    return f" This happens in {count} of {tried} variants, such as {wording.drawn(key)}."


def too_easy(keys: Sequence[ProblemKey], source: Source) -> Iterator[Finding]:
    """Each number that a given, or another part's key, would pass for."""
    problem = keys[0].problem
    for index, part in enumerate(problem.parts):
        if part.kind != "number":
            continue
        givens = {
            step.slot: f"the given {path}"
            for path, step in part.case.givens.items()
            if is_like(step, part.step) and step not in problem.look_up and keys[0].stated(step)
        }
        others = {
            at: f"the key of part {other.id}"
            for at, other in enumerate(problem.parts)
            if at != index and other.kind == "number" and is_like(other.step, part.step)
        }
        ways = [way for key in keys if (way := _way_round(key, index, givens, others))]
        if len(ways) > RARE * len(keys):
            share = f" in {len(ways)} of {len(keys)} variants" if len(ways) < len(keys) else ""
            message = (
                f"It can be passed without the work{share}: its tolerance holds {ways[0]}. "
                "Tighten tolerance, or ask for something else."
            )
            yield source.finding("passable-without-work", part.location, message, "warning")


def _way_round(
    key: ProblemKey, index: int, givens: Mapping[int, str], others: Mapping[int, str]
) -> str | None:
    """What would pass for the part at `index`: a given, by its slot, or a part, by its index."""
    part_key, values, parts = key.parts[index], key.values, key.parts
    size = abs(part_key.si)
    # A quick bound, wider than the tolerance and any rounding, spares most of the comparisons.
    reach = part_key.margin + 2 * THIRD_FIGURE * (
        size + ICE_POINT * part_key.part.step.kind.absolute
    )
    found = [(words, values[slot]) for slot, words in givens.items()]
    found += [(words, parts[at].si) for at, words in others.items()]
    near = ((words, value) for words, value in found if abs(abs(value) - size) <= reach)
    return next((words for words, value in near if is_right(part_key, value)), None)


def unstated(key: ProblemKey, source: Source) -> Iterator[Finding]:
    """Each given that a part needs, and that students are neither told nor asked to look up."""
    problem = key.problem
    wording_text = " ".join(text for text, _, _ in texts(problem))
    for step in _unseen_givens(key):
        value = key.stated(step)
        if step not in key.own and value and _is_written(wording_text, value.number):
            continue
        message = (
            f"{step.name} is needed, but students are not told it. "
            f"Add {{{{ {step.name} }}}} to the statement or the prompt."
        )
        yield source.finding("missing-from-statement", problem.places[step], message, "warning")


def _unseen_givens(key: ProblemKey) -> list[Step]:
    """The stated givens that a part needs and that no placeholder shows."""
    problem = key.problem
    seen = givens_shown(problem) | problem.look_up
    # An expression is given in symbols, so it needs no values.
    asked = [part.step for part in problem.parts if part.kind != "expression"]
    needed = dependencies(
        asked, lambda step: step not in seen or step in asked or wording.is_secret(key, step)
    )
    return [
        step for step in needed if step in problem.sources and step not in seen and not step.is_zero
    ]


def _is_written(text: str, number: float) -> bool:
    """Whether the author typed the number into the text by hand."""
    written = re.findall(r"\d+(?:\.\d+)?(?:[eE][-+]?\d+)?", PLACEHOLDER.sub("", text))
    return abs(number) in map(float, written)
