"""A question bank as Moodle XML: a category for each problem, a cloze question for each variant."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence
from xml.sax.saxutils import escape

from grader.files import printable
from grader.findings import Finding
from grader.lms.quizzes.accepted import accepted_answers, digits
from grader.lms.quizzes.content import Content, xml_safe
from grader.lms.quizzes.losses import common_losses, loss
from grader.lms.quizzes.variants import Bank
from grader.problems.key import PartKey, ProblemKey
from grader.problems.problem_set import Part, ProblemSet

_FILES = "@@PLUGINFILE@@/"
_LARGEST_FACTOR = 100


def moodle_xml(problem_set: ProblemSet, bank: Bank) -> tuple[bytes, list[Finding]]:
    factor = _whole_factor(problem_set.parts)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<quiz>"]
    for keys in bank:
        problem = keys[0].problem
        lines += _category(problem_set, problem.id)
        for number, key in enumerate(keys, 1):
            name = problem.title or problem.id
            if len(keys) > 1:
                name += f", variant {number:0{len(str(len(keys)))}}"
            lines += _question(key, name, factor)
    text = xml_safe("\n".join([*lines, "</quiz>", ""]))
    return text.encode(), [*common_losses(problem_set, "Moodle"), *_losses(problem_set, factor)]


def _category(problem_set: ProblemSet, problem: str) -> list[str]:
    # A slash in a name is written twice, which is ambiguous at either end.
    title = printable(problem_set.title).strip("/ ").replace("/", "//") or problem_set.id
    path = escape(f"$course$/top/{title}/{problem}")
    return [
        '<question type="category">',
        f"<category><text>{path}</text></category>",
        "</question>",
    ]


def _question(key: ProblemKey, name: str, factor: int) -> list[str]:
    question, feedback = Content(key, _FILES), Content(key, _FILES)
    weights = _weights(key.problem.parts, factor)
    text = _literal(question.statement())
    for part_key, weight in zip(key.parts, weights, strict=True):
        part = part_key.part
        text += _literal(question.prompt(part))
        text += f"<p>{_field(part_key, weight)} {_literal(escape(part.unit.pretty))}</p>"
    solution = feedback.solution(key.parts, typeset=True)
    return [
        '<question type="cloze">',
        f"<name><text>{escape(printable(name))}</text></name>",
        _rich_text("questiontext", text, question.images),
        _rich_text("generalfeedback", solution, feedback.images),
        f"<defaultgrade>{sum(weights)}</defaultgrade>",
        "<penalty>0</penalty>",
        "<hidden>0</hidden>",
        "</question>",
    ]


def _field(key: PartKey, weight: int) -> str:
    options = [
        ("=" if answer.credit == 1 else f"%{_percent(answer.credit)}%")
        + f"{digits(answer.value)}:{digits(answer.tolerance)}"
        for answer in accepted_answers(key)
    ]
    return f"{{{weight}:NUMERICAL:{'~'.join(options)}}}"


def _literal(html: str) -> str:
    """HTML in which Moodle will find no answer field, nor the place of one."""
    return html.replace("{", "&#123;").replace("}", "&#125;")


def _rich_text(tag: str, html: str, images: dict[str, bytes]) -> str:
    files = "".join(
        f'\n<file name="{name}" path="/" encoding="base64">{b64encode(data).decode()}</file>'
        for name, data in images.items()
    )
    html = html.replace("]]>", "]]]]><![CDATA[>")
    return f'<{tag} format="html">\n<text><![CDATA[{html}]]></text>{files}\n</{tag}>'


def _percent(credit: float) -> int:
    # Only recent releases read a decimal here.
    return round(100 * credit)


def _whole_factor(parts: Sequence[Part]) -> int:
    """The least factor that makes every part's points whole. One for the set keeps proportions."""
    for factor in range(1, _LARGEST_FACTOR):
        if all(abs(p.points * factor - round(p.points * factor)) <= 1e-4 * p.points for p in parts):
            return factor
    return _LARGEST_FACTOR


def _weights(parts: Sequence[Part], factor: int) -> list[int]:
    weights = [round(part.points * factor) for part in parts]
    # Moodle divides by their sum.
    return weights if any(weights) else [1] * len(parts)


def _losses(problem_set: ProblemSet, factor: int) -> list[Finding]:
    findings = []
    if factor > 1:
        message = (
            f"Moodle weighs parts in whole numbers, so all points are multiplied by {factor}. "
            f"Set the quiz's maximum grade to {problem_set.max_score:g}."
        )
        findings.append(loss(problem_set, None, "points-scaled", message))
    for problem in problem_set.problems:
        if not any(round(part.points * factor) for part in problem.parts):
            message = "Moodle needs a question to be worth something. Set its mark in the quiz."
            findings.append(loss(problem_set, problem, "points-scaled", message))
    for part in problem_set.parts:
        for _, credit in part.rules.partial:
            if abs(100 * credit - _percent(credit)) > 1e-9:
                message = f"The partial credit of {credit:g} is rounded to {_percent(credit)}%."
                findings.append(loss(problem_set, part, "credit-rounded", message))
    return findings
