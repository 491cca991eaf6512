"""A question bank as Moodle XML: a category for each problem, a cloze question for each variant."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterator, Sequence
from xml.sax.saxutils import escape

from grader.files import printable
from grader.findings import Finding
from grader.lms.quizzes.accepted import accepted_answers, digits
from grader.lms.quizzes.content import Content, xml_safe
from grader.lms.quizzes.losses import common_losses, is_essay, loss
from grader.lms.quizzes.variants import Bank, Variant
from grader.problems.key import PartKey
from grader.problems.problem_set import Part, ProblemSet

_FILES = "@@PLUGINFILE@@/"
_LARGEST_FACTOR = 100
_ESSAY_LINES = {"expression": 2, "written": 10}


def moodle_xml(problem_set: ProblemSet, bank: Bank) -> tuple[bytes, list[Finding]]:
    factor = _whole_factor(problem_set.parts)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<quiz>"]
    for variants in bank:
        problem = variants[0].key.problem
        title = problem.title or problem.id
        if not all(map(is_essay, problem.parts)):
            lines += _category(problem_set, problem.id)
            for name, variant in _named(title, variants):
                lines += _cloze(variant, name, factor)
        # A cloze question cannot hold an essay.
        for index, part in enumerate(problem.parts):
            if is_essay(part):
                lines += _category(problem_set, f"{problem.id}.{part.id}")
                for name, variant in _named(f"{title}, part {part.id}", variants):
                    lines += _essay(variant, index, name, factor)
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


def _named(title: str, variants: list[Variant]) -> Iterator[tuple[str, Variant]]:
    width = len(str(len(variants)))
    for number, variant in enumerate(variants, 1):
        yield f"{title}, variant {number:0{width}}" if len(variants) > 1 else title, variant


def _cloze(variant: Variant, name: str, factor: int) -> list[str]:
    question, feedback = Content(variant, _FILES), Content(variant, _FILES)
    keys = [one for one in variant.key.parts if not is_essay(one.part)]
    parts = [one.part for one in keys]
    weights = _weights(parts, factor)
    text = _literal(question.statement(parts))
    for part_key, weight in zip(keys, weights, strict=True):
        part = part_key.part
        text += _literal(question.prompt(part))
        if part.choices:
            text += f"<p>{_choice_field(question.options(part), part_key.choice, weight)}</p>"
        else:
            text += f"<p>{_field(part_key, weight)} {_literal(escape(part.unit.pretty))}</p>"
    solution = feedback.solution(keys, typeset=True)
    return [
        '<question type="cloze">',
        *_heading(name, sum(weights)),
        _rich_text("questiontext", text, question.images),
        _rich_text("generalfeedback", solution, feedback.images),
        "</question>",
    ]


def _essay(variant: Variant, index: int, name: str, factor: int) -> list[str]:
    question, feedback = Content(variant, _FILES), Content(variant, _FILES)
    part_key = variant.key.parts[index]
    part = part_key.part
    text = question.statement([part]) + question.prompt(part)
    solution = feedback.solution([part_key], typeset=True)
    return [
        '<question type="essay">',
        *_heading(name, round(part.points * factor)),
        _rich_text("questiontext", text, question.images),
        _rich_text("generalfeedback", solution, feedback.images),
        "<responseformat>plain</responseformat>",
        "<responserequired>1</responserequired>",
        f"<responsefieldlines>{_ESSAY_LINES[part.kind]}</responsefieldlines>",
        "<attachments>0</attachments>",
        "</question>",
    ]


def _heading(name: str, points: int) -> list[str]:
    return [
        f"<name><text>{escape(printable(name))}</text></name>",
        f"<defaultgrade>{points}</defaultgrade>",
        "<penalty>0</penalty>",
        "<hidden>0</hidden>",
    ]


def _choice_field(options: Sequence[str], right: int | None, weight: int) -> str:
    # A credit of 0% is written out, or a choice that begins with "=" or "%" would be read as one.
    marked = [
        ("=" if at == right else "%0%" * (text[:1] in "=%")) + text
        for at, text in enumerate(options)
    ]
    return f"{{{weight}:MULTICHOICE:{'~'.join(marked)}}}"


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
        if is_essay(part):
            message = (
                f'It is a question apart, in the category "{part.problem}.{part.id}", and repeats '
                "the statement with numbers of its own. Add it to the quiz too."
            )
            findings.append(loss(problem_set, part, "parts-drawn-apart", message))
        for _, credit in part.rules.partial:
            if abs(100 * credit - _percent(credit)) > 1e-9:
                message = f"The partial credit of {credit:g} is rounded to {_percent(credit)}%."
                findings.append(loss(problem_set, part, "credit-rounded", message))
    return findings
